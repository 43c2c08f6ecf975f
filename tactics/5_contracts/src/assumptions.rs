//! Using assumptions that compare actions, such as `P ⊑ Q` and `CDF ⊑ P`.
//! It must not know how the claim is then proved.

use crate::calculate::Calculator;
use crate::compare::Comparison;
use crate::library::{is_action, library_rule};
use crate::names::{constant, theorem};
use peri_hol::goal::Assumption;
use peri_hol::logic::*;
use peri_hol::rewrite::{replace_once, rewrite_once};
use peri_hol::{Fact, Goal, Knowledge, Progress, Result, unless_fatal};
use peri_kernel::{Term, Thm};

/// `P ⊑ Q` says that an unknown `P` is `P ⊓ Q`. Once it is written so, whatever `Q` does is plainly a
/// case of `P`, and no search is needed. `None` if there is no such assumption.
pub fn as_choices(knowledge: &Knowledge, laws: &[Fact], goal: &Goal) -> Result<Option<Progress>> {
    let refines = knowledge.constant(constant::refines)?;
    let is_bound = |thm: &Thm| as_binary(thm.concl(), refines).is_some_and(|(left, _)| as_var(head(left)).is_some());
    if !goal.facts()?.iter().any(is_bound) {
        return Ok(None);
    }
    let (mut bounds, mut others) = (Vec::new(), Vec::new());
    for Assumption { name, thm } in &goal.assumptions {
        for thm in conjuncts(thm)? {
            if is_bound(&thm) { &mut bounds } else { &mut others }.push(Assumption { name: *name, thm });
        }
    }
    let (mut calculator, law) =
        (Calculator::new(knowledge, laws, goal)?, library_rule(knowledge, theorem::refines_iff_choice)?);
    let mut claim = Thm::refl(&goal.claim)?;
    while let Some(bound) = bounds.pop() {
        let Some(as_choice) = law.rewrite(&knowledge.signature, bound.thm.concl())? else { continue };
        let shape = as_choice.eq_mp(&bound.thm)?.sym()?;
        if unless_fatal(calculator.behaviour(rhs(&shape)?))?.is_none() {
            others.push(bound);
            continue;
        }
        claim = claim.trans(&replace_once(&shape, rhs(&claim)?)?)?;
        for Assumption { thm, .. } in &mut others {
            if has_comparison(knowledge, thm.concl())? {
                *thm = replace_once(&shape, thm.concl())?.eq_mp(thm)?;
            }
        }
        for Assumption { thm, .. } in &mut bounds {
            if let Some((unknown_refined_by, action)) = thm.concl().as_app() {
                *thm = ap_term(unknown_refined_by, &replace_once(&shape, action)?)?.eq_mp(thm)?;
            }
        }
    }
    Progress::rewritten(&Goal { assumptions: others, ..goal.clone() }, &claim).map(Some)
}

/// The goal with each comparison in its assumptions stated for the three parts, if it can be calculated.
pub fn by_parts(knowledge: &Knowledge, laws: &[Fact], goal: &Goal) -> Result<Goal> {
    let (mut next, mut comparing) = (goal.clone(), Vec::new());
    for Assumption { thm, .. } in &mut next.assumptions {
        comparing.extend(has_comparison(knowledge, thm.concl())?.then_some(thm));
    }
    if comparing.is_empty() {
        return Ok(next);
    }
    let mut calculator = Calculator::new(knowledge, laws, goal)?;
    for thm in comparing {
        let step = &mut |term: &Term, _: &[Term]| match comparison(knowledge, term)? {
            Some(comparison) => Ok(unless_fatal(comparison.by_parts(&mut calculator, term))?.flatten()),
            None => Ok(None),
        };
        *thm = or_refl(rewrite_once(thm.concl(), &goal.terms(), step)?, thm.concl())?.eq_mp(thm)?;
    }
    Ok(next)
}

/// An equation for an unknown action is none: it serves as a law of the calculation.
fn comparison(knowledge: &Knowledge, formula: &Term) -> Result<Option<Comparison>> {
    let (left, kind) = match (as_binary(formula, knowledge.constant(constant::refines)?), formula.as_equation()) {
        (Some((left, _)), _) => (left, Comparison::REFINEMENT),
        (_, Some((left, _))) if as_var(head(left)).is_none() => (left, Comparison::EQUATION),
        _ => return Ok(None),
    };
    Ok(is_action(knowledge, left)?.then_some(kind))
}

fn has_comparison(knowledge: &Knowledge, formula: &Term) -> Result<bool> {
    let mut found = Ok(false);
    formula.visit(&mut |sub| {
        if matches!(found, Ok(false)) {
            found = comparison(knowledge, sub).map(|it| it.is_some());
        }
        matches!(found, Ok(false))
    });
    found
}
