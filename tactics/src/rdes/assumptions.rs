//! Using assumptions that compare actions, such as `P ⊑ Q` and `CDF ⊑ P`.

use super::{Calculator, Comparison, attempt, is_action, library_rule};
use crate::basic::replace_once;
use crate::logic::*;
use crate::{Fact, Goal, Knowledge, Progress, Result};
use peri_kernel::Thm;

/// The goal with each such assumption in a form that the obligations can use; `None` if there is none.
///
/// `P ⊑ Q` says that an unknown `P` is `P ⊓ Q`. Once it is written so, whatever `Q` does is plainly a
/// case of `P`, and no search is needed. Any other comparison is assumed for its three parts.
pub(super) fn built_in(knowledge: &Knowledge, laws: &[Fact], goal: &Goal) -> Result<Option<Progress>> {
    let (mut bounds, mut others) = (Vec::new(), Vec::new());
    let refines = knowledge.constant("refines")?;
    for fact in goal.facts()? {
        let refinement = as_binary(fact.concl(), refines);
        let Some((left, _)) = refinement.or(fact.concl().as_equation()) else { continue };
        // An equation for an unknown action serves as a law of the calculation.
        match (as_var(head(left)), refinement) {
            _ if !is_action(knowledge, left)? => {}
            (Some(_), Some(_)) => bounds.push(fact),
            (Some(_), None) => {}
            (None, _) => others.push(fact),
        }
    }
    if bounds.is_empty() && others.is_empty() {
        return Ok(None);
    }
    let mut calculator = Calculator::new(knowledge, laws, goal)?;
    let (mut claim, mut used) = (Thm::refl(&goal.claim)?, Vec::new());
    let originals = |facts: &[Thm]| facts.iter().map(|fact| (fact.concl().clone(), fact.clone())).collect::<Vec<_>>();
    let (mut bounds, mut others) = (originals(&bounds), originals(&others));
    while let Some((original, bound)) = bounds.pop() {
        let law = library_rule(knowledge, "refines_iff_choice")?;
        let Some(as_choice) = law.rewrite(&knowledge.signature, bound.concl())? else { continue };
        let shape = as_choice.eq_mp(&bound)?.sym()?;
        if attempt(calculator.behaviour(rhs(&shape)?))?.is_none() {
            continue;
        }
        claim = claim.trans(&replace_once(&shape, rhs(&claim)?)?)?;
        for (_, other) in &mut others {
            *other = replace_once(&shape, other.concl())?.eq_mp(other)?;
        }
        for (_, other) in &mut bounds {
            if let Some((unknown_refined_by, action)) = other.concl().as_app() {
                *other = ap_term(unknown_refined_by, &replace_once(&shape, action)?)?.eq_mp(other)?;
            }
        }
        used.push(original);
    }
    let mut next = goal.clone();
    for (original, fact) in others {
        for comparison in [Comparison::REFINEMENT, Comparison::EQUATION] {
            if let Some(parts) = attempt(comparison.by_parts(&mut calculator, fact.concl()))?.flatten() {
                next = next.assuming(None, parts.eq_mp(&fact)?);
                used.push(original.clone());
            }
        }
    }
    next.assumptions.retain(|assumption| !used.contains(assumption.thm.concl()));
    (!used.is_empty()).then(|| Progress::rewritten(&next, &claim)).transpose()
}
