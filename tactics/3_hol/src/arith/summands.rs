//! Sums as people write them: collecting like terms, cancelling, and writing the result out.
//! It must not know how anything is proved.

use super::names::constant;
use super::shape::{Numbers, Shape, Sort};
use crate::Result;
use num_bigint::BigInt;
use num_traits::Signed;
use peri_budgets::limits::tick;
use peri_kernel::Term;
use rustc_hash::FxHashMap;

/// A whole number or a fraction.
pub trait Coefficient: Signed + Ord + Clone {
    /// The value of a numeral.
    fn read(numbers: &Numbers, term: &Term) -> Option<Self>;

    fn numeral(&self, numbers: &Numbers, sort: Sort) -> Result<Term>;

    /// The parts of an exact division by a numeral other than zero.
    fn divided<'t>(_numbers: &Numbers, _term: &'t Term) -> Option<(&'t Term, Self)> {
        None
    }
}

impl Coefficient for BigInt {
    fn read(numbers: &Numbers, term: &Term) -> Option<BigInt> {
        numbers.as_number(term)
    }

    fn numeral(&self, numbers: &Numbers, sort: Sort) -> Result<Term> {
        numbers.numeral(sort, self)
    }
}

impl Numbers {
    /// The sum as a person would write it, such as `a - 2 * b + 1`. No coefficient may be zero.
    pub fn sum(&self, sort: Sort, terms: &[(Term, BigInt)], constant: &BigInt) -> Result<Term> {
        self.weighted_sum(sort, terms, constant)
    }

    /// Like [`Numbers::sum`], where the coefficients may be fractions.
    pub fn weighted_sum<C: Coefficient>(&self, sort: Sort, terms: &[(Term, C)], constant: &C) -> Result<Term> {
        let (plus, minus) = (sort.pick(constant::add, constant::int_add), sort.pick(constant::sub, constant::int_sub));
        let mut parts: Vec<(Option<&Term>, &C)> = terms.iter().map(|(term, c)| (Some(term), c)).collect();
        parts.extend((!constant.is_zero()).then_some((None, constant)));
        if let Some(first) = parts.iter().position(|(_, c)| c.is_positive()) {
            parts[..=first].rotate_right(1);
        }
        let part = |term: Option<&Term>, c: &C| match term {
            Some(term) if !c.abs().is_one() => {
                self.call(sort.pick(constant::mul, constant::int_mul), &[&c.numeral(self, sort)?, term])
            }
            Some(term) if c.is_negative() => self.call(constant::negate, &[term]),
            Some(term) => Ok(term.clone()),
            None => c.numeral(self, sort),
        };
        let Some(((first, c), rest)) = parts.split_first() else { return constant.numeral(self, sort) };
        rest.iter().try_fold(part(*first, c)?, |sum, (term, c)| {
            self.call(if c.is_negative() { minus } else { plus }, &[&sum, &part(*term, &c.abs())?])
        })
    }
}

/// A sum of multiples of other terms, in the order in which they were written.
pub struct Summands<C> {
    terms: Vec<(Term, C)>,
    positions: FxHashMap<Term, usize>,
    constant: C,
    has_numeral: bool,
    /// Whether writing it out again would make it simpler.
    pub untidy: bool,
}

impl<C: Coefficient> Summands<C> {
    pub fn of(numbers: &Numbers, term: &Term) -> Result<Self> {
        let (terms, positions) = Default::default();
        let mut summands = Summands { terms, positions, constant: C::zero(), has_numeral: false, untidy: false };
        summands.add(numbers, term, &C::one())?;
        summands.terms.retain(|(_, c)| !c.is_zero());
        Ok(summands)
    }

    fn add(&mut self, numbers: &Numbers, term: &Term, factor: &C) -> Result<()> {
        tick()?;
        let is_scaled = |term| match numbers.shape(term) {
            Shape::Product(a, b) => C::read(numbers, a).or(C::read(numbers, b)).is_some(),
            shape => matches!(shape, Shape::Number(_) | Shape::Negation(_)) || C::divided(numbers, term).is_some(),
        };
        match numbers.shape(term) {
            _ if let Some(number) = C::read(numbers, term) => {
                self.untidy |= std::mem::replace(&mut self.has_numeral, true) || number.is_zero();
                self.constant = number * factor.clone() + self.constant.clone();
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
                self.add(numbers, b, &-factor.clone())?;
            }
            Shape::Negation(a) => {
                self.untidy |= is_scaled(a);
                self.add(numbers, a, &-factor.clone())?;
            }
            Shape::Product(a, b) | Shape::Product(b, a) if let Some(number) = C::read(numbers, a) => {
                self.untidy |= number.is_zero() || number.abs().is_one() || is_scaled(b);
                self.add(numbers, b, &(number * factor.clone()))?;
            }
            _ if let Some((a, divisor)) = C::divided(numbers, term) => {
                self.untidy |= divisor.is_one() || divisor.is_negative() || C::divided(numbers, a).is_some();
                self.untidy |= C::read(numbers, a).is_some();
                self.add(numbers, a, &(factor.clone() / divisor))?;
            }
            _ => {
                let position = *self.positions.entry(term.clone()).or_insert(self.terms.len());
                match self.terms.get_mut(position) {
                    Some((_, c)) => (*c, self.untidy) = (c.clone() + factor.clone(), true),
                    None => self.terms.push((term.clone(), factor.clone())),
                }
            }
        }
        Ok(())
    }

    pub fn term(&self, numbers: &Numbers, sort: Sort) -> Result<Term> {
        numbers.weighted_sum(sort, &self.terms, &self.constant)
    }
}

/// Both sides without what they have in common, if there is any.
pub fn cancel<C: Coefficient>(numbers: &Numbers, sort: Sort, left: &Term, right: &Term) -> Result<Option<[Term; 2]>> {
    let (mut left, mut right) = (Summands::<C>::of(numbers, left)?, Summands::<C>::of(numbers, right)?);
    let positions: FxHashMap<Term, usize> = right.terms.iter().enumerate().map(|(i, (x, _))| (x.clone(), i)).collect();
    let mut changed = false;
    let mut lower = |c: &mut C, d: &mut C, common: C| {
        changed = true;
        (*c, *d) = (c.clone() - common.clone(), d.clone() - common);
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
