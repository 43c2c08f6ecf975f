//! Formulas over unknown bits, integers and reals: building them, removing their quantifiers, and satisfying them.
//!
//! They must not know the terms that they stand for.

mod assignment;
mod circuit;
mod halt;
mod project;
mod reals;
mod satisfy;
#[cfg(test)]
mod tests;

pub use assignment::Assignment;
pub use circuit::{Bit, Circuit, Operation, Truth};
pub use halt::Halt;
pub use satisfy::Solver;
