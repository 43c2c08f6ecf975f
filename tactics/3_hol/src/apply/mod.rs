//! Tactics that use one given fact: `rule`, `exact` and `rewrite`. They must not know how to find one.

mod conclusion;
mod equation;

pub use conclusion::{exact, rule};
pub use equation::rewrite;
