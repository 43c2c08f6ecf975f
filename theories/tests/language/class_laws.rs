//! A theorem keeps a class law only where its statement shows it and some type meets it.

use crate::{CONTEXT, proves, run};
use fastrand::Rng;
use peri_kernel::{Term, Thm, Type};
use peri_theories::{Context, Entry, Origin, Status, Theorem, Theory};
use std::sync::Arc;

/// Whoever gets `seen` from these inherits their laws.
const LEMMAS: &str = "def seen(v : 't) = true
theorem joins (v : 't) : seen(v) ∧ v ⁀ ε = v by simp(seen)
theorem grows (v : 't) : seen(v) ∧ #v ≤ #(v ⁀ v) by simp(seen)\n";

fn random_type(random: &mut Rng, depth: u32) -> String {
    match random.usize(..if depth == 0 { 6 } else { 10 }) {
        leaf @ 0..6 => ["bool", "nat", "int", "unit", "'t", "'u"][leaf].to_owned(),
        6 => format!("list({})", random_type(random, depth - 1)),
        7 => format!("set({})", random_type(random, depth - 1)),
        _ => format!("({} × {})", random_type(random, depth - 1), random_type(random, depth - 1)),
    }
}

/// Each proof uses a class lemma at a random type, so that its law becomes a hypothesis.
#[test]
fn every_hypothesis_that_is_kept_holds_at_an_instance() {
    let (mut random, mut kept, mut refused) = (Rng::with_seed(13), 0, 0);
    for _ in 0..150 {
        let (ty, lemma) = (random_type(&mut random, 2), ["joins", "grows"][random.usize(..2)]);
        let shown = ["p = p", "p ⁀ p = p ⁀ p", "#p = #p"][random.usize(..3)];
        let claim = format!("theorem claim (p : 't, q : 'u, z : {ty}) : seen(p) ∧ seen(z) ∧ {shown}");
        let text = format!("{LEMMAS}{claim} proof\n split\n by simp(seen)\n by search({lemma}(z))\n by simp\n qed");
        let report = run(&text).pop().unwrap();
        let laws: Vec<String> = report.assumes.iter().map(|law| format!("{law:?}")).collect();
        if report.status != Status::Proved {
            assert!(report.error.unwrap().to_string().contains("no instance gives"), "{text}");
            refused += 1;
            continue;
        }
        kept += laws.len();
        assert!(laws.iter().all(|law| law.contains("_t") && !law.contains("_u")), "{text}\n{laws:?}");
        assert!(laws.is_empty() || shown.contains(['⁀', '#']), "{text}\n{laws:?}");
        // At an instance nothing may be left to assume.
        let text = format!("{text}\ntheorem there : seen(⟨a⟩) by search(claim(⟨a⟩, ()))");
        let report = run(&text).pop().unwrap();
        assert!(report.status == Status::Proved && report.assumes.is_empty(), "{text}\n{:?}", report.error);
    }
    assert!(kept > 10 && refused > 10, "{kept} kept, {refused} refused");
}

#[test]
fn a_lemma_at_a_type_with_an_instance_leaves_nothing_to_assume() {
    let reports = run(&format!("{LEMMAS}theorem t (n : nat) : seen(n) by search(grows(n))"));
    assert_eq!((reports[2].status, reports[2].assumes.len()), (Status::Proved, 0));
}

const POINTS: &str = "datatype points('t) = Points('t)
def point(T : points('t)) : 't = select(λ e • T = Points(e))
def several(T : points('t)) : bool = ∃ v • v ≠ point(T)
class several with point
theorem another : ∃ v : 't • v ≠ point by search(several_def[several_holds])\n";

const AT_BOOL: &str = "def bool_points : points(bool) = Points(true)
instance of_bool : several(bool_points) by unfold(several) ; exists(¬@point(bool_points)) ; auto\n";

#[test]
fn a_class_needs_an_instance_by_the_end_of_its_file() {
    proves(&format!("{POINTS}{AT_BOOL}"));
    let error = |text: &str| run(text).into_iter().find_map(|report| report.error).unwrap().to_string();
    assert!(error(POINTS).contains("`several` needs an `instance`"));
    // An instance that needs another of its own class shows nothing.
    let options = "def option_points : points(option('t)) = Points(Some(point))
instance of_options : several(option_points : points(option('t))) proof
  obtain v : 't where other : v ≠ point by exact(another)
  have own (u : option('t)) : @point(Points(u)) = u by unfold(point) ; simp
  by unfold(several, option_points) ; exists(Some(v)) ; simp(own, other)
qed\n";
    assert!(error(&format!("{POINTS}{options}")).contains("`several` needs an `instance`"));
    proves(&format!("{POINTS}{options}{AT_BOOL}"));
}

#[test]
fn a_law_that_holds_of_the_type_with_one_value_needs_no_instance() {
    proves(&POINTS.replace('∃', "∀").replace('≠', "="));
}

#[test]
fn a_class_that_takes_over_a_dictionary_does_not_inherit_its_instances() {
    let text = "def never(T : traces('t)) : bool = false\nclass never with cat
theorem t (v : 't) : v ⁀ v ≠ v ⁀ v by search(never_def[never_holds])";
    assert_eq!(run(text).pop().unwrap().status, Status::Error);
}

#[test]
fn classes_with_no_instance_in_common_are_warned_of() {
    let text = format!(
        "{POINTS}{AT_BOOL}theorem t : #(ε : 't) = 0 ∧ (∃ v : 't • v ≠ point) by split ; first(exact(measure_empty), exact(another))"
    );
    assert_eq!(run(&text).pop().unwrap().warnings[0].concern, peri_theories::Concern::UnmetAssumptions);
}

#[test]
fn a_program_or_a_stored_theory_cannot_slip_a_hypothesis_in() {
    let (p, q) = (Term::var("p", Type::bool()), Term::var("q", Type::bool()));
    let thm = Thm::assume(&Term::equation(&p, &q).unwrap()).unwrap().sym().unwrap();
    let origin = Origin { theory: "T".into(), line: 1, doc: String::new() };
    let tags = |context: &Context| context.theorem("slip".into()).unwrap().thm.tags().to_vec();

    let mut added = CONTEXT.clone();
    added.add_theorem("slip".into(), thm.clone(), &[], &origin);
    assert_eq!(tags(&added), ["failed".into()]);

    let entries = vec![Entry::Theorem(Arc::new(Theorem { name: "slip".into(), thm, origin }))];
    let mut importer = CONTEXT.clone();
    importer.import(&Arc::new(Theory { name: "T".into(), imports: Vec::new(), entries }));
    assert_eq!(tags(&importer), ["failed".into()]);
}
