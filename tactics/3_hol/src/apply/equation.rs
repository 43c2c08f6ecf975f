//! Rewriting once, under the user's control. It must not know how to find a fact.

use super::conclusion::discharge_premises;
use crate::error::inapplicable;
use crate::logic::*;
use crate::rewrite::{Rule, rewrite_once};
use crate::simp::names::rules;
use crate::simp::{Settings, Simplifier};
use crate::steps::trivial;
use crate::{Fact, Goal, Knowledge, Progress, Result};
use peri_kernel::{Term, Thm};

/// Rewrites each outermost match in the claim once. Premises that the simplifier does not prove
/// become goals, after the main one.
pub fn rewrite(knowledge: &Knowledge, fact: &Fact, goal: &Goal) -> Result<Progress> {
    let (facts, mut premises) = (goal.facts()?, Vec::<Term>::new());
    let mut rules = Rule::rewrites(fact)?;
    if rules.is_empty() {
        // `x = e` for any `x`, which only one pass can use.
        rules = Rule::equations(fact)?;
    }
    let mut simplifier = Simplifier::new(knowledge, &[rules::simp], Settings::STANDARD);
    if rules.iter().any(|rule| !rule.premises.is_empty()) {
        facts.iter().try_for_each(|fact| simplifier.assume(fact))?;
    }
    let avoid: Vec<&Term> =
        facts.iter().chain([&fact.thm]).flat_map(|thm| thm.hyps().iter().chain([thm.concl()])).collect();
    let mut step = |term: &Term, bound: &[Term]| {
        'rules: for rule in &rules {
            let Some(found) = rule.matches(term) else { continue };
            let mut found = rule.fill_from(found, &facts);
            let (mut thm, mut left) = (rule.instance(&knowledge.signature, &mut found)?, Vec::new());
            if !found.missing().is_empty() {
                continue;
            }
            for _ in &rule.premises {
                let Some(premise) = as_imp(thm.concl()).map(|(premise, _)| premise.clone()) else { continue 'rules };
                let proof = match simplifier.discharge(&premise)? {
                    Some(proof) => proof,
                    None => {
                        let variables: Vec<Term> = bound.iter().filter(|x| premise.has_free(x)).cloned().collect();
                        let general = mk_foralls(&variables, premise.clone())?;
                        left.push(general.clone());
                        variables.iter().try_fold(Thm::assume(&general)?, |thm, x| spec(&thm, x))?
                    }
                };
                thm = mp(&thm, &proof)?;
            }
            if let Some(equation) = Rule::aimed_at(term, thm)? {
                left.into_iter().for_each(|premise| premises.extend((!premises.contains(&premise)).then_some(premise)));
                return Ok(Some(equation));
            }
        }
        Ok(None)
    };
    let equation = rewrite_once(&goal.claim, &avoid, &mut step)?;
    let equation =
        equation.ok_or_else(|| inapplicable("rewrite", format!("nothing in the claim matches `{}`", fact.name)))?;
    let equation = equation.trans(&or_refl(beta_normal(rhs(&equation)?)?, rhs(&equation)?)?)?;
    let next = goal.with_claim(rhs(&equation)?.clone());
    let proof = match trivial(&next)? {
        Some(proof) => proof,
        None => {
            premises.insert(0, next.claim.clone());
            Thm::assume(&next.claim)?
        }
    };
    discharge_premises(knowledge, goal, equation.sym()?.eq_mp(&proof)?, &premises, &[])
}
