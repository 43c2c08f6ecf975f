//! An algorithm that lists the traces, and all that may be seen after each.

use crate::models::{Prefixes, has};
use peri_machines::*;
use std::collections::BTreeSet;

/// It sees faults with at most this many events.
pub const DEPTH: usize = 5;

pub type States = BTreeSet<State>;

/// The targets of the moves with this event, or of the silent ones.
fn targets(system: &mut System<Prefixes>, states: &States, event: Option<Event>) -> States {
    let moves = states.iter().flat_map(|state| system.moves(*state).unwrap().to_vec());
    moves.filter(|step| step.event == event).map(|step| step.target).collect()
}

fn closed(system: &mut System<Prefixes>, states: States) -> States {
    let more = &targets(system, &states, None) | &states;
    if more == states { states } else { closed(system, more) }
}

/// What may be seen before the next event: each set that can be refused, as bits, and each way to end.
fn sights(system: &mut System<Prefixes>, states: &States, refusals: Refusals) -> Vec<Result<u32, Value>> {
    let (mut seen, events) = (Vec::new(), system.model.events);
    for state in states {
        let moves = system.moves(*state).unwrap();
        let is_refused = |set: &u32| moves.iter().all(|step| step.event.is_some_and(|it| !has(Operator(*set), it)));
        match system.table.node(*state) {
            Node::Ended(values) => seen.push(Err(values)),
            _ if refusals == Refusals::Compared => seen.extend((0..1 << events).filter(is_refused).map(Ok)),
            _ => {}
        }
    }
    seen
}

/// The number of events of a shortest fault, if it has at most `depth`.
pub fn naive(system: &mut System<Prefixes>, sides: [States; 2], refusals: Refusals, depth: usize) -> Option<usize> {
    let [specification, implementation] = sides.map(|states| closed(system, states));
    let diverges = |states: &States| states.iter().any(|state| system.table.node(*state) == Node::Chaos);
    if diverges(&specification) || implementation.is_empty() {
        return None;
    } else if diverges(&implementation) || specification.is_empty() {
        return Some(0);
    }
    let (allowed, events) = (sights(system, &specification, refusals), system.model.events);
    if !sights(system, &implementation, refusals).iter().all(|seen| allowed.contains(seen)) {
        return Some(0);
    }
    let after = |event| {
        let sides = [&specification, &implementation].map(|states| targets(system, states, Some(Event(event))));
        Some(naive(system, sides, refusals, depth.checked_sub(1)?)? + 1)
    };
    (0..events).filter_map(after).min()
}

/// Likewise for a demand that has no specification.
pub fn naive_alone(system: &mut System<Prefixes>, states: States, demand: Demand, depth: usize) -> Option<usize> {
    let (states, events) = (closed(system, states), system.model.events);
    let seen = sights(system, &states, Refusals::Compared);
    let next = Vec::from_iter((0..events).map(|event| targets(system, &states, Some(Event(event)))));
    let possible = (0..events).filter(|event| !next[*event as usize].is_empty()).map(|event| 1 << event).sum::<u32>();
    let is_wrong = |sight: &Result<u32, Value>| match (demand, sight) {
        (Demand::DeadlockFree, _) => *sight == Ok((1 << events) - 1),
        (_, Ok(refused)) => refused & possible != 0,
        (_, Err(_)) => possible != 0 || seen.iter().any(|other| other != sight),
    };
    if states.iter().any(|state| system.table.node(*state) == Node::Chaos) || seen.iter().any(is_wrong) {
        return Some(0);
    }
    let after = |states| Some(naive_alone(system, states, demand, depth.checked_sub(1)?)? + 1);
    next.into_iter().filter(|states| !states.is_empty()).filter_map(after).min()
}
