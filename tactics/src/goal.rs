//! Goals, and what a tactic makes of one.

use crate::{Error, Result, limits};
use peri_kernel::{Name, Term, Thm};
use std::sync::Arc;

/// A goal and its justification are kept until the proof ends, so they count for more than an inference.
const STEPS_PER_GOAL: u64 = 20;

/// A claim to prove. Any theorem with conclusion `claim` proves it, provided that its hypotheses
/// are among those of the assumptions, or are instance laws such as `trace_algebra(T)`.
#[derive(Clone, Debug)]
pub struct Goal {
    /// Names the case or obligation: a constructor, or `pre`, `peri` or `post`.
    pub label: Option<Name>,
    /// The variables in scope, oldest first.
    pub variables: Vec<Term>,
    pub assumptions: Vec<Assumption>,
    pub claim: Term,
}

/// A fact that a goal may use: assumed outright, or derived from other assumptions.
#[derive(Clone, Debug)]
pub struct Assumption {
    pub name: Option<Name>,
    pub thm: Thm,
}

impl Goal {
    pub fn new(claim: Term) -> Goal {
        Goal { label: None, variables: Vec::new(), assumptions: Vec::new(), claim }
    }

    /// Another claim in the same scope.
    pub fn with_claim(&self, claim: Term) -> Goal {
        Goal { claim, ..self.clone() }
    }

    pub fn assuming(mut self, name: Option<Name>, thm: Thm) -> Goal {
        self.assumptions.push(Assumption { name, thm });
        self
    }

    pub fn labelled(self, label: impl Into<Name>) -> Goal {
        Goal { label: Some(label.into()), ..self }
    }

    /// The assumptions, and the conjuncts of those that have some.
    pub fn facts(&self) -> Result<Vec<Thm>> {
        let mut facts = Vec::new();
        for Assumption { thm, .. } in &self.assumptions {
            facts.push(thm.clone());
            if crate::logic::as_conj(thm.concl()).is_some() {
                facts.extend(crate::logic::conjuncts(thm)?);
            }
        }
        Ok(facts)
    }

    /// The claim and the conclusions of the assumptions.
    pub fn terms(&self) -> Vec<&Term> {
        std::iter::once(&self.claim).chain(self.assumptions.iter().map(|assumption| assumption.thm.concl())).collect()
    }

    /// The effort that keeping the goal counts as.
    fn weight(&self) -> u64 {
        STEPS_PER_GOAL + (self.variables.len() + self.assumptions.len()) as u64
    }

    /// Adds a variable named like `hint`, whose name nothing in the goal has.
    pub fn fix(&mut self, hint: Name, ty: peri_kernel::Type) -> Term {
        let facts = self.assumptions.iter().flat_map(|a| a.thm.hyps().iter().chain([a.thm.concl()]));
        let taken: Vec<&Term> = self.variables.iter().chain([&self.claim]).chain(facts).collect();
        let variable = crate::logic::fresh_var(hint, ty, &taken);
        self.variables.push(variable.clone());
        variable
    }
}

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

    /// The theorem, or an error that shows what `tactic` left.
    pub fn finish(self, tactic: &'static str) -> Result<Thm> {
        if !self.goals.is_empty() {
            return Err(Error::Unsolved { tactic, goals: self.goals });
        }
        (self.justify)(&[])
    }
}
