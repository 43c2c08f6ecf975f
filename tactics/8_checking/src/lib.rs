//! Floor 8 of the prover: deciding claims about actions that have finitely many states, with a proof either way.
//!
//! A state is an action that ignores the state in which it starts. `actions` turns what the user wrote into such
//! states, floor 7 searches them, and `replay` proves what was found by the laws of the library's `machines/`.
//! This floor must not know text or files.

mod actions;
mod blocks;
mod claims;
mod computing;
mod diagram;
mod evaluator;
mod event_sets;
mod eventless;
mod finite_types;
mod forecast;
mod glance;
mod instances;
mod laws;
mod listing;
mod membership;
mod model;
pub mod names;
mod obstacle;
mod parts;
mod reading;
mod replay;
mod searches;
mod silence;
mod solutions;
mod story;
mod structure;
mod symbolic;
mod tactics;
mod unrolling;
mod values;
mod verdict;
mod views;
mod whole;

pub use computing::{Computed, compute};
pub use diagram::{Vertex, diagram};
pub use glance::prove_at_a_glance;
pub use symbolic::names as symbolic_names;
pub use tactics::{by_machines, rdes_eq, rdes_eq_given, rdes_refine, refute, refute_goal, search};
pub use views::{Offered, View, is_system, views};
