//! `auto` and its safe steps, as tactics. It must not know predicates or contracts.

use super::clarify::Clarifier;
use super::finish::Finisher;
use super::options::Auto;
use crate::logic::*;
use crate::simp::Simp;
use crate::{Fact, Goal, Knowledge, Progress, Result};

/// After this many goals have resisted the search, the rest are left as they are.
const MAX_FAILURES: usize = 3;

/// Leaves the goals that it cannot prove, simplified.
pub fn auto(knowledge: &Knowledge, how: &Auto, goal: &Goal) -> Result<Progress> {
    let (generic, local): (Vec<&Fact>, Vec<&Fact>) = how.using.iter().partition(|fact| fact.generic);
    let is_new = |fact: &&&Fact| goal.assumptions.iter().all(|assumption| assumption.thm.concl() != fact.thm.concl());
    let goal = local.iter().filter(is_new).fold(goal.clone(), |goal, fact| goal.assuming(None, fact.thm.clone()));
    // The search sees the goal in normal form, so it needs the facts in that form as well.
    let (mut simplifier, mut facts) = (how.simp.simplifier(knowledge), Vec::new());
    for fact in generic {
        let simplified = simplifier.simplify_thm(&fact.thm)?;
        facts.push(if is_true(simplified.concl()) { fact.clone() } else { Fact { thm: simplified, ..fact.clone() } });
    }
    let (finisher, mut failures) = (Finisher::new(knowledge, how, &facts), 0);
    Clarifier::new(knowledge, &how.simp, false).run(&goal)?.then(|goal| {
        let proof = if failures < MAX_FAILURES { finisher.prove(goal)? } else { None };
        failures += usize::from(proof.is_none());
        Ok(proof.map_or_else(|| Progress::unchanged(goal.clone()), Progress::solved))
    })
}

/// Simplification and the safe steps, with no search.
pub fn clarify(knowledge: &Knowledge, how: &Simp, goal: &Goal) -> Result<Progress> {
    Clarifier::new(knowledge, how, false).run(goal)
}
