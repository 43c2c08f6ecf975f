//! Proving only as much of the built-in library as some theorems need, since recorded proofs are large.
//!
//! A first load merely states the library's theorems. Those that the wanted theorems then rest on are proved
//! one by one, to learn what they rest on in turn. A second load proves just these. Nothing here is trusted:
//! a theorem that is left out keeps its tag, and so does whatever uses it.

use super::{Loader, Unit};
use crate::commands::Scrutiny;
use crate::source::Item;
use crate::{Context, Entry, Options};
use peri_kernel::{Name, Thm};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::{Arc, Mutex, PoisonError};

/// The oracle tag of a library theorem that has been stated and not proved.
pub const DEFERRED: &str = "deferred";

/// A theory's name, and the offset of one of its items.
type Place = (Name, usize);

#[derive(Default)]
pub(super) struct Deferral {
    needed: FxHashSet<Place>,
    /// By the address of the oracle's step.
    stated: Mutex<FxHashMap<usize, Stated>>,
}

struct Stated {
    before: Context,
    source: Arc<super::Source>,
    item: Item,
    /// Keeps the address taken.
    _oracle: Thm,
}

fn address(thm: &Thm) -> Option<usize> {
    thm.step().map(|step| Arc::as_ptr(step).addr())
}

fn theorem_added(before: &Context, after: &Context) -> Option<Thm> {
    after.entries_from(before.entry_count()).into_iter().find_map(|entry| match entry {
        Entry::Theorem(theorem) => Some(theorem.thm.clone()),
        _ => None,
    })
}

impl Deferral {
    /// Runs an item of a built-in theory that is only imported. It has nothing to report that the user could mend.
    pub fn run(&self, before: &Context, unit: &Unit, item: &Item) -> Context {
        let is_needed = self.needed.contains(&(unit.name, item.span.start));
        let scrutiny = if is_needed { Scrutiny::WithoutWarnings } else { Scrutiny::StatementOnly };
        let (after, _) = before.run_under(scrutiny, &unit.source.text, item, &Options::default());
        if let Some((oracle, key)) = theorem_added(before, &after).and_then(|it| Some((it.clone(), address(&it)?)))
            && oracle.step().is_some_and(|step| matches!(**step, peri_kernel::Step::Oracle))
        {
            let stated =
                Stated { before: before.clone(), source: unit.source.clone(), item: item.clone(), _oracle: oracle };
            self.stated.lock().unwrap_or_else(PoisonError::into_inner).insert(key, stated);
        }
        after
    }
}

impl Loader {
    /// From now on, the theorems of built-in theories that are only imported are stated under the tag [`DEFERRED`].
    /// Reports are kept for [`Loader::recall`], since only those of the last load count.
    pub fn defer_library_proofs(&mut self) {
        self.keeps_reports = true;
        self.deferral = Some(Deferral::default());
    }

    /// Forgets all that is loaded, so that the next load proves the deferred theorems under `wanted` too.
    /// `oracles` tells what a recorded proof takes on trust.
    pub fn undefer(&mut self, wanted: Vec<Thm>, oracles: impl Fn(&Thm) -> Vec<Thm>) {
        let Some(Deferral { mut needed, stated }) = self.deferral.take() else { return };
        let mut stated = stated.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut open: Vec<Thm> = wanted.into_iter().flat_map(|thm| oracles(&thm)).collect();
        while let Some(oracle) = open.pop() {
            let Some(Stated { before, source, item, .. }) = address(&oracle).and_then(|it| stated.remove(&it)) else {
                continue;
            };
            needed.insert((before.name(), item.span.start));
            let (after, _) = before.run_under(Scrutiny::WithoutWarnings, &source.text, &item, &Options::default());
            open.extend(theorem_added(&before, &after).iter().flat_map(&oracles));
        }
        self.unload();
        self.deferral = Some(Deferral { needed, ..Deferral::default() });
    }

    /// Forgets all that is loaded, so that the next load proves everything.
    pub fn undefer_all(&mut self) {
        self.deferral = None;
        self.unload();
    }

    fn unload(&mut self) {
        self.units.iter_mut().for_each(|unit| drop(unit.loaded.take()));
    }
}
