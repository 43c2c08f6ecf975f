//! A brief search that comes before any other method, for the claims that those would take the long way round: small
//! systems of loops, and parameters with a few values. It must not know what is tried if it fails.

use crate::claims::{Claim, Recursion};
use crate::evaluator::Evaluator;
use crate::instances::Instance;
use crate::obstacle::{Obstacle, Outcome};
use crate::verdict::Checker;
use peri_budgets::attempts::within_budget;
use peri_budgets::errors::Exceeded;
use peri_budgets::exploration::TRUSTED_SEARCH;
use peri_counterexamples::{Counterexample, Witness};
use peri_hol::logic::*;
use peri_hol::search::Effort;
use peri_hol::steps::{intro, is_conditional, split};
use peri_hol::{Goal, Knowledge, Result};
use peri_kernel::{Term, Thm};

/// The sequential states of one instance. Most loops that have more are over unbounded data.
const MAX_PARTS: usize = 300;
const MAX_STATES: usize = 20_000;
/// The ticks for all instances together, proofs included.
const BUDGET: u64 = 3_000_000;

/// Proves a claim about recursion, if each of its instances is true and has few states.
pub fn prove_at_a_glance(knowledge: &Knowledge, goal: &Goal) -> Result<Option<Thm>> {
    let proof = briefly(knowledge, &goal.claim, || prove(knowledge, goal))?;
    Ok(proof.filter(|thm| !thm.tags().contains(&TRUSTED_SEARCH.into())))
}

/// Likewise refutes a statement, by the first of its instances that is false.
pub fn refute_at_a_glance(knowledge: &Knowledge, statement: &Term) -> Result<Option<Counterexample>> {
    briefly(knowledge, statement, || {
        let (whole, mut instances) =
            (Instance { parameters: Vec::new(), follows: Thm::assume(statement)? }, Vec::new());
        Evaluator::new(knowledge, &[], &Goal::new(statement.clone()))?.instances(whole, &mut instances)?;
        for Instance { parameters, follows } in instances {
            let Some(mut checker) = checker(knowledge, &Goal::new(follows.concl().clone()))? else { continue };
            let verdict = checker.search()?;
            if let Some((denial, run)) = checker.refute(verdict)? {
                let negation = not_intro(statement, &contradiction(&denial, &follows)?)?;
                return Ok(Some(Counterexample {
                    negation,
                    types: Vec::new(),
                    parameters,
                    witness: Witness::Run(run),
                }));
            }
        }
        Ok(None)
    })
}

fn briefly<T>(knowledge: &Knowledge, claim: &Term, work: impl FnOnce() -> Outcome<Option<T>>) -> Result<Option<T>> {
    let is_wanted = match Recursion::in_claim(knowledge, claim) {
        Recursion::None => false,
        Recursion::Loops => true,
        // A plain claim about a process is explored first in any case.
        Recursion::Processes => claim.free_mask() != 0 || Claim::of(knowledge, claim).is_none(),
    };
    // A statement with type variables is refuted at chosen types.
    if !is_wanted || claim.is_polymorphic() {
        return Ok(None);
    }
    match within_budget(BUDGET, work) {
        Err(Obstacle::Proof(error)) if error.limit().is_some_and(is_final) => Err(error),
        outcome => Ok(outcome.ok().flatten()),
    }
}

fn is_final(limit: Exceeded) -> bool {
    !matches!(limit, Exceeded::Budget | Exceeded::Workload(_))
}

fn checker<'k>(knowledge: &'k Knowledge, goal: &Goal) -> Outcome<Option<Checker<'k>>> {
    Ok(Checker::new(knowledge, &[], goal, Effort::Low)?.map(|checker| checker.within(MAX_PARTS, MAX_STATES)))
}

fn prove(knowledge: &Knowledge, goal: &Goal) -> Outcome<Option<Thm>> {
    let parts = if is_conditional(&goal.claim) {
        Some(intro(goal, None)?)
    } else if as_conj(&goal.claim).is_some() {
        Some(split(goal)?)
    } else if let Some(variable) = free_vars(&goal.claim).first() {
        Evaluator::new(knowledge, &[], goal)?.by_values(variable, goal)?
    } else {
        let Some(mut checker) = checker(knowledge, goal)? else { return Ok(None) };
        let verdict = checker.search()?;
        return checker.prove(&verdict);
    };
    let Some(parts) = parts else { return Ok(None) };
    let mut proofs = Vec::new();
    for part in &parts.goals {
        let Some(proof) = prove(knowledge, part)? else { return Ok(None) };
        proofs.push(proof);
    }
    Ok(Some(parts.justify(&proofs)?))
}
