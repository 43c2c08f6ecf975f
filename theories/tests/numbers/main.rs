//! The numbers, `recursive`, and the tactics that do arithmetic.

mod random;
mod reals;
mod recursive;
mod simplification;

use peri_theories::loader::{Loader, Settings};
use peri_theories::stacks::on_deep_stack;
use peri_theories::{Context, Options, Report, Status, source};
use std::sync::LazyLock;

static NUMBERS: LazyLock<Context> = LazyLock::new(|| after(&["Base"]));

fn after(imports: &[&str]) -> Context {
    let mut loader = Loader::new(Settings::default());
    let theories = Vec::from_iter(imports.iter().map(|name| loader.add_import((*name).into(), None).unwrap()));
    loader.load(|finding| assert!(finding.report.status.holds(), "{:?}", finding.report.error));
    loader.context("Test".into(), &theories)
}

/// Runs the items of `text` after the base library, without its `theory` and `import`.
fn check(text: &str) -> (Context, Vec<Report>) {
    checked_after(&NUMBERS, text)
}

fn checked_after(start: &Context, text: &str) -> (Context, Vec<Report>) {
    on_deep_stack(|| {
        let items =
            source::items(text).into_iter().filter(|item| !["theory", "import"].contains(&item.keyword.as_str()));
        items.fold((start.clone(), Vec::new()), |(context, mut reports), item| {
            let (next, more) = context.run(text, &item, &Options::default());
            reports.extend(more);
            (next, reports)
        })
    })
}

/// Returns how many theorems there are.
fn all_proved(text: &str) -> usize {
    let (_, reports) = check(text);
    let failed: Vec<_> = reports.iter().filter(|report| report.status != Status::Proved).collect();
    assert!(failed.is_empty(), "{:?}", failed.iter().map(|report| (report.name, report.status)).collect::<Vec<_>>());
    reports.len()
}

#[test]
fn auto_proves_the_standard_goals() {
    assert_eq!(all_proved(include_str!("Goals.utp")), 70);
}

#[test]
fn arith_proves_the_standard_goals_of_arithmetic() {
    let goals = include_str!("Goals.utp");
    assert_eq!(all_proved(&goals[goals.find("theorem nat_1 ").unwrap()..].replace("by auto", "by arith")), 24);
}

#[test]
fn linear_goals_are_proved() {
    assert!(all_proved(include_str!("Linear.utp")) > 0);
}

#[test]
fn auto_splits_terms_whose_form_matters() {
    assert_eq!(all_proved(include_str!("Forms.utp")), 11);
}

#[test]
fn false_goals_fail() {
    let goals = [
        "m - n + n = m",
        "x < y ⇒ x + 2 ≤ y",
        "12 * m + 17 * n ≠ 176",
        "x div 2 + y div 2 = (x + y) div 2",
        "abs(x - y) = abs(x) - abs(y)",
        "x ≤ y ⇒ f(x) ≤ f(y)",
        "x * y ≥ 0",
        "x ≤ y ⇒ x * x ≤ y * y",
        "∃ v • x < v ∧ v < y",
        "∀ u : nat • ∃ v • v < u",
        "n ≥ 7 ⇒ (∃ i j • n = 3 * i + 5 * j)",
        "(∀ v • v > x ⇒ v ≥ y) ⇒ y ≤ x",
        "1000000007 * x - 998244353 * y ≠ 1",
    ];
    for (goal, tactic) in goals.iter().flat_map(|goal| [(goal, "arith"), (goal, "auto")]) {
        let (_, reports) = check(&format!("theorem wrong (m n : nat, x y : int, f : int → int) : {goal} by {tactic}"));
        assert_eq!(reports[0].status, Status::Failed, "{goal} by {tactic}");
    }
}
