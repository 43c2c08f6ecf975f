//! The operators on processes, their precedence, and what is put off.

use crate::{evaluates, evaluator};
use peri_cspm::{Evaluator, Operator, Process};
use std::collections::HashSet;

const SCRIPT: &str = "
datatype Message = Ack | Data.Bool.Int
channel a, b
channel c, d : {0..1}
channel pair : {0..1}.Bool
channel send : Message
P = a -> P
Q = b -> Q
R = STOP
N(i) = c.i -> STOP
transparent normal
";

#[test]
fn prefixes() {
    evaluates(
        SCRIPT,
        "a -> P ~> a -> P
        c?x -> P ~> c.0 -> P [] c.1 -> P
        c!0 + 1 -> P ~> c.1 -> P
        pair?x:{1}?y -> P ~> pair.1.false -> P [] pair.1.true -> P
        pair?x!x == 0 -> P ~> pair.0.true -> P [] pair.1.false -> P
        pair.0?_ -> P ~> pair.0.false -> P [] pair.0.true -> P
        pair?x.true -> P ~> pair.0.true -> P [] pair.1.true -> P
        pair?both:{0.true} -> P ~> pair.0.true -> P
        pair?both -> P ~> pair.0.false -> P [] pair.0.true -> P [] pair.1.false -> P [] pair.1.true -> P
        pair$x?y:{true} -> P ~> (pair.0.true -> P) |~| (pair.1.true -> P)
        send?Data.flag!7 -> P ~> send.Data.false.7 -> P [] send.Data.true.7 -> P
        c?x:{} -> P ~> STOP",
    );
}

#[test]
fn operators() {
    evaluates(
        SCRIPT,
        r"(false & P) [] (true & Q) [] R ~> Q [] R
        a -> P [] STOP [] b -> Q ~> a -> P [] b -> Q
        P [| {| c |} |] Q ~> P [| {c.0, c.1} |] Q
        P [{a} || {a, b}] Q ~> P [{a} || {a, b}] Q
        P [c <-> d] Q ~> P [c.0 <-> d.0, c.1 <-> d.1] Q
        P [[c.x <- a, d.x <- a | x <- {0}]] ~> P [[c.0 <- a, d.0 <- a]]
        P [[ ]] ~> P [[]]
        P [| {a} |> Q ~> P [| {a} |> Q
        P [+ {a} +] Q /+ {b} +\ R ~> P [+ {a} +] (Q /+ {b} +\ R)
        CHAOS({a}) ||| RUN({}) ||| DIV ||| normal(SKIP) ~> CHAOS({a}) ||| RUN({}) ||| DIV ||| SKIP
        loop(P) ~> P ; loop(P)
        BUFFER(1, {(a, b)}) ~> a -> BUFFER(1, {(a, b)}, <b>)",
    );
    evaluates("channel a, b", r"STOP |\ {a} ~> STOP \ {b}");
}

#[test]
fn replicated_operators() {
    let mut evaluator = evaluator(SCRIPT);
    let table = [
        ("[] i : {0, 1} @ N(i)", "N(0) [] N(1)"),
        ("|~| i : {0, 1}, j : {0, 1}, i != j @ N(j)", "N(1) |~| N(0)"),
        ("(||| i : {0, 1} @ N(0))", "N(0) ||| N(0)"),
        ("[| {a} |] i : {0, 1} @ N(i)", "N(0) [| {a} |] N(1)"),
        ("|| i : {0, 1} @ [{c.i}] N(i)", "N(0) [{c.0} || {c.1}] N(1)"),
        ("|| i : {0} @ [{a}] P", "|| (A, P) : {({a}, P)} @ [A] P"),
        ("[c.i <-> d.i] i : <1, 0, 0> @ N(i)", "N(1) [c.1 <-> d.1] (N(0) [c.0 <-> d.0] N(0))"),
        ("; i : <1, 0> @ N(i)", "N(1) ; ..."),
        ("[+ {a} +] X : {P, Q} @ X", "P [+ {a} +] Q"),
        ("[] i : {} @ P", "STOP"),
        ("||| i : {} @ P", "SKIP"),
        ("|| i : {} @ [{}] P", "SKIP"),
        ("; i : <> @ P", "SKIP"),
    ];
    for (text, expected) in table {
        assert_eq!(crate::shown(&mut evaluator, text), expected);
    }
}

#[test]
fn precedence() {
    evaluates(
        SCRIPT,
        r"P ||| P [| {a} |] P |~| P [] P /\ P [> a -> P ; Q \ {a} ~> (P ||| (P [| {a} |] (P |~| (P [] (P /\ (P [> ((a -> P) ; Q))))))) \ {a}
        P ; Q [> R /\ P [] Q |~| R [| {a} |] P ||| Q ~> ((((((P ; Q) [> R) /\ P) [] Q) |~| R) [| {a} |] P) ||| Q
        P \ {a} ||| Q ~> (P \ {a}) ||| Q
        false & a -> P [] Q [] R ~> Q [] R
        P ||| Q [[b <- a]] ~> P ||| (Q [[b <- a]])
        P ||| if true then Q else R ||| R ~> P ||| Q
        ||| i : {0, 1} @ N(i) [] P ~> (N(0) [] P) ||| (N(1) [] P)",
    );
}

fn resolved(evaluator: &mut Evaluator, text: &str) -> Process {
    let expression = evaluator.parse(text).unwrap();
    evaluator.process(expression).and_then(|it| evaluator.resolve(it)).unwrap()
}

fn states(script: &str, start: &str) -> usize {
    let mut evaluator = evaluator(script);
    let (mut seen, mut waiting) = (HashSet::new(), vec![resolved(&mut evaluator, start)]);
    while let Some(process) = waiting.pop() {
        let process = evaluator.resolve(process).unwrap();
        if seen.insert(process) {
            assert!(seen.len() < 100, "`{start}` does not come back");
            waiting.extend(evaluator.operator(process).operands());
        }
    }
    seen.len()
}

#[test]
fn a_process_is_known_by_the_values_that_it_uses() {
    let script = "
channel a
channel c : {0..2}
Forgets = c?x -> a -> a -> Forgets
Recalls = c?x -> a -> c!x -> Recalls
Local(n) = let m = n + 1  Loop = c!m -> Loop within a -> Loop
Swaps(f, g) = c!f(0) -> Swaps(g, f)
Grows(s) = c?x -> Grows(union(s, {x}))
Repeat(P) = let X = P ; X within X
(Ping, Pong) = (a -> Pong, c.0 -> Ping)
Unused = let bad = head(<>) within a -> if true then Unused else c!bad -> STOP
";
    assert_eq!(states(script, "Forgets"), 3);
    assert_eq!(states(script, "Recalls"), 7);
    assert_eq!(states(script, "Local(0) ||| Local(1)"), 5);
    assert_eq!(states(script, r"Swaps(\ x @ x, \ x @ x + 1)"), 2);
    assert_eq!(states(script, "Grows({})"), 8);
    assert_eq!(states(script, "Repeat(a -> SKIP)"), 3);
    assert_eq!(states(script, "Ping"), 2);
    assert_eq!(states(script, "Unused"), 1);
}

#[test]
fn what_is_not_reached_is_not_evaluated() {
    evaluates(
        "channel c : {0..1}\nUp(n) = c!n -> Up(n + 1)\nSpin :: Proc\nSpin = Spin",
        "Up(1) ~> c.1 -> ...
        STOP ; Up(head(<>)) ~> STOP ; ...
        Spin ~> DIV",
    );
}

#[test]
fn a_set_of_any_size_can_be_hidden() {
    let mut evaluator = evaluator("channel a\nchannel c : Int");
    let process = resolved(&mut evaluator, r"(c.7 -> STOP [] a -> STOP) \ {| c |}");
    let Operator::Hide(inner, hidden) = evaluator.operator(process) else { panic!("not a hiding") };
    let Operator::Prefixes(prefixes) = evaluator.operator(inner) else { panic!("not a choice") };
    let seen =
        prefixes.iter().map(|(event, _)| (evaluator.event_name(*event), evaluator.contains(hidden, *event).unwrap()));
    assert_eq!(seen.collect::<Vec<_>>(), [("c.7".into(), true), ("a".into(), false)]);
}

#[test]
fn a_long_chain_needs_no_deep_stack() {
    let script =
        format!("channel a\nP = {}STOP\nn = {}1{}", "a -> ".repeat(20_000), "(".repeat(20_000), ")".repeat(20_000));
    evaluates(&script, "P ~> a -> ...\nn ~> 1");
}
