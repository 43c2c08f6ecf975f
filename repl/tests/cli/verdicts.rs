//! Inputs on which a verdict or a message could mislead. Each file in `faults/` says what is right.

use crate::project::{FINE, Project, Run, mentions, message};
use serde_json::Value;
use std::fs;

/// The exit status, each object as `name status warnings`, and standard error.
fn check(file: &str, options: &str) -> (i32, Vec<String>, Run) {
    let text = fs::read_to_string(format!("{}/tests/faults/{file}.utp", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let run = Project::new(&[("T.utp", &text)]).run_on_library(&format!("check --json T.utp {options}"));
    let outline = |object: &Value| {
        let warnings = object["warnings"].as_array().into_iter().flatten().map(|it| &it["name"]);
        let words = [&object["name"], &object["status"]].into_iter().chain(warnings).filter_map(Value::as_str);
        Vec::from_iter(words).join(" ")
    };
    (run.status, run.objects().iter().map(outline).collect(), run)
}

#[test]
fn false_is_not_proved_by_a_class_law() {
    let (status, objects, run) = check("FalseByClassLaw", "");
    assert_eq!(
        (status, objects),
        (1, ["twice proved", "boom error", "stop_is_live unfinished"].map(String::from).into())
    );
    mentions(message(&run.objects()[1]), &["the proof rests on a law that no instance gives", "`bool`"]);
}

#[test]
fn a_variable_that_an_expression_does_not_mention_is_unrestricted() {
    for (file, count) in [("UnrestOnPredicate", 1), ("UnrestOnExpressions", 7)] {
        let (status, objects, _) = check(file, "");
        assert_eq!((status, objects.len()), (0, count), "{objects:?}");
    }
}

#[test]
fn each_slip_is_warned_of_and_passes_unless_warnings_are_denied() {
    let vacuous = [
        "dashed_pre proved ill_formed_contract",
        "undashed_post proved idle_postcondition",
        "miracle proved miraculous_implementation",
        "nothing proved unmet_assumptions",
    ];
    let fields = ["stays_ok proved observation_field", "never_waits proved observation_field"];
    for (file, expected, hint) in [
        ("InputOfConstructor", &["offers_green proved bound_constructor"][..], "`light.Red`"),
        ("MixedChoices", &["live proved mixed_choice"], "`Stop ⊓ (a → Skip □ b → Skip)`"),
        ("StateFieldNamedOk", &fields, "`st'.ok`"),
        ("VacuousContracts", &vacuous, "`x'`"),
    ] {
        let (status, objects, run) = check(file, "");
        assert_eq!((status, objects), (0, expected.iter().map(ToString::to_string).collect()), "{file}");
        mentions(&run.stdout, &[hint]);
        let (status, objects, _) = check(file, "--deny-warnings");
        assert_eq!(status, 1);
        expected.iter().for_each(|it| assert!(objects.contains(&it.replace("proved", "error")), "{objects:?}"));
    }
}

#[test]
fn misspelt_constructors_are_named() {
    let (status, objects, run) = check("MisspeltConstructor", "");
    assert_eq!((status, objects), (1, ["blue proved", "first_of error"].map(String::from).into()));
    mentions(&run.stderr, &["warning[misspelt_constructor]", "unknown constructor `Gren`", "did you mean `Green`"]);
    mentions(message(&run.objects()[1]), &["unknown constructor `Sone`", "`Some`"]);
}

#[test]
fn a_redefined_symbol_is_warned_of_and_printed_otherwise() {
    let (status, _, run) = check("RedefinedSymbols", "");
    let statements = Vec::from_iter(run.objects().iter().map(|it| it["statement"].clone()));
    assert_eq!((status, statements), (0, ["lax(CDF, Stop)", "anyway(2, 1)", "false#2"].map(Value::from).into()));
    assert_eq!(run.stderr.matches("warning[redefinition]").count(), 3);
}

const SUBTRACTS: &str = "import Naturals\ntheorem t : 2 - 3 = 0 by simp\n";

#[test]
fn a_warning_is_located_counted_and_left_out_for_an_import() {
    let project = Project::new(&[("T.utp", SUBTRACTS), ("U.utp", &format!("import T\n{FINE}"))]);
    let run = project.run_on_library("check --quiet T.utp");
    mentions(&run.stdout, &["warning[natural_subtraction]: t: ", "T.utp:2:15", "^", "1 proved, 1 warning in"]);
    let warning = &project.run_on_library("check --json T.utp").gives(0, &["T.utp:2 proved"])[0]["warnings"][0];
    assert_eq!(warning["at"], serde_json::json!({ "line": 2, "column": 15 }));
    let run = project.run_on_library("check --deny-warnings T.utp");
    assert_eq!((run.status, run.stdout.matches("natural_subtraction]").count()), (1, 1), "{}", run.stdout);
    assert!(!project.run_on_library("check --deny-warnings U.utp").stdout.contains("warning"));
    for (options, status) in [("", 0), ("--deny-warnings", 1)] {
        let run = Run::of(&mut project.with_library(options), "def A : action(unit, nat) = Stop ⊓ Skip □ Stop\n");
        assert_eq!((run.status, run.stdout.matches("[mixed_choice]").count()), (status, 1), "{}", run.stdout);
    }
}

#[test]
fn an_empty_file_is_warned_of() {
    for (text, is_empty) in [("", true), ("-- to do\ntheory T\n", true), ("import Logic", false)] {
        let project = Project::new(&[("T.utp", text)]);
        let run = project.run_on_library("check T.utp");
        assert_eq!((run.status, run.stdout.contains("warning[empty_file]")), (0, is_empty), "{}", run.stdout);
        assert_eq!(project.run_on_library("check --deny-warnings T.utp").status, i32::from(is_empty));
    }
}

#[test]
fn a_relation_is_not_taken_for_an_action() {
    let start = "import Circus\nstate S = { x : int }\nchannels E = a\ndef Dec : rel(S) = x := x - 1\n";
    for term in ["(while x > 0 do Dec od : action(S, E))", "a → Dec", "Skip ; Dec"] {
        let run = Project::new(&[("T.utp", &format!("{start}def A = {term}"))]).run_on_library("check --json T.utp");
        mentions(message(&run.gives(1, &["T.utp:5 error"])[0]), &["a relation over `S`"]);
    }
    let meant = format!("{start}def A : action(S × S, E) = Dec & Skip");
    Project::new(&[("T.utp", &meant)]).run_on_library("check --json T.utp").gives(0, &[]);
}

#[test]
fn brackets_count_once_towards_the_limit_on_nesting() {
    for (open, close) in [("(", ")"), ("id(", ")")] {
        let nested = |depth| format!("import Functions\ndef d = {}true{}", open.repeat(depth), close.repeat(depth));
        let project = Project::new(&[("Within.utp", &nested(9_990)), ("Past.utp", &nested(10_001))]);
        let objects = project.run_on_library("check --json Within.utp Past.utp").gives(1, &["Past.utp:2 error"]);
        mentions(message(&objects[0]), &["past the limit of 10000"]);
    }
}

#[test]
fn quotes_around_a_term_are_named_as_typed() {
    for (open, close) in [('‘', '’'), ('`', '`'), ('‹', '›'), ('\'', '\'')] {
        for claim in ["1 < 2", "p ∨ ¬p"] {
            let project =
                Project::new(&[("T.utp", &format!("import Logic\ntheorem t : {open}{claim}{close} by simp"))]);
            let objects = project.run("check --json T.utp").gives(1, &["T.utp:2 error"]);
            mentions(message(&objects[0]).lines().next().unwrap(), &[&format!("`{open}`"), "drop the quotes"]);
        }
    }
}

#[cfg(unix)]
mod with_links_and_pipes {
    use super::*;
    use std::os::unix::fs::symlink;

    #[test]
    fn a_linked_folder_is_checked_once() {
        let bad = "import Logic\ntheorem bad : false by simp";
        let project = Project::new(&[("models/Good.utp", &format!("import Logic\n{FINE}")), ("other/Bad.utp", bad)]);
        for (target, link) in
            [("../other", "models/a"), ("../other", "models/b"), (".", "models/c"), ("gone", "models/x.txt")]
        {
            symlink(target, project.path(link)).unwrap();
        }
        project.run("check --json models").gives(1, &["models/Good.utp:2 proved", "models/a/Bad.utp:2 failed"]);
    }

    #[test]
    fn a_broken_link_is_called_one() {
        let project = Project::new(&[("T.utp", "import K")]);
        symlink("gone.utp", project.path("K.utp")).unwrap();
        for (arguments, status) in [("check T.utp", 1), ("check K.utp", 2), ("check .", 2)] {
            let run = project.run_on_library(arguments);
            assert_eq!(run.status, status);
            mentions(&(run.stdout + &run.stderr), &["K.utp: it is a broken link to gone.utp"]);
        }
    }

    #[test]
    fn an_article_on_standard_output_replays() {
        let project = Project::new(&[("T.utp", &format!("import Logic\n{FINE}"))]);
        let run = project.run("export T.utp -o /dev/stdout");
        mentions(&run.stderr, &["exported 1 theorem"]);
        project.write("Piped.art", &run.stdout);
        let redirected = fs::File::create(project.path("Redirected.art")).unwrap();
        assert!(project.command("export T.utp -o /dev/stdout").stdout(redirected).output().unwrap().status.success());
        assert_eq!(fs::read_to_string(project.path("Redirected.art")).unwrap(), run.stdout);
        assert_eq!(project.run("replay Piped.art").status, 0);
    }

    #[test]
    fn save_takes_the_paths_that_tab_completes() {
        let project =
            Project::new(&[("my models/keep", ""), ("home/sub/keep", ""), ("lib/Circus.utp", "import Logic")]);
        let input =
            "def q = true\n:save my\\ models/A.utp\n:save ~/sub/B.utp\n:save \"my models/C.utp\n:save 'my models/D'\n";
        let run = Run::of(project.command("--path lib").env("HOME", project.path("home")), input);
        assert_eq!(run.status, 0, "{}", run.stderr);
        for file in ["my models/A.utp", "home/sub/B.utp", "my models/C.utp", "my models/D.utp"] {
            mentions(&fs::read_to_string(project.path(file)).unwrap(), &["def q"]);
        }
    }
}
