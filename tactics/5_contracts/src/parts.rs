//! Claims about `preR(P)`, `periR(P)` and `postR(P)` outside a contract. Those are relations, and no actions.
//! It must not know the operators of a language.

use crate::calculate::Calculator;
use crate::library::library_fact;
use crate::names::{constant, rules, theorem};
use crate::{obligations, unhealthy};
use peri_budgets::workload;
use peri_hol::auto::Auto;
use peri_hol::logic::*;
use peri_hol::rewrite::{Rule, rewrite_once};
use peri_hol::{Goal, Knowledge, Progress, Result};
use peri_kernel::{Term, Thm};
use std::sync::Arc;

/// Whether the term is `preR(P)` or the like.
pub fn is_part(knowledge: &Knowledge, term: &Term) -> bool {
    let fits = |law: &Arc<Rule>| arguments(&law.pattern).len() == arguments(term).len();
    knowledge.rule_set(rules::rdes_parts).with_head_of(term).iter().any(fits)
}

/// Whether the claim has a part that is not inside a contract, nor given to a definition that may make one.
pub fn compares_parts(knowledge: &Knowledge, claim: &Term) -> bool {
    let is_contract = |term: &Term| knowledge.signature.has_head(term, constant::contract);
    let may_be_contract = |term: &Term| {
        let definition = |operator| knowledge.definition(operator).map(|thm| (operator, thm.concl()));
        let defined = as_constant(head(term)).and_then(definition);
        is_contract(term) || defined.is_some_and(|(it, body)| !knowledge.is_opaque(it) || any_part(body, is_contract))
    };
    let (laws, mut is_found) = (knowledge.rule_set(rules::rdes_parts), false);
    if any_part(claim, |part| as_constant(part).is_some_and(|it| laws.is_about(it))) {
        claim.visit(&mut |part| {
            is_found |= is_part(knowledge, part);
            !is_found && !may_be_contract(part)
        });
    }
    is_found
}

/// Calculates the parts in the goal, and compares the relations by their meaning.
pub fn prove(knowledge: &Knowledge, how: &Auto, goal: &Goal) -> Result<Progress> {
    let mut calculator = Calculator::new(knowledge, &how.simp.added, goal)?;
    let laws = knowledge.rule_set(rules::rdes_parts);
    let step = &mut |term: &Term, _: &[Term]| match calculator.by_laws(&laws, term) {
        Err(error) if unhealthy::is_blamed(&error) => Ok(None),
        outcome => outcome,
    };
    let mut calculated =
        |formula: &Term| -> Result<Thm> { or_refl(rewrite_once(formula, &goal.terms(), step)?, formula) };
    let mut next = goal.clone();
    for assumption in &mut next.assumptions {
        assumption.thm = calculated(assumption.thm.concl())?.eq_mp(&assumption.thm)?;
    }
    let progress = Progress::rewritten(&next, &calculated(&goal.claim)?)?;
    let mut how = how.clone();
    how.simp.added.push(library_fact(knowledge, theorem::beyond_def)?);
    workload::generous(|| progress.then(|plain| obligations::discharge(knowledge, &how, plain)))
}
