//! Random recursive, concurrent systems, whose claims are all settled.

use crate::project::Project;
use std::fs;
use std::path::Path;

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
