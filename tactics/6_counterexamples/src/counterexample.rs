//! What a refutation found, as closed terms. It must not know how it was found, or is printed.

use crate::story::Story;
use peri_kernel::{Name, Term, Thm, Type};

#[derive(Clone, Debug)]
pub struct Counterexample {
    /// `⊢ ¬statement`, at `types`. Its hypotheses are laws of instances, such as `trace_algebra(list_traces)`.
    pub negation: Thm,
    /// What the type variables of the statement stand for.
    pub types: Vec<(Name, Type)>,
    /// The variables of the statement, in order.
    pub parameters: Vec<(Name, Term)>,
    pub witness: Witness,
}

/// What shows that the claim fails for those parameters.
#[derive(Clone, Debug)]
pub enum Witness {
    /// The parameters are enough.
    Parameters,
    /// For a claim about predicates: the variables of their alphabet.
    Observation(Vec<(Name, Term)>),
    /// For a comparison of contracts: something that one side does and the other does not allow.
    Run(Run),
}

#[derive(Clone, Debug)]
pub struct Run {
    pub part: Part,
    pub actor: Actor,
    /// The variables of the state.
    pub initial: Vec<(Name, Term)>,
    pub trace: Term,
    pub ending: Ending,
    /// Given if the run was found among the states of a system.
    pub story: Option<Story>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Pre,
    Peri,
    Post,
}

/// The side whose run it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Actor {
    /// The right side of a refinement.
    Implementation,
    /// Of an equation.
    Left,
    Right,
}

#[derive(Clone, Debug)]
pub enum Ending {
    Diverges,
    /// It refuses every event outside this set.
    Offers(Term),
    /// It waits, with these further variables, which are not a set of refusals.
    Waits(Vec<(Name, Term)>),
    /// With the variables of the final state.
    Ends(Vec<(Name, Term)>),
}
