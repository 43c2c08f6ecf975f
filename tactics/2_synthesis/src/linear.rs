//! Linear forms in machine integers. It must not know what the variables stand for.
//!
//! They are many times faster than the exact forms of `peri_solvers`. A number that grows too large is clamped, so the
//! result may be wrong; then its replay fails.

use num_integer::Integer;
use std::fmt;

pub type Var = usize;
pub type Int = i64;

const LARGEST: i128 = 1 << 61;

pub(crate) fn clamp(number: i128) -> Int {
    number.clamp(-LARGEST, LARGEST) as Int
}

/// `c₁ * x₁ + … + constant`, with the variables in ascending order and no coefficient zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Linear {
    pub terms: Vec<(Var, Int)>,
    pub constant: Int,
}

impl Linear {
    pub fn number(constant: Int) -> Linear {
        Linear { terms: Vec::new(), constant }
    }

    pub fn var(x: Var) -> Linear {
        Linear { terms: vec![(x, 1)], constant: 0 }
    }

    pub fn as_number(&self) -> Option<Int> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub fn coefficient(&self, x: Var) -> Int {
        self.terms.iter().find(|(y, _)| *y == x).map_or(0, |(_, c)| *c)
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.terms.iter().map(|(x, _)| *x)
    }

    pub fn shifted(&self, amount: Int) -> Linear {
        self.with_constant(clamp(i128::from(self.constant) + i128::from(amount)))
    }

    pub fn with_constant(&self, constant: Int) -> Linear {
        Linear { terms: self.terms.clone(), constant }
    }

    pub fn scaled(&self, factor: Int) -> Linear {
        Linear::default().plus_times(factor, self)
    }

    pub fn plus(&self, other: &Linear) -> Linear {
        self.plus_times(1, other)
    }

    pub fn minus(&self, other: &Linear) -> Linear {
        self.plus_times(-1, other)
    }

    /// `self + factor * other`
    pub fn plus_times(&self, factor: Int, other: &Linear) -> Linear {
        let sum = |mine: Int, theirs: Int| clamp(i128::from(mine) + i128::from(factor) * i128::from(theirs));
        let mut terms = Vec::with_capacity(self.terms.len() + other.terms.len());
        let mut mine = self.terms.iter().copied().peekable();
        for &(x, theirs) in &other.terms {
            terms.extend(std::iter::from_fn(|| mine.next_if(|(y, _)| *y < x)));
            let c = sum(mine.next_if(|(y, _)| *y == x).map_or(0, |(_, c)| c), theirs);
            terms.extend((c != 0).then_some((x, c)));
        }
        terms.extend(mine);
        Linear { terms, constant: sum(self.constant, other.constant) }
    }

    /// The form with `values[x]` for each `x`. A variable past their end stays.
    pub fn at(&self, values: &[Linear]) -> Linear {
        self.terms.iter().fold(Linear::number(self.constant), |sum, &(x, c)| match values.get(x) {
            Some(value) => sum.plus_times(c, value),
            None => sum.plus_times(c, &Linear::var(x)),
        })
    }

    /// The form with `value` for `x`.
    pub fn replaced(&self, x: Var, value: &Linear) -> Linear {
        self.plus_times(self.coefficient(x), &value.minus(&Linear::var(x)))
    }

    /// Variables past the end of `values` are zero.
    pub fn value(&self, values: &[Int]) -> Int {
        self.scaled_value(values, 1)
    }

    /// `scale` times the value at `values / scale`.
    pub(crate) fn scaled_value(&self, values: &[Int], scale: Int) -> Int {
        let product = |&(x, c): &(Var, Int)| i128::from(c) * i128::from(values.get(x).copied().unwrap_or(0));
        clamp(self.terms.iter().map(product).fold(i128::from(self.constant) * i128::from(scale), i128::saturating_add))
    }

    /// The greatest common divisor of the coefficients; zero for a number.
    pub(crate) fn content(&self) -> Int {
        self.terms.iter().fold(0, |divisor, (_, c)| if divisor == 1 { 1 } else { c.gcd(&divisor) })
    }

    /// Divides by a factor of the content, and rounds the constant down.
    pub(crate) fn divided(mut self, divisor: Int) -> Linear {
        if divisor != 1 {
            self.terms.iter_mut().for_each(|(_, c)| *c /= divisor);
            self.constant = Integer::div_floor(&self.constant, &divisor);
        }
        self
    }

    pub(crate) fn starts_negative(&self) -> bool {
        self.terms.first().is_some_and(|(_, c)| *c < 0)
    }
}

pub(crate) fn numbers(values: &[Int]) -> Vec<Linear> {
    values.iter().copied().map(Linear::number).collect()
}

impl fmt::Display for Linear {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.terms.iter().try_for_each(|(x, c)| write!(f, "{c}*x{x} + "))?;
        write!(f, "{}", self.constant)
    }
}
