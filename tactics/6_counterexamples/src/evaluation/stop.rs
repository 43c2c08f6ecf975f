//! How an evaluation can end early. It must not know what was being evaluated.

use peri_budgets::errors::Exceeded;
use peri_hol::{Error, Result};
use peri_solvers::circuits::Halt;

pub enum Stop {
    /// The steps have run out.
    Exhausted,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop::Failed(error)
    }
}

impl From<peri_kernel::Error> for Stop {
    fn from(error: peri_kernel::Error) -> Stop {
        Stop::Failed(error.into())
    }
}

impl From<Exceeded> for Stop {
    fn from(error: Exceeded) -> Stop {
        Stop::Failed(error.into())
    }
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Stop {
        match halt {
            Halt::Exhausted => Stop::Exhausted,
            Halt::Limit(exceeded) => exceeded.into(),
        }
    }
}

pub type Outcome<T> = std::result::Result<T, Stop>;

pub fn within_steps<T>(outcome: Outcome<T>) -> Result<Option<T>> {
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(Stop::Exhausted) => Ok(None),
        Err(Stop::Failed(error)) => Err(error),
    }
}
