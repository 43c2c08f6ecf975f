//! Reasoning with inductive predicates: monotonicity, and deciding a claim about known values.
//! It must not know how the predicates are declared.

mod abbreviation;
mod atom;
mod decide;
mod monotone;
pub mod names;
mod queries;
mod tabling;

pub use abbreviation::Abbreviation;
pub use atom::Atom;
pub use decide::{decide, hand_in};
pub use monotone::{Way, replace_atoms};
