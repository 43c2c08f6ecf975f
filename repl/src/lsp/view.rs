//! All that a request may look at, and the names of a theory and of a script in one form. It changes nothing.

use super::document::Snapshot;
use super::paths::{self, canonical, uri_of};
use super::session::Session;
use super::text::Text;
use gen_lsp_types::{Location, Position, Uri};
use peri_cspm::{DefinitionKind, FileId, WordKind};
use peri_kernel::Name;
use peri_syntax::Span;
use peri_theories::editing::{Analysis, Atlas, Kind, Place, Target, Word};
use peri_theories::scripts::ScriptFiles;
use peri_theories::{Context, library};
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

/// What a token is, in either language.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Keyword,
    Module,
    Type,
    TypeVariable,
    Function,
    Constructor,
    Channel,
    Field,
    Variable,
    Assumption,
    Theorem,
    Tactic,
    Attribute,
    Operator,
    Number,
    Text,
    Unknown,
}

impl Class {
    pub fn of(context: &Context, kind: Kind) -> Class {
        match kind {
            Kind::Constant(it) if context.signature().is_channel(it) => Class::Channel,
            Kind::Constant(it) if context.signature().is_field(it) => Class::Field,
            Kind::Constant(it) if context.knowledge.is_constructor(it) => Class::Constructor,
            Kind::Constant(_) => Class::Function,
            Kind::Keyword => Class::Keyword,
            Kind::Theory => Class::Module,
            Kind::Type => Class::Type,
            Kind::TypeVariable => Class::TypeVariable,
            Kind::Operator(_) => Class::Operator,
            Kind::Variable(_) => Class::Variable,
            Kind::Assumption => Class::Assumption,
            Kind::Theorem => Class::Theorem,
            Kind::Tactic => Class::Tactic,
            Kind::Attribute => Class::Attribute,
            Kind::Number => Class::Number,
            Kind::Text => Class::Text,
            Kind::Unknown => Class::Unknown,
        }
    }

    pub fn in_script(kind: WordKind) -> Class {
        match kind {
            WordKind::Defined(DefinitionKind::Channel) => Class::Channel,
            WordKind::Defined(DefinitionKind::Constructor) => Class::Constructor,
            WordKind::Defined(DefinitionKind::Type) => Class::Type,
            WordKind::Defined(_) | WordKind::Builtin => Class::Function,
            WordKind::Keyword => Class::Keyword,
            WordKind::Operator => Class::Operator,
            WordKind::Number => Class::Number,
            WordKind::Text => Class::Text,
            WordKind::Variable => Class::Variable,
            WordKind::Module => Class::Module,
            WordKind::Unknown => Class::Unknown,
        }
    }
}

/// A token with its meaning. The fields are those of a [`Word`].
#[derive(Clone, Copy)]
pub struct Symbol {
    pub span: Span,
    pub class: Class,
    pub target: Option<Target>,
    pub written: Option<Target>,
    pub is_declaration: bool,
}

impl Symbol {
    fn of(context: &Context, word: &Word) -> Symbol {
        let Word { span, kind, target, written, is_declaration, .. } = *word;
        Symbol { span, class: Class::of(context, kind), target, written, is_declaration }
    }
}

pub fn span_in_file(span: peri_cspm::Span) -> Span {
    Span { start: span.range().start, end: span.range().end }
}

pub fn script_symbols(files: &ScriptFiles, file: FileId) -> Vec<Symbol> {
    let labels =
        Vec::from_iter(files.script.sources().iter().map(|it| Name::new(&canonical(&it.path).to_string_lossy())));
    let target = |at: peri_cspm::Span| Target {
        file: labels[at.file.0 as usize],
        place: Place::Binder(at.range().start),
        name: Name::new(&files.script.source(at.file).text[at.range()]),
    };
    let symbol = |word: peri_cspm::Word| {
        let (target, is_declaration) = (word.declaration.map(target), word.declaration == Some(word.span));
        Symbol {
            span: span_in_file(word.span),
            class: Class::in_script(word.kind),
            target,
            written: target,
            is_declaration,
        }
    };
    files.script.words(file).into_iter().map(symbol).collect()
}

/// Those of the file itself, in order.
pub fn symbols(analysis: &Analysis, atlas: &Atlas) -> Vec<Symbol> {
    if let Some(files) = &analysis.opening.script {
        return script_symbols(files, FileId::MAIN);
    }
    let mut all = Vec::from_iter(analysis.header_words().iter().map(|word| Symbol::of(&analysis.opening.start, word)));
    for checked in &analysis.items {
        all.extend(analysis.words_of(atlas, checked).iter().map(|word| Symbol::of(&checked.after, word)));
    }
    all.sort_by_key(|symbol| symbol.span.start);
    all
}

/// The token under the cursor, or else the one just before it. A name wins over punctuation.
pub fn nearest<T>(tokens: impl IntoIterator<Item = T>, offset: usize, look: impl Fn(&T) -> (Span, bool)) -> Option<T> {
    let touching = tokens.into_iter().filter(|it| (look(it).0.start..=look(it).0.end).contains(&offset));
    touching.max_by_key(|it| look(it).1)
}

pub struct View {
    pub own: Snapshot,
    pub open: Vec<Snapshot>,
    pub session: Arc<Session>,
    atlas: OnceLock<Atlas>,
}

impl View {
    pub fn new(own: Snapshot, open: Vec<Snapshot>, session: Arc<Session>) -> View {
        View { own, open, session, atlas: OnceLock::new() }
    }

    pub fn text(&self) -> &Text {
        &self.own.text
    }

    pub fn analysis(&self) -> Option<&Analysis> {
        self.own.analysis.as_ref()
    }

    pub fn script(&self) -> Option<&ScriptFiles> {
        self.analysis()?.opening.script.as_deref()
    }

    pub fn atlas(&self) -> &Atlas {
        self.atlas.get_or_init(|| self.analysis().map(Atlas::of).unwrap_or_default())
    }

    pub fn symbols(&self) -> Vec<Symbol> {
        self.analysis().map_or(Vec::new(), |analysis| symbols(analysis, self.atlas()))
    }

    /// In a theory.
    pub fn word_at(&self, offset: usize) -> Option<Word> {
        let analysis = self.analysis()?;
        let own = analysis.item_at(offset).filter(|it| offset <= it.item.span.end);
        let words = own.map_or_else(|| analysis.header_words(), |checked| analysis.words_of(self.atlas(), checked));
        nearest(words, offset, |word| (word.span, word.kind != Kind::Operator(None)))
    }

    pub fn symbol_at(&self, position: Position) -> Option<Symbol> {
        let offset = self.text().offset(position);
        match self.script() {
            Some(files) => {
                nearest(script_symbols(files, FileId::MAIN), offset, |it| (it.span, it.class != Class::Operator))
            }
            None => Some(Symbol::of(self.analysis()?.context_at(offset), &self.word_at(offset)?)),
        }
    }

    /// A file as the client knows it. `plain` is its text as it was read.
    pub fn file(&self, label: &str, plain: &str) -> Option<(Uri, Arc<Text>)> {
        let path = match library::labelled(label) {
            Some(theory) => paths::copy_of(theory).ok()?,
            None => canonical(label.as_ref()),
        };
        let open = self.open.iter().find(|it| it.path == path).map(|it| (it.uri.clone(), it.text.clone()));
        Some(open.unwrap_or_else(|| (uri_of(&path), Arc::new(Text::new(plain)))))
    }

    pub fn location(&self, label: &str, plain: &str, span: Span) -> Option<Location> {
        self.file(label, plain).map(|(uri, text)| Location { uri, range: text.range(span) })
    }

    /// The whole of it, with the proofs left out that have not been run yet.
    pub fn analysis_of(&self, path: PathBuf) -> Option<Analysis> {
        let known = self.open.iter().find(|it| it.path == path).and_then(|it| it.analysis.clone());
        let mut analysis =
            known.or_else(|| Some(Analysis { opening: self.session.opening(path)?, items: Vec::new() }))?;
        analysis.read_ahead(usize::MAX, false);
        Some(analysis)
    }
}
