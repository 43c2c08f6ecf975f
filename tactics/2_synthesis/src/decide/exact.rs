//! Handing a conjunction to the complete solver for integers, where the simplex method has left fractions.
//! It must not know disjunctions.

use super::budget::{Budget, Halt, Search};
use super::simplex::{Conflict, Tag, narrow};
use crate::formula::Formula;
use crate::linear::{Int, Linear};
use peri_solvers::integers::{self, Outcome, Step};

/// What one call may spend, in that solver's steps, and how many of ours each of those is worth.
const ALLOWANCE: usize = 400_000;
const WEIGHT: usize = 60;

/// Values for so many variables, under which no form is negative and the atoms about multiples hold.
pub fn solve(
    width: usize,
    mut forms: Vec<(Linear, Tag)>,
    multiples: &[(&Formula, Tag)],
    budget: &mut Budget,
) -> Search<Result<Vec<Int>, Conflict>> {
    for (quotient, (atom, tag)) in (width..).zip(multiples) {
        let (modulus, form, least, most) = match atom {
            Formula::Multiple(modulus, form) => (modulus, form, 0, 0),
            Formula::NonMultiple(modulus, form) => (modulus, form, 1, modulus - 1),
            _ => continue,
        };
        let remainder = form.plus_times(-modulus, &Linear::var(quotient));
        forms.extend([(remainder.shifted(-least), *tag), (remainder.scaled(-1).shifted(most), *tag)]);
    }
    let widened = |(form, _): &(Linear, Tag)| peri_solvers::linear::Linear {
        terms: form.terms.iter().rev().map(|&(x, c)| (x, num_bigint::BigInt::from(c))).collect(),
        constant: form.constant.into(),
    };
    let mut left = ALLOWANCE;
    let outcome = integers::solve(&Vec::from_iter(forms.iter().map(widened)), width + multiples.len(), &mut left)?;
    budget.spend((ALLOWANCE - left + 10 * forms.len()) * WEIGHT)?;
    match outcome {
        Outcome::OutOfSteps => Err(Halt::Spent),
        Outcome::Solved(values) => {
            let narrowed = |x| values.get(x).map_or(Ok(0), i128::try_from).map_or(Err(Halt::Spent), narrow);
            (0..width).map(narrowed).collect::<Search<_>>().map(Ok)
        }
        Outcome::Refuted(certificate, conclusion) => {
            let reason = |id: usize| if let Step::Given(i) = certificate.steps[id] { Some(forms[i].1) } else { None };
            Ok(Err(certificate.support(conclusion).into_iter().filter_map(reason).collect()))
        }
    }
}
