//! A claim about one part of a recursive action, such as `postR(P) ≡ false`, as the refinement of a contract.
//! It must not know how that is proved.

use crate::names::rules;
use peri_hol::apply::rule;
use peri_hol::auto::Auto;
use peri_hol::{Goal, Knowledge, Result, unless_fatal};
use peri_kernel::Thm;
use peri_relations::rel_auto;

/// By the first `rdes_part_claim` law that fits. Its last premise is for `refine`, and the others are plain.
pub fn by_refinement(
    knowledge: &Knowledge,
    how: &Auto,
    refine: &dyn Fn(&Goal) -> Result<Option<Thm>>,
    goal: &Goal,
) -> Result<Option<Thm>> {
    for law in knowledge.rule_set(rules::rdes_part_claim).facts() {
        let Some(premises) = unless_fatal(rule(knowledge, law, goal))? else { continue };
        let last = premises.goals.last().map(|goal| goal.claim.clone());
        let prove = |premise: &Goal| match last.as_ref() == Some(&premise.claim) {
            true => refine(premise),
            false => rel_auto(knowledge, how, premise)?.proof(),
        };
        return Ok(unless_fatal(premises.proof_by(prove))?.flatten());
    }
    Ok(None)
}
