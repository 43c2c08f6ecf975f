//! What inference has found, on its way to the user. It must not know how that is printed.
//!
//! A tactic returns only goals, so the findings of a proof are gathered beside it, for the thread that runs it.

use peri_kernel::Term;
use std::cell::{Cell, RefCell};

#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    /// Such as `invariant`: the argument of the tactic that would take the claims. Without claims it is a remark.
    pub label: String,
    pub claims: Vec<Claim>,
}

/// `∀ bound • in_loop(owner, var locals • term)`, as far as it has those parts.
#[derive(Clone, Debug, PartialEq)]
pub struct Claim {
    pub bound: Vec<Term>,
    pub owner: Option<Term>,
    pub locals: Vec<Term>,
    /// Its variables have the names that the user would write, such as `x'`.
    pub term: Term,
}

impl Finding {
    pub fn new(label: impl Into<String>, terms: impl IntoIterator<Item = Term>) -> Finding {
        let plain = |term| Claim { bound: Vec::new(), owner: None, locals: Vec::new(), term };
        Finding { label: label.into(), claims: terms.into_iter().map(plain).collect() }
    }
}

thread_local! {
    static NOTED: RefCell<Option<Vec<Finding>>> = const { RefCell::new(None) };
    static IS_DECLINED: Cell<bool> = const { Cell::new(false) };
}

/// Whatever changes the outcome of a tactic by inference must note something, if only a finding without a label.
pub fn note(finding: Finding) {
    NOTED.with_borrow_mut(|noted| noted.iter_mut().for_each(|noted| noted.push(finding.clone())));
}

/// Runs `work`, and gives what it noted. An outer call does not get those.
pub fn gather<T>(work: impl FnOnce() -> T) -> (T, Vec<Finding>) {
    let outer = NOTED.replace(Some(Vec::new()));
    let result = work();
    (result, NOTED.replace(outer).unwrap_or_default())
}

/// Runs `work` so that [`are_wanted`] is false.
pub fn declining<T>(work: impl FnOnce() -> T) -> T {
    /// Also if the work panics.
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            IS_DECLINED.set(self.0);
        }
    }
    let _restore = Restore(IS_DECLINED.replace(true));
    work()
}

/// Whether a tactic may infer. If not, it must leave the goals that it would leave without.
pub fn are_wanted() -> bool {
    !IS_DECLINED.get()
}
