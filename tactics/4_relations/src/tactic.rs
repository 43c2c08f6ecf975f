//! `rel_auto`, and its brief form for side conditions. It must not know how `closure` proves anything.

use crate::names::rules;
use crate::shapes::use_shapes;
use peri_hol::auto::{Auto, auto};
use peri_hol::simp::simp;
use peri_hol::{Error, Goal, Knowledge, Progress, Result};
use peri_kernel::{Term, Thm};

/// `auto` on the meaning of the predicates, with what is assumed of unknown ones built in.
pub fn rel_auto(knowledge: &Knowledge, how: &Auto, goal: &Goal) -> Result<Progress> {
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
