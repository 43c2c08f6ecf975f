//! What `simp` does to numbers: evaluates, collects like terms, cancels, and decides what is plain.
//! It must not know the simplifier's rules or state.
//!
//! A sum in which nothing can be collected is left just as it was written.

use super::names::{constant, theorem};
use super::polynomial::Normaliser;
use super::real;
use super::shape::{Comparison, Numbers, Piecewise, Relation, Shape, Sort, is_number};
use super::summands::{Summands, cancel};
use super::tactic::decide;
use super::theory::Procedure;
use crate::logic::{by_contradiction, eqf_intro, eqt_intro, mk_eq, not_intro};
use crate::search::{Assertion, Decider, Effort, Verdict};
use crate::{Knowledge, Result};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;
use peri_kernel::{Term, Thm};
use peri_solvers::linear::Linear;

/// `⊢ term = simpler`, for a number or a comparison whose parts are already simple.
pub fn simplify(knowledge: &Knowledge, term: &Term) -> Result<Option<Thm>> {
    let Some((_, last)) = term.as_app() else { return Ok(None) };
    if !is_number(knowledge, last.ty()) {
        return if real::is_real(knowledge, last.ty()) { simplify_real(knowledge, term) } else { Ok(None) };
    }
    let Ok(numbers) = Numbers::of(knowledge) else { return Ok(None) };
    if let Some(comparison) = numbers.comparison(term) {
        return simplify_comparison(numbers, term, comparison);
    }
    let Some(sort) = numbers.sort(term.ty()) else { return Ok(None) };
    match numbers.shape(term) {
        Shape::Sum(..) | Shape::Difference(..) | Shape::Negation(_) | Shape::Product(..) => {
            let summands = Summands::<BigInt>::of(&numbers, term)?;
            let tidy = summands.untidy.then(|| summands.term(&numbers, sort)).transpose()?;
            tidy.filter(|tidy| tidy != term).map(|tidy| Normaliser::new(numbers).equate(term, &tidy)).transpose()
        }
        Shape::Affine { n, factor, offset, .. } if let Some(n) = numbers.as_number(n) => {
            let value = numbers.numeral(sort, &(n * factor + offset))?;
            Normaliser::new(numbers).equate(term, &value).map(Some)
        }
        Shape::Piecewise(Piecewise::Monus, a, b) => simplify_monus(numbers, a, b),
        Shape::Piecewise(operator, a, b) if let Some((a, b)) = numbers.as_number(a).zip(numbers.as_number(b)) => {
            let claim = mk_eq(term, &numbers.numeral(sort, &operator.value(a, b))?)?;
            decide(numbers, &[], &claim, Effort::Normal)
        }
        _ => Ok(None),
    }
}

fn simplify_real(knowledge: &Knowledge, term: &Term) -> Result<Option<Thm>> {
    let Some(reals) = Numbers::of(knowledge).ok().as_ref().and_then(real::Reals::of) else { return Ok(None) };
    match reals.piecewise_value(term)? {
        Some(value) => decide(reals.integers, &[], &mk_eq(term, &value)?, Effort::Normal),
        None => real::simplify(&reals, term),
    }
}

fn simplify_monus(numbers: Numbers, a: &Term, b: &Term) -> Result<Option<Thm>> {
    if let Shape::Piecewise(Piecewise::Monus, first, second) = numbers.shape(a)
        && numbers.as_number(second).and(numbers.as_number(b)).is_some()
    {
        return numbers.law(theorem::sub_sub, &[first, second, b]).map(Some);
    }
    let Some([c, d]) = cancel::<BigInt>(&numbers, Sort::Nat, a, b)? else { return Ok(None) };
    let balance = balance(numbers.clone(), Sort::Nat, [a, b, &c, &d])?;
    numbers.infer(theorem::sub_shift, &[&balance], &[]).map(Some)
}

/// `⊢ a + d = b + c`
fn balance(numbers: Numbers, sort: Sort, [a, b, c, d]: [&Term; 4]) -> Result<Thm> {
    let (left, right) = (
        numbers.call(sort.pick(constant::add, constant::int_add), &[a, d])?,
        numbers.call(sort.pick(constant::add, constant::int_add), &[b, c])?,
    );
    Normaliser::new(numbers).equate(&left, &right)
}

fn simplify_comparison(numbers: Numbers, atom: &Term, comparison: Comparison) -> Result<Option<Thm>> {
    let Comparison { relation, sort, left, right } = comparison;
    if left != right && [left, right].iter().all(|side| matches!(numbers.shape(side), Shape::Other)) {
        return Ok(None);
    }
    if let Some(decided) = decide_plainly(&numbers, atom, comparison)? {
        return Ok(Some(decided));
    }
    let Some([c, d]) = cancel::<BigInt>(&numbers, sort, left, right)? else { return Ok(None) };
    let balance = balance(numbers.clone(), sort, [left, right, &c, &d])?;
    let law = match relation {
        Relation::AtMost => sort.pick(theorem::le_shift, theorem::int_le_shift),
        Relation::Below => sort.pick(theorem::lt_shift, theorem::int_lt_shift),
        Relation::Equal => sort.pick(theorem::eq_shift, theorem::int_eq_shift),
    };
    numbers.infer(law, &[&balance], &[]).map(Some)
}

/// `⊢ atom = true` or `⊢ atom = false`, if the signs or the common factor of its terms show which.
fn decide_plainly(numbers: &Numbers, atom: &Term, comparison: Comparison) -> Result<Option<Thm>> {
    let mut normaliser = Normaliser::new(numbers.clone());
    let slack = normaliser.unknowns.slack(comparison)?;
    let is_absurd = |form: &Linear| {
        form.constant.is_negative()
            && form.terms.iter().all(|(x, c)| c.is_negative() && normaliser.unknowns.all[*x].is_nonnegative)
    };
    let holds = match comparison.relation {
        Relation::Equal if slack == Linear::default() => {
            return eqt_intro(&normaliser.equate(comparison.left, comparison.right)?).map(Some);
        }
        Relation::Equal if is_absurd(&slack.negated()) || !slack.constant.is_multiple_of(&slack.content()) => false,
        Relation::AtMost | Relation::Below if is_absurd(&slack.complement()) => true,
        _ if is_absurd(&slack) => false,
        _ => return Ok(None),
    };
    let denial = Assertion { atom: atom.clone(), holds: !holds };
    let Verdict::Conflict { proof, .. } = Procedure::new(numbers, Effort::Normal).check(&[denial], &[])? else {
        return Ok(None);
    };
    Ok(Some(if holds {
        eqt_intro(&by_contradiction(atom, &proof()?)?)?
    } else {
        eqf_intro(&not_intro(atom, &proof()?)?)?
    }))
}
