//! Cutting-plane proofs: why some inequalities have no solution in the integers.
//! It must not know how they are found, or replayed.

use crate::linear::Linear;
use num_bigint::BigInt;
use rustc_hash::FxHashSet;

/// The position of a step in its [`Certificate`].
pub type StepId = usize;

/// Each step shows that some linear form is at least zero.
#[derive(Clone, Debug)]
pub enum Step {
    /// The numbered inequality of the problem.
    Given(usize),
    /// One side of an enclosing [`Step::Cases`].
    Supposed(Linear),
    /// Earlier steps, times positive factors.
    Sum(Vec<(BigInt, StepId)>),
    /// An earlier step, divided by a common factor of its coefficients and rounded down.
    Divide(StepId, BigInt),
    /// `form` is at least zero or its complement is, and each leads to a negative number.
    Cases { form: Linear, holds: StepId, fails: StepId },
}

/// Every step that a search made. Only those that its conclusion needs are ever replayed.
#[derive(Clone, Debug, Default)]
pub struct Certificate {
    pub steps: Vec<Step>,
}

impl Certificate {
    pub fn add(&mut self, step: Step) -> StepId {
        self.steps.push(step);
        self.steps.len() - 1
    }

    /// The steps that `conclusion` rests on, in the order they were made, and itself last.
    pub fn support(&self, conclusion: StepId) -> Vec<StepId> {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![conclusion]);
        while let Some(id) = pending.pop() {
            match &self.steps[id] {
                _ if !seen.insert(id) => {}
                Step::Given(_) | Step::Supposed(_) => {}
                Step::Sum(parts) => pending.extend(parts.iter().map(|(_, part)| *part)),
                Step::Divide(part, _) => pending.push(*part),
                Step::Cases { holds, fails, .. } => pending.extend([holds, fails]),
            }
        }
        let mut support: Vec<StepId> = seen.into_iter().collect();
        support.sort_unstable();
        support
    }

    pub fn into_support(self, conclusion: StepId) -> Vec<(StepId, Step)> {
        self.support(conclusion).into_iter().map(|id| (id, self.steps[id].clone())).collect()
    }
}
