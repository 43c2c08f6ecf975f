//! Where each name that a file can see was declared. It must not know where a name is used.

use super::{Analysis, Checked};
use crate::loader::Source;
use crate::source::items;
use crate::{Entry, Origin};
use peri_kernel::{Constant, Name};
use peri_syntax::lexer::{TokenKind, tokens};
use peri_syntax::{Declaration, Signature, Span};
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    Type,
    Constant,
    Theorem,
    Tactic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// The item that starts on this line declares it.
    Item { line: usize, sort: Sort },
    /// A variable or an assumption, which is bound at this offset.
    Binder(usize),
    /// The theory that is the file.
    File,
}

/// What a name resolved to. It is the same in each file that can see it, and whether or not it came from the cache.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Target {
    /// The label of its [`Source`].
    pub file: Name,
    pub place: Place,
    pub name: Name,
}

impl Target {
    /// Where its file, whose text this is, declares it. A derived name is declared by that of its item.
    pub fn span_in(self, source: &Source) -> Span {
        let line = match self.place {
            Place::Item { line, .. } => line,
            Place::Binder(start) => return Span { start, end: start + self.name.as_str().len() },
            Place::File => return Span::default(),
        };
        let Some(item) = items(&source.text).into_iter().rfind(|item| item.line <= line) else {
            return Span::default();
        };
        let words = tokens(&Signature::primitive(), &source.text, item.span);
        let named = Vec::from_iter((1..words.len()).filter(|it| words[*it].kind == TokenKind::Name(self.name)));
        let is_heading = |it: &&usize| **it == 1 || words[**it - 1].kind == TokenKind::Name("and".into());
        words[named.iter().find(is_heading).or(named.first()).copied().unwrap_or(1).min(words.len() - 1)].span
    }
}

#[derive(Clone, Copy)]
pub struct Declared {
    pub name: Name,
    pub sort: Sort,
    pub constant: Option<Constant>,
    /// The first line of its item.
    pub line: usize,
}

/// What these entries declare, in order.
pub fn declared_by(entries: &[Entry]) -> Vec<Declared> {
    let (mut found, mut unplaced) = (Vec::new(), Vec::<Constant>::new());
    for entry in entries {
        let (own, origin) = match entry {
            // Constructors and fields have no place of their own, but their item's theorems follow.
            Entry::Declare(Declaration::Constant(constant)) => {
                unplaced.push(*constant);
                continue;
            }
            Entry::Declare(Declaration::Record(record)) => {
                unplaced.extend(&record.fields);
                continue;
            }
            Entry::Definition { origin, .. } | Entry::Recursion(_, origin) => (None, origin),
            Entry::Theorem(theorem) => (Some((theorem.name, Sort::Theorem)), &theorem.origin),
            Entry::TypeOrigin(name, origin) => (Some((*name, Sort::Type)), origin),
            Entry::Tactic(tactic) => (Some((tactic.name, Sort::Tactic)), &tactic.origin),
            _ => continue,
        };
        let line = origin.line;
        found.extend(unplaced.drain(..).map(|it| Declared {
            name: it.name(),
            sort: Sort::Constant,
            constant: Some(it),
            line,
        }));
        found.extend(own.map(|(name, sort)| Declared { name, sort, constant: None, line }));
    }
    found
}

impl Checked {
    pub fn declared(&self) -> Vec<Declared> {
        declared_by(&self.record.added).into_iter().map(|it| Declared { line: self.item.line, ..it }).collect()
    }
}

#[derive(Default)]
pub struct Atlas {
    constants: FxHashMap<Constant, Target>,
    /// By name, sort, and the theory and line of their origins.
    others: FxHashMap<(Name, Sort, Name, usize), Target>,
    sources: FxHashMap<Name, Arc<Source>>,
}

impl Atlas {
    pub fn of(analysis: &Analysis) -> Atlas {
        let (mut atlas, opening) = (Atlas::default(), &analysis.opening);
        for volume in &opening.volumes {
            atlas.add(volume.theory.name, &volume.source, declared_by(&volume.theory.entries));
        }
        atlas.add(opening.start.name(), &opening.source, analysis.items.iter().flat_map(|it| it.declared()).collect());
        atlas
    }

    fn add(&mut self, theory: Name, source: &Arc<Source>, declared: Vec<Declared>) {
        let file = Name::new(&source.label);
        self.sources.insert(file, source.clone());
        for Declared { name, sort, constant, line } in declared {
            let target = Target { file, place: Place::Item { line, sort }, name };
            match constant {
                // A record may declare its namesake again.
                Some(constant) => _ = self.constants.entry(constant).or_insert(target),
                None => _ = self.others.insert((name, sort, theory, line), target),
            }
        }
    }

    pub fn constant(&self, constant: Constant) -> Option<Target> {
        self.constants.get(&constant).copied()
    }

    pub fn named(&self, name: Name, sort: Sort, origin: &Origin) -> Option<Target> {
        self.others.get(&(name, sort, Name::new(&origin.theory), origin.line)).copied()
    }

    pub fn source(&self, file: Name) -> Option<&Arc<Source>> {
        self.sources.get(&file)
    }

    /// All that the item of the target declares, the target included.
    pub fn siblings(&self, target: Target) -> Vec<Target> {
        let line = |it: &Target| if let Place::Item { line, .. } = it.place { Some((it.file, line)) } else { None };
        self.constants.values().chain(self.others.values()).filter(|it| line(it) == line(&target)).copied().collect()
    }
}
