//! Taking a line that is no item or step: a command, an event, an answer, or stray text.

use super::document::INPUT;
use super::request::{Argument, Problem, is_command};
use super::session::{Command, Session};
use super::{animation, scripts};
use crate::terminal::say;
use peri_syntax::lexer::first_word;
use peri_syntax::{ErrorKind, Span, nearest};
use peri_theories::loader::Source;
use peri_theories::source::Item;

impl Session<'_> {
    /// Runs a command, or takes an answer.
    pub fn line(&mut self, line: &str, number: usize) {
        let word = line.split_whitespace().next().unwrap_or_default();
        let range = Span { start: line.len() - line.trim_start()[word.len()..].trim_start().len(), end: line.len() };
        let outcome = match (self.question.take(), self.state.animation.clone().filter(|_| !is_command(line))) {
            (Some(path), _) => self.answer(&path, line).map_err(Problem::Plain),
            _ if let Some(files) = self.script.clone().filter(|_| !is_command(line)) => {
                scripts::line(self, &files, line.trim())
            }
            (_, Some(running)) => {
                let range = Span { start: line.len() - line.trim_start().len(), end: line.len() };
                animation::choose(self, &running, Argument { line, range })
            }
            _ => named(self.commands, word.trim_start_matches(':')).and_then(|command| {
                match command.form.split_once(' ') {
                    Some((_, wanted)) if range.start == range.end && !wanted.starts_with('[') => {
                        Err(Problem::Plain(format!("the form is `:{}`", command.form)))
                    }
                    None if range.start < range.end => {
                        Err(Problem::Plain(format!("`:{}` takes no argument", command.form)))
                    }
                    _ => (command.run)(self, Argument { line, range }),
                }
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

    /// Text outside a proof that starts with no command.
    pub fn stray(&mut self, source: &Source, range: Span) {
        let word = first_word(&source.text[range.start..range.end]);
        let is_step = peri_theories::help::topics().iter().any(|topic| topic.name == word);
        if word == "qed" {
            return say("No proof is open.");
        } else if ["help", "quit", "exit"].contains(&&source.text[range.start..range.end]) {
            return self.line(if word == "help" { ":help" } else { ":quit" }, 1);
        } else if is_step {
            return self.refuse(format!(
                "`{word}` belongs in a proof, and none is open; start one with `theorem name : claim`"
            ));
        }
        let item = Item { span: range, line: 0, keyword: word.to_owned(), doc: String::new() };
        let (_, reports) = self.state.context.run(&source.text, &item, self.loader.options());
        reports.iter().for_each(|report| self.report(source, report));
        if self.commands.iter().any(|command| command.name() == word) {
            say(&format!("Did you mean :{word}?"));
        } else if self.is_interactive && self.ask(|scope| scope.term(&source.text, range)).is_ok() {
            say("To ask about a term, put :type, :calc or :animate before it.");
        }
    }
}

/// The first command that starts so.
fn named(commands: &'static [Command], start: &str) -> Result<&'static Command, Problem> {
    let start = if start == "?" { "help" } else { start };
    commands.iter().find(|command| command.name().starts_with(start)).ok_or_else(|| {
        let near = nearest(start.into(), commands.iter().map(|command| command.name().into()));
        let hint = if near.is_empty() { "; `:help` lists the commands" } else { "" };
        Problem::Plain(format!("{}{hint}", ErrorKind::Unknown { what: "command", name: start.into(), near }))
    })
}
