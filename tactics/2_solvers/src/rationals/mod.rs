//! Inequalities over the rationals, strict or not. Linear ones are decided, and polynomial ones attempted.
//! It must not know what the unknowns stand for.

mod bounds;
mod fraction;
mod mixed;
mod monomials;
mod products;
#[cfg(test)]
mod tests;

pub use bounds::{Bound, Outcome, solve};
pub use fraction::{Fraction, Rational, value};
pub use mixed::{Answer, solve_mixed};
pub use products::{Refutation, Step, refute};
