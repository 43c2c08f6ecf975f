//! The `healthiness` command: its verdicts, what it registers, and its clauses.

use crate::mistakes::refused;
use crate::{proves, run};
use peri_syntax::Printer;
use peri_theories::Status::{Error, Failed, Proved, Unfinished};
use peri_theories::healthiness::Verdict;

const LAB: &str = "alphabet Lab = { time : nat, busy : bool, level : int }
variable (P Q : rel(Lab('a)))
healthiness Forward(P) = P ∧ time ≤ time'
  skip II
";

/// The declaration is accepted, and these are the rows of its table that do not say `proved`.
#[track_caller]
fn verdicts(declaration: &str, expected: &str) {
    let report = run(&format!("{LAB}{declaration}")).pop().unwrap();
    let details = report.details(Printer::new(&report.signature)).unwrap_or_default();
    assert_eq!(report.status, Proved, "{declaration}: {:?}\n{details}", report.error);
    let others = report.table.iter().filter(|row| row.verdict != Verdict::Proved);
    let words: Vec<String> = others.map(|row| format!("{} {}", row.part.word(), row.verdict.word())).collect();
    assert_eq!(words.join(", "), expected, "{declaration}\n{details}");
    assert!(report.table.iter().all(|row| row.counterexample.is_some() == (row.verdict == Verdict::Refuted)));
}

#[test]
fn each_shape_of_body_goes_through_unaided() {
    verdicts("healthiness K(P) = P ∧ level' ≤ level", "");
    verdicts("healthiness K(P) = busy ⇒ P", "II refuted");
    verdicts("healthiness K(P) = ∃ level • P", "cond refuted, II refuted");
    verdicts("healthiness K(P) = II ◁ busy ▷ P", "");
    verdicts(
        "healthiness K(P) = P ; (time ≤ time' ∧ busy' = busy ∧ level' = level ∧ Lab_rest' = Lab_rest)",
        "II refuted",
    );
    verdicts("healthiness K(P) = P[false/busy]", "cond refuted, II refuted");
    verdicts("healthiness K(n : nat, P) = P ∧ time' ≤ time + n", "seq refuted");
    verdicts("def calm(i : int) : bool = i < 9\nhealthiness K(P) = P ∧ (calm(level) ⇒ level' < 9)", "");
}

#[test]
fn a_part_is_refuted_if_refute_can() {
    let skips = "skip continuous, seq, choice, join, cond";
    let skipped = "continuous skipped, seq skipped, choice skipped, join skipped, cond skipped";
    for condition in ["K(P : action('s, 'e)) = P ⊓ Stop", "K(P : reactive('t, 's, 'r)) = R1(P) ∧ wait'"] {
        verdicts(&format!("healthiness {condition}\n  {skips}"), &format!("{skipped}, II refuted"));
    }
}

#[test]
fn a_sequential_body_is_closed_under_sequence_by_associativity() {
    for body in ["Skip ; P", "P ; Skip"] {
        proves(&format!("healthiness K(P : action('s, 'e)) = {body}\n  seq\n  skip closure"));
    }
}

#[test]
fn a_condition_need_not_be_continuous_or_monotonic() {
    verdicts("healthiness K(P) = ∀ busy' • P", "continuous refuted, II refuted");
    verdicts(
        "healthiness K(P) = P ∧ (busy ∨ ¬P[true/busy])\n  skip closure",
        "mono refuted, continuous refuted, top skipped, bot skipped, lattice skipped, \
         seq skipped, choice skipped, join skipped, cond skipped, II skipped",
    );
}

#[test]
fn a_condition_must_be_idempotent() {
    for body in ["¬P", "P ; time := time + 1", "P ⇔ busy", "P ⊓ (P ; P)", "P ; P"] {
        let reports = run(&format!("{LAB}healthiness K(P) = {body}\ntheorem t : II is K by rel_auto"));
        let [.., declaration, user] = &reports[..] else { panic!("{body}") };
        assert_eq!((declaration.status, user.status), (Error, Unfinished), "{body}");
        assert!(declaration.error.as_ref().unwrap().to_string().contains("`K` is not idempotent"));
        assert!(declaration.details(Printer::new(&declaration.signature)).unwrap().contains("P = "), "{body}");
    }
}

#[test]
fn the_tactics_learn_the_theory() {
    proves(&format!(
        "{LAB}
theorem by_closure assumes P is Forward, Q is Forward : (P ; Q) ⊓ (P ◁ busy ▷ (P ∧ Q)) is Forward by closure
theorem by_simp assumes P is Forward : Forward(Forward(P) ; P) ≡ P ; P by simp
theorem by_rel_auto : (top(Forward) : rel(Lab('a))) ≡ false by rel_auto
theorem unfolds assumes P is Forward : P ; (μ[Forward] X • P ; X) ≡ μ[Forward] X • P ; X
  by rule(Forward_mu_unfold(F: λ X • P ; X))
theorem Forward_seq_closed : true by simp"
    ));
}

#[test]
fn conditions_compose() {
    let parts = "healthiness Hidden(P) = ∃ level' • P\nhealthiness Idle(P) = busy ⇒ P\n";
    verdicts(&format!("{parts}healthiness K = Forward ∘ Hidden"), "II refuted");
    verdicts(
        &format!("{parts}healthiness K = Idle ∘ Forward\n  skip II, seq"),
        "commute refuted, seq skipped, II skipped",
    );
    proves(&format!(
        "{LAB}{parts}healthiness K = Forward ∘ Hidden
theorem commute : Forward(Hidden(P)) ≡ Hidden(Forward(P)) by exact(Forward_Hidden_commute)
theorem apart assumes P is K : (P is Forward) ∧ (P is Hidden) by closure
theorem together assumes P is Forward, P is Hidden : P is K by closure"
    ));
}

#[test]
fn clauses_guide_the_parts() {
    proves(&format!(
        "{LAB}
healthiness K(P) = P ∧ level ≤ level'
  idem proof rewrite(Idempotent) ; intro by rel_auto qed
  mono as K_increasing by rel_auto
  bot = level ≤ level'
  cond assumes level ♯ b by rel_auto
  skip closure
theorem named : Monotonic(K) by exact(K_increasing)
theorem stated : bot(K) ≡ level ≤ level' by exact(K_bot)

def L(P) = K(P) ∧ busy'
theorem L_idem : Idempotent(L) by rel_auto
healthiness L
  skip seq
healthiness L
theorem resumed assumes P is L : P ; P is L by closure"
    ));
}

#[test]
fn a_wrong_or_missing_proof_is_reported_under_its_part() {
    let statuses = |clause: &str| {
        let reports = run(&format!("{LAB}healthiness K(P) = P ∧ busy\n  {clause}"));
        ["K_idem", "K_seq_closed", "K_top", "K"]
            .map(|name| reports.iter().find(|it| it.name == Some(name.into())).unwrap().status)
    };
    assert_eq!(statuses("seq by simp"), [Proved, Failed, Proved, Unfinished]);
    assert_eq!(statuses("idem sorry"), [Unfinished, Proved, Unfinished, Unfinished]);
}

#[test]
fn wrong_declarations() {
    let wrong =
        |text: &str, underlined, message| refused(&[(&format!("{LAB}healthiness {text}"), Error, underlined, message)]);
    wrong("K(n : nat) = n + 1", "K", "takes a predicate last");
    wrong("K = 1 < 2", "K", "takes a predicate last");
    wrong("K", "K", "not a defined constant");
    wrong("length", "length", "takes a predicate last");
    wrong("Forward(P) = P", "Forward", "already declared");
    wrong("K(P) = P\n  idempotent by simp", "idempotent", "unknown part");
    wrong("K(P) = P\n  skip idem", "idem", "cannot be skipped");
    wrong("K(P) = P\n  seq\n  seq", "seq", "declared twice");
    wrong("K(P) = P\n  commute", "commute", "not a composition");
    wrong("K(p : pred(Lab('a))) = p\n  seq", "seq", "does not fit");
    wrong("K(P) = P ∧ busy\n  top = true", "top", "has a counterexample");
}
