//! From the processes of a CSPm script to a theorem for each of its assertions.
//!
//! `translation` turns what the evaluator gives into states and tables, and `replay::terms` writes those as terms:
//! these two are trusted for what a theorem is about. An `inquiry` finds a verdict by `search` and `reduction`,
//! and `replay` proves it by
//! the laws of the library's `scripts/`. This crate must not know files, or how a verdict is shown.

mod diagram;
mod error;
mod filters;
mod inquiry;
pub mod names;
mod reduction;
mod replay;
mod search;
mod states;
mod story;
mod system;
mod translation;
mod verdict;
mod walk;

pub use diagram::{Vertex, diagram};
pub use error::{Error, Result};
pub use story::{Component, Counterexample, Deed, Flaw, Standing, Story};
pub use verdict::{Verdict, decide};
pub use walk::{Offer, Stop, Walk};
