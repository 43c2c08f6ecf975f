//! A theory's text as HTML, with each name linked to what it resolved to.

use super::chapter::Chapter;
use super::html::escape;
use crate::assist::declarations::{self, Declared};
use peri_kernel::Name;
use peri_theories::PROOF_WORDS;
use peri_theories::editing::{Analysis, Atlas, Kind, Place, Target, Word};
use peri_theories::source::Item;
use std::collections::HashMap;

/// What the names and symbols mean in one theory.
pub struct Scope<'a> {
    chapters: &'a [Chapter<'a>],
    analysis: &'a Analysis,
    atlas: Atlas,
    /// For comments, which nothing resolves: the newest declaration of each name and symbol, with its chapter.
    newest: HashMap<Name, (&'a Chapter<'a>, &'a Declared)>,
}

/// An item, with its proof apart.
pub struct Rendered {
    pub statement: String,
    pub proof: String,
}

impl<'a> Scope<'a> {
    pub fn new(chapters: &'a [Chapter<'a>], own: usize, analysis: &'a Analysis) -> Scope<'a> {
        let signature = analysis.context_at(usize::MAX).signature();
        let (mut newest, mut constants) = (HashMap::new(), HashMap::new());
        for chapter in chapters[own].node.ancestors.iter().chain([&own]).map(|position| &chapters[*position]) {
            for declared in &chapter.declared {
                newest.insert(declared.name, (chapter, declared));
                constants.insert(declared.constant, (chapter, declared));
            }
            // Only types tell what an overloaded symbol means.
            let is_overloaded = |name| signature.constant(name).is_some_and(|it| signature.variants(it).is_some());
            for (symbol, constant) in declarations::symbols(&chapter.node).filter(|(_, it)| !is_overloaded(it.name())) {
                newest.extend(constants.get(&Some(constant)).map(|meaning| (symbol, *meaning)));
            }
        }
        Scope { chapters, analysis, atlas: Atlas::of(analysis), newest }
    }

    /// Text between backquotes in a comment. Only a whole name or symbol is linked.
    pub fn quoted(&self, text: &str) -> String {
        self.newest.get(&Name::new(text)).map_or_else(|| escape(text), |(chapter, it)| link(chapter, it, text))
    }

    pub fn item(&self, item: &Item) -> Rendered {
        let source = self.analysis.opening.source.text.as_str();
        let checked = self.analysis.item_at(item.span.start).filter(|it| it.item.span == item.span);
        let words = checked.map_or(Vec::new(), |checked| self.analysis.words_of(&self.atlas, checked));
        let (mut parts, mut end, mut in_proof) = ([String::new(), String::new()], item.span.start, false);
        let between = |gap: &str| if gap.trim_start().starts_with("--") { styled("comment", gap) } else { escape(gap) };
        for word in &words {
            let written = &source[word.span.start..word.span.end];
            in_proof |= PROOF_WORDS.contains(&written);
            parts[usize::from(in_proof)] +=
                &(between(&source[end..word.span.start]) + &self.word(word, written, item, in_proof));
            end = word.span.end;
        }
        parts[usize::from(in_proof)] += &between(&source[end..item.span.end]);
        let [statement, proof] = parts;
        Rendered { statement, proof }
    }

    fn word(&self, word: &Word, written: &str, item: &Item, in_proof: bool) -> String {
        match (word.target.and_then(|target| self.declaration(target)), word.kind) {
            (Some(_), _) if word.is_declaration => {
                format!("<a class=\"declared\" href=\"#L{}\">{}</a>", item.line, escape(written))
            }
            (Some((chapter, declared)), _) => link(chapter, declared, written),
            // The types within a proof are inferred only as it runs.
            (None, Kind::Operator(None)) if in_proof && let Some((chapter, it)) = self.newest.get(&word.name) => {
                link(chapter, it, written)
            }
            (None, Kind::Keyword) => styled("keyword", written),
            (None, Kind::Tactic) => styled("tactic", written),
            (None, Kind::Text) => styled("text", written),
            _ => escape(written),
        }
    }

    fn declaration(&self, target: Target) -> Option<(&Chapter<'a>, &Declared)> {
        let Place::Item { line, .. } = target.place else { return None };
        let chapter = self.chapters.iter().find(|it| it.node.source.label == target.file.as_str())?;
        let first = chapter.declared.partition_point(|it| it.line < line);
        Some((chapter, chapter.declared.get(first).filter(|it| it.line == line)?))
    }
}

fn link(chapter: &Chapter<'_>, declared: &Declared, written: &str) -> String {
    let (hint, written) = (escape(&declared.text), escape(written));
    format!("<a href=\"{}#L{}\" title=\"{hint}\">{written}</a>", chapter.file, declared.line)
}

fn styled(class: &str, text: &str) -> String {
    format!("<span class=\"{class}\">{}</span>", escape(text))
}
