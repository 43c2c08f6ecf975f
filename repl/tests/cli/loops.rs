//! What `rdes_refine` says of wrong invariants and ill-formed models.

use crate::project::{Project, mentions, message};

const MODEL: &str = "import Circus
state Store = { x : int }
channels Event = tick | out(int)
type Action = action(Store, Event)
-- Against `CDF` itself, the symbolic search would do without the invariant.
def Live : Action = [true ⊢ ∃ e • e ∉ ref' | true]
def Count : Action = x := 0 ; μ X • x ≥ 0 & tick → x := x + 1 ; X
def Drain : Action = while x > 0 do out!x → x := x - 1 od
";

#[test]
fn a_failure_says_what_is_wrong_with_the_invariant() {
    let cases = [
        ("Live ⊑ Count by rdes_refine(invariant: x' ≥ 0)", None),
        ("Live ⊑ Count by rdes_refine(invariant: x' ≥ 1)", Some("the invariant is not established")),
        ("Live ⊑ Count by rdes_refine(invariant: x' = 0)", Some("the invariant is not kept")),
        ("CDF ⊑ Count by rdes_refine", None),
        (
            "CDF ⊑ Count ⊓ (x := 0 ; μ X • x < 3 & tick → x := x + 1 ; X) by rdes_refine",
            Some("peri: the invariant is too weak"),
        ),
        ("[x ≥ 0 ⊢ true | x' = 0] ⊑ Drain by rdes_refine(invariant: x' ≥ 0)", None),
        ("[x ≥ 0 ⊢ true | x' = 0] ⊑ Drain by rdes_refine", None),
        ("[true ⊢ true | x' = 0] ⊑ Drain by rdes_refine", Some("post: the invariant is too weak")),
        (
            "[true ⊢ true | x' ≥ x] ⊑ (μ X • tick → x := x + 1 ; X □ out!x → Skip : Action) by rdes_refine(invariant: x' ≥ x)",
            None,
        ),
        ("CDF ⊑ (μ X • x := x + 1 ; X : Action) by rdes_refine", Some("productive")),
        ("CDF ⊑ (while x > 0 do tick → Skip ⊓ Skip od : Action) by rdes_refine", Some("productive")),
        ("CDF ⊑ (μ X • X □ tick → Skip : Action) by rdes_refine", Some("productive")),
        ("(μ X • x := 1 ; X : Action) ≡ Stop by rdes_eq", Some("productive")),
        ("CDF ⊑ (μ X • tick → X ; tick → Skip : Action) by rdes_refine", None),
        ("CDF ⊑ (μ X • tick → X ||| tick → Skip : Action) by rdes_refine", Some("a tail recursion")),
        ("Live ⊑ Count by rdes_refine(invariant: in_loop(Drain, x' ≥ 0))", Some("has a loop\nfound: Drain")),
        (
            "[true ⊢ true | x' = 1] ⊑ x := 5 ; Drain by rdes_refine(invariant: in_loop(Drain, x' ≤ 5))",
            Some("post: the invariant of Drain is too weak"),
        ),
        (
            "Live ⊑ Count by rdes_refine(invariant: x' ≥ 0, x' ≥ 1)",
            Some("goal 1 of 1 (the invariant is not established):\n  x' = 0\n  ⊢ 1 ≤ x'"),
        ),
        ("Live ⊑ Count by rdes_refine(invariant: x' = 0)", Some("x' = x0 + 1\n  ⊢ x' = 0")),
        ("Live ⊑ Count by rdes_refine(invariant: tt = ⟨⟩)", Some("tt = tt0 ⁀ ⟨tick⟩\n  ⊢ tt = ⟨⟩")),
        (
            "Live ⊑ Drain ; Count by rdes_refine(invariant: in_loop(Count, x' > 0))",
            Some("the invariant of Count is not established"),
        ),
        ("[true ⊢ true | x' > 0] ⊑ (out?amount → x := amount : Action) by rdes_refine", Some("⊢ 0 < amount")),
    ];
    let theorems: String =
        cases.iter().enumerate().map(|(i, (claim, _))| format!("theorem t{i} : {claim}\n")).collect();
    let objects = Project::new(&[("Loops.utp", &format!("{MODEL}{theorems}"))])
        .run_on_library("check --json Loops.utp")
        .objects();
    assert_eq!(objects.len(), cases.len());
    for (object, (claim, complaint)) in objects.iter().zip(cases) {
        assert_eq!(object["status"], if complaint.is_some() { "failed" } else { "proved" }, "{claim}: {object}");
        complaint.into_iter().for_each(|complaint| mentions(message(object), &[complaint]));
    }
}

#[test]
fn an_ill_formed_specification_is_named_when_its_proof_fails() {
    let text = format!(
        "{MODEL}theorem a : [true ⊢ x' = x | true] ⊑ (tick → Skip : Action) by rdes_refine
         theorem b : (tick → Chaos : Action) ≡ [tt ≠ ⟨tick⟩ ⊢ true | false] by rdes_eq
         theorem c : [true ⊢ true | x' > x] ⊑ (tick → Skip : Action) by rdes_refine"
    );
    let objects = Project::new(&[("Flaws.utp", &text)]).run_on_library("check --json Flaws.utp").objects();
    mentions(message(&objects[0]), &["the pericondition mentions the final state"]);
    mentions(message(&objects[1]), &["the precondition is not prefix-closed"]);
    assert!(!message(&objects[2]).contains("ill-formed"), "{}", objects[2]);
}
