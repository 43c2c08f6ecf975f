//! A text as the editor has it, and as Peri reads it. It must not know what the text says.
//!
//! Positions count the editor's lines and UTF-16 units. Offsets count the bytes of the plain text, in which each
//! line ends in `\n` and there is no byte-order mark.

use gen_lsp_types::{Position, Range, TextEdit};
use peri_syntax::Span;
use peri_theories::loader::encoding::with_plain_line_ends;
use std::sync::Arc;

const BYTE_ORDER_MARK: char = '\u{feff}';

pub struct Text {
    pub written: Arc<str>,
    pub plain: String,
    /// Where each line starts in the written text, and in the plain one.
    lines: Vec<(usize, usize)>,
}

impl Text {
    pub fn new(written: &str) -> Text {
        let (mut plain, mut lines, mut start) = (String::with_capacity(written.len()), vec![(0, 0)], 0);
        let ends = written.match_indices(['\r', '\n']).filter(|(at, _)| !written[*at..].starts_with("\r\n"));
        for end in ends.map(|(at, _)| at + 1) {
            plain += &plain_line(&written[start..end], start);
            lines.push((end, plain.len()));
            start = end;
        }
        plain += &plain_line(&written[start..], start);
        Text { written: written.into(), plain, lines }
    }

    /// The text after an edit.
    pub fn with(&self, range: Range, replacement: &str) -> Text {
        let place = |position: Position| {
            let Some((start, _)) = self.lines.get(position.line as usize) else { return self.written.len() };
            let line = self.written[*start..].split(['\r', '\n']).next().unwrap_or_default();
            start + bytes_in(line, position.character)
        };
        let (start, end) = (place(range.start), place(range.end));
        Text::new(&[&self.written[..start.min(end)], replacement, &self.written[start.max(end)..]].concat())
    }

    /// A position past the end of its line or of the text stands for that end.
    pub fn offset(&self, position: Position) -> usize {
        let index = position.line as usize;
        let Some((_, start)) = self.lines.get(index) else { return self.plain.len() };
        let end = self.lines.get(index + 1).map_or(self.plain.len(), |(_, next)| next - 1);
        start + bytes_in(&self.plain[*start..end], position.character.saturating_sub(self.margin(index)))
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.plain.floor_char_boundary(offset);
        let index = self.lines.partition_point(|(_, start)| *start <= offset) - 1;
        let units = self.plain[self.lines[index].1..offset].encode_utf16().count();
        Position { line: index as u32, character: units as u32 + self.margin(index) }
    }

    pub fn range(&self, span: Span) -> Range {
        Range { start: self.position(span.start), end: self.position(span.end) }
    }

    pub fn span(&self, range: Range) -> Span {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        Span { start: start.min(end), end: start.max(end) }
    }

    pub fn at(&self, span: Span) -> &str {
        self.plain.get(span.start..span.end).unwrap_or_default()
    }

    /// The plain text from the start of its line to `offset`.
    pub fn line_before(&self, offset: usize) -> &str {
        self.plain.get(..offset).and_then(|before| before.rsplit('\n').next()).unwrap_or_default()
    }

    /// With the line ends that the text has.
    pub fn edit(&self, span: Span, replacement: &str) -> TextEdit {
        let line_end = if self.written.contains("\r\n") { "\r\n" } else { "\n" };
        TextEdit { range: self.range(span), new_text: replacement.replace('\n', line_end) }
    }

    /// The units at the start of a line that the plain text lacks.
    fn margin(&self, line: usize) -> u32 {
        u32::from(line == 0 && self.written.starts_with(BYTE_ORDER_MARK))
    }
}

fn plain_line(line: &str, start: usize) -> String {
    with_plain_line_ends(line.strip_prefix(BYTE_ORDER_MARK).filter(|_| start == 0).unwrap_or(line))
}

/// The length of the characters that fit in so many UTF-16 units.
fn bytes_in(line: &str, units: u32) -> usize {
    let mut left = units as usize;
    let fitting = line.chars().take_while(|c| left.checked_sub(c.len_utf16()).inspect(|rest| left = *rest).is_some());
    fitting.map(char::len_utf8).sum()
}
