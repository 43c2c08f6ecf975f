//! The command `process`, and the claims about processes.

use crate::mistakes::refused;
use crate::{proves, run};
use peri_syntax::Printer;
use peri_theories::Status::{Error, Failed};
use peri_theories::show_counterexample;
use peri_theories::source::items;

#[test]
fn equations_and_claims() {
    proves(include_str!("Processes.utp"));
}

#[test]
fn mistakes_are_located() {
    refused(&[
        ("process P : Action = a → ¬P", Error, "a → ¬P", "must be monotone"),
        (
            "def Not(P : Action) : Action = ¬P\nprocess P : Action = a → Q and Q = b → Not(P)",
            Error,
            "b → Not(P)",
            "must be monotone",
        ),
        ("process P : nat = 1", Error, "nat", "must be actions"),
        (
            "process P : Action = Q and Q : action(unit, Event) = Stop",
            Error,
            "action(unit, Event)",
            "same state and events",
        ),
        ("process P : Action = a → P and P = b → P", Error, "P", "declared twice"),
        ("process P(Q : Action) : Action = Q and Q = Stop", Error, "Q", "has the name of a process"),
        ("process P(v : 'a) : Action = Q and Q = Stop", Error, "Q", "not a parameter of `Q`"),
        ("process P : Action = a → Q", Error, "Q", "unknown name"),
        ("def one = 1\nprocess P : Action", Error, "", "expected `=`"),
        ("process P(Q : Action) : Action = a → P(¬Q)", Error, "a → P(¬Q)", "would have to prove"),
    ]);
}

#[test]
fn nothing_false_is_derived() {
    refused(&[
        ("process P : Action = P □ a → P\ntheorem t : true by use(P_unique)", Error, "P_unique", "unknown theorem"),
        ("process P : Action = Q and Q = P\ntheorem t : true by use(P_unique)", Error, "P_unique", "unknown theorem"),
        (
            "process P : Action = a → (P \\ {a})\ntheorem t : true by use(P_unique)",
            Error,
            "P_unique",
            "unknown theorem",
        ),
        (
            "process P : Action = a → Miracle ; P\ntheorem t : Process(P) by closure",
            Failed,
            "closure",
            "did not finish",
        ),
        (
            "process P : Action = Skip ⊓ a → P\ntheorem t : Productive(P) by closure",
            Failed,
            "closure",
            "did not finish",
        ),
    ]);
}

#[test]
fn counterexamples_speak_of_the_claim() {
    let rows = [
        ("(a → Stop : Action) ⊑T a → b → Stop", "has this trace, and the specification does not", "⟨a, b⟩"),
        ("Deterministic(a → (Skip ⊓ Stop) : Action)", "is not deterministic: it can wait", "⟨a⟩"),
        ("Process(a → Miracle : Action)", "this is no process", "⟨⟩"),
    ];
    for (claim, headline, trace) in rows {
        let report = run(&format!("refute t : {claim}")).pop().unwrap();
        let shown = show_counterexample(Printer::new(&report.signature), report.counterexample.as_ref().unwrap());
        assert!(shown.contains(headline) && shown.contains(&format!("trace: {trace}")), "{shown}");
    }
}

#[test]
fn no_tactic_unfolds_for_ever() {
    for tactic in ["simp", "auto", "closure", "rel_auto", "rdes_simp", "simp(P)", "unfold(P)", "auto(P)", "rdes_eq(P)"]
    {
        let reports = run(&format!("process P(n : nat) : Action = a → P(n + 1)\ntheorem t : P(0) ≡ Stop by {tactic}"));
        assert_eq!(reports.last().unwrap().status, Failed, "{tactic}");
    }
}

#[test]
fn process_opens_an_item_only_with_a_heading() {
    let commands = ["process P = P", "  process P [allow(a)] (f : nat → ('a × 'b)) -- why\n  : action(_, 'e) ≡ P(f)"];
    let continuations = [
        "def f = g +\nprocess div (2) = 3",
        "def f(a\nprocess b : nat) = 1",
        "state S = { a\n  process b : int }",
        "def f = ∀ a\nprocess b : nat • a = b",
        "theorem t : true proof obtain a\n  process b : nat where a = b",
        "theorem t : p ∧\nprocess within (a) = b",
        "theorem t : true proof\n  process\n  have a = b",
        "def f =\nprocess(a) = b",
    ];
    commands.iter().for_each(|text| assert_eq!(items(&format!("def f = ⟨1⟩\n{text}")).len(), 2, "{text}"));
    continuations.iter().for_each(|text| assert_eq!(items(text).len(), 1, "{text}"));
}

#[test]
fn the_new_words_are_still_names() {
    proves(
        "def process(and : nat) : nat = and + 1
         process and : Action = a → other and other = b → and
         theorem t :\nprocess(1) = 2 by simp(process)
         theorem u : and ≡ a → other by rule(and_def)",
    );
}

#[test]
fn a_process_is_declared_even_if_the_search_for_its_guards_is_long() {
    proves(
        "process Bursts : Action = (var i : int • i := 0 ; while i < 3 do inp!i → i := i + 1 od) ; Bursts
         theorem healthy : Bursts is SRD by closure",
    );
}
