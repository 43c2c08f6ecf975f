//! What is under the cursor: a name's type or statement, an action's contract, a counterexample, the goals.

use super::goals;
use crate::assist::contract;
use crate::assist::describe::{Meaning, describe_meaning};
use crate::lsp::view::{View, nearest, span_in_file};
use crate::terminal::{layout, printer};
use gen_lsp_types::{Contents, Hover, MarkupContent, MarkupKind, TextDocumentPositionParams};
use peri_cspm::{FileId, WordKind};
use peri_kernel::Constant;
use peri_syntax::Span;
use peri_syntax::terms::split_function;
use peri_theories::editing::{Analysis, Checked, Kind, Place, Target, Word};
use peri_theories::explore::Scope;
use peri_theories::scripts::ScriptFiles;
use peri_theories::{Context, Options, help, show_counterexample};

/// A contract that takes more steps is too long for a hover.
const EFFORT_FOR_CONTRACT: u64 = 2_000_000;

pub fn hover(view: &View, params: TextDocumentPositionParams) -> Option<Hover> {
    let offset = view.text().offset(params.position);
    let (span, parts) = match view.script() {
        Some(files) => in_script(view, files, offset)?,
        None => in_theory(view, offset)?,
    };
    let contents =
        Contents::MarkupContent(MarkupContent { kind: MarkupKind::Markdown, value: parts.join("\n\n---\n\n") });
    (!parts.is_empty()).then(|| Hover { contents, range: span.map(|span| view.text().range(span)) })
}

fn code(language: &str, text: &str) -> String {
    format!("```{language}\n{text}\n```")
}

fn in_theory(view: &View, offset: usize) -> Option<(Option<Span>, Vec<String>)> {
    let (analysis, word) = (view.analysis()?, view.word_at(offset));
    let Some(checked) = analysis.item_at(offset) else {
        return word.map(|word| (Some(word.span), Vec::from_iter(theory_comment(view, word))));
    };
    let is_in_proof = checked.proof_start().is_some_and(|start| start <= offset);
    let is_within = offset <= checked.item.span.end || checked.reports().any(|report| !report.holds());
    let goals = goals::at(checked, offset).filter(|_| is_in_proof && is_within).map(|it| code("utp", &it.text));
    let mut parts = word.map_or(Vec::new(), |word| meaning(view, checked, word));
    // On a step, the goals are what one looks for.
    let is_step = word.is_none_or(|word| matches!(word.kind, Kind::Keyword | Kind::Tactic));
    let place = if is_step { 0 } else { parts.len() };
    parts.splice(place..place, goals);
    let cited = word.filter(|it| it.kind == Kind::Theorem).and_then(|it| declaring(analysis, it.target?));
    parts.extend(counterexample(cited.unwrap_or(checked)).filter(|_| offset <= checked.item.span.end));
    Some((word.map(|word| word.span), parts))
}

/// The item of this file that declares the target.
fn declaring(analysis: &Analysis, target: Target) -> Option<&Checked> {
    let Place::Item { line, .. } = target.place else { return None };
    let own =
        analysis.items.iter().find(|it| it.item.line == line && target.file.as_str() == analysis.opening.source.label);
    own.map(|it| &**it)
}

fn theory_comment(view: &View, word: Word) -> Option<String> {
    let source = view.atlas().source(word.target?.file)?;
    let comment = source.text.trim_start().lines().map_while(|line| line.strip_prefix("--")).map(str::trim);
    Some(format!("{}\n\n{}", code("utp", &format!("theory {}", word.name)), Vec::from_iter(comment).join("\n")))
}

fn counterexample(checked: &Checked) -> Option<String> {
    let shown =
        checked.reports().find_map(|it| Some(show_counterexample(printer(&it.signature), it.any_counterexample()?)));
    shown.map(|text| code("text", &text))
}

fn meaning(view: &View, checked: &Checked, word: Word) -> Vec<String> {
    // An item may hide the very name that it uses.
    let home = word.target.and_then(|target| declaring(view.analysis()?, target));
    let context = if home.is_some_and(|it| it.item == checked.item) { &checked.after } else { &checked.before };
    let described = |meaning| describe_meaning(context, meaning, layout()).map(|text| code("utp", &text));
    let (printer, name) = (printer(checked.signature()), view.text().at(word.span));
    let goal = || checked.goals_at(word.span.start)?.goals.first();
    let first = match word.kind {
        Kind::Constant(constant) | Kind::Operator(Some(constant)) => described(Meaning::Constant(constant)),
        Kind::Type => described(Meaning::Type(word.name)),
        Kind::Theorem => described(Meaning::Theorem(word.name)),
        Kind::Tactic => described(Meaning::Tactic(word.name)).or_else(|| topic(word, &[help::Sort::Tactic])),
        Kind::Keyword => topic(word, &[help::Sort::Step, help::Sort::Command]),
        Kind::Variable(ty) => {
            let in_goal = || {
                goal()?.variables.iter().rfind(|it| peri_syntax::terms::as_var(it) == Some(word.name)).map(|it| it.ty())
            };
            ty.or_else(in_goal).map(|ty| code("utp", &format!("{name} : {}", printer.ty(ty))))
        }
        Kind::Assumption => {
            let assumption = goal().and_then(|it| it.assumptions.iter().rfind(|it| it.name == Some(word.name)));
            assumption.map(|it| code("utp", &format!("{name} : {}", printer.term(it.thm.concl()))))
        }
        _ => None,
    };
    let contract = if let Kind::Constant(constant) = word.kind { contract(context, constant) } else { None };
    first.into_iter().chain(contract.map(|text| code("utp", &text))).collect()
}

fn topic(word: Word, sorts: &[help::Sort]) -> Option<String> {
    let topic = help::topics().into_iter().find(|it| it.name == word.name.as_str() && sorts.contains(&it.sort))?;
    Some(format!("{}\n\n{}", code("utp", topic.form), topic.text))
}

fn contract(context: &Context, constant: Constant) -> Option<String> {
    let signature = context.signature();
    signature.type_arguments(split_function(constant.ty()).1, "expr")?;
    let name = signature.constant_name(constant).as_str();
    let (scope, whole) = (Scope::new(context, None), Span { start: 0, end: name.len() });
    let calculate = || scope.contract_and_rounds(&scope.action(name, whole).ok()?, whole).ok();
    let parts = Options { timeout: None, effort: Some(EFFORT_FOR_CONTRACT) }.bound(calculate)?;
    let lines = contract::lines(signature, layout(), &parts).into_iter();
    Some(Vec::from_iter(lines.map(|it| format!("{}{}", it.label.unwrap_or_default(), it.text))).join("\n"))
}

fn in_script(view: &View, files: &ScriptFiles, offset: usize) -> Option<(Option<Span>, Vec<String>)> {
    let word =
        nearest(files.script.words(FileId::MAIN), offset, |it| (span_in_file(it.span), it.kind != WordKind::Operator));
    let mut parts = Vec::new();
    if let Some(word) = &word
        && let Some(ty) = files.script.type_text(word)
    {
        let declaration = word.declaration.filter(|_| word.kind != WordKind::Variable);
        let above = declaration.map_or("", |at| &files.script.source(at.file).text[..at.range().start]);
        let comment = above.rsplit('\n').skip(1).take_while(|line| line.trim_start().starts_with("--"));
        let mut lines = Vec::from_iter(comment.map(|line| line.trim().to_owned()));
        lines.reverse();
        lines.push(format!("{} :: {ty}", view.text().at(span_in_file(word.span))));
        parts.push(code("cspm", &lines.join("\n")));
    }
    let own =
        files.script.assertions().iter().filter(|it| it.span.file == FileId::MAIN).map(|it| span_in_file(it.span));
    for assertion in own.filter(|span| (span.start..=span.end).contains(&offset)) {
        let problem = view.own.problems.iter().find(|it| it.item == assertion).map(|it| code("text", &it.message));
        parts.extend(problem.or_else(|| view.own.is_done.then(|| "This assertion is proved.".to_owned())));
    }
    Some((word.map(|word| span_in_file(word.span)), parts))
}
