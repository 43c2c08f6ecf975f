//! The functional language.

use crate::evaluates;

#[test]
fn numbers_and_truth_values() {
    evaluates(
        "",
        "1 + 2 * 3 - 4 - 1 ~> 2
        (7 / 2, (-7) / 2, 7 / (-2), (-7) % 2, 7 % (-2)) ~> (3, -4, -4, 1, -1)
        -7 % 2 ~> -1
        not 1 == 2 and 2 <= 2 or 1 / 0 == 0 ~> true
        (false and 1 / 0 == 0, True, False, 1 != 2, 2 >= 3, 3 > 2) ~> (false, true, false, true, false, true)
        if 1 < 2 then 3 else 4 + 5 ~> 3
        ((1, 3) < (2, 0), (1, 1) < (1, 1), 'a' < 'b') ~> (true, false, true)",
    );
}

#[test]
fn sequences() {
    evaluates(
        "",
        r#"<1, 2> ^ <> ^ <3..5> ~> <1, 2, 3, 4, 5>
        #<1> ^ <2> + 1 ~> 3
        (head(<1, 2>), tail(<1, 2>), null(<>), length(<1..1000>), elem(2, <1, 2>)) ~> (1, <2>, true, 1000, true)
        concat(<<1>, <>, <2, 3>>) ~> <1, 2, 3>
        <x, y | x <- <1..3>, x > 1, y <- <-1, 0>, x + y < 3> ~> <2, -1, 2, 0, 3, -1>
        <1..x | x <- <1, 2>> ~> <1, 1, 2>
        (<1> < <1, 2>, <1> < <2>, <1, 2> >= <1>, <1>==<1>) ~> (true, false, true, true)
        ("a\"b" ^ <'c'>, show({1})) ~> ("a\"bc", "{1}")"#,
    );
}

#[test]
fn sets() {
    evaluates(
        "",
        "({3, 1, 1}, {1..3}, {3..1}, {-1..1}) ~> ({1, 3}, {1, 2, 3}, {}, {-1, 0, 1})
        {x, 10 * x | (x, true) <- {(1, true), (2, false), (3, true)}, x < 3} ~> {1, 10}
        (union({1}, {2}), inter({1, 2}, {2, 3}), diff({1, 2}, {2})) ~> ({1, 2}, {2}, {1})
        (Union({{1}, {2}}), Inter({{1, 2}, {2}}), Union({})) ~> ({1, 2}, {2}, {})
        (card(Bool), empty({}), member(1, {1}), set(<2, 1, 2>), seq({2, 1})) ~> (2, true, true, {1, 2}, <1, 2>)
        Set({1, 2}) ~> {{}, {1}, {1, 2}, {2}}
        ({1} < {1, 2}, {1} < {1}, {1} <= {2}, {1, 2} == {1..2}) ~> (true, false, false, true)
        transpose({(1, true)}) ~> {(true, 1)}
        (relational_image({(1, 2), (1, 3), (2, 4)})(1), relational_inverse_image({(1, 2)})(2)) ~> ({2, 3}, {1})
        mtransclose({(3, 2), (2, 1), (5, 6)}, {1, 3, 4, 5}) ~> {(1, 3)}",
    );
}

#[test]
fn large_sets_are_not_listed() {
    evaluates(
        "channel c : Int\nchannel d : {0..9999}.{0..9999}",
        "(member(5, {1..}), member(<1, 1>, Seq({1})), member({7}, Set(Int)), member('a', Char)) ~> (true, true, true, true)
        (inter(Int, {1}), diff({1, 2}, {2..}), diff({1..}, {3..}), Seq({})) ~> ({1}, {1}, {1, 2}, {<>})
        (member(0, diff(Int, {0})), member(0, union({1..}, {0}))) ~> (false, true)
        ({1} <= {0..}, {1..} < {0..}, {0..} == {0..}, {0..} == {0}, empty(Int)) ~> (true, true, true, false, false)
        (member(c.7, Events), member(d.1.2, diff(Events, {| c |})), card({| d.5 |})) ~> (true, true, 10000)
        ({| c |}, Seq(Bool)) ~> ({| c |}, Seq({false, true}))",
    );
}

#[test]
fn maps() {
    evaluates(
        "m = (| 2 => true, 1 => false |)",
        "(m, emptyMap == (| |), mapToList(m)) ~> ((| 1 => false, 2 => true |), true, <(1, false), (2, true)>)
        (mapLookup(m, 2), mapMember(m, 3), mapDelete(m, 1)) ~> (true, false, (| 2 => true |))
        mapUpdate(mapUpdate(m, 1, true), 0, true) ~> (| 0 => true, 1 => true, 2 => true |)
        mapUpdateMultiple(mapFromList(<(1, 1), (1, 2)>), <(2, 3)>) ~> (| 1 => 2, 2 => 3 |)
        (Map({0}, {1}), member(m, Map(Int, Bool))) ~> ({(| |), (| 0 => 1 |)}, true)",
    );
}

#[test]
fn functions_and_patterns() {
    evaluates(
        r#"
add(x)(y) = x + y
twice(f) = \ x @ f(f(x))
ends(<a> ^ middle ^ <z>) = (a, middle, z)
size({}) = 0
size({_}) = 1
size(_) = 2
sign(-1) = "minus"
sign(_) = "other"
greets("hi" ^ _) = true
greets(_) = false
both(whole @@ (first, _)) = (whole, first)
five() = 5
(low, high) = (1, 2)
<one> ^ others = <1, 2, 3>
"#,
        r#"twice(add(3))(1) ~> 7
        (\ x, (y, _) @ x - y)(5, (1, 2)) ~> 4
        ends(<1..4>) ~> (1, <2, 3>, 4)
        (size({}), size({1}), size({1, 2}), sign(-1), greets("hi!"), greets("h")) ~> (0, 1, 2, "minus", true, false)
        (both((1, 2)), five(), low, high, one, others) ~> (((1, 2), 1), 5, 1, 2, 1, <2, 3>)
        let even(0) = true even(n) = odd(n - 1) odd(n) = n != 0 and even(n - 1) within even(10) ~> true
        let id(x) = x within (id(1), id(true)) ~> (1, true)
        let union = 1 within let (a, b) = (union, a + 1) within b ~> 2"#,
    );
}

#[test]
fn only_what_is_needed_is_evaluated() {
    evaluates(
        "
from(n) = <n> ^ from(n + 1)
take(0, _) = <>
take(n, <x> ^ xs) = <x> ^ take(n - 1, xs)
sieve(<p> ^ xs) = <p> ^ sieve(<x | x <- xs, x % p != 0>)
ones = <1> ^ ones
first(x, _) = x
",
        "take(3, from(7)) ~> <7, 8, 9>
        take(6, sieve(<2..>)) ~> <2, 3, 5, 7, 11, 13>
        (take(2, ones), ones == <>, elem(100, <0..>)) ~> (<1, 1>, false, true)
        take(3, concat(<<n, n> | n <- <1..>>)) ~> <1, 1, 2>
        (first(1, head(<>)), let (a, _) = (1, 1 / 0) within a, #<1 / 0>) ~> (1, 1, 1)",
    );
}

#[test]
fn deep_recursion_needs_no_deep_stack() {
    evaluates(
        "
sum(0) = 0
sum(n) = n + sum(n - 1)
lazily(0, total) = total
lazily(n, total) = lazily(n - 1, head(<total>) + 1)
unused(0, _) = 0
unused(n, chain) = unused(n - 1, \\ x @ chain(x))
upto(0) = <>
upto(n) = <n> ^ upto(n - 1)
",
        "sum(50000) ~> 1250025000
        lazily(30000, 0) ~> 30000
        unused(50000, \\ x @ x) ~> 0
        let all = upto(50000) within (#all, head(all)) ~> (50000, 50000)",
    );
}

#[test]
fn dotted_values() {
    evaluates(
        "
datatype Shape = Point | Line.{0..1} | Box.Pair
nametype Pair = Bool.{0..1}
nametype Couple = ({0}, Bool)
datatype Tree = Leaf | Node.Tree.Tree
subtype Flat = Point | Line.{1} | Box.{true}
channel c : Shape.Bool
channel relay : {| c.Point |}
channel done
parts(c.shape.flag) = (shape, flag)
rest(c.Box.more) = more
depth(Leaf) = 0
depth(Node.a.b) = 1 + depth(a) + depth(b)
",
        "(card(Shape), Couple) ~> (7, {(0, false), (0, true)})
        Flat ~> {Point, Line.1, Box.true.0, Box.true.1}
        (c.(Line.1).true) == (c.Line.(1.true)) ~> true
        (parts(c.Box.true.1.false), rest(c.Box.true.1.false)) ~> ((Box.true.1, false), true.1.false)
        (depth(Node.Node.Leaf.Leaf.Leaf), member(Node.Leaf.Leaf, Tree)) ~> (2, true)
        {| c.Line.n, done | n <- {1} |} ~> {c.Line.1.false, c.Line.1.true, done}
        (extensions(c.Box.true.1), productions(Line)) ~> ({false, true}, {Line.0, Line.1})
        ({| relay |}, card(Events)) ~> ({relay.c.Point.false, relay.c.Point.true}, 17)
        {n | c.Line.n._ <- Events} ~> {0, 1}",
    );
}

#[test]
fn a_datatype_may_use_its_own_values() {
    evaluates(
        "datatype Fact = Key | Lock.Keys.Seq(Fact)\nKeys = {Key, Lock.Key.<>}",
        "Lock.(Lock.Key.<>).<Key> ~> Lock.Lock.Key.<>.<Key>",
    );
}

#[test]
fn modules() {
    evaluates(
        "
instance Small = Stack(2, {0})
instance Large = Stack(size + 1, Bool)
size = 8
module Stack(size, Item)
  twice = 2 * size
exports
  channel push : Item
  room = twice
  module Inner(extra)
  exports
    total = room + extra
  endmodule
endmodule
instance Nested = Small::Inner(1)
module Plain
exports
  datatype Flag = Up | Down
endmodule
raised(Plain::Up) = true
raised(_) = false
",
        "(Small::room, Large::room, Nested::total) ~> (4, 18, 5)
        Events ~> {Small::push.0, Large::push.false, Large::push.true}
        <raised(flag) | flag <- seq(Plain::Flag)> ~> <true, false>
        Small::twice ~> Small::twice :: `Small::twice` is not exported by its module
        Stack::room ~> Stack::room :: `Stack` is not an instance, or a module without parameters",
    );
}

#[test]
fn layout_and_comments() {
    evaluates(
        "{- a {- nested -} comment -}\r
total = 1 -- and\r
  + 2\r
f(x) =\nx\n(a, b) = (f\n(1), 2)\ns = <1>\n<c> = s\nless = 1\n< 2\nx' = 1",
        "(total, a, b, c, less, x') ~> (3, 1, 2, 1, true, 1)",
    );
}
