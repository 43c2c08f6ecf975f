//! What a proof went through: the meaning of its names, and its goals at each point. It must not know who asks.
//!
//! A proof returns only its theorem, so the trail is gathered beside it, for the thread that runs it.

use peri_kernel::Name;
use peri_syntax::{MixedChoice, Span};
use peri_tactics::Goal;
use peri_tactics::findings::{self, Finding};
use std::cell::RefCell;
use std::collections::BTreeMap;

/// What a name outside the terms is. Reading gives a first guess, which running may correct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Tactic,
    /// An assumption or a theorem, in a tactic that has not run.
    Fact,
    Theorem,
    Assumption,
    /// It names an assumption, a variable or a parameter, for the rest of the extent that it stands in.
    Binder,
    /// A binder if the name is not bound yet, as in `intro(x)` and `induct(x)`.
    Given,
    /// Such as `using`.
    Key,
    Attribute,
}

#[derive(Clone, Default)]
pub(crate) struct Trail {
    /// By the offset of the name.
    pub roles: BTreeMap<usize, (Name, Role)>,
    /// The stretches that names are bound within.
    pub extents: Vec<Span>,
    /// The goals from an offset on, for as long as a proof or a tactic goes on; by that offset and their bounds.
    pub stages: BTreeMap<(usize, usize, usize), Vec<Goal>>,
    /// Where `by` and a tactic for this goal could stand, in place of what is there.
    pub gaps: BTreeMap<(usize, usize), Goal>,
    /// What each call of a tactic has inferred that it could be given.
    pub inferred: BTreeMap<(usize, usize), Vec<Finding>>,
    pub choices: Vec<MixedChoice>,
}

thread_local!(static CURRENT: RefCell<Option<Trail>> = const { RefCell::new(None) });

impl Trail {
    pub fn of<T>(work: impl FnOnce() -> T) -> (T, Trail) {
        let outer = CURRENT.replace(Some(Trail::default()));
        let result = work();
        (result, CURRENT.replace(outer).unwrap_or_default())
    }
}

pub(crate) fn is_wanted() -> bool {
    CURRENT.with_borrow(Option::is_some)
}

fn note(change: impl FnOnce(&mut Trail)) {
    CURRENT.with_borrow_mut(|current| current.as_mut().map(change));
}

pub(crate) fn role(span: Span, name: Name, role: Role) {
    note(|trail| _ = trail.roles.insert(span.start, (name, role)));
}

pub(crate) fn extent(span: Span) {
    note(|trail| trail.extents.push(span));
}

pub(crate) fn stage(within: Span, from: usize, goals: &[Goal]) {
    note(|trail| _ = trail.stages.insert((from, within.start, within.end), goals.to_vec()));
}

pub(crate) fn gap(span: Span, goal: &Goal) {
    note(|trail| _ = trail.gaps.insert((span.start, span.end), goal.clone()));
}

pub(crate) fn choices(mixed: &[MixedChoice]) {
    note(|trail| trail.choices.extend(mixed));
}

/// Runs a tactic, and notes those of its findings that it `accepts` as arguments.
pub(crate) fn inferring<T>(call: Span, accepts: impl Fn(&str) -> bool, work: impl FnOnce() -> T) -> T {
    if !is_wanted() {
        return work();
    }
    let (result, found) = findings::gather(work);
    let arguments = Vec::from_iter(found.iter().filter(|it| !it.claims.is_empty() && accepts(&it.label)).cloned());
    if !arguments.is_empty() {
        note(|trail| _ = trail.inferred.insert((call.start, call.end), arguments));
    }
    found.into_iter().for_each(findings::note);
    result
}

/// For a second attempt, which leaves the trail of the first if it fails too.
pub(crate) fn unless_failed<T, E>(work: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    let before = CURRENT.with_borrow_mut(|current| {
        let before = current.clone();
        current.iter_mut().for_each(|trail| {
            trail.gaps.clear();
            trail.inferred.clear();
        });
        before
    });
    work().inspect_err(|_| CURRENT.set(before))
}
