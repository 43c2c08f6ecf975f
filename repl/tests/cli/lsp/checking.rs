//! What is checked after an edit, and what is said of it.

use super::{Client, editing};
use crate::project::{Project, mentions};
use serde_json::{Value, json};

const CHAIN: &str = "import Logic
def both(p q : bool) : bool = p ∧ q
def either(p q : bool) : bool = p ∨ q
theorem first (p) : both(p, p) ⟺ p by simp(both_def)
theorem second (p) : either(p, p) ⟺ p by simp(either_def)
theorem third (p) : both(p, p) ⟹ p by simp(first)
theorem fourth (p : bool) : p ⟹ p by auto
";

/// `spin` runs until the limit on effort, which the tests put out of reach.
const ENDLESS: &str = "import Logic
tactic twice(t : tactic) = t ; t
tactic many(t : tactic) = twice(twice(twice(twice(twice(twice(twice(twice(t))))))))
tactic spin = many(many(many(many(many(try(assumption))))))
theorem early : false by auto
theorem slow (p : bool) : p ⟹ p by spin
theorem late (p : bool) : p ⟹ p by auto
";

#[test]
fn an_edit_runs_only_what_it_can_affect() {
    let (_project, mut client) = editing(&[("T.utp", CHAIN)]);
    assert_eq!(client.lines_run("T.utp"), [2, 3, 4, 5, 6, 7]);
    let failure = ["4 failed assumption", "6 unfinished theorem third (p) : both(p, p) ⟹ p by simp(first)"];
    for (old, new, lines, problems) in [
        ("simp(both_def)", "auto(both_def)", &[4][..], &[][..]),
        ("auto(both_def)", "assumption", &[4, 6], &failure),
        ("by assumption", "by  assumption", &[4], &failure),
        ("assumption", "simp(both_def)", &[4, 6], &[]),
        ("p ∨ q", "q ∨ p", &[3, 5], &[]),
        ("theorem second", "-- A comment.\n\ntheorem second", &[], &[]),
        ("theorem third", "theorem added : true by simp\ntheorem third", &[8], &[]),
        ("theorem fourth", "theorem fourth [simp]", &[10], &[]),
        ("theorem added", "theorem added [simp]", &[8, 9, 10], &[]),
        ("theorem first", "theorem renamed", &[4, 9], &["9 error first"]),
    ] {
        client.edit("T.utp", old, new);
        assert_eq!(client.lines_run("T.utp"), lines, "{new}");
        assert_eq!(client.problems("T.utp"), problems, "{new}");
    }
}

/// Random edits of a model: whatever is kept from earlier versions, the verdicts are those of `peri check`.
#[test]
fn the_verdicts_are_those_of_the_command_line() {
    let pieces: &[&[&str]] = &[
        &[
            "def f(n : nat) : nat = n + 1",
            "def f(n : nat) : nat = n",
            "def f [simp] (n : nat) : nat = n + 1",
            "def f = (",
        ],
        &["def g(n : nat) : nat = f(f(n))", "def g(n : nat) : nat = n + 2", "def f(n : nat) : nat = 0"],
        &["variable (k : nat)", "variable (k : bool)"],
        &[
            "theorem a : f(k) > k by simp(f_def)",
            "theorem a [simp] : f(k) > k by simp(f)",
            "theorem a : f(k) > k sorry",
        ],
        &["theorem b (n) : g(n) > n by simp(g_def, f_def)", "theorem b (m) : g(m) > m by simp(g_def, f_def)"],
        &["tactic open = simp(g_def, f_def)", "tactic open = simp"],
        &["theorem c : f(3) > 3 by simp", "theorem c : f(3) > 3 by exact(a)", "theorem a : true by simp"],
        &["theorem d : g(1) > 1 by exact(b(n: 1))", "theorem d : g(1) = 3 by open", "refute d : g(0) = 0"],
        &["notation \"_ ⊗\" \"_ <*>\" 95 = f", "opaque", "datatype colour = Red | g"],
        &["theorem e : 1 ⊗ = 2 by simp(f)", "theorem e : f(3) > 3 ∧ g(1) > 1 by search(c, d)"],
    ];
    let (mut random, mut lines) = (fastrand::Rng::with_seed(1), Vec::from_iter(pieces.iter().map(|it| it[0])));
    let (project, mut client) = editing(&[("T.utp", &lines.join("\n"))]);
    for round in 0..120 {
        let (line, other) = (random.usize(..lines.len()), random.usize(..lines.len()));
        lines[line] = match random.u8(..10) {
            0 => "",
            1 => pieces[other][0],
            2..6 => pieces[line][0],
            _ => random.choice(pieces[line]).unwrap(),
        };
        client.replace_all("T.utp", &lines.join("\n"));
        let said = client.settle("T.utp");
        if round % 4 == 3 {
            project.write("T.utp", lines.join("\n"));
            let objects = project.run_on_library("check --json T.utp").objects();
            let wrong = objects.iter().filter(|it| it["message"].is_string() && it["status"] != "refuted");
            let expected = Vec::from_iter(wrong.map(|it| (it["line"].as_u64(), &it["status"], &it["message"])));
            let line = |it: &Value| it["range"]["start"]["line"].as_u64().map(|line| line + 1);
            let verdicts = said.iter().filter(|it| it["severity"] == 1 || it["code"] == "unfinished");
            assert_eq!(
                Vec::from_iter(verdicts.map(|it| (line(it), &it["code"], &it["message"]))),
                expected,
                "{lines:#?}"
            );
        }
    }
}

fn stuck_in_a_proof(project: &Project, name: &str, text: &str) -> Client {
    let mut client = Client::start(&mut project.with_library("lsp --effort 1000000000000000"));
    client.open(name, text);
    client.wait(|it| it["params"]["value"]["message"] == "T.utp:6");
    client
}

#[test]
fn verdicts_come_one_by_one_and_an_edit_stops_a_stale_proof() {
    let project = Project::new(&[]);
    let mut client = stuck_in_a_proof(&project, "T.utp", ENDLESS);
    client.wait(|it| it["params"]["diagnostics"][0]["code"] == "failed");
    mentions(&client.hover("T.utp", "theorem ^early"), &["theorem early"]);

    // Questions about what lies below do not wait for the proof.
    assert_eq!(client.at("peri/goals", "T.utp", "theorem ^late")["goals"].as_array().unwrap().len(), 1);
    assert_eq!(client.definition("T.utp", "by ^spin"), "T.utp:4:8");
    assert_eq!(client.references("T.utp", "tactic ^spin"), ["T.utp:4:8", "T.utp:6:36"]);

    // Those about the proof itself do, and may be given up.
    let slow = json!({ "textDocument": { "uri": client.uri("T.utp") }, "position": { "line": 5, "character": 9 } });
    let (cancelled, overtaken) = (client.ask("peri/goals", slow.clone()), client.ask("peri/goals", slow));
    client.notify("$/cancelRequest", json!({ "id": cancelled }));
    assert_eq!(client.response(cancelled)["error"]["code"], -32800);

    client.edit("T.utp", "by spin", "by auto");
    assert_eq!(client.response(overtaken)["error"]["code"], -32801);
    assert_eq!(client.lines_run("T.utp"), [6, 7]);
    assert_eq!(client.problems("T.utp"), ["5 failed auto"]);
    client.wait(|it| it["method"] == "$/progress" && it["params"]["value"]["kind"] == "end");
}

#[test]
fn an_endless_proof_holds_up_no_other_file_and_keeps_no_old_diagnostic() {
    let project = Project::new(&[("T.utp", ENDLESS)]);
    let mut client = stuck_in_a_proof(&project, "U.utp", "import T\ntheorem u : false by auto");
    client.edit("U.utp", "import T", "import Logic");
    assert_eq!(client.problems("U.utp"), ["2 failed auto"]);

    client.edit(
        "U.utp",
        "import Logic\ntheorem u : false by auto",
        &ENDLESS.replace("theorem early : false by auto", ""),
    );
    let is_published = client.is_about("textDocument/publishDiagnostics", "U.utp");
    client.wait(|it| is_published(it) && it["params"]["diagnostics"] == json!([]));
    client.open("V.utp", "import Logic\ntheorem v : false by auto");
    assert_eq!(client.problems("V.utp"), ["2 failed auto"]);
}

#[test]
fn imports_follow_their_buffers_and_then_the_disk() {
    let upper = "import Middle\ntheorem up (p) : both(p, p) ⟺ p by simp(first)\ntheorem other : true by simp\n";
    let (project, mut client) = editing(&[("Lower.utp", CHAIN), ("Middle.utp", "import Lower")]);
    client.open("Upper.utp", upper);
    assert!(client.problems("Upper.utp").is_empty());

    client.edit("Lower.utp", "simp(both_def)", "auto(both_def)");
    assert_eq!((client.lines_run("Lower.utp"), client.lines_run("Upper.utp")), (vec![4], vec![]));
    client.edit("Lower.utp", "theorem first", "theorem renamed");
    assert_eq!(client.problems("Upper.utp"), ["1 import Middle", "2 error first"]);
    assert_eq!(client.lines_run("Upper.utp"), [2]);

    client.heard.clear();
    client.notify("textDocument/didClose", json!({ "textDocument": { "uri": client.uri("Lower.utp") } }));
    assert!(client.problems("Upper.utp").is_empty());
    let closed = client.uri("Lower.utp");
    client.wait(|it| it["params"]["uri"] == closed && it["params"]["diagnostics"] == json!([]));

    std::fs::remove_file(project.path("Middle.utp")).unwrap();
    client.heard.clear();
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    assert_eq!(client.problems("Upper.utp"), ["1 error Middle"]);
    client.open("Middle.utp", "import Lower");
    assert!(client.problems("Upper.utp").is_empty());
}

#[test]
fn positions_count_utf16_units_whatever_ends_a_line() {
    let text = "\u{feff}import Logic, Lgic\r\n-- 😀\u{2028}-- \r\ndef 𝒜 (𝓅 : bool) : bool = 𝓅 ∧ 𝓅\r\n";
    let (_project, mut client) = editing(&[("a b/T.utp", text)]);
    assert_eq!(client.problems("a b/T.utp"), ["1 error Lgic"]);
    client.edit("a b/T.utp", ", Lgic", "");
    client.edit("a b/T.utp", "∧ 𝓅\r\n", "∧ 𝓅\r\ntheorem t (𝓅) : 𝒜(𝓅) ⟹ 𝓆 by auto\r\n");
    assert_eq!(client.problems("a b/T.utp"), ["4 error 𝓆"]);
    assert_eq!(client.definition("a b/T.utp", "𝒜(^𝓅)"), "T.utp:4:12");
    assert_eq!(client.references("a b/T.utp", "def ^𝒜"), ["T.utp:3:5", "T.utp:4:18"]);
    client.edit("a b/T.utp", "😀", "\u{202e}");
    assert_eq!(client.settle("a b/T.utp").len(), 1);
    mentions(client.settle("a b/T.utp")[0]["message"].as_str().unwrap(), &["bidirectional"]);
}
