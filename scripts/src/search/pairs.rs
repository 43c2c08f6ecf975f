//! The search of the pairs of a demand and a state, trace by trace, so that the first fault is a shortest one
//! unless a dive finds it.
//! It must not know any operator, nor any particular demand.

use super::demands::{Demand, Demands, Observation};
use crate::error::Result;
use crate::states::{Label, Move, State, labelled, waits};
use crate::system::{Lasso, System};
use peri_budgets::exploration::Headway;
use peri_budgets::limits;
use peri_cspm::{Event, Model};
use rustc_hash::FxHashSet;
use std::time::Instant;

/// The listener hears of the search once in so many pairs.
const PAIRS_PER_REPORT: usize = 1 << 14;
/// After so many pairs, as many are tried depth first, for a fault that lies beyond more short traces than can be searched.
const PAIRS_BEFORE_DIVING: usize = 300_000;

pub(crate) enum Comparison {
    Holds(Pairs),
    Fails(Fault),
}

/// All the pairs that the first leads to, but for those whose demand is lenient.
pub(crate) struct Pairs {
    pub first: (Demand, State),
    pub all: Vec<(Demand, State)>,
    /// How many moves they have together.
    pub moves: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub start: State,
    pub path: Vec<Move>,
    /// What is demanded at the end of the path, and what is seen there instead.
    pub demand: Demand,
    pub seen: Observation,
    /// For a divergence: the silent moves that lead back to the end of the path.
    pub cycle: Vec<Move>,
}

impl Fault {
    /// For a divergence before any event.
    pub fn diverging(start: State, Lasso { stem, cycle }: Lasso) -> Fault {
        Fault { start, path: stem, demand: Demand::NoDivergence, seen: Observation::Diverges, cycle }
    }

    pub fn trace(&self) -> Vec<Event> {
        self.path.iter().filter_map(Move::event).collect()
    }

    pub fn last(&self) -> State {
        self.path.last().map_or(self.start, |step| step.target)
    }
}

#[derive(Clone, Copy)]
struct Visit {
    demand: Demand,
    state: State,
    /// The position of the visit before, and the label of the move since. The first visit is its own.
    before: u32,
    label: Label,
}

struct Search<'a> {
    system: &'a mut System,
    demands: &'a mut Demands,
    visits: Vec<Visit>,
    seen: FxHashSet<(Demand, State)>,
    moves: u64,
    listener: Option<fn(Headway)>,
    began: Instant,
}

/// Whether the state meets the demand.
pub(crate) fn compare(
    system: &mut System,
    demands: &mut Demands,
    first: (Demand, State),
    listener: Option<fn(Headway)>,
) -> Result<Comparison> {
    let mut search = Search::new(system, demands, listener);
    let fault = search.run(first);
    listener.iter().filter(|_| search.visits.len() >= PAIRS_PER_REPORT).for_each(|it| it(Headway::Ended));
    Ok(match fault.map_err(|error| error.after(search.visits.len(), false))? {
        Some(fault) => Comparison::Fails(fault),
        None => {
            let all = search.visits.iter().map(|visit| (visit.demand, visit.state)).collect();
            Comparison::Holds(Pairs { first, all, moves: search.moves })
        }
    })
}

impl<'a> Search<'a> {
    fn new(system: &'a mut System, demands: &'a mut Demands, listener: Option<fn(Headway)>) -> Search<'a> {
        let (visits, seen) = Default::default();
        Search { system, demands, visits, seen, moves: 0, listener, began: Instant::now() }
    }

    /// Depth first, and silent moves before events.
    fn dive(&mut self, demand: Demand, state: State) -> Result<Option<Fault>> {
        self.add(demand, 0, Move::silent(state))?;
        let mut pending = vec![0];
        while let Some(position) = pending.pop().filter(|_| self.visits.len() < PAIRS_BEFORE_DIVING) {
            let known = self.visits.len();
            if let Some(fault) = self.follow_silently(position)? {
                return Ok(Some(fault));
            } else if let Some(event) = self.follow_events(position)? {
                return Ok(Some(self.fault(position, Observation::Does(event))));
            }
            pending.extend((known..self.visits.len()).rev());
        }
        Ok(None)
    }

    fn run(&mut self, (demand, state): (Demand, State)) -> Result<Option<Fault>> {
        self.add(demand, 0, Move::silent(state))?;
        let (mut level, mut has_dived) = (0, false);
        while level < self.visits.len() {
            let mut next = level;
            while next < self.visits.len() {
                if let Some(fault) = self.follow_silently(next)? {
                    return Ok(Some(fault));
                }
                next += 1;
                if !has_dived && self.visits.len() > PAIRS_BEFORE_DIVING {
                    has_dived = true;
                    let mut diver = Search::new(self.system, self.demands, None);
                    if let Some(fault) = diver.dive(demand, state)? {
                        return Ok(Some(fault));
                    }
                }
            }
            for position in level..next {
                if let Some(event) = self.follow_events(position)? {
                    return Ok(Some(self.fault(position, Observation::Does(event))));
                }
            }
            level = next;
        }
        Ok(None)
    }

    fn add(&mut self, demand: Demand, before: usize, Move { label, target }: Move) -> Result<()> {
        self.moves += 1;
        if self.seen.insert((demand, target)) && !self.demands.is_lenient(self.system, demand)? {
            limits::tick()?;
            self.visits.push(Visit { demand, state: target, before: before as u32, label });
            if let Some(listener) = self.listener.filter(|_| self.visits.len().is_multiple_of(PAIRS_PER_REPORT)) {
                listener(Headway::Searching { states: self.visits.len(), elapsed: self.began.elapsed() });
            }
        }
        Ok(())
    }

    /// Gives what is wrong with the state, before any event.
    fn follow_silently(&mut self, position: usize) -> Result<Option<Fault>> {
        let (Visit { demand, state, .. }, model) = (self.visits[position], self.demands.model);
        if model == Model::FailuresDivergences
            && let Some(lasso) = self.system.divergence(state)?
        {
            let fault = self.fault(position, Observation::Diverges);
            return Ok(Some(Fault { path: [&fault.path[..], &lasso.stem].concat(), cycle: lasso.cycle, ..fault }));
        }
        let moves = self.system.moves(state)?;
        labelled(&moves, Label::Tau).iter().try_for_each(|step| self.add(demand, position, *step))?;
        let seen = if waits(&moves) {
            let is_allowed = model == Model::Traces || self.demands.allows_waiting(self.system, demand, &moves)?;
            (!is_allowed).then_some(Observation::Refuses(state))
        } else {
            let ends = !labelled(&moves, Label::Tick).is_empty();
            (ends && !self.demands.allows_ending(self.system, demand)?).then_some(Observation::Ends)
        };
        Ok(seen.map(|seen| self.fault(position, seen)))
    }

    /// Gives an event that is not allowed.
    fn follow_events(&mut self, position: usize) -> Result<Option<Event>> {
        let Visit { demand, state, .. } = self.visits[position];
        for step in self.system.moves(state)?.iter() {
            let Some(event) = step.event() else { continue };
            let Some(next) = self.demands.after(self.system, demand, event)? else { return Ok(Some(event)) };
            self.add(next, position, *step)?;
        }
        Ok(None)
    }

    fn fault(&self, position: usize, seen: Observation) -> Fault {
        let earlier = |at: &usize| (*at > 0).then(|| self.visits[*at].before as usize);
        let positions = Vec::from_iter(std::iter::successors(Some(position), earlier));
        let visits = positions.iter().rev().skip(1).map(|at| self.visits[*at]);
        let path = visits.map(|visit| Move { label: visit.label, target: visit.state }).collect();
        Fault { start: self.visits[0].state, path, demand: self.visits[position].demand, seen, cycle: Vec::new() }
    }
}
