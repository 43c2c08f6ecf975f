//! Semantic tokens: each name is coloured by what it resolved to.

use crate::lsp::view::{Class, View};
use gen_lsp_types::Position;
use peri_theories::library;
use serde_json::{Value, json};

/// All are among the protocol's own types, so that any theme has a colour for them.
const TYPES: [(Class, &str); 16] = [
    (Class::Keyword, "keyword"),
    (Class::Module, "namespace"),
    (Class::Type, "type"),
    (Class::TypeVariable, "typeParameter"),
    (Class::Function, "function"),
    (Class::Constructor, "enumMember"),
    (Class::Channel, "event"),
    (Class::Field, "property"),
    (Class::Variable, "variable"),
    (Class::Assumption, "parameter"),
    (Class::Theorem, "method"),
    (Class::Tactic, "macro"),
    (Class::Attribute, "decorator"),
    (Class::Operator, "operator"),
    (Class::Number, "number"),
    (Class::Text, "string"),
];

pub fn legend() -> Value {
    json!({ "tokenTypes": TYPES.map(|(_, name)| name), "tokenModifiers": ["declaration", "defaultLibrary"] })
}

pub fn tokens(view: &View) -> Value {
    let (mut data, mut previous) = (Vec::<u32>::new(), Position::default());
    for symbol in view.symbols() {
        let is_punctuation = symbol.class == Class::Operator
            && view.text().at(symbol.span).starts_with(['(', ')', ',', ':', '{', '}'])
            && symbol.span.end == symbol.span.start + 1;
        let (range, index) =
            (view.text().range(symbol.span), TYPES.iter().position(|(class, _)| *class == symbol.class));
        let Some(index) =
            index.filter(|_| !is_punctuation && range.start.line == range.end.line && range.start != range.end)
        else {
            continue;
        };
        let is_library = symbol.target.is_some_and(|it| it.file.as_str().starts_with(library::LABEL));
        let margin = if range.start.line == previous.line { previous.character } else { 0 };
        data.extend([
            range.start.line - previous.line,
            range.start.character - margin,
            range.end.character - range.start.character,
            index as u32,
            u32::from(symbol.is_declaration) | u32::from(is_library) << 1,
        ]);
        previous = range.start;
    }
    json!({ "data": data })
}
