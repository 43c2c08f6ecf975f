//! Deciding formulas: many small questions, each within microseconds. It must not know clauses or locations.

mod budget;
mod exact;
mod search;
mod simplex;

pub use budget::{Budget, Halt, Search};
pub use search::{Answer, model, satisfy, satisfy_near, satisfy_scaled};
