//! The engines of the portfolio. None may know another's turn.
//!
//! `runs` and `unrolling` look for a fault, with concrete and with symbolic states. `pruning` keeps those guesses of
//! `templates` that every step keeps. `reachability` works backwards from the faults, and may end either way.

pub mod pruning;
pub mod reachability;
pub mod runs;
mod summary;
pub mod templates;
pub mod unrolling;
