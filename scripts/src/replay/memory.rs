//! What the solver keeps between goals. It must not know how a goal is solved.

use peri_kernel::{Term, Thm};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// The moves of so many states are kept, and of as many again that are about to be forgotten.
const RECENT: usize = 50_000;

/// A table that forgets what has not been used for long.
pub(super) struct Recent<T>([FxHashMap<Term, T>; 2]);

impl<T: Clone> Recent<T> {
    pub fn new() -> Self {
        Recent(Default::default())
    }

    pub fn get(&mut self, key: &Term) -> Option<T> {
        if let Some(known) = self.0[0].get(key) {
            return Some(known.clone());
        }
        let (key, older) = self.0[1].remove_entry(key)?;
        self.insert(key, older.clone());
        Some(older)
    }

    pub fn insert(&mut self, key: Term, value: T) {
        if self.0[0].len() >= RECENT {
            self.0.swap(0, 1);
            self.0[0].clear();
        }
        self.0[0].insert(key, value);
    }
}

/// For a rule `G`, by the label `l`: `Adds(each_arrow(G, m), r, n) ⊢ Adds(each_arrow(G, arrow(l, X, m)), r, …)`.
pub(super) type ByLabel = Rc<RefCell<FxHashMap<Term, Thm>>>;

/// The variables of those theorems, and the one that stands in `G` for the other operand.
pub(super) struct Unknowns {
    pub target: Term,
    pub later: Term,
    pub base: Term,
    pub made: Term,
    pub other: Term,
}

impl Unknowns {
    /// From the constant `arrow`.
    pub fn new(arrow: &Term) -> Unknowns {
        let types = peri_hol::logic::split_function(arrow.ty()).0;
        let [target, other] = ["X", "Q"].map(|name| Term::var(name, types[1]));
        let [later, base, made] = ["m", "r", "n"].map(|name| Term::var(name, types[2]));
        Unknowns { target, later, base, made, other }
    }
}
