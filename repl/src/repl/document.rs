//! The work so far, as the text of a theory file.

use crate::assist::words::name_in;
use peri_kernel::Name;
use peri_syntax::Span;
use peri_theories::Context;
use peri_theories::loader::{Outline, Source};
use peri_theories::source::{Item, items};
use std::rc::Rc;

/// What messages call the text that is typed.
pub const INPUT: &str = "<input>";

/// One item, after the comments and blank lines that come before it.
#[derive(Clone)]
pub struct Passage {
    pub source: Rc<Source>,
    pub item: Item,
}

impl Passage {
    /// The last item of `text`. It has no line, since it is in no file yet.
    pub fn typed(text: &str) -> Option<Passage> {
        let source = Source::new(INPUT.to_owned(), format!("\n\n{}", text.trim())).starting_at(0);
        let item = Item { line: 0, ..items(&source.text).pop()? };
        Some(Passage { source: Rc::new(source), item })
    }

    pub fn lead(&self) -> &str {
        &self.source.text[..self.item.span.start]
    }

    pub fn body(&self) -> &str {
        &self.source.text[self.item.span.start..self.item.span.end]
    }

    /// Its text, and then the instances among the `later` passages, which its theorems may count on.
    pub fn followed_by<'p>(&self, later: impl Iterator<Item = &'p Passage>) -> String {
        let instances = later.filter(|passage| passage.item.keyword == "instance");
        instances.fold(self.source.text.clone(), |text, instance| text + "\n" + instance.body())
    }

    pub fn name(&self) -> &str {
        name_in(self.body())
    }
}

/// An item that has been run.
#[derive(Clone)]
pub struct Done {
    pub passage: Passage,
    /// The context in which it was run.
    pub before: Context,
    pub held: bool,
}

#[derive(Clone, Default)]
pub struct Document {
    /// The `theory` and `import` lines of the file that was opened, as they stand there.
    header: String,
    /// The imports that are not in the header.
    pub added: Vec<Name>,
    pub done: Vec<Done>,
    /// The file's items that are still to be run, the last first.
    pub ahead: Vec<Passage>,
    /// The comments after the file's last item.
    ending: String,
}

impl Document {
    pub fn of(source: &Source, outline: &Outline) -> Document {
        let first = outline.body.first().map_or(source.text.len(), |item| item.span.start);
        let before = items(&source.text[..first]);
        let mut start = before.last().map_or(0, |item| item.span.end);
        let mut document = Document { header: source.text[..start].to_owned(), ..Document::default() };
        for item in &outline.body {
            let text = source.text[start..item.span.end].to_owned();
            let span = Span { start: item.span.start - start, end: text.len() };
            let part = Source::new(source.label.clone(), text).starting_at(source.line(start));
            document.ahead.push(Passage { source: Rc::new(part), item: Item { span, ..item.clone() } });
            start = item.span.end;
        }
        document.ahead.reverse();
        Document { ending: source.text[start..].to_owned(), ..document }
    }

    /// The file's items after its next one.
    pub fn after_next(&self) -> impl Iterator<Item = &Passage> {
        self.ahead.iter().rev().skip(1)
    }

    /// The whole file. Proofs that are not finished go in as comments, where they do no harm.
    pub fn text(&self, theory: Option<&str>, unfinished: &[String]) -> String {
        let mut text = self.named_header(theory);
        self.added.iter().for_each(|name| text += &format!("\nimport {name}"));
        let append = |text: &mut String, passage: &Passage| {
            let starts_line = passage.source.text.starts_with(['\n', '\r', ' ', '\t']);
            *text += if starts_line { "" } else { "\n\n" };
            *text += &passage.source.text;
        };
        self.done.iter().for_each(|done| append(&mut text, &done.passage));
        for script in unfinished {
            text += &format!("\n\n-- Not finished:\n-- {}\n", script.trim().replace('\n', "\n-- "));
        }
        self.ahead.iter().rev().for_each(|passage| append(&mut text, passage));
        format!("{}\n", (text + &self.ending).trim())
    }

    /// The header, with `theory` for the name in its `theory` line. A new header gets such a line.
    fn named_header(&self, theory: Option<&str>) -> String {
        let line = items(&self.header).into_iter().find(|item| item.keyword == "theory");
        match (theory, line) {
            (Some(theory), Some(Item { span, .. })) => {
                let (before, line) = self.header.split_at(span.start + "theory".len());
                format!("{before}{}", line.replacen(name_in(&self.header[span.start..]), theory, 1))
            }
            (Some(theory), None) if self.header.is_empty() => format!("theory {theory}"),
            _ => self.header.clone(),
        }
    }
}
