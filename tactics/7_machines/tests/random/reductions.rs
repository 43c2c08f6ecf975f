//! Each kind of reduction, on networks whose parts have few events in common.

use crate::models::{Prefixes, RESETS};
use crate::naive::{States, naive, naive_alone};
use fastrand::Rng;
use peri_machines::*;
use std::collections::BTreeMap;

const EVENTS: u32 = 6;
const DEPTH: usize = 3;
const SEEDS: u64 = 700;
/// Networks that trees cannot search within so many states are left out.
const FEW_STATES: usize = 3_000;

/// A part, and its events as bits.
fn part(random: &mut Rng, system: &mut System<Prefixes>) -> (State, u32) {
    let (first, count, lowest) = (system.model.prefixes.len() as u32, random.u32(2..5), random.u32(..EVENTS));
    let menu = |random: &mut Rng, table: &mut Table, next: u32| {
        let [own, other] = [next % count, random.u32(..count)].map(|it| table.state(Node::Prefix(Written(first + it))));
        table.state(match random.u32(..24) {
            0 => Node::Ended(Value(random.u32(..2))),
            1 => Node::Internal(own, other),
            2..10 => Node::External(own, other),
            _ => return own,
        })
    };
    let mut alphabet = 0;
    for number in 0..count {
        let event = (lowest + random.u32(..2)) % EVENTS;
        system.model.prefixes.push((Event(event), menu(random, &mut system.table, number + 1)));
        alphabet |= 1 << event;
    }
    (menu(random, &mut system.table, 0), alphabet)
}

/// Most of its compositions meet on just what the sides share.
fn network(random: &mut Rng, system: &mut System<Prefixes>, parts: u32) -> (State, u32) {
    if parts == 1 {
        return part(random, system);
    }
    let share = random.u32(1..parts);
    let ((left, own), (right, other)) = (network(random, system, share), network(random, system, parts - share));
    let odd = match random.u32(..10) {
        0 => 1 << random.u32(..3 * EVENTS),
        1 | 2 => 1 << random.u32(..EVENTS),
        _ => 0,
    };
    let parallel = Operator(((own & other) ^ odd) | if random.u32(..4) == 0 { 0 } else { RESETS });
    let (state, some) = (system.table.state(Node::Joint(parallel, left, right)), Operator(1 << random.u32(..EVENTS)));
    match random.u32(..12) {
        0 => (system.table.state(Node::Hidden(state, some)), (own | other) & !some.0),
        1 => (system.table.state(Node::Renamed(state, some)), own | other | 3),
        _ => (state, own | other),
    }
}

fn hidden_network(seed: u64, most_states: usize) -> (System<Prefixes>, State) {
    let mut random = Rng::with_seed(seed);
    let mut system = System::new(Prefixes { prefixes: Vec::new(), events: EVENTS }, most_states);
    let parts = random.u32(2..6);
    let mut state = network(&mut random, &mut system, parts).0;
    for _ in 0..random.u32(..3) {
        state = system.table.state(Node::Hidden(state, Operator(random.u32(..1 << EVENTS) & random.u32(..))));
    }
    (system, state)
}

fn by_trees(system: &mut System<Prefixes>, demand: Demand, state: State) -> Option<Fault> {
    let mut demands = Demands::default();
    let pair = (demands.spec(demand), state);
    if let Comparison::Fails(fault) = compare(system, &mut demands, Refusals::Compared, pair).unwrap() {
        Some(fault)
    } else {
        None
    }
}

/// Each move must be one of the network. Gives its trace and its last state.
fn follow(system: &mut System<Prefixes>, start: State, path: &[Move]) -> (Vec<Event>, State) {
    let last = path.iter().fold(start, |state, step| {
        assert!(system.behind(state, *step).unwrap().is_some() || system.moves(state).unwrap().contains(step));
        step.target
    });
    (path.iter().filter_map(|step| step.event).collect(), last)
}

fn check_equal(system: &mut System<Prefixes>, reduction: &Reduction, seed: u64) -> &'static str {
    let machine = reduction.machine(&mut system.model, usize::MAX).unwrap().unwrap();
    let mut smaller = system.listed(&machine)[0];
    // Only a hiding is searched for cycles, so silent edges are given an event that is hidden again.
    if machine.stages.iter().flat_map(Stage::edges).any(|edge| edge.event.is_none()) {
        let named = |edge: &Edge| Edge { event: edge.event.or(Some(Event(EVENTS))), ..*edge };
        let stage = |it: &Stage| {
            if let Stage::Moving(edges) = it { Stage::Moving(edges.iter().map(named).collect()) } else { it.clone() }
        };
        let first = system.listed(&Machine { stages: machine.stages.iter().map(stage).collect() })[0];
        smaller = system.table.state(Node::Hidden(first, Operator(1 << EVENTS)));
    }
    for sides in [[smaller, reduction.state], [reduction.state, smaller]] {
        assert_eq!(naive(system, sides.map(|it| States::from([it])), Refusals::Compared, DEPTH), None, "seed {seed}");
        assert!(by_trees(system, Demand::Like(sides[0]), sides[1]).is_none(), "seed {seed}");
    }
    let Some(fault) = by_trees(system, Demand::DeadlockFree, smaller) else { return "equal" };
    let found = reduction.excursion(system, &fault.trace(), fault.seen).unwrap().unwrap();
    let (trace, last) = follow(system, reduction.state, &found.path);
    assert_eq!(trace, fault.trace(), "seed {seed}");
    if fault.seen == Observation::Diverging {
        assert_eq!(follow(system, last, &found.cycle), (Vec::new(), last), "seed {seed}");
        return if found.cycle.is_empty() { "equal" } else { "equal, and diverges" };
    }
    assert!(system.moves(last).unwrap().is_empty(), "seed {seed}");
    "equal, and deadlocks"
}

fn check_sketch(system: &mut System<Prefixes>, reduction: &Reduction, expected: Option<Fault>, seed: u64) {
    let length = reduction.deadlock(system).unwrap().map(|found| {
        let (trace, last) = follow(system, reduction.state, &found.path);
        assert!(
            system.moves(last).unwrap().is_empty() && !matches!(system.table.node(last), Node::Ended(_)),
            "seed {seed}"
        );
        trace.len()
    });
    let states = States::from([reduction.state]);
    assert_eq!(
        length.filter(|it| *it <= DEPTH),
        naive_alone(system, states, Demand::DeadlockFree, DEPTH),
        "seed {seed}"
    );
    assert_eq!(length, expected.map(|fault| fault.length()), "seed {seed}");
}

#[test]
fn each_reduction_keeps_what_it_aims_at() {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for (seed, aim) in
        (0..SEEDS).flat_map(|seed| [Aim::Everything, Aim::Deadlock, Aim::Determinism].map(|aim| (seed, aim)))
    {
        let (mut trial, state) = hidden_network(seed, FEW_STATES);
        if minimal(&mut trial, state, Value(0)).is_err() {
            continue;
        }
        let (mut system, state) = hidden_network(seed, usize::MAX);
        let deadlock = by_trees(&mut system, Demand::DeadlockFree, state);
        let Some(reduction) = reduction(&mut system, state, aim, Value(0)).unwrap() else { continue };
        let kind = match &reduction.plan {
            Plan::Sketch(_, hiding) => {
                let kinds = [["sketch", "sketch, and deadlocks"], ["calm", "calm, and deadlocks"]];
                let kind = kinds[usize::from(hiding.is_some())][usize::from(deadlock.is_some())];
                check_sketch(&mut system, &reduction, deadlock, seed);
                kind
            }
            Plan::Deterministic(..) => {
                assert_eq!(
                    naive_alone(&mut system, States::from([state]), Demand::Agreeing(state), DEPTH),
                    None,
                    "seed {seed}"
                );
                assert!(by_trees(&mut system, Demand::Agreeing(state), state).is_none(), "seed {seed}");
                "deterministic"
            }
            _ if aim == Aim::Everything => check_equal(&mut system, &reduction, seed),
            _ => continue,
        };
        *counts.entry(kind).or_default() += 1;
    }
    assert!(counts.len() == 8 && counts.values().all(|count| *count >= 8), "{counts:?}");
}
