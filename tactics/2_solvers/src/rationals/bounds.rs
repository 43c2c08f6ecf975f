//! Decides linear inequalities over the rationals. It must not know products.
//!
//! The simplex method knows no strict inequality. So all unknowns get a common denominator `h`, which is at
//! least one, and a strict bound asks for a margin of one, which a large enough `h` always leaves.

use super::fraction::{Rational, value};
use crate::integers::scatter;
use crate::integers::simplex::{Relaxation, relax};
use crate::integers::state::{Budget, Halt};
use crate::linear::{Linear, Var};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use peri_budgets::errors::Exceeded;

/// How many places there are to choose from, when a value is moved within its bounds.
const PLACES: u8 = 16;

/// `0 < form` or `0 ≤ form`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Bound {
    pub form: Linear,
    pub is_strict: bool,
}

impl Bound {
    /// With these values put in for some unknowns.
    pub fn with_values(&self, fixed: &[(Var, BigInt)]) -> Bound {
        let fix = |form: Linear, (x, value): &(Var, BigInt)| match form.coefficient(*x) {
            Some(c) => form.without(*x).shifted(c * value),
            None => form,
        };
        Bound { form: fixed.iter().fold(self.form.clone(), fix), is_strict: self.is_strict }
    }

    pub fn holds(&self, values: &[Rational]) -> bool {
        let value = value(&self.form, values);
        value.is_positive() || (value.is_zero() && !self.is_strict)
    }
}

pub enum Outcome {
    /// Positive factors, by position, under which the bounds add up to a false one without unknowns.
    Refuted(Vec<(BigInt, usize)>),
    /// A value for each unknown.
    Solved(Vec<Rational>),
    OutOfSteps,
}

/// Solves the bounds, in that many unknowns, with values that seldom coincide without need. What the search spends
/// is taken from `steps`.
pub fn solve(bounds: &[Bound], unknowns: usize, steps: &mut usize) -> Result<Outcome, Exceeded> {
    let bounds: Vec<&Bound> = bounds.iter().collect();
    let mut outcome = vertex(&bounds, unknowns, steps)?;
    if let Outcome::Solved(values) = &mut outcome {
        (0..unknowns).for_each(|x| values[x] = scattered(x, &bounds, values));
    }
    Ok(outcome)
}

/// Like [`solve`], but with whatever values come first.
pub fn vertex(bounds: &[&Bound], unknowns: usize, steps: &mut usize) -> Result<Outcome, Exceeded> {
    let denominator = Linear::var(unknowns);
    let homogeneous = |bound: &&Bound| {
        let margin = Linear { terms: bound.form.terms.clone(), constant: -BigInt::from(bound.is_strict) };
        margin.plus_times(&bound.form.constant, &denominator)
    };
    let rows: Vec<Linear> =
        [denominator.clone().shifted(-1)].into_iter().chain(bounds.iter().map(homogeneous)).collect();
    let mut budget = Budget(*steps);
    let found = budget.spend(rows.len()).and_then(|()| relax(&Vec::from_iter(&rows), unknowns + 1, &mut budget));
    *steps = budget.0;
    Ok(match found {
        Ok(Relaxation::Infeasible(factors)) => {
            Outcome::Refuted(factors.into_iter().filter_map(|(c, row)| Some((c, row.checked_sub(1)?))).collect())
        }
        Ok(Relaxation::Vertex(vertex)) => {
            let mut values = vec![Rational::zero(); unknowns + 1];
            vertex.into_iter().for_each(|(x, above, below)| values[x] = Rational::new(above, below));
            let denominator = values.pop().unwrap_or_else(Rational::one);
            Outcome::Solved(values.into_iter().map(|value| value / &denominator).collect())
        }
        Err(Halt::Limit(exceeded)) => return Err(exceeded),
        Err(Halt::OutOfSteps | Halt::Refuted(_)) => Outcome::OutOfSteps,
    })
}

/// A short value of `x` strictly within its bounds, if they leave room while the other unknowns stay.
fn scattered(x: Var, bounds: &[&Bound], values: &[Rational]) -> Rational {
    let limits = |is_lower: bool| {
        bounds.iter().filter_map(move |bound| {
            let c = bound.form.coefficient(x).filter(|c| c.is_positive() == is_lower)?;
            Some(&values[x] - value(&bound.form, values) / c)
        })
    };
    match (limits(true).max(), limits(false).min()) {
        (Some(low), Some(high)) if low == high => low,
        (Some(low), Some(high)) => {
            let fineness = (Rational::from(BigInt::from(PLACES + 2)) / (high - &low)).ceil().to_integer();
            let grid = BigInt::one() << fineness.bits();
            Rational::new((low * &grid).floor().to_integer() + 1u8 + x % usize::from(PLACES), grid)
        }
        (Some(low), None) => low.ceil() + scatter(x),
        (None, high) => high.unwrap_or_else(Rational::zero).floor() - scatter(x),
    }
}
