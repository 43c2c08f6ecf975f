mod concurrency;
mod locals;
mod programs;

use crate::CONTEXT;
use peri_kernel::Term;
use peri_syntax::{Elaborator, Parser, Printer};

fn read(text: &str, ty: &str) -> Term {
    let signature = CONTEXT.signature();
    let ty = Elaborator::new(signature, &[]).closed_type(&Parser::of(signature, ty).ty().unwrap()).unwrap();
    let mut parser = Parser::of(signature, text);
    let written = parser.term().and_then(|term| parser.expect_end().map(|()| term));
    written
        .and_then(|term| Elaborator::new(signature, &[]).term(&term, Some(ty)))
        .unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// Each term prints as it is written here, and its ASCII form reads back to it.
fn round_trips(ty: &str, texts: &[&str]) {
    for text in texts {
        let (term, printer) = (read(text, ty), Printer::new(CONTEXT.signature()).width(200));
        assert_eq!(printer.term(&term), *text);
        let ascii = printer.ascii(true).term(&term);
        assert!(ascii.is_ascii(), "{ascii}");
        assert_eq!(read(&ascii, ty), term, "{ascii}");
    }
}

#[test]
fn values() {
    round_trips("int", &["1 + 2 * 3", "(1 + 2) * 3", "1 - (2 - 3)", "1 - 2 - 3", "-5", "(if true then 1 else 2) + 1"]);
    round_trips("list(nat × bool)", &["⟨⟩", "⟨(1, true)⟩ ⁀ ⟨(2, false), (3, true)⟩"]);
    round_trips("set(nat)", &["{1, 2} ∪ {3..4}", "{n | n < 3} ∩ ∅"]);
    round_trips("nat ⇸ int", &["{↦}", "{0 ↦ 100, 1 ↦ -1}"]);
    round_trips("bool", &["∀ n • ∃ m • n < m + 1 ∧ m ≠ 0", "(∀ p • p) ⇒ ¬true", "1 ∉ {2} ∨ false"]);
}

#[test]
fn strings() {
    round_trips("string", &[r#""""#, r#""a -- b" ⁀ "λ'\"\\\n""#, r#""\u{2019}\u{301}\u{7f}""#, "⟨CodePoint(55296)⟩"]);
    round_trips("list(char × nat)", &[r#"⟨('a', 1), ('\'', 2), ('"', 3), ('1', 4), ('é', 5)⟩"#]);
}

#[test]
fn actions() {
    round_trips(
        "Action",
        &[
            "a → Skip □ b → Stop",
            "(a → Skip ⊓ Stop) ; x := x + 1",
            "pay.1.(x - y) → table(0) := table(1) ; Chaos",
            "0 < x & Skip ◁ x = y ∨ 1 ∉ dom(table) ▷ Miracle",
            "⨅ n ∈ {1..3} • pay.n.0 → Skip",
            "[¬(⟨a⟩ ≤ tt) ⊢ tt = ⟨⟩ ∧ a ∉ ref' | st' = st ∧ x' = x]",
        ],
    );
}

#[test]
fn matches() {
    round_trips(
        "list(option(int)) → nat → int",
        &[
            "λ s, n • match s with | ⟨⟩ ⇒ 0 | Cons(Some(i), _) ⇒ i | Cons(None, _) ⇒ 1 end",
            "λ s, n • match (n, s) with | (k + 2, ⟨_⟩) ⇒ int(k) | (1, ⟨Some(-1)⟩) ⇒ 1 | _ ⇒ 2 end + 1",
            "λ s, n • let (k, t) = (n + 1, s) • int(k + length(t))",
        ],
    );
    round_trips(
        "Action",
        &[
            "match (x, y) with | (0, v) ⇒ inp.v → Skip | (_, _) ⇒ Stop end ; Skip",
            "let v = x + 1 • x := 0 ; inp.v → Skip",
            "(let v = x • y := v) □ a → Skip",
            "match tr with | ⟨⟩ ⇒ wait | Cons(e, _) ⇒ e ∈ ref' end",
        ],
    );
}

#[test]
fn relations() {
    round_trips(
        "Action",
        &["(∃ st • II) ◁ wait ▷ R1(true)", "Skip[true, 1/ok', x]", "¬r (Stop ; true_r)", "ok ⇒ tr ≤ tr'"],
    );
}

#[test]
fn merges() {
    round_trips(
        "Action",
        &["a → Skip ||| b → Stop □ Skip", "Skip ∥R[swap(M_c)] Stop", "true_r ∥E[M_c] true_r", "Stop wr[M_c] true_r"],
    );
    round_trips(
        "reactive_merge(list(Event), Store, Refusals(Event))",
        &["0.tr = tr' ∧ 1.wait", "∃ 0.ok • ∀ 1.wait • M_c"],
    );
}

#[test]
fn sugar_means_what_the_manual_says() {
    for (sugared, plain) in [
        ("inp?v → x := v", "□ v • inp.v → x := v"),
        ("inp!x → Skip", "inp(x) → Skip"),
        ("x > 0 & Skip", "guard(0 < x, Skip)"),
        ("x := 1", "assign_C(x, 1)"),
        ("if x > 0 then a → Skip else if y = 0 then Skip else Stop", "a → Skip ◁ x > 0 ▷ (Skip ◁ y = 0 ▷ Stop)"),
        ("μ X • if x > 0 then a → X else Skip", "μ X • a → X ◁ x > 0 ▷ Skip"),
    ] {
        assert_eq!(read(sugared, "Action"), read(plain, "Action"), "{sugared}");
    }
}

#[test]
fn a_boolean_that_was_received_is_not_read_again() {
    crate::proves(
        "state Flag = { on : bool }
channels Wire = put_in(bool) | put_out(bool) | both(int, bool)
type Wired = action(Flag, Wire)
theorem input : (put_in?v → put_out!v → Skip : Wired) ≡ (□ v : bool • put_in.v → put_out.v → Skip) by simp
theorem choice : (□ v • put_in.v → Skip : Wired) ≡ (□ v : bool • put_in.v → Skip) by simp
theorem restricted : (both?n?v : (v) → Skip : Wired) ≡ (□ n • □ v : bool • v & both.n.v → Skip) by simp
theorem kept : (put_in?v → (on := ¬on ; put_out!v → Skip) : Wired) ≡ put_in?v → put_out!v → on := ¬on by rdes_eq",
    );
}
