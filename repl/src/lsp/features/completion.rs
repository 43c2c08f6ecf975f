//! What the word before the cursor could go on to be: a name, a tactic, a theory, or a symbol after a backslash.

use crate::assist::completion::{names, spellings};
use crate::lsp::view::{Class, View, script_symbols};
use crate::terminal::printer;
use gen_lsp_types::{
    CompletionItem, CompletionItemKind, CompletionItemTextEdit, CompletionList, Documentation,
    TextDocumentPositionParams,
};
use peri_cspm::{FileId, WordKind};
use peri_kernel::Name;
use peri_syntax::Span;
use peri_theories::editing::{Analysis, Kind, Place};
use peri_theories::loader::EXTENSION;
use peri_theories::scripts::{ScriptFiles, is_script};
use peri_theories::{Context, help, library};

/// The client asks again as the word grows.
const MOST_OFFERED: usize = 200;
/// Statements are printed only for so few, since that takes time.
const MOST_DETAILED: usize = 30;

/// Lower ranks come first.
struct Offer {
    rank: u8,
    item: CompletionItem,
}

fn offer(rank: u8, label: &str, class: Class, detail: Option<String>) -> Offer {
    let kind = match class {
        Class::Keyword => CompletionItemKind::Keyword,
        Class::Module => CompletionItemKind::Module,
        Class::Type => CompletionItemKind::Struct,
        Class::Constructor => CompletionItemKind::EnumMember,
        Class::Channel => CompletionItemKind::Event,
        Class::Field => CompletionItemKind::Field,
        Class::Variable | Class::Assumption => CompletionItemKind::Variable,
        Class::Theorem => CompletionItemKind::Property,
        Class::Tactic => CompletionItemKind::Method,
        Class::Operator => CompletionItemKind::Operator,
        _ => CompletionItemKind::Function,
    };
    Offer {
        rank,
        item: CompletionItem { label: label.to_owned(), kind: Some(kind), detail, ..CompletionItem::default() },
    }
}

pub fn complete(view: &View, params: TextDocumentPositionParams) -> Option<CompletionList> {
    let (analysis, end) = (view.analysis()?, view.text().offset(params.position));
    let line = view.text().line_before(end);
    let before = line.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '\'');
    let (start, mut span) = (&line[before.len()..], Span { start: end - (line.len() - before.len()), end });
    // `/\` and `/_\` are operators.
    let has_backslash = before.strip_suffix('\\').is_some_and(|rest| !rest.ends_with('/') && !rest.ends_with("/_"));
    let mut offers = match view.script() {
        Some(_) if has_backslash && start.is_empty() => return None,
        Some(files) => in_script(view, files, start, span),
        None if has_backslash => {
            span.start -= 1;
            symbols(analysis.context_at(end), start)
        }
        None if before.contains("--") || before.ends_with('\\') && start.is_empty() => return None,
        None if before.split_whitespace().next() == Some("import") => theories(view, start),
        None => in_theory(view, analysis, start, span, before),
    };
    offers.sort_by(|a, b| (&a.item.label, a.rank).cmp(&(&b.item.label, b.rank)));
    offers.dedup_by(|later, first| later.item.label == first.item.label);
    offers.sort_by_key(|it| it.rank);
    let finished = offers.into_iter().take(MOST_OFFERED).enumerate().map(|(position, Offer { mut item, .. })| {
        let edit = view.text().edit(span, &item.insert_text.take().unwrap_or_else(|| item.label.clone()));
        CompletionItem {
            sort_text: Some(format!("{position:03}")),
            text_edit: Some(CompletionItemTextEdit::TextEdit(edit)),
            ..item
        }
    });
    Some(CompletionList { is_incomplete: true, items: finished.collect(), ..CompletionList::default() })
}

fn symbols(context: &Context, start: &str) -> Vec<Offer> {
    let fitting = spellings(context.signature())
        .into_iter()
        .filter(|(name, _)| name.starts_with(start) && name.starts_with(char::is_alphabetic));
    let symbol = |(name, symbol): (&str, String)| {
        let Offer { rank, item } =
            offer(u8::from(name != start), &format!("\\{name}"), Class::Operator, Some(symbol.clone()));
        Offer {
            rank,
            item: CompletionItem { filter_text: Some(item.label.clone()), insert_text: Some(symbol), ..item },
        }
    };
    fitting.map(symbol).collect()
}

fn theories(view: &View, start: &str) -> Vec<Offer> {
    let files = view
        .own
        .path
        .parent()
        .and_then(|folder| folder.read_dir().ok())
        .into_iter()
        .flatten()
        .flatten()
        .map(|it| it.path());
    let beside = files.filter(|path| {
        *path != view.own.path && (is_script(path) || path.extension().is_some_and(|it| it == EXTENSION))
    });
    let beside = beside.filter_map(|path| Some(offer(0, path.file_stem()?.to_str()?, Class::Module, None)));
    let built_in = library::THEORIES.iter().map(|theory| offer(1, theory.name, Class::Module, None));
    beside.chain(built_in).filter(|it| it.item.label.starts_with(start)).collect()
}

fn in_theory(view: &View, analysis: &Analysis, start: &str, span: Span, before: &str) -> Vec<Offer> {
    let checked = analysis.item_at(span.start);
    let context = analysis.context_at(span.start);
    let goal = checked.and_then(|it| it.goals_at(span.start)?.goals.first());
    let is_in_proof = checked.is_some_and(|it| it.proof_start().is_some_and(|proof| proof < span.start));
    let last = before.split_whitespace().next_back();
    let starts_step = last == Some("by") || is_in_proof && matches!(last, None | Some(";" | "apply"));

    let words = checked.map_or(Vec::new(), |it| analysis.words_of(view.atlas(), it));
    let bound = words.iter().filter(|it| {
        it.is_declaration
            && it.span.end < span.start
            && it.target.is_some_and(|it| matches!(it.place, Place::Binder(_)))
    });
    let mut offers = Vec::from_iter(
        bound
            .filter(|it| it.name.as_str().starts_with(start))
            .map(|it| offer(1, it.name.as_str(), Class::Variable, None)),
    );
    let (known, topics) = (names(context, goal, start), help::topics());
    let is_detailed = known.len() <= MOST_DETAILED;
    for name in known {
        let topic = topics.iter().find(|it| it.name == name);
        let is_step =
            topic.is_some_and(|it| it.sort != help::Sort::Command) || context.tactic_source(name.into()).is_some();
        offers.push(match (declared(context, name.into(), is_detailed).filter(|_| !(is_step && starts_step)), topic) {
            (Some(declared), _) => declared,
            (None, Some(topic)) => {
                let is_due = if is_step { starts_step } else { before.is_empty() };
                let class = if topic.sort == help::Sort::Tactic { Class::Tactic } else { Class::Keyword };
                documented(offer(if is_due { 0 } else { 4 }, name, class, Some(topic.form.to_owned())), &topic.text)
            }
            (None, None) if is_step => offer(if starts_step { 0 } else { 4 }, name, Class::Tactic, None),
            (None, None) => offer(1, name, Class::Variable, None),
        });
    }
    offers
}

fn documented(mut offer: Offer, text: &str) -> Offer {
    offer.item.documentation = (!text.is_empty()).then(|| Documentation::String(text.to_owned()));
    offer
}

/// The file's own names come before those that it imports.
fn declared(context: &Context, name: Name, is_detailed: bool) -> Option<Offer> {
    let (signature, printer) = (context.signature(), printer(context.signature()));
    let (class, origin, detail) = if let Some(constant) = signature.constant(name) {
        let ty = is_detailed.then(|| printer.ty(signature.visible_type(constant)));
        (Class::of(context, Kind::Constant(constant)), context.origin(constant), ty)
    } else if let Some(theorem) = context.theorem(name) {
        (
            Class::Theorem,
            Some(&theorem.origin),
            is_detailed.then(|| printer.width(usize::MAX / 4).term(theorem.thm.concl())),
        )
    } else {
        signature.named_type(name)?;
        (Class::Type, context.type_origin(name), None)
    };
    let is_own = origin.is_none_or(|it| it.theory == context.name().as_str());
    Some(documented(offer(if is_own { 2 } else { 3 }, name.as_str(), class, detail), origin.map_or("", |it| &it.doc)))
}

fn in_script(view: &View, files: &ScriptFiles, start: &str, span: Span) -> Vec<Offer> {
    let definitions = files.script.definitions().into_iter();
    let defined =
        definitions.map(|it| offer(1, &it.name, Class::in_script(WordKind::Defined(it.kind)), Some(it.type_text)));
    let built_in = peri_cspm::builtins().map(|(name, ty)| offer(2, name, Class::Function, Some(ty.to_owned())));
    // A definition that is being typed seldom parses, so its names are taken as they are written.
    let symbols = script_symbols(files, FileId::MAIN);
    let earlier = &symbols[..symbols.partition_point(|it| it.span.end < span.start)];
    let first = earlier.iter().rposition(|it| view.text().line_before(it.span.start).is_empty()).unwrap_or(0);
    let near = earlier[first..].iter().filter(|it| matches!(it.class, Class::Variable | Class::Unknown));
    let near = near.map(|it| offer(3, view.text().at(it.span), Class::Variable, None));
    defined.chain(built_in).chain(near).filter(|it| it.item.label.starts_with(start)).collect()
}
