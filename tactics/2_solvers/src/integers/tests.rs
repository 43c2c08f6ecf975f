//! Each method alone, on seeded random systems without bounds. Every answer is checked.

use super::certificate::{Certificate, Step, StepId};
use super::methods::Method;
use super::state::{Budget, Halt, Solver};
use crate::linear::Linear;
use num_integer::Integer;
use num_traits::Signed;
use rustc_hash::FxHashMap;

/// The form that `id` shows to be at least zero, under the forms that enclosing cases suppose.
fn shown(
    steps: &[Step],
    id: StepId,
    given: &[Linear],
    supposed: &[Linear],
    known: &mut FxHashMap<StepId, Linear>,
) -> Linear {
    if let Some(form) = known.get(&id) {
        return form.clone();
    }
    let form = match &steps[id] {
        Step::Given(index) => given[*index].clone(),
        Step::Supposed(form) => supposed.iter().find(|other| *other == form).unwrap().clone(),
        Step::Sum(parts) => parts.iter().fold(Linear::default(), |sum, (factor, part)| {
            assert!(factor.is_positive());
            sum.plus_times(factor, &shown(steps, *part, given, supposed, known))
        }),
        Step::Divide(part, divisor) => {
            let form = shown(steps, *part, given, supposed, known);
            assert!(form.content().is_multiple_of(divisor));
            form.quotient(divisor)
        }
        Step::Cases { form, holds, fails } => {
            for (case, end) in [(form.clone(), holds), (form.complement(), fails)] {
                assert_refutes(steps, *end, given, &[supposed, &[case]].concat());
            }
            Linear::number(-1)
        }
    };
    known.insert(id, form.clone());
    form
}

fn assert_refutes(steps: &[Step], id: StepId, given: &[Linear], supposed: &[Linear]) {
    assert!(shown(steps, id, given, supposed, &mut FxHashMap::default()).as_number().unwrap().is_negative());
}

/// Narrow bands, which leave room for rationals more often than for integers.
fn bands(seed: u64) -> (Vec<Linear>, usize) {
    let mut state = seed;
    let mut below = |bound: u64| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        ((state >> 33) % bound) as i64
    };
    let (unknowns, mut forms) = (2 + below(3), Vec::new());
    for _ in 0..unknowns - 1 + below(3) {
        let constant = Linear::number(below(41) - 20);
        let form =
            (0..unknowns as usize).fold(constant, |form, x| form.plus_times(&(below(19) - 9).into(), &Linear::var(x)));
        forms.extend((below(4) > 0).then(|| form.negated().shifted(below(9))));
        forms.push(form);
    }
    (forms, unknowns as usize)
}

#[test]
fn both_methods_give_answers_that_check() {
    let (mut solved, mut refuted) = (0, 0);
    for (seed, method) in (0..1_500).flat_map(|seed| [(seed, Method::Omega), (seed, Method::BranchAndBound(12))]) {
        let (forms, unknowns) = bands(seed);
        let mut solver = Solver { certificate: Certificate::default(), budget: Budget(10_000_000), unknowns };
        match solver.system(&forms).and_then(|system| solver.search(system, method)) {
            Ok(values) => {
                assert!(forms.iter().all(|form| !form.value(&values).is_negative()), "seed {seed}");
                solved += 1;
            }
            Err(Halt::Refuted(id)) => {
                assert_refutes(&solver.certificate.steps, id, &forms, &[]);
                refuted += 1;
            }
            Err(_) => assert!(matches!(method, Method::BranchAndBound(_)), "the Omega test gave up on seed {seed}"),
        }
    }
    assert!(solved > 500 && refuted > 500, "{solved} solved, {refuted} refuted");
}
