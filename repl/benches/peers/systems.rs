//! The three classic networks of `examples/`, beside SPIN's search of the philosophers.

use crate::measure::{Cost, best, once};
use crate::{peri, skipped, verdict};
use std::path::Path;
use std::process::Command;
use std::{fs, io};

const PHILOSOPHERS: &str = include_str!("../../../examples/Philosophers.utp");
const SCHEDULER: &str = include_str!("../../../examples/Scheduler.utp");
const PIPELINE: &str = include_str!("../../../examples/Pipeline.utp");

/// The sizes of `Polite(11)` and `Polite(8)`, as SPIN counts them too.
const STATES_OF_ELEVEN: f64 = 851_001.0;
const TRANSITIONS_OF_EIGHT: f64 = 99_620.0;

/// Each is to be settled with the default settings, within ten times SPIN's time.
const LARGE: [(&str, &str, &str); 4] = [
    ("Polite(100)", PHILOSOPHERS, "theorem it : CDF ⊑ Polite(100) by rdes_refine"),
    ("Ring(100)", SCHEDULER, r"theorem it : Rota(100, 0) ≡ Ring(100) \ ⦃finish, token⦄ by rdes_eq"),
    ("Chain(99)", PIPELINE, "theorem it : Store(100, 0) ≡ Chain(99) by rdes_eq"),
    ("Greedy(100)", PHILOSOPHERS, "refute it : CDF ⊑ Greedy(100)"),
];

pub fn run(folder: &Path) -> io::Result<()> {
    let spin = skipped("SPIN", spin(folder));
    spin.iter().for_each(|seconds| println!("{:28}{seconds:8.3} s", "SPIN's search of eleven"));
    // Fills the cache.
    once(&mut peri(folder, ""), "")?;
    search(folder, spin)?;
    proof(folder)?;
    for (name, example, claim) in LARGE {
        match once(&mut check(folder, "", example, claim)?, "") {
            Ok(cost) => {
                let ratio = spin.map(|spin| cost.seconds / spin);
                let beside = ratio.map(|it| format!("{it:.1} times SPIN's time, target 10: {}", verdict(it <= 10.0)));
                show(name, &cost, &beside.unwrap_or_default());
            }
            Err(error) => println!("{name:28}{}: {error}", verdict(false)),
        }
    }
    Ok(())
}

/// The time is that of the whole process. The memory is what it takes beyond a run with no claim.
fn search(folder: &Path, spin: Option<f64>) -> io::Result<()> {
    let claim = "theorem it : CDF ⊑ Polite(11) by rdes_refine";
    for (name, jobs) in [("one core", "--jobs 1"), ("all cores", "")] {
        let idle = best(&mut check(folder, jobs, PHILOSOPHERS, "")?)?;
        let cost = best(&mut check(folder, &format!("--no-reductions --trust-search {jobs}"), PHILOSOPHERS, claim)?)?;
        let bytes = (cost.megabytes - idle.megabytes) * 1e6 / STATES_OF_ELEVEN;
        let mut note = format!("{bytes:.0} bytes a state, target 64: {}", verdict(bytes <= 64.0));
        let seconds = if jobs.is_empty() { cost.seconds_by_clock } else { cost.seconds };
        if let Some(ratio) = spin.map(|spin| spin / seconds) {
            note += &format!("; {ratio:.1} times faster than SPIN, target 2: {}", verdict(ratio >= 2.0));
        }
        show(&format!("Polite(11) search, {name}"), &Cost { seconds, ..cost }, &note);
    }
    Ok(())
}

fn proof(folder: &Path) -> io::Result<()> {
    let claim = "theorem it : CDF ⊑ Polite(8) by rdes_refine";
    let cost = once(&mut check(folder, "--no-reductions", PHILOSOPHERS, claim)?, "")?;
    let report: serde_json::Value = serde_json::from_str(cost.output.lines().last().unwrap_or_default())?;
    let inferences = report["inferences"].as_f64().ok_or_else(|| io::Error::other("no count of inferences"))?;
    let (each, has_room) = (inferences / TRANSITIONS_OF_EIGHT, verdict(cost.megabytes < 1000.0));
    let note =
        format!("{each:.0} inferences a transition, target 100: {}; under 1 GB: {has_room}", verdict(each <= 100.0));
    show("Polite(8) proof", &cost, &note);
    Ok(())
}

fn show(work: &str, cost: &Cost, note: &str) {
    println!("{work:28}{:8.3} s {:5.0} MB  {note}", cost.seconds, cost.megabytes);
}

/// The command that checks one claim about an example.
fn check(folder: &Path, options: &str, example: &str, claim: &str) -> io::Result<Command> {
    fs::write(folder.join("Network.utp"), format!("theory Network\n{}\n{claim}", definitions(example)))?;
    Ok(peri(folder, &format!("check --json {options} Network.utp")))
}

/// From its import up to its first claim.
fn definitions(example: &str) -> String {
    let is_claim = |line: &&str| line.starts_with("theorem ") || line.starts_with("refute ");
    let lines = example.lines().skip_while(|line| !line.starts_with("import "));
    lines.take_while(|line| !is_claim(line)).collect::<Vec<_>>().join("\n")
}

fn spin(folder: &Path) -> io::Result<f64> {
    fs::write(folder.join("philosophers.pml"), include_str!("philosophers.pml"))?;
    let run = |program: &Path, arguments: &str| {
        once(Command::new(program).args(arguments.split_whitespace()).current_dir(folder), "")
    };
    run(Path::new("spin"), "-DN=11 -a philosophers.pml")?;
    run(Path::new("cc"), "-O2 -DSAFETY -DNOREDUCE -o pan pan.c")?;
    best(Command::new(folder.join("pan")).arg("-m1000000").current_dir(folder)).map(|cost| cost.seconds)
}
