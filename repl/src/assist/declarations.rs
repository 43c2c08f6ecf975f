//! What each theory declares, and where.

use peri_kernel::{Constant, Name};
use peri_syntax::Declaration;
use peri_theories::editing::{self, Sort, declared_by};
use peri_theories::loader::Node;
use peri_theories::source::{Item, items};
use peri_theories::{Context, Entry, PROOF_WORDS};
use std::collections::HashSet;

pub struct Declared {
    pub name: Name,
    pub sort: Sort,
    pub constant: Option<Constant>,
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
    let (items, found) = (items(&node.source.text), declared_by(&node.theory.entries));
    let of_item = |group: &[editing::Declared]| {
        let item = items.get(items.partition_point(|item| item.line < group[0].line))?;
        let text = &node.source.text[item.span.start..item.span.end];
        let words: HashSet<&str> = text.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '\'').collect();
        let (Item { keyword, doc, line, .. }, excerpt) = (item, excerpt(text));
        Some(Vec::from_iter(group.iter().map(|&editing::Declared { name, sort, constant, .. }| Declared {
            name,
            sort,
            constant,
            line: *line,
            keyword: keyword.clone(),
            doc: doc.clone(),
            text: excerpt.clone(),
            is_written: words.contains(name.as_str()),
            is_internal: match sort {
                Sort::Constant => constant.is_some_and(|it| context.is_internal_constant(it)),
                Sort::Theorem => context.theorem(name).is_some_and(|theorem| context.is_internal(theorem)),
                Sort::Type | Sort::Tactic => false,
            },
        })))
    };
    found.chunk_by(|a, b| a.line == b.line).filter_map(of_item).flatten().collect()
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
