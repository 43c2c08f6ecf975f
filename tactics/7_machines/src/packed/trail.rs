//! From a fault among vectors to a path of the system. It must not know how the fault was found.

use super::frame::collapses;
use super::layout::Change;
use super::network::{DEMAND, FRAME, Network, Standing};
use super::rules::Sort;
use super::store::{Id, Store};
use super::visitor::Flaw;
use super::watcher::Watcher;
use crate::demands::{Demand, Demands, Observation, Spec};
use crate::model::{Halt, Model};
use crate::nodes::{Event, Move, State};
use crate::refinement::{Comparison, Fault, Refusals, compare};
use crate::system::System;
use std::ops::ControlFlow;

pub enum Ending {
    Flaw(Flaw),
    /// Silent moves lead through these states. The first is the last.
    Round(Vec<Id>),
}

pub struct Trail<'a> {
    pub network: &'a Network,
    pub watcher: &'a Watcher,
    pub store: &'a Store,
}

impl Trail<'_> {
    pub fn fault<M: Model>(
        &self,
        system: &mut System<M>,
        demands: &mut Demands,
        spec: Spec,
        (first, last): (Id, Id),
        ending: Ending,
    ) -> Result<Fault, M::Error> {
        let mut ids =
            Vec::from_iter(std::iter::successors(Some(last), |id| (*id != first).then(|| self.store.parent(*id))));
        ids.reverse();
        let start = self.network.state(&mut system.table, &self.store.vector(first));
        let mut fault = Fault { start, path: self.path(system, &ids)?, spec, seen: Observation::Diverging };
        // The system would look for cycles in all that each hiding on the way reaches unseen.
        let spared = match ending {
            Ending::Flaw(flaw) => {
                fault.path.extend(collapses(system, fault.last())?.into_iter().map(Move::silent));
                fault.seen = match flaw {
                    Flaw::Diverging => Observation::Diverging,
                    Flaw::Doing(event) => Observation::Doing(event),
                    Flaw::Refusing => Observation::Refusing(fault.last()),
                    Flaw::Ending(values) => Observation::Ending(values),
                };
                fault.path.len() + 1
            }
            Ending::Round(round) => {
                let round = self.path(system, &round)?;
                let before_level = fault.path.iter().rposition(|step| !step.is_silent()).map_or(0, |last| last + 1);
                if system.note_cycle(fault.last(), &round)? { fault.path.len() + 1 } else { before_level }
            }
        };
        system.spare(states_of(&fault).take(spared));
        confirm(system, demands, &mut fault)?;
        for event in fault.trace() {
            fault.spec = demands.after(system, fault.spec, event)?.unwrap_or(fault.spec);
        }
        Ok(fault)
    }

    /// The moves through these states.
    fn path<M: Model>(&self, system: &mut System<M>, ids: &[Id]) -> Result<Vec<Move>, M::Error> {
        let mut path = Vec::new();
        for pair in ids.windows(2) {
            let (from, to) = (self.store.vector(pair[0]), self.store.vector(pair[1]));
            if let Some(Standing::Leaping(_)) = self.network.standing(&from) {
                let state = self.network.state(&mut system.table, &from);
                path.extend(collapses(system, state)?.into_iter().map(Move::silent));
            } else {
                path.push(Move { event: self.event(&from, &to), target: self.network.state(&mut system.table, &to) });
            }
        }
        Ok(path)
    }

    /// None if a silent move leads from one to the other, since the search took those first.
    fn event(&self, from: &[u32], to: &[u32]) -> Option<Event> {
        let (watch, state) = (self.watcher.watch(from)?, (from, self.network.standing(from)?));
        let after = |event: Option<Event>| event.map_or(Some(from[DEMAND]), |event| self.watcher.after(watch, event));
        let arrives = |event, changes: &mut Vec<Change>| {
            let mut target = from.to_vec();
            changes.iter().for_each(|&(place, value)| target[place] = value);
            let is_it = target[FRAME..] == to[FRAME..] && after(event) == Some(to[DEMAND]);
            if is_it { ControlFlow::Break(event) } else { ControlFlow::Continue(()) }
        };
        let by = |sort| self.network.moves(state, sort, &mut Vec::new(), arrives).break_value();
        by(Sort::Silent).or_else(|| by(Sort::Visible))?
    }
}

fn states_of(fault: &Fault) -> impl Iterator<Item = State> {
    [fault.start].into_iter().chain(fault.path.iter().map(|step| step.target))
}

/// The system turns a state on a cycle of hidden events into `Chaos`, which vectors do not. Where it leaves the path
/// for that reason, or the path ends at a cycle, the fault is the system's own way to `Chaos`.
fn confirm<M: Model>(system: &mut System<M>, demands: &mut Demands, fault: &mut Fault) -> Result<(), M::Error> {
    let (mut state, mut followed) = (fault.start, 0);
    while let Some(step) = fault.path.get(followed)
        && system.moves(state)?.contains(step)
    {
        (state, followed) = (step.target, followed + 1);
    }
    let moves = system.moves(state)?;
    let is_seen = match fault.seen {
        Observation::Diverging => false,
        Observation::Doing(event) => moves.iter().any(|step| step.event == Some(event)),
        Observation::Refusing(_) | Observation::Ending(_) => !moves.iter().any(Move::is_silent),
    };
    if is_seen && followed == fault.path.len() {
        return Ok(());
    }
    let steady = demands.spec(Demand::Avoiding(Observation::Diverging));
    let Comparison::Fails(rest) = compare(system, demands, Refusals::Ignored, (steady, state))? else {
        return Err(Halt::SilentLoop.into());
    };
    fault.path.splice(followed.., rest.path);
    fault.seen = rest.seen;
    Ok(())
}
