//! Simplification, safe steps of classical reasoning, and search for what those leave.

mod clarify;
mod finish;
mod forms;
mod options;
mod tactic;

pub use finish::search_goal;
pub use options::Auto;
pub use tactic::{auto, clarify};
