//! A theory's text as HTML, with each name linked to its declaration.

use super::chapter::Chapter;
use super::html::escape;
use crate::assist::declarations::{self, Declared, Sort};
use peri_kernel::Name;
use peri_syntax::lexer::{Token, TokenKind, tokens};
use peri_syntax::{Parser, Signature, Span};
use peri_theories::source::Item;
use peri_theories::{PROOF_WORDS, help};
use std::collections::{HashMap, HashSet};

/// The words of the language that are not commands, tactics or steps.
const KEYWORDS: &[&str] = &["assumes", "by", "proof", "qed", "calc", "if", "then", "else", "is", "extends"];
const BINDERS: &[&str] = &["∀", "∃", "λ", "μ", "ν", "⨅", "⨆"];

/// What the names and symbols mean in one theory.
pub struct Scope<'a> {
    chapters: &'a [Chapter<'a>],
    own: usize,
    signature: &'a Signature,
    /// The chapters that declare each, oldest first.
    meanings: HashMap<Name, Vec<(usize, &'a Declared)>>,
    /// The names of the commands, tactics and steps.
    language: HashSet<&'static str>,
    /// The names that `variable` items have introduced so far.
    variables: HashSet<Name>,
}

/// An item, with its proof apart.
pub struct Rendered {
    pub statement: String,
    pub proof: String,
}

impl<'a> Scope<'a> {
    pub fn new(chapters: &'a [Chapter<'a>], own: usize, signature: &'a Signature) -> Scope<'a> {
        let (mut meanings, mut constants) = (HashMap::<Name, Vec<_>>::new(), HashMap::new());
        for &position in chapters[own].node.ancestors.iter().chain([&own]) {
            for declared in &chapters[position].declared {
                meanings.entry(declared.name).or_default().push((position, declared));
                constants.insert(declared.sort, (position, declared));
            }
            // Only types tell what an overloaded symbol means, so it gets no link.
            let symbols = declarations::symbols(&chapters[position].node);
            for (symbol, constant) in symbols.filter(|(_, constant)| signature.variants(*constant).is_none()) {
                meanings.entry(symbol).or_default().extend(constants.get(&Sort::Constant(constant)));
            }
        }
        let language = help::topics().into_iter().map(|topic| topic.name).collect();
        Scope { chapters, own, signature, meanings, language, variables: HashSet::new() }
    }

    /// Text between backquotes in a comment. Only a whole name or symbol is linked.
    pub fn quoted(&self, text: &str) -> String {
        self.link(Name::new(text), text, usize::MAX, |_| true).unwrap_or_else(|| escape(text))
    }

    /// The items must come in order.
    pub fn item(&mut self, item: &Item) -> Rendered {
        let source = self.chapters[self.own].node.source.text.as_str();
        let words = tokens(self.signature, source, item.span);
        let text = |word: &Token| &source[word.span.start..word.span.end];
        let mut locals = self.bound_in(item, &words);
        if item.keyword == "variable" {
            self.variables.extend(locals.drain());
        }
        let proof_start = words.iter().position(|word| PROOF_WORDS.contains(&text(word)));
        let has_attributes = words.get(2).is_some_and(|word| text(word) == "[");
        let attributes = 2..words.iter().position(|word| has_attributes && text(word) == "]").unwrap_or(0);
        let (mut parts, mut end) = ([String::new(), String::new()], item.span.start);
        for (position, word) in words.iter().enumerate() {
            let in_proof = proof_start.is_some_and(|start| position >= start);
            let start = if word.kind == TokenKind::End { item.span.end } else { word.span.start };
            let (gap, written) = (&source[end..start], text(word));
            let follows_step = position > 0 && ["by", ";", "|", "proof"].contains(&text(&words[position - 1]));
            let is_step = in_proof && self.language.contains(written) && (follows_step || word.starts_line);
            let shown = match word.kind {
                TokenKind::Name(_) if position == 0 || KEYWORDS.contains(&written) => styled("keyword", written),
                TokenKind::Name(_) if is_step => styled("tactic", written),
                TokenKind::Name(name) if locals.contains(&name) || attributes.contains(&position) => escape(written),
                TokenKind::Name(name) => self.name(name, item, position == 1, in_proof),
                TokenKind::Symbol(symbol) => {
                    self.link(symbol, written, item.line, |_| true).unwrap_or_else(|| escape(written))
                }
                TokenKind::Text => styled("text", written),
                _ => escape(written),
            };
            let gap = if gap.trim().is_empty() { escape(gap) } else { styled("comment", gap) };
            parts[usize::from(in_proof)] += &(gap + &shown);
            end = word.span.end;
        }
        let [statement, proof] = parts;
        Rendered { statement, proof }
    }

    fn name(&self, name: Name, item: &Item, is_first: bool, in_proof: bool) -> String {
        let written = name.as_str();
        let mut meanings = self.meanings.get(&name).into_iter().flatten();
        if is_first && meanings.any(|(position, it)| (*position, it.line) == (self.own, item.line)) {
            return format!("<a class=\"declared\" href=\"#L{}\">{}</a>", item.line, escape(written));
        }
        let (plain, cites) = (
            Name::new(written.trim_end_matches('\'')),
            in_proof || ["attribute", "tactic"].contains(&item.keyword.as_str()),
        );
        let is_cited = |sort| matches!(sort, Sort::Theorem | Sort::Tactic);
        let theorem = || self.link(name, written, item.line, |sort| cites && is_cited(sort));
        let other = |name| self.link(name, written, item.line, |sort| !is_cited(sort));
        let is_variable = self.variables.contains(&name);
        let link = if is_variable { None } else { theorem().or_else(|| other(name)).or_else(|| other(plain)) };
        link.unwrap_or_else(|| escape(written))
    }

    /// A link to the newest meaning that `name` has at `line`.
    fn link(&self, name: Name, written: &str, line: usize, wanted: impl Fn(Sort) -> bool) -> Option<String> {
        let is_visible =
            |(position, it): &&(usize, &Declared)| wanted(it.sort) && (*position != self.own || it.line <= line);
        let (position, declared) = self.meanings.get(&name)?.iter().rfind(is_visible)?;
        let (chapter, hint) = (&self.chapters[*position], escape(&declared.text));
        Some(format!("<a href=\"{}#L{}\" title=\"{hint}\">{}</a>", chapter.file, declared.line, escape(written)))
    }

    /// The item's parameters, bound variables and labels, which hide declarations of the same names.
    fn bound_in(&self, item: &Item, words: &[Token]) -> HashSet<Name> {
        let source = &self.chapters[self.own].node.source.text;
        let text = |word: &Token| &source[word.span.start..word.span.end];
        let is = |word: &Token, symbols: &[&str]| matches!(word.kind, TokenKind::Symbol(it) if symbols.contains(&it.as_str()));
        let name = |word: &Token| if let TokenKind::Name(name) = word.kind { Some(name) } else { None };
        let mut bound = HashSet::new();
        let opening = words.iter().find(|word| is(word, &["(", ":", "="])).filter(|word| is(word, &["("]));
        let has_params =
            ["def", "healthiness", "theorem", "lemma", "refute", "variable"].contains(&item.keyword.as_str());
        if let Some(opening) = opening.filter(|_| has_params) {
            let params = Parser::new(self.signature, source, Span { start: opening.span.start, ..item.span }).params();
            bound.extend(params.into_iter().flatten().map(|param| param.name));
        }
        for (position, word) in words.iter().enumerate() {
            let after = &words[position + 1..];
            if is(word, BINDERS) {
                bound.extend(after.iter().filter(|it| !is(it, &[","])).map_while(name));
            } else if is(word, &["?"])
                || (["have", "assumes"].contains(&text(word)) && after.get(1).is_some_and(|it| is(it, &[":"])))
            {
                bound.extend(after.first().and_then(name));
            }
        }
        bound
    }
}

fn styled(class: &str, text: &str) -> String {
    format!("<span class=\"{class}\">{}</span>", escape(text))
}
