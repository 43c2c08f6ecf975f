//! The last resort of the search: the Horn clauses, as equations, go to completion. It must not know the other provers.

mod encode;
mod replay;
mod units;

use super::clausal::Problem;
use super::options::Effort;
use crate::Result;
use crate::logic::as_constant;
use encode::Encoding;
use peri_budgets::limits::{charge, tick};
use peri_kernel::Thm;
use peri_solvers::completion::{Completion, Outcome, STRATEGIES};
use peri_solvers::first_order::bank::Symbol;

/// A step of completion is this much cheaper than one of effort.
const STEPS_PER_EFFORT: usize = 50;

/// Proves `false` within the steps of the effort, which the strategies share evenly.
pub(super) fn refute(problem: &mut Problem, effort: Effort) -> Result<Option<Thm>> {
    if effort == Effort::Low {
        return Ok(None);
    }
    let encoding = Encoding::new(problem)?;
    let is_constant =
        |term: &_| matches!(problem.bank.symbol(*term), Symbol::Head(head, _) if as_constant(head).is_some());
    let most = match encoding.samples.iter().any(is_constant) {
        _ if !encoding.has_law => return Ok(None),
        true => effort.steps(),
        // No lemma of the library can help with such laws, so there is nothing better to do than to go on.
        false => Effort::High.steps(),
    };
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
