//! Floor 6 of the prover: finding a counterexample to a statement, and proving the statement's negation from it.
//!
//! The statement is specialised (`instances`) and taken apart (`cases`), by the kernel. Values that
//! break a case are then sought without it (`evaluation`), and only those are checked (`confirm`). A wrong
//! guess can therefore cost time, but never gives a counterexample. This floor must not know text or files.

mod cases;
mod confirm;
mod counterexample;
mod counters;
mod deep;
pub mod evaluation;
mod instances;
pub mod names;
pub mod real_names;
mod refuter;
mod statements;
mod story;
mod witness;

pub use confirm::confirm;
pub use counterexample::{Actor, Counterexample, Ending, Part, Run, Witness};
pub use deep::search_loops;
pub use evaluation::Limit;
pub use statements::{Outcome, refute, refute_goal, search, statement_of};
pub use story::{Component, Deed, Rival, Standing, Story};
pub use witness::variables;
