//! CSPm scripts: their verdicts, their reports, and the commands that take them.

use crate::project::{FINE, Project, Run, library_loader, mentions, message};
use peri_theories::library::SCRIPTS;
use serde_json::Value;
use std::fs;
use std::path::Path;

const JAM: &str = "\
channel a, b
P = a -> b -> P
Q = a -> STOP
assert P :[deadlock free]
assert Q
  [T= P
assert P [| {a, b} |] Q :[deadlock free [F]]
";

fn fixture(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/scripts").join(name)).unwrap()
}

fn checked(name: &str, options: &str) -> Vec<Value> {
    Project::new(&[(name, &fixture(name))]).run_on_library(&format!("check --json {options} {name}")).objects()
}

fn all_pass(name: &str) {
    let objects = checked(name, "");
    let wrong = Vec::from_iter(objects.iter().filter(|it| it["status"] != "proved").map(ToString::to_string));
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert_eq!(objects.len(), fixture(name).lines().filter(|line| line.starts_with("assert")).count());
}

/// Of the assertions of a random script, every `share`th.
fn has_its_verdicts(name: &str, share: usize) {
    let outline = |it: &Value| format!("{} {}", it["line"], it["status"].as_str().unwrap());
    let found = Vec::from_iter(checked(&format!("{name}.csp"), &format!("--shard 1/{share}")).iter().map(outline));
    let wanted = fixture(&format!("{name}.tsv")).replace("\ttrue", " proved").replace("\tfalse", " refuted");
    assert_eq!(found, Vec::from_iter(wanted.lines().step_by(share)));
}

#[test]
fn the_random_systems_get_their_verdicts() {
    has_its_verdicts("Small", 1);
    has_its_verdicts("Large", 5);
}

#[test]
fn each_operator_and_model_has_its_meaning() {
    all_pass("Operators.csp");
}

#[test]
fn large_networks_are_made_smaller() {
    all_pass("Chains.csp");
    let whole = checked("Chains.csp", "--no-reductions --effort 1000000 --shard 1/10");
    mentions(message(&whole[0]), &["`--effort` raises it", "no fault in its first"]);
}

#[test]
fn the_library_has_every_name_that_they_need() {
    let mut loader = library_loader();
    let id = loader.add_import(SCRIPTS.into(), None).unwrap();
    loader.load(|_| {});
    assert_eq!(peri_theories::names::FOR_SCRIPTS.missing(&loader.context("Script".into(), &[id]).knowledge), []);
}

#[test]
fn a_refuted_assertion_fails_the_run_and_shows_why() {
    let project = Project::new(&[("jam.csp", JAM)]);
    let run = project.run_on_library("check --json jam.csp");
    let objects = run.gives(1, &["jam.csp:4 proved", "jam.csp:5 refuted", "jam.csp:7 refuted"]);
    assert_eq!(objects[1]["name"], "Q [T= P");
    mentions(message(&objects[1]), &["can do b, and the specification cannot", "trace: <a>"]);
    mentions(message(&objects[2]), &["can deadlock", "offers b", "offers nothing"]);
    let run = project.run_on_library("check --quiet jam.csp");
    mentions(&run.stdout, &["refuted: Q [T= P", "jam.csp:5:1", "1 proved, 2 refuted"]);
    project.run_on_library("check --json --only 4 jam.csp").gives(0, &["jam.csp:4 proved"]);
    project.run_on_library("check --json --only 6 jam.csp").gives(1, &["jam.csp:5 refuted"]);
}

#[test]
fn a_fault_spoils_only_the_assertions_that_meet_it() {
    let script = "\
channel c : {0..1}
loop(n) = loop(n + 1)
Wide = c!2 -> STOP
Grow(n) = c.0 -> Grow(n + 1)
assert c!loop(0) -> STOP :[deadlock free]
assert c.0 -> Wide :[deadlock free]
assert Grow(0) :[deadlock free]
assert STOP [R= STOP
assert STOP [T= STOP
";
    let run = Project::new(&[("faults.csp", script)]).run_on_library("check --json --effort 300000 faults.csp");
    let lines = ["5 error", "6 error", "7 error", "8 error", "9 proved"].map(|it| format!("faults.csp:{it}"));
    let objects = run.gives(1, &lines.each_ref().map(String::as_str));
    assert_eq!(objects[1]["at"]["line"], 3);
    mentions(message(&objects[3]), &["does not support"]);
}

#[test]
fn folders_hold_scripts_and_an_included_assertion_has_its_own_file() {
    let project = Project::new(&[
        ("models/Fine.utp", FINE),
        ("models/main.CSPM", "include \"../part.inc\"\nassert P [T= STOP\n"),
        ("part.inc", "channel a\nP = a -> P\n\nassert STOP [T= P\n"),
    ]);
    let objects = project.run_on_library("check --json models").objects();
    let outline = |it: &Value| {
        format!("{}:{} {}", it["file"].as_str().unwrap().rsplit('/').next().unwrap(), it["line"], it["status"])
    };
    assert_eq!(Vec::from_iter(objects[1..].iter().map(outline)), ["part.inc:4 \"refuted\"", "main.CSPM:2 \"proved\""]);
}

#[test]
fn a_script_may_have_any_encoding_that_a_theory_may() {
    let (project, text) = (Project::new(&[]), "{- café\r\n -}\r\nchannel a -- été\r\nassert a -> STOP [T= STOP\r\n");
    let wide = Vec::from_iter([0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes));
    let legacy = Vec::from_iter(text.chars().map(|c| c as u8));
    for bytes in [format!("\u{feff}{text}").into_bytes(), text.replace('\n', "").into_bytes(), wide, legacy] {
        project.write("any.csp", bytes);
        project.run_on_library("check --json any.csp").gives(0, &["any.csp:4 proved"]);
    }
}

#[test]
fn without_proofs_only_mistakes_are_reported() {
    let project = Project::new(&[
        ("jam.csp", JAM),
        ("typo.csp", "channel a\nP = a -> 1\n"),
        ("Wrong.utp", "theorem wrong : false by simp\nrefute right : true\n"),
        ("Typo.utp", "theorem typo : true by simp\ntheorem sum : true + ⟨⟩ by simp\n"),
    ]);
    project.run_on_library("check --json --no-proofs jam.csp Wrong.utp").gives(0, &[]);
    project
        .run_on_library("check --json --no-proofs typo.csp Typo.utp")
        .gives(1, &["typo.csp:2 error", "Typo.utp:2 error"]);
    project.write("User.utp", "import Wrong\ntheorem used : false by rule(wrong)\n");
    project.run_on_library("check --json --no-proofs User.utp").gives(0, &[]);
    assert_eq!(project.run_on_library("check User.utp").status, 1, "what was not proved must not be cached");
}

#[test]
fn a_proof_past_the_limit_is_unfinished_unless_the_search_is_trusted() {
    let script = "channel c : {0..9}.Bool\nP(i) = c.i.true -> c.i.false -> P(i)\nassert ||| i : {0..9} @ P(i) :[deadlock free]\n";
    let project = Project::new(&[("many.csp", script)]);
    let objects = project.run_on_library("check --json --effort 80000 many.csp").gives(1, &["many.csp:3 unfinished"]);
    mentions(message(&objects[0]), &["1024 states", "--trust-search"]);
    let effort = message(&objects[0]).split("--effort ").nth(1).unwrap().split('`').next().unwrap();
    project.run_on_library(&format!("check --json --effort {effort} many.csp")).gives(0, &["many.csp:3 proved"]);
    let run = project.run_on_library("check --json --effort 80000 --trust-search many.csp");
    assert!(run.gives(0, &["many.csp:3 proved"])[0]["rests_on"].as_array().unwrap().contains(&"search".into()));
}

#[test]
fn the_verdicts_are_exported() {
    let project = Project::new(&[("jam.csp", JAM)]);
    mentions(&project.run("export jam.csp -o jam.art").stdout, &["exported 3 theorems"]);
    assert_eq!(project.run("replay jam.art").status, 0);
}

#[test]
fn a_process_is_drawn_and_animated() {
    let project = Project::new(&[("jam.csp", JAM)]);
    mentions(&project.run("graph P jam.csp").stdout, &["0 -> 1 [label=\"a\"]", "1 -> 0 [label=\"b\"]"]);
    mentions(&project.run("graph P\\{a,b} jam.csp").stdout, &["diverges"]);
    assert_eq!(project.run("graph P jam.csp -o jam.csp").status, 2);
    let run =
        Run::of(&mut project.with_library("repl jam.csp"), "card({a, b}) + 40\n:animate P [] Q\n1\n<b, a>\n:undo\n");
    mentions(&run.stdout, &["42", "1. b (may be refused)", "The process may deadlock.", "trace: <a, b, a>"]);
}
