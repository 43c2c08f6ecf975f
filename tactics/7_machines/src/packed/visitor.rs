//! What any thread does with one vector: judge it, and send its successors. It must not know the order of the search.

use super::layout::Change;
use super::network::{DEMAND, Network, Standing};
use super::post::Sender;
use super::rules::Sort;
use super::watcher::{Aim, Watch, Watcher};
use crate::nodes::{Event, Value};
use crate::refinement::Refusals;
use std::ops::ControlFlow::{self, Break, Continue};

/// What is wrong with a vector.
#[derive(Clone, Copy)]
pub enum Flaw {
    Diverging,
    Doing(Event),
    Refusing,
    Ending(Value),
}

pub enum Remark {
    /// Nothing has been sent.
    Unprepared,
    Flawed(Flaw),
    /// It is not [plain](Aim::Plain).
    Intricate,
}

#[derive(Default)]
pub struct Scratch {
    changes: Vec<Change>,
    offers: Vec<Event>,
}

pub struct Visitor<'a> {
    pub network: &'a Network,
    pub watcher: &'a Watcher,
    pub sort: Sort,
    pub refusals: Refusals,
}

impl Visitor<'_> {
    /// Whether a visit for the events finds every flaw, so that none is needed for the silent moves.
    pub fn needs_only_events(&self) -> bool {
        self.watcher.aim == Aim::DeadlockFree && self.refusals == Refusals::Compared && self.network.has_only_events()
    }

    /// What a state does before any event is judged along with its silent moves.
    pub fn visit(&self, sender: &mut Sender<'_>, scratch: &mut Scratch) -> Option<Remark> {
        let vector = sender.vector();
        let Some(watch) = self.watcher.watch(vector) else { return Some(Remark::Unprepared) };
        if self.watcher.is_met_outright(watch, vector) {
            return None;
        }
        let Some(standing) = self.network.standing(vector) else { return Some(Remark::Unprepared) };
        let flaw = match (self.sort, standing) {
            (Sort::Visible, _) => self.send_events(watch, standing, sender, scratch),
            (_, Standing::Diverging) => Some(Flaw::Diverging),
            (_, Standing::Ended(values)) => {
                (!self.watcher.allows_ending(watch, values)).then_some(Flaw::Ending(values))
            }
            (_, Standing::Moving) if self.watcher.aim == Aim::Plain => {
                let is_plain = !self.send_silent(standing, sender, scratch)
                    && self.offers(vector, scratch).is_sorted_by(|one, next| one < next);
                return (!is_plain).then_some(Remark::Intricate);
            }
            _ => {
                let is_judged = !self.send_silent(standing, sender, scratch) && self.refusals == Refusals::Compared;
                (is_judged && !self.watcher.allows_waiting(watch, self.offers(vector, scratch)))
                    .then_some(Flaw::Refusing)
            }
        };
        flaw.map(Remark::Flawed)
    }

    /// Whether there was any such move.
    fn send_silent(&self, standing: Standing<'_>, sender: &mut Sender<'_>, scratch: &mut Scratch) -> bool {
        let (state, mut has_moved) = ((sender.vector(), standing), false);
        let _: ControlFlow<()> = self.network.moves(state, Sort::Silent, &mut scratch.changes, |_, changes| {
            sender.send(changes);
            has_moved = true;
            Continue(())
        });
        has_moved
    }

    fn send_events(
        &self,
        watch: &Watch,
        standing: Standing<'_>,
        sender: &mut Sender<'_>,
        scratch: &mut Scratch,
    ) -> Option<Flaw> {
        let (state, mut has_moved) = ((sender.vector(), standing), false);
        let sent = self.network.moves(state, Sort::Visible, &mut scratch.changes, |event, changes| {
            let Some(next) = event.and_then(|event| self.watcher.after(watch, event)) else { return Break(event) };
            if next != state.0[DEMAND] {
                changes.push((DEMAND, next));
            }
            sender.send(changes);
            has_moved = true;
            Continue(())
        });
        match sent {
            Break(event) => event.map(Flaw::Doing),
            Continue(()) => (!has_moved && self.needs_only_events()).then_some(Flaw::Refusing),
        }
    }

    /// The event of each move, in order. Against deadlock, one is enough.
    fn offers<'s>(&self, vector: &[u32], Scratch { changes, offers }: &'s mut Scratch) -> &'s [Event] {
        offers.clear();
        let _ = self.network.moves((vector, Standing::Moving), Sort::Visible, changes, |event, _| {
            offers.extend(event);
            if self.watcher.aim == Aim::DeadlockFree { Break(()) } else { Continue(()) }
        });
        offers.sort_unstable();
        offers
    }
}
