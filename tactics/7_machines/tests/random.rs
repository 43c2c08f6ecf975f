//! The search against a naive algorithm that lists the traces, on seeded random networks.

use peri_machines::*;
use std::collections::BTreeSet;

const EVENTS: u32 = 3;
const PREFIXES: u32 = 5;
/// The naive algorithm sees faults with at most this many events.
const DEPTH: usize = 5;

/// The event of each prefix, and the state after it. An operator is a set of events, as bits.
struct Prefixes(Vec<(Event, State)>);

fn has(set: Operator, event: Event) -> bool {
    set.0 >> event.0 & 1 == 1
}

impl Model for Prefixes {
    type Error = Halt;

    fn prefix(&mut self, _: &mut Table, prefix: Written) -> Result<(Event, State), Halt> {
        Ok(self.0[prefix.0 as usize])
    }

    fn resumed(&mut self, table: &mut Table, second: Written, _: Value) -> Result<State, Halt> {
        Ok(table.state(Node::Prefix(second)))
    }

    fn hides(&mut self, hiding: Operator, event: Event) -> Result<bool, Halt> {
        Ok(has(hiding, event))
    }

    fn new_names(&mut self, renaming: Operator, event: Event) -> Result<Vec<Event>, Halt> {
        Ok(if has(renaming, event) { vec![Event(0), Event(1)] } else { vec![event] })
    }

    fn roles(&mut self, parallel: Operator, event: Event) -> Result<Roles, Halt> {
        let together = has(parallel, event);
        Ok(Roles { left_alone: !together, together, right_alone: !together })
    }

    fn merged(&mut self, _: Operator, left: Value, _: Value) -> Result<Value, Halt> {
        Ok(left)
    }
}

fn sequential(random: &mut fastrand::Rng, table: &mut Table, depth: u32) -> State {
    let node = match random.u32(..if depth == 0 { 10 } else { 24 }) {
        0 => Node::Stop,
        1 => Node::Ended(Value(random.u32(..2))),
        2..10 => Node::Prefix(Written(random.u32(..PREFIXES))),
        10..14 => Node::Internal(sequential(random, table, depth - 1), sequential(random, table, depth - 1)),
        _ => Node::External(sequential(random, table, depth - 1), sequential(random, table, depth - 1)),
    };
    table.state(node)
}

fn network(random: &mut fastrand::Rng, table: &mut Table) -> State {
    let (left, right) = (sequential(random, table, 1), sequential(random, table, 1));
    let events = Operator(random.u32(..1 << EVENTS));
    let node = match random.u32(..6) {
        0 => Node::Hidden(left, events),
        1 => Node::Renamed(left, events),
        2 => Node::Interrupt(left, right),
        3 => Node::Sequence(left, Written(0)),
        4 => Node::Joint(events, left, right),
        _ => return left,
    };
    table.state(node)
}

type States = BTreeSet<State>;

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
    let mut seen = Vec::new();
    for state in states {
        let moves = system.moves(*state).unwrap();
        let is_refused = |set: &u32| moves.iter().all(|step| step.event.is_some_and(|it| !has(Operator(*set), it)));
        match system.table.node(*state) {
            Node::Ended(values) => seen.push(Err(values)),
            _ if refusals == Refusals::Compared => seen.extend((0..1 << EVENTS).filter(is_refused).map(Ok)),
            _ => {}
        }
    }
    seen
}

/// The number of events of a shortest fault, if it has at most `depth`.
fn naive(system: &mut System<Prefixes>, sides: [States; 2], refusals: Refusals, depth: usize) -> Option<usize> {
    let [specification, implementation] = sides.map(|states| closed(system, states));
    let diverges = |states: &States| states.iter().any(|state| system.table.node(*state) == Node::Chaos);
    if diverges(&specification) || implementation.is_empty() {
        return None;
    } else if diverges(&implementation) || specification.is_empty() {
        return Some(0);
    }
    let allowed = sights(system, &specification, refusals);
    if !sights(system, &implementation, refusals).iter().all(|seen| allowed.contains(seen)) {
        return Some(0);
    }
    let after = |event| {
        let sides = [&specification, &implementation].map(|states| targets(system, states, Some(Event(event))));
        Some(naive(system, sides, refusals, depth.checked_sub(1)?)? + 1)
    };
    (0..EVENTS).filter_map(after).min()
}

#[test]
fn the_search_finds_a_shortest_fault_and_matches_only_equals() {
    let (mut holding, mut failing, mut matched) = (0, 0, 0);
    for seed in 0..1_500 {
        let (mut random, mut table) = (fastrand::Rng::with_seed(seed), Table::default());
        let prefixes = (0..PREFIXES).map(|_| (Event(random.u32(..EVENTS)), sequential(&mut random, &mut table, 2)));
        let mut system = System::new(Prefixes(prefixes.collect()), 100_000);
        let (implementation, other) = (network(&mut random, &mut table), network(&mut random, &mut table));
        let specification = match (seed % 3, table.node(implementation)) {
            (0, Node::Joint(events, left, right)) => table.state(Node::Joint(events, right, left)),
            (0, _) => table.state(Node::Hidden(implementation, Operator(random.u32(..2)))),
            (1, _) => table.state(Node::External(other, implementation)),
            _ => other,
        };
        system.table = table;
        for refusals in [Refusals::Compared, Refusals::Ignored] {
            let mut demands = Demands::default();
            let pair = (demands.spec(Demand::Like(specification)), implementation);
            let found = match compare(&mut system, &mut demands, refusals, pair).unwrap() {
                Comparison::Holds(_) => None,
                Comparison::Fails(fault) => Some(fault.length()),
            };
            let sides = [specification, implementation].map(|state| States::from([state]));
            assert_eq!(
                found.filter(|length| *length <= DEPTH),
                naive(&mut system, sides, refusals, DEPTH),
                "seed {seed}"
            );
            *if found.is_some() { &mut failing } else { &mut holding } += 1;
            if matching(&mut system, &mut demands, specification, implementation).unwrap().is_some() {
                let sides = [implementation, specification].map(|state| States::from([state]));
                assert_eq!((found, naive(&mut system, sides, refusals, DEPTH)), (None, None), "seed {seed}");
                matched += 1;
            }
        }
    }
    assert!(holding > 500 && failing > 500 && matched > 100, "{holding} {failing} {matched}");
}
