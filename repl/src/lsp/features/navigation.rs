//! From a name to its declaration, and to its uses.

use super::project::{File, files_that_may_use};
use crate::lsp::paths::{canonical, is_same_file};
use crate::lsp::view::{Symbol, View, span_in_file};
use gen_lsp_types::{DocumentHighlight, Location, ReferenceParams, TextDocumentPositionParams};
use peri_cspm::FileId;
use peri_syntax::Span;
use peri_theories::editing::{Place, Target};
use peri_theories::loader::translated_script;
use peri_theories::scripts::ScriptFiles;
use std::path::Path;

pub fn definition(view: &View, params: TextDocumentPositionParams) -> Option<Location> {
    let target = view.symbol_at(params.position)?.target?;
    let label = target.file.as_str();
    if let Some(files) = view.script() {
        let source = files.script.sources().iter().find(|it| canonical(&it.path) == Path::new(label))?;
        let Place::Binder(start) = target.place else { return None };
        return view.location(label, &source.text, Span { start, end: start + target.name.as_str().len() });
    } else if let Some(path) = translated_script(label) {
        let files = ScriptFiles::read(path).ok()?;
        let definition = files.script.definitions().into_iter().find(|it| it.name == target.name.as_str());
        let source = files.script.source(definition.as_ref().map_or(FileId::MAIN, |it| it.span.file));
        return view.location(
            source.path.to_str()?,
            &source.text,
            definition.map_or(Span::default(), |it| span_in_file(it.span)),
        );
    }
    let source = view.atlas().source(target.file)?;
    view.location(label, &source.text, target.span_in(source))
}

pub fn is_same(one: Option<Target>, other: Target) -> bool {
    one.is_some_and(|one| {
        (one.name, one.place) == (other.name, other.place) && is_same_file(one.file.as_str(), other.file.as_str())
    })
}

fn refers(symbol: &Symbol, target: Target) -> bool {
    is_same(symbol.target, target) || is_same(symbol.written, target)
}

pub fn highlights(view: &View, params: TextDocumentPositionParams) -> Option<Vec<DocumentHighlight>> {
    let target = view.symbol_at(params.position)?.target?;
    let uses = view.symbols().into_iter().filter(|symbol| refers(symbol, target));
    Some(uses.map(|symbol| DocumentHighlight { range: view.text().range(symbol.span), kind: None }).collect())
}

pub fn references(view: &View, params: ReferenceParams) -> Option<Vec<Location>> {
    let target = view.symbol_at(params.text_document_position_params.position)?.target?;
    let mut found = Vec::new();
    for File { uri, text, symbols, .. } in files_that_may_use(view, target) {
        let is_wanted = |it: &&Symbol| refers(it, target) && (params.context.include_declaration || !it.is_declaration);
        found.extend(
            symbols.iter().filter(is_wanted).map(|it| Location { uri: uri.clone(), range: text.range(it.span) }),
        );
    }
    Some(found)
}
