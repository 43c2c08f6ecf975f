//! A machine that fails in the middle of the work.

use crate::project::{FINE, Project, Run, mentions, under};
use std::fs::{self, File};
use std::os::unix::fs::OpenOptionsExt;

/// A write past the first block of a file kills the program, or fails as on a full disk.
const KILLED: &str = "ulimit -c 0; ulimit -f 1";
const FULL: &str = "trap '' XFSZ; ulimit -f 1";

fn project() -> Project {
    Project::new(&[("T.utp", &format!("import Logic\n{FINE}"))])
}

fn files(project: &Project) -> Vec<String> {
    let names = fs::read_dir(project.path("")).unwrap().map(|file| file.unwrap().file_name().into_string().unwrap());
    // A file system without unnamed files is left with a hidden one.
    let has_unnamed = File::options().write(true).custom_flags(libc::O_TMPFILE).open(project.path("")).is_ok();
    let mut names: Vec<String> = names.filter(|name| has_unnamed || !name.starts_with('.')).collect();
    names.sort();
    names
}

#[test]
fn a_kill_while_the_cache_is_written_leaves_later_runs_right() {
    let project = project();
    assert_eq!(under(KILLED, &project.command("check T.utp")).output().unwrap().status.code(), None);
    assert_eq!(fs::read_dir(project.path("cache")).unwrap().count(), 1);
    for rests_on in [0, 1] {
        let objects = project.run("check --json T.utp").gives(0, &["T.utp:2 proved"]);
        assert!(objects[0]["rests_on"].as_array().unwrap().len() <= rests_on);
    }
}

#[test]
fn a_full_disk_costs_the_cache_and_nothing_else() {
    let project = project();
    for _ in 0..2 {
        let run = Run::of(&mut under(FULL, &project.command("check --json T.utp")), "");
        run.gives(0, &["T.utp:2 proved"]);
        assert_eq!(run.stderr, "");
    }
}

#[test]
fn results_that_cannot_be_written_are_no_success() {
    let run = Run::of(&mut under("exec > /dev/full", &project().command("check T.utp")), "");
    assert_eq!(run.status, 2);
    mentions(&run.stderr, &["cannot write the output"]);
}

#[test]
fn a_home_folder_is_not_needed() {
    let project = project();
    // Not even the superuser can write below `/proc`.
    for home in [None, Some(""), Some("/proc"), Some("/proc/absent")] {
        let mut command = project.command("check --json T.utp");
        command.env_clear().envs(home.map(|home| ("HOME", home)));
        // Without `HOME` the system still knows the real home, which a test must not write to.
        command.envs(home.is_none_or(str::is_empty).then_some(("XDG_CACHE_HOME", "/proc/absent")));
        let run = Run::of(&mut command, "");
        run.gives(0, &["T.utp:2 proved"]);
        assert_eq!(run.stderr, "");
    }
}

#[test]
fn a_save_that_is_cut_short_leaves_the_old_file() {
    let project = project();
    let old = fs::read(project.path("T.utp")).unwrap();
    let work = format!("-- {}\ndef d = true\n", "long ".repeat(1_000));
    for (fault, status) in [(KILLED, None), (FULL, Some(1))] {
        for save in [":save\ny\n", ":save New.utp\n"] {
            project.write("input", format!("{work}{save}"));
            let output = under(&format!("{fault}; exec < input"), &project.command("repl --fresh T.utp")).output();
            assert_eq!(output.unwrap().status.code(), status);
            assert_eq!(fs::read(project.path("T.utp")).unwrap(), old);
            assert_eq!(files(&project), ["T.utp", "input"]);
        }
    }
}

#[test]
fn an_export_that_is_cut_short_leaves_the_old_article() {
    let project = project();
    project.write("Old.art", "the old article");
    for (fault, status) in [(KILLED, None), (FULL, Some(2))] {
        for article in ["Old.art", "New.art"] {
            let output = under(fault, &project.command(&format!("export T.utp -o {article}"))).output();
            assert_eq!(output.unwrap().status.code(), status);
            assert_eq!(fs::read(project.path("Old.art")).unwrap(), b"the old article");
            assert_eq!(files(&project), ["Old.art", "T.utp"]);
        }
    }
}

#[test]
fn names_stay_text_in_an_article() {
    let text = "import Logic\n-- \"thm\\\ndef été' = true\ntheorem 残高 : été' by simp(été')";
    let project = Project::new(&[("a \"b\\.utp", text)]);
    assert_eq!(Run::of(project.command("export -o T.art").arg("a \"b\\.utp"), "").status, 0);
    mentions(&fs::read_to_string(project.path("T.art")).unwrap(), &["été'"]);
    assert_eq!(project.run("replay T.art").status, 0);
}
