//! Long searches of whole networks: their limits, their headway, and doing without the proof.

use crate::project::{Project, Run, mentions, message, under};
use rexpect::process::WaitStatus;
use rexpect::session::{PtySession, spawn_command};
use serde_json::{Value, json};
use std::fs;

pub const PHILOSOPHERS: &str = include_str!("../../../examples/Philosophers.utp");
pub const SCHEDULER: &str = include_str!("../../../examples/Scheduler.utp");
pub const PIPELINE: &str = include_str!("../../../examples/Pipeline.utp");
const REGISTERS: &str = "import Circus
channels Event = put(nat) | get(nat)
process Register(v : nat) : action(unit, Event) = put?w : (w < 30) → Register(w) □ get.v → Register(v)";

/// No search comes to the end of this one.
const VAST: &str = "theorem t : CDF ⊑ Polite(30) by rdes_refine";

/// `T.utp` has the definitions of the example, and then the items.
pub fn project(example: &str, items: &str) -> Project {
    let is_claim = |line: &&str| line.starts_with("theorem ") || line.starts_with("refute ");
    let lines = example.lines().skip_while(|line| !line.starts_with("import ")).take_while(|line| !is_claim(line));
    Project::new(&[("T.utp", &format!("{}\n{items}\n", lines.collect::<Vec<_>>().join("\n")))])
}

fn check(project: &Project, options: &str) -> Run {
    project.run_on_library(&format!("check --json --no-reductions {options} T.utp"))
}

fn last(run: &Run) -> Value {
    run.objects().pop().unwrap()
}

fn number_after(text: &str, words: &str) -> u64 {
    let rest = text.split_once(words).unwrap_or_else(|| panic!("no `{words}` in:\n{text}")).1;
    rest.split(|c: char| !c.is_ascii_digit()).next().unwrap().parse().unwrap()
}

fn rests_on_search(object: &Value) -> bool {
    object["rests_on"].as_array().unwrap().contains(&json!("search"))
}

#[test]
fn the_effort_that_is_asked_for_is_enough_and_not_far_more() {
    for (example, claim) in [
        (PHILOSOPHERS, "CDF ⊑ Polite(6) by rdes_refine"),
        (PHILOSOPHERS, "Deterministic(Polite(5)) by rdes_refine"),
        (REGISTERS, "CDF ⊑ Register(0) ⟦ ⦃put⦄ ⟧ Register(1) by rdes_refine"),
        (SCHEDULER, r"Rota(7, 0) ≡ Ring(7) \ ⦃finish, token⦄ by rdes_eq"),
        (PIPELINE, "Store(11, 0) ≡ Chain(10) by rdes_eq"),
    ] {
        let project = project(example, &format!("theorem t : {claim}"));
        let run = check(&project, "--effort 150000");
        assert_eq!((run.status, &last(&run)["status"]), (1, &json!("unfinished")), "{run:?}");
        let effort = number_after(message(&last(&run)), "--effort ");
        let proved = last(&check(&project, &format!("--effort {effort}")));
        assert_eq!(proved["status"], "proved", "{proved}");
        assert!(effort < 8 * proved["inferences"].as_u64().unwrap(), "{effort} {proved}");
        assert!(!rests_on_search(&proved));
    }
}

#[test]
fn a_proof_takes_under_a_hundred_inferences_a_transition() {
    let proved = last(&check(&project(PHILOSOPHERS, "theorem t : CDF ⊑ Polite(6) by rdes_refine"), ""));
    assert!(proved["status"] == "proved" && proved["inferences"].as_u64().unwrap() < 100 * 5_806, "{proved}");
}

#[test]
fn a_trusted_search_holds_under_its_tag_and_leaves_nothing_behind() {
    let items = "theorem small : CDF ⊑ Polite(2) by rdes_refine\ntheorem large : CDF ⊑ Polite(8) by rdes_refine";
    let project = project(PHILOSOPHERS, items);
    project.write("User.utp", "import T\ntheorem again : CDF ⊑ Polite(8) by exact(large)");
    let run = |arguments: &str| project.run_on_library(&format!("{arguments} --no-reductions --effort 1000000"));

    let trusting = run("check --json --trust-search T.utp User.utp");
    assert_eq!(trusting.status, 0, "{trusting:?}");
    assert_eq!(Vec::from_iter(trusting.objects().iter().map(rests_on_search)), [false, true, true]);
    let shown = run("check --trust-search T.utp").stdout;
    mentions(&shown, &["proved large, trusting the search", "2 proved (1 trusting the search)"]);
    assert_eq!(run("doc --trust-search T.utp").status, 0);
    mentions(&fs::read_to_string(project.path("peri-doc/T.html")).unwrap(), &["trusting the search"]);

    let doubting = run("check --json User.utp");
    assert!(doubting.status == 1 && doubting.objects().iter().all(|it| it["status"] == "unfinished"), "{doubting:?}");
    mentions(message(&doubting.objects()[0]), &["no fault in 18837 states", "--trust-search"]);
}

#[test]
fn trust_hides_neither_a_fault_nor_a_sorry() {
    let items = "def seats : nat = 2
opaque seats
theorem seats_is [simp] : seats = 8 by sorry
theorem t : CDF ⊑ Polite(seats) by rdes_refine
theorem u : CDF ⊑ Greedy(8) by rdes_refine";
    let objects = check(&project(PHILOSOPHERS, items), "--trust-search --effort 1000000").objects();
    let [.., resting, false_one] = &objects[..] else { panic!("{objects:?}") };
    assert!(resting["status"] == "unfinished" && rests_on_search(resting), "{resting}");
    mentions(message(resting), &["`sorry`"]);
    assert_eq!(false_one["status"], "failed");
    mentions(message(false_one), &["the claim is false"]);
}

#[test]
fn a_counterexample_does_not_depend_on_the_threads() {
    let project = project(PHILOSOPHERS, "theorem t : CDF ⊑ Greedy(9) by rdes_refine");
    let [one, several] = ["--jobs 1", "--jobs 4"].map(|jobs| last(&check(&project, jobs)));
    mentions(message(&one), &["the claim is false"]);
    assert_eq!((message(&one), &one["inferences"]), (message(&several), &several["inferences"]));
}

#[test]
fn a_search_that_is_stopped_says_how_far_it_got() {
    let project = project(PHILOSOPHERS, VAST);
    let short_of_effort = last(&check(&project, "--effort 1000000"));
    mentions(message(&short_of_effort), &["limit of 1000000 steps"]);
    assert!(number_after(message(&short_of_effort), "no fault in its first ") > 100_000);

    let mut command = under("ulimit -v 600000", &project.with_library("check --json --no-reductions --jobs 1 T.utp"));
    mentions(message(&last(&Run::of(&mut command, ""))), &["memory", "no fault in its first"]);
}

#[test]
fn endless_states_of_a_network_name_what_grows() {
    let items = "process Count(n : nat) : Action = eat.(n + 2) → Count(n + 1)
theorem t : Deterministic(Polite(2) ||| Count(0)) by rdes_refine";
    mentions(message(&last(&check(&project(PHILOSOPHERS, items), ""))), &["endless", "`Count`", "values of `n`"]);
}

fn on_terminal(project: &Project, arguments: &str) -> PtySession {
    let mut command = project.with_library(&format!("{arguments} --no-reductions --effort 100000000000"));
    command.env("TERM", "xterm").env("HOME", project.path("home"));
    spawn_command(command, Some(120_000)).unwrap()
}

#[test]
fn a_long_search_shows_its_rate_and_stops_at_ctrl_c() {
    let project = project(PHILOSOPHERS, VAST);
    let mut terminal = on_terminal(&project, "check T.utp");
    terminal.exp_regex(r"searching: \d+ states, \d+ a second").unwrap();
    terminal.send_control('c').unwrap();
    terminal.exp_regex(r"interrupted; a search had found no fault in its first \d+ states").unwrap();
    assert!(matches!(terminal.process().wait().unwrap(), WaitStatus::Exited(_, 130)));
}
