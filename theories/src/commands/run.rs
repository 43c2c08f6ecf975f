//! Running one item in a context, and reporting on it.

use super::{Command, Options};
use crate::findings::show_findings;
use crate::source::Item;
use crate::warnings::Reading;
use crate::{Context, Entry, Error, Mistake, Origin, Report, Status, Warning};
use peri_syntax::Printer;
use peri_syntax::{ErrorKind, Parser, Span};
use peri_tactics::findings;
use peri_tactics::memo::own_inferences;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

/// How closely an item is looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scrutiny {
    Full,
    /// For a theory whose warnings nobody would see.
    WithoutWarnings,
    /// Likewise, and a `theorem` is only stated, under the tag [`crate::loader::DEFERRED`].
    StatementOnly,
    /// Likewise for a `refute`, and the proof of a `theorem` is read.
    ReadOnly,
}

/// A command that has run to its end or to an error.
struct Attempt<'a> {
    command: Command<'a>,
    error: Option<Error>,
}

impl Context {
    /// Runs one item of `source`. Each theorem and each error gives a report. The context that
    /// comes back is always usable: what failed is marked in it.
    pub fn run(&self, source: &str, item: &Item, options: &Options) -> (Context, Vec<Report>) {
        let (next, mut reports) = self.run_with_remarks(source, item, options);
        reports.retain(|report| !report.is_remark());
        (next, reports)
    }

    /// Like [`Context::run`], but an item that has nothing to report but warnings gives a [remark](Report::is_remark).
    pub fn run_with_remarks(&self, source: &str, item: &Item, options: &Options) -> (Context, Vec<Report>) {
        self.run_under(Scrutiny::Full, source, item, options)
    }

    pub(crate) fn run_under(
        &self,
        scrutiny: Scrutiny,
        source: &str,
        item: &Item,
        options: &Options,
    ) -> (Context, Vec<Report>) {
        let whole = self.run_command(scrutiny, source, item, options);
        // A misspelt command starts no item, but must not spoil the one before it.
        let Some(start) = stray_line(source, item, &whole.1) else { return whole };
        let (own, stray) = item.split_at(source, start);
        let (next, mut reports) = self.run_command(scrutiny, source, &own, options);
        if stops_short(&reports) {
            return whole;
        }
        let (next, more) = next.run_command(scrutiny, source, &stray, options);
        reports.extend(more);
        (next, reports)
    }

    fn run_command(&self, scrutiny: Scrutiny, source: &str, item: &Item, options: &Options) -> (Context, Vec<Report>) {
        let (started, before) = (Instant::now(), own_inferences());
        let (Attempt { command, error }, found, inferences, warnings) = options.bound(|| {
            let (attempt, found) = findings::gather(|| self.attempt_with_all_needed(scrutiny, source, item));
            let inferences = own_inferences() - before;
            let warn = AssertUnwindSafe(|| self.warnings(&attempt, source, item));
            let warnings = catch_unwind(warn).unwrap_or_default();
            (attempt, found, inferences, warnings)
        });
        // A table speaks of the constant that the item itself defines.
        let signature = if command.table.is_empty() { self } else { &command.context }.signature().clone();
        let mut next = match (&error, command.fallback) {
            (None, _) => command.context,
            (Some(_), Some(fallback)) => fallback,
            (Some(_), None) => {
                let mut next = self.clone();
                command.names.iter().for_each(|name| next.add(Entry::Broken(*name)));
                next
            }
        };
        next.expect_instances("");
        let (theory, name) = (self.name().as_str(), command.names.first().map_or("", |name| name.as_str()));
        tracing::info!(theory, line = item.line, name, ms = started.elapsed().as_millis(), "{}", item.keyword);
        let inferred = show_findings(Printer::new(&signature), &found);
        inferred.iter().for_each(|line| tracing::info!("{line}"));
        if error.is_none() && command.statement.is_none() && warnings.is_empty() {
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
            inferences: inferences - reports.iter().map(|it| it.inferences).sum::<u64>(),
            table: command.table,
            assumes: command.assumes,
            statement: command.statement,
            warnings,
            inferred,
            ..plain
        };
        reports.push(report);
        (next, reports)
    }

    /// The dearest laws of a wide record are derived only for an item that fails without them.
    fn attempt_with_all_needed<'a>(&'a self, scrutiny: Scrutiny, source: &'a str, item: &Item) -> Attempt<'a> {
        let first = self.attempt(self.clone(), scrutiny, source, item);
        let text = &source[item.span.start..item.span.end];
        if !first.error.as_ref().is_some_and(|it| self.may_lack_record_laws(text, first.command.statement.as_ref(), it))
        {
            return first;
        }
        let informed = match self.with_record_laws() {
            Ok(informed) => informed,
            Err(error) => return Attempt { error: Some(self.placed(error, item.span)), ..first },
        };
        let mut second = self.attempt(informed, scrutiny, source, item);
        // Later items go the same way whether or not this one has run before them.
        for context in [&mut second.command.context].into_iter().chain(&mut second.command.fallback) {
            *context = self.with_additions_of(context);
        }
        second
    }

    fn attempt<'a>(&'a self, mut context: Context, scrutiny: Scrutiny, source: &'a str, item: &Item) -> Attempt<'a> {
        context.expect_instances(source.get(item.span.end..).unwrap_or_default());
        let mut command = Command {
            parser: Parser::new(self.signature(), source, item.span),
            context,
            origin: Origin { theory: self.name().to_string(), line: item.line, doc: item.doc.clone() },
            scrutiny,
            names: Vec::new(),
            statement: None,
            rests_on: Vec::new(),
            assumes: Vec::new(),
            counterexample: None,
            fallback: None,
            reports: Vec::new(),
            table: Vec::new(),
            warnings: Vec::new(),
            allowed: Vec::new(),
            proved: None,
        };
        let error = match catch_unwind(AssertUnwindSafe(|| command.dispatch())) {
            Ok(result) => result.err().map(|error| self.placed(error, item.span)),
            Err(_) => Some(Mistake::Internal("this item made Peri panic; please report it".into()).at(item.span)),
        };
        Attempt { command, error }
    }

    /// Those that the item does not allow, in the order of its text.
    fn warnings(&self, Attempt { command, error }: &Attempt<'_>, source: &str, item: &Item) -> Vec<Warning> {
        if command.scrutiny != Scrutiny::Full || error.as_ref().is_some_and(Error::is_at_limit) {
            return Vec::new();
        }
        let added = if error.is_none() { command.context.entries_from(self.entry_count()) } else { Vec::new() };
        crate::proof::trail::choices(command.parser.mixed_choices());
        let mut warnings = command.warnings.clone();
        warnings.extend(
            Reading::new(self, source, item.span, &added, command.statement.as_ref())
                .warnings(command.parser.mixed_choices()),
        );
        warnings.extend(command.proved.iter().flat_map(|claim| claim.warnings(self)));
        warnings.retain(|warning| !command.allowed.contains(&warning.concern));
        warnings.sort_by_key(|warning| warning.span.start);
        warnings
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
    let is_foreign = matches!(
        kind,
        ErrorKind::Expected { .. }
            | ErrorKind::Character(_)
            | ErrorKind::Quoted(_)
            | ErrorKind::Unknown { what: "part", .. }
    );
    let start = error.span.start;
    (is_foreign && start > item.span.start && source.get(..start)?.ends_with('\n')).then_some(start)
}
