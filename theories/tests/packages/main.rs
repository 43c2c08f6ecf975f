//! The commands that make types: what they prove, what they refuse, and what they cost.

mod refusals;

use peri_theories::cache::Cache;
use peri_theories::loader::{Loader, Role, Settings};
use peri_theories::{Report, Status};
use std::fs;
use std::path::Path;

fn check_file(path: &Path, settings: Settings) -> Vec<Report> {
    let (mut loader, mut reports) = (Loader::new(settings), Vec::new());
    loader.add_file(path, Role::Named).unwrap();
    loader.load(|finding| reports.extend((finding.role == Role::Named).then(|| finding.report.clone())));
    reports
}

/// The reports on a theory that imports the base library.
fn check(text: &str) -> Vec<Report> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("Test.utp");
    fs::write(&path, text).unwrap();
    let cache = Cache::at(concat!(env!("CARGO_TARGET_TMPDIR"), "/cache").into());
    check_file(&path, Settings { cache: Some(cache), ..Settings::default() })
}

fn assert_all_proved(text: &str, reports: &[Report]) {
    for report in reports {
        assert!(
            matches!(report.status, Status::Proved | Status::Refuted),
            "{}\n{:?}",
            &text[report.span.start..report.span.end],
            report.error
        );
    }
    assert!(reports.len() >= text.matches("\ntheorem ").count().max(1));
}

fn proves(text: &str) -> Vec<Report> {
    let reports = check(text);
    assert_all_proved(text, &reports);
    reports
}

#[test]
fn datatypes() {
    proves(include_str!("Datatypes.utp"));
}

#[test]
fn mutual_and_nested_datatypes() {
    proves(include_str!("Families.utp"));
}

#[test]
fn inductive_predicates() {
    proves(include_str!("Inductives.utp"));
}

#[test]
fn strings() {
    proves(include_str!("Strings.utp"));
}

#[test]
fn records() {
    proves(include_str!("Records.utp"));
}

#[test]
fn collections() {
    proves(include_str!("Collections.utp"));
}

#[test]
fn the_toolkit_computes_and_refutes_with_or_without_relations() {
    for header in ["theory Toolkit", "theory Toolkit\nimport UTP"] {
        let reports = check(&include_str!("Toolkit.utp").replace("theory Toolkit", header));
        let count = |status| reports.iter().filter(|report| report.status == status).count();
        assert_eq!((count(Status::Proved), count(Status::Refuted), reports.len()), (23, 8, 31));
    }
}

#[test]
fn one_sign_serves_for_powers_of_numbers_and_of_relations() {
    proves(
        "import UTP
state S = { x : nat }
def twice(P) = P ^ 2
theorem formula : (x' = x + 1) ^ 1 ≡ (x' = x + 1 : rel(S)) by simp
theorem inside (P : rel(S)) : [P ^ 1 ⇒ P] ∧ [(twice(P) ^ 1 = twice(P))] by rel_auto(power_one)
theorem squared : (x := x ^ 2 : rel(S)) ≡ x := x * x by rel_auto
theorem both : (x := 2 ^ x : rel(S)) ^ 1 ≡ (x' = 2 ^ x) by simp ; rel_auto
theorem tower : 2 ^ 3 ^ 2 = 64 ∧ 2 ^ 3 - 9 = 0 by simp",
    );
}

#[test]
fn a_comprehension_still_binds_a_name_that_the_library_has_gained() {
    proves(
        "def evens : set(nat) = {2 * distinct | distinct < 3}
def pairs(A : set(nat)) = {(front + 1, gcd) | front ∈ A ∧ gcd ∈ A}
theorem bound : 4 ∈ evens ∧ (2, 1) ∈ pairs({1}) by auto(evens, pairs)
theorem passed_on : 2 ∈ {foldr(gcd, 0, s) | s ∈ {⟨4, 6⟩}} by simp",
    );
}

#[test]
fn false_claims_fail() {
    let reports = check(
        "datatype d = A(bool) | B(bool) | C(d)
         state S = { x y : nat }
         theorem a (p q : bool) : A(p) ≠ A(q) by auto
         theorem b (p : bool) : A(p) = B(p) by auto
         theorem c : Independent(x, x) by simp
         theorem d (s : S) : put(x, s, 1).y = 1 by auto
         theorem e (s : S) : put(x, put(x, s, 1), 2) = put(x, put(x, s, 2), 1) by auto
         theorem f (f : nat ⇸ nat) : f(0 ↦ f(0)) = f by auto
         theorem g (s t : list(nat)) : s ⁀ t = t ⁀ s by auto",
    );
    assert_eq!(reports.iter().map(|report| report.status).collect::<Vec<_>>(), [Status::Failed; 7]);
}

#[test]
fn an_unproved_typedef_taints_its_theorems() {
    let uses = "\ntheorem t (n : none) : Abs(Rep(n)) = n by simp";
    for (proof, status) in [("by simp", Status::Failed), ("sorry", Status::Unfinished)] {
        let reports = check(&format!("typedef none = λ b : bool • false with Abs, Rep {proof}{uses}"));
        assert_eq!(reports.iter().map(|report| report.status).collect::<Vec<_>>(), [status, Status::Unfinished]);
    }
}

#[test]
fn what_uses_a_refused_declaration_is_unfinished() {
    let reports = check("state S = { x : nat, y : nowhere }\ntheorem t : Variable(x) by simp");
    assert_eq!(reports.iter().map(|report| report.status).collect::<Vec<_>>(), [Status::Error, Status::Unfinished]);
}

#[test]
fn laws_on_demand_survive_the_cache() {
    let (folder, cache) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let user = "import Model
        theorem t (s : S) : put(x, s, A).y = s.y ∧ put(y, S(A, A), B(true)) ≠ S(A, A) by simp";
    fs::write(folder.path().join("Model.utp"), "import Lenses\ndatatype d = A | B(bool)\nstate S = { x y : d }")
        .unwrap();
    fs::write(folder.path().join("User.utp"), user).unwrap();
    let run = || {
        let settings = Settings { cache: Some(Cache::at(cache.path().to_owned())), ..Settings::default() };
        let reports = check_file(&folder.path().join("User.utp"), settings);
        assert_all_proved(user, &reports);
        reports[0].rests_on.iter().map(|tag| tag.as_str()).collect::<Vec<_>>()
    };
    assert_eq!((run(), run()), (vec![], vec!["cache"]));
}

/// The inferences of the last theorem.
fn cost(text: &str) -> u64 {
    proves(text).last().unwrap().inferences
}

#[test]
fn a_clash_costs_the_logarithm_of_the_number_of_constructors() {
    let clash = |count: usize| {
        let channels: Vec<String> = (0..count).map(|k| format!("e{k}(nat)")).collect();
        cost(&format!("channels E = {}\ntheorem t (n : nat) : e0.n ≠ e{}.n by simp", channels.join(" | "), count - 1))
    };
    let (large, small) = (clash(300), clash(17));
    assert!(large < 2 * small, "{large} inferences against {small}");
}

#[test]
fn ten_times_the_fields_cost_at_most_twenty_times_the_inferences() {
    let assign_all = |count: usize, proof: &str| {
        let fields: Vec<String> = (0..count).map(|k| format!("x{k} : bool")).collect();
        let updated = (1..count).fold("s".to_owned(), |record, k| format!("put(x{k}, {record}, b)"));
        let theorem = format!("theorem t (s : S, b : bool) : get(x0, {updated}) = s.x0 by {proof}");
        cost(&format!("state S = {{ {} }}\n{theorem}", fields.join(", ")))
    };
    for proof in ["simp", "cases(s) ; simp"] {
        let (large, small) = (assign_all(200, proof), assign_all(20, proof));
        assert!(large <= 20 * small, "{proof}: {large} inferences against {small}");
    }
}
