//! The tokens of a file, each with what it resolved to. It must not know how they are shown.

use super::{Analysis, Place, Target};
use crate::source::{Item, items};
use peri_kernel::{Constant, Name, Type};
use peri_syntax::lexer::{Token, TokenKind, tokens};
use peri_syntax::{Signature, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Keyword,
    Theory,
    Type,
    TypeVariable,
    Constant(Constant),
    /// A symbol, with its constant if it is declared notation.
    Operator(Option<Constant>),
    /// With its type, if that was inferred.
    Variable(Option<Type>),
    Assumption,
    Theorem,
    Tactic,
    /// Also a rule set, and the key of an argument.
    Attribute,
    Number,
    Text,
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub span: Span,
    pub name: Name,
    pub kind: Kind,
    pub target: Option<Target>,
    /// Whose name is written. It differs from `target` where the types have chosen among overloads.
    pub written: Option<Target>,
    pub is_declaration: bool,
}

impl Word {
    pub(super) fn new(span: Span, name: Name, kind: Kind) -> Word {
        Word { span, name, kind, target: None, written: None, is_declaration: false }
    }

    pub(super) fn meaning(self, kind: Kind, target: Option<Target>) -> Word {
        Word { kind, target, written: target, ..self }
    }
}

impl Analysis {
    /// Those of the `theory` and `import` items.
    pub fn header_words(&self) -> Vec<Word> {
        let (source, mut words) = (&self.opening.source, Vec::new());
        for item in items(&source.text).into_iter().filter(Item::is_header) {
            let is_own = |token: &Token| {
                self.index_at(token.span.start).is_none_or(|it| self.opening.body[it].span.end <= token.span.start)
            };
            for token in tokens(&Signature::primitive(), &source.text, item.span).into_iter().take_while(is_own) {
                let TokenKind::Name(name) = token.kind else { continue };
                let word = Word::new(token.span, name, Kind::Keyword);
                let imported =
                    self.opening.volumes.iter().rfind(|it| it.theory.name == name && item.keyword == "import");
                let target = imported.map(|it| Target { file: Name::new(&it.source.label), place: Place::File, name });
                words.push(if token.span.start == item.span.start { word } else { word.meaning(Kind::Theory, target) });
            }
        }
        words
    }
}
