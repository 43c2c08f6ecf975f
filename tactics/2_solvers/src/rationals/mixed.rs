//! Decides linear inequalities in which some unknowns must be whole. It must not know what they stand for.
//!
//! The whole unknowns go first. If no rationals fit their values, a sum of the bounds mentions whole unknowns alone,
//! and they are solved again with that. There are finitely many such sums.

use super::bounds::{self, Bound, Outcome};
use super::fraction::Rational;
use crate::integers::{self, Step};
use crate::linear::{Linear, Var};
use num_bigint::BigInt;
use peri_budgets::errors::Exceeded;

pub enum Answer {
    /// The positions of bounds that contradict one another.
    Refuted(Vec<usize>),
    Solved(Vec<Rational>),
    OutOfSteps,
}

/// `is_whole` has an entry for each unknown. What the search spends is taken from `steps`.
pub fn solve_mixed(bounds: &[Bound], is_whole: &[bool], steps: &mut usize) -> Result<Answer, Exceeded> {
    let is_about_wholes = |position: &usize| bounds[*position].form.vars().all(|x| is_whole[x]);
    let (own, others): (Vec<usize>, Vec<usize>) = (0..bounds.len()).partition(is_about_wholes);
    let weakest = |bound: &Bound| bound.form.clone().shifted(-i8::from(bound.is_strict));
    let mut forms: Vec<Linear> = own.iter().map(|position| weakest(&bounds[*position])).collect();
    let mut reasons: Vec<Vec<usize>> = own.into_iter().map(|position| vec![position]).collect();
    loop {
        let wholes = match integers::solve(&forms, is_whole.len(), steps)? {
            integers::Outcome::Solved(values) => values,
            integers::Outcome::OutOfSteps => return Ok(Answer::OutOfSteps),
            integers::Outcome::Refuted(certificate, last) => {
                let reason =
                    |(_, step)| if let Step::Given(index) = step { Some(reasons[index].clone()) } else { None };
                return Ok(Answer::Refuted(
                    certificate.into_support(last).into_iter().filter_map(reason).flatten().collect(),
                ));
            }
        };
        let fixed: Vec<(Var, BigInt)> = wholes.into_iter().enumerate().filter(|(x, _)| is_whole[*x]).collect();
        let rest: Vec<Bound> = others.iter().map(|position| bounds[*position].with_values(&fixed)).collect();
        match bounds::solve(&rest, is_whole.len(), steps)? {
            Outcome::OutOfSteps => return Ok(Answer::OutOfSteps),
            Outcome::Solved(mut values) => {
                fixed.into_iter().for_each(|(x, value)| values[x] = value.into());
                return Ok(Answer::Solved(values));
            }
            Outcome::Refuted(factors) => {
                let parts = || factors.iter().map(|(c, index)| (c, &bounds[others[*index]]));
                let form = parts().fold(Linear::default(), |sum, (c, bound)| sum.plus_times(c, &bound.form));
                forms.push(weakest(&Bound { form, is_strict: parts().any(|(_, bound)| bound.is_strict) }));
                reasons.push(factors.iter().map(|(_, index)| others[*index]).collect());
            }
        }
    }
}
