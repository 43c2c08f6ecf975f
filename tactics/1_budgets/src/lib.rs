//! Floor 1 of the prover: the budgets of a proof, and the errors with which they stop it.
//!
//! It counts steps, time, stack and memory, and must not know what they are spent on.

pub mod attempts;
pub mod errors;
pub mod exploration;
pub mod limits;
pub mod lookups;
pub mod memo;
pub mod memory;
pub mod workload;
