//! Files as editors, other systems and pasting leave them.

use crate::project::{FINE, Project, Run, mentions, message};
use serde_json::{Value, json};

const MODEL: &str = "theory Model
import Base

-- Un modèle.
def fixé(x : bool) : bool = true
notation \"⟨| _ |⟩\" \"<<| _ |>>\" = fixé
theorem first (x x' : 'a, s : set('a))
  assumes x ∉ s, x' ∈ s : x ≠ x'
  by auto
theorem second : ∀ café : nat • café - 0 = café ∧ ⟨| true |⟩
  by simp(fixé)
theorem third (p : bool) : p
  by auto
";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn verdicts(project: &Project, contents: &[u8]) -> Vec<[Value; 4]> {
    project.write("T.utp", contents);
    let objects = Run::of(&mut project.with_library("check --json T.utp"), "").objects();
    objects.iter().map(|it| ["line", "name", "status", "statement"].map(|field| it[field].clone())).collect()
}

#[test]
fn every_way_to_save_a_theory_gives_the_same_verdicts() {
    let (project, text) = (Project::new(&[]), MODEL.to_owned());
    let expected = verdicts(&project, text.as_bytes());
    assert_eq!(Vec::from_iter(expected.iter().map(|it| it[2].clone())), ["proved", "proved", "failed"]);
    #[rustfmt::skip]
    let changes = [
        ("\n", "\r\n"), ("\n", "\r"), ("  ", "\t"), (" ", "\u{a0}"), (" ", "\u{202f}"), (" ", " \u{200b}"),
        ("\n", "\u{200b}\n\u{feff}"), ("theorem", "theo\u{ad}rem"), ("∉", "∈\u{338}"), ("≠", "=\u{338}"),
        ("é", "e\u{301}"), ("café -", "cafe\u{301} -"), ("-", "−"), ("'", "′"), ("'", "’"), ("•", "∙"), ("fi", "ﬁ"),
        ("x", "𝑥"), ("first", "𝐟𝐢𝐫𝐬𝐭"), ("⟨", "\u{2329}"), ("⟩", "\u{3009}"), ("\"", "”"),
    ];
    for (old, new) in changes {
        assert_eq!(verdicts(&project, text.replace(old, new).as_bytes()), expected, "{new:?}");
    }
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let mut files = vec![marked.clone().into_bytes(), text.trim_end().into()];
    files.extend([&marked, &text].iter().flat_map(|it| [utf16(it, u16::to_le_bytes), utf16(it, u16::to_be_bytes)]));
    let (before, after) = text.split_once('è').unwrap();
    files.push([before.as_bytes(), b"\xe8", after.as_bytes()].concat());
    for (index, file) in files.iter().enumerate() {
        assert_eq!(verdicts(&project, file), expected, "file {index}");
    }
}

#[test]
fn a_micro_sign_is_the_binder() {
    let text = "import Logic\ndef least(f : bool → bool) : bool = f(true)\nnotation \"μ _ • _\" \"mu _ @ _\" = least
theorem t : \u{b5}x • x by simp(least)";
    Project::new(&[("T.utp", text)]).run("check --json T.utp").gives(0, &["T.utp:4 proved"]);
}

#[test]
fn typeset_operators_are_the_plain_ones() {
    let text = "import Circus\ntheorem t : (𝜇 𝑋 ∙ Skip ◻ 𝑋 ⊲ 1 ⩽ 2 ∧ 2 ⩾ 1 ⊳ Stop) ≡ (μ X • Skip □ X ◁ 1 ≤ 2 ∧ 2 ≥ 1 ▷ Stop) by assumption";
    Project::new(&[("T.utp", text)]).run_on_library("check --json T.utp").gives(0, &["T.utp:2 proved"]);
}

#[test]
fn names_and_paths_may_be_in_any_script() {
    let theorem = |name| format!("-- {name}\ntheorem {name} ({name} : bool) : {name} ⟹ {name} by auto\n");
    let theorems = ["残高", "баланс", "μήκος", "क्षेत्र", "ชื่อ", "יתרה", "\u{1100}\u{1161}"].map(theorem).concat();
    let project = Project::new(&[
        ("mes modèles/Cafe\u{301}.utp", "theory Café\nimport Logic"),
        ("mes modèles/copy (2).utp", &format!("theory Other\nimport Café\n{theorems}")),
    ]);
    let run = Run::of(project.command("check --json").arg("mes modèles/copy (2).utp"), "");
    assert_eq!((run.status, run.objects().len()), (0, 7), "{run:?}");
    assert_eq!(run.objects()[6]["name"], "가");
}

#[test]
fn a_mistake_is_placed_in_the_text_as_it_was_written() {
    let before = "theorem t (cafe\u{301} ﬁn 残 : bool) :\u{200b} cafe\u{301} ∧ ";
    let project = Project::new(&[]);
    project.write("T.utp", utf16(&format!("\u{feff}import Logic\r\r{before}unknown by auto\r"), u16::to_le_bytes));
    let objects = project.run("check --json T.utp").gives(1, &["T.utp:3 error"]);
    assert_eq!(objects[0]["at"], json!({ "line": 3, "column": before.chars().count() + 1 }));
    // Two accents and the zero-width space take no column, and the ideograph takes two.
    mentions(&project.run("check T.utp").stdout, &[&format!("| {}^^^^^^^\n", " ".repeat(before.chars().count() - 2))]);
}

#[test]
fn an_ambiguous_or_misleading_file_is_refused_with_its_cause_and_place() {
    let rows: [(&[u8], _, _); 5] = [
        (b"import Logic\r-- caf\xe9\rdef d = \xac true", (3, 9), "legacy code page"),
        (b"import Logic\nnotation \"--\xd7\" = true", (2, 13), "0xD7"),
        ("import Logic\ndef d = \u{2067}true".as_bytes(), (2, 9), "bidirectional control character U+2067"),
        ("import Logic\n-- \u{202e}".as_bytes(), (2, 4), "U+202E"),
        (b"\xff\xfea\0\n\0b", (2, 1), "UTF-16"),
    ];
    let project = Project::new(&[]);
    for (bytes, (line, column), cause) in rows {
        project.write("T.utp", bytes);
        let objects = project.run("check --json T.utp").gives(2, &[&format!("T.utp:{line} error")]);
        assert_eq!(objects[0]["at"], json!({ "line": line, "column": column }));
        mentions(message(&objects[0]), &[cause]);
    }
}

#[test]
fn the_repl_reads_what_a_file_may_hold() {
    let project = Project::new(&[("T.utp", "import Logic")]);
    let text = "\u{feff}theorem t : ∀ p′ ∙ p' ⟹ p’\r  by auto\r:show t\r";
    for bytes in [text.into(), utf16(text, u16::to_le_bytes)] {
        project.write("input", bytes);
        let input = std::fs::File::open(project.path("input")).unwrap();
        let output = project.command("repl T.utp").stdin(input).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        mentions(&String::from_utf8(output.stdout).unwrap(), &["∀ p' •"]);
    }
    let run = Run::of(&mut project.command("repl T.utp"), &format!("{FINE}-- \u{202e}\n"));
    assert_eq!(run.status, 2);
    mentions(&run.stderr, &["line 2", "U+202E"]);
}

#[test]
fn habits_from_isabelle_and_cspm_get_a_hint() {
    let rows = [
        ("theorem t : Skip \\<sqsubseteq> Skip by auto", "`⊑` or `[=`"),
        ("def P = Skip ;; Skip", "`;` for `;;`"),
        ("def P = STOP", "`Stop` for `STOP`"),
        ("theorem t : Skip [F= Skip by auto", "`⊑` or `[=`"),
        ("channel a, b", "`channels Event"),
        ("lemma t : \"true\" by auto", "without quotes"),
        ("lemma t : true by blast", "`auto` for `blast`"),
        ("lemma t : true by (simp add: conj_def)", "a tactic's arguments"),
        ("lemma t : true using conj_def by auto", "a tactic's arguments"),
        ("lemma t : true apply auto", "`proof` and `qed`"),
        ("lemma t (n :: nat) : n = n by auto", "`:` for `::`"),
        ("lemma t : ∀n. n = n by auto", "a binder ends in `•`"),
        ("P = a -> P", "starts with `def`"),
        ("def P = () -> P", "write `process` for an action"),
        ("def P = Skip [{} || {}] Skip", "`P ⟦A ∥ B⟧ Q`"),
        ("def A = {1, 2} \\ {1}", "the difference of sets is `∖`"),
        ("def P = c?x:{1..3} -> Skip", "a restricted input"),
        ("def P = [] x : {1..3} @ Skip", "a range is written"),
        ("def n = let x = 1 within x", "`let x = e • body`"),
        ("def f(n : nat) = case n of 0 -> 1", "`match e with"),
        ("assert P :[deadlock free]", "CDF ⊑ P"),
        ("lemma t : Skip ⨾ Skip ⊑ Skip by auto", "`;` for `⨾`"),
        ("lemma t (n : ℕ) : true by auto", "`nat` for `ℕ`"),
        ("lemma t : Skip ⊒ Skip by auto", "`Q ⊑ P` for `P ⊒ Q`"),
        ("def n = 7 % 2", "`mod` for `%`"),
        ("// a comment", "starts with `--`"),
    ];
    for (item, hint) in rows {
        let project =
            Project::new(&[("T.utp", &format!("import Circus\n{item}\nlemma accepted : true by (skip ; (auto))"))]);
        let run = Run::of(&mut project.with_library("check --json T.utp"), "");
        mentions(message(&run.gives(1, &["T.utp:2 error", "T.utp:3 proved"])[0]), &[hint]);
    }
}

#[test]
fn control_characters_reach_neither_the_terminal_nor_the_json() {
    let controls = "\u{1b}[2J\u{9b}2J\u{7}\u{7f}";
    let name = if cfg!(unix) { format!("{controls}\"\u{202e}.utp") } else { "T.utp".to_owned() };
    let text = format!("import Logic\n-- {controls}\ndef c = true\ndef \"{controls}\\\\\" -- {controls}\n");
    let project = Project::new(&[(&name, &text)]);
    let run = |arguments| Run::of(project.command(arguments).arg(&name), "");
    for run in ["check -v", "check --json", "check --profile", "show c", "repl"].map(run) {
        let output = run.stdout + &run.stderr;
        assert!(
            !output.is_empty() && !output.contains(['\u{1b}', '\u{9b}', '\u{7}', '\u{7f}', '\u{202e}']),
            "{output:?}"
        );
    }
    let object = run("check --json").objects().remove(0);
    assert_eq!(object["file"], name);
    mentions(message(&object), &[controls]);
}
