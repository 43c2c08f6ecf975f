//! Claims about an unknown action that is not assumed to be healthy. It has no contract, but many laws hold of
//! it all the same. This must not know the operators of a language.

use crate::calculate::UNKNOWN_ACTION;
use crate::names::rules;
use crate::obligations;
use peri_hol::auto::Auto;
use peri_hol::logic::*;
use peri_hol::simp::{Simp, simp};
use peri_hol::steps::ext;
use peri_hol::{Error, Goal, Knowledge, Progress, Result, last_resorts, unless_fatal};
use peri_kernel::{Term, Thm};
use peri_relations::Prover;

const BUDGET: u64 = 600_000;

/// The contract tactic itself, for a smaller claim.
type Tactic<'a> = &'a dyn Fn(&Goal) -> Result<Progress>;

/// Whether a calculation has stopped at such an action.
pub fn is_blamed(error: &Error) -> bool {
    matches!(error, Error::Shape { expected: UNKNOWN_ACTION, found } if as_var(head(found)).is_some())
}

/// By the `rdes_algebra` laws, or operand by operand, or else by the meaning of the predicates.
pub fn prove(knowledge: &Knowledge, how: &Auto, tactic: Tactic<'_>, goal: &Goal) -> Result<Option<Thm>> {
    let again = |goal: &Goal| unless_fatal(tactic(goal))?.map_or(Ok(None), |progress| progress.proof());
    last_resorts::attempt(BUDGET, || {
        let mut laws = Simp { added: how.simp.added.clone(), ..Simp::standard() };
        laws.sets.insert(0, rules::rdes_algebra);
        simp(knowledge, &laws, goal)?.proof_by(|simpler| {
            if simpler.claim != goal.claim {
                return again(simpler);
            } else if let Some(thm) = by_operands(knowledge, &again, goal)? {
                return Ok(Some(thm));
            }
            obligations::discharge(knowledge, how, goal)?.proof()
        })
    })
}

/// Compares two calls of one operator, whose operands may differ.
fn by_operands(
    knowledge: &Knowledge,
    prove: &dyn Fn(&Goal) -> Result<Option<Thm>>,
    goal: &Goal,
) -> Result<Option<Thm>> {
    let Some((left, right)) = goal.claim.as_equation() else {
        return Ok(Prover::comparing(knowledge, &goal.facts()?)?.attempt(&goal.claim)?.ok());
    };
    if head(left) != head(right) || arguments(left).len() != arguments(right).len() {
        return Ok(None);
    }
    let equate = |a: &Term, b: &Term| {
        let equation = goal.with_claim(mk_eq(a, b)?);
        match a.ty().as_fun() {
            _ if a == b => Ok(Some(Thm::refl(a)?)),
            Some(_) => ext(knowledge, &equation)?.proof_by(prove),
            None => prove(&equation),
        }
    };
    let mut equations = Vec::new();
    for (a, b) in arguments(left).into_iter().zip(arguments(right)) {
        let Some(equation) = equate(a, b)? else { return Ok(None) };
        equations.push(equation);
    }
    ap_terms(head(left), &equations).map(Some)
}
