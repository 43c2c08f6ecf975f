//! The order in which the two provers take turns. It must not know how either of them works.

use super::clausal::Problem;
use super::ground::{Ground, Outcome};
use super::options::Options;
use super::theory::Theory;
use super::{equational, facts};
use crate::logic::{beta_rule, by_contradiction, mk_not};
use crate::{Fact, Result};
use peri_kernel::{Term, Thm};
use peri_solvers::first_order::saturate::Saturation;

/// The steps of each prover's first turn.
const FIRST_SLICE: usize = 20_000;
/// Extensionality is seldom needed and brings many terms, so it waits.
const SLICE_TO_COMPARE_FUNCTIONS: usize = 4 * FIRST_SLICE;
/// A saturated case has a model, unless extensionality or a clause that was too large rules it out.
/// The effort is then divided by this.
const DISCOURAGEMENT: usize = 16;

/// Proves `claim` under the hypotheses of the facts that it uses, or gives `None` if the effort
/// runs out or the claim is seen not to follow.
pub fn prove(facts: &[Fact], claim: &Term, options: &Options) -> Result<Option<Thm>> {
    let mut premises = vec![Thm::assume(&mk_not(claim)?)?];
    premises.extend(facts::instances(facts, claim)?.into_iter().map(|(_, thm)| thm));
    let premises = premises.into_iter().map(beta_rule).collect::<Result<Vec<_>>>()?;
    let mut problem = Problem::new(&premises, options.theory.clone(), |law| prove(&[], law, &Options::default()))?;
    let Some(absurd) = refute(&mut problem, options)? else { return Ok(None) };
    by_contradiction(claim, &problem.discharge_witnesses(absurd)?).map(Some)
}

fn refute(problem: &mut Problem, options: &Options) -> Result<Option<Thm>> {
    let mut most = options.effort.steps();
    let mut ground = Ground::new(problem, options.theory.as_deref().map(Theory::start));
    let mut saturation: Option<Saturation> = None;
    let (mut slice, mut saturating) = (FIRST_SLICE, 0);
    while ground.steps() + saturating < most {
        let outcome = ground.run(problem, ground.steps() + slice)?;
        if let Outcome::Refuted(absurd) = outcome {
            return Ok(Some(absurd));
        }
        let stuck = matches!(outcome, Outcome::Satisfiable);
        if (stuck || slice >= SLICE_TO_COMPARE_FUNCTIONS) && problem.compare_functions()? {
            saturation = None;
            continue;
        }
        if stuck {
            return Ok(None);
        }
        if let Some(case) = ground.take_case() {
            saturation.take_if(|earlier| earlier.case != case);
            let current = saturation.get_or_insert_with(|| Saturation::new(&mut problem.bank, &problem.clauses, case));
            let before = current.steps();
            let found = current.run(&mut problem.bank, &problem.clauses, before + slice)?;
            saturating += current.steps() - before;
            if let Some(instances) = found {
                ground.adopt(problem, instances);
                continue;
            }
            if current.saturated && !ground.involves_theory() {
                most = options.effort.steps() / DISCOURAGEMENT;
            }
        }
        slice = (2 * slice).min(options.effort.steps() / 8);
    }
    let is_discouraged = most < options.effort.steps();
    if is_discouraged { Ok(None) } else { equational::refute(problem, options.effort) }
}
