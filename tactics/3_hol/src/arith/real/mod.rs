//! Arithmetic over the reals, alone or mixed with integers. It must not know the search or the simplifier.
//!
//! A term is cleared of its denominators (`fractions`). What is left is a polynomial with whole coefficients, which
//! the integers' code reads and normalises, under the names of the reals' laws. `bounds` reads comparisons and
//! replays refutations, `mixed` is the theory that the search asks, and `witnesses` and `evaluate` give it the
//! instances of quantifiers.

mod bounds;
mod evaluate;
mod fractions;
mod mixed;
pub mod names;
mod objections;
mod problem;
mod shape;
mod tidy;
mod whole;
mod witnesses;

pub use mixed::Mixed;
pub use peri_solvers::rationals::Rational;
pub use shape::{Form, Reals, is_real};
pub use tidy::simplify;
pub use witnesses::Witnesses;
