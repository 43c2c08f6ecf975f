//! What goes wrong in an evaluation is located, and spoils nothing else.

use crate::{errors, evaluates, holds, load, shown};
use peri_cspm::Evaluator;

#[test]
fn evaluations_that_do_not_end() {
    evaluates(
        "spin(n) = spin(n)\ndive(n) = 1 + dive(n)\nknot = knot + 1",
        "knot ~> knot :: `knot` is defined in terms of itself, so its evaluation does not end
        #<0..> ~> <0..> :: the evaluation does not end within 3000000 steps; `--effort` raises the limit
        spin(1) + 1 ~> spin(n) :: the evaluation does not end within 3000000 steps; `--effort` raises the limit
        dive(1) ~> dive(n) :: the evaluation does not end within 250000 nested steps
        1 + 1 ~> 2",
    );
}

#[test]
fn a_process_that_only_calls_new_ones_does_not_end() {
    let mut evaluator = crate::evaluator("Calls(n) = if n < 0 then STOP else Calls(n + 1)");
    assert!(shown(&mut evaluator, "Calls(0)").contains("does not end within 3000000 steps"));
}

#[test]
fn sets_that_cannot_be_listed() {
    evaluates(
        "channel c : Int\ndatatype Tree = Leaf | Node.Tree.Tree",
        "c?x -> STOP ~> x :: the set `{| c |}` is infinite, and its members are needed here
        [] x : {0..} @ STOP ~> {0..} :: the set `{0..}` is infinite, and its members are needed here
        CHAOS(Events) ~> CHAOS(Events) :: the set `{| c |}` is infinite, and its members are needed here
        card(Tree) ~> card(Tree) :: the set `{| Leaf, Node |}` is infinite, and its members are needed here
        card(Set({1..40})) ~> card(Set({1..40})) :: this set has more than 4194304 members",
    );
}

#[test]
fn values_outside_their_types() {
    evaluates(
        "datatype T = A.{0}\nchannel c : {0..1}\nchannel d : {0}\nchannel e : T.Bool",
        "c!2 -> STOP ~> 2 :: `c.2` is outside the type of `c`
        {| e.A.1 |} ~> e.A.1 :: `e.A.1` is outside the type of `e`
        A.1 ~> A.1 :: `A.1` is outside the type of `A`
        c?x:{1, 2} -> STOP ~> x:{1, 2} :: `c.2` is outside the type of `c`
        STOP [[c <- d]] ~> d :: `d.1` is outside the type of `d`",
    );
}

#[test]
fn operations_without_a_value() {
    evaluates(
        "f(0, _) = 0\nchannel a\nchannel c : Bool",
        r#"head(<>) ~> head(<>) :: `head(<>)` is undefined
        1 % 0 ~> 1 % 0 :: a division by zero is undefined
        9223372036854775807 + 1 ~> 9223372036854775807 + 1 :: an integer of more than 64 bits is undefined
        mapLookup(emptyMap, 1) ~> mapLookup(emptyMap, 1) :: the value of this map at `1` is undefined
        f(1, head(<>)) ~> f(1, head(<>)) :: no pattern matches `f(1, _)`
        let <x> = <> within x ~> <x> :: no pattern matches `<>`
        error("no " ^ show(a)) ~> error("no " ^ show(a)) :: the script says: no a
        c$x:{} -> STOP ~> c$x:{} -> STOP :: an internal choice of no processes is undefined"#,
    );
}

#[test]
fn what_is_not_supported_is_refused_where_it_is_used() {
    evaluates(
        "external chase, prioritise\nchannel tock\nTimed(\\ _ @ 1) {\n  Slow = WAIT(2)\n  n = 2\n}",
        "chase(STOP) ~> chase(STOP) :: Peri does not support `chase`
        prioritise(STOP, <{}>) ~> prioritise(STOP, <{}>) :: Peri does not support `prioritise`
        Slow ~> Slow :: Peri does not support timed sections (`Timed`)
        if n == 2 then SKIP else Slow ~> SKIP",
    );
}

#[test]
fn a_faulty_definition_spoils_only_what_needs_it() {
    let script =
        load("channel a\nf(0) = 1\nf(n) = (\nBad = a -> 1\nUses = Bad [] a -> STOP\nGood = a -> Good\nchannel b :\n");
    assert_eq!(errors(&script).len(), 3);
    let mut evaluator = Evaluator::new(&script);
    holds(
        "Good ~> a -> Good
        f(0) ~> = :: expected `)`, found `=`
        Uses ~> 1 :: expected a value of type `Proc`, found one of type `Int`
        Events ~> : :: expected an expression, found the end of the text",
        |text| shown(&mut evaluator, text),
    );
}
