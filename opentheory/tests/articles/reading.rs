use crate::{article, read};
use peri_kernel::{Error, Term, Type};
use peri_opentheory::{Command, Fault, replay};
use std::time::Instant;

/// The distinct theorems, in the kernel's own notation.
#[track_caller]
fn proves(words: &str, expected: &[&str]) {
    let article = read(words).unwrap_or_else(|damage| panic!("line {}: {damage}", damage.line));
    assert_eq!(article.theorems.iter().map(|thm| format!("{thm:?}")).collect::<Vec<_>>(), expected);
}

/// The last line must be the one at fault.
#[track_caller]
fn fault(words: &str) -> Fault {
    let (damage, text) = (read(words).unwrap_err(), article(words));
    assert_eq!(damage.line, text.lines().count(), "{damage}");
    assert!(damage.command.is_none_or(|command| Some(command.word()) == text.lines().last()));
    damage.fault
}

fn boolean(name: &str) -> Term {
    Term::var(name, Type::bool())
}

#[test]
fn theorems_and_assumptions_are_counted_once_each() {
    let twice = "nil p axiom nil p thm p refl nil p=p thm ".repeat(2);
    let article = read(&twice).unwrap();
    assert_eq!((article.theorems.len(), article.assumptions.len(), article.inferences), (2, 1, 4));
    assert_eq!(article.theorems.iter().map(|thm| thm.tags().len()).collect::<Vec<_>>(), [1, 0]);
}

#[test]
fn a_statement_may_rename_bound_variables_and_add_hypotheses() {
    let statement = "IFF Q q absTerm p appTerm appTerm p appTerm";
    proves(&format!("ID p appTerm betaConv q nil cons {statement} thm"), &["[q] ⊢ ((eq ((λq. #0) p)) p)"]);
    assert_eq!(fault("p assume nil p thm"), Fault::HiddenHypothesis);
    assert_eq!(fault("p assume p nil cons q thm"), Fault::OtherConclusion);
    assert!(matches!(fault("p refl ID nil cons p=p thm"), Fault::Kernel(Error::NotAProposition(_))));
}

#[test]
fn beta_takes_any_redex_and_captures_nothing() {
    let redex = "P Q p absTerm absTerm q appTerm";
    let equal = r#""=" const "->" typeOp BOOL>BOOL "->" typeOp BOOL>BOOL BOOL nil cons cons opType nil cons cons opType constTerm"#;
    let claim = |reduct| format!("{redex} betaConv nil {equal} {redex} appTerm {reduct} appTerm thm");
    proves(&claim("P q absTerm"), &["[] ⊢ ((eq ((λp. (λq. #1)) q)) (λp. q))"]);
    assert_eq!(fault(&claim("Q q absTerm")), Fault::OtherConclusion);
}

#[test]
fn substitution_applies_types_first() {
    let with = |variable| {
        let (types, terms) = (r#""A" BOOL nil cons cons nil cons"#, format!("{variable} nil cons cons nil cons"));
        format!(r#"{types} {terms} nil cons cons "q" A var varTerm refl subst nil p=p thm"#)
    };
    proves(&with("Q p"), &["[] ⊢ ((eq p) p)"]);
    assert_eq!(fault(&with(r#""q" A var "p" A var varTerm"#)), Fault::OtherConclusion);
}

#[test]
fn a_type_definition_gives_other_theorems_in_each_version() {
    let define = r#""t" "abs" "rep" nil nil ID p appTerm axiom defineTypeOp 1 def pop 2 def pop
        3 def pop 4 def pop nil opType 5 def pop
        4 ref "->" typeOp BOOL 5 ref nil cons cons opType constTerm 4 def pop
        3 ref "->" typeOp 5 ref BOOL nil cons cons opType constTerm 3 def pop
        IFF 3 ref 4 ref "r" BOOL var 6 def varTerm appTerm appTerm appTerm 6 ref varTerm appTerm 7 def pop
        ID 6 ref varTerm appTerm 8 def pop"#;
    let old = "1 ref nil IFF 8 ref appTerm 7 ref appTerm thm";
    proves(&format!("{define} {old}"), &["[] ⊢ ((eq ((λp. #0) r)) ((eq (rep (abs r))) r))"]);
    assert_eq!(fault(&format!("V6 {define} {old}")), Fault::OtherConclusion);
    let equal =
        r#""=" const "->" typeOp 9 ref "->" typeOp 9 ref BOOL nil cons cons opType nil cons cons opType constTerm"#;
    let new =
        format!("BOOL>BOOL 9 def pop 1 ref nil {equal} 6 ref 7 ref absTerm appTerm 6 ref 8 ref absTerm appTerm thm");
    proves(&format!("V6 {define} {new}"), &["[] ⊢ ((eq (λr. ((eq (rep (abs #0))) #0))) (λr. ((λp. #0) #0)))"]);
    let round =
        format!(r#"5 ref 9 def pop 2 ref nil {equal} 4 ref 3 ref "a" 5 ref var varTerm 0 def appTerm appTerm appTerm"#);
    proves(&format!("{define} {round} 0 ref appTerm thm"), &["[] ⊢ ((eq (abs (rep a))) a)"]);
}

#[test]
fn one_name_is_one_constant_only_with_one_definition() {
    let join = |second| {
        format!(r#"V6 "c" ID defineConst sym 0 def pop pop "c" {second} defineConst 1 def pop pop 0 ref 1 ref trans"#)
    };
    assert_eq!(read(&join("Q q absTerm")).unwrap().inferences, 4);
    assert!(matches!(fault(&join("P p=p absTerm")), Fault::Kernel(Error::TermsDiffer(..))));
    let external = r#"V6 "c" const BOOL>BOOL constTerm refl "c" ID defineConst 0 def pop pop 0 ref trans"#;
    assert!(matches!(fault(external), Fault::Kernel(Error::TermsDiffer(..))));
}

#[test]
fn an_article_that_defines_equality_gets_only_its_own() {
    let own =
        r#"V6 "=" P Q p=p absTerm absTerm defineConst pop BOOL>BOOL>BOOL constTerm p appTerm q appTerm assume sym"#;
    assert!(matches!(fault(own), Fault::Kernel(Error::NotAnEquation(_))));
    assert!(matches!(fault(r#""=" const BOOL constTerm"#), Fault::Kernel(Error::NotAnInstance { .. })));
}

#[test]
fn external_symbols_take_any_type_and_any_arguments() {
    let term = r#""f" const "->" typeOp "t" typeOp A BOOL nil cons cons opType 0 def BOOL nil cons cons opType constTerm
        "f" const 0 ref constTerm appTerm"#;
    proves(&format!("nil {term} axiom nil {term} thm"), &["[] ⊢ (f f)"]);
    let arity = Error::Arity { op: "->".into(), expected: 2, found: 0 };
    assert_eq!(fault(r#""->" typeOp nil opType"#), Fault::Kernel(arity));
}

#[test]
fn a_list_of_constants_needs_exactly_their_equations() {
    let variable = r#""f" BOOL>BOOL var"#;
    let equal = r#""=" const "->" typeOp BOOL>BOOL "->" typeOp BOOL>BOOL BOOL nil cons cons opType nil cons cons opType constTerm"#;
    let given = format!("{equal} {variable} varTerm appTerm ID appTerm assume");
    let one = format!(r#""c" {variable} nil cons cons"#);
    let use_it =
        format!("0 def pop hdTl pop 1 def pop 0 ref nil {equal} 1 ref BOOL>BOOL constTerm appTerm ID appTerm thm");
    proves(&format!("V6 {one} nil cons {given} defineConstList {use_it}"), &["[] ⊢ ((eq c) (λp. #0))"]);
    for (named, thm, expected) in [
        ("nil".to_owned(), given.clone(), Fault::NotDefinitions),
        ("nil".to_owned(), "p assume".to_owned(), Fault::NotDefinitions),
        (format!("{one} {one} nil cons cons"), given.clone(), Fault::NotDefinitions),
        (format!("{one} nil cons"), format!("{given} p refl appThm"), Fault::UndefinedVariable),
    ] {
        assert_eq!(fault(&format!("V6 {named} {thm} defineConstList")), expected);
    }
}

#[test]
fn an_escaped_dot_is_not_a_namespace() {
    let claim = |stated| format!(r#"nil "a\.b\\\"" const BOOL constTerm axiom nil {stated} const BOOL constTerm thm"#);
    assert_eq!(read(&claim(r#""a\.b\\\"""#)).unwrap().theorems.len(), 1);
    assert_eq!(fault(&claim(r#""a.b\\\"""#)), Fault::OtherConclusion);
}

#[test]
fn malformed_commands_are_refused() {
    let wrong = |expected, found| Fault::WrongObject { expected, found };
    for (words, expected) in [
        ("nil frobnicate", Fault::UnknownCommand("frobnicate".into())),
        ("refl", Fault::EmptyStack),
        ("0 def", Fault::EmptyStack),
        ("nil 0 def 0 remove 0 ref", Fault::NoEntry(0)),
        ("P refl", wrong("a term", "a variable")),
        ("p p absTerm", wrong("a variable", "a term")),
        ("nil p refl subst", wrong("a list of two", "one of another length")),
        ("V6 nil hdTl", wrong("an item", "none")),
        ("7 version", Fault::UnknownVersion(7)),
        ("nil pop V6", Fault::LateVersion),
        ("V6 V6", Fault::LateVersion),
        ("p refl sym", Fault::NeedsVersion6),
        ("01", Fault::BadNumber),
        ("-", Fault::BadNumber),
        ("1x", Fault::BadNumber),
        ("99999999999999999999", Fault::BadNumber),
        ("\"", Fault::BadName),
        (r#""a\""#, Fault::BadName),
        (r#""a"b""#, Fault::BadName),
        (r#""\q""#, Fault::BadName),
        ("p refl q assume eqMp", Error::TermsDiffer(boolean("p"), boolean("q")).into()),
        (r#""c" p defineConst"#, Error::OpenDefinition(boolean("p")).into()),
    ] {
        assert_eq!(fault(words), expected, "{words}");
    }
    assert_eq!(replay(b"\"\xff\"", None).unwrap_err().fault, Fault::BadName);
}

#[test]
fn any_number_is_a_key() {
    for key in [0_i64, 7, -1, 1 << 20, i64::MAX] {
        proves(&format!("p refl {key} def pop {key} ref nil p=p thm"), &["[] ⊢ ((eq p) p)"]);
        assert_eq!(read(&format!("nil {key} def {key} def pop")).unwrap().left_over, 1);
        assert_eq!(fault(&format!("nil {key} def {key} remove {key} remove")), Fault::NoEntry(key));
    }
}

#[test]
fn comments_count_as_lines_and_line_ends_may_be_crlf() {
    let damage = replay(b"# one\r\n6\r\nversion\r\n\r\nnil\r\npragma\r\n-3\r\nref\r\n", None).unwrap_err();
    assert_eq!((damage.line, damage.command, damage.fault), (8, Some(Command::Ref), Fault::NoEntry(-3)));
}

#[test]
fn a_deadline_stops_the_run() {
    assert_eq!(replay(article("p refl").as_bytes(), Some(Instant::now())).unwrap_err().fault, Fault::Timeout);
}

#[test]
fn long_and_deep_lists_need_no_stack() {
    let long = "nil\n".repeat(300_001) + &"cons\n".repeat(300_000);
    let deep = "nil\n".to_owned() + &"nil\ncons\n".repeat(300_000);
    assert_eq!(replay((long + &deep).as_bytes(), None).unwrap().left_over, 2);
}

#[test]
fn a_type_that_doubles_costs_only_its_graph() {
    let doubled = r#"0 def pop "->" typeOp 0 ref 0 ref nil cons cons opType "#.repeat(100);
    let instance = r#""A" BOOL nil cons cons nil cons nil nil cons cons 1 ref subst"#;
    let words = format!(
        r#""c" "x" A {doubled} var 2 def 2 ref varTerm absTerm defineConst 1 def pop
        "->" typeOp BOOL {doubled} 3 def 3 ref nil cons cons opType constTerm {instance}"#
    );
    assert_eq!(read(&words).unwrap().inferences, 2);
}

/// Each round puts a tall term in for the `p` at the bottom of the last theorem.
#[test]
fn a_term_that_grows_too_deep_is_refused() {
    let tower =
        format!(r#""f" BOOL>BOOL var varTerm 0 def pop {} p {}"#, "0 ref ".repeat(50_000), "appTerm ".repeat(50_000));
    let again = "nil P 1 ref nil cons cons nil cons nil cons cons 2 ref subst 2 def pop ".repeat(6);
    let work = move || read(&format!("{tower} 1 def refl 2 def pop {again}")).unwrap_err().fault;
    let found = std::thread::Builder::new().stack_size(1 << 28).spawn(work).unwrap().join().unwrap();
    assert_eq!(found, Fault::Limit { what: "the depth of nesting", limit: 250_000 });
}
