//! Proving what a calculation leaves. It must not know how that was calculated.

use crate::names::rules;
use crate::{computed_values, guarded_values};
use peri_hol::auto::{Auto, search_goal};
use peri_hol::logic::*;
use peri_hol::rewrite::Rule;
use peri_hol::search::Effort;
use peri_hol::simp::simp;
use peri_hol::{Goal, Knowledge, Progress, Result, unless_fatal};
use peri_kernel::{Term, Thm};
use peri_relations::rel_auto;
use std::cell::Cell;

/// `rel_auto`, with the model's own functions unfolded. What it leaves is tried again with its computed values named,
/// and then at values that pass its guards.
pub fn discharge(knowledge: &Knowledge, how: &Auto, goal: &Goal) -> Result<Progress> {
    let (how, goal) = for_obligation(knowledge, how, goal)?;
    let (mut has_helped, mut has_failed) = (false, false);
    rel_auto(knowledge, &how, &goal)?.then(|left| {
        let proof = match computed_values::named(knowledge, left)? {
            _ if has_failed => None,
            Some(named) => named.proof_by(|named| search_goal(knowledge, &how.using, how.effort, named))?,
            // After a few failures, `rel_auto` leaves the other goals untried.
            None if has_helped => rel_auto(knowledge, &how, left)?.proof()?,
            None => None,
        };
        let proof = if proof.is_none() && !has_failed { guarded_values::prove(knowledge, &how, left)? } else { proof };
        (has_helped, has_failed) = (proof.is_some(), proof.is_none());
        Ok(proof.map_or_else(|| Progress::unchanged(left.clone()), Progress::solved))
    })
}

/// `how` with the model's functions, and `goal` without what the calculation has used of unknown actions.
pub fn for_obligation(knowledge: &Knowledge, how: &Auto, goal: &Goal) -> Result<(Auto, Goal)> {
    let (mut how, mut goal) = (how.clone(), goal.clone());
    how.simp.added.extend(knowledge.transparent_functions(&goal.terms()));
    for fact in knowledge.rule_set(rules::rdes_unknown).facts() {
        for law in Rule::equations(fact)? {
            let is_used = |claim: &Term| law.premises.iter().any(|premise| law.unmatched().extend(premise, claim));
            goal.assumptions.retain(|it| !spec_all(&it.thm, &[]).is_ok_and(|(_, body)| is_used(body.concl())));
        }
    }
    Ok((how, goal))
}

/// The theorem, if [`discharge`] leaves nothing.
pub fn proved(knowledge: &Knowledge, effort: Effort, goal: &Goal) -> Result<Option<Thm>> {
    discharge(knowledge, &Auto { effort, ..Auto::relational() }, goal)?.proof()
}

pub enum Verdict {
    Proved(Thm),
    False,
    Open,
}

/// What simplification and linear arithmetic make of the goal. It fails far sooner than [`proved`].
pub fn by_arithmetic(knowledge: &Knowledge, goal: &Goal) -> Result<Verdict> {
    let ((how, goal), is_open) = (for_obligation(knowledge, &Auto::relational(), goal)?, Cell::new(false));
    let give_up = |_: &Goal| {
        is_open.set(true);
        Ok(None)
    };
    let attempt =
        || simp(knowledge, &how.simp, &goal)?.proof_by(|it| Ok(peri_horn::prove(knowledge, it, &give_up)?.ok()));
    Ok(match unless_fatal(attempt())? {
        Some(Some(thm)) => Verdict::Proved(thm),
        Some(None) if !is_open.get() => Verdict::False,
        _ => Verdict::Open,
    })
}
