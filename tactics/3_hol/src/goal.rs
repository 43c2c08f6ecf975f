//! A claim to prove, with what it may assume. It must not know how anything is proved.

use peri_kernel::{Name, Term, Thm};
use peri_syntax::terms::fresh_var;

/// A goal and its justification are kept until the proof ends, so they count for more than an inference.
pub const STEPS_PER_GOAL: u64 = 20;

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

    /// The claim and the conclusions of the assumptions.
    pub fn terms(&self) -> Vec<&Term> {
        std::iter::once(&self.claim).chain(self.assumptions.iter().map(|assumption| assumption.thm.concl())).collect()
    }

    /// The effort that keeping the goal counts as.
    pub(crate) fn weight(&self) -> u64 {
        STEPS_PER_GOAL + (self.variables.len() + self.assumptions.len()) as u64
    }

    /// Adds a variable named like `hint`, whose name nothing in the goal has.
    pub fn fix(&mut self, hint: Name, ty: peri_kernel::Type) -> Term {
        let facts = self.assumptions.iter().flat_map(|a| a.thm.hyps().iter().chain([a.thm.concl()]));
        let taken: Vec<&Term> = self.variables.iter().chain([&self.claim]).chain(facts).collect();
        let variable = fresh_var(hint, ty, &taken);
        self.variables.push(variable.clone());
        variable
    }
}
