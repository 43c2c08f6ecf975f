//! What a name or a symbol that has been begun could go on to be.

use super::symbols::SYMBOLS;
use peri_syntax::Signature;
use peri_syntax::terms::as_var;
use peri_tactics::Goal;
use peri_theories::Context;
use peri_theories::help::topics;

pub struct Suggestion {
    pub label: String,
    pub replacement: String,
}

/// The names that start so, in order. The library's machinery is offered only where nothing else fits.
pub fn names(context: &Context, goal: Option<&Goal>, start: &str) -> Vec<&'static str> {
    let (signature, fits) = (context.signature(), |name: &&str| name.starts_with(start));
    let constants = signature.constant_names().filter(|name| fits(&name.as_str()));
    let constants =
        constants.map(|it| (it.as_str(), signature.constant(it).is_some_and(|it| context.is_internal_constant(it))));
    let theorems = context.theorems().filter(|theorem| fits(&theorem.name.as_str()));
    let theorems = theorems.map(|it| (it.name.as_str(), context.is_internal(it)));
    let local =
        goal.into_iter().flat_map(|it| it.variables.iter().map(as_var).chain(it.assumptions.iter().map(|it| it.name)));
    let others = local.flatten().chain(signature.type_names()).chain(context.tactic_names()).map(|name| name.as_str());
    let others = others.chain(topics().into_iter().map(|topic| topic.name)).filter(fits).map(|name| (name, false));

    let (machinery, ordinary): (Vec<_>, Vec<_>) =
        constants.chain(theorems).chain(others).partition(|(_, is_internal)| *is_internal);
    let mut names =
        Vec::from_iter(if ordinary.is_empty() { machinery } else { ordinary }.into_iter().map(|(name, _)| name));
    names.sort_unstable();
    names.dedup();
    names
}

/// Each name that may follow a backslash, with its symbol. One that a theory declares goes by its ASCII spelling too.
pub fn spellings(signature: &Signature) -> Vec<(&'static str, String)> {
    let known = SYMBOLS.iter().flat_map(|(symbol, _, names)| names.iter().map(|name| (*name, symbol.to_string())));
    let declared = signature.symbols().filter(|(unicode, ascii)| unicode != ascii);
    known.chain(declared.map(|(unicode, ascii)| (ascii.as_str(), unicode.to_string()))).collect()
}

/// The symbols with a name that starts so, or just the one that has this very name.
pub fn symbols(signature: &Signature, start: &str) -> Vec<Suggestion> {
    let mut all = spellings(signature);
    let is_whole = all.iter().any(|(name, _)| *name == start);
    all.retain(|(name, _)| if is_whole { *name == start } else { name.starts_with(start) });
    all.sort_by_key(|(name, _)| *name);
    all.dedup_by_key(|(name, _)| *name);
    let is_decided = all.iter().all(|(_, symbol)| *symbol == all[0].1);
    all.truncate(if is_decided { 1 } else { usize::MAX });
    let suggestion = |(name, symbol): (&str, String)| Suggestion {
        label: format!("\\{name} {symbol}"),
        replacement: if is_decided { symbol } else { format!("\\{name}") },
    };
    all.into_iter().map(suggestion).collect()
}
