//! Checking an article of version 5 or 6: each command is one call to the kernel, or a few.

mod depth;
mod dictionary;
mod lines;
mod machine;
mod object;
mod symbols;

use crate::Command;
use lines::{Line, any_line, short_number};
use machine::Machine;
use object::Object;
use peri_kernel::Thm;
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
    let (mut machine, mut rest, mut next_look) = (Machine::default(), text, 0);
    let (command, fault) = loop {
        // A number and its use as a key are more than half of all lines.
        if let Some((key, after)) = short_number(rest)
            && let Some((command, after)) = Command::at_start(after)
            && machine.use_dictionary(command, key)
        {
            rest = after;
            continue;
        } else if rest.is_empty() {
            return Ok(machine.finish());
        }
        let (line, after) = match Command::at_start(rest) {
            Some((command, after)) => (Line::Command(command), after),
            None => match any_line(rest) {
                Ok(found) => found,
                Err(fault) => break (None, fault),
            },
        };
        let command = if let Line::Command(command) = line { Some(command) } else { None };
        match line {
            Line::Blank => {}
            Line::Name(name) => machine.push(Object::Name(name)),
            Line::Number(number) => machine.push(Object::Number(number)),
            Line::Command(named) if let Err(fault) = machine.run(named) => break (command, fault),
            Line::Command(_) => {}
        }
        if let Some(deadline) = deadline.filter(|_| machine.inferences() >= next_look) {
            next_look = machine.inferences() + INFERENCES_PER_LOOK;
            if Instant::now() >= deadline {
                break (command, Fault::Timeout);
            }
        }
        rest = after;
    };
    let line = 1 + text[..text.len() - rest.len()].iter().filter(|byte| **byte == b'\n').count();
    Err(Damage { line, command, fault, so_far: Box::new(machine.finish()) })
}
