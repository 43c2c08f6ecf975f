//! The language server: how soon an edited proof has its verdict, and whether memory stays level.

#[path = "../../tests/cli/lsp/client.rs"]
mod client;

use crate::measure::once;
use crate::{peri, verdict};
use client::Client;
use serde_json::Value;
use std::path::Path;
use std::time::Instant;
use std::{fs, io};

const FILE: &str = "Edited.utp";
const THEOREMS: usize = 200;
const EDITS: usize = 1_000;
/// The allocator and the tables that proofs share have settled after so many edits.
const WARMING: usize = 200;
/// Memory counts as level if it grows by less than this share after that.
const LEVEL: f64 = 0.1;

/// Arithmetic, lists, relations and contracts in turn. Each proof ends in a comment that an edit can find.
fn theorem(n: usize) -> String {
    let (claim, proof) = match n % 4 {
        0 => (format!("(a b : int) assumes a + {n} < b : 2 * a + {n} < 2 * b"), "arith"),
        1 => (format!("(s : list(nat)) : #(s ⁀ ⟨{n}⟩) = #s + 1"), "induct(s) ; simp"),
        2 => (format!(": (x := x + {n} ; x := x + 1 : rel(Store)) ≡ x := x + {}", n + 1), "rel_auto"),
        _ => (format!(": [true ⊢ true | x' > x] ⊑ Count({n})"), "rdes_refine"),
    };
    format!("theorem t{n} {claim}\n  by\n    {proof} -- {n}.\n")
}

fn theory() -> String {
    let header = "import Circus\nstate Store = { x : int }\nchannels Event = tick | out(int)\n\
                  def Count(n : int) : action(Store, Event) = tick → x := x + n ; out!x → Skip\n";
    header.to_owned() + &String::from_iter((0..THEOREMS).map(theorem))
}

/// Seconds from an edit to the end of the check that follows it.
fn edit(client: &mut Client, old: &str, new: &str) -> (f64, Vec<Value>) {
    let start = Instant::now();
    client.edit(FILE, old, new);
    let diagnostics = client.settle(FILE);
    (start.elapsed().as_secs_f64(), diagnostics)
}

pub fn run(folder: &Path) -> io::Result<()> {
    fs::write(folder.join(FILE), theory())?;
    let mut check = peri(folder, &format!("check --json --jobs 1 {FILE}"));
    let checked = once(&mut check, "").and_then(|_| once(&mut check, ""))?;
    let milliseconds = |line| serde_json::from_str::<Value>(line).ok()?["ms"].as_f64();
    let own = Vec::from_iter(checked.output.lines().filter_map(milliseconds).map(|ms| ms / 1e3));

    let mut client = Client::start(&mut peri(folder, "lsp"));
    client.open(FILE, &theory());
    client.settle(FILE);
    let (mut times, mut within, mut warm) = (Vec::new(), 0, None);
    for round in 0..EDITS / 2 {
        // Each proof in turn is broken, and then mended in a way that has not been seen before.
        let n = round * 37 % THEOREMS;
        let line =
            client.text(FILE).lines().find(|line| line.ends_with(&format!(" -- {n}."))).unwrap_or_default().to_owned();
        let broken = format!("    assumption -- {n}.");
        let (_, failures) = edit(&mut client, &line, &broken);
        let (seconds, none) = edit(&mut client, &broken, &format!(" {line}"));
        if failures.len() != 1 || !none.is_empty() {
            return Err(io::Error::other(format!("the verdicts on t{n} are wrong: {failures:?}, {none:?}")));
        }
        within += usize::from(seconds <= 2.0 * own[n] + checked.seconds_by_clock / 20.0);
        times.push(seconds);
        warm = warm.or_else(|| megabytes(&client).filter(|_| 2 * round >= WARMING));
    }
    times.sort_by(f64::total_cmp);
    println!(
        "{:22}{:8.3} s median, {:.3} s at most; the file takes {:.3} s; {within} of {} within the bound: {}",
        "verdict on an edit",
        times[times.len() / 2],
        times[times.len() - 1],
        checked.seconds_by_clock,
        times.len(),
        verdict(within == times.len()),
    );
    match warm.zip(megabytes(&client)) {
        Some((warm, last)) => {
            let verdict = verdict(last <= warm * (1.0 + LEVEL));
            println!(
                "{:22}{warm:8.0} MB after {WARMING} edits, {last:.0} MB after {EDITS}: {verdict}",
                "memory of the server"
            );
        }
        None => println!("memory of the server is skipped: it is read from /proc"),
    }
    Ok(())
}

fn megabytes(client: &Client) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{}/status", client.server.id())).ok()?;
    let kilobytes =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next()?.parse::<f64>().ok());
    kilobytes.map(|it| it * 1024.0 / 1e6)
}
