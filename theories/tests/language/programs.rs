//! Sequential programs: `hoare`, what it shows and leaves, and `refute`.

use crate::{proves, run};
use peri_syntax::Printer;
use peri_theories::{Report, Status};

const MODEL: &str = "state Memory = { i j : nat }
type Total = rel(Design(Memory))
def Add : Total = while i > 0 do (i, j) := (i - 1, j + 1) od
";

fn last(text: &str) -> (Report, String) {
    let report = run(&format!("{MODEL}{text}")).pop().unwrap();
    let details = report.details(Printer::new(&report.signature)).unwrap_or_default();
    (report, details)
}

#[test]
fn the_programs_of_the_textbooks_are_verified() {
    proves(include_str!("Algorithms.utp"));
}

#[test]
fn each_form_of_statement_and_claim_is_taken() {
    proves(include_str!("ProgramForms.utp"));
}

#[test]
fn the_loops_of_actions_take_annotations() {
    proves(include_str!("AnnotatedActions.utp"));
}

#[test]
fn false_claims_are_refuted() {
    let text = include_str!("FaultyPrograms.utp");
    let reports = run(text);
    let refuted = reports.iter().filter(|it| it.status == Status::Refuted).count();
    assert_eq!(
        refuted,
        text.matches("\nrefute ").count(),
        "{:?}",
        Vec::from_iter(reports.iter().map(|it| (it.name, it.status)))
    );
}

#[test]
fn a_loop_that_ends_late_is_not_refuted() {
    let (report, _) = last("refute t : Hoare(true, (i := 0 ; while i < 5000 do i := i + 1 od : Total), i = 5000)");
    assert_eq!(report.status, Status::Failed);
}

#[test]
fn what_is_inferred_can_be_pasted_and_is_then_enough() {
    let claim = "theorem t (m n : nat) : Hoare(i = m ∧ j = n, Add, j = m + n)";
    let found = last(&format!("{claim} by hoare")).0.inferred;
    assert_eq!(found, ["invariant: i + j = m + n", "variant: int(i)"]);
    let (again, details) = last(&format!("{claim} by hoare({})", found.join(", ")));
    assert!(again.status.holds() && again.inferred.is_empty(), "{:?} {details}", again.inferred);
}

#[test]
fn what_is_left_is_labelled() {
    for (program, post, label) in [
        ("while i > 0 invariant i = 0 do i := i - 1 od", "true", "the invariant is not established"),
        ("i := 2 ; while i > 0 invariant i > 0 do i := i - 1 od", "true", "the invariant is not kept"),
        ("while i > 0 variant j do i := i - 1 od", "true", "the variant does not fall"),
        ("while i > 0 do i := i + 1 od", "true", "no variant was found that falls here"),
        ("Add ; while j > 0 variant i do j := j - 1 od", "true", "the variant of loop 2 does not fall"),
        ("Add", "j = 0", "the postcondition does not follow"),
        ("assert(i > 0)", "true", "the assertion may fail"),
        ("j:[i > 0, j' = i]", "true", "the precondition of a statement may fail"),
    ] {
        let (report, details) = last(&format!("theorem t : Hoare(true, ({program} : Total), {post}) by hoare"));
        assert!(report.status == Status::Failed && details.contains(label), "{program}: {details}");
        assert!(["Expr", "put(", "Design(", "%"].iter().all(|it| !details.contains(it)), "{details}");
    }
}

#[test]
fn a_false_triple_fails_with_its_counterexample() {
    let (_, details) = last("theorem t : Hoare(i = 2 ∧ j = 0, Add, j = 3) by hoare");
    assert!(
        details.contains("initial state: i = 2, j = 0") && details.contains("final state: i' = 0, j' = 2"),
        "{details}"
    );
}

#[test]
fn a_model_keeps_its_own_words() {
    proves(
        "def wp(P : rel(Store), variant : int) : bool = (variant = variant)
         def Hoare(invariant : int) : int = invariant
         tactic hoare = simp(wp, Hoare)
         theorem own (frame : int) : wp(II, frame) ∧ Hoare(frame) = frame by hoare
         theorem guard (invariant variant : int) : CDF ⊑ (while x < invariant + variant do a → Skip od : Action) by rdes_refine",
    );
}
