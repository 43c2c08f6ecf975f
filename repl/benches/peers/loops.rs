//! Public loop benchmarks with no hints, beside the verdicts of Z3's Spacer.

use crate::measure::once;
use std::collections::BTreeMap;
use std::path::Path;
use std::{env, fs, io};

/// For each problem, as Spacer had.
const SECONDS: f64 = 10.0;

#[derive(Default)]
struct Tally {
    problems: usize,
    settled: usize,
    by_spacer: usize,
    seconds: f64,
}

/// Each problem states its true verdict, as a `theorem` or a `refute`. So it is settled if its file checks.
pub fn run(folder: &Path) -> io::Result<()> {
    let Some(problems) = env::var_os("PERI_BENCH_LOOPS").map(fs::canonicalize).transpose()? else {
        println!("loops is skipped: set PERI_BENCH_LOOPS to a folder with `verdicts.tsv` and a folder for each set");
        return Ok(());
    };
    fs::write(folder.join("Warm.utp"), "import Circus")?;
    once(&mut crate::peri(folder, "check Warm.utp"), "")?;
    let (table, mut sets) = (fs::read_to_string(problems.join("verdicts.tsv"))?, BTreeMap::<&str, Tally>::new());
    for line in table.lines().skip(1) {
        let [set, name, verdict, spacer, ..] = line.split('\t').collect::<Vec<_>>()[..] else { continue };
        let mut check = crate::peri(folder, &format!("check --quiet --jobs 1 --timeout {SECONDS}"));
        let cost = once(check.arg(problems.join(set).join(name).with_extension("utp")), "");
        let seconds = cost.ok().map(|cost| cost.seconds).filter(|seconds| *seconds <= SECONDS);
        let ours = seconds.map_or_else(|| "unsettled".into(), |seconds| format!("{seconds:.2}"));
        println!("{set:16}{name:28}{verdict:7}{ours:>10}   Spacer {spacer}");
        for tally in [set, "together"] {
            let tally = sets.entry(tally).or_default();
            tally.problems += 1;
            tally.settled += usize::from(seconds.is_some());
            tally.by_spacer += usize::from(spacer != "timeout");
            tally.seconds += seconds.unwrap_or(0.0);
        }
    }
    for (set, Tally { problems, settled, by_spacer, seconds }) in sets {
        println!("{set:16}{settled:4} of {problems} settled in {seconds:.1} s; Spacer settles {by_spacer}");
    }
    Ok(())
}
