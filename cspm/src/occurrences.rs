//! The tokens of a script with what each name resolved to, for an editor. It must not know values.

use crate::program::{Body, Program, Referent};
use crate::script::{DefinitionKind, Script};
use crate::sources::{FileId, Span};
use crate::syntax::{Token, lexemes};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WordKind {
    Keyword,
    Operator,
    Number,
    Text,
    Defined(DefinitionKind),
    Variable,
    Module,
    Builtin,
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Word {
    pub span: Span,
    pub kind: WordKind,
    /// The name in the definition or the pattern that gives it its meaning.
    pub declaration: Option<Span>,
    referent: Option<Referent>,
}

impl Program {
    pub(crate) fn kind_of(&self, defined: crate::tree::Defined) -> DefinitionKind {
        match self[defined].body {
            Body::Head { datatype: None, .. } => DefinitionKind::Channel,
            Body::Head { .. } => DefinitionKind::Constructor,
            Body::Datatype(_) | Body::Type(_) => DefinitionKind::Type,
            _ if self[defined].is_process => DefinitionKind::Process,
            _ => DefinitionKind::Value,
        }
    }
}

impl Script {
    /// Those of one file, in order. Each part of a name such as `M::x` is a word.
    pub fn words(&self, file: FileId) -> Vec<Word> {
        let (program, text) = (self.program(), &self.source(file).text);
        // A module is resolved once for each instance, and the first will do.
        let own = program.referents.iter().rev().filter(|(span, _)| span.file == file);
        let referents = FxHashMap::from_iter(own.map(|(span, referent)| (span.start, *referent)));
        let mut words = Vec::new();
        for lexeme in lexemes(file, text) {
            let kind = match lexeme.token {
                Token::Fixed(fixed) if fixed.starts_with(char::is_alphabetic) => WordKind::Keyword,
                Token::Fixed(_) => WordKind::Operator,
                Token::Int(_) => WordKind::Number,
                Token::Char(_) | Token::Text(_) => WordKind::Text,
                Token::Invalid(_) | Token::End => continue,
                Token::Name if let Some(referent) = referents.get(&lexeme.span.start) => {
                    words.push(self.word(lexeme.span, *referent));
                    continue;
                }
                Token::Name => WordKind::Unknown,
            };
            words.push(Word { span: lexeme.span, kind, declaration: None, referent: None });
        }
        words
    }

    fn word(&self, span: Span, referent: Referent) -> Word {
        let (kind, declaration) = match referent {
            Referent::Defined(it) => (WordKind::Defined(self.program().kind_of(it)), Some(self.program()[it].span)),
            Referent::Variable(it) => (WordKind::Variable, self.program().binders.get(&it).copied()),
            Referent::Module(name) => (WordKind::Module, Some(name)),
            Referent::Builtin(_) => (WordKind::Builtin, None),
        };
        Word { span, kind, declaration, referent: Some(referent) }
    }

    /// As an annotation would write it.
    pub fn type_text(&self, word: &Word) -> Option<String> {
        match word.referent? {
            Referent::Defined(defined) => self.types().text(self.program(), defined),
            Referent::Variable(variable) => self.types().variable_text(self.program(), variable),
            Referent::Builtin(builtin) => Some(builtin.ty.to_owned()),
            Referent::Module(_) => None,
        }
    }
}

/// The names that every script can use, with their types.
pub fn builtins() -> impl Iterator<Item = (&'static str, &'static str)> {
    crate::builtins::BUILTINS.iter().map(|it| (it.name, it.ty))
}

pub fn is_name(text: &str) -> bool {
    matches!(&lexemes(FileId::MAIN, text)[..], [only, _] if only.token == Token::Name && only.span.range() == (0..text.len()))
}

/// The parts of a name such as `M::x`, each with its span and the name up to its end.
pub(crate) fn parts(name: &str, span: Span) -> impl Iterator<Item = (Span, &str)> {
    let ends = name.match_indices("::").map(|(at, _)| at).chain([name.len()]);
    ends.map(move |end| {
        let start = name[..end].rfind("::").map_or(0, |at| at + 2);
        (Span { start: span.start + start as u32, end: span.start + end as u32, ..span }, &name[..end])
    })
}
