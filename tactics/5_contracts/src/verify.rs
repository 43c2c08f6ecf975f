//! `rdes_refine` where the specification is a contract, or the implementation has an invariant.
//! It must not know the `wp` laws.

use crate::backwards::{Obligation, Verifier};
use crate::calculate::Calculator;
use crate::invariants::Invariants;
use crate::library::{PARTS, is_action};
use crate::names::{constant, theorem};
use crate::{blame, rounds};
use peri_hol::auto::Auto;
use peri_hol::logic::*;
use peri_hol::{Error, Goal, Knowledge, Progress, Result};
use peri_kernel::Term;

/// `None` if the claim is better proved by calculating both sides.
pub fn verify(knowledge: &Knowledge, how: &Auto, invariants: &[Term], goal: &Goal) -> Result<Option<Progress>> {
    let Some((specification, action)) = as_binary(&goal.claim, knowledge.constant(constant::refines)?) else {
        return Ok(None);
    };
    if !is_action(knowledge, action)? || knowledge.theorem(theorem::refine_by_wp).is_err() {
        return Ok(None);
    }
    let mut calculator = Calculator::new(knowledge, &how.simp.added, goal)?;
    if invariants.is_empty() && (!calculator.names_contract(specification)? || calculator.names_contract(action)?) {
        return Ok(None);
    }
    let contract = calculator.specification(specification)?;
    let precondition = arguments(rhs(&contract)?).into_iter().nth_back(2);
    let precondition = precondition.ok_or_else(|| Error::shape("a contract", specification))?;
    let calculated = ap_thm(&ap_term(head(&goal.claim), &contract)?, action)?;

    let mut verifier = Verifier::new(calculator, precondition, Invariants::new(knowledge, action.ty(), invariants)?);
    verifier.reserve(invariants);
    let thm = calculated.sym()?.eq_mp(&verifier.prove(theorem::refine_by_wp, rhs(&calculated)?)?)?;
    verifier.invariants.check_all_used()?;
    let mut goals: Vec<Goal> = Vec::new();
    for obligation in &verifier.obligations {
        if goals.iter().all(|earlier| earlier.claim != obligation.claim) {
            goals.push(goal.with_claim(obligation.claim.clone()).labelled(label(&verifier, obligation).as_str()));
        }
    }
    let progress =
        Progress::new(goals, move |proofs| Ok(proofs.iter().fold(thm.clone(), |thm, proof| proof.prove_hyp(&thm))))
            .then(|part| rounds::discharge(knowledge, how, part))?;
    // Each pass also asks for the invariants, so a wrong one would be blamed on all three parts.
    if !progress.goals.is_empty() && !invariants.is_empty() {
        let goals = blame::wrong_invariants(&mut verifier, how, goal)?;
        if !goals.is_empty() {
            return Err(Error::Unsolved { tactic: "rdes_refine", goals });
        }
    }
    Ok(Some(progress))
}

fn label(verifier: &Verifier<'_>, obligation: &Obligation) -> String {
    let part = PARTS[obligation.pass % PARTS.len()];
    match obligation.within.last() {
        Some(innermost) => format!("{part}: {} is too weak", verifier.loops[*innermost].invariant_name()),
        None => part.to_owned(),
    }
}
