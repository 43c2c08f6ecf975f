//! `peri check`

use crate::arguments::Check;
use crate::tally::Tally;
use crate::terminal::{Stream, complain, harmless};
use crate::verdict::Verdict;
use crate::{diagnostic, json};
use peri_theories::loader::{Finding, Loader, ReadError, Role, checkable_files, theory_files};
use std::path::{Path, PathBuf};
use std::time::Instant;

type Found = Result<PathBuf, ReadError>;

pub fn run(loader: &mut Loader, check: &Check) -> Verdict {
    let (start, mut verdict, mut tally) = (Instant::now(), Verdict::Holds, Tally::default());
    if check.no_proofs {
        loader.skip_proofs();
    }
    if check.library {
        loader.add_library(Role::Library);
    }
    for file in
        check.files.iter().flat_map(|path| found_at(path, checkable_files(path), ".utp file and no CSPm script"))
    {
        if let Err(error) = file.and_then(|file| loader.add_file(&file, Role::Named)) {
            complain(&error);
            if check.json {
                json::print_unreadable(&error);
            }
            verdict = Verdict::Unusable;
        }
    }
    for message in check.selection.apply(loader) {
        complain(message);
        verdict = Verdict::Unusable;
    }
    if check.watch {
        loader.drop_unneeded();
        loader.recall_with_remarks(|finding| {
            tally.count(finding);
            if !finding.report.holds() || !finding.report.warnings.is_empty() {
                print(check, finding);
            }
        });
    }
    loader.load_with_remarks(|finding| {
        tally.count(finding);
        print(check, finding);
    });
    if check.profile {
        if check.json { Stream::Err } else { Stream::Out }.line(&harmless(&tally.profile()));
    }
    if !check.json {
        Stream::Out.line(&if check.no_proofs {
            tally.of_reading(start.elapsed())
        } else {
            tally.summary(start.elapsed())
        });
    }
    verdict.max(if tally.all_hold() { Verdict::Holds } else { Verdict::Fails })
}

fn print(check: &Check, finding: Finding<'_>) {
    match (finding.report.holds(), finding.role) {
        (true, Role::Imported) => {}
        _ if check.json && finding.report.is_remark() => diagnostic::print(Stream::Err, finding),
        _ if check.json => json::print(finding),
        (true, Role::Named) if !check.quiet => diagnostic::print(Stream::Out, finding),
        _ => diagnostic::print_if_wrong(Stream::Out, finding),
    }
}

/// The file, or the theories in the folder.
pub fn files_at(path: &Path) -> Vec<Found> {
    found_at(path, theory_files(path), ".utp file")
}

/// A folder with nothing `below` it is refused, lest a wrong path pass for success.
fn found_at(path: &Path, below: impl Iterator<Item = Found>, wanted: &str) -> Vec<Found> {
    if !path.is_dir() {
        return vec![Ok(path.to_owned())];
    }
    let files: Vec<_> = below.collect();
    if files.is_empty() { vec![Err(ReadError::new(path, format!("the folder holds no {wanted}")))] } else { files }
}
