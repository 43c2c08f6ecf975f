//! Conditional rewriting, innermost first. It must not know predicates, healthiness or contracts.

mod assumptions;
mod clash;
mod fields;
mod helpers;
mod keys;
mod list_ends;
mod matching;
pub mod names;
mod one_point;
mod procedures;
mod settings;
mod simplifier;
mod successors;
mod tactic;
mod traversal;

pub use helpers::{Evaluation, InductiveStep, PremiseProver};
pub use matching::{Entered, PATTERN_CONSTANTS, Question, as_if, names as matching_names};
pub use settings::Settings;
pub use simplifier::{RULES_TARGET, Simplifier};
pub use tactic::{Simp, simp, simp_all};
