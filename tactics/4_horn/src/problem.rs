//! What is asked, and what is answered. It must not know how.

use peri_kernel::Term;
use peri_synthesis::{Int, Limit};

/// Formulas that must be made true by choosing some predicates.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    /// Variables of type `T₁ → … → bool`. Of arguments that are no numbers, truth values or values of an enumeration,
    /// only equalities are inferred.
    pub unknowns: Vec<Term>,
    pub descents: Vec<Descent>,
    /// Built from `∀`, `⇒`, `∧`, `∨` and `if`, with one unknown among the premises of each conclusion. Of several, the
    /// last is used. Their other free variables are parameters, which an answer may mention.
    pub obligations: Vec<Term>,
    /// What may be assumed of the parameters.
    pub facts: Vec<Term>,
    /// Guesses at the numbered unknown, as functions of its arguments. A wrong one does no harm.
    pub hints: Vec<(usize, Term)>,
}

/// A variable that stands in conclusions, and says that the rank falls between two points, which are counted from zero.
#[derive(Clone, Debug)]
pub struct Descent {
    pub relation: Term,
    pub from: usize,
    pub to: usize,
    /// How many of its arguments are those of `from`. The rest are those of `to`.
    pub before: usize,
}

/// Nothing in it is proved.
#[derive(Clone, Debug)]
pub enum Inference {
    /// A function for each unknown. For each point, equally many functions of its arguments to `int`: in a descent one
    /// of them falls from a value that is not negative, and none before it rises.
    Found { invariants: Vec<Term>, ranks: Vec<Vec<Term>> },
    /// A run to a false conclusion. It may depend on values that something other than linear arithmetic rules out.
    Broken(Vec<Leg>),
    /// The `best` functions meet each conclusion that is an unknown, but not all others of the numbered obligation.
    Stuck { limit: Limit, best: Vec<Term>, obligation: usize },
}

/// Steps that are taken so many times over.
#[derive(Clone, Debug)]
pub struct Leg {
    pub steps: Vec<Step>,
    pub rounds: Int,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub obligation: usize,
    /// The unknown that is concluded, if it is one.
    pub reaches: Option<usize>,
    /// For each `∀` on the way to the conclusion, unless its variable is no scalar.
    pub values: Vec<Option<Value>>,
}

/// A number, or the position of a value in its enumeration, where `false` is first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value {
    /// In the first round of the leg.
    pub first: Int,
    /// What each round adds.
    pub change: Int,
    /// If it is a real, how many of these make one.
    pub scale: Int,
}
