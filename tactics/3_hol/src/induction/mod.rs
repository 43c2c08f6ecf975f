//! Induction by a rule with several predicates, and the cases of an inductive predicate. It must not know text.
//!
//! Structural induction on one plain datatype is in `steps`.

mod datatypes;
mod equations;
mod lifting;
pub mod names;
mod predicates;
mod principle;

pub use datatypes::{by_rule, on_family};
pub use lifting::{element_bound, passes_on, rule_for};
pub use predicates::{Derivation, invert, on_derivations};
