//! Random Circus conjectures, 100 true and 100 false. Each gets its verdict, and never the other.

use crate::project::Project;

const TRUE: [&str; 2] = [include_str!("../conjectures/SmallTrue.utp"), include_str!("../conjectures/LargeTrue.utp")];
const FALSE: [&str; 2] = [include_str!("../conjectures/SmallFalse.utp"), include_str!("../conjectures/LargeFalse.utp")];

fn all_are(status: &str, theories: [String; 2]) {
    let project = Project::new(&[("Small.utp", &theories[0]), ("Large.utp", &theories[1])]);
    let objects = project.run_on_library("check --json Small.utp Large.utp").objects();
    let others: Vec<String> = objects.iter().filter(|it| it["status"] != status).map(ToString::to_string).collect();
    assert!(others.is_empty(), "{}", others.join("\n"));
    assert_eq!(objects.len(), 100);
}

#[test]
fn the_true_ones_are_proved() {
    all_are("proved", TRUE.map(str::to_owned));
}

#[test]
fn the_false_ones_are_refuted() {
    all_are("refuted", FALSE.map(str::to_owned));
}

#[test]
fn no_true_one_is_refuted() {
    let denied =
        |text: &str| text.replace("\ntheorem ", "\nrefute ").replace("by rdes_refine", "").replace("by rdes_eq", "");
    all_are("failed", TRUE.map(denied));
}

#[test]
fn no_false_one_is_proved() {
    let claim = |line: &str| match line.strip_prefix("refute ") {
        Some(rest) => format!("theorem {rest} by {}\n", if rest.contains('≡') { "rdes_eq" } else { "rdes_refine" }),
        None => format!("{line}\n"),
    };
    all_are("failed", FALSE.map(|text| text.lines().map(claim).collect()));
}
