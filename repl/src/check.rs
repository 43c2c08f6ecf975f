//! `peri check`

use crate::arguments::Check;
use crate::tally::Tally;
use crate::terminal::{Stream, complain, harmless};
use crate::verdict::Verdict;
use crate::{diagnostic, json};
use peri_theories::loader::{Finding, Loader, ReadError, Role, theory_files};
use std::path::{Path, PathBuf};
use std::time::Instant;

pub fn run(loader: &mut Loader, check: &Check) -> Verdict {
    let (start, mut verdict, mut tally) = (Instant::now(), Verdict::Holds, Tally::default());
    if check.library {
        loader.add_library(Role::Library);
    }
    for file in check.files.iter().flat_map(|path| files_at(path)) {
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
            if !finding.report.status.holds() || !finding.report.warnings.is_empty() {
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
        Stream::Out.line(&tally.summary(start.elapsed()));
    }
    verdict.max(if tally.all_hold() { Verdict::Holds } else { Verdict::Fails })
}

fn print(check: &Check, finding: Finding<'_>) {
    match (finding.report.status.holds(), finding.role) {
        (true, Role::Imported) => {}
        _ if check.json && finding.report.is_remark() => diagnostic::print(Stream::Err, finding),
        _ if check.json => json::print(finding),
        (true, Role::Named) if !check.quiet => diagnostic::print(Stream::Out, finding),
        _ => diagnostic::print_if_wrong(Stream::Out, finding),
    }
}

/// A folder without theories is refused, lest a wrong path pass for success.
pub fn files_at(path: &Path) -> Vec<Result<PathBuf, ReadError>> {
    if !path.is_dir() {
        return vec![Ok(path.to_owned())];
    }
    let files: Vec<_> = theory_files(path).collect();
    if files.is_empty() { vec![Err(ReadError::new(path, "the folder holds no .utp file"))] } else { files }
}
