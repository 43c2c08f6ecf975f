//! What the solver is asked, and what it answers. It must not know how an answer is found.

use crate::formula::Formula;
use crate::linear::{Int, Linear};

/// What the integer of a variable stands for, and so what may be said of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Number,
    /// A value of an enumeration with so many, counted from zero.
    Finite(Int),
    /// A datum of the numbered kind, which can only be equal to another or not.
    Data(usize),
}

/// A place in a program, whose invariant is wanted.
#[derive(Clone, Debug, Default)]
pub struct Location {
    pub sorts: Vec<Sort>,
    /// Guesses at parts of the invariant. A wrong one does no harm.
    pub hints: Vec<Formula>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conclusion {
    /// The location is reached, with the clause's arguments.
    Location(usize),
    /// This must not happen.
    Fault,
    /// The rank of one point is higher than that of another. The arguments are the measures of each, in that order.
    Descent { from: usize, to: usize },
}

/// `from(x₀, …) ∧ guard ⇒ conclusion(arguments)`. The variables after those of `from` are the clause's own.
#[derive(Clone, Debug)]
pub struct Clause {
    pub from: Option<usize>,
    pub variables: usize,
    pub guard: Formula,
    pub conclusion: Conclusion,
    pub arguments: Vec<Linear>,
}

#[derive(Clone, Debug, Default)]
pub struct System {
    pub locations: Vec<Location>,
    /// For each point that needs a rank, how many measures that may be made from.
    pub points: Vec<usize>,
    pub clauses: Vec<Clause>,
}

#[derive(Clone, Debug)]
pub struct Solution {
    /// For each location, the conjuncts of its invariant.
    pub invariants: Vec<Vec<Formula>>,
    /// For each point, equally many forms in its measures. In a descent one of them falls from a value that is not
    /// negative, and none before it rises.
    pub ranks: Vec<Vec<Linear>>,
}

/// One use of a clause.
#[derive(Clone, Debug)]
pub struct Step {
    pub clause: usize,
    /// For each of its variables, a form in variable 0: the number of rounds of the [`Leg`] that are over.
    pub values: Vec<Linear>,
}

/// Steps that are taken so many times over.
#[derive(Clone, Debug)]
pub struct Leg {
    pub steps: Vec<Step>,
    pub rounds: Int,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// The search used up so many steps.
    Steps(u64),
    /// The search has tried every form of invariant that it knows.
    Invariants,
    /// No fault can be reached, but there is no linear or lexicographic rank under the invariants found.
    Ranks,
}

#[derive(Clone, Debug)]
pub enum Outcome {
    Solved(Solution),
    /// A run from a clause without a premise to a fault.
    Broken(Vec<Leg>),
    /// The `best` invariants are kept by every step, but are too weak for the numbered clause.
    Stuck {
        limit: Limit,
        best: Vec<Vec<Formula>>,
        clause: usize,
    },
}
