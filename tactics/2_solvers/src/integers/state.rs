//! What every step of one search shares, and why it stops. It must not know the methods.

use super::certificate::{Certificate, StepId};
use peri_budgets::errors::Exceeded;
use peri_budgets::limits;

/// Why a search stopped without a solution.
pub enum Halt {
    Refuted(StepId),
    OutOfSteps,
    Limit(Exceeded),
}

/// The steps that a search has left.
pub struct Budget(pub usize);

impl Budget {
    pub fn spend(&mut self, steps: usize) -> Result<(), Halt> {
        limits::tick().map_err(Halt::Limit)?;
        self.0 = self.0.checked_sub(steps).ok_or(Halt::OutOfSteps)?;
        Ok(())
    }
}

pub struct Solver {
    pub certificate: Certificate,
    pub budget: Budget,
    pub unknowns: usize,
}
