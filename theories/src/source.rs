//! Cutting a file into items, so that a mistake in one leaves the others readable.

use crate::commands::{HEADERS, is_command};
use crate::headings::{opens_inductive, opens_process};
use peri_syntax::characters::Plain;
use peri_syntax::{Span, lexer};

/// A command with all that follows it up to the next.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    pub span: Span,
    /// Counted from 1, or 0 for an item that is in no file.
    pub line: usize,
    /// Its first word, such as `theorem` or `import`; empty if it starts with something else.
    pub keyword: String,
    /// The comment lines directly above it.
    pub doc: String,
}

impl Item {
    /// Whether it is a `theory` or an `import` item, which whoever loads the file deals with.
    pub fn is_header(&self) -> bool {
        HEADERS.contains(&self.keyword.as_str())
    }

    /// Two items, the second from the line that begins at `start`.
    pub(crate) fn split_at(&self, source: &str, start: usize) -> (Item, Item) {
        let before = &source[self.span.start..start];
        let own = Span { end: self.span.start + before.trim_end().len(), ..self.span };
        let keyword = lexer::first_word(&Plain::of(&source[start..self.span.end]).text).to_owned();
        let line = if self.line == 0 { 0 } else { self.line + before.matches('\n').count() };
        (
            Item { span: own, ..self.clone() },
            Item { span: Span { start, ..self.span }, line, keyword, doc: String::new() },
        )
    }
}

/// An item starts at each line that opens with a command's keyword and then a name or a text.
/// `process` and `inductive` are also names, so they need a whole heading.
pub fn items(source: &str) -> Vec<Item> {
    let (mut items, mut doc, mut offset) = (Vec::<Item>::new(), Vec::new(), 0);
    for (index, line) in source.split_inclusive('\n').enumerate() {
        let start = offset + line.len() - line.trim_start_matches(lexer::is_space).len();
        let end = offset + line.trim_end_matches(lexer::is_space).len();
        offset += line.len();
        let plain = Plain::of(line).text;
        let content = plain.trim();
        if let Some(comment) = content.strip_prefix("--") {
            doc.push(line.split_once("--").map_or(comment, |(_, written)| written).trim().to_owned());
            continue;
        }
        let comments = std::mem::take(&mut doc);
        if content.is_empty() {
            continue;
        }
        let (rest, word) = lexer::name(content).unwrap_or((content, ""));
        let unindented = !plain.starts_with(char::is_whitespace);
        let before = items.last().map_or("", |item| &source[item.span.start..item.span.end]);
        let after = source[start..].strip_prefix(word);
        let opens = match word {
            "process" => after.is_some_and(|after| opens_process(before, after)),
            "inductive" => after.is_some_and(|after| opens_inductive(before, after, unindented)),
            _ => {
                is_command(word)
                    && (unindented || rest.trim_start().starts_with(|c: char| c.is_alphabetic() || c == '"'))
            }
        };
        match items.last_mut().filter(|_| !opens) {
            Some(item) => item.span.end = end,
            None => items.push(Item {
                span: Span { start, end },
                line: index + 1,
                keyword: word.to_owned(),
                doc: comments.join("\n"),
            }),
        }
    }
    items
}
