//! Reports, as one JSON object a line.

use crate::diagnostic::message;
use crate::terminal::{Stream, acts_on_terminal, spelt};
use peri_syntax::Printer;
use peri_theories::healthiness::Row;
use peri_theories::loader::{Finding, ReadError, Source};
use peri_theories::scripts::is_script;
use peri_theories::{Status, Warning};
use serde::Serialize;
use serde_json::json;

/// Wide enough to keep a statement on one line.
const WIDTH: usize = 1 << 24;

/// More than any statement that can be read has, so that none is given in outline, unless memory is capped.
fn statement_parts() -> usize {
    const BYTES_TO_PRINT_A_PART: usize = 10_000;
    peri_tactics::memory::address_cap().map_or(1 << 24, |cap| cap / BYTES_TO_PRINT_A_PART)
}

#[derive(Serialize)]
struct Object<'a> {
    file: &'a str,
    line: usize,
    name: Option<&'a str>,
    status: Status,
    ms: u128,
    inferences: u64,
    rests_on: Vec<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    assumes: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    statement: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
    /// Where the underline starts.
    #[serde(skip_serializing_if = "Option::is_none")]
    at: Option<serde_json::Value>,
    /// The table of a `healthiness` command.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    parts: Vec<serde_json::Value>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<serde_json::Value>,
}

pub fn print(Finding { source, report, .. }: Finding<'_>) {
    let mistake = report.error.as_ref().map(|error| source.text.floor_char_boundary(error.span.start));
    let printer = Printer::new(&report.signature).width(WIDTH);
    // An assertion keeps its line, since it may have met its error anywhere in the script.
    let is_misplaced = report.status == Status::Error && !is_script(source.label.as_ref());
    write(&Object {
        file: &source.label,
        line: source.line(mistake.filter(|_| is_misplaced).unwrap_or(report.span.start)),
        name: report.name.map(|name| name.as_str()),
        status: report.status,
        ms: report.elapsed.as_millis(),
        inferences: report.inferences,
        rests_on: report.rests_on.iter().map(|tag| tag.as_str()).collect(),
        assumes: report.assumes.iter().map(|law| printer.term(law)).collect(),
        statement: report.statement.as_ref().map(|term| printer.within(statement_parts()).term(term)),
        message: message(source, report),
        at: mistake.map(|offset| place(source, offset)),
        parts: report.table.iter().map(|row| part(row, printer)).collect(),
        warnings: report.warnings.iter().map(|it| warning(source, it)).collect(),
    });
}

fn place(source: &Source, offset: usize) -> serde_json::Value {
    let column = source.text[source.line_around(offset).start..offset].chars().count() + 1;
    json!({ "line": source.line(offset), "column": column })
}

fn warning(source: &Source, Warning { concern, span, message, hint }: &Warning) -> serde_json::Value {
    let at = place(source, source.text.floor_char_boundary(span.start));
    json!({ "name": concern.name(), "message": message, "hint": hint, "at": at })
}

fn part(row: &Row, printer: Printer<'_>) -> serde_json::Value {
    let theorems: Vec<&str> = row.theorems.iter().map(|name| name.as_str()).collect();
    let mut part = json!({ "part": row.part.word(), "verdict": row.verdict.word(), "theorems": theorems });
    if let Some(statement) = &row.statement {
        part["statement"] = printer.term(statement).into();
    }
    if let Some(counterexample) = &row.counterexample {
        part["counterexample"] = peri_theories::show_counterexample(printer, counterexample).into();
    }
    part
}

pub fn print_unreadable(error: &ReadError) {
    write(&Object {
        file: &error.path,
        line: error.at.map_or(0, |(line, _)| line),
        name: None,
        status: Status::Error,
        ms: 0,
        inferences: 0,
        rests_on: Vec::new(),
        assumes: Vec::new(),
        statement: None,
        message: Some(error.to_string()),
        at: error.at.map(|(line, column)| json!({ "line": line, "column": column })),
        parts: Vec::new(),
        warnings: Vec::new(),
    });
}

pub fn write(object: &impl Serialize) {
    let json = serde_json::to_string(object).expect("texts and numbers are valid JSON");
    // JSON's own escapes keep the texts exact, both under `--ascii` and for control characters.
    let ascii_only = spelt(&json) != json;
    let escaped = |c: char| match c {
        _ if !acts_on_terminal(c) && (c.is_ascii() || !ascii_only) => c.to_string(),
        _ => c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")).collect(),
    };
    Stream::Out.verbatim(&json.chars().map(escaped).collect::<String>());
}
