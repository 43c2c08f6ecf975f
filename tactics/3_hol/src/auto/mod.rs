//! Simplification, safe steps of classical reasoning, and search for what those leave.
//! It must not know predicates or contracts.

mod candidates;
mod clarify;
mod constructors;
mod finish;
mod finite_types;
mod forms;
mod lenses;
mod looping;
pub mod names;
mod options;
mod persist;
mod predecessors;
mod questions;
mod tactic;
mod witnesses;

pub use finish::search_goal;
pub use forms::enumeration;
pub use options::Auto;
pub use persist::persist;
pub use tactic::{auto, clarify};
