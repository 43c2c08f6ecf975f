//! Unfailing completion: a prover for equations alone, which is far quicker at them than superposition.
//! It must not know clauses, sorts or kernel terms.
//!
//! It looks for a chain of rewrites from [`TRUE`] to [`FALSE`]. A critical pair waits as a few numbers, and is
//! worked out again when its turn comes. Only then is its proof written down.

mod index;
mod joining;
mod order;
mod overlap;
mod permuting;
mod prover;
mod rules;
mod scoring;
mod term;
#[cfg(test)]
mod tests;

pub use prover::{Completion, Outcome};
pub use rules::{Lemma, Step};
pub use scoring::{STRATEGIES, Strategy};
pub use term::{Cell, FALSE, FIRST_SYMBOL, Head, LEAST, TRUE, applied, arguments, variable};
