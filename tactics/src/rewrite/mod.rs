//! Theorems as rules: matching them against terms, and finding those that might match.

mod align;
mod deferred;
mod forward;
mod matching;
mod rule;
mod rule_set;

pub use align::align;
pub(crate) use deferred::Deferred;
pub use forward::{chain, reversed};
pub use matching::Match;
pub use rule::Rule;
pub use rule_set::RuleSet;
