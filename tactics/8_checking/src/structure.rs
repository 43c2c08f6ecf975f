//! The choice between searching the networks of a claim as they are, and making them smaller first.
//! It must not know how either is done, nor the claim that the user wrote.

use crate::actions::Start;
use crate::names::theorem;
use crate::obstacle::Outcome;
use crate::replay::Replay;
use crate::whole;
use peri_kernel::{Term, Thm};
use peri_machines::{Aim, Demand, Extent, Fault, Node, Observation, Plan, Reduction, Spec, State, Survey, Value};
use peri_machines::{glance, is_network, reduction};
use std::rc::Rc;

/// A search that holds no more states than this, those of the parts included, is not worth reducing.
const FEW_STATES: usize = 20_000;
/// Proving one unit of a reduction's work costs as much as so many states of a plain search.
const STATES_PER_WORK: usize = 4;
/// More than these at the start are likely to be a loop.
const MOST_ASSIGNMENTS: usize = 100;

/// One action of a claim.
pub struct Side {
    written: Start,
    /// What is searched in its place.
    pub state: State,
    pub reduction: Option<Rc<Reduction>>,
}

/// Whether the implementation meets a demand.
pub struct Question {
    /// None for `CDF`, and for a claim about one action.
    pub specification: Option<Side>,
    pub implementation: Side,
    /// What is demanded, of the state of the specification or else of the implementation.
    pub demand: fn(State) -> Demand,
}

impl Side {
    /// Goes past the assignments with which the action begins, in case a network follows.
    pub fn new(replay: &mut Replay<'_>, mut written: Start) -> Outcome<Side> {
        let (mut state, mut passed) = (written.state, Vec::new());
        while let Node::Sequence(first, _) = replay.node(state)
            && let Node::Ended(_) = replay.node(first)
            && passed.len() < MOST_ASSIGNMENTS
            && let Some(next) = replay.system.collapse(state)?
        {
            passed.push(std::mem::replace(&mut state, next));
        }
        if is_network(&replay.system.table, state) {
            for sequence in passed {
                written.equation = written.equation.trans(&replay.collapsing(sequence)?)?;
            }
            written.state = state;
        }
        Ok(Side { state: written.state, written, reduction: None })
    }

    fn sketch(&self) -> Option<&Rc<Reduction>> {
        self.reduction.as_ref().filter(|reduction| matches!(reduction.plan, Plan::Sketch(..)))
    }

    fn restore(&mut self) {
        (self.state, self.reduction) = (self.written.state, None);
    }

    /// `⊢ started(s, action) = the state of which the claim is proved`
    pub fn equation(&self, replay: &mut Replay<'_>) -> Outcome<Thm> {
        match self.reduction.as_ref().filter(|it| !matches!(it.plan, Plan::Sketch(..) | Plan::Deterministic(..))) {
            Some(reduction) => Ok(self.written.equation.trans(&replay.justified(reduction)?)?),
            None => Ok(self.written.equation.clone()),
        }
    }
}

impl Question {
    pub fn spec(&self, replay: &mut Replay<'_>) -> Spec {
        replay.demands.spec((self.demand)(self.specification.as_ref().unwrap_or(&self.implementation).state))
    }

    /// That the demand is met, or for `Agreeing` that the state is deterministic. The search has found no fault.
    pub fn prove(&self, replay: &mut Replay<'_>, extent: &Extent) -> Outcome<Thm> {
        let (spec, Side { state, reduction, .. }) = (self.spec(replay), &self.implementation);
        let thm = whole::conforms(replay, spec, *state, extent)?;
        match reduction.as_ref().map(|reduction| (reduction, &reduction.plan)) {
            Some((reduction, Plan::Deterministic(..))) => replay.justified(reduction),
            Some((reduction, Plan::Sketch(_, hiding))) => {
                let stands = replay.justified(reduction)?;
                let free = replay.by(theorem::StandsFor_CDF, &[], &[&stands, &thm])?;
                let Some((hidings, order)) = hiding else { return Ok(free) };
                replay.hidden_calmly(&stands, hidings, order, free)
            }
            _ if matches!(replay.demands.demand(spec), Demand::Agreeing(_)) => replay.is_deterministic(*state, &thm),
            _ => Ok(thm),
        }
    }

    fn sides(&mut self) -> impl Iterator<Item = &mut Side> {
        self.specification.iter_mut().chain([&mut self.implementation])
    }

    /// Searches the sides, and puts smaller states in their place where that helps. They start with the `initial` values.
    pub fn search(&mut self, replay: &mut Replay<'_>, initial: &Term) -> Outcome<Survey> {
        let written = (self.spec(replay), self.implementation.state);
        if !replay.system.model.laws.knowledge.exploration.reductions {
            return whole::search(replay, written.0, written.1);
        } else if let Some(survey) = briefly(replay, written, FEW_STATES)? {
            return Ok(survey);
        }
        let aim = match replay.demands.demand(written.0) {
            Demand::DeadlockFree => Aim::Deadlock,
            Demand::Agreeing(_) => Aim::Determinism,
            _ => Aim::Everything,
        };
        let ending = Value(replay.system.model.terms.number(initial.clone()));
        let mut found = Vec::new();
        for side in self.sides() {
            found.push(reduced(replay, side.state, aim, ending)?);
        }
        // Parts can have far more states on their own than the whole lets them reach.
        let worth = found.iter().flatten().map(|reduction| reduction.work * STATES_PER_WORK).sum();
        if worth > FEW_STATES
            && let Some(survey) = briefly(replay, written, worth)?
        {
            return Ok(survey);
        }
        for (side, reduction) in self.sides().zip(found) {
            side.state = reduction.as_ref().map_or(Ok(side.state), |it| replay.smaller(&it.plan, ending))?;
            side.reduction = reduction;
        }
        self.search_smaller(replay)
    }

    fn search_smaller(&mut self, replay: &mut Replay<'_>) -> Outcome<Survey> {
        let spec = self.spec(replay);
        match (whole::search(replay, spec, self.implementation.state)?, self.implementation.sketch().cloned()) {
            (Survey::Holds(mut extent), _) => {
                for reduction in self.sides().filter_map(|side| side.reduction.as_ref()) {
                    extent.add(reduction);
                }
                Ok(Survey::Holds(extent))
            }
            (fault, None) => Ok(fault),
            // A sketch is no equal, so its deadlock is shown by a path through the network itself.
            (Survey::Fails(_), Some(sketch)) => {
                self.implementation.restore();
                let Some(excursion) = sketch.deadlock(&mut replay.system)? else {
                    return whole::search(replay, spec, sketch.state);
                };
                let seen = Observation::Refusing(excursion.path.last().map_or(sketch.state, |step| step.target));
                Ok(Survey::Fails(Fault { start: sketch.state, path: excursion.path, spec, seen }))
            }
        }
    }
}

fn briefly(replay: &mut Replay<'_>, pair: (Spec, State), states: usize) -> Outcome<Option<Survey>> {
    let Replay { system, demands, refusals, .. } = replay;
    glance(system, demands, *refusals, pair, states).map_err(|obstacle| obstacle.after_search(system.reached, false))
}

fn reduced(replay: &mut Replay<'_>, state: State, aim: Aim, ending: Value) -> Outcome<Option<Rc<Reduction>>> {
    if let Some(known) = replay.reductions.get(&(state, aim, ending)) {
        return Ok(known.clone());
    }
    let before = replay.system.model.part_count();
    let found = match reduction(&mut replay.system, state, aim, ending) {
        Ok(found) => found.map(Rc::new),
        Err(obstacle) if obstacle.is_fatal() => return Err(obstacle),
        // On its own, a part may come to what cannot be explored.
        Err(_) => None,
    };
    replay.system.model.allow_parts(replay.system.model.part_count() - before);
    replay.reductions.insert((state, aim, ending), found.clone());
    Ok(found)
}
