//! Clears a real term of its numerical denominators, and moves `real(i)` inwards. It must not know inequalities.

use super::names::{constant, theorem};
use super::shape::{Form, Reals};
use crate::Result;
use crate::arith::names::{constant as ring, theorem as ring_law};
use crate::arith::polynomial::Normaliser;
use crate::arith::shape::{Shape, Sort};
use crate::logic::{ap_term, rhs};
use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{One, Signed};
use peri_budgets::limits::tick;
use peri_kernel::{Term, Thm};
use peri_solvers::linear::Linear;
use rustc_hash::FxHashMap;

/// `⊢ denominator * term = t`, where the denominator is positive and `t` has whole coefficients.
#[derive(Clone)]
pub struct Cleared {
    pub denominator: BigInt,
    pub equation: Thm,
}

pub struct Fractions {
    pub reals: Reals,
    pub normaliser: Normaliser,
    /// Nothing for a term that has whole coefficients as it stands.
    known: FxHashMap<Term, Option<Cleared>>,
}

impl Fractions {
    pub fn new(reals: &Reals) -> Fractions {
        Fractions { reals: reals.clone(), normaliser: Normaliser::new(reals.ring.clone()), known: FxHashMap::default() }
    }

    /// The term is this form over this positive denominator.
    pub fn form(&mut self, term: &Term) -> Result<(Linear, BigInt)> {
        Ok(match self.changed(term)? {
            Some(Cleared { denominator, equation }) => (self.normaliser.unknowns.form(rhs(&equation)?)?, denominator),
            None => (self.normaliser.unknowns.form(term)?, BigInt::one()),
        })
    }

    /// Like [`Fractions::cleared`], with a polynomial on the right.
    pub fn normalised(&mut self, term: &Term) -> Result<Cleared> {
        let Cleared { denominator, equation } = self.cleared(term)?;
        Ok(Cleared { denominator, equation: equation.trans(&self.normaliser.normalise(rhs(&equation)?)?)? })
    }

    /// `⊢ 0 < number`
    pub fn positive(&mut self, number: &BigInt) -> Result<Thm> {
        let (before, one) = (self.normaliser.numeral(&(number - 1u8))?, self.normaliser.numeral(&BigInt::one())?);
        let sum = self.normaliser.add(&before, &one)?;
        self.reals.ring.infer(theorem::real_numeral_pos, &[&sum], &[])
    }

    /// `⊢ a = b`, for two reals that are the same polynomial.
    pub fn equate(&mut self, a: &Term, b: &Term) -> Result<Thm> {
        let Cleared { denominator, equation } = self.normalised(&self.reals.ring.call(ring::int_sub, &[a, b])?)?;
        let positive = self.positive(&denominator)?;
        self.reals.ring.infer(theorem::real_linear_equal, &[&equation, &positive], &[])
    }

    fn cleared(&mut self, term: &Term) -> Result<Cleared> {
        let unchanged = |reals: &Reals| reals.ring.law(ring_law::int_one_mul, &[term]);
        match self.changed(term)? {
            Some(cleared) => Ok(cleared),
            None => Ok(Cleared { denominator: BigInt::one(), equation: unchanged(&self.reals)? }),
        }
    }

    fn changed(&mut self, term: &Term) -> Result<Option<Cleared>> {
        if let Some(known) = self.known.get(term) {
            return Ok(known.clone());
        }
        tick()?;
        let cleared = match self.reals.form(term) {
            Form::Ring(Shape::Sum(a, b)) if self.either_changes(a, b)? => {
                Some(self.sum(theorem::real_clear_sum, a, b)?)
            }
            Form::Ring(Shape::Difference(a, b)) if self.either_changes(a, b)? => {
                Some(self.sum(theorem::real_clear_difference, a, b)?)
            }
            Form::Ring(Shape::Product(a, b)) if self.either_changes(a, b)? => {
                let (a, b) = (self.cleared(a)?, self.cleared(b)?);
                let common = self.times(&a.denominator, &b.denominator)?;
                let premises = [&a.equation, &b.equation, &common];
                Some(self.by(theorem::real_clear_product, &premises, &a.denominator * &b.denominator)?)
            }
            Form::Ring(Shape::Negation(a)) if let Some(a) = self.changed(a)? => {
                Some(self.by(theorem::real_clear_negation, &[&a.equation], a.denominator.clone())?)
            }
            Form::Quotient(a, b) => self.quotient(a, b)?,
            _ => self.unfolding(term)?.map(|equation| self.after(&equation)).transpose()?,
        };
        self.known.insert(term.clone(), cleared.clone());
        Ok(cleared)
    }

    fn either_changes(&mut self, a: &Term, b: &Term) -> Result<bool> {
        Ok(self.changed(a)?.is_some() | self.changed(b)?.is_some())
    }

    fn by(&self, lemma: &str, premises: &[&Thm], denominator: BigInt) -> Result<Cleared> {
        Ok(Cleared { denominator, equation: self.reals.ring.infer(lemma, premises, &[])? })
    }

    /// `⊢ a * b = c`, for numerals.
    fn times(&mut self, a: &BigInt, b: &BigInt) -> Result<Thm> {
        self.normaliser.multiply(&self.normaliser.numeral(a)?, &self.normaliser.numeral(b)?)
    }

    fn sum(&mut self, lemma: &str, a: &Term, b: &Term) -> Result<Cleared> {
        let (a, b) = (self.cleared(a)?, self.cleared(b)?);
        let common = a.denominator.lcm(&b.denominator);
        let first = self.times(&(&common / &a.denominator), &a.denominator)?;
        let second = self.times(&(&common / &b.denominator), &b.denominator)?;
        self.by(lemma, &[&a.equation, &b.equation, &first, &second], common)
    }

    /// A quotient by anything but a number stays an unknown.
    fn quotient(&mut self, a: &Term, b: &Term) -> Result<Option<Cleared>> {
        let Some(number) = self.form(b)?.0.as_number().cloned() else { return Ok(None) };
        if number.is_negative() {
            return self.after(&self.reals.ring.law(theorem::real_div_negate, &[a, b])?).map(Some);
        }
        let divisor = self.normalised(b)?;
        if number.sign() == Sign::NoSign {
            let positive = self.positive(&divisor.denominator)?;
            let zero = self.reals.ring.infer(theorem::real_clear_by_zero, &[&divisor.equation, &positive], &[a])?;
            return self.after(&zero).map(Some);
        }
        let dividend = self.cleared(a)?;
        let (positive, common) = (self.positive(&number)?, self.times(&dividend.denominator, &number)?);
        let premises = [&dividend.equation, &divisor.equation, &positive, &common];
        self.by(theorem::real_clear_quotient, &premises, &dividend.denominator * number).map(Some)
    }

    /// Clears the left side of the equation by way of its right.
    fn after(&mut self, step: &Thm) -> Result<Cleared> {
        let Cleared { denominator, equation } = self.cleared(rhs(step)?)?;
        let times = self.reals.ring.call(ring::int_mul, &[&self.reals.ring.numeral(Sort::Int, &denominator)?])?;
        Ok(Cleared { denominator, equation: ap_term(&times, step)?.trans(&equation)? })
    }

    /// `⊢ term = t`, which moves `real` past an operator of the integers.
    fn unfolding(&self, term: &Term) -> Result<Option<Thm>> {
        let Reals { integers, ring } = &self.reals;
        let Some((function, operand)) = term.as_app() else { return Ok(None) };
        let (lemma, values) = match ring.name(function) {
            Some(constant::real_of_int) => match (integers.shape(operand), operand.as_app()) {
                (Shape::Sum(i, j), _) => (theorem::real_of_int_add, vec![i, j]),
                (Shape::Difference(i, j), _) => (theorem::real_of_int_sub, vec![i, j]),
                (Shape::Product(i, j), _) => (theorem::real_of_int_mul, vec![i, j]),
                (Shape::Number(_) | Shape::Negation(_) | Shape::Coercion(_), Some((_, inner))) => {
                    let is_natural = integers.sort(inner.ty()) == Some(Sort::Nat);
                    (if is_natural { theorem::real_of_int_nat } else { theorem::real_of_int_negate }, vec![inner])
                }
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        ring.law(lemma, &values).map(Some)
    }
}
