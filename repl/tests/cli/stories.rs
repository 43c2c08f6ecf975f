//! What each component did in a counterexample: in the terminal, on a page, and replayed.

use crate::project::{Project, Run, mentions};
use std::fs;

const MODEL: &str = "import Circus
datatype Bit = Lo | Hi
channels Event = inp(Bit) | mid(Bit) | out(Bit) | a | b | c
type Action = action(unit, Event)
process Copy : Action = inp?v → out!v → Copy
process Always(e : Event) : Action = e → Always(e)
process Both : Action = a → b → Both
def Chain : Action = (Copy[[out ← mid]] ⟦⦃mid⦄⟧ Copy[[inp ← mid]]) \\ ⦃mid⦄
process Count(n : nat) : Action = n > 0 & a → Count(n - 1)
def Second : Action = b → Stop
";

/// Each false claim, and the end of its counterexample.
const STORIES: &[(&str, &str)] = &[
    (
        "Copy ⊑ Chain",
        "can go on like this, and the specification cannot
  trace: ⟨inp.Lo, inp.Lo⟩
  event not allowed: inp.Lo
  with hidden events: inp.Lo, (mid.Lo), inp.Lo
    component   did
    Copy #1     inp.Lo, (mid.Lo), inp.Lo
    Copy #2     (mid.Lo)",
    ),
    (
        "CDF ⊑ (Both ⟦{a, b}⟧ Always(a)) ⟦{a}⟧ (a → Skip)",
        "  trace: ⟨a⟩
  events offered: none
    component   did   and now
    Both        a     offers b
    Always(a)   a     offers a
    part 3      a     has ended",
    ),
    (
        "CDF ⊑ c → ((Both ⟦{b}⟧ Always(b)) \\ {a, b})",
        "  then: it diverges
  cycle of hidden events: (a), (b)
    component   did   then repeats
    part 1      c     -
    Both        -     (a), (b)
    Always(b)   -     (b)",
    ),
    (
        "CDF ⊑ (Both ⟦{a, b}⟧ Always(a))[[a ← c]]",
        "  trace: ⟨c⟩
  events offered: none
    component   did   and now
    Both        a     offers b
    Always(a)   a     offers a",
    ),
    (
        "CDF ⊑ (a → Skip ||| Skip) ; (Second ⟦{a}⟧ Both)",
        "    component   did   and now
    part 1      a     -
    Second      b     offers nothing
    Both        -     offers a",
    ),
    (
        "CDF ⊑ Count(20) ⟦{a}⟧ Always(a)",
        "    Count(20)   a, a, a, a, a, a, a, a, a, a, a, a, a, a, a,   offers nothing
                a, a, a, a, a
    Always(a)   a, a, a, a, a, a, a, a, a, a, a, a, a, a, a,   offers a
                a, a, a, a, a",
    ),
    ("Always(a) ⊑T Both \\ {a}", "  trace: ⟨b⟩\n  event not allowed: b\n  with hidden events: (a), b"),
];

fn project() -> Project {
    let claims = STORIES.iter().enumerate().map(|(number, (claim, _))| format!("refute r{number} : {claim}\n"));
    Project::new(&[("M.utp", &format!("{MODEL}{}", claims.collect::<String>()))])
}

#[test]
fn a_counterexample_says_who_did_what() {
    let objects = project().run_on_library("check --json M.utp").objects();
    assert_eq!(objects.len(), STORIES.len());
    for (object, (claim, story)) in objects.iter().zip(STORIES) {
        let message = crate::project::message(object);
        assert!(object["status"] == "refuted" && message.ends_with(story), "{claim}\n{message}");
    }
}

#[test]
fn a_page_charts_each_counterexample() {
    let project = project();
    for folder in ["first", "again"] {
        assert_eq!(project.run_on_library(&format!("doc M.utp -o {folder}")).status, 0);
        let page = fs::read_to_string(project.path(&format!("{folder}/M.html"))).unwrap();
        let charts = Vec::from_iter(page.split("<div class=\"chart\"").skip(1));
        assert_eq!(charts.len(), STORIES.len());
        let marks = ["<g class=\"seen\">", "<g class=\"unseen\">", "<circle", "class=\"life\"", "class=\"cycle\""];
        assert_eq!(marks.map(|mark| charts[0].matches(mark).count()), [2, 1, 4, 2, 0]);
        assert_eq!(marks.map(|mark| charts[2].matches(mark).count()), [1, 2, 4, 3, 1]);
        mentions(charts[1], &[">Always(a)</text>", ">has ended</text>"]);
    }
}

#[test]
fn a_counterexample_is_replayed_by_its_name() {
    let typed = format!("{MODEL}refute runs_out : CDF ⊑ Count(2)\n:animate runs_out\n:undo\n1\n");
    let run = Run::of(&mut Project::new(&[]).with_library(""), &typed);
    let end = "trace: ⟨a, a⟩\nThe action deadlocks.\n";
    mentions(&run.stdout, &[&format!("{end}:undo goes back by one event."), &format!("trace: ⟨a⟩\n  1. a\n{end}")]);
}

#[test]
fn a_system_that_is_not_deterministic_shows_the_event_in_doubt() {
    let typed = format!("{MODEL}refute doubt : Deterministic(c → (Both ⊓ (Both □ Second)))\n");
    let run = Run::of(&mut Project::new(&[]).with_library(""), &typed);
    mentions(&run.stdout, &["trace: ⟨c⟩\n  events offered: {a}\n  event both done and refused: b\n"]);
}

#[test]
fn a_recursion_that_keeps_nesting_is_named_as_the_cause() {
    let typed = format!("{MODEL}process Deep : Action = a → Deep[[a ← b]]\nrefute deep : CDF ⊑ Deep\n");
    let run = Run::of(&mut Project::new(&[]).with_library(""), &typed);
    mentions(&format!("{}{}", run.stdout, run.stderr), &["a recursion calls itself inside hiding, renaming"]);
}

#[test]
fn an_animation_takes_a_whole_trace() {
    let typed = format!("{MODEL}:animate Chain\n⟨inp.Lo, out.Hi⟩\n⟨inp.Lo, inp.Hi⟩\n");
    let run = Run::of(&mut Project::new(&[]).with_library(""), &typed);
    let all = format!("{}{}", run.stdout, run.stderr);
    mentions(&all, &["`out.Hi` is not on offer after ⟨inp.Lo⟩", "trace: ⟨inp.Lo, inp.Hi⟩\n  1. out.Lo\n"]);
}
