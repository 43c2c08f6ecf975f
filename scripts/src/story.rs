//! A fault in the script's own words, with the components that took part in each event. Nothing here is proved.
//! It must not know how it is shown.
//!
//! A component is an operand of a parallel composition that is none itself, or else the whole process.

use crate::error::Result;
use crate::search::{Fault, Observation};
use crate::states::{Label, Move, Node, State, offered};
use crate::system::System;
use peri_cspm::Event;
use std::collections::BTreeMap;

const LONGEST_CALL: usize = 48;

/// Events are as the script writes them.
#[derive(Clone, Debug)]
pub struct Counterexample {
    pub trace: Vec<String>,
    pub flaw: Flaw,
    /// For determinism: what the process can also do after the trace.
    pub rival: Option<Flaw>,
    pub story: Story,
}

/// What the process can do after the trace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Flaw {
    Does(String),
    Ends,
    /// It waits, and offers only these.
    Offers(Vec<String>),
    Diverges,
    /// For `has trace`: it cannot do this event.
    Lacks(String),
}

#[derive(Clone, Debug, Default)]
pub struct Story {
    /// In the order in which they are written.
    pub components: Vec<Component>,
    pub deeds: Vec<Deed>,
    /// The hidden events that can then go round for ever.
    pub cycle: Vec<Deed>,
}

#[derive(Clone, Debug)]
pub struct Component {
    /// The call that started it, unless it is written in place.
    pub name: Option<String>,
    /// Given if the fault is a wait.
    pub standing: Option<Standing>,
}

#[derive(Clone, Debug)]
pub enum Standing {
    Offers(Vec<String>),
    Ended,
}

/// One event, seen or hidden.
#[derive(Clone, Debug)]
pub struct Deed {
    pub event: String,
    pub is_hidden: bool,
    /// The positions of the components that took part, each with its own name for the event.
    pub doers: Vec<(usize, String)>,
}

/// The way down through the parallel compositions: 0 to the left, 1 to the right.
type Place = Vec<usize>;

struct Act {
    event: Event,
    is_hidden: bool,
    doers: Vec<(Place, Event)>,
}

struct Teller<'a> {
    system: &'a mut System,
    /// The name of what first stood at each place.
    seats: BTreeMap<Place, Option<String>>,
    /// The parallels of which one side has ended, with the side that goes on.
    survivors: BTreeMap<Place, usize>,
}

/// Leaves out arguments that would not fit in a table.
fn brief(call: String) -> String {
    match call.split_once('(') {
        Some((name, _)) if call.len() > LONGEST_CALL => format!("{name}(...)"),
        _ => call,
    }
}

pub(crate) fn names(system: &mut System, events: &[Event]) -> Vec<String> {
    events.iter().map(|event| system.evaluator().event_name(*event)).collect()
}

pub(crate) fn flaw(system: &mut System, seen: Observation) -> Result<Flaw> {
    Ok(match seen {
        Observation::Does(event) => Flaw::Does(system.evaluator().event_name(event)),
        Observation::Ends => Flaw::Ends,
        Observation::Refuses(state) => Flaw::Offers(system.moves(state).map(|it| names(system, &offered(&it)))?),
        Observation::Diverges => Flaw::Diverges,
    })
}

pub(crate) fn counterexample(system: &mut System, fault: &Fault) -> Result<Counterexample> {
    let (trace, flaw) = (names(system, &fault.trace()), flaw(system, fault.seen)?);
    let story = Teller { system, seats: BTreeMap::new(), survivors: BTreeMap::new() }.story(fault)?;
    Ok(Counterexample { trace, flaw, rival: None, story })
}

impl Teller<'_> {
    fn story(&mut self, fault: &Fault) -> Result<Story> {
        let last_moves = self.system.moves(fault.last())?;
        let forbidden = last_moves.iter().find(|step| step.event().map(Observation::Does) == Some(fault.seen));
        let acts = self.acts(fault.start, &Vec::from_iter(fault.path.iter().chain(forbidden).copied()))?;
        let cycle = self.acts(fault.last(), &fault.cycle)?;
        let present = BTreeMap::from_iter(self.players(Place::new(), fault.last()));

        let (seats, mut components) = (std::mem::take(&mut self.seats), Vec::new());
        for (place, name) in &seats {
            let standing = match (fault.seen, present.get(place)) {
                (Observation::Refuses(_), Some(state)) => {
                    let events = offered(&self.system.moves(*state)?);
                    Some(Standing::Offers(names(self.system, &events)))
                }
                (Observation::Refuses(_), None) => self.has_ended(place).then_some(Standing::Ended),
                _ => None,
            };
            components.push(Component { name: name.clone(), standing });
        }
        let mut deed = |act: Act| {
            let mut name = |event| self.system.evaluator().event_name(event);
            let doers = act.doers.iter().map(|(place, event)| (seats.range(..place.clone()).count(), name(*event)));
            Deed { doers: doers.collect(), event: name(act.event), is_hidden: act.is_hidden }
        };
        let [deeds, cycle] = [acts, cycle].map(|acts| acts.into_iter().map(&mut deed).collect());
        Ok(Story { components, deeds, cycle })
    }

    fn has_ended(&self, place: &[usize]) -> bool {
        (0..place.len()).any(|depth| self.survivors.get(&place[..depth]).is_some_and(|side| *side != place[depth]))
    }

    /// Where what stands at the place once stood, when the parallels around it were whole.
    fn settled(&self, mut place: Place) -> Place {
        while let Some(side) = self.survivors.get(&place) {
            place.push(*side);
        }
        place
    }

    /// The components within the state, each with its own state. It gives a seat to those that have none.
    fn players(&mut self, place: Place, state: State) -> Vec<(Place, State)> {
        let (place, callers) = (self.settled(place), &self.system.script.callers);
        match self.system.script.node(state) {
            Node::Network(_, left, right) => {
                let sides = [left, right].into_iter().enumerate();
                sides.flat_map(|(side, state)| self.players([&place[..], &[side]].concat(), state)).collect()
            }
            Node::Relabelled(_, inner)
            | Node::Followed(inner, _)
            | Node::Interrupted(inner, _)
            | Node::Throwing { body: inner, .. }
                if self.holds_network(inner) =>
            {
                self.players(place, inner)
            }
            Node::Relabelled(_, inner) if !callers.contains_key(&state) => {
                self.players(place.clone(), inner);
                vec![(place, state)]
            }
            _ => {
                if !self.seats.contains_key(&place) {
                    let call = callers.get(&state).copied();
                    self.seats.insert(
                        place.clone(),
                        call.and_then(|call| self.system.evaluator().call_name(call)).map(brief),
                    );
                }
                vec![(place, state)]
            }
        }
    }

    fn holds_network(&self, state: State) -> bool {
        match self.system.script.node(state) {
            Node::Network(..) => true,
            Node::Relabelled(_, inner) | Node::Followed(inner, _) | Node::Interrupted(inner, _) => {
                self.holds_network(inner)
            }
            Node::Throwing { body, .. } => self.holds_network(body),
            _ => false,
        }
    }

    fn acts(&mut self, mut state: State, path: &[Move]) -> Result<Vec<Act>> {
        let mut acts = Vec::new();
        for step in path {
            self.players(Place::new(), state);
            acts.extend(self.explain(Place::new(), state, *step)?);
            state = step.target;
        }
        Ok(acts)
    }

    /// The event behind a move, if there is one.
    fn explain(&mut self, place: Place, state: State, step: Move) -> Result<Option<Act>> {
        let cause = self.system.cause(state, step)?;
        let (node, here) = (self.system.script.node(state), self.settled(place.clone()));
        let operands = match node {
            Node::Line(_) => {
                self.seats.entry(here.clone()).or_default();
                return Ok(step.event().map(|event| Act { event, is_hidden: false, doers: vec![(here, event)] }));
            }
            Node::Relabelled(_, inner) | Node::Throwing { body: inner, .. } => [inner, inner],
            Node::Choosing(left, right)
            | Node::Interrupted(left, right)
            | Node::TimingOut(left, right)
            | Node::Followed(left, right)
            | Node::Network(_, left, right) => [left, right],
        };
        let mut acts = Vec::new();
        for (side, by) in cause.into_iter().enumerate().filter_map(|(side, by)| Some((side, by?))) {
            let is_network = matches!(node, Node::Network(..));
            let below = if is_network { [&here[..], &[side]].concat() } else { place.clone() };
            acts.extend(self.explain(below, operands[side], by)?);
            match (by.label, node) {
                (Label::Tick, Node::Network(..)) => _ = self.survivors.insert(here.clone(), 1 - side),
                (Label::Tick, Node::Followed(..)) => self.survivors.retain(|ended, _| !ended.starts_with(&place)),
                _ => {}
            }
        }
        let joined =
            acts.into_iter().reduce(|first, second| Act { doers: [first.doers, second.doers].concat(), ..first });
        Ok(joined.map(|act| match step.event() {
            Some(event) => Act { event, ..act },
            None => Act { is_hidden: true, ..act },
        }))
    }
}
