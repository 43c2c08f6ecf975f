//! The choices that wait for more to be known of their types. Each is looked at again only when one of
//! its unknowns has been solved, which keeps inference close to linear.

use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy)]
pub(super) enum Pending {
    Overload(usize),
    Place(usize),
}

/// Choices are numbered in the order in which they came up.
pub(super) type Turn = usize;

#[derive(Default)]
pub(super) struct Agenda {
    waiting: BTreeMap<Turn, Pending>,
    count: usize,
    /// Those that the types may now decide.
    due: BTreeSet<Turn>,
    /// By unknown.
    watchers: FxHashMap<usize, Vec<Turn>>,
    /// How many of the solved unknowns have woken their watchers.
    seen: usize,
}

impl Agenda {
    pub fn push(&mut self, pending: Pending) {
        self.waiting.insert(self.count, pending);
        self.due.insert(self.count);
        self.count += 1;
    }

    pub fn turns(&self) -> BTreeSet<Turn> {
        self.waiting.keys().copied().collect()
    }

    pub fn get(&self, turn: Turn) -> Option<Pending> {
        self.waiting.get(&turn).copied()
    }

    pub fn remove(&mut self, turn: Turn) {
        self.waiting.remove(&turn);
    }

    pub fn watch(&mut self, turn: Turn, unknowns: &[usize]) {
        unknowns.iter().for_each(|unknown| self.watchers.entry(*unknown).or_default().push(turn));
    }

    /// The first due choice from `start` on, or else the first of all. `solved` lists every solved unknown.
    pub fn next_due(&mut self, start: Turn, solved: &[usize]) -> Option<(Turn, Pending)> {
        for unknown in solved.iter().skip(std::mem::replace(&mut self.seen, solved.len())) {
            self.due.extend(self.watchers.remove(unknown).into_iter().flatten());
        }
        loop {
            let turn = *self.due.range(start..).next().or(self.due.first())?;
            self.due.remove(&turn);
            if let Some(pending) = self.get(turn) {
                return Some((turn, pending));
            }
        }
    }
}
