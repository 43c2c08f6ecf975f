//! Linear arithmetic over the naturals and the integers, with quantifiers.
//!
//! Terms are read as linear forms (`shape`, `unknowns`) and decided away from the kernel (`solver`).
//! Only a refutation is turned into a theorem (`replay`), by the lemmas of the theory `Certificates`.
//! Case analysis is left to the search, to which arithmetic is one more theory (`theory`).
//! It gives the search instances of quantifiers (`points`, `evaluate`) and facts about products
//! (`products`). `simp` has its own ways in (`tidy`, `successors`).

mod evaluate;
mod lemmas;
pub(crate) mod linear;
mod numerals;
mod points;
mod polynomial;
mod products;
mod replay;
mod shape;
pub(crate) mod solver;
mod successors;
mod theory;
mod tidy;
mod unknowns;

pub(crate) use successors::Successors;
pub(crate) use tidy::simplify;

use crate::limits::tick;
use crate::logic::{as_conj, as_disj, as_imp, as_not};
use crate::search::{self, Effort, Theory};
use crate::{Error, Fact, Goal, Knowledge, Progress, Result};
use peri_kernel::{Term, Thm, Type};
use shape::Numbers;
use std::sync::Arc;
use theory::Arithmetic;

/// Arithmetic for the search to use, once the library has it.
pub(crate) fn theory(knowledge: &Knowledge, effort: Effort) -> Option<Arc<dyn Theory>> {
    Some(Arc::new(Arithmetic { numbers: Numbers::of(knowledge).ok()?, effort, exclusive: false }))
}

/// Proves the goal from its assumptions and `facts`, by arithmetic, congruence and case analysis.
pub fn arith(knowledge: &Knowledge, facts: &[Fact], effort: Effort, goal: &Goal) -> Result<Progress> {
    let known = goal.assumptions.iter().map(|assumption| &assumption.thm).chain(facts.iter().map(|fact| &fact.thm));
    let proof = decide(Numbers::of(knowledge)?, &known.collect::<Vec<_>>(), &goal.claim, effort)?;
    proof.map(Progress::solved).ok_or_else(|| Error::Unsolved { tactic: "arith", goals: vec![goal.clone()] })
}

/// Makes a short attempt at a side condition that compares numbers, from the facts that do.
pub(crate) fn side_condition(knowledge: &Knowledge, facts: &[Thm], condition: &Term) -> Result<Option<Thm>> {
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

/// Whether the type is `nat` or `int`.
pub(crate) fn is_number(knowledge: &Knowledge, ty: Type) -> bool {
    ["nat", "int"].iter().any(|name| knowledge.signature.type_arguments(ty, name).is_some())
}

/// Whether the formula is built from comparisons of numbers by connectives.
fn is_arithmetic(numbers: &Numbers, formula: &Term) -> Result<bool> {
    if let Some((p, q)) = as_conj(formula).or(as_disj(formula)).or(as_imp(formula)) {
        tick()?;
        return Ok(is_arithmetic(numbers, p)? && is_arithmetic(numbers, q)?);
    }
    as_not(formula).map_or_else(|| Ok(numbers.comparison(formula).is_some()), |p| is_arithmetic(numbers, p))
}

fn decide(numbers: Numbers, facts: &[&Thm], claim: &Term, effort: Effort) -> Result<Option<Thm>> {
    let facts: Vec<Fact> = facts.iter().map(|thm| Fact::local("assumption".into(), (*thm).clone())).collect();
    let theory: Arc<dyn Theory> = Arc::new(Arithmetic { numbers, effort, exclusive: true });
    search::prove(&facts, claim, &search::Options { effort, theory: Some(theory) })
}
