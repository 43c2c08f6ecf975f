//! The search of networks that are too large for trees, whose sizes and faults are known.

use peri_budgets::exploration::Exploration;
use peri_budgets::limits;
use peri_machines::*;
use std::num::NonZeroUsize;

/// Each prefix is an event and the state after it. Each operator is a set of events.
#[derive(Default)]
struct Lists {
    prefixes: Vec<(Event, State)>,
    sets: Vec<Vec<u32>>,
}

/// Prefixes from this one on count for ever by `TICK`.
const COUNTER: u32 = 1 << 20;
const TICK: u32 = 1 << 20;

impl Model for Lists {
    type Error = Halt;

    fn prefix(&mut self, table: &mut Table, Written(prefix): Written) -> Result<(Event, State), Halt> {
        let counted = || (Event(TICK), table.state(Node::Prefix(Written(prefix + 1))));
        Ok(self.prefixes.get(prefix as usize).copied().unwrap_or_else(counted))
    }

    fn resumed(&mut self, table: &mut Table, second: Written, _: Value) -> Result<State, Halt> {
        Ok(table.state(Node::Prefix(second)))
    }

    fn hides(&mut self, hiding: Operator, event: Event) -> Result<bool, Halt> {
        Ok(self.sets[hiding.0 as usize].contains(&event.0))
    }

    fn new_names(&mut self, _: Operator, event: Event) -> Result<Vec<Event>, Halt> {
        Ok(vec![event])
    }

    fn roles(&mut self, parallel: Operator, event: Event) -> Result<Roles, Halt> {
        let together = self.hides(parallel, event)?;
        Ok(Roles { left_alone: !together, together, right_alone: !together })
    }

    fn merged(&mut self, _: Operator, left: Value, _: Value) -> Result<Value, Halt> {
        Ok(left)
    }
}

struct Builder(System<Lists>);

impl Builder {
    /// A system that may have so many states as trees.
    fn new(most_states: usize) -> Builder {
        Builder(System::new(Lists::default(), most_states))
    }

    fn state(&mut self, node: Node) -> State {
        self.0.table.state(node)
    }

    fn set(&mut self, events: impl IntoIterator<Item = u32>) -> Operator {
        self.0.model.sets.push(events.into_iter().collect());
        Operator(self.0.model.sets.len() as u32 - 1)
    }

    fn line(&mut self, events: &[u32], last: State) -> State {
        events.iter().rev().fold(last, |rest, event| {
            self.0.model.prefixes.push((Event(*event), rest));
            self.state(Node::Prefix(Written(self.0.model.prefixes.len() as u32 - 1)))
        })
    }

    /// Offers these rounds for ever.
    fn rounds(&mut self, rounds: &[&[u32]]) -> State {
        let (known, stop) = (self.0.model.prefixes.len(), self.state(Node::Stop));
        let lines = Vec::from_iter(rounds.iter().map(|events| self.line(events, stop)));
        let start = lines.into_iter().reduce(|left, right| self.state(Node::External(left, right))).unwrap();
        self.0.model.prefixes[known..].iter_mut().filter(|it| it.1 == stop).for_each(|it| it.1 = start);
        start
    }

    fn joint(&mut self, shared: impl IntoIterator<Item = u32>, parts: &[State]) -> State {
        let parallel = self.set(shared);
        parts.iter().copied().reduce(|left, right| self.state(Node::Joint(parallel, left, right))).unwrap()
    }

    fn hidden(&mut self, inner: State, events: impl IntoIterator<Item = u32>) -> State {
        let hiding = self.set(events);
        self.state(Node::Hidden(inner, hiding))
    }

    /// Philosopher `i` has the events from `5 * i` on: two to pick up forks, one to eat and two to put them down.
    fn philosophers(&mut self, count: u32, is_polite: bool) -> State {
        let (mut diners, mut forks) = (Vec::new(), Vec::new());
        for i in 0..count {
            let turned = if is_polite && i == count - 1 { [1, 0, 2, 4, 3] } else { [0, 1, 2, 3, 4] };
            let neighbour = (i + count - 1) % count;
            diners.push(self.rounds(&[&turned.map(|event| 5 * i + event)]));
            forks.push(self.rounds(&[&[5 * i, 5 * i + 4], &[5 * neighbour + 1, 5 * neighbour + 3]]));
        }
        let sides = [self.joint([], &diners), self.joint([], &forks)];
        self.joint(handling(count), &sides)
    }

    fn survey(&mut self, demand: Demand, state: State, threads: usize) -> Result<Survey, Halt> {
        let (mut demands, mut exploration) = (Demands::default(), Exploration::default());
        exploration.threads = NonZeroUsize::new(threads).unwrap();
        let pair = (demands.spec(demand), state);
        survey(&mut self.0, &mut demands, Refusals::Compared, pair, &exploration)
    }

    fn extent(&mut self, demand: Demand, state: State) -> Extent {
        let Survey::Holds(extent) = self.survey(demand, state, 2).unwrap() else { panic!("it should hold") };
        extent
    }

    fn fault(&mut self, demand: Demand, state: State) -> Fault {
        let Survey::Fails(fault) = self.survey(demand, state, 2).unwrap() else { panic!("it should fail") };
        fault
    }
}

/// The events of the forks.
fn handling(count: u32) -> impl Iterator<Item = u32> {
    (0..5 * count).filter(|event| event % 5 != 2)
}

/// Far fewer than the networks below have.
const FEW_TREES: usize = 25_000;

#[test]
fn the_philosophers_have_as_many_states_as_spin_finds() {
    let mut builder = Builder::new(1_000_000);
    let table = builder.philosophers(11, true);
    let extent = builder.extent(Demand::DeadlockFree, table);
    assert_eq!((extent.states, extent.transitions), (851_001, 6_260_497));
}

#[test]
fn a_sample_comes_near_the_moves_that_the_parts_have() {
    let mut builder = Builder::new(1_000_000);
    let (table, mut demands) = (builder.philosophers(8, true), Demands::default());
    let (sampled, pair) = (builder.extent(Demand::DeadlockFree, table), (demands.spec(Demand::DeadlockFree), table));
    let Ok(Some(Survey::Holds(exact))) = glance(&mut builder.0, &mut demands, Refusals::Compared, pair, 400_000) else {
        panic!("it should hold")
    };
    assert_eq!((sampled.pairs, sampled.states, sampled.transitions), (None, exact.states, exact.transitions));
    let (sampled, exact) = (sampled.parts, exact.parts);
    assert!(sampled.moves.abs_diff(exact.moves) < exact.moves / 6, "{sampled:?} {exact:?}");
    assert!((exact.sifted..6 * exact.sifted).contains(&sampled.sifted), "{sampled:?} {exact:?}");
}

#[test]
fn nothing_depends_on_the_number_of_threads() {
    for is_polite in [true, false] {
        let outcomes = [1, 2, 5].map(|threads| {
            let (mut builder, before) = (Builder::new(FEW_TREES), limits::spent());
            let table = builder.philosophers(9, is_polite);
            let table = builder.hidden(table, handling(9).filter(|event| event % 5 != 0));
            let outcome = match builder.survey(Demand::DeadlockFree, table, threads).unwrap() {
                Survey::Holds(extent) => Ok(extent),
                Survey::Fails(fault) => Err(fault.path),
            };
            (outcome, limits::spent() - before)
        });
        assert_eq!(outcomes[0].0.is_ok(), is_polite);
        assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]), "{outcomes:?}");
    }
}

#[test]
fn a_fault_under_a_hiding_needs_only_the_trees_on_its_path() {
    let mut builder = Builder::new(FEW_TREES);
    let (greedy, polite) = (builder.philosophers(9, false), builder.philosophers(9, true));
    assert_eq!(builder.fault(Demand::DeadlockFree, greedy).length(), 9);
    let unseen = builder.hidden(greedy, handling(9));
    assert!(matches!(builder.fault(Demand::DeadlockFree, unseen).seen, Observation::Refusing(_)));
    let unseen = builder.hidden(polite, 0..45);
    let livelock = builder.fault(Demand::DeadlockFree, unseen);
    assert_eq!((livelock.seen, builder.0.table.node(livelock.last())), (Observation::Diverging, Node::Chaos));
}

#[test]
fn a_large_specification_is_searched_as_vectors_too() {
    let mut builder = Builder::new(FEW_TREES);
    let (table, twin) = (builder.philosophers(8, true), builder.philosophers(8, true));
    let states = builder.extent(Demand::DeadlockFree, table).states;
    assert_eq!(builder.extent(Demand::Agreeing(table), table).states, states);
    assert_eq!(builder.extent(Demand::Like(twin), table).states, states);
    let meals_unseen = builder.hidden(table, [2, 7]);
    assert!(builder.extent(Demand::Agreeing(meals_unseen), meals_unseen).states >= states);
}

#[test]
fn a_network_is_taken_apart_when_it_starts() {
    let mut builder = Builder::new(FEW_TREES);
    let table = builder.philosophers(9, true);
    let (states, later) = (builder.extent(Demand::DeadlockFree, table).states, builder.line(&[100], table));
    // The table's first state is there twice: as one leaf, and taken apart.
    assert_eq!(builder.extent(Demand::DeadlockFree, later).states, states + 2);
}

#[test]
fn a_leaf_may_be_endless_alone() {
    let mut builder = Builder::new(FEW_TREES);
    let (table, counter) = (builder.philosophers(8, true), builder.state(Node::Prefix(Written(COUNTER))));
    let (states, stop) = (builder.extent(Demand::DeadlockFree, table).states, builder.state(Node::Stop));
    let twice = builder.line(&[TICK, TICK], stop);
    let free = builder.joint([], &[table, counter]);
    let held = builder.joint([TICK], &[free, twice]);
    assert_eq!(builder.extent(Demand::DeadlockFree, held).states, 3 * states);
    assert_eq!(builder.survey(Demand::DeadlockFree, free, 2).err(), Some(Halt::States(5 * FEW_TREES)));
    assert!(builder.0.reached > 5 * FEW_TREES);
}

#[test]
fn trees_take_over_where_the_rules_would_be_too_many() {
    let mut builder = Builder::new(FEW_TREES);
    let ticker = builder.rounds(&[&[TICK]]);
    let either = builder.joint([], &[ticker, ticker]);
    let (all, mut demands) = (builder.joint([TICK], &[either; 40]), Demands::default());
    let pair = (demands.spec(Demand::DeadlockFree), all);
    let found = sweep(&mut builder.0, &mut demands, Refusals::Compared, pair, &Exploration::default());
    assert!(matches!(found, Ok(Some(Survey::Holds(Extent { states: 1, .. })))));
}
