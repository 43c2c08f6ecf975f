//! What a script asks for.

use crate::{holds, load, placed};
use peri_cspm::{Claim, Evaluator};

#[test]
fn claims() {
    holds(
        "P [T= Q ~> P Traces Q
        not P [] Q [F= Q ~> not P [] Q Failures Q
        P [FD= Q :[partial order reduce [fast]] ~> P FailuresDivergences Q partial order reduce
        P [T= Q :[symmetry reduce]: ~> P Traces Q symmetry reduce
        P :[deadlock free [F]] ~> P DeadlockFree Failures
        P :[deadlock-free]: ~> P DeadlockFree FailuresDivergences
        P :[ livelock free ] ~> P DivergenceFree FailuresDivergences
        P :[deterministic[FD]] ~> P Deterministic FailuresDivergences
        P :[has trace [T]]: <a> ~> P has <a> Traces
        not true or true ~> not true or true
        P [V= Q ~> [V= :: Peri does not support the revivals model `V`
        P [T= Q :[tau priority over]: {a} ~> :[tau priority over] :: Peri does not support priority (`tau priority`)
        P :[divergence free [F]] ~> P DivergenceFree Failures
        P :[happy] ~> :[happy] :: expected `deadlock free`, `divergence free`, `deterministic` or `has trace`, found `happy`
        P [T= 1 ~> 1 :: expected a value of type `Proc`, found one of type `Int`
        P [T= Missing ~> Missing :: `Missing` is not defined",
        |row| {
            let text = format!("channel a\nP = STOP\nassert {row}\nQ = SKIP\nassert P [T= Q");
            let script = load(&text);
            let [assertion, next] = script.assertions() else { panic!("`{row}` is not one assertion") };
            assert!(script.errors().is_empty() && next.claim.is_ok());
            let written = |it: peri_cspm::Expression| &text[it.span.range()];
            let claim = match assertion.claim.clone() {
                Ok(Claim::Refines { specification: a, model, implementation: b }) => format!("{} {model:?} {}", written(a), written(b)),
                Ok(Claim::Is { process, property, model }) => format!("{} {property:?} {model:?}", written(process)),
                Ok(Claim::HasTrace { process, trace, model }) => format!("{} has {} {model:?}", written(process), written(trace)),
                Ok(Claim::Holds(condition)) => written(condition).into(),
                Err(error) => placed(&text, &error),
            };
            format!("{} {claim} {}", if assertion.negated { "not" } else { "" }, assertion.options.concat()).trim().into()
        },
    );
}

#[test]
fn an_assertion_has_the_line_of_its_first_word() {
    let script = load("channel a\n\nassert -- why\n  STOP {- so -}\n  :[has trace]: <a,a>\nprint 1+1\nassert 1 < 2");
    let ([trace, truth], [print]) = (script.assertions(), script.prints()) else { panic!("other requests") };
    assert_eq!((trace.line, &trace.text[..]), (3, "STOP :[has trace]: <a,a>"));
    assert_eq!((print.line, &print.text[..]), (6, "1+1"));

    let mut evaluator = Evaluator::new(&script);
    let (Ok(Claim::HasTrace { trace, .. }), Ok(Claim::Holds(truth))) = (&trace.claim, &truth.claim) else {
        panic!("other claims")
    };
    let events = evaluator.trace(*trace).unwrap();
    assert_eq!(events.iter().map(|it| evaluator.event_name(*it)).collect::<Vec<_>>(), ["a", "a"]);
    assert_eq!(evaluator.truth(*truth), Ok(true));
    assert_eq!(evaluator.show(print.expression.clone().unwrap()).unwrap(), "2");
}
