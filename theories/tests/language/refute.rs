use crate::{proves, run};
use peri_syntax::Printer;
use peri_theories::{Report, Status};

/// The last report, and the text under its first line.
fn last(text: &str) -> (Report, String) {
    let report = run(text).pop().unwrap();
    let details = report.details(Printer::new(&report.signature)).unwrap_or_default();
    (report, details)
}

#[track_caller]
fn says(text: &str, expected: &[&str]) {
    let (report, details) = last(text);
    assert_eq!(report.status, Status::Refuted, "{:?}", report.error);
    assert_eq!(details.lines().map(str::trim).collect::<Vec<_>>(), expected);
}

#[test]
fn false_statements_are_refuted() {
    let text = include_str!("Refutations.utp");
    let reports = run(text);
    let missed: Vec<_> =
        reports.iter().filter(|it| it.status != Status::Refuted).map(|it| (it.name, it.status)).collect();
    assert!(missed.is_empty(), "{missed:?}");
    assert_eq!(reports.len(), text.matches("\nrefute ").count());
}

#[test]
fn true_statements_are_not() {
    for statement in [
        "(i j : int) : i + j = j + i",
        "(n : nat) assumes n < 0 : false",
        ": head((⟨⟩ : list(nat))) = head(⟨⟩)",
        // These two fail within the bounds of the search, so it is the kernel that saves them.
        ": ∃ s : list(nat) • length(s) = 30",
        "(n : nat) : ∃ s : list(bool) • length(s) = n",
        "(P Q R : rel('a)) : (P ; Q) ; R ≡ P ; (Q ; R)",
        "(P Q : Action) assumes P is NCSP, Q is NCSP : P □ Q ≡ Q □ P",
        ": (a → Skip ⊓ b → Skip : Action) ⊑ a → Skip □ b → Skip",
        ": CDF ⊑ (μ X • (a → x := x + 1 □ inp?v → y := v) ; X : Action)",
    ] {
        let (report, _) = last(&format!("refute it {statement}"));
        assert_eq!(report.status, Status::Failed, "{statement}");
        assert_eq!(report.error.unwrap().to_string(), "no counterexample was found; the statement may be true");
    }
}

#[test]
fn the_negation_is_a_theorem() {
    proves(
        "refute commutes (s t : list('a)) : s ⁀ t = t ⁀ s
theorem again : ¬(∀ s t : list(bool) • s ⁀ t = t ⁀ s) by exact(commutes)",
    );
}

#[test]
fn what_uses_a_failed_refutation_is_unfinished() {
    let (report, _) = last("refute sane (n : nat) : n = n\ntheorem absurd : ¬(∀ n : nat • n = n) by exact(sane)");
    assert_eq!(report.status, Status::Unfinished);
}

#[test]
fn types_and_parameters_are_named() {
    says("refute it (m n : nat) : m - n + n = m", &["the claim fails for", "parameters: m = 0, n = 1"]);
    // The model has a variable `x`.
    says(
        "refute it (f : nat → nat) assumes ∀ m n • m < n ⇒ f(m) < f(n) : f(0) > 0",
        &["the claim fails for", "parameters: f = (λ x1 • x1)"],
    );
    says(
        "refute it (P : rel(Design('a))) : H1(P) ≡ P",
        &[
            "the claim fails at one observation",
            "types: 'a = unit",
            "parameters: P = false",
            "observation: ok = false, ok' = false",
        ],
    );
}

#[test]
fn a_divergence_has_the_shortest_trace() {
    says(
        "refute it : CDF ⊑ (a → a → a → Chaos □ inp?v → (Chaos ◁ v = x + 40 ▷ Skip) □ b → b → Stop : Action)",
        &[
            "the precondition fails: the implementation can diverge like this, and the specification cannot",
            "initial state: x = 0, y = 0, table = {↦}",
            "trace: ⟨inp.40⟩",
            "then: it diverges",
        ],
    );
}

#[test]
fn a_wait_shows_the_offers() {
    says(
        "refute it : (b → (a → Skip □ inp.1 → Skip) : Action) ≡ b → (a → Skip □ inp.1 → Skip ⊓ inp.1 → Skip)",
        &[
            "the pericondition fails: the right side can wait like this, and the left side cannot",
            "initial state: x = 0, y = 0, table = {↦}",
            "trace: ⟨b⟩",
            "events offered: {inp.1}",
        ],
    );
}

#[test]
fn an_ending_shows_the_final_state() {
    says(
        "refute it (n : int) assumes n > 0 : [x = 7 ⊢ true | y' ≠ 2 * n] ⊑ (a → y := x + n : Action)",
        &[
            "the postcondition fails: the implementation can end like this, and the specification cannot",
            "parameters: n = 7",
            "initial state: x = 7, y = 0, table = {↦}",
            "trace: ⟨a⟩",
            "final state: x' = 7, y' = 14, table' = {↦}",
        ],
    );
}

#[test]
fn offers_are_in_the_order_of_their_channels() {
    let (_, details) = last("refute it : (Skip : Action) ⊑ inp.2 → Skip □ b → Skip □ inp.1 → Skip □ a → Skip");
    assert!(details.ends_with("events offered: {a, b, inp.1, inp.2}"), "{details}");
}

#[test]
fn a_search_that_was_cut_short_says_so() {
    assert_eq!(last("refute it (i j : int) : i + j = j + i").1, "");
    let (_, details) = last("refute it (P Q R : rel(nat × nat)) : (P ; Q) ; R ≡ P ; (Q ; R)");
    assert_eq!(details, "the search stopped at its limit of 1000000 steps");
}

#[test]
fn a_failed_contract_tactic_says_whether_the_claim_is_false() {
    let (report, details) = last("theorem it : CDF ⊑ (a → (x > 0) & b → Skip : Action) by rdes_refine");
    assert_eq!(report.status, Status::Failed);
    assert!(report.error.unwrap().to_string().ends_with("false, and here is why"));
    assert!(details.contains("trace: ⟨a⟩\n  events offered: none") && details.contains("(peri)"), "{details}");

    // True, since no square is twice another, but not by linear arithmetic.
    let (report, details) = last("theorem it : [y ≠ 0 ⊢ true | x' ≠ 2 * y * y] ⊑ (x := x * x : Action) by rdes_refine");
    assert!(report.error.unwrap().to_string().ends_with("not proved, and here is what remains"));
    assert!(details.starts_with("goal 1 of") && details.contains("(post)"), "{details}");
}
