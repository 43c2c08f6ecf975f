//! The solver on small systems, each of which needs another of its methods, and on random ones.

mod check;
mod text;

use peri_synthesis::{Formula, Limit, Linear, Outcome, Solution, find_fault, needed, solve, traps};
use text::system;

const STEPS: u64 = 1_000_000_000;

fn solved(text: &str) -> Solution {
    let system = system(text);
    match solve(&system, STEPS).unwrap() {
        Outcome::Solved(solution) if check::solves(&system, &solution) => solution,
        other => panic!("{text}\n{other:?}"),
    }
}

/// Gives how many steps the run has, with a leap as one round.
fn broken(text: &str) -> usize {
    let system = system(text);
    match find_fault(&system, STEPS).unwrap() {
        Outcome::Broken(legs) if check::breaks(&system, &legs) => legs.iter().map(|leg| leg.steps.len()).sum(),
        other => panic!("{text}\n{other:?}"),
    }
}

#[test]
fn only_what_is_needed_is_kept() {
    let solution = solved(
        "location 3
         start : 0 = 0 -> 0 , 0 , 0 , 0
         0 : x0 < 100 -> 0 , x0 + 1 , x1 + 3 , x2 + 7
         0 : x0 = 50 and x1 != 150 -> fault",
    );
    assert_eq!(Vec::from_iter(solution.invariants[0].iter().map(Formula::to_string)), ["3*x0 + -1*x1 + 0 = 0"]);
}

#[test]
fn congruences_phases_and_exclusions_are_found() {
    solved(
        "location 1
         start : 0 = 0 -> 0 , 5
         0 : 0 = 0 -> 0 , x0 + 12
         0 : 0 = 0 -> 0 , x0 + -18
         0 : x0 = 1000 -> fault",
    );
    solved(
        "location 2
         start : 0 = 0 -> 0 , 0 , 0
         0 : x0 < 7000 -> 0 , x0 + 1 , x1 + 2
         0 : x0 >= 7000 and x0 < 21000 -> 0 , x0 + 1 , x1 + -1
         0 : x0 >= 21000 and x1 != 0 -> fault",
    );
    // Any number of readers, or one writer.
    solved(
        "location 3
         start : x0 >= 0 -> 0 , x0 , 0 , 0
         0 : x0 >= 1 and x2 = 0 -> 0 , x0 + -1 , x1 + 1 , x2
         0 : x0 >= 1 and x1 = 0 and x2 = 0 -> 0 , x0 + -1 , x1 , x2 + 1
         0 : x1 >= 1 -> 0 , x0 + 1 , x1 + -1 , x2
         0 : x2 >= 1 -> 0 , x0 + 1 , x1 , x2 + -1
         0 : x2 >= 1 and x1 + x2 >= 2 -> fault",
    );
}

#[test]
fn deep_faults_are_leapt_to() {
    let counting = "location 2
         start : x0 >= 1000000 -> 0 , 0 , x0
         0 : x0 < x1 -> 0 , x0 + 1 , x1
         0 : x0 = x1 and 7 divides x0 -> fault";
    assert_eq!(broken(counting), 3);
    let alternating = "location 2
         start : 0 = 0 -> 0 , 0 , 0
         0 : 3 divides x0 -> 0 , x0 + 1 , x1 + 5
         0 : not 3 divides x0 -> 0 , x0 + 1 , x1 + -1
         0 : x1 >= 90000000 -> fault";
    assert!(broken(alternating) < 100);
}

#[test]
fn ranks_are_lexicographic_and_use_invariants() {
    let solution = solved(
        "location 3
         point 2
         start : x0 >= 1 -> 0 , x1 , x2 , x0
         0 : x1 >= 1 -> 0 , x0 , x1 + -1*x2 , x2
         0 : x1 >= 1 -> descent 0 0 , x0 , x1 , x0 , x1 + -1*x2
         0 : x0 >= 1 -> 0 , x0 + -1 , x3 , x2
         0 : x0 >= 1 -> descent 0 0 , x0 , x1 , x0 + -1 , x3",
    );
    assert_eq!(solution.ranks, [[Linear::var(0), Linear::var(1)]]);
}

#[test]
fn a_loop_without_a_rank_has_a_trap() {
    let round = "location 1\n0 : x0 != 0 -> 0 , x0 + -1";
    let ranked = format!("{round}\npoint 1\nstart : 0 = 0 -> 0 , x0\n0 : x0 != 0 -> descent 0 0 , x0 , x0 + -1");
    assert!(matches!(solve(&system(&ranked), STEPS), Ok(Outcome::Stuck { limit: Limit::Ranks, clause: 2, .. })));
    let sets = traps(&system(round)).unwrap();
    assert!(sets.iter().any(|set| set.holds(&[-1])) && sets.iter().all(|set| !set.holds(&[1])), "{sets:?}");
}

#[test]
fn a_limit_comes_with_the_best_candidate() {
    let squares = system(
        "location 2
         start : 0 = 0 -> 0 , 0 , 0
         0 : 0 = 0 -> 0 , x0 + 1 , x1 + 2*x0 + 1
         0 : x0 = 30000 and x1 != 900000000 -> fault",
    );
    let Ok(Outcome::Stuck { limit: Limit::Steps(_), best, clause: 2 }) = solve(&squares, 20_000_000) else { panic!() };
    assert!(Formula::all(best[0].clone()).holds(&[3, 9]) && !Formula::all(best[0].clone()).holds(&[-1, 1]));
}

fn random_atom(random: &mut fastrand::Rng) -> String {
    let form = format!("{}*x0 + {}*x1 + {}", random.i64(-3..=3), random.i64(-3..=3), random.i64(-6..=6));
    match random.u8(..7) {
        0 => format!("{form} = 0"),
        1 => format!("{form} != 0"),
        2 => format!("{} divides {form}", random.i64(2..5)),
        3 => format!("( {} or {} )", random_atom(random), random_atom(random)),
        _ => format!("{form} >= 0"),
    }
}

#[test]
fn contradictions_agree_with_enumeration() {
    let random = &mut fastrand::Rng::with_seed(1);
    for _ in 0..2_000 {
        let atoms = Vec::from_iter((0..4).map(|_| random_atom(random))).join(" and ");
        let text = format!("start : x0 >= -5 and x0 < 6 and x1 >= -5 and x1 < 6 and {atoms} -> fault");
        let guard = &system(&text).clauses[0].guard;
        let is_possible = (-5..6).any(|x| (-5..6).any(|y| guard.holds(&[x, y])));
        assert_eq!(needed(2, guard, &[]).unwrap().is_none(), is_possible, "{text}");
    }
}

#[test]
fn every_answer_to_a_random_system_is_right() {
    let (random, mut counts) = (&mut fastrand::Rng::with_seed(2), [0; 2]);
    for _ in 0..200 {
        let mut text = format!("location 2\nstart : 0 = 0 -> 0 , {} , 0", random.i64(-3..4));
        for _ in 0..2 {
            let (guard, [a, b, c]) = (random_atom(random), [0; 3].map(|_| random.i64(-2..=2)));
            text += &format!("\n0 : {guard} -> 0 , x0 + {a} , x1 + {}*x0 + {c}", b / 2);
        }
        let system = system(&format!("{text}\n0 : {} and {} -> fault", random_atom(random), random_atom(random)));
        match solve(&system, STEPS / 20).unwrap() {
            Outcome::Solved(solution) if check::solves(&system, &solution) => counts[0] += 1,
            Outcome::Broken(legs) if check::breaks(&system, &legs) => counts[1] += 1,
            Outcome::Stuck { .. } => {}
            wrong => panic!("{system:?}\n{wrong:?}"),
        }
    }
    assert!(counts[0] > 40 && counts[1] > 40 && counts[0] + counts[1] > 190, "{counts:?}");
}
