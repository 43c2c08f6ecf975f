//! Code actions: a suggested name, the brackets that a warning asks for, an inferred invariant, a proof that `try` finds.

use crate::assist::symbols::unexpanded;
use crate::lsp::view::{View, span_in_file};
use crate::terminal::printer;
use gen_lsp_types::{CodeAction, CodeActionKind, CodeActionParams, WorkspaceEdit};
use peri_cspm::{Fault, FileId};
use peri_syntax::{ErrorKind, Span};
use peri_theories::editing::{Checked, Gap, Inferred};
use peri_theories::explore::{Advice, Scope};
use peri_theories::loader::ImportError;
use peri_theories::scripts::ScriptFiles;
use peri_theories::{Concern, Mistake, Report};

/// A title quotes at most so many characters.
const LONGEST_QUOTED: usize = 80;

struct Fix {
    title: String,
    edits: Vec<(Span, String)>,
}

pub fn actions(view: &View, params: CodeActionParams) -> Option<Vec<CodeAction>> {
    if params.context.only.is_some_and(|kinds| !kinds.contains(&CodeActionKind::QuickFix)) {
        return None;
    }
    let (analysis, range) = (view.analysis()?, view.text().span(params.range));
    // Anywhere on the line will do.
    let (first, last) =
        (analysis.opening.source.line_around(range.start), analysis.opening.source.line_around(range.end));
    let is_near = |span: Span| span.start <= last.end && first.start <= span.end;
    let mut fixes = view.script().map_or(Vec::new(), |files| in_script(files, &is_near));
    fixes.extend(analysis.opening.reports.iter().flat_map(|report| suggestions(view, report, &is_near)));
    for checked in analysis.items.iter().filter(|it| is_near(it.item.span)) {
        let known = fixes.len();
        fixes.extend(checked.reports().flat_map(|report| suggestions(view, &report, &is_near)));
        // A search takes seconds, which a misspelt name should not wait for.
        let gap = gap_for(view, checked, range, &is_near).filter(|_| fixes.len() == known);
        fixes.extend(brackets(view, checked, &is_near));
        fixes.extend(checked.inferred(printer(checked.signature())).iter().map(|it| with_arguments(view, it)));
        fixes.extend(gap.and_then(|gap| proof(view, checked, &gap)));
    }
    let action = |Fix { title, edits }| {
        let edits = edits.iter().map(|(span, text): &(Span, String)| view.text().edit(*span, text)).collect();
        let edit = WorkspaceEdit { changes: Some([(view.own.uri.clone(), edits)].into()), ..WorkspaceEdit::default() };
        CodeAction { title, kind: Some(CodeActionKind::QuickFix), edit: Some(edit), ..CodeAction::default() }
    };
    Some(fixes.into_iter().map(action).collect())
}

fn quoted(text: &str) -> String {
    let line = Vec::from_iter(text.split_whitespace()).join(" ");
    line.char_indices().nth(LONGEST_QUOTED).map_or(format!("`{line}`"), |(end, _)| format!("`{}…`", &line[..end]))
}

fn change(span: Span, name: &str) -> Fix {
    Fix { title: format!("Change to `{name}`"), edits: vec![(span, name.to_owned())] }
}

fn suggestions(view: &View, report: &Report, is_near: &impl Fn(Span) -> bool) -> Vec<Fix> {
    let mut fixes = Vec::new();
    if let Some(error) = report.error.as_ref().filter(|error| is_near(error.span))
        && let Mistake::Syntax(ErrorKind::Unknown { name, near, .. })
        | Mistake::Import(ImportError::Missing { name, near }) = &*error.mistake
    {
        // A type's place has its arguments too, and that of a case is the word before it.
        let skipped = if view.text().at(error.span) == "case" { error.span.end } else { error.span.start };
        let rest = view.text().plain.get(skipped..).unwrap_or_default();
        let start = skipped + rest.len() - rest.trim_start().len();
        let span = if rest.trim_start().starts_with(name.as_str()) {
            Span { start, end: start + name.as_str().len() }
        } else {
            error.span
        };
        fixes.extend(near.iter().map(|other| change(span, other.as_str())));
    }
    fixes.splice(0..0, symbols(view, report, is_near));
    let warnings = report.warnings.iter().filter(|warning| is_near(warning.span));
    fixes.extend(warnings.filter_map(|warning| Some(change(warning.span, warning.replacement()?))));
    fixes
}

/// One fix for each `\name` of the item, since they derail the parser some way past themselves.
fn symbols(view: &View, report: &Report, is_near: &impl Fn(Span) -> bool) -> Option<Fix> {
    let error = report.error.as_ref().filter(|it| matches!(*it.mistake, Mistake::Syntax(_)))?;
    let placed =
        |it: std::ops::Range<usize>| Span { start: report.span.start + it.start, end: report.span.start + it.end };
    let edits =
        Vec::from_iter(unexpanded(view.text().at(report.span)).map(|(it, symbol)| (placed(it), symbol.to_string())));
    let is_due = !edits.is_empty() && (is_near(error.span) || edits.iter().any(|(span, _)| is_near(*span)));
    let listed = Vec::from_iter(edits.iter().map(|(_, symbol)| symbol.as_str())).join(" ");
    is_due.then(|| Fix { title: format!("Write the symbols {}", quoted(&listed)), edits })
}

fn in_script(files: &ScriptFiles, is_near: &impl Fn(Span) -> bool) -> Vec<Fix> {
    let script = &files.script;
    let asked = script.assertions().iter().filter_map(|it| it.claim.as_ref().err());
    let errors =
        script.errors().iter().chain(asked).chain(script.prints().iter().filter_map(|it| it.expression.as_ref().err()));
    let near = errors.filter(|error| error.span.file == FileId::MAIN && is_near(span_in_file(error.span)));
    let suggestion = |error: &peri_cspm::Error| match &*error.fault {
        Fault::Undefined { similar: Some(name), .. } => Some(change(span_in_file(error.span), name)),
        _ => None,
    };
    near.filter_map(suggestion).collect()
}

/// Both ways, and first the one that the warning suggests.
fn brackets(view: &View, checked: &Checked, is_near: &impl Fn(Span) -> bool) -> Vec<Fix> {
    let is_warned = checked.reports().any(|report| report.warnings.iter().any(|it| it.concern == Concern::MixedChoice));
    let mut fixes = Vec::new();
    for mixed in checked.mixed_choices().filter(|it| is_warned && is_near(it.operands[0].to(it.operands[2]))) {
        let ([a, b, c], [first, second]) = (mixed.operands, [mixed.first, mixed.second]);
        let is_short = mixed.operands.iter().all(|it| !view.text().at(*it).contains(char::is_whitespace));
        let [p, q, r] = if is_short { mixed.operands.map(|it| view.text().at(it)) } else { ["P", "Q", "R"] };
        let fix = |form: String, start, end| Fix {
            title: format!("Add brackets: `{form}`"),
            edits: vec![(Span { start, end: start }, "(".to_owned()), (Span { start: end, end }, ")".to_owned())],
        };
        let mut both = [
            fix(format!("({p} {first} {q}) {second} {r}"), a.start, b.end),
            fix(format!("{p} {first} ({q} {second} {r})"), b.start, c.end),
        ];
        both.rotate_left(usize::from(peri_theories::is_usually_tighter(second, first)));
        fixes.extend(both);
    }
    fixes
}

fn with_arguments(view: &View, Inferred { call, arguments }: &Inferred) -> Fix {
    let (written, listed) = (view.text().at(*call), arguments.join(", "));
    let (at, text) = match written.strip_suffix(')').map(str::trim_end) {
        Some(open) => {
            (call.start + open.len(), if open.ends_with('(') { listed.clone() } else { format!(", {listed}") })
        }
        None => (call.end, format!("({listed})")),
    };
    Fix { title: format!("Insert the inferred {}", quoted(&listed)), edits: vec![(Span { start: at, end: at }, text)] }
}

/// The one nearest to the cursor. The item's first line, where an unfinished proof is marked, stands for its first.
fn gap_for<'a>(view: &View, checked: &'a Checked, range: Span, is_near: &impl Fn(Span) -> bool) -> Option<Gap<'a>> {
    // What follows a mistake has not been read, and must not be replaced.
    let is_unread = checked.reports().any(|it| it.error.is_some_and(|it| matches!(*it.mistake, Mistake::Syntax(_))));
    let gaps = || checked.gaps().filter(|gap| !is_unread || !view.text().at(gap.span).contains('\n'));
    let distance =
        |gap: &Gap<'_>| gap.span.start.saturating_sub(range.start) + range.start.saturating_sub(gap.span.end);
    let nearest = gaps().filter(|gap| is_near(gap.span)).min_by_key(distance);
    nearest.or_else(|| gaps().next().filter(|_| is_near(Span { end: checked.item.span.start, ..checked.item.span })))
}

fn proof(view: &View, checked: &Checked, gap: &Gap<'_>) -> Option<Fix> {
    let advice =
        view.analysis()?.opening.options.bound(|| Scope::new(&checked.before, Some(gap.goal)).advise()).ok()?;
    let Advice::Proof(tactic) = advice else { return None };
    let (proof, margin) = (format!("by {tactic}"), view.text().line_before(gap.span.start));
    let indent = &margin[..margin.len() - margin.trim_start().len()];
    let is_before_qed = view.text().plain[gap.span.end..].starts_with("qed");
    let text = match gap.span.start == gap.span.end {
        true if is_before_qed && margin == indent => format!("  {proof}\n{indent}"),
        true if is_before_qed => format!("{proof} "),
        true => format!("\n{}{proof}", if indent.is_empty() { "  " } else { indent }),
        false => proof.clone(),
    };
    Some(Fix { title: format!("Insert the proof {}", quoted(&proof)), edits: vec![(gap.span, text)] })
}
