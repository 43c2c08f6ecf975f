//! Theorems as rules: matching them against terms, and finding those that might match.
//! It must not know goals, or any particular rule.

mod align;
mod deferred;
mod forward;
mod matching;
mod once;
mod rule;
mod rule_set;

pub use align::align;
pub use deferred::Deferred;
pub use forward::{chain, reversed};
pub use matching::Match;
pub use once::{replace_once, rewrite_once};
pub use rule::Rule;
pub use rule_set::RuleSet;
