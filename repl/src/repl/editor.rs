//! Line editing: history, completion and highlighting.

use super::help;
use super::session::{Command, Session};
use crate::assist::completion;
use crate::terminal::{Stream, Style, set_columns};
use peri_syntax::Span;
use peri_syntax::lexer::{TokenKind, tokens};
use peri_tactics::Goal;
use peri_theories::help::{Sort, Topic, topics};
use peri_theories::{Context, library};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config, Helper, hint::Hinter, validate::Validator};
use std::borrow::Cow;
use std::path::Path;

const HISTORY_LENGTH: usize = 5_000;

pub type Editor = rustyline::Editor<Assistant, FileHistory>;

pub fn new(history: Option<&Path>) -> rustyline::Result<Editor> {
    let colour = if Stream::Out.has_colour() { ColorMode::Enabled } else { ColorMode::Disabled };
    let config = Config::builder().max_history_size(HISTORY_LENGTH)?.color_mode(colour);
    let config = config.completion_type(CompletionType::List).completion_show_all_if_ambiguous(true);
    let mut editor = Editor::with_config(config.build())?;
    // There is none on a first run.
    let _ = history.map(|path| editor.load_history(path));
    Ok(editor)
}

/// Fits what is printed next to the terminal as it now is.
pub fn measure(editor: &mut Editor) {
    editor.dimensions().into_iter().for_each(|(columns, _)| set_columns(columns.into()));
}

/// What the editor knows of the session while a line is typed.
pub struct Assistant {
    context: Context,
    goal: Option<Goal>,
    commands: &'static [Command],
    topics: Vec<Topic>,
}

impl Assistant {
    pub fn new(session: &Session<'_>) -> Assistant {
        let (context, goal) = (session.state.context.clone(), session.first_goal().cloned());
        Assistant { context, goal, commands: session.commands, topics: topics() }
    }

    fn symbols(&self, start: &str) -> Vec<Pair> {
        let suggestions = completion::symbols(self.context.signature(), start);
        suggestions.into_iter().map(|it| Pair { display: it.label, replacement: it.replacement }).collect()
    }
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &rustyline::Context<'_>) -> rustyline::Result<(usize, Vec<Pair>)> {
        let typed = &line[..cursor];
        let before = typed.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
        let escape = typed.rfind('\\').filter(|at| !typed[..*at].ends_with('/') && !typed[*at..].contains(' '));
        let mut words: Vec<&str> = match (before.split_whitespace().next(), escape) {
            (Some(":save"), _) => return FilenameCompleter::new().complete_path(line, cursor),
            (_, Some(at)) if !self.symbols(&typed[at + 1..]).is_empty() => {
                return Ok((at, self.symbols(&typed[at + 1..])));
            }
            _ if before.trim() == ":" => self.commands.iter().map(Command::name).collect(),
            (Some(":help"), _) => help::topic_names(self.commands).collect(),
            (Some("import"), _) => library::THEORIES.iter().map(|theory| theory.name).collect(),
            _ if before.len() == cursor => Vec::new(),
            _ => completion::names(&self.context, self.goal.as_ref(), &typed[before.len()..]),
        };
        words.retain(|word| word.starts_with(&typed[before.len()..]));
        words.sort_unstable();
        words.dedup();
        Ok((
            before.len(),
            words.into_iter().map(|word| Pair { display: word.into(), replacement: word.into() }).collect(),
        ))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let command = line.split(' ').next().filter(|word| word.starts_with(':')).unwrap_or_default();
        let (mut shown, mut end) = (Style::Keyword.on(command), command.len());
        for token in tokens(self.context.signature(), line, Span { start: end, end: line.len() }) {
            let start = if token.kind == TokenKind::End { line.len() } else { token.span.start };
            let (gap, text) = (&line[end..start], &line[start..token.span.end.max(start)]);
            let style = match (self.topics.iter().find(|topic| topic.name == text), token.kind) {
                (Some(Topic { sort: Sort::Tactic, .. }), _) => Some(Style::Tactic),
                (Some(_), _) => Some(Style::Keyword),
                (_, TokenKind::Symbol(_)) if !"(),.:".contains(text) => Some(Style::Symbol),
                _ => None,
            };
            shown += &if gap.trim().is_empty() { gap.to_owned() } else { Style::Comment.on(gap) };
            shown += &style.map_or_else(|| text.to_owned(), |style| style.on(text));
            end = token.span.end;
        }
        shown.into()
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        Style::Heading.on(prompt).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

impl Hinter for Assistant {
    type Hint = String;
}

impl Validator for Assistant {}

impl Helper for Assistant {}
