//! Exact fractions, and linear forms over them. It must not know inequalities.

use crate::linear::{Linear, Var};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;

pub type Rational = num_rational::Ratio<BigInt>;

/// The value of a form with whole coefficients.
pub fn value(form: &Linear, values: &[Rational]) -> Rational {
    form.terms.iter().fold(form.constant.clone().into(), |sum: Rational, (x, c)| sum + &values[*x] * c)
}

/// A linear form with rational coefficients, in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fraction {
    pub numerator: Linear,
    /// Positive.
    pub denominator: BigInt,
}

impl From<Linear> for Fraction {
    fn from(numerator: Linear) -> Fraction {
        Fraction { numerator, denominator: BigInt::one() }
    }
}

impl From<&Rational> for Fraction {
    fn from(number: &Rational) -> Fraction {
        Fraction { numerator: Linear::number(number.numer().clone()), denominator: number.denom().clone() }
    }
}

impl Fraction {
    fn reduced(numerator: &Linear, denominator: &BigInt) -> Fraction {
        let common = numerator.content().gcd(&numerator.constant).gcd(denominator);
        Fraction { numerator: numerator.quotient(&common), denominator: denominator / common }
    }

    /// The value of `x` at which the form is zero, if it mentions `x`.
    pub fn root(form: &Linear, x: Var) -> Option<Fraction> {
        let factor = Rational::new(-BigInt::one(), form.coefficient(x)?.clone());
        Some(Fraction::from(form.without(x)).scaled(&factor))
    }

    pub fn as_number(&self) -> Option<Rational> {
        self.numerator.as_number().map(|_| self.constant())
    }

    pub fn constant(&self) -> Rational {
        Rational::new(self.numerator.constant.clone(), self.denominator.clone())
    }

    pub fn terms(&self) -> impl Iterator<Item = (Var, Rational)> {
        self.numerator.terms.iter().map(|(x, c)| (*x, Rational::new(c.clone(), self.denominator.clone())))
    }

    pub fn plus(&self, other: &Fraction) -> Fraction {
        let sum = self.numerator.scaled(&other.denominator).plus_times(&self.denominator, &other.numerator);
        Fraction::reduced(&sum, &(&self.denominator * &other.denominator))
    }

    pub fn minus(&self, other: &Fraction) -> Fraction {
        self.plus(&other.negated())
    }

    pub fn negated(&self) -> Fraction {
        Fraction { numerator: self.numerator.negated(), denominator: self.denominator.clone() }
    }

    pub fn scaled(&self, factor: &Rational) -> Fraction {
        Fraction::reduced(&self.numerator.scaled(factor.numer()), &(&self.denominator * factor.denom()))
    }
}
