//! Arithmetic as a tactic, and as a prover of side conditions. It must not know the simplifier.

use super::division;
use super::points::TestPoints;
use super::real::{self, Reals};
use super::shape::Numbers;
use super::theory::Procedure;
use crate::logic::{as_conj, as_disj, as_imp, as_not};
use crate::search::{Decider, Effort, Options, Theory};
use crate::{Error, Fact, Goal, Knowledge, Progress, Result, search};
use peri_budgets::limits::tick;
use peri_kernel::{Term, Thm};
use std::sync::Arc;

struct Arithmetic {
    numbers: Numbers,
    effort: Effort,
    /// Whether the search is to leave alone even the quantifiers that arithmetic cannot eliminate.
    exclusive: bool,
}

impl Theory for Arithmetic {
    fn start(&self) -> Box<dyn Decider + '_> {
        match Reals::of(&self.numbers) {
            Some(reals) => Box::new(real::Mixed::new(&reals, self.effort)),
            None => Box::new(Procedure::new(&self.numbers, self.effort)),
        }
    }

    fn instantiates(&self, quantified: &Term) -> Result<bool> {
        if self.exclusive {
            return Ok(true);
        }
        Ok(match (TestPoints::new(self.numbers.clone()).of(quantified)?, Reals::of(&self.numbers)) {
            (Some(found), _) => found.is_complete,
            (None, Some(reals)) => real::Witnesses::new(reals).of(quantified)?.is_some_and(|found| found.is_complete),
            (None, None) => false,
        })
    }
}

/// Arithmetic for the search to use, once the library has it.
pub fn as_theory(knowledge: &Knowledge, effort: Effort) -> Option<Arc<dyn Theory>> {
    Some(Arc::new(Arithmetic { numbers: Numbers::of(knowledge).ok()?, effort, exclusive: false }))
}

/// Proves the goal from its assumptions and `facts`, by arithmetic, congruence and case analysis.
pub fn arith(knowledge: &Knowledge, facts: &[Fact], effort: Effort, goal: &Goal) -> Result<Progress> {
    let known = goal.assumptions.iter().map(|assumption| &assumption.thm).chain(facts.iter().map(|fact| &fact.thm));
    let known: Vec<&Thm> = known.collect();
    let mut proof = decide(Numbers::of(knowledge)?, &known, &goal.claim, effort)?;
    if proof.is_none() && effort > Effort::Low {
        proof = by_division(knowledge, &known, &goal.claim)?;
    }
    proof.map(Progress::solved).ok_or_else(|| Error::Unsolved { tactic: "arith", goals: vec![goal.clone()] })
}

/// The last resort for a claim that rests on `div` or `mod` by a divisor that is no numeral.
pub fn by_division(knowledge: &Knowledge, facts: &[&Thm], claim: &Term) -> Result<Option<Thm>> {
    let Ok(numbers) = Numbers::of(knowledge) else { return Ok(None) };
    division::prove(&numbers, facts, claim, &|facts, claim, effort| decide(numbers.clone(), facts, claim, effort))
}

/// Makes a short attempt at a side condition that compares numbers, from the facts that do.
pub fn side_condition(knowledge: &Knowledge, facts: &[Thm], condition: &Term) -> Result<Option<Thm>> {
    let Ok(numbers) = Numbers::of(knowledge) else { return Ok(None) };
    if !is_arithmetic(&numbers, condition)? {
        return Ok(None);
    }
    let mut useful = Vec::new();
    for fact in facts {
        useful.extend(is_arithmetic(&numbers, fact.concl())?.then_some(fact));
    }
    decide(numbers, &useful, condition, Effort::Low)
}

/// Whether the formula is built from comparisons of numbers by connectives.
fn is_arithmetic(numbers: &Numbers, formula: &Term) -> Result<bool> {
    if let Some((p, q)) = as_conj(formula).or(as_disj(formula)).or(as_imp(formula)) {
        tick()?;
        return Ok(is_arithmetic(numbers, p)? && is_arithmetic(numbers, q)?);
    }
    let is_real = || numbers.reals().is_some_and(|reals| reals.comparison(formula).is_some());
    let is_comparison = || numbers.comparison(formula).is_some() || is_real();
    as_not(formula).map_or_else(|| Ok(is_comparison()), |p| is_arithmetic(numbers, p))
}

pub fn decide(numbers: Numbers, facts: &[&Thm], claim: &Term, effort: Effort) -> Result<Option<Thm>> {
    let facts: Vec<Fact> = facts.iter().map(|thm| Fact::local("assumption".into(), (*thm).clone())).collect();
    let theory: Arc<dyn Theory> = Arc::new(Arithmetic { numbers, effort, exclusive: true });
    search::prove(&facts, claim, &Options { effort, theory: Some(theory) })
}
