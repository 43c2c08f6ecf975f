//! What `auto` tries on a goal that the safe steps leave. Each attempt proves it or changes nothing.
//! It must not know how the search works.

use super::clarify::Clarifier;
use super::constructors::freeness;
use super::forms::{enumeration, scrutinised};
use super::names::rules;
use super::options::Auto;
use crate::logic::*;
use crate::search::{Effort, Options};
use crate::simp::Simp;
use crate::{Fact, Goal, Knowledge, Progress, Result, arith, search, steps};
use peri_kernel::{Term, Thm};

/// How often a term is split into its constructors on the way to one case.
const MAX_NESTED_CASES: usize = 3;

pub struct Finisher<'a> {
    knowledge: &'a Knowledge,
    facts: &'a [Fact],
    effort: Effort,
    /// The simplification that goes with bold steps.
    simp: Simp,
}

impl<'a> Finisher<'a> {
    pub fn new(knowledge: &'a Knowledge, how: &Auto, facts: &'a [Fact]) -> Finisher<'a> {
        let mut simp = how.simp.clone();
        simp.settings.conjunctions = true;
        Finisher { knowledge, facts, effort: how.effort, simp }
    }

    /// By a short search, or else by a full one after bolder steps.
    pub fn prove(&self, goal: &Goal) -> Result<Option<Thm>> {
        if let Some(thm) = self.search(Effort::Low, goal)? {
            return Ok(Some(thm));
        }
        // A low effort is for side conditions, which must fail quickly.
        let depth = if self.effort == Effort::Low { 0 } else { MAX_NESTED_CASES };
        self.clarify(&self.simp, goal)?.proof_by(|leaf| {
            if let Some(thm) = self.search(self.effort, leaf)? {
                return Ok(Some(thm));
            }
            if let Some(thm) = self.with_freeness(leaf)? {
                return Ok(Some(thm));
            }
            self.pointwise(leaf)?.map_or_else(|| self.by_cases(leaf, &[], depth), |thm| Ok(Some(thm)))
        })
    }

    fn search(&self, effort: Effort, goal: &Goal) -> Result<Option<Thm>> {
        search_goal(self.knowledge, self.facts, effort, goal)
    }

    fn clarify(&self, simp: &Simp, goal: &Goal) -> Result<Progress> {
        Clarifier::new(self.knowledge, simp, true).run(goal)
    }

    /// Searches again, knowing which constructors differ where that shows only once a variable has a value.
    fn with_freeness(&self, goal: &Goal) -> Result<Option<Thm>> {
        let known = freeness(self.knowledge, goal)?;
        if known.is_empty() {
            return Ok(None);
        }
        search_goal(self.knowledge, &[self.facts, &known].concat(), self.effort, goal)
    }

    /// Compares sets and functions point by point, wherever they are equated.
    fn pointwise(&self, goal: &Goal) -> Result<Option<Thm>> {
        if !has_collection_equation(self.knowledge, goal) {
            return Ok(None);
        }
        let mut simp = self.simp.clone();
        simp.sets.push(rules::ext);
        self.clarify(&simp, goal)?.proof_by(|leaf| self.search(self.effort, leaf))
    }

    /// Tries each value of an enumeration as a witness, or else splits a term whose form matters.
    /// Those in `waiting` were passed over before, and go first, lest the parts of one list use up
    /// all the `depth`.
    fn by_cases(&self, goal: &Goal, waiting: &[Term], depth: usize) -> Result<Option<Thm>> {
        let Some(depth) = depth.checked_sub(1) else { return Ok(None) };
        let prove = |case: &Goal, waiting: &[Term]| {
            self.clarify(&self.simp, case)?.proof_by(|leaf| {
                self.search(Effort::Low, leaf)?.map_or_else(|| self.by_cases(leaf, waiting, depth), |thm| Ok(Some(thm)))
            })
        };
        if let Some(predicate) = as_exists(&goal.claim)
            && let Some((ty, _)) = predicate.ty().as_fun()
        {
            for constructor in enumeration(self.knowledge, ty) {
                let value = Term::constant(*constructor, ty)?;
                if let Some(thm) = prove(&goal.with_claim(body_at(predicate, &value)?), waiting)? {
                    return exists_intro(&goal.claim, &value, &thm).map(Some);
                }
            }
        }
        let (clarifier, mut terms) =
            (Clarifier::new(self.knowledge, &self.simp, true), scrutinised(self.knowledge, goal));
        terms.splice(0..0, super::questions::at_calls(self.knowledge, &self.simp, goal)?);
        terms.retain(|term| as_var(term).is_none() || !clarifier.is_in_a_rule(term));
        terms.sort_by_key(|term| !waiting.contains(term));
        let Some((term, others)) = terms.split_first() else { return Ok(None) };
        steps::cases(self.knowledge, term, goal)?.proof_by(|case| prove(case, others))
    }
}

/// Whether the goal has an equation at a type for which there is an `ext` rule.
pub fn has_collection_equation(knowledge: &Knowledge, goal: &Goal) -> bool {
    let rules = knowledge.rule_set(rules::ext);
    let has_rule = |sub: &Term| {
        let Some((left, _)) = sub.as_equation() else { return false };
        let Ok(example) = mk_eq(&Term::var("x", left.ty()), &Term::var("y", left.ty())) else { return false };
        let mut candidates = Vec::new();
        rules.candidates(&example, &mut candidates);
        candidates.iter().any(|rule| rule.matches(&example).is_some())
    };
    goal.terms().into_iter().any(|term| any_part(term, has_rule))
}

/// Search alone, from the goal's assumptions and `facts`.
pub fn search_goal(knowledge: &Knowledge, facts: &[Fact], effort: Effort, goal: &Goal) -> Result<Option<Thm>> {
    let assumed = goal.assumptions.iter().map(|assumption| Fact::local("assumption".into(), assumption.thm.clone()));
    search::prove(
        &assumed.chain(facts.iter().cloned()).collect::<Vec<_>>(),
        &goal.claim,
        &Options { effort, theory: arith::as_theory(knowledge, effort) },
    )
}
