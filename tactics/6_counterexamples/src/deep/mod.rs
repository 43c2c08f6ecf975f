//! Faults that lie many rounds deep in loops over numbers. It must not know the evaluator's bounds.
//!
//! The calculated claim is taken apart into the `ways` in which it can fail. Those become Horn `rules`, each with a
//! theorem. The solver finds a run of rules, and `replay` chains their theorems: one step for each rule, and one
//! induction for each leap.

mod replay;
mod rules;
mod search;
mod trace;
mod ways;

pub use search::search_loops;
