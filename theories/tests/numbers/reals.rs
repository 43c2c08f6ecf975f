//! The reals: their notation, their arithmetic, and models over them.

use crate::{after, checked_after};
use peri_syntax::Printer;
use peri_theories::{Context, Report, Status};
use std::sync::LazyLock;

static REALS: LazyLock<Context> = LazyLock::new(|| after(&["Circus", "Reals"]));

fn check(text: &str) -> Vec<Report> {
    checked_after(&REALS, text).1
}

fn all_hold(text: &str) {
    let reports = check(text);
    let failed = Vec::from_iter(reports.iter().filter(|it| !it.status.holds()).map(|it| (it.name, &it.error)));
    assert!(failed.is_empty() && reports.len() > 20, "{failed:?}");
}

#[test]
fn goals_are_proved() {
    all_hold(include_str!("RealGoals.utp"));
}

#[test]
fn models_are_proved_and_refuted() {
    all_hold(include_str!("RealModels.utp"));
}

#[test]
fn false_goals_fail() {
    let goals = [
        "x < y ⇒ x + 1 ≤ y",
        "x / y * y = x",
        "2 * x ≠ 1",
        "∃ z • x < z ∧ z < y",
        "∃ z : real • z * z < 0",
        "x ≤ y ⇒ x * x ≤ y * y",
        "floor(2 * x) = 2 * floor(x)",
        "x < y ⇒ (∃ i : int • x ≤ real(i) ∧ real(i) ≤ y)",
    ];
    for (goal, tactic) in goals.iter().flat_map(|goal| [(goal, "arith"), (goal, "auto")]) {
        assert_eq!(
            check(&format!("theorem wrong (x y : real) : {goal} by {tactic}"))[0].status,
            Status::Failed,
            "{goal}"
        );
    }
}

/// The solver counts in units, on which this loop would end.
#[test]
fn a_real_that_falls_by_ever_less_is_no_variant() {
    let reports = check(
        "state Store = { x : real }\nchannels Event = tick\n\
         theorem wrong : [true ⊢ false | true] ⊑ (while 0 < x do x := x / 2 od : action(Store, Event)) by rdes_refine",
    );
    assert_eq!(reports.last().unwrap().status, Status::Failed);
}

#[test]
fn numerals_are_printed_as_they_are_read() {
    let cases = [
        ("0.050 + x", "0.05 + x"),
        ("2.0 * x", "2 * x"),
        ("-12.5 - x", "-12.5 - x"),
        ("x / (1 / 3)", "x / (1 / 3)"),
        ("x / 10 + 25 / 100 + 20 / 100", "x / 10 + 0.25 + 20 / 100"),
        ("real(n) + real(-i) / 2", "real(n) + real(-i) / 2"),
    ];
    for (written, printed) in cases {
        let (context, _) =
            checked_after(&REALS, &format!("theorem same (x : real, n : nat, i : int) : x = {written} sorry"));
        let statement =
            Printer::new(&context.knowledge.signature).term(context.knowledge.theorem("same").unwrap().concl());
        assert!(statement.ends_with(&format!("x = {printed}")), "{statement}");
    }
}

fn random_formula(random: &mut fastrand::Rng, scope: usize, quantifiers: usize, depth: usize) -> String {
    if quantifiers > 0 && (scope == 0 || random.bool()) {
        let body = random_formula(random, scope + 1, quantifiers - 1, depth);
        return format!("({} v{scope} : real • {body})", ["∀", "∃"][random.usize(..2)]);
    } else if depth > 0 {
        let [p, q] = [quantifiers, 0].map(|quantifiers| random_formula(random, scope, quantifiers, depth - 1));
        return format!("({p} {} {q})", ["∧", "∨", "⇒"][random.usize(..3)]);
    }
    let [a, b] = [0; 2]
        .map(|_| format!("{} * v{}", ["1", "2", "-1", "0.5", "-1 / 3"][random.usize(..5)], random.usize(..scope)));
    format!("{a} {} {b} + {}", ["<", "≤", "=", "≠"][random.usize(..4)], random.i8(-2..=2))
}

/// `arith` and `refute` eliminate quantifiers in different ways, and each sentence must yield to just one of them.
#[test]
fn random_sentences_are_decided() {
    let (mut random, mut true_ones) = (fastrand::Rng::with_seed(7), 0);
    for _ in 0..60 {
        let sentence = random_formula(&mut random, 0, 3, 2);
        let reports = check(&format!("theorem holds : {sentence} by arith\nrefute fails : {sentence}"));
        assert_ne!(reports[0].status.holds(), reports[1].status.holds(), "{sentence}");
        true_ones += usize::from(reports[0].status.holds());
    }
    assert!((10..50).contains(&true_ones), "{true_ones}");
}

#[test]
fn the_library_has_every_name_that_is_needed_for_the_reals() {
    let knowledge = &after(&["Hybrid"]).knowledge;
    for table in peri_tactics::names::FOR_REALS {
        assert_eq!(table.missing(knowledge), [], "in {}", table.owner);
    }
}
