//! Reports as diagnostics, in the words of `peri check`. It must not know when they are shown.

use super::text::Text;
use crate::diagnostic::{is_blocked, message, status_word};
use crate::wording::counted;
use gen_lsp_types::{Code, Diagnostic, DiagnosticSeverity, Message};
use peri_syntax::Span;
use peri_theories::editing::Opening;
use peri_theories::loader::Source;
use peri_theories::scripts::ScriptFiles;
use peri_theories::{Mistake, Report, Status};
use std::path::Path;
use std::sync::Arc;

#[derive(Clone, PartialEq)]
pub struct Problem {
    /// All the text that it is about, of which `span` is underlined.
    pub item: Span,
    pub span: Span,
    pub severity: DiagnosticSeverity,
    /// The status, or the name of the warning.
    pub code: &'static str,
    pub message: Arc<str>,
}

impl Problem {
    /// One that is about no item.
    pub fn of_file(span: Span, message: String) -> Problem {
        Problem { item: span, span, severity: DiagnosticSeverity::Error, code: "error", message: message.into() }
    }

    /// Once what stood at the offset `from` stands at `to`.
    pub fn moved(&self, from: usize, to: usize) -> Problem {
        let moved = |span: Span| Span {
            start: (span.start + to).saturating_sub(from),
            end: (span.end + to).saturating_sub(from),
        };
        Problem { item: moved(self.item), span: moved(self.span), ..self.clone() }
    }

    pub fn diagnostic(&self, text: &Text) -> Diagnostic {
        Diagnostic {
            range: text.range(self.span),
            severity: Some(self.severity),
            code: Some(Code::String(self.code.to_owned())),
            source: Some("peri".to_owned()),
            message: Message::String(self.message.to_string()),
            ..Diagnostic::default()
        }
    }
}

pub fn of_report(source: &Source, report: &Report) -> Vec<Problem> {
    let problem = |span, severity, code, message: String| Problem {
        item: report.span,
        span,
        severity,
        code,
        message: message.into(),
    };
    let denied =
        report.error.as_ref().and_then(|it| if let Mistake::Warning(it) = &*it.mistake { Some(it) } else { None });
    let warnings = report.warnings.iter().filter(|warning| Some(*warning) != denied);
    let mut problems = Vec::from_iter(warnings.map(|it| {
        problem(it.span, DiagnosticSeverity::Warning, it.concern.name(), format!("{it}\nhint: {}", it.hint))
    }));
    if !report.holds() && !report.is_tabled && !is_blocked(report) {
        let severity =
            if report.status == Status::Unfinished { DiagnosticSeverity::Warning } else { DiagnosticSeverity::Error };
        let word = status_word(report.status);
        let message = message(source, report).unwrap_or_else(|| word.to_owned());
        problems.push(problem(underlined(source, report), severity, word, message));
    }
    problems
}

/// What is about a whole item marks only its first line, and the end of an item its last character.
fn underlined(source: &Source, report: &Report) -> Span {
    let first_line = Span { end: source.line_around(report.span.start).end.min(report.span.end), ..report.span };
    match report.error.as_ref().map(|error| error.span).filter(|span| *span != report.span) {
        Some(span) if span.start == span.end => {
            Span { start: source.text.floor_char_boundary(span.start.saturating_sub(1)), ..span }
        }
        own => own.unwrap_or(first_line),
    }
}

fn file_name(source: &Source) -> String {
    Path::new(&source.label).file_name().map_or(source.label.clone(), |name| name.to_string_lossy().into_owned())
}

pub fn of_opening(opening: &Opening) -> Vec<Problem> {
    let own = opening.reports.iter().flat_map(|report| of_report(&opening.source, report));
    let imported = opening.faulty_imports.iter().map(|it| {
        let (count, first) = (counted(it.lines.len(), "item"), it.lines.first().unwrap_or(&1));
        let message = format!("{} has {count} not holding, from line {first} on", file_name(&it.source));
        Problem { severity: DiagnosticSeverity::Warning, code: "import", ..Problem::of_file(it.span, message) }
    });
    own.chain(imported).collect()
}

/// What is in an included file is shown at the `include` that leads there.
pub fn of_script(files: &ScriptFiles, report: &Report) -> (Span, Vec<Problem>) {
    let (source, report) = files.in_own_file(report);
    let mut problems = of_report(source, &report);
    if let Some(printed) = report.name.filter(|_| report.is_remark()) {
        let plain = Problem::of_file(report.span, printed.to_string());
        problems.push(Problem { severity: DiagnosticSeverity::Information, code: "print", ..plain });
    }
    let own = files.script.sources().iter().find(|it| it.path.display().to_string() == source.label);
    let includes =
        std::iter::successors(own.and_then(|it| it.included_at), |at| files.script.source(at.file).included_at);
    let Some(span) = includes.last().and_then(|at| files.span(at)) else { return (report.span, problems) };
    let placed = |it: Problem| {
        let message = format!("{}:{}: {}", file_name(source), source.line(it.span.start), it.message).into();
        Problem { item: span, span, message, ..it }
    };
    (span, problems.into_iter().map(placed).collect())
}
