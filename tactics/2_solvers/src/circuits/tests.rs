//! Projection against a search of every value, on seeded random formulas with divisions.

use super::circuit::{Bit, Circuit, Operation};
use crate::linear::Linear;

/// Small coefficients keep every edge and every residue class within this distance of zero.
const REACH: i32 = 120;

/// The same formula for the same seed, about `x` and `y`.
fn formula(circuit: &mut Circuit, random: &mut fastrand::Rng, depth: usize, [x, y]: [&Linear; 2]) -> Bit {
    let holds = random.bool();
    if depth > 0 {
        let [left, right] = [(); 2].map(|()| formula(circuit, random, depth - 1, [x, y]));
        return circuit.and(left, right).signed(holds);
    }
    let mut any_form = || {
        let [a, b, c] = [3, 2, 5].map(|most| random.i32(-most..=most));
        x.scaled(&a.into()).plus_times(&b.into(), y).shifted(c)
    };
    let (plain, dividend) = (any_form(), any_form());
    let form = plain.plus(&circuit.operate(Operation::Quotient, &dividend, &Linear::number(random.i32(0..=3))));
    if random.bool() { circuit.zero(&form) } else { circuit.at_least_zero(&form) }.signed(holds)
}

#[test]
fn projection_is_exact_under_small_divisors() {
    let mut verdicts = [0, 0];
    for seed in 0..400 {
        let (mut circuit, y) = (Circuit::new(usize::MAX), Linear::number(seed % 5));
        let at = |circuit: &mut Circuit, x: &Linear| formula(circuit, &mut fastrand::Rng::with_seed(seed), 2, [x, &y]);
        let expected = (-REACH..=REACH).any(|x| at(&mut circuit, &Linear::number(x)) == Bit::TRUE);
        let x = circuit.new_number();
        let open = at(&mut circuit, &x);
        assert_eq!(circuit.project(0, open).ok(), Some(Bit::TRUE.signed(expected)), "seed {seed}");
        assert!(!circuit.has_guessed);
        verdicts[usize::from(expected)] += 1;
    }
    assert!(verdicts.iter().all(|count| *count > 40), "{verdicts:?}");
}
