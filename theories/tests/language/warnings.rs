//! Each warning, on text that should give it and on near text that should not.

use crate::{CONTEXT, run};
use peri_theories::stacks::on_deep_stack;
use peri_theories::{Concern, Options, Report, source};

fn run_with_remarks(text: &str) -> Vec<Report> {
    on_deep_stack(|| {
        let (mut context, mut reports) = (CONTEXT.clone(), Vec::new());
        for item in source::items(text) {
            let (next, more) = context.run_with_remarks(text, &item, &Options::default());
            context = next;
            reports.extend(more);
        }
        reports
    })
}

/// Everything in `text` holds, with just these warnings: each is the text underlined, and a part of its hint.
#[track_caller]
fn warns(concern: Concern, text: &str, expected: &[(&str, &str)]) {
    let reports = run_with_remarks(text);
    reports.iter().for_each(|report| assert!(report.status.holds(), "{text}\n{:?}", report.error));
    let warnings: Vec<_> = reports.iter().flat_map(|report| &report.warnings).collect();
    let found: Vec<_> = warnings.iter().map(|it| (it.concern, &text[it.span.start..it.span.end])).collect();
    assert_eq!(found, Vec::from_iter(expected.iter().map(|(underlined, _)| (concern, *underlined))), "{text}");
    warnings.iter().zip(expected).for_each(|(it, (_, hint))| assert!(it.hint.contains(hint), "{text}\n{}", it.hint));
}

#[test]
fn a_field_with_the_name_of_an_observation() {
    for name in ["ok", "wait", "tr", "ref", "st"] {
        warns(Concern::ObservationField, &format!("state S = {{ n {name} : nat }}"), &[(name, &format!("st'.{name}"))]);
    }
    let state = "state S [allow(observation_field)] = { ok : bool }\ntype A = action(S, Event)\n";
    let claim = |post| format!("{state}theorem t : [true ⊢ true | {post}] ⊑ (ok := true : A) by rdes_refine");
    warns(Concern::ObservationField, &claim("ok'"), &[("ok'", "`st'.ok`")]);
    warns(Concern::ObservationField, &claim("st'.ok"), &[]);
    warns(Concern::ObservationField, &format!("{state}def C : A = [true ⊢ true | ok']"), &[("ok'", "`st'.ok`")]);
    warns(Concern::ObservationField, &format!("{state}def G : A = ok & Skip"), &[]);
    warns(Concern::ObservationField, "state S = { okay waiting : bool }", &[]);
}

#[test]
fn choices_mixed_without_brackets() {
    for (written, meant) in [
        ("Stop ⊓ Skip □ Chaos", "`Stop ⊓ (Skip □ Chaos)`"),
        ("Stop [] Skip |~| Chaos", "`(Stop □ Skip) ⊓ Chaos`"),
        ("Stop ⊓ Skip ⊔ Chaos", "`Stop ⊓ (Skip ⊔ Chaos)`"),
        ("Stop ⊓ Stop ⊓ a → Skip □ Chaos", "`Stop ⊓ Stop ⊓ (a → Skip □ Chaos)`"),
    ] {
        warns(Concern::MixedChoice, &format!("def A : Action = {written}"), &[(written, meant)]);
    }
    for written in ["(Stop ⊓ Skip) □ Chaos", "Stop □ Skip □ Chaos", "a → (Stop ⊓ Skip) □ b → Stop"] {
        warns(Concern::MixedChoice, &format!("def A : Action = {written}"), &[]);
    }
}

#[test]
fn the_printer_brackets_mixed_choices() {
    for statement in ["(P ⊓ Q) □ P ≡ (P □ Q) ⊔ P", "P ⊓ Q ⊓ P ≡ P □ Q □ (P ⊓ Q)", "((P ⊔ Q) ⊓ P) □ Q ≡ P"]
    {
        let report = run(&format!("theorem t (P Q : Action) : {statement} by sorry")).pop().unwrap();
        let printed = peri_syntax::Printer::new(&report.signature).term(&report.statement.unwrap());
        assert!(printed.ends_with(&format!("• {statement}")), "{printed}");
    }
}

const COLOURS: &str = "datatype colour = Red | Green | amber
channels Lights = light(colour) | flag(bool) | count(nat) | both(nat, colour)
type L = action(unit, Lights)\n";

#[test]
fn a_variable_with_the_name_of_a_constructor() {
    for (item, expected) in [
        ("def A : L = light?Red → Skip", &[("Red", "`light.Red`")][..]),
        ("def A : L = flag?true → Skip", &[("true", "`flag.true`")]),
        ("process A : L = light?Red → A", &[("Red", "`light.Red`")]),
        ("def go(Red) = false", &[("Red", "another name")]),
        ("def go : colour → bool = λ Green • true", &[("Green", "another name")]),
        ("theorem t : ∃ Red : colour • Red = Green by exists(Green) ; simp", &[("Red", "another name")]),
        ("recursive f : nat → bool → nat | f(0, true) = 1 | f(n + 1, c) = 2", &[("true", "another name")]),
        ("def A : L = light.Red → light?c → light!c → Skip", &[]),
        ("def A : L = count?a → Skip", &[]),
        ("theorem t (a : Event) : a = a by simp", &[]),
    ] {
        warns(Concern::BoundConstructor, &format!("{COLOURS}{item}"), expected);
    }
}

#[test]
fn a_near_miss_of_a_constructor() {
    for (item, expected) in [
        ("def A : L = light?Gren → Skip", &[("Gren", "`Green`")][..]),
        ("def A : L = both?n?red → Skip", &[("red", "`Red`")]),
        ("recursive f : colour → bool | f(Red) = true | f(ambre) = false", &[("ambre", "`amber`")]),
        ("recursive f : list(colour) → nat | f(⟨⟩) = 0 | f(Cons(Gren, t)) = 1", &[("Gren", "`Green`")]),
        ("recursive f : colour → colour | f(Red) = Red | f(green) = green", &[]),
        ("recursive f : colour → bool | f(Red) = true | f(other) = false", &[]),
        ("def A : L = count?Gren → Skip", &[]),
        ("datatype val = V0 | V1\nchannels M = m(val)\ndef A : action(unit, M) = m?v11 → Skip", &[]),
    ] {
        warns(Concern::MisspeltConstructor, &format!("{COLOURS}{item}"), expected);
    }
    let reports = run(&format!("{COLOURS}recursive f : colour → bool | f(Gren) = true | f(Red) = false"));
    assert!(reports[0].error.as_ref().unwrap().to_string().contains("can never apply"));
    assert_eq!(reports[0].warnings[0].concern, Concern::MisspeltConstructor);
}

#[test]
fn assumptions_that_cannot_be_met() {
    for (item, expected) in [
        ("theorem t (k : nat) assumes k < 0 : k = 7 by arith", &[("k < 0", "")][..]),
        ("theorem t (m n : int) assumes m < n, n < m : m = 7 by arith", &[("m < n, n < m", "")]),
        ("theorem t (p q : bool) : p ∧ ¬p ⟹ q by auto", &[("p ∧ ¬p ⟹ q", "")]),
        ("def odd(n : nat) = (2 * n = 1)\ntheorem t (n : nat) assumes odd(n) : n = 9 by auto(odd)", &[("odd(n)", "")]),
        ("theorem t (n : nat) assumes ∀ k • k < n : n = 5 by auto", &[("∀ k • k < n", "")]),
        ("theorem t (k : nat) assumes k < 1 : k = 0 by arith", &[]),
        ("theorem t (k : nat) : ¬(k < 0) by arith", &[]),
    ] {
        warns(Concern::UnmetAssumptions, item, expected);
    }
}

#[test]
fn a_refinement_that_holds_for_no_good_reason() {
    use Concern::*;
    let before = "def Wonder : Action = [true ⊢ false | x' > x ∧ x' < x]
def Above(n : int) : Action = [x > n ⊢ true | x ≥ n]
def Fine : Action = [true ⊢ false | tt = ⟨⟩ ∧ x' = x + 1]\n";
    for (concern, claim, expected) in [
        (UnmetPrecondition, "[x > 0 ∧ x < 0 ⊢ true | x' = 1] ⊑ (Stop : Action)", &[("x > 0 ∧ x < 0", "")][..]),
        (UnmetPrecondition, "[x > 0 ∧ x < 2 ⊢ true | x' = 1] ⊑ (Skip : Action)", &[]),
        (IdlePostcondition, "[y > 0 ⊢ true | y ≥ 0] ⊑ (y := -1 : Action)", &[("y ≥ 0", "`y'`")]),
        (IdlePostcondition, "Above(3) ⊑ x := 0", &[("Above(3)", "`x'`")]),
        (IdlePostcondition, "[true ⊢ true | x > 0] ⊑ (x > 0 & Skip : Action)", &[]),
        (IdlePostcondition, "[x > 0 ⊢ true | true] ⊑ (Skip : Action)", &[]),
        (IllFormedContract, "[x' > 0 ⊢ true | x' > 0] ⊑ (x := 0 : Action)", &[("[x' > 0 ⊢ true | x' > 0]", "")]),
        (IllFormedContract, "[true ⊢ x' = 1 | true] ⊑ (Skip : Action)", &[("[true ⊢ x' = 1 | true]", "")]),
        (IllFormedContract, "[¬(⟨a⟩ ≤ tt) ⊢ true | true] ⊑ (a → Chaos : Action)", &[]),
        (MiraculousImplementation, "Stop ⊑T Wonder", &[("Wonder", "")]),
        (MiraculousImplementation, "Deterministic(Wonder)", &[("Deterministic(Wonder)", "")]),
        (MiraculousImplementation, "(CDF ⊑ Fine) ∧ (CDF ⊑ Wonder)", &[("(CDF ⊑ Fine) ∧ (CDF ⊑ Wonder)", "")]),
        (MiraculousImplementation, "CDF ⊑ Wonder", &[("Wonder", "")]),
        (MiraculousImplementation, "(Stop : Action) ⊑ Miracle", &[("Miracle", "")]),
        (MiraculousImplementation, "[true ⊢ true | x' = 9] ⊑ a → Wonder", &[("a → Wonder", "")]),
        (MiraculousImplementation, "CDF ⊑ x := 1 ⊔ (x := 2 : Action)", &[("x := 1 ⊔ (x := 2 : Action)", "")]),
        (MiraculousImplementation, "[true ⊢ true | x' > x] ⊑ a → Fine", &[]),
        (MiraculousImplementation, "[true ⊢ true | x' > x] ⊑ Wonder ⊓ Fine", &[]),
        (MiraculousImplementation, "[true ⊢ true | x' = 9] ⊑ (a → Stop : Action)", &[]),
    ] {
        warns(concern, &format!("{before}theorem t : {claim} by rdes_refine"), expected);
    }
    let of_relations = |claim| format!("theorem t : {claim} by rel_auto");
    warns(MiraculousImplementation, &of_relations("(II : rel(Store)) ⊑ x' > x'"), &[("x' > x'", "")]);
    warns(UnmetPrecondition, &of_relations("(x < x ⊢ x' = 1 : rel(Design(Store))) ⊑ II"), &[("x < x", "")]);
}

#[test]
fn a_word_of_the_logic_with_another_meaning() {
    let lax = "def lax(m n : nat) = true\n";
    for (declaration, underlined, claim, printed) in [
        ("def false = true", "false", "false", "false#2"),
        ("datatype answer = true | no", "true", "true ≠ no", "true#2 ≠ no"),
        ("overload le = lax", "overload le = lax", "(2 : nat) ≤ 1", "lax(2, 1)"),
        ("overload eq = lax", "overload eq = lax", "lax(2, 1)", "lax(2, 1)"),
        (r#"notation "_ < _" 70 = lax"#, r#"notation "_ < _" 70 = lax"#, "2 < 1", "lax(2, 1)"),
        (r#"notation "_ ≼ _" "_ <= _" 70 = lax"#, r#"notation "_ ≼ _" "_ <= _" 70 = lax"#, "2 <= 1", "lax(2, 1)"),
        ("def conj(p q : bool) = p", "conj", "conj(1 < 2, 2 < 1)", "conj(1 < 2, 2 < 1)"),
    ] {
        warns(Concern::Redefinition, &format!("{lax}{declaration}"), &[(underlined, "")]);
        let report = run(&format!("{lax}{declaration}\ntheorem t : {claim} by sorry")).pop().unwrap();
        assert_eq!(peri_syntax::Printer::new(&report.signature).term(&report.statement.unwrap()), printed);
    }
    for harmless in [
        "datatype colour = Red\ndef below(c d : colour) = true\noverload le = below",
        "def neg(n : int) : int = -n",
        "def near(m n : nat) = true\nnotation \"_ ≈ _\" \"_ ~~ _\" 70 = near",
    ] {
        warns(Concern::Redefinition, harmless, &[]);
    }
}

#[test]
fn a_subtraction_of_numbers_that_have_no_type() {
    for (item, expected) in [
        ("theorem t : 2 - 3 = 0 by simp", &[("-", "(1 : int)")][..]),
        ("refute t : ∀ n • n - 1 + 1 = n", &[("-", "(1 : int)")]),
        ("theorem t : (2 : nat) - 3 = 0 by simp", &[]),
        ("theorem t (n : nat) : n - 1 ≤ n by arith", &[]),
        ("theorem t : 2 - 3 = -1 by simp", &[]),
        ("theorem t : 2 + 3 = 5 by simp", &[]),
    ] {
        warns(Concern::NaturalSubtraction, item, expected);
    }
}

#[test]
fn allow_silences_one_kind_for_one_item() {
    let subtraction = "2 - 3 = 0 by simp";
    for attributes in [
        "[allow(natural_subtraction)]",
        "[simp, allow(mixed_choice, natural_subtraction)]",
        "[allow(natural_subtraction), simp]",
    ] {
        let text = format!("theorem t {attributes} : {subtraction}\ntheorem u : 4 - 5 = 0 by simp");
        assert_eq!(
            Vec::from_iter(run(&text).iter().map(|it| (it.status.holds(), it.warnings.len()))),
            [(true, 0), (true, 1)]
        );
    }
    warns(Concern::NaturalSubtraction, &format!("theorem t [allow(mixed_choice)] : {subtraction}"), &[("-", "")]);
    warns(Concern::Redefinition, "def lax(m n : nat) = true\noverload [allow(redefinition)] le = lax", &[]);
    for (attributes, message) in [
        ("[allow(mixed_choise)]", "did you mean `mixed_choice`"),
        ("[allow()]", "the name of a warning"),
        ("[allow(mixed_choice]", "`,` or `)`"),
    ] {
        let error = run(&format!("theorem t {attributes} : true by simp")).pop().unwrap().error.unwrap();
        assert!(error.to_string().contains(message), "{error}");
    }
}

#[test]
fn a_declaration_gives_a_released_program_no_report_for_its_warnings() {
    assert!(run("def A : Action = Stop ⊓ Skip □ Stop").is_empty());
}
