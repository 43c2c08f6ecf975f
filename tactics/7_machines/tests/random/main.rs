//! The searches against a naive algorithm, on seeded random networks.

mod models;
mod naive;
mod reductions;
mod vectors;

use models::{network, system};
use naive::{DEPTH, States, naive};
use peri_machines::*;

#[test]
fn the_search_finds_a_shortest_fault_and_matches_only_equals() {
    let (mut holding, mut failing, mut matched) = (0, 0, 0);
    for seed in 0..1_500 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut system = system(&mut random, 100_000);
        let table = &mut system.table;
        let (implementation, other) = (network(&mut random, table), network(&mut random, table));
        let specification = match (seed % 3, table.node(implementation)) {
            (0, Node::Joint(events, left, right)) => table.state(Node::Joint(events, right, left)),
            (0, _) => table.state(Node::Hidden(implementation, Operator(random.u32(..2)))),
            (1, _) => table.state(Node::External(other, implementation)),
            _ => other,
        };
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
