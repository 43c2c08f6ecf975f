//! The notation of concurrency and of local variables: what it reads as, how it prints, and what it refuses.

use super::{read, round_trips};
use crate::mistakes::refused;
use crate::{proves, run};
use peri_syntax::Printer;
use peri_theories::Status::Error;

#[test]
fn it_prints_as_it_is_written() {
    round_trips("set(Event)", &["⦃inp⦄", "⦃a, pay.1, inp, pay.2.3⦄", "⦃pay⦄ ∖ {pay.0.0}"]);
    round_trips("set(Event × Event)", &["⦃inp ← pay.0, a ← b⦄"]);
    round_trips("names(Store)", &["∅", "{x, table} ∪ {y}"]);
    round_trips(
        "Action",
        &[
            "a → Skip ⟦⦃inp⦄⟧ Stop ⟦{a} ∥ {b}⟧ Skip \\ {a} \\ ⦃pay⦄",
            "x := y ⟦{x} | ∅ | {y, table}⟧ y := x",
            "Skip ⟦∅⟧ (Stop \\ {a})",
            "Skip □ Stop △ Chaos [> Skip ◁ 0 < x ▷ Stop",
            "(Skip □ Stop) △ (Skip △ Stop)",
            "||| i ∈ {0..2} • pay.i.0 → Skip",
            "⟦{a}⟧ i ∈ {true, false} • i & a → Skip",
            "∥ (i, j) ∈ {(0, 1)} • ⟦{pay.i.j}⟧ pay.i.j → Skip",
            "(a → Skip)[[a ← b, inp ← pay.1]][[pay ← pay]]",
            "inp.x → Skip \\ ⦃inp.y, pay⦄",
            "Skip[[inp.x ← a]]",
            "var t : int • ||| i ∈ {0..t} • inp.(i + t) → Skip",
            "pay?i : (i < 2)?v : (x < v) → (x, y) := (v, x)",
            "pay?i.x → pay.i?v → Skip",
            "(x, y, table) := (y, x, {↦})",
            "var t : int, u : bool • t := x ; u & inp.(t + y) → Skip",
            "μ X • var t : int • inp.t → X",
            "var r : Store • r.x := 1 ; y := r.x",
        ],
    );
}

#[test]
fn ascii_needs_no_spaces() {
    for (ascii, unicode) in [
        ("Skip[|{|inp|}|]Stop\\{||}", "Skip ⟦⦃inp⦄⟧ Stop \\ ∅"),
        ("Skip[|{x}|{a}|{}|]Stop", "Skip ⟦{x} | {a} | ∅⟧ Stop"),
        ("Skip[>Stop/_\\Skip[]Stop", "((Skip [> Stop) △ Skip) □ Stop"),
        ("Skip [[a<-b]]", "rename(Skip, {(a, b)})"),
        ("||i in{0}@ [|{a}|]Skip", "∥ i ∈ {0} • ⟦{a}⟧ Skip"),
        ("inp?v:(v>0)->Skip", "□ v • v > 0 & inp.v → Skip"),
    ] {
        assert_eq!(read(ascii, "Action"), read(unicode, "Action"), "{ascii}");
    }
}

/// The statement of the last item, which must be read.
#[track_caller]
fn statement(text: &str) -> String {
    let report = run(text).pop().unwrap();
    let term = report.statement.unwrap_or_else(|| panic!("{text}: {:?}", report.error));
    Printer::new(&report.signature).term(&term)
}

#[test]
fn trace_refinement_needs_an_operand() {
    let actions = "variable (P Q T Tx : Action)";
    for (written, meant) in [
        ("P ⊑T Q", "trace_refines(P, Q)"),
        ("P [T= Q \\ {a}", "trace_refines(P, hide(Q, {a}))"),
        ("P[T=Q", "trace_refines(P, Q)"),
        ("T ⊑T (T ⊓ Q)", "trace_refines(T, T ⊓ Q)"),
        ("P ⊑T □ v • inp.v → Q", "trace_refines(P, inp?v → Q)"),
        ("P ⊑T ||| i ∈ {0} • Q", "trace_refines(P, ||| i ∈ {0} • Q)"),
        ("P ⊑T\n Q", "trace_refines(P, Q)"),
        ("P ⊑Tx", "refines(P, Tx)"),
        ("P ⊑T", "refines(P, T)"),
        ("P ⊑T □ Q", "refines(P, T □ Q)"),
        ("P ⊑T ||| Q", "refines(P, T ||| Q)"),
        ("P ⊑T ; Q", "refines(P, T ; Q)"),
        ("P [=T", "refines(P, T)"),
        ("∀ T : nat → Action • P ⊑T (0)", "∀ T : nat → Action • refines(P, T(0))"),
    ] {
        let [written, meant] = [written, meant].map(|it| statement(&format!("{actions}\ntheorem t : {it} by sorry")));
        assert_eq!(written, meant);
    }
}

#[test]
fn older_text_keeps_its_meaning() {
    proves(
        "theorem t1 : ({|->} : nat ⇸ nat) = {↦} by simp
         theorem t2 (P : pred(nat)) assumes [P] : [([P] : pred(nat))] ∧ [[P] /\\ P \\/ P] by rel_auto
         theorem t3 (P : pred(Store), c : lens(bool, Store), q : pred(nat)) : P[[q]/c] ≡ subst(P, {c ↦ [q]}) by simp
         theorem t4 (P : pred(Store), c : lens(bool, Store), T : nat) : P[T=1/c] ≡ subst(P, {c ↦ T = 1}) by simp
         theorem t5 (T : expr(Store, nat)) : [T=T] by rel_auto
         theorem t6 (var : nat) : var + 0 = var by simp
         theorem t7 (var : nat → nat) : ∀ n ∈ {var(0)} • n = var (0) by simp",
    );
}

#[test]
fn a_users_own_notation_wins() {
    let own = "def own(m n : nat) : nat = m + n";
    for (template, term) in [
        ("\"_ △ _\" \"_ /\\_\\ _\" left 80", "1 △ 2 /_\\ 0"),
        ("\"_ \\ _\" left 80", "1 \\ 2"),
        ("\"_ [> _\" left 80", "1 [> 2"),
        ("\"_ [| _ |]\" left 80", "1 [| 2 |]"),
        ("\"_ || _\" left 80", "1 || 2"),
        ("\"⟦_, _⟧\" \"[[_, _]]\"", "⟦1, [[1, 1]]⟧"),
        ("\"⦃_, _⦄\" \"{|_, _|}\"", "⦃1, {|1, 1|}⦄"),
        ("\"<: _ \\ _ :>\"", "<: 1 \\ 2 :>"),
    ] {
        proves(&format!("{own}\nnotation {template} = own\ntheorem t : {term} = 3 by simp(own)"));
    }
    proves(
        "def size(n : int) : int = abs(n)
         notation \"|_|\" = size
         theorem t : 1 ∈ {|1|} ∧ [(|1| = 1 : pred(nat))] ∧ [|x| = abs(x)] by rel_auto(size)
         theorem u : (Skip ⟦⦃inp⦄⟧ Skip : Action) ≡ Skip by rdes_eq",
    );
}

#[test]
fn weak_notation_gives_way_to_what_came_before() {
    proves(
        "def first_of(m n : nat) : nat = m
         def second_of(m n : nat) : nat = n
         notation \"_ ~~ _\" left 80 = first_of
         notation weak \"_ ~~ _\" left 80 = second_of
         notation weak \"_ +~ _\" left 80 = second_of
         theorem t : 1 ~~ 2 = 1 ∧ 1 +~ 2 = 2 by simp(first_of, second_of)",
    );
    refused(&[("notation weak \"_ plus _\" = add", Error, "\"_ plus _\"", "cannot start with a word")]);
}

#[test]
fn an_infinite_index_set_is_refused() {
    let defined = "datatype Message = Data(int) | Done\ndef above(n : nat) : set(nat) = {i | n < i}\n";
    for (binder, set) in [
        ("||| i : nat ∈", "UNIV"),
        ("||| i ∈", "{i | i > 0}"),
        ("||| i : int ∈", "{i | 2 * i + 1 < 0 ∧ i ≠ -7}"),
        ("⟦{a}⟧ i ∈", "{i | i mod 3 = 1}"),
        ("||| i ∈", "UNIV ∖ {0..9}"),
        ("||| i ∈", "{a} ∪ ⦃pay.0⦄"),
        ("||| m : Message ∈", "UNIV"),
        ("||| i ∈", "above(3)"),
    ] {
        refused(&[(&format!("{defined}def P : Action = {binder} {set} • Skip"), Error, set, "index set is infinite")]);
    }
    refused(&[("def P : Action = ∥ n : nat • ⟦{a}⟧ Skip", Error, "n", "index set is infinite")]);
    for range in [
        "{i | i < 9}",
        "{i | i > 0 ∧ i ≤ n}",
        "{i | i > 0 ∧ p(i)}",
        "{i | i - 3 = 0}",
        "S",
        "UNIV ∖ S",
        "{true} ∪ UNIV",
    ] {
        proves(&format!(
            "def P(n : nat, p : nat → bool, S : set(nat)) : Action = ||| i ∈ {range} • Skip\ntheorem t : true by simp"
        ));
    }
}

#[test]
fn other_mistakes_name_their_cause() {
    let action = |text| format!("def left : names(Store) = {{x}}\ndef P : Action = {text}");
    for (text, underlined, message) in [
        ("Skip ⟦{x, y} | ∅ | {y}⟧ Skip", "{x, y} | ∅ | {y}", "name sets overlap: `y`"),
        ("Skip ⟦left | ∅ | {y} ∪ {x}⟧ Skip", "left | ∅ | {y} ∪ {x}", "name sets overlap: `x`"),
        ("var r : Store • Skip ⟦{r} | ∅ | {r.x}⟧ Skip", "{r} | ∅ | {r.x}", "name sets overlap: `r.x`"),
        ("Skip ⟦{a} | ∅ | ∅⟧ Skip", "a", "expected a variable, found a channel"),
        ("Skip[[a ← b, inp ← pay]]", "inp ← pay", "the first carries `int` and the second `nat.int`"),
        ("Skip[[inp ← a]]", "inp ← a", "the second nothing"),
        ("Skip[[a]]", "]", "expected `←`"),
        ("(x, y, x) := (1, 2, 3)", "(x, y, x)", "`x` is assigned twice"),
        ("(x, table(0)) := (1, 2)", "table(0)", "expected a variable"),
        ("∥ i ∈ {0}, j ∈ {0} • ⟦{a}⟧ Skip", "j", "one name or one tuple"),
        ("Skip ⟦{a} Skip", "Skip", "expected `∥` or `⟧` or `|`"),
        ("var t : int • (t := 0 : Action)", "t", "outside its `var`"),
    ] {
        refused(&[(&action(text), Error, underlined, message)]);
    }
}
