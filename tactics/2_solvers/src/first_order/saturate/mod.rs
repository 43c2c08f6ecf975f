//! Superposition, by the given-clause method. It must not know the ground prover.
//!
//! A derived clause remembers only which instances of its premises it follows from. A refutation is
//! thereby a set of ground instances of the problem's clauses, for the ground prover to refute.

mod given;
mod infer;
mod order;
mod simplify;
mod unify;

use super::bank::{Bank, Id, SymbolId};
use super::clauses::Literal;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
pub use unify::matches;
use unify::{Substitution, Unifier};

/// Terms are walked as trees here, so larger ones are left to the ground prover.
const LARGEST_TERM: usize = 1_000;

/// An atom `p` is the equation `p = true`. The left side has the greater number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Equation {
    left: Id,
    right: Id,
    positive: bool,
}

impl Equation {
    fn new(a: Id, b: Id, positive: bool) -> Equation {
        Equation { left: a.max(b), right: a.min(b), positive }
    }

    /// `x` and `t`, if this is `x ≠ t` and `x` is not in `t`.
    fn solution(self, bank: &Bank) -> Option<(Id, Id)> {
        let solves = |&(x, value): &(Id, Id)| bank.as_variable(x).is_some() && bank.mask(x) & bank.mask(value) == 0;
        self.both_ways().into_iter().filter(|_| !self.positive).find(solves)
    }

    fn both_ways(self) -> [(Id, Id); 2] {
        [(self.left, self.right), (self.right, self.left)]
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Passive,
    Active,
    Retired,
}

#[derive(Default)]
struct Clause {
    literals: Vec<Equation>,
    /// The clause of the problem that it started as.
    input: Option<usize>,
    /// The instances of other clauses that it follows from, over its own variables.
    uses: Vec<(usize, Substitution)>,
    /// Whether it depends on the case, rather than on general facts alone.
    focused: bool,
    stage: Stage,
    /// Filled in when the clause becomes active.
    variables: Vec<Id>,
}

impl Clause {
    fn sides(&self) -> impl Iterator<Item = Id> {
        self.literals.iter().flat_map(|literal| [literal.left, literal.right])
    }
}

#[derive(Default)]
pub struct Saturation {
    /// The ground literals that are assumed, in order.
    pub case: Vec<Literal>,
    clauses: Vec<Clause>,
    known: FxHashSet<Vec<Equation>>,
    lightest: BinaryHeap<Reverse<(usize, usize)>>,
    /// No clause before this one is passive.
    oldest: usize,
    /// How many clauses have been selected.
    given: usize,
    active: Vec<Summary>,
    /// The sides of active equations that can replace something, by symbol; `None` for variables.
    sources: FxHashMap<Option<SymbolId>, Vec<Site>>,
    /// The subterms of active clauses that can be replaced, by symbol.
    targets: Vec<Vec<Site>>,
    /// The active unit clauses, by symbol and sign.
    rules: FxHashMap<(SymbolId, bool), Vec<Rule>>,
    /// Terms that the present rules do not rewrite.
    normal: FxHashSet<Id>,
    unifier: Unifier,
    steps: usize,
    /// The empty clause, once it is derived.
    empty: Option<usize>,
    finished: bool,
    /// Whether there were clauses, and all their inferences have been made.
    pub saturated: bool,
}

/// A symbol weighs twice as much as a variable.
fn weight(bank: &Bank, term: Id) -> usize {
    match bank.as_variable(term) {
        Some(_) => 1,
        None if bank.is_ground(term) => 2 * bank.size(term),
        None => 2 + bank.args(term).iter().map(|arg| weight(bank, *arg)).sum::<usize>(),
    }
}

/// A term within the side `side` of the literal `side = other`, or its negation, in a clause.
#[derive(Clone, Copy)]
struct Site {
    clause: usize,
    literal: usize,
    side: Id,
    other: Id,
    term: Id,
}

/// An active unit clause, read from `left` to `right`.
#[derive(Clone, Copy)]
struct Rule {
    clause: usize,
    left: Id,
    right: Id,
    oriented: bool,
}

/// What rules out most subsumptions without a look at the clause.
#[derive(Clone, Copy)]
struct Summary {
    clause: usize,
    length: usize,
    /// A bit for each symbol.
    symbols: u64,
}
