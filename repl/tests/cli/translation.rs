//! `peri translate`, and `import` of a script.

use crate::project::{Project, mentions, message};

const MODEL: &str = r#"
include "lib/data.csp"
channel in, out : Item
channel a, b, wait
channel n : { -1..1}
channel odd : ({0}, Bool).Set({1}).{<1>}.{'x'}.{(| 1 => 2 |)}

Copy = in?x -> out!x -> Copy
Two = Copy [out <-> in] Copy
Buffer = BUFFER(2, {(in.x, out.x) | x <- Item})
Count(i) = i < 1 & a -> Count(i + 1) [] n!i -> Count(i)
Start = Count(-1)
Net = || i : {0, 1} @ [{a, n.i}] n.i -> a -> SKIP
Alone = || i : {0} @ [{a}] a -> b -> STOP
Mixed = ((a -> SKIP ; b -> STOP) /\ wait -> STOP [> CHAOS({a}) ||| RUN({| n |})) \ {| in.Pair, b |}
Odd = odd?_ -> DIV
Renamed = loop(a -> SKIP) [[a <- b, a <- wait]]
assert Buffer [FD= Two
"#;

const USER: &str = r"import Model
theorem buffers : Buffer ≡ Two by rdes_eq
theorem counts : Count_1 ≡ n.1 → Count_1 by rule(Count_1_def)
theorem meets : Net ≡ (n.0 → Skip ||| n.1 → Skip) ; a → Skip by rdes_eq
theorem confined : Alone ≡ a → Stop by rdes_eq
theorem lives : CDF ⊑ Renamed ||| Mixed by rdes_refine
refute diverges : CDF ⊑ Odd
";

const DATA: &str = "datatype Item = One | Pair.{0}.Bool";

#[test]
fn a_theory_can_use_the_processes_of_a_script() {
    let project = Project::new(&[("Model.csp", MODEL), ("lib/data.csp", DATA), ("User.utp", USER)]);
    let verdicts =
        ["2 proved", "3 proved", "4 proved", "5 proved", "6 proved", "7 refuted"].map(|it| format!("User.utp:{it}"));
    let verdicts = verdicts.each_ref().map(String::as_str);
    project.run_on_library("check --json User.utp").gives(0, &verdicts);

    // What is printed is that same theory, and a file of it wins over the script.
    let printed = project.run("translate Model.csp");
    assert_eq!((printed.status, printed.stderr.as_str()), (0, ""));
    mentions(&printed.stdout, &["theory Model", "--   claims Buffer ⊑ Two"]);
    project.write("Model.utp", &printed.stdout);
    project.write("Model.csp", "broken =");
    project.run_on_library("check --json User.utp").gives(0, &verdicts);
}

#[test]
fn a_changed_script_is_translated_again() {
    let user = "import Model\ntheorem lives : CDF ⊑ P by rdes_refine";
    let project = Project::new(&[("parts/deep/Model.csp", "channel a\nP = a -> P"), ("User.utp", user)]);
    project.run_on_library("check --json --path parts User.utp").gives(0, &["User.utp:2 proved"]);
    project.write("parts/deep/Model.csp", "channel a\nP = a -> STOP");
    assert_eq!(project.run_on_library("check --json --path parts User.utp").status, 1);
}

#[test]
fn a_faulty_script_is_neither_translated_nor_imported() {
    let project = Project::new(&[("Model.csp", "channel a\nP = a -> 1"), ("User.utp", "import Model")]);
    let printed = project.run("translate Model.csp");
    assert_eq!((printed.status, printed.stdout.as_str()), (1, ""));
    mentions(&printed.stderr, &["Model.csp:2: expected a value of type `Proc`"]);
    let objects = project.run_on_library("check --json User.utp").gives(1, &["User.utp:1 error"]);
    mentions(message(&objects[0]), &["Model.csp:2: expected a value of type `Proc`"]);
    assert_eq!([project.run("translate User.utp").status, project.run("translate Missing.csp").status], [2, 2]);
}
