//! What `simp` does to numbers: evaluates, collects like terms, cancels, and decides what is plain.
//! It must not know the simplifier's rules or state.
//!
//! A sum in which nothing can be collected is left just as it was written.

use super::names::{constant, theorem};
use super::polynomial::Normaliser;
use super::shape::{Comparison, Numbers, Piecewise, Relation, Shape, Sort, is_number};
use super::tactic::decide;
use super::theory::Procedure;
use crate::logic::{by_contradiction, eqf_intro, eqt_intro, mk_eq, not_intro};
use crate::search::{Assertion, Decider, Effort, Verdict};
use crate::{Knowledge, Result};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use peri_budgets::limits::tick;
use peri_kernel::{Term, Thm};
use peri_solvers::linear::Linear;
use rustc_hash::FxHashMap;

/// A sum of multiples of other terms, in the order in which they were written.
#[derive(Default)]
struct Summands {
    terms: Vec<(Term, BigInt)>,
    positions: FxHashMap<Term, usize>,
    constant: BigInt,
    has_numeral: bool,
    /// Whether writing it out again would make it simpler.
    untidy: bool,
}

impl Summands {
    fn of(numbers: &Numbers, term: &Term) -> Result<Summands> {
        let mut summands = Summands::default();
        summands.add(numbers, term, &BigInt::one())?;
        summands.terms.retain(|(_, c)| !c.is_zero());
        Ok(summands)
    }

    fn add(&mut self, numbers: &Numbers, term: &Term, factor: &BigInt) -> Result<()> {
        tick()?;
        let is_scaled = |term| match numbers.shape(term) {
            Shape::Product(a, b) => numbers.as_number(a).or(numbers.as_number(b)).is_some(),
            shape => matches!(shape, Shape::Number(_) | Shape::Negation(_)),
        };
        match numbers.shape(term) {
            Shape::Number(number) => {
                self.untidy |= std::mem::replace(&mut self.has_numeral, true) || number.is_zero();
                self.constant += number * factor;
            }
            Shape::Sum(a, b) => {
                // A natural keeps its numeral last, where the pattern `n + 1` expects it.
                let ends_in_numeral = matches!(numbers.shape(b), Shape::Number(_));
                let earlier = self.has_numeral;
                self.add(numbers, a, factor)?;
                self.add(numbers, b, factor)?;
                self.untidy |= numbers.sort(term.ty()) == Some(Sort::Nat)
                    && factor.is_one()
                    && self.has_numeral != earlier
                    && !ends_in_numeral;
            }
            Shape::Difference(a, b) => {
                self.add(numbers, a, factor)?;
                self.add(numbers, b, &-factor)?;
            }
            Shape::Negation(a) => {
                self.untidy |= is_scaled(a);
                self.add(numbers, a, &-factor)?;
            }
            Shape::Product(a, b) | Shape::Product(b, a) if let Some(number) = numbers.as_number(a) => {
                self.untidy |= number.bits() <= 1 || is_scaled(b);
                self.add(numbers, b, &(number * factor))?;
            }
            _ => {
                let position = *self.positions.entry(term.clone()).or_insert(self.terms.len());
                match self.terms.get_mut(position) {
                    Some((_, c)) => (*c, self.untidy) = (&*c + factor, true),
                    None => self.terms.push((term.clone(), factor.clone())),
                }
            }
        }
        Ok(())
    }

    fn term(&self, numbers: &Numbers, sort: Sort) -> Result<Term> {
        numbers.sum(sort, &self.terms, &self.constant)
    }
}

/// Both sides without what they have in common, if there is any.
fn cancel(numbers: &Numbers, sort: Sort, left: &Term, right: &Term) -> Result<Option<[Term; 2]>> {
    let (mut left, mut right) = (Summands::of(numbers, left)?, Summands::of(numbers, right)?);
    let positions: FxHashMap<Term, usize> = right.terms.iter().enumerate().map(|(i, (x, _))| (x.clone(), i)).collect();
    let mut changed = false;
    let mut lower = |c: &mut BigInt, d: &mut BigInt, common: BigInt| {
        changed = true;
        *c -= &common;
        *d -= common;
    };
    for (x, c) in &mut left.terms {
        if let Some((_, d)) = positions.get(x).map(|position| &mut right.terms[*position]) {
            lower(c, d, c.clone().min(d.clone()));
        }
    }
    [&mut left, &mut right].into_iter().for_each(|side| side.terms.retain(|(_, c)| !c.is_zero()));
    let (c, d) = (left.constant.clone(), right.constant.clone());
    if !c.is_zero() && !d.is_zero() {
        let common = match sort {
            Sort::Int if right.terms.is_empty() => c,
            Sort::Int if left.terms.is_empty() => d,
            _ => c.min(d),
        };
        lower(&mut left.constant, &mut right.constant, common);
    }
    changed.then(|| Ok([left.term(numbers, sort)?, right.term(numbers, sort)?])).transpose()
}

/// `⊢ term = simpler`, for a number or a comparison whose parts are already simple.
pub fn simplify(knowledge: &Knowledge, term: &Term) -> Result<Option<Thm>> {
    let Some((_, last)) = term.as_app() else { return Ok(None) };
    if !is_number(knowledge, last.ty()) {
        return Ok(None);
    }
    let Ok(numbers) = Numbers::of(knowledge) else { return Ok(None) };
    if let Some(comparison) = numbers.comparison(term) {
        return simplify_comparison(numbers, term, comparison);
    }
    let Some(sort) = numbers.sort(term.ty()) else { return Ok(None) };
    match numbers.shape(term) {
        Shape::Sum(..) | Shape::Difference(..) | Shape::Negation(_) | Shape::Product(..) => {
            let summands = Summands::of(&numbers, term)?;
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

fn simplify_monus(numbers: Numbers, a: &Term, b: &Term) -> Result<Option<Thm>> {
    if let Shape::Piecewise(Piecewise::Monus, first, second) = numbers.shape(a)
        && numbers.as_number(second).and(numbers.as_number(b)).is_some()
    {
        return numbers.law(theorem::sub_sub, &[first, second, b]).map(Some);
    }
    let Some([c, d]) = cancel(&numbers, Sort::Nat, a, b)? else { return Ok(None) };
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
    let Some([c, d]) = cancel(&numbers, sort, left, right)? else { return Ok(None) };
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
