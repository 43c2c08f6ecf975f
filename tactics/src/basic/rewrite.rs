//! Rewriting once, under the user's control.

use super::apply::discharge_premises;
use super::{inapplicable, trivial};
use crate::logic::*;
use crate::rewrite::Rule;
use crate::simp::{Settings, Simplifier};
use crate::{Fact, Goal, Knowledge, Progress, Result};
use peri_kernel::{Kind, Term, Thm};

/// Rewrites a subterm or declines, given the variables that stand for the binders passed.
type Step<'a> = dyn FnMut(&Term, &[Term]) -> Result<Option<Thm>> + 'a;

/// Rewrites the outermost matches in `term` with `step`, and does not look inside the results.
pub fn rewrite_once(term: &Term, avoid: &[&Term], step: &mut Step<'_>) -> Result<Option<Thm>> {
    fn walk(term: &Term, avoid: &[&Term], bound: &mut Vec<Term>, step: &mut Step<'_>) -> Result<Option<Thm>> {
        crate::limits::tick()?;
        if let Some(equation) = step(term, bound)? {
            return Ok(Some(equation));
        }
        match term.kind() {
            Kind::App(f, x) => Ok(match (walk(f, avoid, bound, step)?, walk(x, avoid, bound, step)?) {
                (None, None) => None,
                (g, y) => Some(or_refl(g, f)?.app(&or_refl(y, x)?)?),
            }),
            Kind::Abs(..) => {
                let x = fresh_argument(term, &avoid.iter().copied().chain(&*bound).collect::<Vec<_>>())?;
                bound.push(x.clone());
                let body = walk(&term.open(&x)?, avoid, bound, step);
                bound.pop();
                Ok(body?.map(|equation| equation.abs(&x)).transpose()?)
            }
            _ => Ok(None),
        }
    }
    walk(term, avoid, &mut Vec::new(), step)
}

/// `⊢ term = other`, in which each occurrence of the left side of `equation` has become the right.
pub fn replace_once(equation: &Thm, term: &Term) -> Result<Thm> {
    let old = equation.sides()?.0;
    let avoid: Vec<&Term> = equation.hyps().iter().chain([equation.concl()]).collect();
    or_refl(rewrite_once(term, &avoid, &mut |sub, _| Ok((sub == old).then(|| equation.clone())))?, term)
}

/// Rewrites each outermost match in the claim once. Premises that `closure` and `simp` do not prove
/// become goals, after the main one.
pub fn rewrite(knowledge: &Knowledge, fact: &Fact, goal: &Goal) -> Result<Progress> {
    let (facts, mut premises) = (goal.facts()?, Vec::<Term>::new());
    let mut rules = Rule::rewrites(fact)?;
    if rules.is_empty() {
        // `x = e` for any `x`, which only one pass can use.
        rules = Rule::equations(fact)?;
    }
    let mut simplifier = Simplifier::new(knowledge, &["simp"], Settings::STANDARD);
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
