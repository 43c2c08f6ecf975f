//! What `refine` and `simulate` leave, and what they refuse. `Refining.utp` and `Simulating.utp` have what they prove.

use crate::mistakes::refused;
use crate::{proves, run};
use peri_syntax::Printer;
use peri_theories::Status::Failed;

/// The goals that the last item leaves, as they are shown.
fn left_by(text: &str) -> String {
    let report = run(text).pop().unwrap();
    assert_eq!(report.status, Failed, "{text}");
    report.details(Printer::new(&report.signature)).unwrap()
}

#[test]
fn programs_are_developed_by_morgans_laws() {
    proves(include_str!("Developments.utp"));
}

#[test]
fn a_proviso_is_left_with_its_law_and_number() {
    let left = left_by(
        "theorem t : ([true ⊢ true | y' > 1] : Action) ⊑ [true ⊢ true | x' > 0] ; [x > 5 ⊢ true | y' = 2]
           by refine(contract_seq_intro) ; auto",
    );
    for part in ["goal 1 of 1", "contract_seq_intro, proviso 3", "0 < x1", "⊢ 5 < x1"] {
        assert!(left.contains(part), "{part}: {left}");
    }
}

#[test]
fn a_law_that_does_not_finish_leaves_the_rest() {
    let left = left_by("theorem t (P Q R : Action) assumes h : P ⊑ Q : a → P ||| P ⊑ R by refine(h)");
    assert!(left.contains("⊢ a → Q ||| Q ⊑ R"), "{left}");
}

#[test]
fn a_wrong_retrieve_relation_leaves_its_obligation() {
    let left = left_by(
        "state Other = { z : int }
         theorem t : encapsulated(x := 0 ; μ X • inp!x → x := x + 1 ; X : Action)
             ⊑ encapsulated(z := 0 ; μ X • inp!z → z := z + 2 ; X : action(Other, Event))
           by refine(forward_simulation(x = z')) ; simulate",
    );
    assert!(left.contains("goal 1 of 1 (post"), "{left}");
}

#[test]
fn misuse_is_refused() {
    refused(&[
        ("theorem t (P Q : Action) assumes h : P ⊑ Q : ¬P ⊑ ¬Q by refine(h)", Failed, "refine(h)", "fits no part"),
        ("theorem t (P Q : Action) : P ⊑ Q by refine(and_commute)", Failed, "refine(and_commute)", "no refinement"),
        ("theorem t (P Q : Action) : P ≡ Q by refine", Failed, "refine", "not a refinement"),
        ("theorem t (P Q : Action) : P ⊑ Q by simulate", Failed, "simulate", "not a simulation"),
        (
            "theorem t : ([true ⊢ true | true] : Action) ⊑ μ X • [true ⊢ true | tt = ⟨a⟩] ; X
               by refine(contract_mu_intro)",
            Failed,
            "refine(contract_mu_intro)",
            "a value to `I`",
        ),
    ]);
}

#[test]
fn a_theory_keeps_its_own_tactics_of_those_names() {
    proves(
        "tactic refine = arith
         tactic simulate(t) = t
         theorem t (n : nat) : n < n + 1 by simulate(refine)",
    );
}
