//! Measures Peri beside its peers, and how its cost grows. `docs/performance.md` has the method.
//!
//! `cargo bench -p peri` runs everything; `cargo bench -p peri -- replay growth` only those parts.

mod advice;
mod editor;
mod hol_light;
mod loops;
mod measure;
mod models;
mod systems;

use measure::{best, once};
use models::{FAMILIES, MAX_GROWTH};
use std::path::Path;
use std::process::Command;
use std::{env, fs, io};

const GOALS: &str = include_str!("../../../theories/tests/numbers/Goals.utp");

fn main() -> io::Result<()> {
    let wanted: Vec<String> = env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let folder = tempfile::tempdir()?;
    type Part = fn(&Path) -> io::Result<()>;
    let parts = [
        ("replay", replay as Part),
        ("proving", proving),
        ("growth", growth),
        ("systems", systems::run),
        ("loops", loops::run),
        ("editor", editor::run),
        ("try", advice::run),
    ];
    for (name, part) in parts {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            part(folder.path())?;
        }
    }
    Ok(())
}

fn peri(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_peri"));
    command.args(arguments.split_whitespace()).current_dir(folder).env("PERI_CACHE_DIR", folder.join("cache"));
    command
}

fn verdict(is_met: bool) -> &'static str {
    if is_met { "met" } else { "MISSED" }
}

fn compare(work: &str, seconds: f64, note: &str, peer: Option<f64>, target: f64) {
    let beside = peer.map_or(String::new(), |peer| {
        let verdict = verdict(peer / seconds >= target);
        format!("peer {peer:8.3} s  {:6.0} times faster, target {target}: {verdict}", peer / seconds)
    });
    println!("{work:22}{seconds:8.3} s {note:>8}  {beside}");
}

fn skipped<T>(peer: &str, outcome: io::Result<T>) -> Option<T> {
    outcome.inspect_err(|error| println!("{peer} is skipped: {error}")).ok()
}

fn replay(folder: &Path) -> io::Result<()> {
    let Some(article) = env::var_os("PERI_BENCH_ARTICLE") else {
        println!("replay is skipped: set PERI_BENCH_ARTICLE to the OpenTheory standard library, as one article");
        return Ok(());
    };
    let ours = best(peri(folder, "replay").arg(&article))?;
    let mut reference = Command::new("opentheory");
    reference.args(["--minheap", "2G", "info", "--theory", "--show-assumptions"]).arg(&article).env("HOME", folder);
    let theirs = skipped("opentheory", once(&mut reference, ""));
    compare("replay", ours.seconds, &format!("{:.0} MB", ours.megabytes), theirs.map(|cost| cost.seconds), 70.0);
    Ok(())
}

fn proving(folder: &Path) -> io::Result<()> {
    let theirs = skipped("HOL Light", hol_light::run());
    let mut items = GOALS.split("\ntheorem ");
    let (header, goals) = (items.next().unwrap_or_default(), items.collect::<Vec<_>>());
    let seconds = |goals: &[&str]| {
        fs::write(folder.join("Goals.utp"), [&[header], goals].concat().join("\ntheorem "))?;
        best(&mut peri(folder, "check --quiet --jobs 1 Goals.utp")).map(|cost| cost.seconds)
    };
    // The JSON's `ms` is a whole number, too coarse for goals that take less than one.
    let start = seconds(&[])?;
    for (kind, first_order) in [("first-order", true), ("arithmetic", false)] {
        let is_kind = |name: &str| name.starts_with("first_order") == first_order;
        let counts = |name: &str| {
            is_kind(name) && theirs.as_ref().is_none_or(|run| run.proved.iter().any(|goal| goal.0 == name))
        };
        let chosen: Vec<&str> =
            goals.iter().copied().filter(|goal| goal.split_whitespace().next().is_some_and(counts)).collect();
        let peer =
            theirs.as_ref().map(|run| run.proved.iter().filter(|goal| is_kind(&goal.0)).map(|goal| goal.1).sum());
        compare(&format!("{} {kind} goals", chosen.len()), seconds(&chosen)? - start, "", peer, 10.0);
    }
    let load = theirs.map(|run| run.load_seconds);
    let library = once(&mut peri(folder, "check --library --fresh --quiet"), "")?;
    compare("library, fresh", library.seconds, &format!("{:.0} MB", library.megabytes), load, 10.0);
    let start = best(&mut peri(folder, ""))?;
    compare("start to prompt", start.seconds, &format!("{:.0} MB", start.megabytes), load, 1000.0);
    Ok(())
}

fn growth(folder: &Path) -> io::Result<()> {
    for family in FAMILIES {
        let cost = |size| {
            fs::write(folder.join("Scale.utp"), (family.theory)(size))?;
            best(&mut peri(folder, "check --quiet Scale.utp"))
        };
        let ([few, more], small, large) = (family.sizes, cost(family.sizes[0])?, cost(family.sizes[1])?);
        let (time, memory) = (large.seconds / small.seconds, large.megabytes / small.megabytes);
        let verdict = verdict(time.max(memory) <= MAX_GROWTH);
        println!(
            "{:22}{:8.3} s to {:.3} s, {:.0} MB to {:.0} MB: {time:.1} times the time, {memory:.1} times the memory: {verdict}",
            format!("{} {few} to {more}", family.name),
            small.seconds,
            large.seconds,
            small.megabytes,
            large.megabytes,
        );
    }
    Ok(())
}
