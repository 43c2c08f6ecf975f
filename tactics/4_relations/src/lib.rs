//! Floor 4 of the prover: relations and healthiness. `rel_simp`, `rel_auto` and `closure`.
//!
//! Predicates are evaluated at observations. The `rel` rules say what each operator means there, and a
//! predicate with no such rule is unfolded by its definition, so users' own operators need no attribute.
//! This floor must not know contracts.

mod claims;
mod closure;
mod congruence;
mod definitions;
mod formulas;
mod helpers;
pub mod names;
mod recursion;
mod shapes;
mod splitting;
mod tactic;
mod unfolding;
mod unrestriction;

pub use claims::{concerns, core_of};
pub use closure::{LastResort, Prover, ResultFinder, closure, prove};
pub use definitions::unfolded;
pub use helpers::hand_in;
pub use shapes::use_shapes;
pub use tactic::{at_length, rel_auto};
