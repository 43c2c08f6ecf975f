//! First-order logic with equality, on light terms: clause learning over congruence closure, instantiation
//! by matching, and superposition.
//!
//! They must not know the formulas that their clauses came from, nor how a clause is proved.

pub mod bank;
pub mod clauses;
pub mod graph;
pub mod learning;
pub mod matching;
pub mod model;
pub mod saturate;
