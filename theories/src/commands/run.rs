//! Running one item in a context, and reporting on it.

use super::Command;
use crate::source::Item;
use crate::{Context, Entry, Error, Mistake, Origin, Report, Status};
use peri_syntax::{ErrorKind, Parser, Span};
use peri_tactics::limits;
use peri_tactics::memo::own_inferences;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// For each proof.
    pub timeout: Option<Duration>,
    /// The counted steps that each proof may take, if not [`limits::EFFORT`].
    pub effort: Option<u64>,
}

impl Options {
    pub(crate) fn bound<T>(&self, work: impl FnOnce() -> T) -> T {
        limits::with_limits(self.timeout, self.effort, work)
    }
}

impl Context {
    /// Runs one item of `source`. Each theorem and each error gives a report. The context that
    /// comes back is always usable: what failed is marked in it.
    pub fn run(&self, source: &str, item: &Item, options: &Options) -> (Context, Vec<Report>) {
        let whole = self.run_command(source, item, options);
        // A misspelt command starts no item, but must not spoil the one before it.
        let Some(start) = stray_line(source, item, &whole.1) else { return whole };
        let (own, stray) = item.split_at(source, start);
        let (next, mut reports) = self.run_command(source, &own, options);
        if stops_short(&reports) {
            return whole;
        }
        let (next, more) = next.run_command(source, &stray, options);
        reports.extend(more);
        (next, reports)
    }

    fn run_command(&self, source: &str, item: &Item, options: &Options) -> (Context, Vec<Report>) {
        let (started, before) = (Instant::now(), own_inferences());
        let mut command = Command {
            parser: Parser::new(self.signature(), source, item.span),
            context: self.clone(),
            origin: Origin { theory: self.name().to_string(), line: item.line, doc: item.doc.clone() },
            names: Vec::new(),
            statement: None,
            rests_on: Vec::new(),
            assumes: Vec::new(),
            counterexample: None,
            fallback: None,
            reports: Vec::new(),
            table: Vec::new(),
            timeout: options.timeout,
        };
        let outcome = options.bound(|| catch_unwind(AssertUnwindSafe(|| command.dispatch())));
        let error = match outcome {
            Ok(result) => result.err().map(|error| self.placed(error, item.span)),
            Err(_) => Some(Mistake::Internal("this item made Peri panic; please report it".into()).at(item.span)),
        };
        // A table speaks of the constant that the item itself defines.
        let signature = if command.table.is_empty() { self } else { &command.context }.signature().clone();
        let next = match (&error, command.fallback) {
            (None, _) => command.context,
            (Some(_), Some(fallback)) => fallback,
            (Some(_), None) => {
                let mut next = self.clone();
                command.names.iter().for_each(|name| next.add(Entry::Broken(*name)));
                next
            }
        };
        let (theory, name) = (self.name().as_str(), command.names.first().map_or("", |name| name.as_str()));
        tracing::info!(theory, line = item.line, name, ms = started.elapsed().as_millis(), "{}", item.keyword);
        if error.is_none() && command.statement.is_none() {
            return (next, Vec::new());
        }
        // What a failed item has derived is gone with it.
        let mut reports = if error.is_none() { command.reports } else { Vec::new() };
        let plain = Report::new(signature, item.span, error, command.rests_on);
        let report = Report {
            name: command.names.first().copied(),
            status: match plain.status {
                Status::Proved if command.counterexample.is_some() => Status::Refuted,
                status => status,
            },
            counterexample: command.counterexample,
            elapsed: started.elapsed().saturating_sub(reports.iter().map(|it| it.elapsed).sum()),
            inferences: own_inferences() - before - reports.iter().map(|it| it.inferences).sum::<u64>(),
            table: command.table,
            assumes: command.assumes,
            statement: command.statement,
            ..plain
        };
        reports.push(report);
        (next, reports)
    }

    /// Gives the error a place if it has none, and blames a failed declaration for an unknown name.
    pub(crate) fn placed(&self, error: Error, item: Span) -> Error {
        let span = if error.span == Span::default() { item } else { error.span };
        match *error.mistake {
            Mistake::Syntax(ErrorKind::Unknown { name, .. })
                if self.is_broken(name.as_str().trim_end_matches('\'').into()) =>
            {
                Mistake::UsesBroken(name).at(span)
            }
            mistake => mistake.at(span),
        }
    }
}

/// Whether the item's text ended before its command did.
fn stops_short(reports: &[Report]) -> bool {
    reports.last().and_then(|report| report.error.as_ref()).is_some_and(Error::stops_short)
}

/// The start of an unindented line that the item's command could not read on into.
fn stray_line(source: &str, item: &Item, reports: &[Report]) -> Option<usize> {
    let error = reports.last()?.error.as_ref()?;
    let Mistake::Syntax(kind) = &*error.mistake else { return None };
    let is_foreign =
        matches!(kind, ErrorKind::Expected { .. } | ErrorKind::Character(_) | ErrorKind::Unknown { what: "part", .. });
    let start = error.span.start;
    (is_foreign && start > item.span.start && source.get(..start)?.ends_with('\n')).then_some(start)
}
