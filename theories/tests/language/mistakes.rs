use crate::run;
use peri_theories::Status::{self, Error, Failed, Unfinished};

/// The last report on each text has this status, underlines this part, and says this.
pub(crate) fn refused(cases: &[(&str, Status, &str, &str)]) {
    for (text, status, underlined, message) in cases {
        let reports = run(text);
        let report = reports.last().unwrap_or_else(|| panic!("{text} was accepted"));
        let error = report.error.as_ref().unwrap_or_else(|| panic!("{text} was accepted"));
        assert!(error.to_string().contains(message), "{text}: {error}");
        assert_eq!((report.status, &text[error.span.start..error.span.end]), (*status, *underlined), "{text}");
    }
}

#[test]
fn syntax() {
    refused(&[
        ("def f = 1 +", Error, "", "expected a term"),
        ("def f = 0 < 1 < 2", Error, "<", "does not chain"),
        ("theorem t : Skip § Skip by simp", Error, "§", "U+00A7"),
        ("theorem t : Skip ) by simp", Error, ")", "expected an operator"),
        ("healthiness K(P : Action) = 1 § P", Error, "§", "U+00A7"),
        ("def f = 1 § 2", Error, "§", "U+00A7"),
        ("def P : Action = inp?v ; Skip", Error, ";", "`→` after an input"),
        ("theorm t : true by simp", Error, "theorm", "did you mean `theorem`"),
        ("theorem t : true", Error, "", "expected a proof"),
        ("theorem t : true by simpp", Error, "simpp", "did you mean `simp`"),
        ("theorem t [smip] : true by simp", Error, "smip", "did you mean `simp`"),
        ("notation \"_ ⊕ _\" = add", Error, "\"_ ⊕ _\"", "ASCII spelling"),
        (&format!("def f = {}1", "(".repeat(100_000)), Error, "(", "past the limit"),
    ]);
}

#[test]
fn names_and_types() {
    refused(&[
        ("def P : Action = Skpi", Error, "Skpi", "did you mean `Skip`"),
        ("def n : nat = true", Error, "true", "expected `nat`, found `bool`"),
        ("def P : Action = x := true", Error, "true", "expected `int`, found `bool`"),
        ("def p : bool = 1", Error, "1", "a number cannot have type `bool`"),
        ("def n = x + 1 > 0 ∧ length(2)", Error, "length(2)", "expected `bool`, found `nat`"),
        ("theorem t : x > 0 by simp", Error, "x", "only inside a predicate"),
        ("theorem t (P : Action) : P ∧ true by simp", Error, "P", "not a statement"),
        ("def p : pred(Store) = ok", Error, "ok", "not a variable of the alphabet `Store`"),
        ("def P : Action = x := x'", Error, "x'", "not a variable of the alphabet `Store`"),
        ("def p : bool = true ⁀ false", Error, "⁀", "not an instance of `trace_algebra`"),
        ("def p : bool = ∀ u v : 'a • u = v", Error, "p", "not in its type"),
        ("def c = 1\ndef c = 2", Error, "c", "already declared"),
        ("def c : nat = nowhere\ntheorem t : c = c by simp", Unfinished, "c", "its own declaration failed"),
    ]);
}

#[test]
fn proofs() {
    refused(&[
        ("theorem t (n : nat) : n < n + n by auto", Failed, "auto", "did not finish"),
        ("theorem t (m n : nat) : m = n by exact(seq_assoc)", Failed, "exact(seq_assoc)", "does not match"),
        ("theorem t (p : bool) : p ∧ true proof split qed", Failed, "qed", "did not finish"),
        ("theorem t (p q : bool) : p ⇒ q proof assume q qed", Failed, "q", "not what the goal has"),
        ("theorem t (f : nat → nat) assumes h : ∀ n • f(n) = f(f(n)) : f(0) = 1 by simp(h)", Failed, "simp(h)", "`h`"),
    ]);
}

#[test]
fn contracts() {
    refused(&[
        ("theorem t : CDF ⊑ (Stop : Action) by rdes_refine", Failed, "rdes_refine", "did not finish"),
        ("theorem t : (Skip : Action) ≡ IIR by rdes_eq", Failed, "rdes_eq", "did not finish"),
        ("theorem t (P : Action) : P ; Skip ≡ P by rdes_eq", Failed, "rdes_eq", "assumed to be healthy"),
        (
            "theorem t (m n : nat) : m + n = 0 by induct(n, varying: m, m, m)",
            Failed,
            "induct(n, varying: m, m, m)",
            "twice",
        ),
        ("theorem t : (Skip : Action) ⊑ Skip by rdes_eq", Failed, "rdes_eq", "an equation between actions"),
        (
            "theorem t : CDF ⊑ [tt ≠ ⟨a⟩ ⊢ false | false] ; (Skip : Action) by rdes_refine",
            Failed,
            "rdes_refine",
            "prefix-closed",
        ),
        (
            "theorem t : CDF ⊑ [true ⊢ x' = 0 | false] ; (Skip : Action) by rdes_refine",
            Failed,
            "rdes_refine",
            "pericondition",
        ),
        (
            "theorem t : CDF ⊑ (Skip ◁ tr = ⟨⟩ ▷ Chaos : Action) by rdes_refine",
            Failed,
            "rdes_refine",
            "side conditions",
        ),
        ("theorem t : CDF ⊑ (μ X • x := 1 ; X : Action) by rdes_refine", Failed, "rdes_refine", "claim is false"),
    ]);
}

#[test]
fn an_index_set_must_be_known_to_be_calculated() {
    let claim = "theorem t (n : nat) : CDF ⊑ (||| i ∈ {0..n} • pay.i.0 → Skip : Action) by rdes_refine";
    refused(&[(claim, Failed, "rdes_refine", "a finite index set whose members are known")]);
}
