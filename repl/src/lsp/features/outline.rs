//! What a file declares, in order.

use crate::assist::words::name_in;
use crate::lsp::view::{Class, Symbol, View, span_in_file};
use gen_lsp_types::{DocumentSymbol, SymbolKind};
use peri_cspm::{FileId, WordKind};
use peri_syntax::Span;
use peri_theories::editing::Place;
use peri_theories::scripts::ScriptFiles;
use peri_theories::source::Item;
use serde_json::{Value, json};

/// The commands that declare nothing under the name that follows them.
const NAMELESS: &[&str] =
    &["notation", "overload", "application", "variable", "attribute", "opaque", "constructors", "class"];

pub fn outline(view: &View) -> Value {
    let symbols = view.symbols();
    let entries = match (view.script(), view.analysis()) {
        (Some(files), _) => of_script(view, files),
        (None, analysis) => {
            analysis.iter().flat_map(|it| &it.opening.body).filter_map(|it| of_item(view, it, &symbols)).collect()
        }
    };
    if view.session.client_has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport") {
        return json!(entries);
    }
    let all = entries.iter().flat_map(|it| [it].into_iter().chain(it.children.iter().flatten()));
    all.map(|it| json!({ "name": it.name, "kind": it.kind, "location": { "uri": view.own.uri, "range": it.range } }))
        .collect()
}

fn kind(class: Class) -> SymbolKind {
    match class {
        Class::Type => SymbolKind::Struct,
        Class::Constructor => SymbolKind::EnumMember,
        Class::Channel => SymbolKind::Event,
        Class::Field => SymbolKind::Field,
        Class::Theorem => SymbolKind::Property,
        Class::Tactic => SymbolKind::Method,
        _ => SymbolKind::Function,
    }
}

#[expect(deprecated, reason = "the protocol's structure still has the field")]
fn entry(view: &View, name: &str, class: Class, whole: Span, own: Span) -> DocumentSymbol {
    let (range, selection_range) = (view.text().range(whole), view.text().range(own));
    DocumentSymbol {
        name: name.to_owned(),
        detail: None,
        kind: kind(class),
        tags: None,
        deprecated: None,
        range,
        selection_range,
        children: None,
    }
}

/// An item that has failed, or has not been checked yet, goes by its text.
fn of_item(view: &View, item: &Item, symbols: &[Symbol]) -> Option<DocumentSymbol> {
    let text = view.text().at(item.span);
    let is_declaring = crate::assist::words::is_keyword(&item.keyword) && !NAMELESS.contains(&item.keyword.as_str());
    let name = Some(name_in(text)).filter(|name| is_declaring && !name.is_empty())?;
    let start = item.span.start + item.keyword.len() + text.get(item.keyword.len()..)?.find(name)?;
    let within = &symbols[symbols.partition_point(|it| it.span.start < start)
        ..symbols.partition_point(|it| it.span.start < item.span.end)];
    let declared = within
        .iter()
        .filter(|it| it.is_declaration && it.target.is_some_and(|it| matches!(it.place, Place::Item { .. })));
    let (own, parts): (Vec<&Symbol>, Vec<&Symbol>) = declared.partition(|it| it.span.start == start);
    let by_keyword =
        if ["theorem", "lemma", "refute"].contains(&item.keyword.as_str()) { Class::Theorem } else { Class::Function };
    let plain = entry(
        view,
        name,
        own.first().map_or(by_keyword, |it| it.class),
        item.span,
        Span { start, end: start + name.len() },
    );
    let children = parts.iter().map(|it| entry(view, view.text().at(it.span), it.class, it.span, it.span));
    Some(DocumentSymbol {
        detail: Some(item.keyword.clone()),
        children: (!parts.is_empty()).then(|| children.collect()),
        ..plain
    })
}

fn of_script(view: &View, files: &ScriptFiles) -> Vec<DocumentSymbol> {
    let definitions = files.script.definitions().into_iter().filter(|it| it.span.file == FileId::MAIN).map(|it| {
        let (span, class) = (span_in_file(it.span), Class::in_script(WordKind::Defined(it.kind)));
        DocumentSymbol { detail: Some(it.type_text), ..entry(view, &it.name, class, span, span) }
    });
    let assertions = files.script.assertions().iter().filter(|it| it.span.file == FileId::MAIN).map(|it| {
        entry(view, &format!("assert {}", it.text), Class::Theorem, span_in_file(it.span), span_in_file(it.span))
    });
    let mut entries = Vec::from_iter(definitions.chain(assertions));
    entries.sort_by_key(|it| (it.range.start.line, it.range.start.character));
    entries.dedup_by_key(|it| it.range);
    entries
}
