//! The requests that the server answers. Each is a function of a [`View`], and must not know when it is called.

mod actions;
mod completion;
mod goals;
mod highlighting;
mod hover;
mod navigation;
mod outline;
mod project;
mod rename;

use super::transport::failure;
use super::view::View;
use crate::assist::symbols::SYMBOLS;
use Needs::{AllNames, Names, Proof, Verdict};
use lsp_server::{ErrorCode, ResponseError};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

/// How far the file must have been checked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Needs {
    /// The names up to the item at the request's position.
    Names,
    /// The names of the whole file.
    AllNames,
    /// The proof of that item.
    Proof,
    /// Likewise, but its names are better than nothing. In a script, the verdict at the word `assert`.
    Verdict,
}

pub type Answer = Result<Value, ResponseError>;

pub struct Feature {
    method: &'static str,
    pub needs: Needs,
    pub answer: fn(&View, Value) -> Answer,
}

const fn feature(method: &'static str, needs: Needs, answer: fn(&View, Value) -> Answer) -> Feature {
    Feature { method, needs, answer }
}

static FEATURES: &[Feature] = &[
    feature("peri/goals", Proof, |view, params| typed(view, params, goals::goals)),
    feature("textDocument/hover", Verdict, |view, params| typed(view, params, hover::hover)),
    feature("textDocument/definition", Names, |view, params| typed(view, params, navigation::definition)),
    feature("textDocument/references", AllNames, |view, params| typed(view, params, navigation::references)),
    feature("textDocument/documentHighlight", AllNames, |view, params| typed(view, params, navigation::highlights)),
    feature("textDocument/prepareRename", Names, |view, params| refusable(view, params, rename::prepare)),
    feature("textDocument/rename", AllNames, |view, params| refusable(view, params, rename::rename)),
    feature("textDocument/codeAction", Proof, |view, params| typed(view, params, actions::actions)),
    feature("textDocument/completion", Names, |view, params| typed(view, params, completion::complete)),
    feature("textDocument/documentSymbol", AllNames, |view, _| Ok(outline::outline(view))),
    feature("textDocument/semanticTokens/full", AllNames, |view, _| Ok(highlighting::tokens(view))),
];

pub fn named(method: &str) -> Option<&'static Feature> {
    FEATURES.iter().find(|feature| feature.method == method)
}

fn typed<P: DeserializeOwned, R: Serialize>(view: &View, params: Value, answer: fn(&View, P) -> R) -> Answer {
    Ok(json!(answer(view, parameters(params)?)))
}

fn refusable<P: DeserializeOwned, R: Serialize>(
    view: &View,
    params: Value,
    answer: fn(&View, P) -> Result<R, rename::Refusal>,
) -> Answer {
    answer(view, parameters(params)?).map(|it| json!(it)).map_err(|reason| failure(ErrorCode::RequestFailed, reason))
}

fn parameters<P: DeserializeOwned>(params: Value) -> Result<P, ResponseError> {
    serde_json::from_value(params).map_err(|error| failure(ErrorCode::InvalidParams, error))
}

pub fn capabilities() -> Value {
    const INCREMENTAL: u8 = 2;
    let symbols = SYMBOLS
        .iter()
        .flat_map(|(symbol, _, names)| names.iter().map(move |name| (format!("\\{name}"), json!(symbol))));
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": INCREMENTAL, "save": { "includeText": false } },
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "renameProvider": { "prepareProvider": true },
        "completionProvider": { "triggerCharacters": ["\\"] },
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "semanticTokensProvider": { "legend": highlighting::legend(), "full": true },
        "experimental": { "goalsProvider": true, "symbols": Map::from_iter(symbols) },
    })
}
