//! Floor 4 of the prover: finding values for the unknown predicates of Horn formulas, and proving their instances.
//!
//! It translates between terms and the solver of floor 2. It must not know what the formulas are about: loops, machines
//! and contracts are for higher floors.

mod clauses;
pub mod findings;
mod grid;
mod infer;
pub mod names;
mod problem;
mod prove;
mod read;
mod sorts;
mod write;
mod write_reals;

pub use infer::{find_fault, guess, infer, kept, traps};
pub use peri_synthesis::Limit;
pub use problem::{Descent, Inference, Leg, Problem, Step, Value};
pub use prove::{Fallback, prove};
pub use sorts::{is_scalar, length_of};
