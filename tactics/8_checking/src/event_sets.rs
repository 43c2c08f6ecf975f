//! What is known so far of events and their sets. It must not know how that is proved.

use peri_kernel::{Constant, Term, Thm};
use rustc_hash::FxHashMap;

#[derive(Clone)]
pub enum Set {
    Empty,
    All,
    Insert(Term, Term),
    Union(Term, Term),
    Inter(Term, Term),
    Diff(Term, Term),
    /// `⊢ set = simpler`
    Equal(Thm),
    Other,
}

/// `⊢ C(xs) ≠ D(ys)`, and its variables. If the constructors are the same, it assumes that one argument differs.
pub struct Inequality {
    pub thm: Thm,
    pub variables: Vec<Term>,
}

#[derive(Default)]
pub struct Memberships {
    pub sets: FxHashMap<Term, Set>,
    /// `⊢ event ∈ set` or its negation.
    pub members: FxHashMap<(Term, Term), Thm>,
    pub subsets: FxHashMap<(Term, Term), Option<Thm>>,
    /// By the constructors, and the position of the argument that differs.
    pub inequalities: FxHashMap<(Constant, Constant, Option<usize>), Option<Inequality>>,
    pub arguments: FxHashMap<(Term, Term), Option<Thm>>,
}
