//! The evaluator of terms: computing values, and finding values that make a formula true. Nothing here is
//! trusted. It must not know contracts, or what the values are wanted for.
//!
//! [`Finder`] is the way in. It evaluates terms (`evaluate`) to symbolic values (`value`), whose conditions are
//! circuits. Quantified variables get their values from equations where they can (`paths`, `loops`), and are
//! otherwise unknowns of bounded size (`unknowns`), which are solved for or, under a negation, eliminated.
//! Numbers are never bounded, and neither is a trace that equations build. An answer can be wrong where a bound
//! hid something from a universal quantifier, unless it comes from [`Finder::certain_value`].
//! [`Values`] is for terms whose unknowns must stay in the result.

mod bounds;
mod builtins;
mod choices;
mod collections;
mod derivations;
mod evaluate;
mod finder;
mod goals;
mod loops;
mod meaning;
mod merging;
mod partial;
mod paths;
mod patterns;
mod readback;
mod real_terms;
mod reals;
mod signals;
mod stop;
mod unknowns;
mod value;

pub use bounds::Limit;
pub use finder::{Attempt, Finder, Query, Solution};
pub use meaning::{builtin, over_reals, unrollings};
pub use partial::{Alternative, Values};
pub use unknowns::{contains, record_constructor};
