//! Machines that are run symbolically: their control states are gone through, and their data are formulas.
//! It must not know which tactic is at work.
//!
//! `states`, `steps` and `moves` prove the moves of each control state once. `pairs` searches the pairs of the two
//! sides, and proves each with a hole for every edge. The Horn solver finds a `relation` that `induction` fills the
//! holes from, or a run that `faults` proves the opposite from.

mod blanks;
mod comparison;
mod controls;
mod data_runs;
mod faults;
mod fixed_points;
mod formulas;
mod graph;
mod hints;
mod induction;
mod inputs;
mod machine;
mod members;
mod moves;
pub mod names;
mod pairs;
mod paths;
mod patterns;
mod relation;
mod rounds;
mod runs;
mod showing;
mod states;
mod steps;
mod story;
mod terms;
mod traps;
mod values;
mod verdict;

pub use fixed_points::{FixedPoints, has_nesting};
pub use terms::in_name_of;
pub use verdict::{prove, refute};
