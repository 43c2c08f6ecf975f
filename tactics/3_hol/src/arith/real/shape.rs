//! Reading and writing the arithmetic of the reals. It must not know how anything is proved.

use super::names::{constant, types};
use crate::arith::names::constant as ring;
use crate::arith::polynomial::operands;
use crate::arith::shape::{Comparison, Numbers, Piecewise, Shape, Sort};
use crate::arith::summands::Coefficient;
use crate::{Knowledge, Result};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use peri_kernel::{Term, Type};
use peri_solvers::rationals::Rational;

/// All three kinds of number, in a context that has the reals.
#[derive(Clone)]
pub struct Reals {
    pub integers: Numbers,
    /// The reals, under the names of the integers.
    pub ring: Numbers,
}

/// The outermost operator of a number of any kind.
pub enum Form<'t> {
    /// One that the integers have too.
    Ring(Shape<'t>),
    Quotient(&'t Term, &'t Term),
    /// `real(i)`, for an integer.
    Embedding(&'t Term),
    Floor(&'t Term),
    Ceiling(&'t Term),
}

pub fn is_real(knowledge: &Knowledge, ty: Type) -> bool {
    knowledge.signature.type_arguments(ty, types::real).is_some()
}

impl Reals {
    pub fn of(integers: &Numbers) -> Option<Reals> {
        Some(Reals { ring: integers.reals()?, integers: integers.clone() })
    }

    pub fn is_real(&self, ty: Type) -> bool {
        self.ring.sort(ty) == Some(Sort::Int)
    }

    pub fn is_number(&self, ty: Type) -> bool {
        self.is_real(ty) || self.integers.sort(ty).is_some()
    }

    pub fn form<'t>(&self, term: &'t Term) -> Form<'t> {
        let numbers = if self.is_real(term.ty()) { &self.ring } else { &self.integers };
        match term.as_app().map(|(function, operand)| (numbers.name(function), operand)) {
            Some((Some(constant::real_of_int), i)) => Form::Embedding(i),
            Some((Some(constant::floor), x)) if self.is_real(x.ty()) => Form::Floor(x),
            Some((Some(constant::ceiling), x)) if self.is_real(x.ty()) => Form::Ceiling(x),
            _ if let Some((a, b)) = quotient(numbers, term) => Form::Quotient(a, b),
            _ => Form::Ring(numbers.shape(term)),
        }
    }

    /// A comparison of reals.
    pub fn comparison<'t>(&self, atom: &'t Term) -> Option<Comparison<'t>> {
        self.ring.comparison(atom).filter(|comparison| comparison.sort == Sort::Int)
    }

    /// A comparison of numbers of any kind.
    pub fn any_comparison<'t>(&self, atom: &'t Term) -> Option<Comparison<'t>> {
        self.ring.comparison(atom).or_else(|| self.integers.comparison(atom))
    }

    /// The value of a real numeral, which is whole, a decimal, or else a fraction in lowest terms.
    pub fn as_numeral(&self, term: &Term) -> Option<Rational> {
        Rational::read(&self.ring, term).filter(|_| self.is_real(term.ty()))
    }

    pub fn numeral(&self, value: &Rational) -> Result<Term> {
        value.numeral(&self.ring, Sort::Int)
    }

    /// A number of any kind as a real.
    pub fn as_real(&self, term: &Term) -> Result<Term> {
        match self.integers.sort(term.ty()) {
            Some(Sort::Int) => self.ring.call(constant::real_of_int, &[term]),
            _ => self.ring.as_integer(term),
        }
    }

    pub fn floor(&self, real: &Term) -> Result<Term> {
        self.ring.call(constant::floor, &[real])
    }

    /// The numeral for `abs`, `max`, `min`, `floor` or `ceiling` of real numerals.
    pub fn piecewise_value(&self, term: &Term) -> Result<Option<Term>> {
        let whole = |value: Rational| self.integers.numeral(Sort::Int, &value.to_integer());
        match self.form(term) {
            Form::Floor(x) => self.as_numeral(x).map(|x| whole(x.floor())),
            Form::Ceiling(x) => self.as_numeral(x).map(|x| whole(x.ceil())),
            Form::Ring(Shape::Piecewise(operator, a, b)) => {
                self.as_numeral(a).zip(self.as_numeral(b)).map(|(a, b)| self.numeral(&operator.of_fractions(a, b)))
            }
            _ => None,
        }
        .transpose()
    }
}

impl Piecewise {
    /// An operator that only whole numbers have must be given those.
    pub fn of_fractions(self, a: Rational, b: Rational) -> Rational {
        match self {
            Piecewise::Max => a.max(b),
            Piecewise::Min => a.min(b),
            Piecewise::Abs => a.abs(),
            _ => self.value(a.to_integer(), b.to_integer()).into(),
        }
    }
}

fn quotient<'t>(numbers: &Numbers, term: &'t Term) -> Option<(&'t Term, &'t Term)> {
    let (function, _) = term.as_app()?.0.as_app()?;
    operands(term).filter(|_| numbers.name(function) == Some(constant::real_div))
}

/// The least power of ten that the number divides, if any.
fn power_of_ten(denominator: &BigInt) -> Option<BigInt> {
    let (mut rest, mut power, ten) = (denominator.clone(), BigInt::one(), BigInt::from(10));
    while !rest.is_one() {
        let common = Some(rest.gcd(&ten)).filter(|common| !common.is_one())?;
        (rest, power) = (rest / common, power * &ten);
    }
    Some(power)
}

impl Coefficient for Rational {
    fn read(numbers: &Numbers, term: &Term) -> Option<Rational> {
        let whole = |term| numbers.as_number(term).map(Rational::from);
        let fraction = |term| {
            let (a, b) = quotient(numbers, term)?;
            Some(whole(a)? / whole(b).filter(Signed::is_positive)?)
        };
        let value = match numbers.shape(term) {
            Shape::Number(number) => return Some(number.into()),
            Shape::Negation(size) => -fraction(size)?,
            _ => fraction(term)?,
        };
        value.numeral(numbers, Sort::Int).is_ok_and(|own| own == *term).then_some(value)
    }

    fn numeral(&self, numbers: &Numbers, sort: Sort) -> Result<Term> {
        let over = |a: &BigInt, b: &BigInt| {
            numbers.call(constant::real_div, &[&numbers.numeral(sort, a)?, &numbers.numeral(sort, b)?])
        };
        match power_of_ten(self.denom()) {
            _ if self.is_integer() => numbers.numeral(sort, self.numer()),
            Some(_) if self.is_negative() => numbers.call(ring::negate, &[&self.abs().numeral(numbers, sort)?]),
            Some(scale) => over(&(self * &scale).to_integer(), &scale),
            None => over(self.numer(), self.denom()),
        }
    }

    fn divided<'t>(numbers: &Numbers, term: &'t Term) -> Option<(&'t Term, Rational)> {
        let (a, b) = quotient(numbers, term)?;
        Some((a, Rational::read(numbers, b).filter(|divisor| !divisor.is_zero())?))
    }
}
