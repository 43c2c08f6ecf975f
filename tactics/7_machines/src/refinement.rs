//! The search of the pairs of a demand and a state, trace by trace, so that the first fault is a shortest one.
//! It must not know any operator, nor any particular demand.

use crate::demands::{Demands, Observation, Spec};
use crate::extent::Extent;
use crate::model::Model;
use crate::nodes::{Event, Move, Node, State};
use crate::system::System;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Refusals {
    Compared,
    Ignored,
}

pub enum Comparison {
    /// The first pair, and all that events lead to, apart from those whose demand is met outright.
    Holds(Vec<(Spec, State)>),
    Fails(Fault),
}

/// Likewise, where the pairs need not be listed.
pub enum Survey {
    Holds(Extent),
    Fails(Fault),
}

#[derive(Clone, Debug)]
pub struct Fault {
    pub start: State,
    pub path: Vec<Move>,
    /// What is demanded at the end of the path, and what is seen there instead.
    pub spec: Spec,
    pub seen: Observation,
}

impl Fault {
    pub fn trace(&self) -> Vec<Event> {
        self.path.iter().filter_map(|step| step.event).collect()
    }

    /// The number of events, with one that is itself the fault.
    pub fn length(&self) -> usize {
        self.trace().len() + usize::from(matches!(self.seen, Observation::Doing(_)))
    }

    pub fn last(&self) -> State {
        self.path.last().map_or(self.start, |step| step.target)
    }
}

struct Visit {
    spec: Spec,
    state: State,
    /// The visit before, and the event since.
    came_by: Option<(usize, Option<Event>)>,
    follows_event: bool,
}

struct Search<'a, M> {
    system: &'a mut System<M>,
    demands: &'a mut Demands,
    visits: Vec<Visit>,
    /// None for a pair whose demand is met outright.
    positions: FxHashMap<(Spec, State), Option<usize>>,
    transitions: u64,
}

/// Whether the state meets the demand.
pub fn compare<M: Model>(
    system: &mut System<M>,
    demands: &mut Demands,
    refusals: Refusals,
    pair: (Spec, State),
) -> Result<Comparison, M::Error> {
    Ok(measured(system, demands, refusals, pair)?.0)
}

/// Likewise, with all the states that were searched and the number of transitions.
pub(crate) fn measured<M: Model>(
    system: &mut System<M>,
    demands: &mut Demands,
    refusals: Refusals,
    (spec, state): (Spec, State),
) -> Result<(Comparison, Vec<State>, u64), M::Error> {
    let mut search = Search { system, demands, visits: Vec::new(), positions: FxHashMap::default(), transitions: 0 };
    search.add(Visit { spec, state, came_by: None, follows_event: true })?;
    let mut level = 0;
    while level < search.visits.len() {
        let mut next = level;
        while next < search.visits.len() {
            if let Some(seen) = search.follow_silently(next, refusals)? {
                return Ok((search.fault(next, seen), Vec::new(), search.transitions));
            }
            next += 1;
        }
        for position in level..next {
            if let Some(event) = search.follow_events(position)? {
                return Ok((search.fault(position, Observation::Doing(event)), Vec::new(), search.transitions));
            }
        }
        level = next;
    }
    let kept = search.visits.iter().filter(|visit| visit.follows_event);
    search.system.reached = search.positions.len();
    let states = search.visits.iter().map(|visit| visit.state).collect();
    Ok((Comparison::Holds(kept.map(|visit| (visit.spec, visit.state)).collect()), states, search.transitions))
}

impl<M: Model> Search<'_, M> {
    fn add(&mut self, visit: Visit) -> Result<(), M::Error> {
        self.system.reached = self.positions.len();
        self.transitions += u64::from(visit.came_by.is_some());
        self.system.check_size(self.visits.len())?;
        match self.positions.entry((visit.spec, visit.state)) {
            Entry::Occupied(known) => {
                if let Some(position) = *known.get() {
                    self.visits[position].follows_event |= visit.follows_event;
                }
            }
            Entry::Vacant(place) if self.demands.is_met_outright(self.system, visit.spec, visit.state)? => {
                place.insert(None);
            }
            Entry::Vacant(place) => {
                place.insert(Some(self.visits.len()));
                self.visits.push(visit);
            }
        }
        Ok(())
    }

    /// Gives what is wrong with the state, before any event.
    fn follow_silently(&mut self, position: usize, refusals: Refusals) -> Result<Option<Observation>, M::Error> {
        let Visit { spec, state, .. } = self.visits[position];
        match self.system.table.node(state) {
            Node::Chaos => return Ok(Some(Observation::Diverging)),
            Node::Ended(values) => return Ok(Some(Observation::Ending(values))),
            _ => {}
        }
        let moves = self.system.moves(state)?;
        for step in moves.iter().filter(|step| step.is_silent()) {
            self.add(Visit { spec, state: step.target, came_by: Some((position, None)), follows_event: false })?;
        }
        let is_judged = refusals == Refusals::Compared && !moves.iter().any(Move::is_silent);
        let is_wrong = is_judged && !self.demands.allows_waiting(self.system, spec, &moves)?;
        Ok(is_wrong.then_some(Observation::Refusing(state)))
    }

    /// Gives an event that is not allowed.
    fn follow_events(&mut self, position: usize) -> Result<Option<Event>, M::Error> {
        let Visit { spec, state, .. } = self.visits[position];
        for step in self.system.moves(state)?.iter() {
            let Some(event) = step.event else { continue };
            let Some(spec) = self.demands.after(self.system, spec, event)? else { return Ok(Some(event)) };
            self.add(Visit { spec, state: step.target, came_by: Some((position, step.event)), follows_event: true })?;
        }
        Ok(None)
    }

    fn fault(&self, position: usize, seen: Observation) -> Comparison {
        let (mut visit, mut path) = (&self.visits[position], Vec::new());
        while let Some((before, event)) = visit.came_by {
            path.push(Move { event, target: visit.state });
            visit = &self.visits[before];
        }
        path.reverse();
        Comparison::Fails(Fault { start: visit.state, path, spec: self.visits[position].spec, seen })
    }
}
