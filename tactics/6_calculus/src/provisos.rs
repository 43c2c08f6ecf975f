//! What becomes of the premises of a law. It must not know the laws.

use crate::names::constant;
use crate::sides::introduced;
use peri_contracts::is_action_type;
use peri_hol::logic::*;
use peri_hol::simp::{Simp, simp};
use peri_hol::steps::trivial;
use peri_hol::{Goal, Knowledge, Progress, Result, unless_fatal};
use peri_kernel::{Name, Term, Thm};
use peri_relations::{Prover, concerns, core_of, prove};

/// Whether the claim ends in one of these constants, past its quantifiers and premises.
pub fn ends_in(knowledge: &Knowledge, claim: &Term, names: &[&str]) -> bool {
    names.iter().any(|name| knowledge.signature.has_head(core_of(claim), name))
}

/// Proves a side condition that is assumed, or that `closure` proves by its rules or by simplification.
pub fn side_condition(knowledge: &Knowledge, goal: &Goal) -> Result<Option<Progress>> {
    let facts = goal.facts()?;
    let proof = match trivial(goal)? {
        None if has_unknown_health(knowledge, &facts, &goal.claim) => prove(knowledge, &facts, &[], &goal.claim)?,
        None => Prover::comparing(knowledge, &facts)?.attempt(&goal.claim)?.ok(),
        assumed => assumed,
    };
    Ok(proof.map(Progress::solved))
}

/// Whether the claim has an action of whose health nothing is assumed. A thorough search then takes long to fail.
fn has_unknown_health(knowledge: &Knowledge, facts: &[Thm], claim: &Term) -> bool {
    let is_known =
        |action: &Term| facts.iter().any(|it| it.concl().has_free(action) && concerns(knowledge, it.concl()));
    free_vars(claim).iter().any(|x| gives_action(knowledge, x) && !is_known(x))
}

/// Whether the term is an action, or a function to actions.
pub fn gives_action(knowledge: &Knowledge, term: &Term) -> bool {
    is_action_type(knowledge, split_function(term.ty()).1).unwrap_or(false)
}

/// Proves the side conditions among the premises of `law`, and labels the others with their number.
pub fn settled(knowledge: &Knowledge, law: Name, premises: Progress) -> Result<Progress> {
    let (count, mut number) = (premises.goals.len(), 0);
    premises.then(|goal| {
        number += 1;
        let label = if count == 1 { law } else { format!("{law}, proviso {number}").as_str().into() };
        proviso(knowledge, &goal.clone().labelled(label))
    })
}

fn proviso(knowledge: &Knowledge, goal: &Goal) -> Result<Progress> {
    let comparisons = [constant::refines, constant::Forwards, constant::Backwards];
    let unchanged = || Progress::unchanged(goal.clone());
    if let Some(assumed) = trivial(goal)? {
        Ok(Progress::solved(assumed))
    } else if concerns(knowledge, &goal.claim) {
        Ok(side_condition(knowledge, goal)?.unwrap_or_else(unchanged))
    } else if ends_in(knowledge, &goal.claim, &comparisons) || has_lemma_form(knowledge, &goal.claim) {
        Ok(unchanged())
    } else {
        // This turns a claim about all observations into one about the variables, by their names.
        let Some(plain) = unless_fatal(simp(knowledge, &Simp::relational(), goal))? else { return Ok(unchanged()) };
        plain.then(introduced)
    }
}

/// An equation between predicates is for other laws to prove, so it should keep its form.
fn has_lemma_form(knowledge: &Knowledge, claim: &Term) -> bool {
    let is_predicate = |term: &Term| {
        let some = Term::var("P", term.ty());
        knowledge.constant(constant::refines).is_ok_and(|refines| apply_constant(refines, [&some, &some]).is_ok())
    };
    core_of(claim).as_equation().is_some_and(|(left, _)| is_predicate(left))
}
