//! The REPL's own commands, which start with a colon.

use super::session::{INPUT, Session};
use super::{animation, contract, goals, help, navigation, queries};
use crate::terminal::say;
use peri_syntax::{ErrorKind, Span, nearest};
use peri_theories::loader::Source;

pub struct Command {
    /// Its name, and then its arguments.
    pub form: &'static str,
    pub summary: &'static str,
    /// What `:help` adds to the summary.
    pub details: &'static str,
    /// Lines that work at the start of the REPL. A test runs them.
    pub example: &'static str,
    run: fn(&mut Session<'_>, Argument<'_>) -> Outcome,
}

/// The line that was typed, and the part of it after the command's name.
#[derive(Clone, Copy)]
pub struct Argument<'a> {
    pub line: &'a str,
    pub range: Span,
}

impl<'a> Argument<'a> {
    pub fn text(self) -> &'a str {
        &self.line[self.range.start..self.range.end]
    }
}

pub enum Problem {
    Placed(peri_theories::Error),
    Plain(String),
}

pub type Outcome = Result<(), Problem>;

impl From<peri_theories::Error> for Problem {
    fn from(error: peri_theories::Error) -> Problem {
        Problem::Placed(error)
    }
}

impl From<&str> for Problem {
    fn from(message: &str) -> Problem {
        Problem::Plain(message.to_owned())
    }
}

pub const NO_PROOF: &str = "no proof is open; start one with `theorem name : claim`";

pub const COMMANDS: &[Command] = &[
    Command {
        form: "show NAME",
        summary: "a theorem, a constant or a type, with its comment and its place",
        details: "A symbol may be given for the name.",
        example: ":show CDF",
        run: queries::show,
    },
    Command {
        form: "type TERM",
        summary: "the type of a term",
        details: "In a proof, the term may use the variables of the first goal.",
        example: ":type λ s • length(s ⁀ s)",
        run: queries::type_of,
    },
    Command {
        form: "find WHAT, …",
        summary: "theorems by a constant, a part of their name, or a pattern",
        details: "A word is looked for in names, and as a constant in statements; in quotes, only in names.\n\
                  In a pattern, `_` stands for any term, and an unknown name of one or two letters for the\n\
                  same term each time. A theorem must meet all that is asked.",
        example: ":find P ; II, \"right\"",
        run: queries::find,
    },
    Command {
        form: "calc ACTION",
        summary: "the pre-, peri- and postcondition of an action",
        details: "Unknown names of one or two letters are variables, and a function gets its own parameters.",
        example: "channels Event = a | b\n:calc a → Chaos □ b → Skip",
        run: contract::calc,
    },
    Command {
        form: "animate ACTION",
        summary: "run an action event by event; add `from x = 0, …` to give its state",
        details: "It lists the events on offer and follows every internal choice at once. Values that are\n\
                  not given stay unknown. Type an event or its number; :undo goes back, and :abort stops.",
        example: "state Store = { x : int }\nchannels Event = inp(int) | out(int)\n\
                  :animate inp?v → out!(x + v) → Skip from x = 1\ninp.2\nout.3",
        run: animation::start,
    },
    Command {
        form: "try",
        summary: "look for a proof of the first goal, or a counterexample; also `try` alone",
        details: "It runs the automatic tactics with the lemmas that look relevant, and changes nothing.",
        example: "theorem example (s : list(nat)) : map(λ n • n, s) = s\ntry\n:abort",
        run: queries::advise,
    },
    Command {
        form: "trace [TEXT]",
        summary: "which rules a step, an item or :calc applies",
        details: "It runs the text as if typed. With none, it runs the latest step or item again.",
        example: "theorem example (s : list(nat)) : s ⁀ ⟨⟩ = s\n:trace simp\nqed",
        run: queries::trace,
    },
    Command {
        form: "goals",
        summary: "all goals, with their variables and assumptions",
        details: "",
        example: "theorem example (n : nat) : n < n + 1\n:goals\nby arith",
        run: |session, _| {
            session.state.proof.as_ref().map(|(_, proof)| goals::print(proof, true)).ok_or(NO_PROOF.into())
        },
    },
    Command {
        form: "undo",
        summary: "take back the last step, item, import or event",
        details: "",
        example: "def answer : nat = 41\n:undo\ndef answer : nat = 42",
        run: navigation::undo,
    },
    Command {
        form: "abort",
        summary: "give up the open proof, or stop an animation",
        details: ":undo brings it back.",
        example: "theorem doubtful (n : nat) : n < n\n:abort",
        run: navigation::abort,
    },
    Command {
        form: "resume",
        summary: "take up the proof that was set aside, or the file's next item",
        details: "Typing an item in the middle of a proof, such as a lemma that it needs, sets the proof aside.",
        example: "theorem main : 2 < 3\nlemma helper : 1 < 2 by arith\n:resume\nby arith",
        run: navigation::resume,
    },
    Command {
        form: "skip",
        summary: "leave the file's next item as it is, and go on to the next that does not hold",
        details: "This is for `peri repl FILE`.",
        example: ":skip",
        run: navigation::skip,
    },
    Command {
        form: "list",
        summary: "the work so far, as :save would write it",
        details: "",
        example: "def answer : nat = 42\n:list",
        run: |session, _| {
            say(session.work().trim_end());
            Ok(())
        },
    },
    Command {
        form: "save [FILE]",
        summary: "write the work as a theory file",
        details: "It asks before it overwrites. With no name, it means the file last opened or saved.",
        example: "def answer : nat = 42\n:save Answer.utp",
        run: |session, argument| session.save(argument.text()).map_err(Problem::Plain),
    },
    Command {
        form: "help [TOPIC]",
        summary: "this list, or help on a command, a tactic, a step or `symbols`",
        details: "",
        example: ":help rdes_refine",
        run: |_, argument| help::print(argument.text()),
    },
    Command {
        form: "quit",
        summary: "leave, as does Ctrl-D",
        details: "",
        example: ":quit",
        run: |session, _| {
            session.has_quit = true;
            Ok(())
        },
    },
];

impl Command {
    pub fn name(&self) -> &'static str {
        self.form.split(' ').next().unwrap_or(self.form)
    }
}

pub fn names() -> impl Iterator<Item = &'static str> {
    COMMANDS.iter().map(Command::name)
}

pub fn is_command(line: &str) -> bool {
    let line = line.trim();
    line == "try" || line == ":?" || line.strip_prefix(':').is_some_and(|rest| rest.starts_with(char::is_alphabetic))
}

impl Session<'_> {
    /// Runs a command, or takes an answer.
    pub fn line(&mut self, line: &str, number: usize) {
        let word = line.split_whitespace().next().unwrap_or_default();
        let range = Span { start: line.len() - line.trim_start()[word.len()..].trim_start().len(), end: line.len() };
        let outcome = match (self.question.take(), self.state.animation.clone().filter(|_| !is_command(line))) {
            (Some(path), _) => self.answer(&path, line).map_err(Problem::Plain),
            (_, Some(running)) => {
                let range = Span { start: line.len() - line.trim_start().len(), end: line.len() };
                animation::choose(self, &running, Argument { line, range })
            }
            _ => named(word.trim_start_matches(':')).and_then(|command| match command.form.split_once(' ') {
                Some((_, wanted)) if range.start == range.end && !wanted.starts_with('[') => {
                    Err(Problem::Plain(format!("the form is `:{}`", command.form)))
                }
                None if range.start < range.end => {
                    Err(Problem::Plain(format!("`:{}` takes no argument", command.form)))
                }
                _ => (command.run)(self, Argument { line, range }),
            }),
        };
        match outcome {
            Ok(()) => {}
            Err(Problem::Plain(message)) => self.refuse(message),
            Err(Problem::Placed(error)) => {
                let around = if range.start < range.end { range } else { Span { start: 0, end: line.len() } };
                self.report_error(&Source::new(INPUT.to_owned(), line.to_owned()).starting_at(number), error, around);
            }
        }
    }
}

/// The first command that starts so.
fn named(start: &str) -> Result<&'static Command, Problem> {
    let start = if start == "?" { "help" } else { start };
    COMMANDS.iter().find(|command| command.name().starts_with(start)).ok_or_else(|| {
        let near = nearest(start.into(), names().map(Into::into));
        let hint = if near.is_empty() { "; `:help` lists the commands" } else { "" };
        Problem::Plain(format!("{}{hint}", ErrorKind::Unknown { what: "command", name: start.into(), near }))
    })
}
