//! All that a specification may be doing after a trace, as one state: the internal choice of those that the last
//! event leads to. It must not know the implementation.

use crate::model::Model;
use crate::nodes::{Event, Move, Node, State, Table};
use crate::system::System;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

/// What a state reaches silently, itself included.
#[derive(Default)]
pub struct Closure {
    /// Each member, and the one from which it was first reached.
    parents: FxHashMap<State, Option<State>>,
    /// `Chaos`, if that is a member.
    pub chaos: Option<State>,
    pub ended: Vec<State>,
    /// The members that wait, one for each set of events that is offered.
    stable: BTreeMap<Vec<Event>, State>,
    /// By the event, in the order of their targets, and each target once.
    pub after: BTreeMap<Event, Vec<Origin>>,
    /// How many moves the members have, and how many of them wait.
    moves: usize,
    waiting: usize,
}

/// The size of all that a specification may be doing after one trace.
#[derive(Clone, Copy)]
pub struct Breadth {
    pub states: usize,
    pub moves: usize,
    /// The states that have no silent move.
    pub waiting: usize,
    pub events: usize,
}

/// A move of a member.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub member: State,
    pub target: State,
}

impl Closure {
    pub(crate) fn of<M: Model>(system: &mut System<M>, start: State) -> Result<Closure, M::Error> {
        let mut closure = Closure::default();
        closure.parents.insert(start, None);
        let (mut members, mut next) = (vec![start], 0);
        while let Some(&member) = members.get(next) {
            next += 1;
            system.check_size(members.len())?;
            let moves = system.moves(member)?;
            match system.table.node(member) {
                Node::Chaos => closure.chaos = Some(member),
                Node::Ended(_) => closure.ended.push(member),
                _ if moves.iter().any(Move::is_silent) => {}
                _ => {
                    closure.stable.entry(offers(&moves)).or_insert(member);
                    closure.waiting += 1;
                }
            }
            closure.moves += moves.len();
            for &Move { event, target } in moves.iter() {
                if let Some(event) = event {
                    closure.after.entry(event).or_default().push(Origin { member, target });
                } else if let Entry::Vacant(place) = closure.parents.entry(target) {
                    place.insert(Some(member));
                    members.push(target);
                }
            }
        }
        for origins in closure.after.values_mut() {
            origins.sort_by_key(|origin| origin.target);
            origins.dedup_by_key(|origin| origin.target);
        }
        Ok(closure)
    }

    /// In no particular order.
    pub(crate) fn members(&self) -> impl Iterator<Item = State> {
        self.parents.keys().copied()
    }

    pub(crate) fn breadth(&self) -> Breadth {
        Breadth { states: self.parents.len(), moves: self.moves, waiting: self.waiting, events: self.after.len() }
    }

    pub fn contains(&self, state: State) -> bool {
        self.parents.contains_key(&state)
    }

    /// The member whose silent move leads to this one. The start has none.
    pub fn parent(&self, member: State) -> Option<State> {
        *self.parents.get(&member)?
    }

    /// A member that waits.
    pub(crate) fn waiting(&self) -> Option<State> {
        self.stable.values().next().copied()
    }

    /// A member that waits, and offers no more than these moves do.
    pub fn waiting_within(&self, moves: &[Move]) -> Option<State> {
        let is_offered = |event: &Event| has_event(moves, *event);
        self.stable.iter().find(|(events, _)| events.iter().all(is_offered)).map(|(_, member)| *member)
    }
}

fn offers(moves: &[Move]) -> Vec<Event> {
    let mut events: Vec<Event> = moves.iter().filter_map(|step| step.event).collect();
    events.dedup();
    events
}

/// The moves must be in order.
pub(crate) fn has_event(moves: &[Move], event: Event) -> bool {
    moves.binary_search_by_key(&Some(event), |step| step.event).is_ok()
}

/// How a balanced tree divides its leaves, if there are several.
pub fn halves<T>(leaves: &[T]) -> Option<(&[T], &[T])> {
    (leaves.len() > 1).then(|| leaves.split_at(leaves.len() / 2))
}

/// The internal choice of the targets, as a balanced tree. There must be one.
pub(crate) fn choice_of(table: &mut Table, origins: &[Origin]) -> State {
    let Some((left, right)) = halves(origins) else { return origins[0].target };
    let choice = Node::Internal(choice_of(table, left), choice_of(table, right));
    table.state(choice)
}
