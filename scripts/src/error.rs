//! Why an assertion got no verdict.

use peri_budgets::errors::Exceeded;
use peri_cspm::Fault;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// A fault of the script, at its place.
    #[error(transparent)]
    Script(peri_cspm::Error),
    /// A limit, or a step that the kernel refused.
    #[error(transparent)]
    Proof(Box<peri_hol::Error>),
}

impl From<peri_cspm::Error> for Error {
    fn from(error: peri_cspm::Error) -> Error {
        if let Fault::Exceeded(limit) = *error.fault { limit.into() } else { Error::Script(error) }
    }
}

impl From<peri_hol::Error> for Error {
    fn from(error: peri_hol::Error) -> Error {
        Error::Proof(Box::new(error))
    }
}

impl From<Exceeded> for Error {
    fn from(limit: Exceeded) -> Error {
        peri_hol::Error::from(limit).into()
    }
}

impl From<peri_kernel::Error> for Error {
    fn from(error: peri_kernel::Error) -> Error {
        peri_hol::Error::from(error).into()
    }
}

pub(crate) fn astray() -> Error {
    peri_hol::error::inapplicable("assert", "two searches of its states disagree; please report it").into()
}

/// Gives the work up after so many steps.
pub(crate) fn attempt<T>(steps: u64, work: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
    match peri_budgets::attempts::within_budget(steps, work) {
        Err(error) if error.limit() == Some(Exceeded::Budget) => Ok(None),
        outcome => outcome.map(Some),
    }
}

impl Error {
    pub(crate) fn limit(&self) -> Option<Exceeded> {
        if let Error::Proof(cause) = self { cause.limit() } else { None }
    }

    /// Says how far the search had come, if a limit stopped it or its proof.
    pub(crate) fn after(self, states: usize, is_complete: bool) -> Error {
        match &self {
            Error::Proof(cause) if let peri_hol::Error::Limit(limit) = **cause => {
                peri_hol::Error::Stopped { limit, states, is_complete }.into()
            }
            _ => self,
        }
    }
}
