//! Floor 2 of the prover: solving linear constrained Horn clauses over the integers.
//!
//! A [`System`] goes in. Out comes an invariant for each location and a rank for each point, or a run to a fault, or
//! the limit that was met. Nothing here is trusted, and nothing here may know terms or theorems.

mod decide;
mod engines;
mod formula;
mod linear;
mod minimal;
mod portfolio;
mod projection;
mod ranks;
mod system;
mod transitions;
mod traps;

pub use formula::Formula;
pub use linear::{Int, Linear, Var};
pub use minimal::needed;
pub use portfolio::{find_fault, kept, solve};
pub use system::{Clause, Conclusion, Leg, Limit, Location, Outcome, Solution, Sort, Step, System};
pub use traps::traps;
