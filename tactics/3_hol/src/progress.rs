//! What a tactic makes of a goal, and what it may take from one. It must not know any tactic.

use crate::error::{Error, Result};
use crate::goal::{Assumption, Goal, STEPS_PER_GOAL};
use crate::logic::{as_conj, conjuncts};
use peri_budgets::limits;
use peri_kernel::Thm;
use std::sync::Arc;

type Justification = Arc<dyn Fn(&[Thm]) -> Result<Thm> + Send + Sync>;

/// The goals that a tactic leaves, and how their theorems prove the goal it was given.
#[derive(Clone)]
pub struct Progress {
    pub goals: Vec<Goal>,
    justify: Justification,
}

impl Progress {
    /// `justify` is given exactly one theorem for each of `goals`, in order.
    pub fn new(goals: Vec<Goal>, justify: impl Fn(&[Thm]) -> Result<Thm> + Send + Sync + 'static) -> Progress {
        Progress { goals, justify: Arc::new(justify) }
    }

    pub fn solved(thm: Thm) -> Progress {
        Progress::new(Vec::new(), move |_| Ok(thm.clone()))
    }

    pub fn one(goal: Goal, justify: impl Fn(&Thm) -> Result<Thm> + Send + Sync + 'static) -> Progress {
        Progress::new(vec![goal], move |thms| justify(&thms[0]))
    }

    pub fn unchanged(goal: Goal) -> Progress {
        Progress::one(goal, |thm| Ok(thm.clone()))
    }

    /// Replaces the claim by the right side of `⊢ claim = new`.
    pub fn rewritten(goal: &Goal, equation: &Thm) -> Result<Progress> {
        let back = equation.sym()?;
        Ok(Progress::one(goal.with_claim(equation.sides()?.1.clone()), move |thm| Ok(back.eq_mp(thm)?)))
    }

    /// Applies `tactic` to each goal that is left.
    pub fn then(self, tactic: impl FnMut(&Goal) -> Result<Progress>) -> Result<Progress> {
        let parts = self.goals.iter().map(tactic).collect::<Result<Vec<_>>>()?;
        let goals = parts.iter().flat_map(|part| &part.goals);
        limits::charge(goals.map(Goal::weight).sum::<u64>() + STEPS_PER_GOAL)?;
        let shape: Vec<_> = parts.iter().map(|part| (part.goals.len(), part.justify.clone())).collect();
        let outer = self.justify;
        Ok(Progress::new(parts.into_iter().flat_map(|part| part.goals).collect(), move |mut thms| {
            let mut proved = Vec::with_capacity(shape.len());
            for (count, justify) in &shape {
                let (mine, rest) = thms.split_at(*count);
                proved.push(justify(mine)?);
                thms = rest;
            }
            outer(&proved)
        }))
    }

    /// Applies `tactic` to the goal at `index`, and keeps the others.
    pub fn then_at(self, index: usize, mut tactic: impl FnMut(&Goal) -> Result<Progress>) -> Result<Progress> {
        let mut positions = 0..;
        self.then(
            |goal| if positions.next() == Some(index) { tactic(goal) } else { Ok(Progress::unchanged(goal.clone())) },
        )
    }

    /// The theorem, given one for each goal that is left.
    pub fn justify(&self, thms: &[Thm]) -> Result<Thm> {
        if thms.len() != self.goals.len() {
            return Err(Error::Unsolved { tactic: "qed", goals: self.goals.clone() });
        }
        (self.justify)(thms)
    }

    /// The theorem, if no goal is left.
    pub fn proof(&self) -> Result<Option<Thm>> {
        self.goals.is_empty().then(|| self.justify(&[])).transpose()
    }

    /// The theorem, unless `prove` fails on one of the goals that are left.
    pub fn proof_by(&self, mut prove: impl FnMut(&Goal) -> Result<Option<Thm>>) -> Result<Option<Thm>> {
        let mut proofs = Vec::new();
        for goal in &self.goals {
            let Some(proof) = prove(goal)? else { return Ok(None) };
            proofs.push(proof);
        }
        self.justify(&proofs).map(Some)
    }

    /// The theorem, or an error that shows what `tactic` left.
    pub fn finish(self, tactic: &'static str) -> Result<Thm> {
        if !self.goals.is_empty() {
            return Err(Error::Unsolved { tactic, goals: self.goals });
        }
        (self.justify)(&[])
    }
}

impl Goal {
    /// The assumptions, and the conjuncts of those that have some.
    pub fn facts(&self) -> Result<Vec<Thm>> {
        let mut facts = Vec::new();
        for Assumption { thm, .. } in &self.assumptions {
            facts.push(thm.clone());
            if as_conj(thm.concl()).is_some() {
                facts.extend(conjuncts(thm)?);
            }
        }
        Ok(facts)
    }
}
