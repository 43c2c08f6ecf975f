//! Tactics that take one step each.

mod apply;
mod cases;
mod rewrite;
mod structure;

pub use apply::{exact, rule};
pub use cases::{cases, cases_on_disjunction, induct};
pub use rewrite::{replace_once, rewrite, rewrite_once};
pub use structure::*;

use crate::Error;

fn inapplicable(tactic: &'static str, reason: impl Into<String>) -> Error {
    Error::Inapplicable { tactic, reason: reason.into() }
}
