//! Declarations that are refused. `«` and `»` mark where the error must point.

const NESTED: &str = "a datatype can hold itself only inside other datatypes, such as lists, pairs and options; \
                      not inside a function, a set or a map";
const EMPTY: &str =
    "this type would be empty: each of its constructors needs a value that cannot be built without one of its own";
const NOT_MONOTONE: &str = "this rule is not plainly monotone: in a premise, the predicate may stand only under \
                            `∧`, `∨`, `∀`, `∃`, to the right of `⇒` and in the branches of `if`";
const CLOSED: &str = "only an open alphabet can be extended";

/// A type `two` with constructors `Yes` and `No`, and some theorems about it.
const TWO: &str = "
typedef two = λ b : bool • true with Abs, Rep by simp
def Yes : two = Abs(true)
def No : two = Abs(false)
theorem two_induct (p : two → bool) assumes p(Yes), p(No) : ∀ v • p(v) by search(two_abs_rep, Yes, No)
";

#[rustfmt::skip]
const REFUSED: &[(&str, &str)] = &[
    ("datatype a1 = A | B(nat) | «A»(int)", "the constructor `A` is declared twice"),
    ("channels a2 = a | «a»", "the constructor `a` is declared twice"),
    ("datatype a3 = C(x : nat, «x» : int)", "the argument `x` is declared twice"),
    ("datatype a4 = D(«nta»)", "unknown type `nta`; did you mean `nat`?"),
    ("datatype a5('a) = E(set(«'b»))", "the type variable `'b` is not a parameter of `a5`"),
    ("datatype a6('a, «'a») = F", "expected a new type variable such as `'a`, found `'a`"),
    ("datatype a7('a) = G(«set»)", "this type must be written in full"),
    ("datatype a8 = H(«_»)", "this type must be written in full"),
    ("datatype a9 = I | J(«list(set(a9))»)", NESTED),
    ("datatype b1 = K | L(«b1 → bool»)", NESTED),
    ("datatype b2('a) = M | N(«b2(nat)»)", "a datatype can hold itself only with the same parameters"),
    ("datatype «b3» = O(b4) and b4 = P(b3)", EMPTY),
    ("datatype «d1» = O1(nat × d1)", EMPTY),
    ("datatype d2('a) = O2(d3) and «d3» = O3", "datatypes that are declared together must have the same parameters"),
    ("datatype d4('a) = O4(list(«d4(nat)»))", "a datatype can hold itself only with the same parameters"),
    ("datatype d5 = O5 and d6 = «O5»", "the constructor `O5` is declared twice"),
    ("datatype «b5» = Q(nat, b5)", "this type would be empty: it needs a constructor with no argument of the type itself"),
    ("datatype b6 = R\ndatatype «b6» = S", "`b6` is already declared in this theory"),
    ("datatype b7 = T\nchannels b8 = «T»", "`T` is already declared in this theory"),
    ("datatype b9 = U\ndef «U» = true", "`U` is already declared in this theory"),
    ("datatype c1 = V | «|» W", "expected a name, found `|`"),

    ("inductive i1 : nat → bool | «¬i1(n) ⟹ i1(n + 1)»", NOT_MONOTONE),
    ("inductive i2 : nat → bool | «(i2(n) ⇔ n = 0) ⟹ i2(n + 1)»", NOT_MONOTONE),
    ("inductive i3 : «nat» | i3(0)", "an inductive predicate needs a type such as `nat → bool`"),
    ("inductive i4 : nat → bool | «unheard_of»(n) ⟹ i4(n)", "unknown name `unheard_of`"),
    ("inductive i5 : nat → bool | «n > 0»", "a rule must conclude one of the predicates that are being defined"),
    ("inductive i6 (k : nat) : nat → bool | «i6(k + 1, n) ⟹ i6(k, n)»", "each use of the predicate must start with its parameters, just as they are named"),
    ("inductive i7 : nat → bool | «i7(length(s))»", "this rule has a type that the predicate's own type does not determine; write it in"),
    ("inductive i8 : nat → bool «where» i8(0)", "expected `|` and a rule, found `where`"),
    ("inductive i9 : nat → bool | twice : i9(0) | «twice» : i9(1)", "the name `twice` is declared twice"),
    ("inductive j1 (k : nat) : nat → bool | j1(k, 0) and «j2» : nat → bool", "predicates that are declared together must have the same parameters"),

    (r#"def s1 = "a«\q»b""#, r#"expected one of the escapes `\n`, `\t`, `\r`, `\0`, `\\`, `\"`, `\'` and `\u{1f600}`, found `\q`"#),
    (r#"def s2 = «"»open"#, "expected a `\"` to end this string, found the end of the line"),

    ("state S1 = { x : nat, «x» : int }", "the variable `x` is declared twice"),
    ("state S2 = { 0 : nat, «00» : int }", "the variable `0` is declared twice"),
    ("state S3 = { x : «'a» }", "the type variable `'a` is not a parameter of `S3`"),
    ("state S4 = { x : «S4» }", "a record cannot hold itself"),
    ("state S5 = { «x'» : nat }", "a variable cannot be primed, or have the name of its record or of its rest"),
    ("alphabet S6 = { «S6_rest» : nat }", "a variable cannot be primed, or have the name of its record or of its rest"),
    ("state S7 = { x «,» y : nat }", "expected `:`, found `,`"),
    ("channels E1 = e\nstate S8 = { «e» : nat }", "`e` is already declared in this theory"),
    ("alphabet A1 = { x : nat }\nstate A2 extends A1 = { «x» : nat }", "the variable `x` is declared twice"),
    ("state A3 = { x : nat }\nalphabet A4 extends «A3» = { y : nat }", CLOSED),
    ("state A5('a) = { x : 'a }\nalphabet A6 extends «A5» = { y : nat }", CLOSED),
    ("state A5'('a) = { x : 'a }\nalphabet A6'('a) extends «A5'('a)» = { y : nat }", CLOSED),
    ("alphabet A7 extends «list» = { y : nat }", CLOSED),
    ("alphabet A8('t) = { x : 't }\nalphabet A9 extends «A8» = { y : nat }", "the type `A8` takes 1 arguments, not 0"),
    ("alphabet B1('t) = { x : 't }\nalphabet B2 extends B1(«'t») = { y : nat }", "the type variable `'t` is not a parameter of `B2`"),

    ("typedef t1 = «true» with Abs1, Rep1 by simp", "a predicate is needed, such as `λ x • …`"),
    ("typedef t2 = «λ x : 'a • true» with Abs2, Rep2 by simp", "the type variable `'a` is not a parameter of `t2`"),
    ("typedef t3 = λ b : bool • b with Abs3, «Abs3» by search", "`Abs3` is already declared in this theory"),

    ("constructors Yes, «Yes» with two_induct, two_induct", "the constructor `Yes` is declared twice"),
    ("constructors Yes, «Nil» with two_induct, two_induct", "this does not build the type of the induction rule"),
    ("constructors No, Yes with «two_induct», two_induct", "this theorem does not have the form that is needed"),
    ("constructors Yes, No with two_induct, «two_rep»", "this theorem does not have the form that is needed"),
    ("constructors Yes, No with «two_abs_rep», two_rep", "this is not an induction rule"),
    ("constructors Nil, Cons with «list_induct», list_recursion", "this type already has its constructors"),
];

#[test]
fn a_huge_declaration_is_refused_at_once() {
    let names: Vec<String> = (0..=2_000).map(|k| format!("x{k}")).collect();
    let reports =
        super::check(&format!("state S = {{ {} : nat }}\nchannels E = {}", names.join(" "), names.join(" | ")));
    let messages: Vec<String> = reports.iter().flat_map(|report| &report.error).map(ToString::to_string).collect();
    assert_eq!(
        messages,
        ["variables", "constructors"].map(|what| format!("the number of {what} is past the limit of 2000"))
    );
}

#[test]
fn each_refusal_says_where_and_why() {
    let (mut text, mut expected) = (TWO.to_owned(), Vec::new());
    for (marked, message) in REFUSED {
        let [before, culprit, after] = marked.split(['«', '»']).collect::<Vec<_>>()[..] else { panic!("{marked}") };
        text += before;
        expected.push((text.len(), culprit.to_owned(), message.to_string()));
        text += &format!("{culprit}{after}\n");
    }
    let errors = super::check(&text).into_iter().filter_map(|report| report.error);
    let found: Vec<_> =
        errors.map(|e| (e.span.start, text[e.span.start..e.span.end].to_owned(), e.to_string())).collect();
    found.iter().zip(&expected).for_each(|(found, expected)| assert_eq!(found, expected));
    assert_eq!(found.len(), expected.len());
}
