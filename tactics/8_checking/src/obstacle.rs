//! Why a claim could not be decided by its machines. It must not know what is tried instead.

use peri_budgets::errors::Exceeded;
use peri_hol::Error;
use peri_kernel::Term;
use peri_machines::Halt;

pub type Outcome<T> = Result<T, Obstacle>;

#[derive(Clone, Debug, thiserror::Error)]
pub enum Obstacle {
    #[error(transparent)]
    Proof(#[from] Error),
    #[error("its machines are past the limit of {0} states; `--effort` raises it")]
    States(usize),
    #[error("its machines are past the limit of {0} states, and may be endless: a recursion calls itself in parallel")]
    NestedStates(usize),
    #[error("its machines are past the limit of {0} states, and may be endless: {1}; `--effort` raises the limit")]
    GrowingStates(usize, Growth),
    #[error("the states seem endless: {0}")]
    Growing(Growth),
    #[error("its sequential parts are past the limit of {0} states, and may be endless; `--effort` raises it")]
    Parts(usize),
    #[error("it can go round a loop that has no event, not even a hidden one")]
    SilentLoop,
    #[error("the states seem endless: a recursion calls itself inside hiding, renaming or the left side of `;`")]
    Nesting,
    #[error("this cannot be worked out")]
    Unknown(Term),
    /// What was wanted, and the term that is not that.
    #[error("expected {0}")]
    Expected(&'static str, Term),
}

/// A parameter that has taken many values.
#[derive(Clone, Debug, thiserror::Error)]
#[error("`{process}` has been called with {calls} values of `{parameter}`")]
pub struct Growth {
    pub process: &'static str,
    pub parameter: &'static str,
    pub calls: usize,
}

impl From<peri_kernel::Error> for Obstacle {
    fn from(error: peri_kernel::Error) -> Self {
        Obstacle::Proof(error.into())
    }
}

impl From<Exceeded> for Obstacle {
    fn from(limit: Exceeded) -> Self {
        Obstacle::Proof(limit.into())
    }
}

impl From<Halt> for Obstacle {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Limit(limit) => limit.into(),
            Halt::States(most) => Obstacle::States(most),
            Halt::SilentLoop => Obstacle::SilentLoop,
            Halt::Nesting => Obstacle::Nesting,
        }
    }
}

impl Obstacle {
    pub fn is_fatal(&self) -> bool {
        matches!(self, Obstacle::Proof(error) if error.is_fatal())
    }

    /// Adds how far a search got to a limit that ends the whole proof.
    pub fn after_search(self, states: usize, is_complete: bool) -> Obstacle {
        use Exceeded::{Effort, Interrupt, Memory, Time};
        match self {
            Obstacle::Proof(Error::Limit(limit @ (Time | Interrupt | Memory | Effort(_)))) if states > 0 => {
                Error::Stopped { limit, states, is_complete }.into()
            }
            _ => self,
        }
    }

    pub fn into_error(self, tactic: &'static str) -> Error {
        match self {
            Obstacle::Proof(error) => error,
            Obstacle::Unknown(term) => Error::shape("data whose value is known, to explore the states", &term),
            Obstacle::Expected(expected, term) => Error::shape(expected, &term),
            other => Error::Inapplicable { tactic, reason: other.to_string() },
        }
    }
}
