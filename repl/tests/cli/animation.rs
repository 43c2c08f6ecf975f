//! `:animate` on networks: the operators of concurrency around loops, and values that the evaluator computes.

use crate::project::{Project, Run};

const MODEL: &str = "state Store = { x y : int }
channels Event = a | b | c | inp(int) | out(int) | mid(int)
type Action = action(Store, Event)
def Copy : Action = μ X • inp?v → mid!v → X
def Add : Action = μ X • mid?v → out!(v + 1) → X
process Count(n : int) : Action = out!n → Count(n + 1) □ a → Again(n)
    and Again(n : int) : Action = b → Again(n) □ c → Count(0)
process Idle : Action = Idle
def odd_count(n : nat) : int = int(card({k | k ∈ {0..n} ∧ k mod 2 = 1} ∩ {0..n}))
";

/// Each is an action with its first state, the events to take, and the last lines that are then shown.
#[rustfmt::skip]
const RUNS: &[(&str, &str, &str)] = &[
    ("(Copy ⟦⦃mid⦄⟧ Add) \\ ⦃mid⦄", "inp.3 inp.4 out.4", "1. inp.v for any v\n  2. out.5"),
    ("(μ X • a → X) \\ {a}", "", "The action diverges."),
    ("(a → b → Skip □ c → Stop) \\ {a}", "", "1. b\n  2. c (may be refused)\n"),
    ("(mid!x → x := 7) ⟦{x} | ⦃mid⦄ | {y}⟧ (mid?v → y := v + 1)", "mid.2", "terminates with x = 7, y = 3."),
    ("(a → Skip) ⟦{a, b}⟧ (b → Skip)", "", "The action deadlocks."),
    ("Copy[[inp ← out]]", "out.2", "1. mid.2"),
    ("(x := 5 ; Copy) △ (c → y := x)", "inp.1 c", "terminates with x = 2, y = 2."),
    ("var z : int • inp?v → z := v ; (Add △ a → x := z)", "inp.5 mid.1 a", "terminates with x = 5, y = 0."),
    ("||| i ∈ {1..3} • out.i → Stop", "out.2", "1. out.1\n  2. out.3"),
    ("⟦{a}⟧ i ∈ {1..2} • out.i → a → Skip", "out.2 out.1 a", "terminates with x = 2, y = 0."),
    ("∥ i ∈ {1..2} • ⟦{a, out(i)}⟧ (out.i → a → Skip)", "out.1", "1. out.2\n"),
    ("Count(x)", "out.2 out.3", "1. a\n  2. out.4"),
    ("Count(0) \\ {b}", "a", "The action diverges."),
    ("a → Idle", "a", "The action diverges."),
    ("x := odd_count(7)", "", "terminates with x = 4, y = 0."),
];

#[test]
fn networks_run_by_their_structure() {
    let command = |(action, events, _): &(&str, &str, &str)| {
        format!(":animate (({action}) : Action) from x = 2, y = 0\n{}\n:abort\n:type Copy\n", events.replace(' ', "\n"))
    };
    let run = ask(&RUNS.iter().map(command).collect::<String>());
    let sessions: Vec<&str> = run.split("Copy : ").collect();
    assert_eq!(sessions.len(), RUNS.len() + 1, "{run}");
    for ((action, _, expected), shown) in RUNS.iter().zip(sessions) {
        let last_step = shown.rsplit("trace: ").next().unwrap();
        assert!(last_step.contains(expected), "{action}:\n{shown}");
    }
}

#[test]
fn a_process_may_be_given_an_unknown_value() {
    let run = ask(":animate Count(x + 1)");
    assert!(run.contains("1. out.(x0 + 1)"), "{run}");
}

#[test]
fn a_meeting_on_an_unknown_value_may_fail() {
    let run = ask(":animate (mid!x → Skip) ⟦⦃mid⦄⟧ (mid.3 → Skip : Action)");
    assert!(run.contains("The action may deadlock, if x0 ≠ 3."), "{run}");
}

fn ask(input: &str) -> String {
    Run::of(&mut Project::new(&[]).with_library(""), &format!("{MODEL}{input}\n")).stdout
}
