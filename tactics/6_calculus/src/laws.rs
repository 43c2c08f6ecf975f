//! Applying one rule to a whole claim, and reading a fact as laws of refinement. It must not know where they are applied.

use crate::names::{constant, theorem};
use crate::sides::{Sides, exposed, then_all};
use peri_hol::logic::*;
use peri_hol::rewrite::{Match, Rule};
use peri_hol::{Fact, Goal, Knowledge, Progress, Result};
use peri_kernel::{Term, Thm};

/// Leaves all the premises of the rule, in order. `None` unless the claim and the assumptions fix each of its variables.
pub fn by_rule(knowledge: &Knowledge, rule: &Rule, goal: &Goal) -> Result<Option<Progress>> {
    let mut found = unmatched(rule);
    if !found.extend(&rule.pattern, &goal.claim) {
        return Ok(None);
    }
    let mut found = rule.fill_from(found, &goal.facts()?);
    let (mut thm, mut goals) = (rule.instance(&knowledge.signature, &mut found)?, Vec::new());
    if !found.missing().is_empty() {
        return Ok(None);
    }
    for _ in &rule.premises {
        goals.extend(as_imp(thm.concl()).map(|(premise, _)| goal.with_claim(premise.clone())));
        thm = undisch(&thm)?;
    }
    let Some(equation) = Rule::aimed_at(&goal.claim, thm)? else { return Ok(None) };
    let thm = eqt_elim(&equation)?;
    Ok(Some(Progress::new(goals, move |proofs| {
        Ok(proofs.iter().fold(thm.clone(), |thm, proof| proof.prove_hyp(&thm)))
    })))
}

/// A law that was given values may still have types that only the claim can fix.
fn unmatched(rule: &Rule) -> Match<'_> {
    if rule.theorem().hyps().is_empty() { Match::new(&rule.variables, true) } else { rule.unmatched() }
}

/// Like [`by_rule`], and opens the model's definitions if the rule does not fit as they stand.
pub fn by_rule_opening(knowledge: &Knowledge, rule: &Rule, goal: &Goal) -> Result<Option<Progress>> {
    if let Some(progress) = by_rule(knowledge, rule, goal)? {
        return Ok(Some(progress));
    }
    let Some(equation) = exposed(knowledge, &rule.pattern, &goal.claim)? else { return Ok(None) };
    then_all(Progress::rewritten(goal, &equation)?, |next| by_rule(knowledge, rule, next))
}

/// By a theorem of the library.
pub fn by_theorem(knowledge: &Knowledge, name: &str, goal: &Goal) -> Result<Option<Progress>> {
    by_fact(knowledge, &Fact::generic(name.into(), knowledge.theorem(name)?), goal)
}

pub fn by_fact(knowledge: &Knowledge, fact: &Fact, goal: &Goal) -> Result<Option<Progress>> {
    Rule::rewrites(fact)?.iter().find_map(|rule| by_rule(knowledge, rule, goal).transpose()).transpose()
}

/// `premises ⟹ P ⊑ Q`, or `premises ⟹ P ≡ Q`.
#[derive(Clone)]
pub struct Law {
    pub rule: Rule,
}

/// The side of a refinement that a law is to change.
#[derive(Clone, Copy)]
pub enum Side {
    Specification,
    Implementation,
}

impl Law {
    pub fn all_of(knowledge: &Knowledge, fact: &Fact) -> Result<Vec<Law>> {
        let refines = knowledge.constant(constant::refines)?;
        let compares = |rule: &Rule| match rule.pattern.as_equation() {
            Some((left, right)) => apply_constant(refines, [left, right]).is_ok(),
            None => as_binary(&rule.pattern, refines).is_some(),
        };
        Ok(Rule::conclusions(fact)?.into_iter().filter(compares).map(|rule| Law { rule }).collect())
    }

    /// Leaves its premises, if the goal is an instance of it.
    pub fn prove(&self, knowledge: &Knowledge, goal: &Goal) -> Result<Option<Progress>> {
        if self.rule.pattern.as_equation().is_none() {
            return by_rule_opening(knowledge, &self.rule, goal);
        }
        let Some(equating) = by_theorem(knowledge, theorem::equal_refines, goal)? else { return Ok(None) };
        then_all(equating, |next| by_rule_opening(knowledge, &self.rule, next))
    }

    /// What the law makes of a part on this side; or else the variables that the part leaves without a value.
    pub fn image(
        &self,
        knowledge: &Knowledge,
        facts: &[Thm],
        side: Side,
        part: &Term,
    ) -> Result<std::result::Result<Term, Vec<Term>>> {
        let facing = |claim: &Term| {
            Sides::of(claim).map(|sides| match side {
                Side::Specification => (sides.left.clone(), sides.right.clone()),
                Side::Implementation => (sides.right.clone(), sides.left.clone()),
            })
        };
        let mut found = unmatched(&self.rule);
        if !found.extend(&facing(&self.rule.pattern)?.0, part) {
            return Ok(Err(Vec::new()));
        }
        let mut found = self.rule.fill_from(found, facts);
        let instance = self.rule.instance(&knowledge.signature, &mut found)?;
        if !found.missing().is_empty() {
            // A calculation would give the others their values.
            let is_unwritten = |x: &Term| {
                as_var(x).is_some_and(|name| !any_part(&self.rule.pattern, |part| as_var(part) == Some(name)))
            };
            let unwritten: Vec<Term> = found.missing().into_iter().filter(is_unwritten).collect();
            return Ok(Err(if unwritten.is_empty() { found.missing() } else { unwritten }));
        }
        let conclusion = self.rule.premises.iter().try_fold(instance, |thm, _| undisch(&thm))?;
        Ok(Ok(facing(conclusion.sides()?.0)?.1))
    }
}
