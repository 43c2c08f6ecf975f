//! Proof search for first-order logic with equality. It must not know the library, or any particular theory.
//!
//! The facts and the negated claim become clauses over light terms (`clausal`). Two provers then
//! take turns in growing slices: clause learning with congruence closure, a [`Theory`] and
//! quantifier instantiation (`ground`), and superposition (`saturate`). Superposition works on
//! the case that the ground prover is stuck in, and only reports which instances refute it, so
//! their proofs reach the kernel through the ground prover. If both run out of steps, completion
//! tries the Horn clauses (`equational`).

mod clausal;
mod equational;
mod export;
mod facts;
mod ground;
mod options;
mod theory;
mod turns;

pub use export::{Dialect, Exported};
pub use options::{Effort, Options};
pub use theory::{Assertion, Decider, LazyProof, Theory, Verdict};
pub use turns::prove;
