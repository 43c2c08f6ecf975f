mod facts;
mod random;
mod reader;
mod theory;

use peri_kernel::Term;
use peri_tactics::search::{Effort, Options, prove};
use reader::formula;
use std::time::Instant;

/// Whether the claim is proved, which must then be outright.
fn proves_with(claim: &Term, options: &Options) -> bool {
    let found = prove(&[], claim, options).unwrap_or_else(|error| panic!("{error} in {claim:?}"));
    found.inspect(|thm| assert_eq!((thm.hyps(), thm.concl(), thm.tags()), (&[][..], claim, &[][..]))).is_some()
}

fn proves(claim: &Term) -> bool {
    proves_with(claim, &Options::default())
}

fn check_list(list: &str, holds: bool) {
    let (mut abbreviations, mut wrong) = (Vec::<(String, String)>::new(), Vec::new());
    for line in list.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let text = abbreviations.iter().fold(line.to_owned(), |text, (name, value)| text.replace(name, value));
        if let Some((name, value)) = text.split_once(" := ") {
            abbreviations.push((format!("${name}"), format!("({value})")));
            continue;
        }
        let (claim, start) = (formula(&text), Instant::now());
        if proves(&claim) != holds {
            wrong.push(line);
        }
        println!("{:9.2} ms  {line:.100}", 1e3 * start.elapsed().as_secs_f64());
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn pelletier_problems_are_proved() {
    check_list(include_str!("pelletier.txt"), true);
}

#[test]
fn theorems_are_proved() {
    check_list(include_str!("theorems.txt"), true);
}

#[test]
fn non_theorems_are_given_up() {
    check_list(include_str!("non_theorems.txt"), false);
}

fn join(operator: &str, parts: impl Iterator<Item = String>) -> String {
    format!("({})", parts.collect::<Vec<_>>().join(&format!(" {operator} ")))
}

fn pigeonhole(pigeons: usize, holes: usize) -> Term {
    let housed = join("/\\", (0..pigeons).map(|p| join("\\/", (0..holes).map(|h| format!("in{p}_{h}")))));
    let pairs = (0..holes).flat_map(|h| (0..pigeons).flat_map(move |p| (0..p).map(move |q| (h, p, q))));
    formula(&format!("{housed} ==> {}", join("\\/", pairs.map(|(h, p, q)| format!("in{p}_{h} /\\ in{q}_{h}")))))
}

#[test]
fn pigeons_share_a_hole_only_when_they_must() {
    assert!(proves(&pigeonhole(8, 7)));
    assert!(!proves(&pigeonhole(7, 7)));
}

#[test]
fn effort_bounds_the_search() {
    assert!(!proves_with(&pigeonhole(8, 7), &Options { effort: Effort::Low, theory: None }));
    assert!(!proves(&pigeonhole(13, 12)));
}

#[test]
fn high_effort_proves_more() {
    let lattice = include_str!("theorems.txt").lines().find_map(|line| line.strip_prefix("LATTICE := ")).unwrap();
    let dual = "(!x y z. n x (j y z) = j (n x y) (n x z)) ==> j a (n b c) = n (j a b) (j a c)";
    let claim = formula(&format!("{lattice} ==> {dual}"));
    assert!(proves_with(&claim, &Options { effort: Effort::High, theory: None }));
}

#[test]
fn nested_equivalences_do_not_blow_up() {
    let chain = || (0..14).map(|i| format!("p{i}"));
    assert!(proves(&formula(&format!("{} <=> {}", join("<=>", chain()), join("<=>", chain().rev())))));
}

#[test]
fn long_case_analyses_are_proved() {
    let step = |i| format!("(c{i} /\\ x{} = f x{i} \\/ ~c{i} /\\ x{} = x{i})", i + 1, i + 1);
    let steps = join("/\\", (0..80).map(step));
    assert!(proves(&formula(&format!("(!x. P x ==> P (f x)) /\\ P x0 /\\ {steps} ==> P x80"))));
}

#[test]
fn large_ground_goals_are_proved() {
    let clause = |i| format!("(c{i} /\\ f x{i} = y{i} \\/ ~c{i} /\\ (P x{i} <=> Q y{i}))");
    let (forwards, backwards) = (join("/\\", (0..300).map(clause)), join("/\\", (0..300).rev().map(clause)));
    assert!(proves(&formula(&format!("{forwards} <=> {backwards}"))));
    assert!(!proves(&formula(&format!("{forwards} ==> {backwards} /\\ c7"))));
}

#[test]
fn many_quantified_cases_are_proved() {
    let part = |i| format!("(?x ok. P{i} s ok x /\\ (!y. Q{i} x y ==> ok /\\ R{i} y))");
    let turned = |i| format!("~(!ok x. P{i} s ok x ==> (?y. (ok ==> ~R{i} y) /\\ Q{i} x y))");
    let claim = format!("{} <=> {}", join("\\/", (0..60).map(part)), join("\\/", (0..60).map(turned)));
    assert!(proves(&formula(&claim)));
}

#[test]
fn shared_subformulas_are_taken_apart_once() -> peri_tactics::Result<()> {
    use peri_tactics::logic::{mk_conj, mk_disj, mk_imp};
    let (p, q) = (formula("p"), formula("q"));
    let tower = (0..60).try_fold(p.clone(), |below, _| mk_conj(&mk_disj(&below, &q)?, &mk_imp(&q, &below)?))?;
    assert!(proves(&mk_imp(&tower, &p)?) && proves(&mk_imp(&p, &tower)?));
    Ok(())
}

#[test]
fn a_quantified_term_that_doubles_is_left_out() {
    let names: Vec<String> = (0..=60).map(|i| format!("x{i}")).collect();
    let doublings = join("/\\", (0..60).map(|i| format!("x{} = g x{i} x{i}", i + 1)));
    assert!(proves(&formula(&format!("(!{}. {doublings} ==> P x60) /\\ q ==> q", names.join(" ")))));
}
