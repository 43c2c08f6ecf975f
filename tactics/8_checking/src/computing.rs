//! The value of a term, with a proof if one can be had. It must not know who asks.

use crate::evaluator::Evaluator;
use crate::names::constant;
use peri_budgets::errors::Exceeded;
use peri_counterexamples::confirm;
use peri_counterexamples::evaluation::Finder;
use peri_hol::error::with_budget;
use peri_hol::logic::*;
use peri_hol::simp::Simp;
use peri_hol::{Goal, Knowledge, Result, unless_fatal};
use peri_kernel::{Kind, Term, Thm};

/// What may be spent on proving a value that is already known.
const TICKS_TO_PROVE: u64 = 500_000;

pub enum Computed {
    /// `⊢ term = value`
    Proved(Thm),
    /// The evaluator's value, which no proof has confirmed.
    Unproved(Term),
    /// `⊢ term = simpler`, where that is no value.
    Simplified(Thm),
}

/// The evaluator goes first, since it is fast and gives each set and map one form.
pub fn compute(knowledge: &Knowledge, term: &Term) -> Result<Computed> {
    let is_formula = |part: &Term| matches!(part.kind(), Kind::Abs(..));
    let found = if term.free_mask() == 0 { Finder::patient(knowledge).certain_value(term)? } else { None };
    if let Some(value) = found.filter(|value| !any_part(value, is_formula)) {
        return match with_budget(TICKS_TO_PROVE, || proof_of(knowledge, term, &value)) {
            Ok(Some(Some(equation))) => Ok(Computed::Proved(equation)),
            Err(error) if error.limit() == Some(Exceeded::Interrupt) => Err(error),
            _ => Ok(Computed::Unproved(value)),
        };
    }
    let equation = rewritten(knowledge, term)?;
    Ok(if is_value(knowledge, rhs(&equation)?) { Computed::Proved(equation) } else { Computed::Simplified(equation) })
}

fn proof_of(knowledge: &Knowledge, term: &Term, value: &Term) -> Result<Option<Thm>> {
    let equation = rewritten(knowledge, term)?;
    let rest = rhs(&equation)?;
    let same = if rest == value {
        Some(Thm::refl(value)?)
    } else if is_true(value) {
        confirm(knowledge, rest, true)?.map(|thm| eqt_intro(&thm)).transpose()?
    } else if is_false(value) {
        confirm(knowledge, rest, false)?.map(|thm| eqf_intro(&thm)).transpose()?
    } else {
        confirm(knowledge, &mk_eq(rest, value)?, true)?
    };
    Ok(same.map(|same| equation.trans(&same)).transpose()?)
}

/// By `simp` with the user's definitions. With the library's machines, it also lists sets and opens bounded quantifiers.
fn rewritten(knowledge: &Knowledge, term: &Term) -> Result<Thm> {
    let how = Simp { added: knowledge.transparent_functions(&[term]), ..Simp::relational() };
    let simpler = or_refl(how.simplifier(knowledge).simplify(term)?, term)?;
    let rest = rhs(&simpler)?;
    let Some(mut evaluator) = unless_fatal(Evaluator::new(knowledge, &[], &Goal::new(mk_eq(rest, rest)?)))? else {
        return Ok(simpler);
    };
    match evaluator.normal(rest) {
        Ok(normal) => Ok(simpler.trans(&normal)?),
        Err(obstacle) if obstacle.is_fatal() => Err(obstacle.into_error(":eval")),
        Err(_) => Ok(simpler),
    }
}

/// Whether the term is made of numerals, truth values and constructors, and of sets and maps that are written out.
fn is_value(knowledge: &Knowledge, term: &Term) -> bool {
    let signature = &knowledge.signature;
    let is_numeral = signature.as_nat_numeral(term).is_some() || signature.as_int_numeral(term).is_some();
    let listings = [constant::insert, constant::empty, constant::update, constant::empty_map];
    let builds = as_constant(head(term)).is_some_and(|it| knowledge.is_constructor(it))
        || listings.iter().any(|name| signature.has_head(term, name));
    is_numeral
        || is_true(term)
        || is_false(term)
        || builds && arguments(term).into_iter().all(|it| is_value(knowledge, it))
}
