//! True statements on which a tactic's usual steps fail. Each file in `faults/automation` has one kind.

use crate::project::Project;
use std::fs;
use std::path::Path;

#[test]
fn each_statement_is_proved_as_written() {
    let (project, mut files, mut theorems) = (Project::new(&[]), Vec::new(), 0);
    for file in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/faults/automation")).unwrap() {
        let file = file.unwrap();
        let (name, text) = (file.file_name().into_string().unwrap(), fs::read_to_string(file.path()).unwrap());
        theorems += text.lines().filter(|line| line.starts_with("theorem")).count();
        project.write(&name, text);
        files.push(name);
    }
    let run = project.run_on_library(&format!("check --json --timeout 600 {}", files.join(" ")));
    let proved = run.objects().iter().filter(|it| it["status"] == "proved").count();
    assert_eq!((run.status, proved), (0, theorems), "{}", run.stdout);
}

#[test]
fn false_statements_of_those_kinds_fail_within_a_small_effort() {
    let text = "import Circus
recursive fact [simp] : nat → nat | fact(0) = 1 | fact(n + 1) = (n + 1) * fact(n)
variable (a b n : nat, A B : set(nat))
theorem recursion : fact(a) ≤ fact(b) by auto
theorem modulus : (a + b) mod n = a mod n + b mod n by arith
theorem witness : ∃ X • A ⊆ X ∧ X ∩ B = ∅ by auto
theorem looping (f : nat → nat → nat, g : nat → nat) assumes ∀ x y • f(g(x), y) = f(x, f(y, y)) : f(g(a), g(a)) = a by auto
theorem unhealthy (P : action('s, 'e)) : P ; Skip ≡ P by rdes_eq
";
    let run = Project::new(&[("T.utp", text)]).run_on_library("check --json --effort 3000000 T.utp");
    run.gives(1, &["T.utp:4 failed", "T.utp:5 failed", "T.utp:6 failed", "T.utp:7 failed", "T.utp:8 failed"]);
    assert!(!run.stdout.contains("--effort"), "{}", run.stdout);
}
