//! Checking an article of version 5 or 6: each command is one call to the kernel, or a few.

mod depth;
mod dictionary;
mod machine;
mod object;
mod symbols;

use crate::Command;
use machine::Machine;
use object::Object;
use peri_kernel::{Name, Thm};
use std::time::Instant;

/// The oracle tag of whatever rests on an article's assumptions.
pub const ASSUMED: &str = "assumed";

/// What an article has proved. Each list is without repeats, in the order of the text.
#[derive(Debug, Default)]
pub struct Article {
    pub theorems: Vec<Thm>,
    pub assumptions: Vec<Thm>,
    /// The commands that made a theorem, definitions and assumptions included.
    pub inferences: u64,
    /// The objects that were still on the stack or in the dictionary at the end.
    pub left_over: usize,
}

#[derive(Debug, thiserror::Error)]
#[error("{}{fault}", command.map_or(String::new(), |command| format!("{}: ", command.word())))]
pub struct Damage {
    pub line: usize,
    /// None if the line is not a named command.
    pub command: Option<Command>,
    pub fault: Fault,
    /// What the lines before it established.
    pub so_far: Box<Article>,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("`{0}` is not a command")]
    UnknownCommand(String),
    #[error("a number is badly written, or does not fit in 64 bits")]
    BadNumber,
    #[error("a name is badly quoted or escaped, or is not UTF-8")]
    BadName,
    #[error("the stack is empty")]
    EmptyStack,
    #[error("expected {expected}, found {found}")]
    WrongObject { expected: &'static str, found: &'static str },
    #[error("the dictionary has no entry {0}")]
    NoEntry(i64),
    #[error("the version must be 5 or 6, not {0}")]
    UnknownVersion(i64),
    #[error("the version must come first")]
    LateVersion,
    #[error("this command is not in version 5")]
    NeedsVersion6,
    #[error("the conclusion is not the one that was proved")]
    OtherConclusion,
    #[error("the proof has a hypothesis that the theorem leaves out")]
    HiddenHypothesis,
    #[error("the hypotheses must be one equation `variable = body` for each new constant")]
    NotDefinitions,
    #[error("the conclusion has a free variable that is not being defined")]
    UndefinedVariable,
    #[error("{what} is over the limit of {limit}")]
    Limit { what: &'static str, limit: u32 },
    #[error("the time limit has passed")]
    Timeout,
    #[error(transparent)]
    Kernel(#[from] peri_kernel::Error),
}

type Result<T> = std::result::Result<T, Fault>;

/// Reading the clock costs more than most commands do.
const INFERENCES_PER_LOOK: u64 = 16;

pub fn replay(text: &[u8], deadline: Option<Instant>) -> std::result::Result<Article, Damage> {
    let (mut machine, mut next_look) = (Machine::default(), 0);
    for (index, line) in text.split(|byte| *byte == b'\n').enumerate() {
        let (line, mut command) = (line.trim_ascii(), None);
        let mut done = match line.first() {
            None | Some(b'#') => continue,
            Some(b'"') => name(line).map(|name| machine.push(Object::Name(name))),
            Some(b'-' | b'0'..=b'9') => number(line).map(|number| machine.push(Object::Number(number))),
            Some(_) => {
                command = Command::parse(line);
                command.ok_or_else(|| unknown(line)).and_then(|command| machine.run(command))
            }
        };
        if let Some(deadline) = deadline.filter(|_| machine.inferences() >= next_look) {
            next_look = machine.inferences() + INFERENCES_PER_LOOK;
            done = done.and(if Instant::now() < deadline { Ok(()) } else { Err(Fault::Timeout) });
        }
        if let Err(fault) = done {
            return Err(Damage { line: index + 1, command, fault, so_far: Box::new(machine.finish()) });
        }
    }
    Ok(machine.finish())
}

fn unknown(line: &[u8]) -> Fault {
    Fault::UnknownCommand(String::from_utf8_lossy(&line[..line.len().min(40)]).into_owned())
}

fn number(line: &[u8]) -> Result<i64> {
    let (sign, digits) = line.strip_prefix(b"-").map_or((1, line), |digits| (-1, digits));
    if line != b"0" && matches!(digits.first(), None | Some(b'0')) {
        return Err(Fault::BadNumber);
    }
    let append = |value: i64, digit: &u8| {
        value.checked_mul(10)?.checked_add(digit.is_ascii_digit().then(|| sign * i64::from(digit - b'0'))?)
    };
    let Some(value) = digits.iter().try_fold(0, append) else { return Err(Fault::BadNumber) };
    Ok(value)
}

/// A name keeps its escapes. Each has one spelling, and a dot inside a part, `\.`, must stay
/// different from a dot between parts.
fn name(line: &[u8]) -> Result<Name> {
    let inside = line[1..].strip_suffix(b"\"").ok_or(Fault::BadName)?;
    let mut bytes = inside.iter();
    while let Some(byte) = bytes.next() {
        if *byte == b'"' || (*byte == b'\\' && !bytes.next().is_some_and(|escaped| b".\"\\nt".contains(escaped))) {
            return Err(Fault::BadName);
        }
    }
    str::from_utf8(inside).map(Name::new).map_err(|_| Fault::BadName)
}
