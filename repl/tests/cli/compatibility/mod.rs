//! What was written against the released commit keeps working. `released/` holds its examples and its Rust
//! tactic, unchanged, and the names that each of its theories declared. None of that may ever be edited.

mod items;
#[path = "../../released/stepwise.rs"]
#[allow(dead_code)]
mod stepwise;

use crate::project::{Project, Run, library_loader};
use peri_theories::help::topics;

const WORDS: &str = "theory import def theorem lemma refute instance typedef recursive constructors datatype channels
    state alphabet type notation overload application class variable attribute opaque rules healthiness tactic
    by proof qed have obtain fix assume show case calc simp simp_all unfold clarify auto search arith rel_simp rel_auto
    rdes_simp rdes_refine rdes_eq closure rewrite exact rule use clear assumption intro split exists ext contradiction
    cases induct first try repeat choose sorry solve all each skip fail match";

#[test]
fn the_released_examples_hold() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released");
    let run = Run::of(Project::new(&[]).with_library("check --json examples").current_dir(folder), "");
    assert_eq!((run.status, run.objects().len()), (0, 166), "{}", run.stdout);
}

#[test]
fn the_released_rust_tactic_runs() {
    assert!(stepwise::demonstrate().unwrap().ends_with("P ⊓ S ⊑ S"));
}

#[test]
fn every_released_name_is_still_declared_by_its_theory() {
    let lists = include_str!("../../released/names.txt").replace("\n  ", " ");
    let (mut loader, lists) = (library_loader(), Vec::from_iter(lists.lines().map(|it| it.split_once(':').unwrap())));
    let ids = Vec::from_iter(lists.iter().map(|(theory, _)| loader.add_import((*theory).into(), None).unwrap()));
    let everything = loader.add_import("Circus".into(), None).unwrap();
    loader.load(|_| {});
    let circus = loader.context("Reader".into(), &[everything]);
    for ((theory, names), id) in lists.into_iter().zip(ids) {
        let context = loader.context("Reader".into(), &[id]);
        for name in names.split_whitespace().map(Into::into) {
            let (signature, origin) = (context.signature(), circus.theorem(name).map(|it| it.origin.theory.as_str()));
            let is_declared = context.theorem(name).is_some() || context.tactic_source(name).is_some();
            assert!(
                is_declared || signature.constant(name).is_some() || signature.named_type(name).is_some(),
                "{theory}: {name}"
            );
            let is_released = |origin| include_str!("../../released/names.txt").contains(&format!("{origin}:"));
            assert!(!is_declared || origin.is_none_or(is_released), "`{name}` is hidden by {origin:?}");
        }
    }
    WORDS.split_whitespace().for_each(|word| assert!(topics().iter().any(|it| it.name == word), "{word}"));
}

#[test]
fn the_librarys_new_names_hide_none_of_a_users_whatever_the_order_of_imports() {
    let mine = "import Base
datatype names = Anne | Bob
def hide(n : nat) = n + 1
def Process : names = Anne
theorem sync_commute : hide(1) = 2 by simp(hide)";
    for imports in ["Mine, Circus", "Circus, Mine"] {
        let text = format!(
            "import {imports}
theorem t (who : names) assumes who ≠ Process : who = Bob by cases(who) ; simp_all(Process)
theorem u : hide(1) = 2 by exact(sync_commute)
theorem v : ∀ who : names • who = who by simp"
        );
        let run = Project::new(&[("Mine.utp", mine), ("T.utp", &text)]).run_on_library("check --json T.utp");
        let objects = run.gives(0, &["T.utp:2 proved", "T.utp:3 proved", "T.utp:4 proved"]);
        assert_eq!([&objects[1]["statement"], &objects[2]["statement"]], ["hide(1) = 2", "∀ who : names • who = who"]);
    }
}
