//! Proving what the search found. It must not know how that was found.

mod laws;
mod memory;
mod pairs;
mod passes;
mod runs;
mod simulations;
mod solver;
mod terms;
mod trees;

pub(crate) use runs::Replay;
pub(crate) use solver::result_of;
