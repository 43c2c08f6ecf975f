//! `peri replay`

use crate::arguments::Replay;
use crate::json;
use crate::terminal::{Stream, complain, harmless};
use crate::verdict::Verdict;
use crate::wording::counted;
use peri_opentheory::{Article, Axiom, Damage, Fault};
use peri_theories::Status;
use peri_theories::loader::ReadError;
use serde::Serialize;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::time::{Duration, Instant};

const MAX_BYTES: u64 = 2_000_000_000;

/// What became of one article. After a failure, the counts are those of the lines before it.
#[derive(Serialize)]
struct Outcome {
    file: String,
    status: Status,
    theorems: usize,
    assumptions: usize,
    inferences: u64,
    /// The standard axioms among the assumptions.
    axioms: Vec<&'static str>,
    left_over: usize,
    ms: u128,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
}

pub fn run(replay: &Replay, timeout: Option<Duration>) -> Verdict {
    let one = |file: &Path| {
        let outcome = check(file, timeout);
        let verdict = match outcome.status {
            Status::Proved => Verdict::Holds,
            Status::Error => Verdict::Unusable,
            _ => Verdict::Fails,
        };
        outcome.message.iter().filter(|_| verdict == Verdict::Unusable).for_each(complain);
        if replay.json {
            json::write(&outcome);
        } else if verdict != Verdict::Unusable {
            Stream::Out.line(&harmless(&outcome.wording()));
        }
        verdict
    };
    replay.files.iter().map(|file| one(file)).fold(Verdict::Holds, Verdict::max)
}

fn check(file: &Path, timeout: Option<Duration>) -> Outcome {
    let start = Instant::now();
    let outcome = |status, article: &Article, message| {
        let mut axioms: Vec<Axiom> = article.assumptions.iter().filter_map(Axiom::stated_by).collect();
        axioms.sort();
        Outcome {
            file: file.display().to_string(),
            status,
            theorems: article.theorems.len(),
            assumptions: article.assumptions.len(),
            inferences: article.inferences,
            axioms: axioms.into_iter().map(Axiom::name).collect(),
            left_over: article.left_over,
            ms: start.elapsed().as_millis(),
            line: None,
            rule: None,
            message,
        }
    };
    let deadline = timeout.and_then(|timeout| start.checked_add(timeout));
    match read(file).map(|text| peri_opentheory::replay(&text, deadline)) {
        Ok(Ok(article)) => outcome(Status::Proved, &article, None),
        Ok(Err(ref damage @ Damage { line, command, ref fault, ref so_far })) => {
            let status = if *fault == Fault::Timeout { Status::Timeout } else { Status::Failed };
            let outcome = outcome(status, so_far, Some(format!("line {line}: {damage}")));
            Outcome { line: Some(line), rule: command.map(|command| command.word()), ..outcome }
        }
        Err(error) => outcome(Status::Error, &Article::default(), Some(ReadError::new(file, error).to_string())),
    }
}

/// Articles are usually passed around compressed, and editors may add a byte-order mark.
fn read(file: &Path) -> io::Result<Vec<u8>> {
    let (file, mut text) = (File::open(file)?, Vec::new());
    let size = file.metadata()?.len();
    if size <= MAX_BYTES {
        text.try_reserve_exact(size as usize)?;
        file.take(MAX_BYTES + 1).read_to_end(&mut text)?;
    }
    match text[..] {
        _ if size.max(text.len() as u64) > MAX_BYTES => {
            return Err(io::Error::other(format!(
                "it is past the limit of {MAX_BYTES} bytes on the size of an article"
            )));
        }
        [0x1f, 0x8b, ..] | [0xfd, b'7', b'z', ..] | [b'B', b'Z', b'h', ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            return Err(io::Error::other("it is compressed; unpack it first"));
        }
        [0xef, 0xbb, 0xbf, ..] => drop(text.drain(..3)),
        _ => {}
    }
    Ok(text)
}

impl Outcome {
    fn wording(&self) -> String {
        let Outcome { file, axioms, ms, .. } = self;
        if let Some(message) = &self.message {
            return format!("failed {file}, {message}");
        }
        let mut kinds: Vec<String> = axioms.iter().map(ToString::to_string).collect();
        let others = self.assumptions - axioms.len();
        kinds.extend((others > 0).then(|| format!("{others} beyond the axioms")));
        let kinds = if kinds.is_empty() { String::new() } else { format!(" ({})", kinds.join(", ")) };
        let (theorems, assumptions) = (counted(self.theorems, "theorem"), counted(self.assumptions, "assumption"));
        let inferences = counted(self.inferences, "inference");
        let mut text = format!("replayed {file}: {theorems}, {assumptions}{kinds}, {inferences} ({ms} ms)");
        if self.left_over > 0 {
            text += &format!("\nwarning: it ends with {} in use; was it cut short?", counted(self.left_over, "object"));
        }
        text
    }
}
