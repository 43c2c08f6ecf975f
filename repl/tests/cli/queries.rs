//! The REPL's commands over the whole library, with piped input.

use crate::project::{Project, Run, mentions};

const MODEL: &str = "state Store = { x y : int }
channels Event = a | b | inp(int) | out(int)
type Action = action(Store, Event)
";

fn ask(arguments: &str, input: &str) -> Run {
    Run::of(&mut Project::new(&[]).with_library(arguments), &format!("{MODEL}{input}\n"))
}

/// Each input must print exactly its lines.
#[track_caller]
fn prints(rows: &[(&str, &[&str])]) {
    let wrong = rows.iter().filter_map(|(input, expected)| {
        let run = ask("", input);
        let is_right =
            run.stdout.lines().filter(|line| !line.starts_with("Type an event")).eq(expected.iter().copied());
        (!is_right || run.status != 0).then(|| format!("{input}\n{}{}", run.stdout, run.stderr))
    });
    let wrong: Vec<String> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn eval_gives_a_value_and_says_when_that_is_not_proved() {
    let terms = [
        (":eval (3 : int) - 10", "-7"),
        (r#":eval reverse("ab" ⁀ "c")"#, r#""cba""#),
        (":eval {3, 1, 2, 1} ∪ {n * n | n ∈ {2..3}}", "{1, 2, 3, 4, 9}"),
        (":eval {1 ↦ 0, 2 ↦ 5} ⊕ {1 ↦ 8}", "{1 ↦ 8, 2 ↦ 5}"),
        (":eval ∀ n ∈ {1..5} • n * n < 25", "false"),
        ("def twice(n : nat) = 2 * n\n:eval map(twice, upto(0, 3))", "⟨0, 2, 4⟩"),
        ("inductive even : nat → bool | even(0) | even(n) ⟹ even(n + 2)\n:eval {n | n < 5 ∧ even(n)}", "{0, 2, 4}"),
        (":eval iterate(λ n • 7 * n mod 11, 3000, 1)", "1\nThis is computed, but not proved."),
        (":eval λ n : nat • n + 0", "No value is found. It is equal to\n  λ n • n"),
    ];
    let (input, expected): (Vec<&str>, Vec<&str>) = terms.into_iter().unzip();
    prints(&[(&input.join("\n"), &Vec::from_iter(expected.join("\n").lines()))]);
}

#[test]
fn calc_gives_one_case_a_line() {
    prints(&[
        (
            ":calc a → Chaos □ b → Skip",
            &["pre    ¬(⟨a⟩ ≤ tt)", "peri   tt = ⟨⟩ ∧ a ∉ ref' ∧ b ∉ ref'", "post   tt = ⟨b⟩ ∧ st' = st"],
        ),
        (
            ":calc a → (x > 0) & b → Skip",
            &[
                "pre    true",
                "peri   tt = ⟨⟩ ∧ a ∉ ref'",
                "     ∨ tt = ⟨a⟩ ∧ 0 < x ∧ b ∉ ref'",
                "     ∨ tt = ⟨a⟩ ∧ x ≤ 0",
                "post   tt = ⟨a, b⟩ ∧ 0 < x ∧ st' = st",
            ],
        ),
        (
            ":calc (Skip ⊓ a → Skip) ; (x > 0) & Skip",
            &[
                "pre    true",
                "peri   tt = ⟨⟩ ∧ a ∉ ref'",
                "     ∨ tt = ⟨⟩ ∧ x ≤ 0",
                "     ∨ tt = ⟨a⟩ ∧ x ≤ 0",
                "post   tt = ⟨⟩ ∧ 0 < x ∧ st' = st",
                "     ∨ tt = ⟨a⟩ ∧ 0 < x ∧ st' = st",
            ],
        ),
        (":calc y := x + 1", &["pre    true", "peri   false", "post   tt = ⟨⟩ ∧ y' = x + 1 ∧ x' = x"]),
        (
            ":calc (x > 0) & a → Skip □ (x > 5 ∧ y = 0) & b → Stop",
            &[
                "pre    true",
                "peri   tt = ⟨⟩ ∧ (0 < x ⇒ a ∉ ref') ∧ (5 < x ∧ y = 0 ⇒ b ∉ ref')",
                "     ∨ tt = ⟨b⟩ ∧ 5 < x ∧ y = 0",
                "post   tt = ⟨a⟩ ∧ 0 < x ∧ st' = st",
            ],
        ),
        (
            ":calc inp?v → (Chaos ◁ v < 0 ▷ x := v)",
            &[
                "pre    ∀ v • ⟨inp.v⟩ ≤ tt ⇒ 0 ≤ v",
                "peri   tt = ⟨⟩ ∧ (∀ v • inp.v ∉ ref')",
                "post   ∃ v • tt = ⟨inp.v⟩ ∧ 0 ≤ v ∧ x' = v ∧ y' = y",
            ],
        ),
        (":calc (Skip ◁ x > 1 ▷ Stop) ◁ x > 2 ▷ Skip", &["pre    true", "peri   false", "post   tt = ⟨⟩ ∧ st' = st"]),
    ]);
}

#[test]
fn calc_serves_other_trace_algebras() {
    let wait = "def Wait(n : nat) : reactive(nat, Store, unit) = [true ⊢ tt < n | tt = n ∧ st' = st]";
    mentions(&ask("", &format!("{wait}\n:calc Wait(2) ; Chaos")).stdout, &["pre    ¬(2 ≤ tt)\n"]);
}

#[test]
fn rdes_simp_gives_the_readable_form_and_inputs_print_as_written() {
    let run = ask("", "theorem t : CDF ⊑ (inp?v → out!v → Chaos : Action)\nrdes_simp");
    mentions(&run.stdout, &["inp?v → out.v → Chaos", "∀ v • ¬(⟨inp.v, out.v⟩ ≤ tt)"]);
}

#[test]
fn animation_reports_how_an_action_stops() {
    let from = |action: &str| format!(":animate {action} from x = 1, y = 0");
    let (state, offer) = ("state: x = 1, y = 0", "  1. a");
    prints(&[
        (&from("x := x + 1"), &["The action terminates with x = 2, y = 0."]),
        (&from("(x > 1) & a → Skip"), &["The action deadlocks."]),
        (&from("μ X • x := 1 ; X"), &["The action diverges."]),
        (&from("μ X • (x := x + 1 ; X) ◁ x < 9 ▷ Skip"), &["The action terminates with x = 9, y = 0."]),
        (&from("Miracle"), &["The action is miraculous: nothing can be observed of it from here."]),
        (&from("a → Skip ⊓ Stop"), &[state, "  1. a (may be refused)", "The action may deadlock."]),
        (&(from("a → Chaos") + "\n1"), &[state, offer, "trace: ⟨a⟩", "The action diverges."]),
        (&from("[true ⊢ tt = ⟨⟩ ∧ a ∉ ref' | tt = ⟨a⟩ ∧ x' = 5 ∧ y' = x]"), &[state, offer]),
    ]);
}

#[test]
fn animation_follows_inputs_loops_and_interleaving() {
    let input = ":animate μ X • inp?v → (v > x) & x := v ; X from x = 0, y = 0\ninp.4\nout.1\n:undo\ninp.2\ninp.1";
    let run = ask("", input);
    mentions(
        &run.stdout,
        &["1. inp.v for any v", "state: x = 4, y = 0", "trace: ⟨inp.2, inp.1⟩\nThe action deadlocks."],
    );
    mentions(&run.stderr, &["`out.1` is not on offer"]);
    let run = ask("", ":animate (⨅ n ∈ {1..9} • out.n → x := n) ; out!(x + 1) → Skip from y = 0\nout.3");
    mentions(&run.stdout, &["out.n for some n, if 1 ≤ n and n ≤ 9", "1. out.4"]);
    let run = ask("", ":animate a → b → Stop ||| out.1 → Stop\na\nout.1\nb");
    mentions(&run.stdout, &["1. a\n  2. out.1", "1. b\n  2. out.1", "trace: ⟨a, out.1, b⟩\nThe action deadlocks."]);
}

#[test]
fn a_loop_on_unknown_values_is_refused_and_its_contract_shows_one_round() {
    mentions(&ask("", ":animate μ X • (x := x - 1 ; X) ◁ x > 0 ▷ Skip").stdout, &["give them with `from`"]);
    mentions(&ask("", ":calc μ X • a → x := x + 1 ; X").stdout, &["x' = x + 1", "any number of such rounds"]);
}

#[test]
fn theorems_are_found_by_constant_name_and_pattern() {
    let theorems = "theorem calm : CDF ⊑ (a → Skip : Action) by rdes_refine
theorem stuck (P : Action) : Stop ; Miracle ≡ (Stop : Action) by rdes_eq\n";
    let found = |query: &str| ask("", &format!("{theorems}:find {query}")).stdout;
    mentions(&found("CDF"), &["calm : "]);
    mentions(&found("_ ; Miracle"), &["stuck : "]);
    mentions(&found("antisym, _ ⊑ _"), &["refines_antisym"]);
    mentions(&found("s ⁀ s = _, \"stuck\""), &["No theorem is found"]);
    mentions(&found("_ □ _"), &["extchoice_assoc : "]);
    mentions(&found("Stop /_\\ _"), &["Stop_interrupt : "]);
    mentions(&found("[>"), &["slide_def : "]);
    assert!(!found("Miracle ; _").contains("stuck : "));
}

#[test]
fn what_try_suggests_closes_the_goal() {
    let claims = [
        "(s t : list(nat)) : reverse(s ⁀ t) = reverse(t) ⁀ reverse(s)",
        "(s : list(nat)) : doubled(s) = 2 * length(s)",
        ": CDF ⊑ (a → Skip □ b → Skip : Action)",
        "(s t : list(nat)) assumes s ≤ t : ∃ u • reverse(t) = u ⁀ reverse(s)",
        "(s : list(nat), n : nat) : foldl(λ k x • k + 1, n, s) = n + length(s)",
        "(s t u : list(nat)) assumes s ≤ t, t ≤ u : length(s) ≤ length(u)",
    ];
    let doubled = "recursive doubled : list(nat) → nat | doubled(⟨⟩) = 0 | doubled(Cons(n, s)) = doubled(s) + 2";
    for claim in claims {
        let advice = ask("", &format!("{doubled}\ntheorem t {claim}\ntry")).stdout;
        let proof = advice.lines().find(|line| line.starts_with("  by ")).unwrap_or_else(|| panic!("{advice}"));
        assert_eq!(ask("", &format!("{doubled}\ntheorem t {claim}\n{proof}")).status, 0, "{advice}");
    }
}

#[cfg(unix)]
#[test]
fn try_asks_another_prover_and_does_not_trust_it() {
    use std::os::unix::fs::PermissionsExt;
    let project = Project::new(&[]);
    let ask_with = |answer: &str, input: &str| {
        project.write("z3", format!("#!/bin/sh\nread first\necho \"$first\" > \"$0.asked\"\n{answer}\n"));
        std::fs::set_permissions(project.path("z3"), std::fs::Permissions::from_mode(0o755)).unwrap();
        Run::of(project.with_library("").env("PATH", project.path("")), input).stdout
    };
    let unprovable = "theorem t : (select(λ x • false) : 'a) = arbitrary\ntry\n";
    for answer in ["echo unsat; echo '(clause_0 clause_1 clause_99999999999999999999)'", "exit 3"] {
        mentions(&ask_with(answer, unprovable), &["No proof and no counterexample is found"]);
    }
    mentions(&std::fs::read_to_string(project.path("z3.asked")).unwrap(), &["produce-unsat-cores"]);
}

#[test]
fn try_gives_a_counterexample_to_a_false_goal() {
    let run = ask("", "theorem t : CDF ⊑ (a → (x > 0) & b → Skip : Action)\ntry");
    mentions(&run.stdout, &["The goal is false", "trace: ⟨a⟩", "events offered: none"]);
}

#[test]
fn messages_name_the_mistake() {
    let rows = [
        ("theorem t : 1 < 2\nsmp", "did you mean `simp`"),
        ("theorem t (n : nat) : n < n + 1\ninduct n", "arguments in brackets"),
        ("def f : nat = ⟨⟩", "expected `nat`, found `list(_)`"),
        ("state Other = { z : int }\ndef P : Action = z := 1", "`z` is not a variable of the alphabet `Store`"),
        (
            "lemma grow (n : nat) : n * n = n * n + 0 by simp\ntheorem t (n : nat) : n * n = 1 by unfold(grow)",
            "keeps applying `grow`",
        ),
    ];
    rows.iter().for_each(|(input, message)| mentions(&ask("", input).stdout, &[message]));
}

#[test]
fn types_constructors_and_fields_are_shown() {
    let run = ask("", ":show Store\n:show Event\n:show Action\n:show inp\n:show ref\n:show list\n:type inp");
    let parts = [
        "state Store = { x : int, y : int }",
        "channels Event = a | b | inp(int) | out(int)",
        "type Action = action(Store, Event)",
        "a channel of Event",
        "a variable of Refusals\nat <library>/circus/BasicActions.utp:",
        "datatype list('a) = Nil | Cons('a, list('a))\nat <library>/base/Lists.utp:",
        "inp : int → Event",
    ];
    mentions(&run.stdout, &parts);
}

#[test]
fn the_rules_that_were_applied_can_be_listed_and_logged() {
    let run = ask("", "theorem t (s : list(nat)) : s ⁀ ⟨⟩ = s\nsimp\n:trace\n:trace :calc a → Skip");
    mentions(&run.stdout, &["rules: append_Nil", "laws:", "behaviour_seq"]);
    mentions(&ask("-v", "theorem logged : 1 < 2 by arith").stderr, &["INFO", "logged"]);
    let project = Project::new(&[]);
    let mut logging = project.with_library("");
    let run = Run::of(logging.env("RUST_LOG", "peri_rules=trace"), "theorem t (s : list(nat)) : s ⁀ ⟨⟩ = s by simp");
    mentions(&run.stderr, &["append_Nil"]);
}

#[test]
fn ascii_output_has_nothing_else_and_keeps_underlines_in_place() {
    let run = ask(
        "--ascii",
        ":help\n:help simp\n:show ⊑\n:calc a → Chaos\n:type ⟨1⟩ ⁀ nothing\ntheorem σ : CDF ⊑ (Stop : Action)",
    );
    assert!(run.stdout.is_ascii() && run.stderr.is_ascii(), "{run:?}");
    mentions(
        &run.stdout,
        &["not (<<a>> <= tt)", "| :type <<1>> ++ nothing\n", "|                ^^^^^^^\n", "|- (CDF : Action) [= "],
    );
}

#[test]
fn every_command_has_an_example_that_works() {
    let overview = ask("", ":help").stdout;
    let names: Vec<&str> = overview.lines().filter_map(|line| line.strip_prefix("  :")?.split(' ').next()).collect();
    assert!(names.contains(&"animate"), "{overview}");
    for name in names {
        let page = ask("", &format!(":help :{name}")).stdout;
        let example: String =
            page.lines().filter_map(|line| Some(format!("{}\n", line.strip_prefix("    ")?))).collect();
        let run = Run::of(&mut Project::new(&[]).with_library(""), &example);
        assert!(example.contains(name) && run.status == 0, "{example}{run:?}");
    }
}

#[test]
fn every_symbol_of_the_library_can_be_typed() {
    let (listed, mut notation) = (ask("", ":help symbols").stdout, String::new());
    for theory in peri_theories::library::THEORIES {
        notation.extend(theory.text.lines().filter(|line| line.starts_with("notation")));
    }
    let lacking: String = notation.chars().filter(|c| !c.is_ascii() && !listed.contains(*c)).collect();
    assert_eq!(lacking, "", "add these to symbols.rs");
}

#[test]
fn find_shows_the_librarys_machinery_only_on_request() {
    let find = |query: &str| Run::of(&mut Project::new(&[]).with_library(""), &format!(":find {query}\n")).stdout;
    let laws = find("_ □ _");
    mentions(&laws, &["extchoice_assoc :", "`:find --all` shows them"]);
    assert!(["Meets", "Branch", "Calls", "TailCall", "behaviour"].iter().all(|it| !laws.contains(it)), "{laws}");
    mentions(&find("--all _ □ _"), &["extchoice_assoc :", "behaviour_extchoice"]);
    mentions(&find("loop_invariant"), &["Meets_while"]);
}
