//! Reports, worded for people.

use crate::assist::habits::hint;
use crate::terminal::{Stream, harmless, printer, spelt};
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use peri_syntax::Span;
use peri_theories::loader::{Finding, ImportError, Source};
use peri_theories::{Mistake, Report, Status, Warning, cache};

/// An underline covers at most this many lines.
const LINES_UNDERLINED: usize = 6;
/// So many bytes of a long line are kept on each side of where the underline starts and ends.
const CONTEXT: usize = 2_000;
/// A cause that quotes a huge name or type keeps this many bytes at each end.
const CAUSE_ENDS: usize = 400;

pub fn status_word(status: Status) -> &'static str {
    match status {
        Status::Proved => "proved",
        Status::Refuted => "refuted",
        Status::Failed => "failed",
        Status::Timeout => "timeout",
        Status::Unfinished => "unfinished",
        Status::Error => "error",
    }
}

/// What went wrong, in one line.
fn cause(report: &Report) -> Option<String> {
    let tags = report.rests_on.iter().filter(|tag| tag.as_str() != cache::TAG).map(|tag| format!("`{tag}`"));
    let rests_on = || format!("it rests on {}", tags.collect::<Vec<_>>().join(", "));
    let error = report.error.as_ref().map(|error| abridged(error.to_string()));
    error.or_else(|| (report.status == Status::Unfinished).then(rests_on))
}

fn abridged(mut text: String) -> String {
    if text.len() > 3 * CAUSE_ENDS {
        text.replace_range(
            text.floor_char_boundary(CAUSE_ENDS)..text.floor_char_boundary(text.len() - CAUSE_ENDS),
            "...",
        );
    }
    text
}

fn details(source: &Source, report: &Report) -> Option<String> {
    let own = || report.details(printer(&report.signature)).or_else(|| hint(source, report));
    denied(report).map(advice).or_else(own)
}

/// The warning that has become the report's error.
fn denied(report: &Report) -> Option<&Warning> {
    if let Mistake::Warning(warning) = &*report.error.as_ref()?.mistake { Some(warning) } else { None }
}

fn advice(warning: &Warning) -> String {
    let silencer = format!("\nnote: the attribute `[allow({})]` silences this", warning.concern.name());
    format!("hint: {}{}", warning.hint, if warning.span == Span::default() { "" } else { &silencer })
}

/// The cause, then the goals that remain.
pub fn message(source: &Source, report: &Report) -> Option<String> {
    let parts: Vec<String> = cause(report).into_iter().chain(details(source, report)).collect();
    (!parts.is_empty()).then(|| parts.join("\n"))
}

/// Whether the report only follows from a missing import, which has a report of its own.
pub fn is_blocked(report: &Report) -> bool {
    report.error.as_ref().is_some_and(|error| matches!(*error.mistake, Mistake::Import(ImportError::Blocked)))
}

/// Prints the finding's warnings, and its verdict unless it holds or only follows from a missing import.
pub fn print_if_wrong(stream: Stream, finding: Finding<'_>) {
    if finding.report.holds() || is_blocked(finding.report) {
        print_warnings(stream, finding);
    } else {
        print(stream, finding);
    }
}

fn print_warnings(stream: Stream, Finding { source, report, .. }: Finding<'_>) {
    for warning in report.warnings.iter().filter(|it| Some(*it) != denied(report)) {
        let title = Level::WARNING.primary_title(harmless(&abridged(titled(report, Some(warning.to_string())))));
        let group = title.id(warning.concern.name()).element(snippet(source, warning.span));
        stream.line(&format!("{}\n{}\n", renderer(stream).render(&[group]), harmless(&advice(warning))));
    }
}

fn titled(report: &Report, cause: Option<String>) -> String {
    Vec::from_iter(report.name.map(|name| name.to_string()).into_iter().chain(cause)).join(": ")
}

fn renderer(stream: Stream) -> Renderer {
    if stream.has_colour() { Renderer::styled() } else { Renderer::plain() }
}

pub fn print(stream: Stream, finding @ Finding { source, report, .. }: Finding<'_>) {
    print_warnings(stream, finding);
    if let Some(printed) = report.name.filter(|_| report.is_remark() && report.warnings.is_empty()) {
        return stream.line(&harmless(printed.as_str()));
    } else if report.is_tabled || report.is_remark() {
        return;
    }
    let word = status_word(report.status);
    let text = if report.holds() {
        let name = report
            .name
            .map_or_else(|| format!("line {}", source.line(report.span.start)), |it| harmless(it.as_str()).to_string());
        let laws = report.assumes.iter().map(|law| format!(", assuming {}", printer(&report.signature).term(law)));
        // The time of a table is spread over the reports of its theorems.
        let time =
            if report.table.is_empty() { format!(" ({} ms)", report.elapsed.as_millis()) } else { String::new() };
        let trust = if report.trusts_search() { ", trusting the search" } else { "" };
        format!("{word} {name}{}{trust}{time}", laws.collect::<String>())
    } else {
        let level = if report.status == Status::Unfinished { Level::WARNING } else { Level::ERROR };
        let first_line = Span { end: source.line_around(report.span.start).end.min(report.span.end), ..report.span };
        let span = report.error.as_ref().map_or(first_line, |error| error.span);
        let mut title = level.with_name(word).primary_title(harmless(&titled(report, cause(report))));
        if let Some(warning) = denied(report) {
            title = title.id(warning.concern.name());
        }
        renderer(stream).render(&[title.element(snippet(source, span))])
    };
    let details = details(source, report).map_or(String::new(), |details| format!("\n{}", harmless(&details)));
    stream.line(&format!("{text}{details}{}", if report.holds() { "" } else { "\n" }));
}

/// The lines of `span` alone, so that the cost does not grow with the file.
fn snippet(source: &Source, span: Span) -> Snippet<'_, annotate_snippets::Annotation<'_>> {
    let start = source.text.floor_char_boundary(span.start);
    let limit = source.text[start..].match_indices('\n').nth(LINES_UNDERLINED - 1).map(|(at, _)| start + at);
    let end = span.end.min(limit.unwrap_or(usize::MAX)).min(start + CONTEXT);
    let end = source.text.floor_char_boundary(end).max(start);
    let first = source.line_around(start).start.max(source.text.floor_char_boundary(start.saturating_sub(CONTEXT)));
    let lines = first..source.line_around(end).end.min(source.text.floor_char_boundary(end + CONTEXT));
    let shown = |end: usize| spelt(&harmless(&source.text[lines.start..end])).into_owned();
    let offset = |at: usize| shown(at).len();
    let underline = AnnotationKind::Primary.span(offset(start)..offset(end));
    Snippet::source(shown(lines.end)).line_start(source.line(start)).path(harmless(&source.label)).annotation(underline)
}
