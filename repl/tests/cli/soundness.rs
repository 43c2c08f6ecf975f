//! Attempts to prove false by playing on names and on the cache.

use crate::project::{Project, Run, mentions, message};
use serde_json::{Value, json};

const YES: &str = "import Logic\ndef c : bool = true\ntheorem yes : c by simp(c)";
const NO: &str = "import Logic\ndef c : bool = false\ntheorem no : ¬c by simp(c)";

#[test]
fn a_constant_defined_again_after_undo_is_another() {
    let project = Project::new(&[("lib/Circus.utp", "import Logic"), ("Yes.utp", YES)]);
    let input = "import Yes\n:undo\ndef c : bool = false\ntheorem no : ¬c by simp(c)\nimport Yes\n\
        theorem bad : false by search(yes, no)\ntheorem apart : c ≠ c#1 by search(yes, no)\n";
    let run = Run::of(&mut project.command("--path lib"), input);
    mentions(&run.stdout, &["proved no", "failed: bad", "proved apart"]);
}

#[test]
fn two_imports_that_define_one_name_define_two_constants() {
    let claims = "import Yes, No\ntheorem bad : false by search(yes, no)\ntheorem apart : c#1 ∧ ¬c by search(yes, no)";
    let project = Project::new(&[("Yes.utp", YES), ("No.utp", NO), ("T.utp", claims)]);
    for _ in ["cold", "warm"] {
        let objects = project.run("check --json T.utp").gives(1, &["T.utp:2 failed", "T.utp:3 proved"]);
        assert_eq!(objects[1]["statement"], "c#1 ∧ ¬c");
    }
    mentions(&project.run("show yes T.utp").stdout, &["theorem yes :\n  c#1\n"]);
}

#[test]
fn a_users_own_quantifier_or_equality_is_not_the_logics() {
    let text = "import Logic
def Ex(p : bool → bool) : bool = true
def eq(p q : bool) : bool = true
theorem own : Ex(λ p • false) ∧ eq(true, false) by simp(Ex, eq)
theorem bad_exists : ∃ p : bool • false by search(own)
theorem bad_equal : true = false by search(own)";
    let project = Project::new(&[("T.utp", text)]);
    let objects = project.run("check --json T.utp").gives(1, &["T.utp:4 proved", "T.utp:5 failed", "T.utp:6 failed"]);
    assert_eq!(objects[0]["statement"], "Ex(λ p • false) ∧ eq(true, false)");
}

#[test]
fn notation_cannot_take_over_the_symbols_of_the_logic() {
    let text = r#"import Logic
def any(p : bool → bool) : bool = true
def same(p q : bool) : bool = true
notation "∃ _ • _" "exists _ @ _" 0 = any
notation "_ = _" 70 = same
theorem own : any(λ p • false) ∧ same(true, false) by simp(any, same)
theorem bad : (∃ p : bool • false) ∨ true = false by simp(any, same)"#;
    let project = Project::new(&[("T.utp", text)]);
    let objects = project.run("check --json T.utp").gives(1, &["T.utp:6 proved", "T.utp:7 failed"]);
    assert_eq!(objects[0]["statement"], "any(λ p • false) ∧ same(true, false)");
}

#[test]
fn a_cached_theorem_does_not_outlive_its_definition() {
    let project = Project::new(&[
        ("A.utp", "import Logic\ndef c : bool = true"),
        ("B.utp", "import A\ntheorem yes : c by simp(c)"),
        ("T.utp", "import B\ntheorem bad : false by search(yes, c_def)"),
    ]);
    project.run("check --json T.utp").gives(1, &["T.utp:2 failed"]);
    project.write("A.utp", "import Logic\ndef c : bool = false");
    let objects = project.run("check --json T.utp").gives(1, &["B.utp:2 failed", "T.utp:2 unfinished"]);
    assert!(objects[1]["rests_on"].as_array().unwrap().contains(&json!("failed")));
}

#[test]
fn the_cache_does_not_launder_sorry() {
    let project = Project::new(&[
        ("A.utp", "import Logic\ntheorem gap : false by sorry"),
        ("B.utp", "import A\ntheorem passed_on : false by rule(gap)"),
        ("T.utp", "import B\ntheorem bad : false by rule(passed_on)"),
    ]);
    for _ in ["cold", "warm"] {
        let expected = ["A.utp:2 unfinished", "B.utp:2 unfinished", "T.utp:2 unfinished"];
        mentions(message(&project.run("check --json T.utp").gives(1, &expected)[2]), &["`sorry`"]);
    }
}

#[test]
fn a_class_law_cannot_be_assumed_unseen() {
    let text = "import Traces
datatype points('t) = Points('t)
def point(T : points('t)) : 't = select(λ e • T = Points(e))
def impossible(T : points('t)) : bool = false
class impossible with point
theorem bad : false by search(impossible_def[impossible_holds])
theorem no_pair (x y : 't) assumes x ≠ y : ∃ z • z ≠ x ∧ z ≠ y by search(TA2_left, TA2_right, TA3, TA4, TA5)
theorem vacuous (x : 't) : x = point by search(impossible_def[impossible_holds])
theorem shown (x : 't) : x ⁀ ε = x by simp";
    let project = Project::new(&[("T.utp", text)]);
    let objects = project
        .run("check --json T.utp")
        .gives(1, &["T.utp:6 error", "T.utp:7 error", "T.utp:8 error", "T.utp:9 proved"]);
    objects[..3].iter().for_each(|it| mentions(message(it), &["rests on a law that no instance gives"]));
    assert_eq!(objects[3]["assumes"], json!(["trace_algebra(traces_t)"]));
    mentions(&project.run("check T.utp").stdout, &["proved shown, assuming trace_algebra(traces_t) ("]);
}

/// A formula over `c0`, `c1` and so on, and its value.
fn formula(random: &mut fastrand::Rng, values: &[bool], depth: u32) -> (String, bool) {
    if depth == 0 {
        let index = random.usize(..values.len());
        return (format!("c{index}"), values[index]);
    }
    let ((p, left), (q, right)) = (formula(random, values, depth - 1), formula(random, values, depth - 1));
    let (symbol, value) = [("∧", left && right), ("∨ ¬", left || !right), ("⇔", left == right)][random.usize(..3)];
    (format!("({p} {symbol} {q})"), value)
}

/// Chains of theories that define the same few names over and over, each in terms of the last.
#[test]
fn cached_and_fresh_runs_agree() {
    for seed in 0..4 {
        let (mut random, mut values) = (fastrand::Rng::with_seed(seed), [true, false, true]);
        let start =
            "import Logic\ndef c0 [simp] : bool = true\ndef c1 [simp] : bool = false\ndef c2 [simp] : bool = c0";
        let project = Project::new(&[("T0.utp", start)]);
        for link in 1..5 {
            let (index, (body, value)) = (random.usize(..3), formula(&mut random, &values, 2));
            values[index] = value;
            let text = format!("import T{}\ndef d [simp] : bool = {body}\ndef c{index} [simp] : bool = d", link - 1);
            project.write(&format!("T{link}.utp"), text);
        }
        let claims: Vec<(String, bool)> = (0..8).map(|_| formula(&mut random, &values, 2)).collect();
        let theorem = |(index, (claim, _)): (usize, &(String, bool))| format!("\ntheorem t{index} : {claim} by simp");
        project.write("T.utp", "import T4".to_owned() + &claims.iter().enumerate().map(theorem).collect::<String>());
        let verdicts = |options| {
            let essence = |it: &Value| (it["status"] == "proved", it["statement"].clone(), it["message"].clone());
            Vec::from_iter(project.run(&format!("check --json T.utp {options}")).objects().iter().map(essence))
        };
        let fresh = verdicts("--fresh");
        assert!(fresh.iter().map(|it| it.0).eq(claims.iter().map(|it| it.1)), "seed {seed}: {fresh:?}");
        assert_eq!([verdicts(""), verdicts("")], [fresh.clone(), fresh], "seed {seed}");
    }
}
