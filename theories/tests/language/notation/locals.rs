//! What the tactics make of local variables, restricted input, multiple assignment and channel sets.

use crate::{proves, run};
use peri_syntax::Printer;

const ACTIONS: &str = "def Send(n : int) : Action = inp!n → Skip
def Inc : Action = x := x + 1
def Twice(P : Action) : Action = P ; P
";

#[test]
fn blocks_are_calculated() {
    proves(&format!(
        "{ACTIONS}
         theorem swap : (var t : int • t := x ; x := y ; y := t : Action) ≡ (x, y) := (y, x) by rdes_eq
         theorem any_first_value : (var t : int • Send(t)) ≡ ⨅ v • Send(v) by rdes_eq
         refute no_first_value : Send(0) ⊑ var t : int • Send(t)
         theorem nested :
           (var t : int • t := x ; Inc ; var u : int • u := t + x ; Twice(Inc) ; Send(u + t))
             ≡ Send(3 * x + 1) ; x := x + 3
           by rdes_eq
         theorem shadows : (var x : bool • x := true ; x & Inc) ≡ Inc by rdes_eq
         theorem chosen : [true ⊢ true | y' > x] ⊑ (var t : int • [true ⊢ false | t' > x ∧ tt = ⟨⟩] ; y := t : Action)
           by rdes_refine
         theorem shared_out :
           (var u v : int • (u := 1 ⟦{{u}} | ∅ | {{v, x}}⟧ (v, x) := (2, 3)) ; y := u + v + x : Action) ≡ (x, y) := (3, 6)
           by rdes_eq"
    ));
}

#[test]
fn loops_go_inside_and_around_blocks() {
    proves(&format!(
        "{ACTIONS}
         def Rows : Action =
           var i : nat • i := 0 ; while i < 3 do a → (i := i + 1 ; var j : int • j := 0 ; while j < 2 do b → j := j + 1 ; Inc od) od
         def Counter : Action = var n : int • n := 0 ; μ X • a → n := n + 1 ; X □ inp!n → X
         def Echo : Action = μ X • var n : int • inp?v → n := v ; inp!n → X
         theorem processes : Process(Rows) ∧ Process(Counter) ∧ Process(Echo) by split ; closure
         theorem live : CDF ⊑ Counter by rdes_refine
         theorem keeps_y : [true ⊢ true | y' = y] ⊑ Rows by rdes_refine(invariant: y' = y)
         refute adds_five : [true ⊢ true | x' = x + 5] ⊑ Rows
         def Thrice : Action = var i : int • i := 0 ; while i < 3 do a → i := i + 1 ; Inc od
         theorem adds_three : [true ⊢ true | x' = x + 3] ⊑ Thrice
           by rdes_refine(invariant: var i : int • i' ≤ 3 ∧ x' = x + i')"
    ));
}

#[test]
fn a_wrong_invariant_in_a_block_is_blamed() {
    let report = run("theorem t : [true ⊢ true | x' = 3] ⊑ (var i : int • (i, x) := (0, 0) ; \
        while i < 3 do a → (i, x) := (i + 1, x + 2) od : Action) by rdes_refine(invariant: var i : int • x' = i')")
    .remove(0);
    let details = report.details(Printer::new(&report.signature)).unwrap();
    assert!(details.contains("the invariant is not kept") && !details.contains("LocalScope"), "{details}");
}

#[test]
fn inputs_assignments_and_channel_sets() {
    proves(
        "theorem offers : (inp?v : (x < v ∧ v < x + 2) → Skip : Action) ≡ inp!(x + 1) → Skip by rdes_eq
         refute offers_less : (inp?v → Skip : Action) ⊑ inp?v : (v > x) → Skip
         theorem at_once : ((x, y) := (y, x) ; (y, x) := (x, y) : Action) ≡ Skip by rdes_eq
         refute in_turn : ((x, y) := (y, x) : Action) ≡ x := y ; y := x
         theorem in_relations : ((x, y) := (y, x) : rel(Store)) ⊑ x' = y ∧ y' = x ∧ table' = table by rel_auto
         theorem members (n : int) : pay.1.n ∈ ⦃a, pay.1⦄ ∧ pay.2.n ∉ ⦃inp, pay.1⦄ ∧ (inp.n, pay.0.n) ∈ ⦃inp ← pay.0⦄
           by simp
         theorem apart : ⦃inp⦄ ∩ ⦃pay, a⦄ = ∅ ∧ ⦃pay.1⦄ ⊆ ⦃pay⦄ by auto
         theorem hides_by_state : (inp!x → inp!y → Skip : Action) \\ {inp.x} ≡ Skip ◁ x = y ▷ inp!y → Skip by rdes_eq
         theorem renames_by_state : (inp!x → Skip : Action)[[inp.x ← a]] ≡ a → Skip by rdes_eq",
    );
}
