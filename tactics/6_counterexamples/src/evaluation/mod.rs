//! Finding values that make a formula true, away from the kernel. Nothing here is trusted.
//! It must not know goals, or contracts.
//!
//! Terms are evaluated (`evaluate`) to symbolic values (`value`), whose conditions are formulas of
//! linear arithmetic (`circuit`). Quantified variables get their values from equations where they can
//! (`paths`, `loops`), and are otherwise unknowns of bounded size (`unknowns`), which are solved for (`solver`)
//! or, under a negation, eliminated (`project`). Numbers are never bounded, and neither is a trace that
//! equations build. An answer can be wrong where a bound hid something from a universal quantifier.

mod bounds;
mod builtins;
mod choices;
mod collections;
mod evaluate;
mod finder;
mod goals;
mod loops;
mod meaning;
mod merging;
mod paths;
mod readback;
mod stop;
mod unknowns;
mod value;

pub use bounds::Limit;
pub use finder::{Attempt, Finder, Query, Solution};
pub use meaning::{builtin, unrollings};
pub use unknowns::{contains, record_constructor};
