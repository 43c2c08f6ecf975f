//! What the simplifier can use of higher floors, if it is [handed in](Knowledge::hand_in).
//! It must not know what stands behind these functions.

use super::settings::Settings;
use crate::{Goal, Knowledge, Progress, Result};
use peri_kernel::{Name, Term, Thm};

/// Proves a premise of a rule from these facts, if it is of a kind that the prover knows.
pub struct PremiseProver(pub fn(&Knowledge, &[Thm], &Term) -> Result<Option<Thm>>);

/// Gives `⊢ term = simpler` by running the rules of an inductive predicate.
pub struct InductiveStep(pub fn(&Knowledge, &Term) -> Result<Option<Thm>>);

/// What [`Settings::relational`] switches on: steps on calls `f(code, input)`, whose code is only
/// opened as far as the input needs it, and ways to split an input into its parts.
pub struct Evaluation {
    /// Whether the term is such a call.
    pub is_call: fn(&Knowledge, &Term) -> bool,
    /// One step on a call that no rule applies to, with a name for it.
    pub unfold: fn(&Knowledge, &Term) -> Result<Option<NamedStep>>,
    /// Rewrites a quantifier into quantifiers over the parts of its variable.
    pub split_quantifier: fn(&Knowledge, Settings, &Term) -> Result<Option<Thm>>,
    /// A split into cases, which `auto` tries before its own.
    pub split_goal: fn(&Knowledge, &Goal) -> Result<Option<Progress>>,
}

/// An equation, and the name of the rule that gave it.
pub type NamedStep = (Name, Thm);
