//! The three classic networks of `examples/`, beside SPIN's search of the philosophers.

use crate::measure::once;
use crate::{peri, skipped};
use std::path::Path;
use std::process::Command;
use std::{fs, io};

const PHILOSOPHERS: &str = include_str!("../../../examples/Philosophers.utp");
const SCHEDULER: &str = include_str!("../../../examples/Scheduler.utp");
const PIPELINE: &str = include_str!("../../../examples/Pipeline.utp");

const CLAIMS: [(&str, &str); 4] = [
    (PHILOSOPHERS, "theorem it : CDF ⊑ Polite(7) by rdes_refine"),
    (PHILOSOPHERS, "refute it : CDF ⊑ Greedy(10)"),
    (SCHEDULER, r"theorem it : Rota(8, 0) ≡ Ring(8) \ ⦃finish, token⦄ by rdes_eq"),
    (PIPELINE, "theorem it : Store(11, 0) ≡ Chain(10) by rdes_eq"),
];

pub fn run(folder: &Path) -> io::Result<()> {
    if let Some(seconds) = skipped("SPIN", spin(folder)) {
        println!("{seconds:8.3} s           SPIN's search of eleven philosophers");
    }
    // Fills the cache.
    once(&mut peri(folder, ""), "")?;
    for (example, claim) in CLAIMS {
        fs::write(folder.join("Network.utp"), format!("theory Network\n{}\n{claim}", definitions(example)))?;
        let cost = once(&mut peri(folder, "check --quiet Network.utp"), "")?;
        println!("{:8.3} s {:5.0} MB  {claim}", cost.seconds, cost.megabytes);
    }
    Ok(())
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
    run(&folder.join("pan"), "-m10000000").map(|cost| cost.seconds)
}
