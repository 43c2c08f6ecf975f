//! What may be demanded of a state, and what is demanded after an event. It must not know the order of the search.

use crate::model::Model;
use crate::nodes::{Event, Move, Node, Operator, State, Value};
use crate::normal::{Closure, choice_of, has_event};
use crate::numbering::Numbering;
use crate::system::System;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Something that a state is seen to do at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Observation {
    Diverging,
    Doing(Event),
    /// It waits, and refuses all that this state does.
    Refusing(State),
    Ending(Value),
}

/// The number of a [`Demand`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Spec(u32);

/// All but the first two forbid divergence before the next event.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Demand {
    Nothing,
    /// To refine this state.
    Like(State),
    DeadlockFree,
    /// Something is demanded after this event, and after no other.
    Unless(Event, Spec),
    /// Not to show this at once.
    Avoiding(Observation),
    /// To start with an event that this state offers.
    Starting(State),
    /// To refuse nothing that this state can do, and to end only where it can do nothing else.
    Agreeing(State),
    /// To do only events that this would hide, and to end only if that is allowed.
    KeepingTo(Operator, bool),
    /// To refine this state, apart from the events that would be hidden, and from waiting while one of them is on offer.
    Overlooking(Operator, State),
}

#[derive(Default)]
pub struct Demands {
    specs: Numbering<Demand>,
    closures: FxHashMap<State, Rc<Closure>>,
    successors: FxHashMap<(State, Event), Option<State>>,
}

impl Demands {
    pub fn spec(&mut self, demand: Demand) -> Spec {
        Spec(self.specs.number(demand))
    }

    pub fn demand(&self, spec: Spec) -> Demand {
        *self.specs.item(spec.0)
    }

    /// Demands only that this is not seen after the trace, and that nothing diverges on the way.
    pub fn avoiding_after(&mut self, trace: &[Event], observation: Observation) -> Spec {
        let last = self.spec(Demand::Avoiding(observation));
        trace.iter().rev().fold(last, |rest, event| self.spec(Demand::Unless(*event, rest)))
    }

    pub fn closure<M: Model>(&mut self, system: &mut System<M>, state: State) -> Result<Rc<Closure>, M::Error> {
        if let Some(known) = self.closures.get(&state) {
            return Ok(known.clone());
        }
        let closure = Rc::new(Closure::of(system, state)?);
        self.closures.insert(state, closure.clone());
        Ok(closure)
    }

    /// All that the state may be after the event, if it can do that.
    pub fn successor<M: Model>(
        &mut self,
        system: &mut System<M>,
        state: State,
        event: Event,
    ) -> Result<Option<State>, M::Error> {
        if let Some(known) = self.successors.get(&(state, event)) {
            return Ok(*known);
        }
        let next = self.closure(system, state)?.after.get(&event).map(|origins| choice_of(&mut system.table, origins));
        self.successors.insert((state, event), next);
        Ok(next)
    }

    /// What is demanded after the event, if that is allowed.
    pub fn after<M: Model>(
        &mut self,
        system: &mut System<M>,
        spec: Spec,
        event: Event,
    ) -> Result<Option<Spec>, M::Error> {
        let next = match self.demand(spec) {
            Demand::DeadlockFree => return Ok(Some(spec)),
            Demand::Unless(watched, rest) if watched == event => return Ok(Some(rest)),
            Demand::Like(state) => self.successor(system, state, event)?.map(Demand::Like),
            Demand::Agreeing(state) => self.successor(system, state, event)?.map(Demand::Agreeing),
            Demand::KeepingTo(alphabet, _) => return Ok(system.model.hides(alphabet, event)?.then_some(spec)),
            Demand::Overlooking(lost, _) if system.model.hides(lost, event)? => return Ok(Some(spec)),
            Demand::Overlooking(lost, state) => {
                self.successor(system, state, event)?.map(|next| Demand::Overlooking(lost, next))
            }
            Demand::Avoiding(Observation::Doing(forbidden)) if forbidden == event => None,
            Demand::Starting(state) => has_event(&system.moves(state)?, event).then_some(Demand::Nothing),
            Demand::Nothing | Demand::Unless(..) | Demand::Avoiding(_) => Some(Demand::Nothing),
        };
        Ok(next.map(|demand| self.spec(demand)))
    }

    /// Whether the state meets the demand for a reason that needs no look at its moves.
    pub fn is_met_outright<M: Model>(
        &mut self,
        system: &mut System<M>,
        spec: Spec,
        state: State,
    ) -> Result<bool, M::Error> {
        Ok(match (self.demand(spec), system.table.node(state)) {
            (Demand::Nothing, _) => true,
            (Demand::Like(model), _) => {
                let closure = self.closure(system, model)?;
                closure.chaos.is_some() || closure.contains(state)
            }
            (Demand::DeadlockFree | Demand::Unless(..) | Demand::KeepingTo(_, true), Node::Ended(_)) => true,
            (Demand::Overlooking(_, model), Node::Ended(_)) => self.closure(system, model)?.contains(state),
            (Demand::Avoiding(forbidden), Node::Ended(values)) => forbidden != Observation::Ending(values),
            (Demand::Agreeing(model), Node::Ended(_)) => {
                let closure = self.closure(system, model)?;
                closure.ended == [state]
                    && closure.after.is_empty()
                    && closure.waiting().is_none()
                    && closure.chaos.is_none()
            }
            _ => false,
        })
    }

    /// Whether a state with these moves, of which none is silent, may wait.
    pub(crate) fn allows_waiting<M: Model>(
        &mut self,
        system: &mut System<M>,
        spec: Spec,
        moves: &[Move],
    ) -> Result<bool, M::Error> {
        Ok(match self.demand(spec) {
            Demand::DeadlockFree => !moves.is_empty(),
            Demand::Like(model) => self.closure(system, model)?.waiting_within(moves).is_some(),
            Demand::Overlooking(lost, model) => {
                system.lost_event(lost, moves)?.is_some()
                    || self.closure(system, model)?.waiting_within(moves).is_some()
            }
            Demand::Agreeing(model) => {
                let closure = self.closure(system, model)?;
                closure.ended.is_empty() && closure.after.keys().all(|event| has_event(moves, *event))
            }
            Demand::Avoiding(Observation::Refusing(refuser)) => {
                let offered = system.moves(refuser)?;
                moves.iter().filter_map(|step| step.event).any(|event| !has_event(&offered, event))
            }
            Demand::Nothing | Demand::Unless(..) | Demand::Avoiding(_) | Demand::Starting(_) => true,
            Demand::KeepingTo(..) => true,
        })
    }

    /// Something else that a member of the closure does, and that a deterministic process could not do as well.
    pub fn clash<M: Model>(
        &mut self,
        system: &mut System<M>,
        state: State,
        seen: Observation,
    ) -> Result<Option<Observation>, M::Error> {
        let closure = self.closure(system, state)?;
        let offered = if let Observation::Refusing(refuser) = seen { system.moves(refuser)? } else { [].into() };
        let refused = closure.after.keys().find(|event| !has_event(&offered, **event));
        let mut endings = closure.ended.iter().filter_map(|ended| match system.table.node(*ended) {
            Node::Ended(values) => Some(Observation::Ending(values)),
            _ => None,
        });
        let waiting = closure.waiting().map(Observation::Refusing);
        let diverging = closure.chaos.map(|_| Observation::Diverging);
        let doing = refused.map(|event| Observation::Doing(*event));
        Ok(diverging.or(doing).or(endings.find(|other| *other != seen)).or(waiting))
    }
}
