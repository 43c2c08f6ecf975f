//! The simplifier as a tactic. It must not know the order of rewriting.

use super::names::rules;
use super::settings::Settings;
use super::simplifier::Simplifier;
use crate::goal::Assumption;
use crate::logic::*;
use crate::steps::trivial;
use crate::{Fact, Goal, Knowledge, Progress, Result};
use peri_kernel::{Name, Thm};

/// Which rules to simplify with, and how.
#[derive(Clone, Debug)]
pub struct Simp {
    /// Earlier sets are tried first.
    pub sets: Vec<&'static str>,
    pub added: Vec<Fact>,
    pub removed: Vec<Name>,
    pub settings: Settings,
    pub uses_assumptions: bool,
}

impl Simp {
    /// The `simp` rules, the procedures and the goal's assumptions.
    pub fn standard() -> Simp {
        Simp {
            sets: vec![rules::simp, rules::healthy],
            settings: Settings::STANDARD,
            uses_assumptions: true,
            ..Simp::only(Vec::new())
        }
    }

    /// These rules and nothing else.
    pub fn only(added: Vec<Fact>) -> Simp {
        Simp { sets: Vec::new(), added, removed: Vec::new(), settings: Settings::default(), uses_assumptions: false }
    }

    pub fn simplifier<'k>(&self, knowledge: &'k Knowledge) -> Simplifier<'k> {
        let mut simplifier = Simplifier::new(knowledge, &self.sets, self.settings);
        // The newest rule is tried first, and users expect the first that they name to win.
        self.added.iter().rev().for_each(|fact| simplifier.add(fact));
        self.removed.iter().for_each(|name| simplifier.remove(*name));
        simplifier
    }

    /// An assumption that was also given as a rule is kept as it is, or it would simplify itself away.
    fn simplified(&self, simplifier: &mut Simplifier<'_>, assumption: &Assumption) -> Result<Thm> {
        let was_added = self.added.iter().any(|fact| fact.thm.concl() == assumption.thm.concl());
        if was_added { Ok(assumption.thm.clone()) } else { simplifier.simplify_thm(&assumption.thm) }
    }
}

/// Simplifies the claim, and closes the goal if that gives `true`.
pub fn simp(knowledge: &Knowledge, how: &Simp, goal: &Goal) -> Result<Progress> {
    let mut simplifier = how.simplifier(knowledge);
    for assumption in goal.assumptions.iter().filter(|_| how.uses_assumptions) {
        let thm = how.simplified(&mut simplifier, assumption)?;
        if is_false(thm.concl()) {
            return Ok(Progress::solved(ex_falso(&thm, &goal.claim)?));
        }
        simplifier.assume(&thm)?;
        simplifier.scope.facts.push(assumption.thm.clone());
    }
    simplify_claim(&mut simplifier, goal)
}

fn simplify_claim(simplifier: &mut Simplifier<'_>, goal: &Goal) -> Result<Progress> {
    let progress = match simplifier.simplify(&goal.claim)? {
        Some(equation) => Progress::rewritten(goal, &equation)?,
        None => Progress::unchanged(goal.clone()),
    };
    progress.then(|goal| Ok(trivial(goal)?.map_or_else(|| Progress::unchanged(goal.clone()), Progress::solved)))
}

/// Simplifies the assumptions by one another, forwards and then backwards, and then the claim.
pub fn simp_all(knowledge: &Knowledge, how: &Simp, goal: &Goal) -> Result<Progress> {
    let (mut simplifier, mut goal) = (how.simplifier(knowledge), goal.clone());
    let passes = if goal.assumptions.len() > 1 { 2 } else { 1 };
    for _ in 0..passes {
        simplifier.forget_assumptions();
        let mut kept = Vec::new();
        for assumption in &goal.assumptions {
            let thm = how.simplified(&mut simplifier, assumption)?;
            if is_false(thm.concl()) {
                return Ok(Progress::solved(ex_falso(&thm, &goal.claim)?));
            } else if !is_true(thm.concl()) {
                simplifier.assume(&thm)?;
                kept.push(Assumption { name: assumption.name, thm });
            }
        }
        if passes > 1 {
            kept.reverse();
        }
        goal.assumptions = kept;
    }
    simplify_claim(&mut simplifier, &goal)
}

impl Simp {
    /// With the `Evaluation` that was handed in, and the `rel` rules that go with it.
    pub fn relational() -> Simp {
        Simp {
            sets: vec![rules::rel, rules::auto, rules::simp],
            settings: Settings { relational: true, ..Settings::STANDARD },
            ..Simp::standard()
        }
    }
}
