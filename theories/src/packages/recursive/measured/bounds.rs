//! Proving that a measure does not rise, by a short attempt. It must not know what the measure is for.
//!
//! Where an argument is the result of another function, as in `sort(filter(p, s))`, induction may show that this
//! function makes nothing larger.

use super::names::constant;
use super::sizes::Sizes;
use super::{call, replacing};
use crate::packages::family::SIZE_BOUNDS;
use crate::packages::header::derived;
use peri_kernel::{Term, Thm};
use peri_tactics::auto::{Auto, auto, clarify, search_goal};
use peri_tactics::basic::{cases as by_cases, induct};
use peri_tactics::induction::by_rule;
use peri_tactics::logic::*;
use peri_tactics::search::Effort;
use peri_tactics::{Fact, Goal, Knowledge, Progress, Result, unless_fatal};
use rustc_hash::FxHashMap;

pub struct Prover<'k> {
    knowledge: &'k Knowledge,
    pub sizes: Sizes,
    /// Claims `size(f(x, y)) ≤ size(y)`, with their proofs if they have any.
    lemmas: FxHashMap<Term, Option<Thm>>,
}

impl<'k> Prover<'k> {
    pub fn new(knowledge: &'k Knowledge) -> Self {
        Prover { knowledge, sizes: Sizes::default(), lemmas: FxHashMap::default() }
    }

    /// With the equations of the sizes, and of the model's own functions in the goal.
    pub fn how(&self, goal: &Goal, effort: Effort) -> Auto {
        let mut how = Auto { effort, ..Auto::standard() };
        how.simp.added.extend(self.sizes.equations().chain(self.knowledge.transparent_functions(&goal.terms())));
        how
    }

    pub fn prove(&mut self, goal: &Goal) -> Result<Option<Thm>> {
        let (knowledge, how) = (self.knowledge, self.how(goal, Effort::Low).simp);
        let clarified = clarify(knowledge, &how, goal).and_then(|cases| {
            cases.then(|case| match excluded(knowledge, case) {
                Some(value) => by_cases(knowledge, &value, case)?.then(|case| clarify(knowledge, &how, case)),
                None => Ok(Progress::unchanged(case.clone())),
            })
        });
        let Some(cases) = unless_fatal(clarified)? else { return Ok(None) };
        cases.proof_by(|case| search_goal(self.knowledge, &self.bounds(case)?, Effort::Low, case))
    }

    /// What is known of the sizes of the calls in the claim.
    fn bounds(&mut self, goal: &Goal) -> Result<Vec<Fact>> {
        let (mut pending, mut facts) = (Vec::new(), Vec::new());
        goal.claim.visit(&mut |part| {
            let is_size = |it: &Term| self.sizes.is_size(it) || self.knowledge.signature.has_head(it, constant::length);
            if let Some((size, value)) = part.as_app().filter(|(size, _)| part.dangling() == 0 && is_size(size)) {
                pending.push((size.clone(), value.clone()));
            }
            true
        });
        if !pending.is_empty() {
            facts.extend(self.knowledge.rule_set(SIZE_BOUNDS).facts().cloned());
        }
        while let Some((size, value)) = pending.pop() {
            let is_defined = as_constant(head(&value)).is_some_and(|it| self.knowledge.definition(it).is_some());
            let values = Vec::from_iter(arguments(&value).into_iter().filter(|_| is_defined).cloned());
            let variable =
                |(position, it): (usize, &Term)| Term::var(format!("%argument {position}").as_str(), it.ty());
            let variables = Vec::from_iter(values.iter().enumerate().map(variable));
            for (variable, argument) in variables.iter().zip(&values).filter(|(it, _)| it.ty() == value.ty()) {
                let sides = [Term::app(&size, &apply(head(&value), &variables)?)?, Term::app(&size, variable)?];
                if let Some(lemma) =
                    self.lemma(call(self.knowledge, constant::le, &sides.each_ref())?, &value, &variables)?
                {
                    facts.push(Fact::local("bound".into(), lemma.subst(&replacing(&variables, &values))?));
                    pending.push((size.clone(), argument.clone()));
                }
            }
        }
        Ok(facts)
    }

    fn lemma(&mut self, claim: Term, value: &Term, variables: &[Term]) -> Result<Option<Thm>> {
        if let Some(known) = self.lemmas.get(&claim) {
            return Ok(known.clone());
        }
        let (goal, mut proof) = (Goal { variables: variables.to_vec(), ..Goal::new(claim.clone()) }, None);
        let how = self.how(&goal, Effort::Low);
        let measured = as_constant(head(value)).filter(|it| self.knowledge.measured(*it).is_some());
        let rule = measured.and_then(|it| self.knowledge.theorem(derived(it.name(), "induct").as_str()).ok());
        let by_own_rule = rule.map(|rule| by_rule(self.knowledge, &rule, variables, &[], &goal));
        let structurally = variables.iter().rev().map(|variable| {
            let others = variables.iter().filter(|it| *it != variable && it.ty().as_fun().is_none());
            induct(self.knowledge, variable, &Vec::from_iter(others.cloned()), &goal)
        });
        for cases in [Ok(Progress::unchanged(goal.clone()))].into_iter().chain(by_own_rule).chain(structurally) {
            let attempt = cases.and_then(|cases| cases.proof_by(|case| auto(self.knowledge, &how, case)?.proof()));
            proof = unless_fatal(attempt)?.flatten();
            if proof.is_some() {
                break;
            }
        }
        self.lemmas.insert(claim, proof.clone());
        Ok(proof)
    }
}

/// A value in the claim of which the goal assumes that it is not `⟨⟩`, `None` or the like.
fn excluded(knowledge: &Knowledge, goal: &Goal) -> Option<Term> {
    let is_empty = |form: &Term| {
        as_constant(form).is_some_and(|it| knowledge.is_constructor(it))
            && knowledge.signature.as_nat_numeral(form).is_none()
    };
    let mut denied = goal.assumptions.iter().filter_map(|it| as_not(it.thm.concl())?.as_equation());
    let found = denied.find(|(value, form)| is_empty(form) && any_part(&goal.claim, |part| part == *value));
    found.map(|(value, _)| value.clone())
}
