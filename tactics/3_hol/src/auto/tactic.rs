//! `auto` and its safe steps, as tactics. It must not know predicates or contracts.

use super::clarify::Clarifier;
use super::finish::Finisher;
use super::looping::without_rewrites;
use super::options::Auto;
use super::persist::{is_promising, persist};
use crate::logic::*;
use crate::search::Effort;
use crate::simp::Simp;
use crate::{Error, Fact, Goal, Knowledge, Progress, Result, last_resorts};

/// After this many goals have resisted the search, the rest are left as they are.
const MAX_FAILURES: usize = 3;
/// The ticks for another go at a goal on which rewriting did not end.
const AFTER_A_LOOP: u64 = 2_000_000;

/// Leaves the goals that it cannot prove, simplified.
pub fn auto(knowledge: &Knowledge, how: &Auto, goal: &Goal) -> Result<Progress> {
    match simplify_and_search(knowledge, how, goal) {
        Err(Error::Loop { rules, limit }) if has_last_resorts(how) => {
            let again = || match without_rewrites(knowledge, how, &rules) {
                Some(how) => auto(knowledge, &how, goal)?.proof(),
                None => Ok(None),
            };
            last_resorts::attempt(AFTER_A_LOOP, again)?.map(Progress::solved).ok_or(Error::Loop { rules, limit })
        }
        outcome => outcome,
    }
}

/// Side conditions do without, since they must fail quickly.
fn has_last_resorts(how: &Auto) -> bool {
    how.effort > Effort::Low && !how.simp.settings.brief
}

fn simplify_and_search(knowledge: &Knowledge, how: &Auto, goal: &Goal) -> Result<Progress> {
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
    let mut persisting_has_helped = false;
    Clarifier::new(knowledge, &how.simp, false).run(&goal)?.then(|goal| {
        // The goals of one call tend to be alike, and the search is slow to fail.
        let may_persist = failures == 0 && has_last_resorts(how);
        let persists_first = may_persist && (persisting_has_helped || is_promising(knowledge, goal));
        let mut proof = if persists_first { persist(knowledge, how, &facts, goal)? } else { None };
        if proof.is_none() && failures < MAX_FAILURES {
            proof = finisher.prove(goal)?;
        }
        if proof.is_none() && may_persist && !persists_first {
            proof = persist(knowledge, how, &facts, goal)?;
            persisting_has_helped = proof.is_some();
        }
        failures += usize::from(proof.is_none());
        Ok(proof.map_or_else(|| Progress::unchanged(goal.clone()), Progress::solved))
    })
}

/// Simplification and the safe steps, with no search.
pub fn clarify(knowledge: &Knowledge, how: &Simp, goal: &Goal) -> Result<Progress> {
    Clarifier::new(knowledge, how, false).run(goal)
}
