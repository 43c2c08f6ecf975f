//! Proof search for first-order logic with equality.
//!
//! The facts and the negated claim become clauses over light terms (`clausal`). Two provers then
//! take turns in growing slices: clause learning with congruence closure, a [`Theory`] and
//! quantifier instantiation (`ground`), and superposition (`saturate`). Superposition works on
//! the case that the ground prover is stuck in, and only reports which instances refute it, so
//! every proof reaches the kernel through the ground prover.

mod bank;
mod clausal;
mod facts;
mod ground;
mod saturate;
mod theory;

pub use theory::{Assertion, Decider, LazyProof, Theory, Verdict};

use crate::logic::{beta_rule, by_contradiction, mk_not};
use crate::{Fact, Result};
use clausal::Problem;
use ground::{Ground, Outcome};
use peri_kernel::{Term, Thm};
use saturate::Saturation;
use std::sync::Arc;

/// How long to search before giving up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// For side conditions, where failure is common.
    Low,
    #[default]
    Normal,
    High,
}

impl Effort {
    /// The steps that the two provers may take together.
    fn steps(self) -> usize {
        match self {
            Effort::Low => 200_000,
            Effort::Normal => 6_000_000,
            Effort::High => 120_000_000,
        }
    }
}

#[derive(Clone, Default)]
pub struct Options {
    pub effort: Effort,
    pub theory: Option<Arc<dyn Theory>>,
}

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
    premises.extend(facts::instances(facts, claim)?);
    let premises = premises.into_iter().map(beta_rule).collect::<Result<Vec<_>>>()?;
    let mut problem = Problem::new(&premises, options.theory.clone())?;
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
            break;
        }
        if let Some(case) = ground.take_case() {
            saturation.take_if(|earlier| earlier.case != case);
            let current = saturation.get_or_insert_with(|| Saturation::new(problem, case));
            let before = current.steps();
            let found = current.run(problem, before + slice)?;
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
    Ok(None)
}
