//! Claims `x ♯ e`, of a predicate or of any other expression. It must not know the rules of `closure`.

use crate::claims::unrestricted;
use crate::tactic::rel_auto;
use peri_hol::auto::Auto;
use peri_hol::search::Effort;
use peri_hol::{Goal, Knowledge, Result, unless_fatal};
use peri_kernel::{Term, Thm};

/// Proves such a claim about a formula over unknown expressions, if there are facts of the same kind about those.
pub fn from_facts(knowledge: &Knowledge, facts: &[Thm], claim: &Term) -> Result<Option<Thm>> {
    if unrestricted(knowledge, claim).is_none()
        || facts.iter().all(|fact| unrestricted(knowledge, fact.concl()).is_none())
    {
        return Ok(None);
    }
    let goal = facts.iter().fold(Goal::new(claim.clone()), |goal, fact| goal.assuming(None, fact.clone()));
    let progress = unless_fatal(rel_auto(knowledge, &Auto { effort: Effort::Low, ..Auto::relational() }, &goal))?;
    progress.map_or(Ok(None), |progress| progress.proof())
}
