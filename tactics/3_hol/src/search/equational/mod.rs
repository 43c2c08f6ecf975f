//! The last resort of the search: the Horn clauses, as equations, go to completion. It must not know the other provers.

mod encode;
mod replay;

use super::clausal::Problem;
use crate::Result;
use encode::Encoding;
use peri_budgets::limits::{charge, tick};
use peri_kernel::Thm;
use peri_solvers::completion::{Completion, Outcome, STRATEGIES};

/// A step of completion is this much cheaper than one of effort.
const STEPS_PER_EFFORT: usize = 50;

/// Proves `false` within `most` steps, which the strategies share evenly.
pub(super) fn refute(problem: &mut Problem, most: usize) -> Result<Option<Thm>> {
    let encoding = Encoding::new(problem)?;
    let mut provers = STRATEGIES.map(|strategy| Completion::new(&encoding.equations, strategy));
    while let Some(prover) =
        provers.iter_mut().min_by_key(|it| it.steps()).filter(|it| it.steps() < most / STRATEGIES.len())
    {
        tick()?;
        let before = prover.steps();
        match prover.advance() {
            Outcome::Refuted(last) => return replay::refutation(problem, &encoding, &prover.lemmas[..=last]).map(Some),
            Outcome::Saturated => break,
            Outcome::Unfinished => charge(((prover.steps() - before) / STEPS_PER_EFFORT) as u64)?,
        }
    }
    Ok(None)
}
