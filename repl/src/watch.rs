//! `peri check --watch`

use crate::arguments::Check;
use crate::check;
use crate::terminal::Stream;
use crate::verdict::Verdict;
use peri_theories::loader::{EXTENSION, Loader, checkable_files};
use peri_theories::scripts::is_script;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant, SystemTime};

/// Polling works on every file system, and with editors that save by renaming.
const PAUSE: Duration = Duration::from_millis(100);
/// In a large tree, the pause is this many times as long as a look.
const IDLE_RATIO: u32 = 10;

/// The size and the date of a file.
type Stamp = (u64, Option<SystemTime>);
/// Of each file that could matter.
type Snapshot = BTreeMap<PathBuf, Stamp>;

/// Runs until the program is interrupted.
pub fn run(loader: &mut Loader, check: &Check) -> Verdict {
    let mut seen = snapshot(loader, check);
    loop {
        loader.start_round();
        check::run(loader, check);
        // Which files a script includes is known only now.
        let included = loader.script_paths().filter(|path| !seen.contains_key(path)).filter_map(stamp);
        seen.extend(Vec::from_iter(included));
        Stream::Err.line("Watching for changes; Ctrl-C stops.");
        let next = settled_change(&seen, || snapshot(loader, check));
        let changed: BTreeSet<&PathBuf> =
            seen.keys().chain(next.keys()).filter(|path| seen.get(*path) != next.get(*path)).collect();
        let names: Vec<String> = changed.iter().map(|path| path.display().to_string()).collect();
        Stream::Err.line(&crate::terminal::harmless(&format!("\nChanged: {}", names.join(", "))));
        seen = next;
    }
}

/// Waits until the files differ from `seen` and have stopped changing, lest half a save be read.
fn settled_change(seen: &Snapshot, look: impl Fn() -> Snapshot) -> Snapshot {
    let mut latest = seen.clone();
    loop {
        let start = Instant::now();
        let next = look();
        if next == latest && next != *seen {
            return next;
        }
        latest = next;
        thread::sleep(PAUSE.max(start.elapsed() * IDLE_RATIO));
    }
}

/// Covers every place where an import is looked for, so that one that was missing is noticed too.
fn snapshot(loader: &Loader, check: &Check) -> Snapshot {
    let (folders, files): (Vec<&PathBuf>, Vec<&PathBuf>) = check.files.iter().partition(|path| path.is_dir());
    let below = folders.into_iter().chain(loader.search_path()).flat_map(|folder| checkable_files(folder).flatten());
    let parents: BTreeSet<&Path> = files.iter().filter_map(|file| file.parent()).collect();
    below
        .chain(parents.into_iter().flat_map(theories_in))
        .chain(files.into_iter().cloned())
        .chain(loader.script_paths())
        .filter_map(stamp)
        .collect()
}

fn stamp(path: PathBuf) -> Option<(PathBuf, Stamp)> {
    let facts = path.metadata().ok()?;
    Some((path, (facts.len(), facts.modified().ok())))
}

fn theories_in(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let entries = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
    let names = entries.map(|entry| entry.file_name()).filter(|name| !name.as_encoded_bytes().starts_with(b"."));
    names
        .map(|name| folder.join(name))
        .filter(|path| path.extension().is_some_and(|it| it == EXTENSION) || is_script(path))
}
