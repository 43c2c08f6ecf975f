//! Proving only as much of the built-in library as some theorems need, since recorded proofs are large.
//!
//! A first load merely states the library's theorems. Those that the wanted theorems then rest on are proved
//! one by one, to learn what they rest on in turn. A second load proves just these. Nothing here is trusted:
//! a theorem that is left out keeps its tag, and so does whatever uses it.

use super::sharing::Sharing;
use super::{Loader, Unit};
use crate::commands::Scrutiny;
use crate::source::Item;
use crate::{Context, Entry, Options, Report, Theorem};
use peri_kernel::{Name, Thm};
use rustc_hash::{FxHashMap, FxHashSet};
use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, PoisonError};

/// The oracle tag of a library theorem that has been stated and not proved.
pub const DEFERRED: &str = "deferred";

/// The items whose proofs are long. What `healthiness` derives is known only by trying, so there the proofs are
/// made and thrown away.
const PROVING: [&str; 4] = ["theorem", "lemma", "refute", "healthiness"];

/// A theory's name, and the offset of one of its items.
type Place = (Name, usize);

#[derive(Default)]
pub(super) struct Deferral {
    /// The positions, among the entries that each item adds, of those that keep their proofs.
    needed: FxHashMap<Place, FxHashSet<usize>>,
    /// By the address of the oracle's step, which the oracle keeps taken.
    stated: Mutex<FxHashMap<usize, (Stated, Thm)>>,
    sharing: Mutex<Sharing>,
}

struct Stated {
    before: Context,
    source: Arc<super::Source>,
    item: Item,
    position: usize,
}

fn address(thm: &Thm) -> Option<usize> {
    thm.step().map(|step| Arc::as_ptr(step).addr())
}

/// `before` with what an item added on the way to `after`, each theorem replaced by what `proof` gives for it
/// and its position.
fn with_proofs(before: &Context, after: &Context, mut proof: impl FnMut(usize, &Thm) -> Thm) -> Context {
    let mut context = before.clone();
    for (position, entry) in after.entries_from(before.entry_count()).into_iter().enumerate() {
        context.adopt(match entry {
            Entry::Theorem(it) => {
                Entry::Theorem(Arc::new(Theorem { thm: proof(position, &it.thm), ..Theorem::clone(&it) }))
            }
            Entry::Rule { set, name, thm } => Entry::Rule { set, name, thm: proof(position, &thm) },
            other => other,
        });
    }
    context.take_local_names(after);
    context
}

impl Deferral {
    /// Runs an item, and keeps as little of its proofs as will do.
    pub fn run(&self, before: &Context, unit: &Unit, item: &Item, options: &Options) -> (Context, Vec<Report>) {
        let (needed, is_long) =
            (self.needed.get(&(unit.name, item.span.start)), PROVING.contains(&item.keyword.as_str()));
        let scrutiny = match needed {
            _ if !unit.is_background() => Scrutiny::Full,
            None if is_long => Scrutiny::StatementOnly,
            _ => Scrutiny::WithoutWarnings,
        };
        let (after, mut reports) = before.run_under(scrutiny, &unit.source.text, item, options);
        let proof =
            |position, thm: &Thm| match scrutiny == Scrutiny::Full || needed.is_some_and(|it| it.contains(&position)) {
                true => self.sharing.lock().unwrap_or_else(PoisonError::into_inner).shared(thm),
                false => self.stated(
                    thm,
                    Stated { before: before.clone(), source: unit.source.clone(), item: item.clone(), position },
                ),
            };
        let context = if is_long { with_proofs(before, &after, proof) } else { after };
        // What rests on a deferred theorem is nothing that the user could mend.
        reports.retain(|_| !unit.is_background());
        (context, reports)
    }

    /// An oracle for `thm`. The first load notes where it was stated.
    fn stated(&self, thm: &Thm, place: Stated) -> Thm {
        let Ok(oracle) = Thm::oracle(DEFERRED.into(), thm.hyps(), thm.concl()) else { return thm.clone() };
        if let Some(key) = address(&oracle).filter(|_| self.needed.is_empty()) {
            self.stated.lock().unwrap_or_else(PoisonError::into_inner).insert(key, (place, oracle.clone()));
        }
        oracle
    }
}

impl Loader {
    /// From now on, the theorems of built-in theories that are only imported are stated under the tag [`DEFERRED`].
    /// Reports are kept for [`Loader::recall`], since only those of the last load count.
    pub fn defer_library_proofs(&mut self) {
        self.keeps_reports = true;
        // Which proof of a sequent comes first must not depend on thread timing.
        self.settings.jobs = Some(NonZeroUsize::MIN);
        self.deferral = Some(Deferral::default());
    }

    /// Forgets all that is loaded, so that the next load proves the deferred theorems under `wanted` too.
    /// `oracles` tells what a recorded proof takes on trust.
    pub fn undefer(&mut self, wanted: Vec<Thm>, oracles: impl Fn(&Thm) -> Vec<Thm>) {
        let Some(Deferral { mut needed, stated, .. }) = self.deferral.take() else { return };
        let mut stated = stated.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut open: Vec<Thm> = wanted.into_iter().flat_map(|thm| oracles(&thm)).collect();
        // For each item that has been run again, the oracles under each of its entries.
        let mut uses: FxHashMap<Place, Vec<Vec<Thm>>> = FxHashMap::default();
        while let Some(oracle) = open.pop() {
            let Some((Stated { before, source, item, position }, _)) =
                address(&oracle).and_then(|it| stated.remove(&it))
            else {
                continue;
            };
            let place = (before.name(), item.span.start);
            needed.entry(place).or_default().insert(position);
            let run_again = || {
                let (after, _) = before.run_under(Scrutiny::WithoutWarnings, &source.text, &item, &Options::default());
                let under = |entry: &Entry| entry.thm().map(&oracles).unwrap_or_default();
                after.entries_from(before.entry_count()).iter().map(under).collect()
            };
            open.extend(uses.entry(place).or_insert_with(run_again).get(position).into_iter().flatten().cloned());
        }
        self.unload();
        self.deferral = Some(Deferral { needed, ..Deferral::default() });
    }

    /// Forgets all that is loaded or deferred, so that the next load proves everything.
    pub fn unload(&mut self) {
        self.deferral = None;
        self.units.iter_mut().for_each(|unit| drop(unit.loaded.take()));
    }
}
