//! Networks that are too large to be searched whole.

use crate::project::{Project, mentions, message};
use crate::searches::{PHILOSOPHERS, PIPELINE, SCHEDULER, project};
use serde_json::Value;

/// The message of the item, with its lines joined.
fn shown(objects: &[Value], name: &str) -> String {
    let object = objects.iter().find(|it| it["name"] == name).unwrap();
    Vec::from_iter(message(object).split_whitespace()).join(" ")
}

fn trace_length(shown: &str) -> usize {
    shown.split_once("trace: ⟨").unwrap().1.split_once('⟩').unwrap().0.split(", ").count()
}

#[test]
fn networks_of_many_shapes_are_settled_with_little_effort() {
    let project = Project::new(&[("Networks.utp", include_str!("../systems/Networks.utp"))]);
    let run = project.run_on_library("check --json --effort 1500000 Networks.utp");
    let objects = run.objects();
    let count = |status: &str| objects.iter().filter(|it| it["status"] == status).count();
    assert_eq!((run.status, count("proved"), count("refuted")), (0, 11, 6), "{run:?}");

    for (name, events) in [
        ("row_fills", 18),
        ("row_overflows", 18),
        ("one_is_left_waiting", 41),
        ("pairs_get_stuck", 24),
        ("pairs_get_stuck_unseen", 12),
    ] {
        assert_eq!(trace_length(&shown(&objects, name)), events, "{name}");
    }
    mentions(&shown(&objects, "pairs_get_stuck_unseen"), &["Lazy(11) (work.11), done.11 offers put.11"]);
    mentions(&shown(&objects, "star_chatters"), &["cycle of hidden events: (work.0), (get.0), (enter.0)"]);
}

#[test]
fn twice_the_components_take_at_most_five_times_the_inferences() {
    for (example, claim) in [
        (PHILOSOPHERS, "theorem tN : CDF ⊑ Polite(N) by rdes_refine"),
        (PHILOSOPHERS, r"theorem tN : CDF ⊑ Polite(N) \ ⦃pick, drop⦄ by rdes_refine"),
        (PHILOSOPHERS, "refute tN : CDF ⊑ Greedy(N)"),
        (SCHEDULER, r"theorem tN : Rota(N, 0) ≡ Ring(N) \ ⦃finish, token⦄ by rdes_eq"),
        (PIPELINE, "theorem tN : Store(N + 1, 0) ≡ Chain(N) by rdes_eq"),
    ] {
        let items = ["15", "30"].map(|size| claim.replace('N', size)).join("\n");
        let run = project(example, &items).run_on_library("check --json T.utp");
        let [small, large] =
            ["t15", "t30"].map(|name| run.objects().into_iter().find(|it| it["name"] == name).unwrap());
        let [fewer, more] = [&small, &large].map(|it| it["inferences"].as_u64().unwrap());
        assert!(run.status == 0 && more < 5 * fewer && more < 1_000_000, "{run:?}");
        assert!(large["status"] == "proved" || trace_length(&shown(&[large], "t30")) == 30);
    }
}

#[test]
fn a_reduction_is_part_of_the_effort_that_is_asked_for() {
    let project = project(PHILOSOPHERS, "theorem t : CDF ⊑ Polite(30) by rdes_refine");
    let short = project.run_on_library("check --json --effort 600000 T.utp").objects().pop().unwrap();
    assert_eq!(short["status"], "unfinished", "{short}");
    let effort =
        message(&short).split_once("--effort ").unwrap().1.split(|c: char| !c.is_ascii_digit()).next().unwrap();
    assert_eq!(project.run_on_library(&format!("check --effort {effort} T.utp")).status, 0);
}

#[test]
fn a_large_network_is_drawn_by_its_smaller_self() {
    let run = project(PIPELINE, "def Long : Action = Chain(19)").run_on_library("graph Long T.utp");
    assert_eq!((run.status, run.stdout.matches("link.20").count()), (0, 20), "{run:?}");
}
