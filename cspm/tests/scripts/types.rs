//! The types that are inferred, and the errors in scripts that have none.

use crate::{errors, holds, load};

const DECLARATIONS: &str = "datatype T = A | B.Bool\nchannel a\nchannel c : {0..1}.T\nchannel d : Bool\n";

/// `$$` in a row ends a line of the script.
fn script(row: &str) -> peri_cspm::Script {
    load(&format!("{DECLARATIONS}{}", row.replace("$$", "\n")))
}

#[test]
fn inferred_types() {
    holds(
        r"f(x, y) = (y, x) ~> (a, b) -> (b, a)
        f(g)(<x> ^ _) = {g(x)} ~> Set b => ((a) -> b) -> (<a>) -> {b}
        f(x, y) = x < x and y == y ~> (Ord a, Eq b) => (a, b) -> Bool
        f = c.0.B ~> Bool => Event
        f = 1.A.true ~> Int.T.Bool
        f(x, y) = c.x.y -> STOP ~> (Int, T) -> Proc
        f(x) = c!x -> STOP ~> (Int.T) -> Proc
        f(c._.B.x) = (| x => 'c' |) ~> (Event) -> (| Bool => Char |)
        f = extensions(c) ~> {Int.T}
        Copy(i, o) = i?x -> o!x -> Copy(i, o) $$ f = Copy(c, c) ||| Copy(d, c.0.B) ~> Proc
        all(x) = {| x |} $$ f = (all(c), all(B)) ~> ({Event}, {T})
        f :: (T, <a>) -> <a> $$ f(_, s) = s ~> (T, <a>) -> <a>
        f :: Eq a => (a =>* Event) -> {Event} $$ f(x) = {| x |} ~> (a) -> {Event}
        nametype N = {0}.Bool $$ f, g :: {N} $$ g = {} $$ f = g ~> {Int.Bool}",
        |row| {
            let script = script(row);
            errors(&script).pop().unwrap_or_else(|| script.definitions().pop().unwrap().type_text)
        },
    );
}

#[test]
fn errors_of_type() {
    holds(
        r"x = 1 + true ~> true :: expected a value of type `Int`, found one of type `Bool`
        x = {1, A} ~> A :: expected a value of type `Int`, found one of type `T`
        P = a -> 1 ~> 1 :: expected a value of type `Proc`, found one of type `Int`
        P = c.0!true -> STOP ~> true :: expected a value of type `T`, found one of type `Bool`
        P = c!0 -> STOP ~> c!0 :: a field of type `T` is missing here
        P = d?x?y -> STOP ~> y :: this is one field too many for a value of type `Event`
        P = STOP \ {d} ~> {d} :: expected a value of type `{Event}`, found one of type `{Bool => Event}`
        P = STOP [[c <- d]] ~> d :: expected a value of type `Int => T => Event`, found one of type `Bool => Event`
        P = ; i : {0} @ SKIP ~> {0} :: expected a value of type `<a>`, found one of type `{Int}`
        x = {| 1 |} ~> 1 :: expected a value of type `a =>* Event`, found one of type `Int`
        x = head(<>, <>) ~> head(<>, <>) :: `head` takes 1 argument, but is given 2
        x = STOP == STOP ~> STOP == STOP :: values of type `Proc` cannot be compared
        x = A < A ~> A < A :: values of type `T` cannot be ordered
        x = {\ y @ y} ~> {\ y @ y} :: values of type `(a) -> a` cannot be members of a set
        f(x) = x(x) ~> x :: expected a value of type `a`, found one of type `(a) -> b`
        f :: (a) -> a $$ f(x) = x + 1 ~> (a) -> a :: the annotation is more general than the definition, whose type is `(Int) -> Int`
        Send(o) = o!1 -> STOP $$ P = Send(d) ~> Send :: expected a value of type `Bool`, found one of type `Int`
        channel e : 3 ~> 3 :: expected a value of type `{a}`, found one of type `Int`",
        |row| errors(&script(row)).join(" AND "),
    );
}

#[test]
fn errors_of_syntax_and_scope() {
    holds(
        r#"P = a -> ~> -> :: expected an expression, found the end of the text
        P = (a -> STOP $$Q = P ~> Q :: expected `)`, found `Q`
        P = STOP STOP ~> STOP :: expected an operator or a new line, found `STOP`
        P = c?x$y -> STOP ~> $ :: a field with `$` cannot follow one with `?`
        x = 1 ` 2 ~> ` :: this character has no meaning in CSPm
        x = "open ~> "open :: this string is not closed
        {- open ~> {- open :: this comment is not closed
        x = 99999999999999999999 ~> 99999999999999999999 :: this number is too large
        f(x + 1) = x ~> x + 1 :: this cannot be a pattern
        f(s ^ t) = s ~> s ^ t :: only one part of a pattern with `^` can be of unknown length
        x = _ ~> _ :: this can only be a pattern
        P = a -> Stop ~> Stop :: `Stop` is not defined; did you mean `STOP`?
        x = 1 $$ x = 2 ~> x :: `x` is defined twice
        x = let y = 1 y = 2 within y ~> y :: `y` is defined twice
        f(x, x) = x ~> x :: `x` is defined twice
        f(x) = 1 $$ f(x, y) = 2 ~> f :: this clause has other arguments than the first
        f :: Int ~> f :: `f` is not defined beside its annotation
        transparent squash ~> squash :: `squash` is not a function of FDR
        module M ~> M :: this module has no `endmodule`
        instance I = a ~> a :: `a` is not a module
        module M(x) $$ instance J = M(x) $$ endmodule $$ instance I = M(1) ~> M :: a module cannot hold an instance of itself"#,
        |row| errors(&script(row)).join(" AND "),
    );
}

#[test]
fn a_type_of_exponential_size_is_refused() {
    let doublings: String = (0..30).map(|n| format!("f{}(x) = f{n}(f{n}(x))\n", n + 1)).collect();
    let script = load(&format!("f0(x) = (x, x)\n{doublings}"));
    assert!(errors(&script)[0].ends_with("this type has more than 10000 members"));
}
