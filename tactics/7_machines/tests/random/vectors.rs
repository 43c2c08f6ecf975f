//! The search of packed vectors.

use crate::models::{EVENTS, Prefixes, nested, system};
use crate::naive::{States, naive, naive_alone};
use peri_budgets::limits;
use peri_machines::*;

const DEPTH: usize = 3;
/// Claims that trees cannot decide within so many states are left out.
const FEW_STATES: usize = 1_000;
const MANY_STATES: usize = 1_000_000;
/// Vectors seldom need more. They may, where they miss that the two sides have come to the same state.
const EFFORT: u64 = 50_000;

fn claim(seed: u64, most_states: usize) -> (System<Prefixes>, Demand, Refusals, State) {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut system = system(&mut random, most_states);
    let parts = random.u32(1..6);
    let (state, other) = (nested(&mut random, &mut system, parts), nested(&mut random, &mut system, 2));
    let table = &mut system.table;
    let demand = match (seed % 6, table.node(state)) {
        (0, _) => Demand::DeadlockFree,
        (1, _) => Demand::Agreeing(state),
        (2, Node::Joint(events, left, right)) => Demand::Like(table.state(Node::Joint(events, right, left))),
        (2, _) => Demand::Like(table.state(Node::Hidden(state, Operator(random.u32(..1 << EVENTS))))),
        (3, _) => Demand::Like(table.state(Node::External(other, state))),
        (4, _) => Demand::Like(table.state(Node::Renamed(state, Operator(random.u32(..2))))),
        _ => Demand::Like(other),
    };
    let may_ignore = matches!(demand, Demand::Like(_)) && random.bool();
    (system, demand, if may_ignore { Refusals::Ignored } else { Refusals::Compared }, state)
}

/// The path must be one of the system, and what is seen at its end must be there.
fn assert_real(system: &mut System<Prefixes>, fault: &Fault, seed: u64) {
    let last = fault.path.iter().fold(fault.start, |state, step| {
        assert!(system.moves(state).unwrap().contains(step), "seed {seed}");
        step.target
    });
    let (node, moves) = (system.table.node(last), system.moves(last).unwrap());
    let is_seen = match fault.seen {
        Observation::Diverging => node == Node::Chaos,
        Observation::Doing(event) => moves.iter().any(|step| step.event == Some(event)),
        Observation::Refusing(state) => state == last && !moves.iter().any(Move::is_silent),
        Observation::Ending(values) => node == Node::Ended(values),
    };
    assert!(is_seen, "seed {seed}");
}

#[test]
fn vectors_give_a_real_and_shortest_fault() {
    // Those that hold, then those that diverge, do an event, refuse and end.
    let mut outcomes = [0; 5];
    let mut too_long = 0;
    for seed in 0..6_000 {
        let ((mut trees, demand, refusals, state), mut demands) = (claim(seed, FEW_STATES), Demands::default());
        let pair = (demands.spec(demand), state);
        let by_trees = match compare(&mut trees, &mut demands, refusals, pair) {
            Ok(Comparison::Holds(_)) => None,
            Ok(Comparison::Fails(fault)) => Some(fault.length()),
            Err(_) => continue,
        };

        let (mut system, mut demands) = (claim(seed, MANY_STATES).0, Demands::default());
        let pair = (demands.spec(demand), state);
        // What a search of trees has left in the system must do no harm.
        if seed / 6 % 4 == 0 {
            compare(&mut system, &mut demands, refusals, pair).unwrap();
        }
        let search = || sweep(&mut system, &mut demands, refusals, pair, &Default::default());
        let found = match limits::with_limits(None, Some(EFFORT), search) {
            Err(Halt::Limit(_)) => {
                too_long += 1;
                continue;
            }
            outcome => {
                if let Survey::Fails(fault) = outcome.unwrap().unwrap() {
                    Some(fault)
                } else {
                    None
                }
            }
        };
        found.iter().for_each(|fault| assert_real(&mut system, fault, seed));
        outcomes[found.as_ref().map_or(0, |fault| match fault.seen {
            Observation::Diverging => 1,
            Observation::Doing(_) => 2,
            Observation::Refusing(_) => 3,
            Observation::Ending(_) => 4,
        })] += 1;

        let (length, mut system) = (found.map(|it| it.length()), claim(seed, MANY_STATES).0);
        let expected = match demand {
            Demand::Like(model) => naive(&mut system, [model, state].map(|it| States::from([it])), refusals, DEPTH),
            _ => naive_alone(&mut system, States::from([state]), demand, DEPTH),
        };
        assert_eq!(length.filter(|length| *length <= DEPTH), expected, "seed {seed}");
        assert_eq!(length, by_trees, "seed {seed}");
    }
    assert!(outcomes.iter().all(|count| *count > 50) && too_long < 20, "{outcomes:?} {too_long}");
}
