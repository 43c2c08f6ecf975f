use crate::project::{Project, mentions};

const THEORY: &str = "import Logic
-- Exactly one of the two.
def differ(p q : bool) : bool = p ≠ q
-- The order does not matter.
theorem differ_commutes : ∀ p, q • differ(p, q) = differ(q, p) by auto(differ)
theorem doubtful : false by sorry
";

#[test]
fn a_name_is_shown_with_its_comment_and_its_place() {
    let project = Project::new(&[("T.utp", THEORY)]);
    let rows: [(&str, &[&str]); 3] = [
        ("differ", &["-- Exactly one of the two.\ndiffer : bool → bool → bool\n", "¬(p ⇔ q)", "at T.utp:3"]),
        ("differ_commutes", &["-- The order does not matter.\ntheorem differ_commutes", "differ(q, p)", "at T.utp:5"]),
        ("doubtful", &["rests on `sorry`"]),
    ];
    for (name, parts) in rows {
        let run = project.run(&format!("show {name} T.utp"));
        mentions(&run.stdout, parts);
        assert_eq!(run.status, 0);
    }
}

#[test]
fn a_process_is_shown_and_imported_by_its_equations() {
    let clock = "import Circus
channels Event = tick(nat)
process Clock(n : nat) : action(unit, Event) = tick!n → Clock(n + 1)
";
    let user = "import Clock\ntheorem ticks : Process(Clock(0)) ∧ Productive(Clock(0)) by closure";
    let project = Project::new(&[("Clock.utp", clock), ("User.utp", user)]);
    // The second time round, the process comes from the cache.
    for _ in 0..2 {
        let shown = project.run_on_library("show Clock User.utp").stdout;
        mentions(&shown, &["Clock(n) ≡ tick.n → Clock(n + 1)", "at Clock.utp:3"]);
        project.run_on_library("check --json User.utp").gives(0, &["User.utp:2 proved"]);
    }
}

#[test]
fn an_unknown_name_suggests_near_ones() {
    let project = Project::new(&[("T.utp", THEORY)]);
    let run = project.run("show differ_comutes T.utp");
    mentions(&run.stderr, &["did you mean `differ_commutes`"]);
    assert_eq!((run.status, project.run("show differ Absent.utp").status), (1, 2));
}

#[test]
fn without_a_file_the_name_is_looked_up_in_the_library() {
    let project = Project::new(&[("lib/Circus.utp", THEORY)]);
    mentions(&project.run("show differ --path lib").stdout, &["Circus.utp:3"]);
}

#[test]
fn the_law_of_a_class_reads_as_for_any() {
    let theory = "import Lenses
datatype sizes('t) = Sizes('t → bool)
def small(S : sizes('t), x : 't) : bool = ∃ p • S = Sizes(p) ∧ p(x)
def tiny_type(S : sizes('t)) : bool = ∀ x • small(S, x)
class tiny_type with small";
    let run = Project::new(&[("T.utp", theory)]).run("show tiny_type_holds T.utp");
    mentions(&run.stdout, &["for any tiny type 't,"]);
}
