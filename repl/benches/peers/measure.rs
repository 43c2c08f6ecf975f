//! Running a program, and what that cost.

use std::io::{self, Read, Seek, Write};
use std::process::{Command, Stdio};
use std::time::Instant;
use wait4::Wait4;

pub struct Cost {
    /// User and system time, on all threads.
    pub seconds: f64,
    pub seconds_by_clock: f64,
    pub megabytes: f64,
    pub output: String,
}

/// Fails if the program cannot be started, or does not succeed.
pub fn once(command: &mut Command, input: &str) -> io::Result<Cost> {
    let (mut given, mut printed) = (tempfile::tempfile()?, tempfile::tempfile()?);
    given.write_all(input.as_bytes())?;
    given.rewind()?;
    let start = Instant::now();
    let used = command.stdin(given).stdout(printed.try_clone()?).stderr(Stdio::null()).spawn()?.wait4()?;
    let seconds_by_clock = start.elapsed().as_secs_f64();
    if !used.status.success() {
        return Err(io::Error::other(format!("{command:?} ended with {}", used.status)));
    }
    let mut output = String::new();
    printed.rewind()?;
    printed.read_to_string(&mut output)?;
    let seconds = (used.rusage.utime + used.rusage.stime).as_secs_f64();
    Ok(Cost { seconds, seconds_by_clock, megabytes: used.rusage.maxrss as f64 / 1e6, output })
}

/// The fastest of three runs.
pub fn best(command: &mut Command) -> io::Result<Cost> {
    (0..2).try_fold(once(command, "")?, |best, _| {
        let next = once(command, "")?;
        Ok(if next.seconds < best.seconds { next } else { best })
    })
}
