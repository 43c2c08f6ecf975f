//! Why a rule or a tactic failed. Terms are carried whole; the caller prints them. It must not know notation.

use crate::goal::Goal;
use peri_budgets::attempts::within_budget;
use peri_budgets::errors::Exceeded;
use peri_kernel::{Name, Term};

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    #[error("the kernel refused a step: {0}")]
    Kernel(#[from] peri_kernel::Error),
    /// Backtracking must not swallow this one.
    #[error(transparent)]
    Limit(#[from] Exceeded),
    /// Likewise, for a limit that was met in a search of states, or in its proof.
    #[error("{limit}; the search had found no fault in {}{states} states", if *.is_complete { "all " } else { "its first " })]
    Stopped { limit: Exceeded, states: usize, is_complete: bool },
    /// This stops the whole proof too, as the limit on effort would have.
    #[error(
        "the search found no fault in {states} states, but the proof needs `--effort {effort}`; \
         `--trust-search` does without it"
    )]
    Unproved { states: usize, effort: u64 },
    #[error("expected {expected}")]
    Shape { expected: &'static str, found: Term },
    #[error("the law `{law}` fits here, but its side conditions could not be proved")]
    Premise { law: Name, term: Term },
    #[error("expected {expected}")]
    Recursion { expected: &'static str, found: Term },
    #[error("this needs `{0}` from the library, which is not imported")]
    Missing(Name),
    #[error("`{tactic}` does not apply: {reason}")]
    Inapplicable { tactic: &'static str, reason: String },
    #[error("`{tactic}` did not finish the proof")]
    Unsolved { tactic: &'static str, goals: Vec<Goal> },
    #[error("rewriting does not end within the limit of {limit} steps; it keeps applying {}", .rules.iter().map(|r| format!("`{r}`")).collect::<Vec<_>>().join(", "))]
    Loop { rules: Vec<Name>, limit: usize },
}

impl Error {
    pub fn shape(expected: &'static str, found: &Term) -> Error {
        Error::Shape { expected, found: found.clone() }
    }

    /// Whether the whole proof must stop, rather than try something else.
    pub fn is_fatal(&self) -> bool {
        matches!(self, Error::Limit(_) | Error::Stopped { .. } | Error::Unproved { .. })
    }

    /// The limit that was met, if any.
    pub fn limit(&self) -> Option<Exceeded> {
        if let Error::Limit(limit) | Error::Stopped { limit, .. } = self { Some(*limit) } else { None }
    }
}

/// `None` for a failure after which something else may be tried.
pub fn unless_fatal<T>(outcome: Result<T>) -> Result<Option<T>> {
    outcome.map(Some).or_else(|error| if error.is_fatal() { Err(error) } else { Ok(None) })
}

/// Runs an attempt that may as well fail, and gives it up after so many ticks. Budgets do not nest.
pub fn with_budget<T>(ticks: u64, work: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
    match within_budget(ticks, work) {
        Err(Error::Limit(Exceeded::Budget)) => Ok(None),
        outcome => outcome.map(Some),
    }
}

pub fn inapplicable(tactic: &'static str, reason: impl Into<String>) -> Error {
    Error::Inapplicable { tactic, reason: reason.into() }
}
