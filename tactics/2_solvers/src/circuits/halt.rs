//! How work on a circuit can end early. It must not know what the work is.

use peri_budgets::errors::Exceeded;

/// Why work on a circuit ended without an answer.
pub enum Halt {
    /// The circuit's steps have run out.
    Exhausted,
    Limit(Exceeded),
}

impl From<Exceeded> for Halt {
    fn from(exceeded: Exceeded) -> Halt {
        Halt::Limit(exceeded)
    }
}

pub type Outcome<T> = Result<T, Halt>;
