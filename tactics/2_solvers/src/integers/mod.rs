//! Decides whether linear inequalities have a solution in the integers. It never meets the kernel.
//! It must not know what the unknowns stand for.
//!
//! Equations, and unknowns that can be projected away exactly and cheaply, go first; that settles
//! nearly every problem. For the rest two methods take turns with growing allowances: branch and
//! bound, which is quick on dense problems but may never end, and the Omega test, which always ends.

mod certificate;
mod methods;
pub(crate) mod simplex;
pub(crate) mod state;
mod system;
#[cfg(test)]
mod tests;

pub use certificate::{Step, StepId};
pub use methods::{Outcome, solve};
pub(crate) use system::scatter;
