use crate::project::{FINE, Project, mentions, message};
use serde_json::json;

#[test]
fn a_mistake_is_located_and_named_and_the_rest_is_checked() {
    let brackets = format!("theorem t : {}true by auto", "(".repeat(1_000_000));
    let rows = [
        ("theorem t (p : bool) : p ∧ ) by auto", "error", "found `)`"),
        ("theorem t (p : bool) : p § p by auto", "error", "U+00A7"),
        ("theorem t (f : bool → bool) : f(f) by auto", "error", "type mismatch"),
        ("def d : bool = flase", "error", "did you mean `false`"),
        ("theorem t : true by atuo", "error", "`atuo`"),
        ("theorme t : true by auto", "error", "`theorme`"),
        ("theorem t (p q : bool) : p ⟹ q by auto", "failed", "⊢"),
        ("theorem t : false by sorry", "unfinished", "`sorry`"),
        (&brackets, "error", "limit of 10000"),
    ];
    for (item, status, cause) in rows {
        let project = Project::new(&[("T.utp", &format!("import Logic\n{item}\n{FINE}"))]);
        let objects = project.run("check --json T.utp").gives(1, &[&format!("T.utp:2 {status}"), "T.utp:3 proved"]);
        mentions(message(&objects[0]), &[cause]);
        let for_people = project.run("check T.utp");
        mentions(&for_people.stdout, &["T.utp:2:", "^", cause]);
        assert!(for_people.stdout.len() < 2_000, "{}", for_people.stdout);
    }
}

#[test]
fn a_line_that_starts_no_command_leaves_the_item_before_it_whole() {
    for stray in ["theorme gap : true by auto", "gap = c", "§ gap", "assert c [T= c\nassert c"] {
        let text = format!("import Logic\ndef c : bool =\ntrue\n\n{stray}\ntheorem t : c\nby simp(c)\n{stray}");
        let last = text.lines().count() + 1 - stray.lines().count();
        let expected = ["T.utp:5 error", &format!("T.utp:{} proved", last - 2), &format!("T.utp:{last} error")];
        Project::new(&[("T.utp", &text)]).run("check --json T.utp").gives(1, &expected);
    }
    let text = "import Logic\ntheorme gap : true by auto\ntheorem t : true by rule(gap)\ndef c = true ∧\n§";
    Project::new(&[("T.utp", text)])
        .run("check --json T.utp")
        .gives(1, &["T.utp:2 error", "T.utp:3 unfinished", "T.utp:5 error"]);
}

#[test]
fn a_looping_rewrite_ends() {
    let looping =
        "theorem t (f : 'a → 'a, p : 'a → bool, a : 'a)\n  assumes grow : ∀ x • f(x) = f(f(x)) :\n  p(f(a)) by simp";
    let project = Project::new(&[("T.utp", &format!("import Logic\n{looping}\n{FINE}"))]);
    project.run("check --json T.utp").gives(1, &["T.utp:2 failed", "T.utp:5 proved"]);
}

#[test]
fn what_uses_a_failure_is_unfinished() {
    let text = "import Logic
theorem wrong : false by auto
theorem user : false by rule(wrong)
def broken : bool = unknown
theorem other_user : broken = broken by auto";
    let expected = ["T.utp:2 failed", "T.utp:3 unfinished", "T.utp:4 error", "T.utp:5 unfinished"];
    let objects = Project::new(&[("T.utp", text)]).run("check --json T.utp").gives(1, &expected);
    assert_ne!(objects[1]["rests_on"], json!([]));
}

#[test]
fn a_proof_past_its_time_limit_is_a_timeout() {
    // Eleven pigeons do not fit ten holes, which takes clause learning very long to see.
    let somewhere = |i| format!("({})", (0..10).map(|h| format!("p{i}_{h}")).collect::<Vec<_>>().join(" ∨ "));
    let apart = |i, j| (0..10).map(move |h| format!("¬(p{i}_{h} ∧ p{j}_{h})"));
    let claims: Vec<String> =
        (0..11).map(somewhere).chain((0..11).flat_map(|i| (0..i).flat_map(move |j| apart(i, j)))).collect();
    let variables: Vec<String> = (0..110).map(|n| format!("p{}_{}", n / 10, n % 10)).collect();
    let text = format!("import Logic\ntheorem t ({} : bool) : ¬({}) by auto", variables.join(" "), claims.join(" ∧ "));
    Project::new(&[("T.utp", &text)]).run("check --json --timeout 0.001 T.utp").gives(1, &["T.utp:2 timeout"]);
}

#[test]
fn an_unreadable_file_gives_status_2_and_the_others_are_checked() {
    let project = Project::new(&[("T.utp", &format!("\u{feff}import Logic\n{FINE}")), ("empty/notes.txt", "")]);
    project.write("Wide.utp", b"\xff\xfe\0\0");
    for (path, cause) in [("Absent.utp", "cannot read"), ("Wide.utp", "UTF-32"), ("empty", "no .utp")] {
        let run = project.run(&format!("check --json {path} T.utp"));
        mentions(message(&run.gives(2, &[&format!("{path}:0 error"), "T.utp:2 proved"])[0]), &[cause]);
        mentions(&run.stderr, &[path, cause]);
    }
}

#[test]
fn wrong_usage_gives_status_2() {
    let project = Project::new(&[("T.utp", "import Logic")]);
    assert_eq!(project.run("check T.utp").status, 0);
    mentions(&project.run("T.utp").stderr, &["peri check T.utp"]);
    for arguments in
        ["check", "prove T.utp", "show", "check T.utp --jobs 0", "check T.utp --timeout=-1", "check T.utp --path no"]
    {
        let run = project.run(arguments);
        assert_eq!((run.status, run.stdout.as_str()), (2, ""), "{arguments}");
    }
}
