//! `peri graph`. Each machine is written back as processes, which are proved equal to the action that was drawn.

use crate::project::{Project, Run, mentions};
use std::fs;

const MODEL: &str = "import Circus
datatype Bit = Lo | Hi
channels Event = inp(Bit) | mid(Bit) | out(Bit) | a | b | c
type Action = action(unit, Event)
process Copy : Action = inp?v → out!v → Copy
process Thrice : Action = a → a → a → Thrice
process Both : Action = a → b → Both
process Count(n : nat) : Action = a → Count(n + 1)
def Chain : Action = (Copy[[out ← mid]] ⟦⦃mid⦄⟧ Copy[[inp ← mid]]) \\ ⦃mid⦄
";

/// Each action, and the number of states of its smallest machine.
const MACHINES: &[(&str, usize)] = &[
    ("Thrice", 1),
    ("Chain", 7),
    ("Both ||| Both", 3),
    ("Both \\ {a}", 1),
    ("Thrice ⊓ (Thrice ⊓ a → Thrice)", 1),
    ("Both ⊓ Thrice", 4),
    ("c → (Both \\ {a, b}) □ b → Stop", 3),
    ("Both ⊓ (Thrice \\ {a})", 1),
    ("(a → Stop □ b → Both) \\ {b}", 3),
    ("Both △ Skip", 3),
    ("(a → Skip ||| b → Skip) ; Skip", 4),
];

fn graph(project: &Project, action: &str, options: &str) -> Run {
    Run::of(project.with_library(&format!("graph {options}")).args([action, "M.utp"]), "")
}

/// A `process` command with an equation for each state, called `stem` and its number.
fn equations(stem: &str, dot: &str) -> Vec<String> {
    let lines = || dot.lines().map(str::trim).filter(|line| line.starts_with(|c: char| c.is_ascii_digit()));
    let equation = |(number, looks): (usize, &str)| {
        let (mut visible, mut silent) = (vec!["Stop".to_owned()], Vec::new());
        for arrow in lines().filter_map(|line| line.strip_prefix(&format!("{number} -> "))) {
            let target = format!("{stem}{}", arrow.split(' ').next().unwrap());
            match arrow.split('"').nth(1) {
                Some(events) => visible.extend(events.split("\\n").map(|event| format!("{event} → {target}"))),
                None => silent.push(target),
            }
        }
        let body = match visible.join(" □ ") {
            _ if looks.contains("diverges") => "Chaos".to_owned(),
            _ if looks.contains("ends") => "Skip".to_owned(),
            offers if silent.is_empty() => offers,
            offers => format!("({offers}) [> ({})", silent.join(" ⊓ ")),
        };
        format!("{stem}{number} : Action = {body}\n")
    };
    lines().filter(|line| !line.contains("->")).enumerate().map(equation).collect()
}

#[test]
fn the_machine_is_smallest_and_equals_its_action() {
    let (project, mut theory) = (Project::new(&[("M.utp", MODEL)]), "import M\n".to_owned());
    for (number, (action, states)) in MACHINES.iter().enumerate() {
        let run = graph(&project, action, "");
        let equations = equations(&format!("S{number}_"), &run.stdout);
        assert_eq!((run.status, equations.len()), (0, *states), "{action}\n{}{}", run.stdout, run.stderr);
        theory +=
            &format!("process {}theorem t{number} : S{number}_0 ≡ ({action}) by rdes_eq\n", equations.join("  and "));
    }
    project.write("Same.utp", &theory);
    let run = project.run_on_library("check Same.utp");
    assert_eq!(run.status, 0, "{theory}{}", run.stdout);
}

#[test]
fn svg_goes_to_a_file_or_the_output() {
    let project = Project::new(&[("M.utp", MODEL)]);
    assert_eq!(graph(&project, "Chain", "-o chain.svg").status, 0);
    let svg = fs::read_to_string(project.path("chain.svg")).unwrap();
    assert_eq!((svg.matches("<ellipse").count(), svg.matches(">out.Hi<").count()), (7, 3));
    mentions(&graph(&project, "(Stop : Action)", "--svg").stdout, &["<svg", ">deadlock<"]);
}

#[test]
#[cfg(target_os = "linux")]
fn the_output_may_be_a_pipe_or_a_device() {
    let project = Project::new(&[("M.utp", MODEL)]);
    assert_eq!(graph(&project, "Copy", "-o /dev/stdout").stdout, graph(&project, "Copy", "").stdout);
    assert_eq!(graph(&project, "Copy", "-o /dev/null").status, 0);
}

#[test]
fn what_cannot_be_drawn_is_explained() {
    let project = Project::new(&[("M.utp", MODEL)]);
    for (action, options, status, reason) in [
        ("Cpy", "", 1, "did you mean `Copy`"),
        ("Lo", "", 1, "not an action"),
        ("Count(0)", "", 1, "values of `n`"),
        ("Copy", "-o M.utp", 2, "would overwrite a theory"),
        ("Copy", "-o no/folder.dot", 2, "cannot write"),
    ] {
        let run = graph(&project, action, options);
        assert!(run.status == status && run.stdout.is_empty() && run.stderr.contains(reason), "{action}: {run:?}");
    }
}
