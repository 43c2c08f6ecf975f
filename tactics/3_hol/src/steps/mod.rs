//! Tactics that take one step each, by the form of a goal. They must not know the simplifier.

mod cases;
pub mod names;
mod structure;

pub use cases::{cases, cases_on_disjunction, induct};
pub(crate) use cases::{disjuncts, open_witnesses};
pub use structure::{
    as_binding, can_intro, choose, exists, ext, intro, is_conditional, obtain, split, substitute, suppose_not, trivial,
};
