//! `rel_auto`, and its brief form for side conditions. It must not know how `closure` proves anything.

use crate::definitions::unfolded;
use crate::names::rules;
use crate::shapes::use_shapes;
use peri_hol::auto::{Auto, auto, persist};
use peri_hol::search::Effort;
use peri_hol::simp::simp;
use peri_hol::{Error, Goal, Knowledge, Progress, Result, last_resorts};
use peri_kernel::{Term, Thm};

/// The ticks for another go at one goal, with the model's definitions unfolded.
const WHEN_UNFOLDED: u64 = 2_000_000;
/// The ticks for a side condition on which the proof depends.
const FOR_A_SIDE_CONDITION: u64 = 200_000;

/// `auto` on the meaning of the predicates, with what is assumed of unknown ones built in. A goal that this
/// leaves is tried again with the model's own judgements and functions unfolded.
pub fn rel_auto(knowledge: &Knowledge, how: &Auto, goal: &Goal) -> Result<Progress> {
    let progress = by_meaning(knowledge, how, goal)?;
    if progress.goals.is_empty() || how.effort == Effort::Low || how.simp.settings.brief {
        return Ok(progress);
    }
    let mut has_failed = false;
    progress.then(|left| {
        let again = || {
            let Some((simp, plain)) = unfolded(knowledge, &how.simp, left)? else { return Ok(None) };
            plain.then(|next| by_meaning(knowledge, &Auto { simp: simp.clone(), ..how.clone() }, next))?.proof()
        };
        let proof = if has_failed { None } else { last_resorts::attempt(WHEN_UNFOLDED, again)? };
        has_failed = proof.is_none();
        Ok(proof.map_or_else(|| Progress::unchanged(left.clone()), Progress::solved))
    })
}

/// Proves a side condition that a short attempt has failed on, such as that a model's own set is not empty.
pub fn at_length(knowledge: &Knowledge, goal: &Goal) -> Result<Option<Thm>> {
    let mut how = Auto::standard();
    how.simp.added = knowledge.transparent_functions(&goal.terms());
    last_resorts::attempt(FOR_A_SIDE_CONDITION, || persist(knowledge, &how, &[], goal))
}

fn by_meaning(knowledge: &Knowledge, how: &Auto, goal: &Goal) -> Result<Progress> {
    let mut how = how.clone();
    how.using.extend(knowledge.rule_set(rules::rel_search).facts().cloned());
    use_shapes(knowledge, goal)?.then(|goal| auto(knowledge, &how, goal))
}

/// Proves a claim about plain formulas by a little simplification, and if `thorough` by `rel_auto`.
pub fn decide(knowledge: &Knowledge, claim: &Term, thorough: bool) -> Result<Option<Thm>> {
    let (mut how, goal) = (Auto::relational(), Goal::new(claim.clone()));
    (how.simp.settings.brief, how.simp.settings.keeps_states) = (true, true);
    let outcome = if thorough { rel_auto(knowledge, &how, &goal) } else { simp(knowledge, &how.simp, &goal) };
    match outcome {
        Ok(progress) => progress.proof(),
        Err(Error::Loop { .. }) => Ok(None),
        Err(error) => Err(error),
    }
}
