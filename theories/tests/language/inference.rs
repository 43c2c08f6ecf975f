//! Inferring invariants and variants, what is shown of them, and deep faults.

use crate::{proves, run};
use peri_syntax::Printer;
use peri_theories::{Report, Status};

const LOOPS: &str = "def Fill(top : int) : Action = while x < top do a → x := x + 1 od
def Drain : Action = while x > 0 do b → (x := x - 1 ; y := y + 1) od
";

fn last(text: &str) -> (Report, String) {
    let report = run(&format!("{LOOPS}{text}")).pop().unwrap();
    let details = report.details(Printer::new(&report.signature)).unwrap_or_default();
    (report, details)
}

#[test]
fn loops_need_no_hints() {
    proves(include_str!("Inference.utp"));
}

#[test]
fn what_is_inferred_can_be_pasted_and_is_then_enough() {
    for claim in [
        "[true ⊢ true | y' = 10] ⊑ x := 0 ; y := 0 ; Fill(10) ; Drain",
        "[true ⊢ true | y' ≥ 0 ∧ x' = 0] ⊑ x := 0 ; y := 0 ; inp?v → (Fill(v) ; Drain)",
        "[true ⊢ true | y' = y + 4] ⊑ (var i : int • (i := 0 ; while i < 2 do a → (i := i + 1 ; y := y + 2) od) : Action)",
        "[x ≥ 0 ⊢ false | x' = 0] ⊑ (while x ≠ 0 do x := x - 1 od : Action)",
    ] {
        let found = last(&format!("theorem t : {claim} by rdes_refine")).0.inferred;
        let (again, details) = last(&format!("theorem t : {claim} by rdes_refine({})", found.join(", ")));
        assert!(found[0].starts_with("invariant:") && again.status.holds(), "{found:?} {details}");
        assert!(again.inferred.iter().all(|line| line.starts_with("variant:")), "{:?}", again.inferred);
    }
}

#[test]
fn a_proof_may_go_on_with_the_goals_that_inference_would_close() {
    let (report, _) = last("theorem t : [true ⊢ true | x' = 3] ⊑ x := 0 ; Fill(3) proof\n rdes_refine\n sorry\n qed");
    assert!(report.status == Status::Unfinished && report.inferred.is_empty(), "{:?}", report.error);
}

#[test]
fn a_failure_names_its_limit() {
    let (report, details) =
        last("theorem t : [true ⊢ true | true] ⊑ (while x > 0 do x := x + y ; y := y - 1 od : Action) by rdes_refine");
    assert!(report.status == Status::Failed && details.contains("no linear or lexicographic variant"), "{details}");
    let squares = "x := 0 ; y := 0 ; while x < n do a → (x := x + 1 ; y := y + 2 * x - 1) od";
    let (_, details) =
        last(&format!("theorem t (n : int) : [n ≥ 0 ⊢ true | y' = n * n] ⊑ ({squares} : Action) by rdes_refine"));
    assert!(details.contains("best invariant: ") && details.contains("only linear arithmetic"), "{details}");
    assert!(!details.contains("rounds") && !details.contains("Refusals"), "{details}");
}

#[test]
fn a_leap_costs_the_same_however_far_it_goes() {
    let jam = |n: u64| last(&format!("refute t : CDF ⊑ (x := 0 ; μ X • (x < {n}) & a → (x := x + 1 ; X) : Action)"));
    let ((near, details), (far, _)) = (jam(10_000), jam(10_000_000_000));
    assert!(details.contains("trace: in_rounds(10000, λ k • ⟨a⟩)\n  events offered: none"), "{details}");
    assert!(far.status == Status::Refuted && far.inferences < 3 * near.inferences);
}
