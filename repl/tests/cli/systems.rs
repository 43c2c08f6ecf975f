//! Recursive, concurrent systems. The claims about finite ones are settled, and the others are read as statements.

use crate::project::Project;
use std::fs;
use std::path::Path;

/// The theory with each claim taken on trust, and the number of its claims.
fn unproved(theory: &str) -> (String, usize) {
    let (mut text, mut claims) = (String::new(), 0);
    for line in theory.lines().map(|line| line.replace("by rdes_refine", "").replace("by rdes_eq", "")) {
        match line.strip_prefix("theorem ").or(line.strip_prefix("refute ")) {
            Some(claim) => {
                text += &format!("theorem {claim} by sorry\n");
                claims += 1;
            }
            None => text += &format!("{line}\n"),
        }
    }
    (text, claims)
}

fn all_are_read(files: &[&str], expected_claims: usize) {
    let (project, mut claims) = (Project::new(&[]), 0);
    for file in files {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/systems").join(file);
        let (text, count) = unproved(&fs::read_to_string(path).unwrap());
        project.write(file, text);
        claims += count;
    }
    let objects = project.run_on_library(&format!("check --json --timeout 600 {}", files.join(" "))).objects();
    let (trusted, others): (Vec<_>, Vec<_>) = objects.iter().partition(|it| it["status"] == "unfinished");
    let wrong = Vec::from_iter(others.iter().filter(|it| it["status"] != "proved").map(ToString::to_string));
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(trusted.iter().all(|it| it["statement"].is_string()), "{trusted:#?}");
    assert_eq!((claims, trusted.len()), (expected_claims, expected_claims));
}

#[test]
fn the_unbounded_systems_are_read() {
    all_are_read(&["AlternatingBit.utp", "Unbounded.utp"], 11);
}

#[test]
fn the_random_systems_are_settled() {
    let (project, files) = (Project::new(&[]), ["SmallTrue.utp", "SmallFalse.utp", "LargeTrue.utp", "LargeFalse.utp"]);
    for file in files {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/systems").join(file);
        project.write(file, fs::read_to_string(path).unwrap());
    }
    let objects = project.run_on_library(&format!("check --json --timeout 600 {}", files.join(" "))).objects();
    let count = |status: &str| objects.iter().filter(|it| it["status"] == status).count();
    assert_eq!((count("proved"), count("refuted"), objects.len()), (70, 70, 140));
}
