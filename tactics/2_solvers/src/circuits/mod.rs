//! Formulas over unknown bits and integers: building them, removing their quantifiers, and satisfying them.
//!
//! They must not know the terms that they stand for.

mod circuit;
mod halt;
mod project;
mod satisfy;
#[cfg(test)]
mod tests;

pub use circuit::{Bit, Circuit, Operation, Truth};
pub use halt::Halt;
pub use satisfy::{Assignment, Solver};
