//! The page of one theory: its items in order, with the comments between them as prose.

use super::chapter::Chapter;
use super::code::{Rendered, Scope};
use super::html::{MACHINERY, comment, document, escape, prose};
use super::plot;
use super::sequence;
use crate::diagnostic::status_word;
use peri_syntax::Printer;
use peri_theories::chart::Chart;
use peri_theories::editing::Analysis;
use peri_theories::loader::Outline;
use peri_theories::signal::Signal;
use peri_theories::source::{Item, items};
use peri_theories::{Report, show_counterexample};

pub fn render(chapters: &[Chapter<'_>], own: usize, analysis: &Analysis) -> String {
    let (chapter, scope) = (&chapters[own], Scope::new(chapters, own, analysis));
    let (source, introduction) = (chapter.node.source, chapter.introduction());
    let mut body = format!("<h1>{} <small>{}</small></h1>\n", escape(chapter.name()), escape(&chapter.place));
    body += &prose(&introduction, |text| scope.quoted(text));
    body += &neighbours("Imports", chapter.node.imports.iter().map(|import| &chapters[*import]));
    body += &neighbours("Imported by", chapters.iter().filter(|other| other.node.imports.contains(&own)));
    body += "<hr>\n";

    // A header is shown only if it has a mistake, since the lines above say the rest.
    let (outline, mut end) = (Outline::of(source), 0);
    let is_shown = |item: &Item| outline.body.binary_search_by_key(&item.span.start, |it| it.span.start).is_ok();
    let mut in_machinery = false;
    for item in items(&source.text) {
        let is_internal = chapter.is_internal_at(item.line) && chapter.faults.is_empty() && !chapter.is_internal();
        // A run of machinery is folded as one. A link to any of it opens the fold.
        if is_shown(&item) && is_internal != std::mem::replace(&mut in_machinery, is_internal) {
            body += if is_internal { MACHINERY } else { "</details>\n" };
        }
        body += &comments(&source.text[end..item.span.start], if end == 0 { introduction.len() } else { 0 }, &scope);
        let fault = chapter.faults.iter().find(|(at, _)| (item.span.start..=item.span.end).contains(at));
        if is_shown(&item) || fault.is_some() {
            let Rendered { statement, proof } = scope.item(&item);
            let trust = chapter.trusting.contains(&item.span.start).then_some("trusting the search");
            let word = fault.map(|(_, status)| status_word(*status)).or(trust);
            let badge = word.map_or(String::new(), |word| format!("<b class=\"fault\">{word}</b>"));
            // The clauses of a healthiness condition go on after its first proof.
            let is_folded = proof.trim_start().contains('\n') && fault.is_none() && item.keyword != "healthiness";
            let code = match is_folded {
                true => format!("<pre>{statement}</pre><details><summary>proof</summary><pre>{proof}</pre></details>"),
                false => format!("<pre>{statement}<span class=\"proof\">{proof}</span></pre>"),
            };
            let found = chapter.counterexamples.iter().find(|(at, _)| (item.span.start..item.span.end).contains(at));
            let found = found.map_or("", |(_, shown)| shown);
            body += &format!("<div class=\"item\" id=\"L{}\">{badge}{code}{found}</div>\n", item.line);
        }
        end = item.span.end;
    }
    body += if in_machinery { "</details>\n" } else { "" };
    body += &comments(&source.text[end..], if end == 0 { introduction.len() } else { 0 }, &scope);
    document(chapter.name(), &body)
}

/// The counterexample of an item in words, and as a chart if it is a run of a system, or a plot if its trace is a signal.
pub fn counterexample(report: &Report) -> Option<String> {
    let (found, printer) = (report.any_counterexample()?, Printer::new(&report.signature));
    let chart =
        Chart::of(printer, found).filter(|chart| chart.columns.len() + chart.rows.len() + chart.cycle.len() > 1);
    let chart = chart.map_or(String::new(), |chart| sequence::render(&chart));
    let chart = Signal::of(printer, found).map_or(chart, |signal| plot::render(&signal));
    Some(format!("<pre class=\"counterexample\">{}</pre>{chart}", escape(&show_counterexample(printer, found))))
}

/// The comments between two items, without the first `skipped` lines.
fn comments(gap: &str, skipped: usize, scope: &Scope<'_>) -> String {
    let lines: Vec<&str> = gap.trim_start().lines().skip(skipped).map(|line| comment(line).unwrap_or("")).collect();
    prose(&lines, |text| scope.quoted(text))
}

fn neighbours<'a>(heading: &str, chapters: impl Iterator<Item = &'a Chapter<'a>>) -> String {
    let links: Vec<String> = chapters.map(Chapter::link).collect();
    if links.is_empty() {
        String::new()
    } else {
        format!("<p class=\"near\"><b>{heading}</b> {}</p>\n", links.join(", "))
    }
}
