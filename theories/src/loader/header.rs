//! The `theory` and `import` items, which are read before anything is checked.

use super::Source;
use crate::source::{Item, items};
use crate::{Error, Mistake};
use peri_kernel::Name;
use peri_syntax::characters::Plain;
use peri_syntax::{Parser, Signature, Span};
use std::sync::LazyLock;

/// A text, split into what it says about itself and the items to run.
#[derive(Debug, Default)]
pub struct Outline {
    pub name: Option<Name>,
    pub imports: Vec<(Name, Span)>,
    /// Whether a mistake may have hidden some of the imports.
    pub garbled_import: bool,
    pub errors: Vec<Error>,
    pub body: Vec<Item>,
}

impl Outline {
    pub fn of(source: &Source) -> Outline {
        Outline::of_start(source, &source.text)
    }

    /// Without the body, for a theory that has all its imports at the top.
    pub(super) fn of_heading(source: &Source) -> Outline {
        Outline::of_start(source, super::body::heading(&source.text))
    }

    fn of_start(source: &Source, start: &str) -> Outline {
        let mut outline = Outline::default();
        for item in items(start) {
            outline.add(source, item);
        }
        outline
    }

    fn add(&mut self, source: &Source, item: Item) {
        static SYMBOLS: LazyLock<Signature> = LazyLock::new(Signature::primitive);
        if !item.is_header() {
            return self.body.push(item);
        }
        let (own, stray) = split(source, &item);
        let mut parser = Parser::new(&SYMBOLS, &source.text, own);
        parser.advance();
        let read = if item.keyword == "theory" { self.theory(&mut parser) } else { self.import(&mut parser) };
        if let Err(error) = read {
            self.garbled_import |= item.keyword == "import";
            self.errors.push(error);
        }
        self.body.extend(stray);
    }

    fn theory(&mut self, parser: &mut Parser<'_>) -> crate::Result<()> {
        let (name, span) = parser.name()?;
        if self.name.is_some() {
            return Err(Mistake::Refused("a file holds one theory, and this one already has a name", None).at(span));
        }
        self.name = Some(name);
        Ok(parser.expect_end()?)
    }

    fn import(&mut self, parser: &mut Parser<'_>) -> crate::Result<()> {
        loop {
            self.imports.push(parser.name()?);
            if !parser.eat(",") && parser.at_end() {
                return Ok(());
            }
        }
    }
}

/// A misspelt command starts no item, so it would be read as more names. It is cut off at the first
/// unindented line that does not continue a list.
fn split(source: &Source, item: &Item) -> (Span, Option<Item>) {
    let (mut start, mut continues) = (item.span.start, true);
    for line in source.text[item.span.start..item.span.end].split_inclusive('\n') {
        let plain = Plain::of(line).text;
        let code = plain.split("--").next().unwrap_or_default().trim();
        if !code.is_empty() {
            if !continues && !plain.starts_with(char::is_whitespace) {
                let (own, stray) = item.split_at(&source.text, start);
                return (own.span, Some(stray));
            }
            continues = code.ends_with(',') || code == item.keyword;
        }
        start += line.len();
    }
    (item.span, None)
}
