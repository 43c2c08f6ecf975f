//! Renaming a declaration, with its uses and the names that were derived from it.

use super::navigation::is_same;
use super::project::{File, files_that_may_use};
use crate::assist::words::is_keyword;
use crate::lsp::view::{Class, Symbol, View};
use gen_lsp_types::{Position, Range, RenameParams, TextDocumentPositionParams, WorkspaceEdit};
use peri_kernel::Name;
use peri_syntax::lexer::{TokenKind, tokens};
use peri_syntax::{Signature, Span};
use peri_theories::editing::{Place, Sort, Target};
use peri_theories::{PROOF_WORDS, help};
use std::collections::HashMap;

#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error("there is no name here that a file of yours declares")]
    NoName,
    #[error("`{0}` is declared in the library or made from a script, so it cannot be renamed here")]
    Foreign(Name),
    #[error("`{0}` takes its name from a declaration; rename that")]
    Derived(Name),
    #[error("`{0}` is not a name that can stand here")]
    Malformed(String),
    #[error("`{0}` already has a meaning where it would be used")]
    Taken(String),
}

pub fn prepare(view: &View, params: TextDocumentPositionParams) -> Result<Range, Refusal> {
    let (symbol, _) = subject(view, params.position)?;
    Ok(view.text().range(stem(symbol.span, view.text().at(symbol.span), symbol.written)))
}

fn subject(view: &View, position: Position) -> Result<(Symbol, Target), Refusal> {
    let symbol = view.symbol_at(position).filter(|it| !matches!(it.class, Class::Operator)).ok_or(Refusal::NoName)?;
    let target = symbol.written.filter(|it| it.place != Place::File).ok_or(Refusal::NoName)?;
    if target.file.as_str().starts_with('<') {
        return Err(Refusal::Foreign(target.name));
    } else if !is_written(view, target) {
        return Err(Refusal::Derived(target.name));
    }
    Ok((symbol, target))
}

fn is_written(view: &View, target: Target) -> bool {
    let spelling = |source: &peri_theories::loader::Source| {
        let span = target.span_in(source);
        source.text.get(span.start..span.end) == Some(target.name.as_str())
    };
    matches!(target.place, Place::Binder(_)) || view.atlas().source(target.file).is_some_and(|source| spelling(source))
}

/// Without the prime of `x'`, or the number of `x#1`.
fn stem(span: Span, written: &str, target: Option<Target>) -> Span {
    let name = target.map(|it| it.name.as_str()).filter(|name| written.starts_with(name));
    Span { end: name.map_or(span.end, |name| span.start + name.len()), ..span }
}

pub fn rename(view: &View, params: RenameParams) -> Result<WorkspaceEdit, Refusal> {
    let ((symbol, target), new) = (subject(view, params.text_document_position_params.position)?, params.new_name);
    if !is_name(view, &new) {
        return Err(Refusal::Malformed(new));
    }
    let is_built_in = |name: &str| help::defined().any(|(_, own)| own == name);
    if symbol.class == Class::Tactic && is_built_in(new.as_str()) {
        return Err(Refusal::Taken(new));
    }
    let (family, mut changes) = (family(view, target, &new), HashMap::new());
    for file in files_that_may_use(view, target) {
        let mut edits = Vec::new();
        for (old, new) in &family {
            let uses = Vec::from_iter(
                file.symbols.iter().filter(|it| it.class != Class::Operator && is_same(it.written, *old)),
            );
            if *new != old.name.as_str() && would_clash(&file, &uses, class_of(*old, symbol), new) {
                return Err(Refusal::Taken(new.clone()));
            }
            edits.extend(uses.iter().map(|it| file.text.edit(stem(it.span, file.text.at(it.span), it.written), new)));
        }
        edits.sort_by_key(|edit| (edit.range.start.line, edit.range.start.character));
        changes.extend((!edits.is_empty()).then_some((file.uri, edits)));
    }
    Ok(WorkspaceEdit { changes: Some(changes), ..WorkspaceEdit::default() })
}

fn is_name(view: &View, new: &str) -> bool {
    if view.script().is_some() {
        return peri_cspm::is_name(new);
    }
    let primitive = Signature::primitive();
    let signature = view.analysis().map_or(&primitive, |it| it.context_at(usize::MAX).signature());
    let is_one_name = matches!(tokens(signature, new, Span { start: 0, end: new.len() })[0].kind, TokenKind::Name(it) if it.as_str() == new);
    is_one_name && !is_keyword(new) && !PROOF_WORDS.contains(&new) && new != "qed"
}

/// The target and what its item has named after it, as `f_def` is after `f`, each with its new name.
fn family(view: &View, target: Target, new: &str) -> Vec<(Target, String)> {
    if !matches!(target.place, Place::Item { .. }) {
        return vec![(target, new.to_owned())];
    }
    let (written, derived): (Vec<Target>, Vec<Target>) =
        view.atlas().siblings(target).into_iter().partition(|it| is_written(view, *it));
    let padded = |name: Name| format!("_{name}_");
    let is_after_it = |it: &&Target| {
        let sources = written.iter().filter(|own| padded(it.name).contains(&padded(own.name)));
        sources.max_by_key(|own| own.name.as_str().len()).is_some_and(|own| own.name == target.name)
    };
    let renamed = |it: &Target| {
        let whole = padded(it.name).replacen(&padded(target.name), &format!("_{new}_"), 1);
        (*it, whole[1..whole.len() - 1].to_owned())
    };
    written.iter().filter(|it| it.name == target.name).chain(derived.iter().filter(is_after_it)).map(renamed).collect()
}

/// That of the `renamed` symbol, or of a name that goes with it.
fn class_of(target: Target, renamed: Symbol) -> Class {
    match target.place {
        Place::Item { sort: Sort::Theorem, .. } => Class::Theorem,
        Place::Item { sort: Sort::Type, .. } => Class::Type,
        Place::Item { sort: Sort::Constant, .. } => Class::Function,
        _ => renamed.class,
    }
}

/// Names of different spaces never meet.
#[derive(PartialEq)]
enum Space {
    Facts,
    Types,
    Tactics,
    Values,
}

fn space(class: Class) -> Option<Space> {
    match class {
        Class::Theorem | Class::Assumption => Some(Space::Facts),
        Class::Type => Some(Space::Types),
        Class::Tactic => Some(Space::Tactics),
        Class::Function | Class::Constructor | Class::Channel | Class::Field | Class::Variable => Some(Space::Values),
        _ => None,
    }
}

/// Errs towards yes. A bound name can meet another only within its item, and two declared ones anywhere.
fn would_clash(file: &File, uses: &[&Symbol], class: Class, new: &str) -> bool {
    let is_bound = |class| matches!(class, Class::Variable | Class::Assumption);
    let is_rival = |it: &&Symbol| {
        let is_in_space = space(it.class) == space(class) || file.is_script() && space(it.class).is_some();
        is_in_space && file.text.at(stem(it.span, file.text.at(it.span), it.written)) == new
    };
    let shares_item = |rival: &Symbol| uses.iter().any(|it| item_start(file, it) == item_start(file, rival));
    file.symbols.iter().filter(is_rival).any(|rival| !(is_bound(class) || is_bound(rival.class)) || shares_item(rival))
}

/// In a script, an item is taken to start at each unindented line.
fn item_start(file: &File, symbol: &Symbol) -> Option<usize> {
    if !file.is_script() {
        return file.analysis.index_at(symbol.span.start);
    }
    let earlier = &file.symbols[..file.symbols.partition_point(|it| it.span.start <= symbol.span.start)];
    earlier.iter().rposition(|it| file.text.line_before(it.span.start).is_empty())
}
