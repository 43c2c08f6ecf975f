//! Simplification, safe steps of classical reasoning, and search for what those leave.
//! It must not know predicates or contracts.

mod clarify;
mod constructors;
mod finish;
mod forms;
pub mod names;
mod options;
mod tactic;

pub use finish::search_goal;
pub use forms::enumeration;
pub use options::Auto;
pub use tactic::{auto, clarify};
