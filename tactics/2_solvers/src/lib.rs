//! Floor 2 of the prover: solvers that work on private terms.
//!
//! Nothing here is trusted, and nothing here may know theorems, goals or the library. What a solver finds
//! is replayed through the kernel by a higher floor.

pub mod circuits;
pub mod completion;
pub mod cooper;
pub mod first_order;
pub mod integers;
pub mod linear;
pub mod rationals;
