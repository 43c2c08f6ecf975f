//! What may be demanded of a state, and what is demanded after an event, as in the library's `ScriptDemands`.
//! It must not know the order of the search.

use super::normal::{Group, Normal};
use crate::error::Result;
use crate::states::{Move, State, offered, offers};
use crate::system::System;
use peri_cspm::{Event, Model};

/// Something that a state is seen to do at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Observation {
    Does(Event),
    Ends,
    /// It waits, and refuses all that this state does.
    Refuses(State),
    Diverges,
}

/// Where divergence counts, all but a lenient one forbid it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Demand {
    Anything,
    NoDeadlock,
    NoDivergence,
    /// To do only what the group permits.
    Like(Group),
    /// To refuse nothing that the group can do, and to do nothing else if it can end.
    InStep(Group),
    /// Not to refuse the trace, of which so many events are done.
    Insisting(u32),
    /// Not to show the shunned observation after the trace, of which so many events are done.
    Avoiding(u32),
}

pub(crate) struct Demands {
    pub model: Model,
    pub normal: Normal,
    pub trace: Vec<Event>,
    pub shunned: Observation,
}

impl Demands {
    pub fn new(model: Model) -> Demands {
        Demands { model, normal: Normal::default(), trace: Vec::new(), shunned: Observation::Diverges }
    }

    /// For [`Demand::Insisting`].
    pub fn along(model: Model, trace: &[Event]) -> Demands {
        Demands { trace: trace.to_vec(), ..Demands::new(model) }
    }

    /// For [`Demand::Avoiding`].
    pub fn avoiding(model: Model, trace: &[Event], shunned: Observation) -> Demands {
        Demands { shunned, ..Demands::along(model, trace) }
    }

    fn next_event(&self, done: u32) -> Option<Event> {
        self.trace.get(done as usize).copied()
    }

    /// What is forbidden at once, if the demand is to avoid that.
    fn shunned_by(&self, demand: Demand) -> Option<Observation> {
        matches!(demand, Demand::Avoiding(done) if self.next_event(done).is_none()).then_some(self.shunned)
    }

    /// Whether the demand allows everything.
    pub fn is_lenient(&mut self, system: &mut System, demand: Demand) -> Result<bool> {
        Ok(match demand {
            Demand::Anything => true,
            Demand::Insisting(done) => self.next_event(done).is_none(),
            Demand::Like(group) if self.model == Model::FailuresDivergences => {
                self.normal.divergence(system, group)?.is_some()
            }
            _ => false,
        })
    }

    /// What is demanded after the event, if that is allowed.
    pub fn after(&mut self, system: &mut System, demand: Demand, event: Event) -> Result<Option<Demand>> {
        Ok(match demand {
            Demand::Anything | Demand::NoDeadlock | Demand::NoDivergence => Some(demand),
            Demand::Like(group) => self.normal.successor(system, group, event)?.map(Demand::Like),
            Demand::InStep(group) if self.normal.closure(system, group)?.ending.is_some() => None,
            Demand::InStep(group) => self.normal.successor(system, group, event)?.map(Demand::InStep),
            Demand::Insisting(done) if self.next_event(done) == Some(event) => Some(Demand::Insisting(done + 1)),
            Demand::Avoiding(done) if self.next_event(done) == Some(event) => Some(Demand::Avoiding(done + 1)),
            _ if self.shunned_by(demand) == Some(Observation::Does(event)) => None,
            Demand::Insisting(_) | Demand::Avoiding(_) => Some(Demand::Anything),
        })
    }

    pub fn allows_ending(&mut self, system: &mut System, demand: Demand) -> Result<bool> {
        Ok(match demand {
            Demand::Like(group) => self.normal.closure(system, group)?.ending.is_some(),
            Demand::Insisting(_) => false,
            _ => self.shunned_by(demand) != Some(Observation::Ends),
        })
    }

    /// Whether a state may wait with these moves.
    pub fn allows_waiting(&mut self, system: &mut System, demand: Demand, moves: &[Move]) -> Result<bool> {
        Ok(match (demand, self.shunned_by(demand)) {
            (Demand::NoDeadlock, _) => !moves.is_empty(),
            (Demand::Like(group), _) => self.normal.closure(system, group)?.waiting_within(moves).is_some(),
            (Demand::InStep(group), _) => {
                let closure = self.normal.closure(system, group)?;
                closure.ending.is_none() && closure.after.keys().all(|event| offers(moves, *event))
            }
            (Demand::Insisting(done), _) => self.next_event(done).is_none_or(|event| offers(moves, event)),
            (_, Some(Observation::Refuses(refuser))) => {
                let others = system.moves(refuser)?;
                offered(moves).into_iter().any(|event| !offers(&others, event))
            }
            _ => true,
        })
    }
}
