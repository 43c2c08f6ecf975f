//! What each theory declares, and where.

use peri_kernel::{Constant, Name};
use peri_syntax::Declaration;
use peri_theories::loader::Node;
use peri_theories::source::{Item, items};
use peri_theories::{Context, Entry, PROOF_WORDS};
use std::collections::HashSet;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sort {
    Type,
    Constant(Constant),
    Theorem,
    Tactic,
}

pub struct Declared {
    pub name: Name,
    pub sort: Sort,
    /// The first line of its item.
    pub line: usize,
    /// The item's keyword, comment and text.
    pub keyword: String,
    pub doc: String,
    pub text: String,
    /// Whether the item spells the name out, as it does not `name_def`.
    pub is_written: bool,
    /// Whether it is machinery, which is shown only on request.
    pub is_internal: bool,
}

/// A search result shows so many characters of an item.
const EXCERPT: usize = 160;

/// `context` has imported the theory.
pub fn declared(node: &Node<'_>, context: &Context) -> Vec<Declared> {
    let (items, mut found, mut unplaced) = (items(&node.source.text), Vec::new(), Vec::new());
    for entry in &node.theory.entries {
        let (own, origin) = match entry {
            // Constructors and fields have no place of their own, but their item's theorems follow.
            Entry::Declare(Declaration::Constant(constant)) => {
                unplaced.push((constant.name(), Sort::Constant(*constant)));
                continue;
            }
            Entry::Declare(Declaration::Record(record)) => {
                unplaced.extend(record.fields.iter().map(|field| (field.name(), Sort::Constant(*field))));
                continue;
            }
            Entry::Definition { origin, .. } => (None, origin),
            Entry::Theorem(theorem) => (Some((theorem.name, Sort::Theorem)), &theorem.origin),
            Entry::TypeOrigin(name, origin) => (Some((*name, Sort::Type)), origin),
            Entry::Tactic(tactic) => (Some((tactic.name, Sort::Tactic)), &tactic.origin),
            _ => continue,
        };
        found.extend(unplaced.drain(..).chain(own).map(|(name, sort)| (name, sort, origin.line)));
    }
    let of_item = |group: &[(Name, Sort, usize)]| {
        let item = items.get(items.partition_point(|item| item.line < group[0].2))?;
        let text = &node.source.text[item.span.start..item.span.end];
        let words: HashSet<&str> = text.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '\'').collect();
        let (Item { keyword, doc, line, .. }, excerpt) = (item, excerpt(text));
        Some(Vec::from_iter(group.iter().map(|&(name, sort, _)| Declared {
            name,
            sort,
            line: *line,
            keyword: keyword.clone(),
            doc: doc.clone(),
            text: excerpt.clone(),
            is_written: words.contains(name.as_str()),
            is_internal: match sort {
                Sort::Constant(constant) => context.is_internal_constant(constant),
                Sort::Theorem => context.theorem(name).is_some_and(|theorem| context.is_internal(theorem)),
                Sort::Type | Sort::Tactic => false,
            },
        })))
    };
    found.chunk_by(|a, b| a.2 == b.2).filter_map(of_item).flatten().collect()
}

/// The start of an item on one line, without its proof.
fn excerpt(text: &str) -> String {
    let words = text.split_whitespace().take_while(|word| !PROOF_WORDS.contains(word));
    let line = Vec::from_iter(words).join(" ");
    line.char_indices().nth(EXCERPT).map_or_else(|| line.clone(), |(end, _)| format!("{}…", &line[..end]))
}

/// The symbols of a theory's notations that can be told from punctuation, with their constants.
pub fn symbols<'a>(node: &Node<'a>) -> impl Iterator<Item = (Name, Constant)> + use<'a> {
    node.theory.entries.iter().filter_map(|entry| {
        let Entry::Declare(Declaration::Notation(template, constant) | Declaration::WeakNotation(template, constant)) =
            entry
        else {
            return None;
        };
        let first = template.unicode.split(['_', ' ']).find(|part| !part.is_empty())?;
        // The grammar has `⊢` in contracts too.
        (first.len() > 1 && first != "⊢").then(|| (Name::new(first), *constant))
    })
}
