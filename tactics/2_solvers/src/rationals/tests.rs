//! Each answer is checked on its own terms: a solution by substitution, and a refutation by adding it up.

use super::*;
use crate::linear::Linear;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

fn random_bound(random: &mut fastrand::Rng, unknowns: usize) -> Bound {
    let constant = Linear::number(random.i32(-6..=6));
    let form = (0..unknowns).fold(constant, |sum, x| sum.plus_times(&random.i32(-3..=3).into(), &Linear::var(x)));
    Bound { form, is_strict: random.bool() }
}

#[test]
fn random_problems_are_solved_or_refuted() {
    let (mut random, mut answers) = (fastrand::Rng::with_seed(1), [0, 0]);
    for _ in 0..500 {
        let unknowns = random.usize(1..=4);
        let bounds: Vec<Bound> = (0..random.usize(1..=8)).map(|_| random_bound(&mut random, unknowns)).collect();
        match solve(&bounds, unknowns, &mut 1_000_000).unwrap() {
            Outcome::Solved(values) => {
                assert!(bounds.iter().all(|bound| bound.holds(&values)), "{bounds:?}");
                answers[0] += 1;
            }
            Outcome::Refuted(factors) => {
                assert!(factors.iter().all(|(c, _)| c.is_positive()));
                let sum = factors.iter().fold(Linear::default(), |sum, (c, i)| sum.plus_times(c, &bounds[*i].form));
                let (number, is_strict): (&BigInt, _) =
                    (sum.as_number().unwrap(), factors.iter().any(|(_, i)| bounds[*i].is_strict));
                assert!(number.is_negative() || (number.is_zero() && is_strict), "{bounds:?}");
                answers[1] += 1;
            }
            Outcome::OutOfSteps => panic!("undecided: {bounds:?}"),
        }
    }
    assert!(answers.iter().all(|count| *count > 100), "{answers:?}");
}
