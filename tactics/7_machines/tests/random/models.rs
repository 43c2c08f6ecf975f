//! Random machines and networks of them.

use peri_machines::*;

pub const EVENTS: u32 = 3;
/// The bit of a parallel composition that ends with the value 0.
pub const RESETS: u32 = 1 << 31;
pub const PREFIXES: u32 = 5;

/// The event of each prefix, and the state after it. An operator is a set of events, as bits. A parallel
/// composition may have two more sets after that, of the events that its left and its right side may do in the other way.
pub struct Prefixes {
    pub prefixes: Vec<(Event, State)>,
    pub events: u32,
}

pub fn has(set: Operator, event: Event) -> bool {
    set.0 >> event.0 & 1 == 1
}

impl Model for Prefixes {
    type Error = Halt;

    fn prefix(&mut self, _: &mut Table, prefix: Written) -> Result<(Event, State), Halt> {
        Ok(self.prefixes[prefix.0 as usize])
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
        let is_alone = |side| together == has(Operator(parallel.0 >> (side * self.events)), event);
        Ok(Roles { left_alone: is_alone(1), together, right_alone: is_alone(2) })
    }

    fn merged(&mut self, parallel: Operator, left: Value, right: Value) -> Result<Value, Halt> {
        Ok(if parallel.0 & RESETS == 0 { Value(left.0 ^ right.0) } else { Value(0) })
    }

    fn always_ends_in(&mut self, parallel: Operator, values: Value) -> Result<bool, Halt> {
        Ok(parallel.0 & RESETS != 0 && values == Value(0))
    }
}

pub fn sequential(random: &mut fastrand::Rng, table: &mut Table, depth: u32) -> State {
    let node = match random.u32(..if depth == 0 { 10 } else { 24 }) {
        0 => Node::Stop,
        1 => Node::Ended(Value(random.u32(..2))),
        2..10 => Node::Prefix(Written(random.u32(..PREFIXES))),
        10..14 => Node::Internal(sequential(random, table, depth - 1), sequential(random, table, depth - 1)),
        _ => Node::External(sequential(random, table, depth - 1), sequential(random, table, depth - 1)),
    };
    table.state(node)
}

pub fn network(random: &mut fastrand::Rng, table: &mut Table) -> State {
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

/// A system with no state yet but those of its prefixes.
pub fn system(random: &mut fastrand::Rng, most_states: usize) -> System<Prefixes> {
    let mut table = Table::default();
    let prefixes = (0..PREFIXES).map(|_| (Event(random.u32(..EVENTS)), sequential(random, &mut table, 2)));
    let mut system = System::new(Prefixes { prefixes: prefixes.collect(), events: EVENTS }, most_states);
    system.table = table;
    system
}

/// Operators nested in any way over so many sequential parts. Some of it starts only after an event.
pub fn nested(random: &mut fastrand::Rng, system: &mut System<Prefixes>, parts: u32) -> State {
    let mut state = match (parts, random.u32(..40)) {
        (1, 0) => system.table.state(Node::Chaos),
        (1, 1..4) => system.table.state(Node::Ended(Value(random.u32(..2)))),
        (1, _) => sequential(random, &mut system.table, 1),
        (_, kind) => {
            let share = random.u32(1..parts);
            let (left, right) = (nested(random, system, share), nested(random, system, parts - share));
            let sets = if kind < 10 { 3 } else { 1 };
            let parallel = Operator(random.u32(..1 << (sets * EVENTS)) & random.u32(..));
            system.table.state(if kind == 0 {
                Node::Interrupt(left, right)
            } else {
                Node::Joint(parallel, left, right)
            })
        }
    };
    loop {
        let node = match random.u32(..20) {
            0 | 1 => Node::Hidden(state, Operator(1 << random.u32(..EVENTS))),
            2 => Node::Renamed(state, Operator(random.u32(..1 << EVENTS))),
            3 => Node::Sequence(state, Written(0)),
            4 | 5 => {
                system.model.prefixes.push((Event(random.u32(..EVENTS)), state));
                Node::Prefix(Written(system.model.prefixes.len() as u32 - 1))
            }
            _ => return state,
        };
        state = system.table.state(node);
    }
}
