//! Floor 5 of the prover: calculating contracts, and proving refinement and equality by their three parts.
//!
//! The laws are theorems of the library's `NormalForms` and of whatever language is in use. This floor must
//! not know the operators of a language by name, nor counterexamples.

mod annotated;
mod arguments;
mod assumptions;
mod backwards;
mod blame;
mod blocks;
mod calculate;
mod claims;
mod compare;
mod computed_values;
mod display;
mod features;
mod found;
mod guarded_values;
mod helpers;
mod inference;
mod invariants;
mod library;
pub mod names;
mod obligations;
mod parts;
mod premises;
mod rounds;
mod tactics;
mod unhealthy;
mod unknowns;
mod verify;
mod written;

pub use calculate::Calculator;
pub use display::{NamedLoops, as_contract};
pub use helpers::hand_in;
pub use library::is_action_type;
pub use parts::compares_parts;
pub use tactics::{rdes_eq, rdes_refine, rdes_simp};
pub use written::flaw;
