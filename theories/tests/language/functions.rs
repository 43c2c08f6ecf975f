//! `match`, `let`, and recursion by a measure: what they prove, and what they refuse.

use crate::mistakes::refused;
use crate::{proves_without_the_model, run};
use peri_syntax::Printer;
use peri_theories::Status::{self, Error, Failed};

#[test]
fn patterns_are_decided_and_split() {
    proves_without_the_model(include_str!("Matching.utp"));
}

#[test]
fn measures_are_found_or_given() {
    proves_without_the_model(include_str!("Measures.utp"));
}

#[test]
fn actions_match_and_recur() {
    proves_without_the_model(include_str!("MatchingActions.utp"));
}

#[test]
fn a_match_covers_each_case_once() {
    refused(&[
        ("def f(e : Event) : nat = match e with | a ⇒ 1 end", Error, "match e with | a ⇒ 1 end", "no case for `b`"),
        (
            "def f(s) : nat = match s with | ⟨⟩ ⇒ 1 | Cons(n + 1, _) ⇒ n end",
            Error,
            "match s with | ⟨⟩ ⇒ 1 | Cons(n + 1, _) ⇒ n end",
            "no case for `Cons(0, _)`",
        ),
        ("def f(n) : nat = match n with | 0 ⇒ 1 | k + 1 ⇒ k | 7 ⇒ 2 end", Error, "7", "can never apply"),
        ("def f(o) : nat = match o with | Some(n) ⇒ n | Nome ⇒ 2 end", Error, "Nome", "unknown constructor"),
        ("def f(n) : nat = match n with | 2 * k ⇒ k | _ ⇒ 0 end", Error, "2 * k", "no pattern"),
        ("def f(z) : nat = let (k, k) = z • 0", Error, "k", "occurs twice"),
        ("def f(n : nat) : nat = match n with | None ⇒ 0 | _ ⇒ 1 end", Error, "None", "type mismatch"),
        ("def f(n) : nat = match n with | 0 ⇒ 1 | _ ⇒ 1", Error, "", "`|` or `end`"),
    ]);
}

#[test]
fn a_recursion_must_end() {
    refused(&[
        (
            "recursive f : int → nat | f(i) = if i = 0 then 0 else f(i - 1)",
            Error,
            "if i = 0 then 0 else f(i - 1)",
            "may not end",
        ),
        ("recursive f : nat → nat | f(n) = g(n) and g : nat → nat | g(n) = f(n) + 1", Error, "g(n)", "may not end"),
        ("recursive f : nat → bool | f(n) = f(n - 1) ∧ n > 0", Error, "f(n - 1) ∧ n > 0", "may not end"),
        (
            "recursive f : nat → nat | f(0) = 0 | f(n) = f(n - 1) variant λ n • 9 - n",
            Failed,
            "f(n - 1)",
            "not shown to fall",
        ),
        (
            "recursive f : nat → nat | f(0) = 0 | f(n) = f(n - 1) variant λ n • n > 0",
            Error,
            "λ n • n > 0",
            "to a number",
        ),
    ]);
}

#[test]
fn a_variant_on_trust_taints_the_function() {
    let reports = run("recursive f : nat → nat | f(0) = 0 | f(n) = f(n + 1) variant λ n • n sorry
         theorem t : f(0) = 0 by simp");
    assert_eq!(Vec::from_iter(reports.iter().map(|report| report.status)), [Status::Unfinished; 2]);
}

#[test]
fn nothing_is_known_of_a_missing_case() {
    let reports = run("recursive f : nat → nat | f(0) = 1 | f(n + 2) = f(n)
         theorem known : f(4) = 1 by simp
         theorem guess : f(3) = 1 by auto");
    assert_eq!(Vec::from_iter(reports.iter().map(|report| report.status)), [Status::Proved, Failed]);
}

#[test]
fn the_rule_of_induction_follows_the_branches() {
    let reports = run("recursive f : nat → nat → nat | f(m, n) = if n = 0 then m else f(n, m mod n)
         theorem t (m n : nat) : f(m, n) = 7 by induct(f(m, n))");
    let goals = reports[0].details(Printer::new(&reports[0].signature)).unwrap_or_default();
    assert!(["n = 0", "n ≠ 0", "ih : f(n, m mod n) = 7"].iter().all(|part| goals.contains(part)), "{goals}");
}
