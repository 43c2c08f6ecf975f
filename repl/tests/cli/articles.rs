//! `peri export`, `peri replay` and `peri audit`.

use crate::project::{FINE, Project, mentions, message};
use serde_json::{Value, json};
use std::fs;

/// Exports `T.utp` and replays the article, which must assume nothing but axioms.
#[track_caller]
fn round_trip(project: &Project) -> Value {
    let export = project.run("export T.utp -o T.art");
    assert_eq!(export.status, 0, "{export:?}");
    let replay = project.run("replay --json T.art");
    let outcome = replay.objects().remove(0);
    assert_eq!((replay.status, &outcome["status"], &outcome["left_over"]), (0, &json!("proved"), &json!(0)));
    assert_eq!(outcome["assumptions"], outcome["axioms"].as_array().unwrap().len());
    outcome
}

#[test]
fn the_cash_card_replays_from_the_three_axioms() {
    let text = include_str!("../../../examples/CashCard.utp");
    let outcome = round_trip(&Project::new(&[("T.utp", text)]));
    assert_eq!(outcome["axioms"], json!(["extensionality", "choice", "infinity"]));
    assert_eq!(outcome["theorems"], text.lines().filter(|line| line.starts_with("theorem ")).count());
}

#[cfg(target_os = "linux")]
#[test]
fn export_and_audit_record_only_what_the_cash_card_needs() {
    use wait4::Wait4;
    let project = Project::new(&[("T.utp", include_str!("../../../examples/CashCard.utp"))]);
    for command in ["export T.utp -o T.art", "audit value_is_conserved T.utp"] {
        let used = project.command(command).stdout(std::process::Stdio::null()).spawn().unwrap().wait4().unwrap();
        assert!(used.status.success() && used.rusage.maxrss < 300 << 20, "{command}: {} bytes", used.rusage.maxrss);
    }
}

#[test]
fn an_article_does_not_depend_on_threads_or_the_cache() {
    let text = "import Lists\ntheorem t (s : list('a)) : length(s ⁀ s) = length(s) + length(s) by auto";
    let project = Project::new(&[("T.utp", text)]);
    let article = |options| {
        assert_eq!(project.run(&format!("export T.utp -o T.art {options}")).status, 0);
        fs::read(project.path("T.art")).unwrap()
    };
    let serial = article("--jobs 1");
    project.run("check T.utp");
    assert!(article("--jobs 4") == serial);
}

#[test]
fn an_article_holds_only_what_is_needed_and_keeps_class_laws_as_hypotheses() {
    let text = "import Logic\ndef unused : bool = true\ntheorem t (p : bool) : p = p by assumption";
    let project = Project::new(&[("T.utp", text)]);
    assert_eq!(round_trip(&project)["theorems"], 1);
    assert!(!fs::read_to_string(project.path("T.art")).unwrap().contains("unused"));

    project.write("T.utp", "import Traces\ntheorem t (s : 't) : s ⁀ ε = s by simp");
    mentions(&project.run("audit t T.utp").stdout, &["assuming trace_algebra("]);
    assert_eq!(round_trip(&project)["theorems"], 1);
}

#[test]
fn what_rests_on_sorry_is_audited_and_not_exported() {
    let project = Project::new(&[
        ("A.utp", "import Logic\ntheorem gap : false by sorry"),
        ("T.utp", &format!("import A\n{FINE}theorem t : false by rule(gap)")),
    ]);
    let export = project.run("export T.utp -o T.art");
    mentions(&export.stderr, &["t: it rests on `sorry`"]);
    assert!(export.status == 1 && !project.path("T.art").exists());
    let audit = project.run("audit t T.utp");
    mentions(&audit.stdout, &["oracle tags: sorry\n  sorry: false\n"]);
    assert_eq!((audit.status, project.run("audit fine T.utp").status), (1, 0));
}

#[test]
fn an_audit_shows_what_a_statement_means() {
    let project = Project::new(&[("T.utp", "import Logic\ndef c : bool = ¬false\ntheorem t : c ∧ true by simp(c)")]);
    project.run("check T.utp");
    let plain = project.run("audit t T.utp").stdout;
    mentions(&plain, &["theorem t :\n  c ∧ true\naxioms:", "oracle tags: none", "statement: true, conj,", ", c\n"]);
    mentions(&project.run("audit t T.utp --raw").stdout, &["  @(conj(c, true))\n", "  c =\n    @(neg(false))\n"]);
    let unknown = project.run("audit nothing T.utp");
    assert!(unknown.status == 1 && unknown.stderr.contains("unknown theorem `nothing`"));
}

#[test]
fn a_damaged_article_gets_its_line_and_rule() {
    let project = Project::new(&[("T.utp", &format!("import Logic\n{FINE}"))]);
    round_trip(&project);
    let text = fs::read_to_string(project.path("T.art")).unwrap();
    let line = text.lines().position(|line| line == "refl").unwrap() + 1;
    project.write("Bad.art", text.replacen("\nrefl\n", "\neqMp\n", 1));
    let run = project.run("replay --json Bad.art T.art");
    let objects = run.gives(1, &[&format!("Bad.art:{line} failed"), "T.art:null proved"]);
    assert_eq!(objects[0]["rule"], "eqMp");
    mentions(message(&objects[0]), &["expected a theorem"]);
    mentions(&project.run("replay Bad.art").stdout, &[&format!("failed Bad.art, line {line}: eqMp: ")]);

    project.write("Short.art", text.lines().take(line).collect::<Vec<_>>().join("\n"));
    mentions(&project.run("replay Short.art").stdout, &["0 theorems", "cut short"]);
}

#[test]
fn files_that_cannot_be_used_give_status_2() {
    let project = Project::new(&[("T.utp", "import Logic"), ("Empty.art", "\u{feff}")]);
    project.write("Packed.art", b"\x1f\x8b\x08");
    mentions(&project.run("replay Packed.art").stderr, &["it is compressed"]);
    project.run("replay --json None.art Empty.art").gives(2, &["None.art:null error", "Empty.art:null proved"]);
    for arguments in ["export None.utp -o T.art", "export T.utp -o none/T.art", "export T.utp -o ./T.utp", "replay"] {
        assert_eq!(project.run(arguments).status, 2, "{arguments}");
    }
}
