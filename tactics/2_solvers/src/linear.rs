//! Linear forms with integer coefficients: what the search works on, away from the kernel.
//! It must not know what the unknowns stand for.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use std::cmp::Ordering;

/// The number of an unknown.
pub type Var = usize;

/// `c₁ * x₁ + … + constant`, with the unknowns in descending order and no coefficient zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Linear {
    pub terms: Vec<(Var, BigInt)>,
    pub constant: BigInt,
}

impl Linear {
    pub fn number(constant: impl Into<BigInt>) -> Linear {
        Linear { terms: Vec::new(), constant: constant.into() }
    }

    pub fn var(x: Var) -> Linear {
        Linear { terms: vec![(x, BigInt::one())], constant: BigInt::zero() }
    }

    pub fn as_number(&self) -> Option<&BigInt> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn coefficient(&self, x: Var) -> Option<&BigInt> {
        self.terms.binary_search_by(|(y, _)| x.cmp(y)).ok().map(|index| &self.terms[index].1)
    }

    /// The length of the longest number in the form.
    pub fn bits(&self) -> u64 {
        self.terms.iter().map(|(_, c)| c.bits()).fold(self.constant.bits(), u64::max)
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.terms.iter().map(|(x, _)| *x)
    }

    pub fn without(&self, x: Var) -> Linear {
        let terms = self.terms.iter().filter(|(y, _)| *y != x).cloned().collect();
        Linear { terms, constant: self.constant.clone() }
    }

    pub fn shifted(mut self, amount: impl Into<BigInt>) -> Linear {
        self.constant += amount.into();
        self
    }

    pub fn scaled(&self, factor: &BigInt) -> Linear {
        let terms = self.terms.iter().filter(|_| !factor.is_zero()).map(|(x, c)| (*x, c * factor)).collect();
        Linear { terms, constant: &self.constant * factor }
    }

    pub fn negated(&self) -> Linear {
        Linear { terms: self.terms.iter().map(|(x, c)| (*x, -c)).collect(), constant: -&self.constant }
    }

    /// The form that is at least zero exactly when this one is not.
    pub fn complement(&self) -> Linear {
        self.negated().shifted(-1)
    }

    pub fn plus(&self, other: &Linear) -> Linear {
        self.plus_times(&BigInt::one(), other)
    }

    pub fn minus(&self, other: &Linear) -> Linear {
        self.plus_times(&-BigInt::one(), other)
    }

    /// `self + factor * other`
    pub fn plus_times(&self, factor: &BigInt, other: &Linear) -> Linear {
        let mut terms = Vec::with_capacity(self.terms.len() + other.terms.len());
        let (mut left, mut right) = (self.terms.as_slice(), other.terms.as_slice());
        loop {
            let order = left.first().map(|term| term.0).cmp(&right.first().map(|term| term.0));
            let mine = (order != Ordering::Less).then(|| left.split_off_first()).flatten();
            let theirs = (order != Ordering::Greater).then(|| right.split_off_first()).flatten();
            let term = match (mine, theirs) {
                (Some((x, c)), Some((_, d))) => (*x, c + d * factor),
                (Some(term), None) => term.clone(),
                (None, Some((x, d))) => (*x, d * factor),
                (None, None) => return Linear { terms, constant: &self.constant + &other.constant * factor },
            };
            terms.extend((!term.1.is_zero()).then_some(term));
        }
    }

    /// The form with `value` for `x`.
    pub fn replaced(&self, x: Var, value: &Linear) -> Linear {
        self.coefficient(x).map_or_else(|| self.clone(), |c| self.without(x).plus_times(c, value))
    }

    /// The greatest common divisor of the coefficients; zero for a number.
    pub fn content(&self) -> BigInt {
        let mut divisor = BigInt::zero();
        for (_, c) in &self.terms {
            divisor = divisor.gcd(c);
            if divisor.is_one() {
                break;
            }
        }
        divisor
    }

    /// Without the common factor of its coefficients and its constant.
    pub fn in_lowest_terms(&self) -> Linear {
        let common = self.content().gcd(&self.constant);
        if common.is_zero() { self.clone() } else { self.quotient(&common) }
    }

    /// Divides each coefficient and the constant, rounding down.
    pub fn quotient(&self, divisor: &BigInt) -> Linear {
        let terms = self.terms.iter().map(|(x, c)| (*x, c.div_floor(divisor))).filter(|(_, c)| !c.is_zero());
        Linear { terms: terms.collect(), constant: self.constant.div_floor(divisor) }
    }

    /// Unknowns beyond the end of `values` are zero.
    pub fn value(&self, values: &[BigInt]) -> BigInt {
        let products = self.terms.iter().filter_map(|(x, c)| Some(c * values.get(*x)?));
        products.fold(self.constant.clone(), |sum, product| sum + product)
    }
}
