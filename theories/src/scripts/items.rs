//! The items of a script, and the report on each. It must not know in what order, or on which thread, they are run.

use super::files::ScriptFiles;
use super::wording::Refutation;
use crate::loader::Source;
use crate::{Context, Entry, Error, Mistake, Options, Origin, Report, Status, Theorem};
use peri_cspm::{Assertion, Evaluator, Print};
use peri_kernel::Name;
use peri_scripts::{Verdict, decide};
use peri_syntax::{Declaration, Span};
use peri_tactics::logic::{as_constant, mk_not};
use peri_tactics::memo::own_inferences;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Instant;

/// A name is cut off after so many bytes.
const LONGEST_NAME: usize = 2_000;

#[derive(Clone)]
pub(crate) enum Task {
    /// What the reader or the type checker found.
    Complain(peri_cspm::Error),
    Print(Print),
    Assert(Assertion),
}

/// The errors, and then the rest as it is written.
pub(crate) fn tasks(files: &ScriptFiles) -> Vec<Task> {
    let script = &files.script;
    let mut asked = Vec::from_iter(script.prints().iter().cloned().map(Task::Print));
    asked.extend(script.assertions().iter().cloned().map(Task::Assert));
    let outermost = |span: &peri_cspm::Span| script.source(span.file).included_at;
    asked.sort_by_cached_key(|task| {
        let mut places = Vec::from_iter(std::iter::successors(Some(task.place()), outermost).map(|span| span.start));
        places.reverse();
        places
    });
    script.errors().iter().cloned().map(Task::Complain).chain(asked).collect()
}

impl ScriptFiles {
    /// What the reader and the type checker found, each with its file.
    pub fn errors(&self, context: &Context) -> Vec<(&Arc<Source>, Report)> {
        let reports = self.script.errors().iter().filter_map(|it| Task::Complain(it.clone()).objection(context, self));
        reports.map(|report| self.in_own_file(&report)).collect()
    }

    /// The report with spans of its own file, and that file. An error in another file than its item names its place.
    pub fn in_own_file(&self, report: &Report) -> (&Arc<Source>, Report) {
        let ((source, span), mut report) = (self.located(report.span), report.clone());
        report.span = span;
        let Some(error) = &mut report.error else { return (source, report) };
        let (other, place) = self.located(error.span);
        error.span = place;
        if !Arc::ptr_eq(source, other) {
            let within = format!("{}:{}", other.label, other.line(place.start));
            *error = Mistake::Elsewhere { within, cause: error.to_string() }.at(span);
        }
        (source, report)
    }
}

fn name_of(text: &str) -> Name {
    let kept = &text[..text.floor_char_boundary(LONGEST_NAME)];
    Name::new(&format!("{kept}{}", if kept.len() < text.len() { "..." } else { "" }))
}

impl Task {
    pub fn place(&self) -> peri_cspm::Span {
        match self {
            Task::Complain(error) => error.span,
            Task::Print(print) => print.span,
            Task::Assert(assertion) => assertion.span,
        }
    }

    /// An assertion is called by its text.
    pub fn name(&self) -> Option<Name> {
        if let Task::Assert(assertion) = self { Some(name_of(&assertion.text)) } else { None }
    }

    /// The report on what can be seen to be wrong without evaluating anything.
    pub fn objection(&self, context: &Context, files: &ScriptFiles) -> Option<Report> {
        let error = match self {
            Task::Complain(error) => error,
            Task::Print(print) => print.expression.as_ref().err()?,
            Task::Assert(assertion) => assertion.claim.as_ref().err()?,
        };
        Some(self.failed(context, files, peri_scripts::Error::Script(error.clone())))
    }

    fn failed(&self, context: &Context, files: &ScriptFiles, error: peri_scripts::Error) -> Report {
        let whole = files.span(self.place()).unwrap_or_default();
        let error = match error {
            peri_scripts::Error::Script(error) => {
                let place = files.span(error.span).unwrap_or(whole);
                Mistake::Script(*error.fault).at(place)
            }
            peri_scripts::Error::Proof(cause) => Mistake::Tactic(*cause, None).at(whole),
        };
        self.report(context, whole, Some(error), Vec::new())
    }

    fn report(&self, context: &Context, whole: Span, error: Option<Error>, rests_on: Vec<Name>) -> Report {
        Report { name: self.name(), ..Report::new(context.signature().clone(), whole, error, rests_on) }
    }

    /// Gives the report, and what the item adds to the theory of the script.
    pub fn run(&self, context: &Context, files: &ScriptFiles, options: &Options) -> (Report, Vec<Entry>) {
        let (started, before, mut next) = (Instant::now(), own_inferences(), context.clone());
        let whole = files.span(self.place()).unwrap_or_default();
        let attempt = AssertUnwindSafe(|| options.bound(|| self.attempt(&mut next, files, whole)));
        let report = match catch_unwind(attempt) {
            Ok(outcome) => outcome.unwrap_or_else(|error| self.failed(context, files, error)),
            Err(_) => {
                let panic = Mistake::Internal("this item made Peri panic; please report it".into());
                self.report(context, whole, Some(panic.at(whole)), Vec::new())
            }
        };
        let report = Report { elapsed: started.elapsed(), inferences: own_inferences() - before, ..report };
        (report, next.entries_from(context.entry_count()))
    }

    fn attempt(&self, context: &mut Context, files: &ScriptFiles, whole: Span) -> peri_scripts::Result<Report> {
        match self {
            Task::Complain(error) => Err(error.clone().into()),
            Task::Print(print) => {
                let value = Evaluator::new(&files.script).show(print.expression.clone()?)?;
                let name = Some(name_of(&format!("{} = {value}", print.text)));
                Ok(Report { name, ..self.report(context, whole, None, Vec::new()) })
            }
            Task::Assert(assertion) => {
                let verdict = decide(&context.knowledge, &files.script, assertion)?;
                self.record(context, assertion, verdict, whole)
            }
        }
    }

    /// The theorem is kept under the assertion's name, whichever way it went.
    fn record(
        &self,
        context: &mut Context,
        assertion: &Assertion,
        verdict: Verdict,
        whole: Span,
    ) -> peri_scripts::Result<Report> {
        let Verdict { claim, holds, thm, definitions, counterexample } = verdict;
        let origin = Origin { theory: context.name().to_string(), line: assertion.line, doc: String::new() };
        for equations in definitions {
            if let Some(constant) = as_constant(equations.sides()?.0) {
                context.declare(Declaration::Constant(constant));
                context.add(Entry::Definition { constant, equations, origin: origin.clone() });
            }
        }
        let rests_on = thm.tags().to_vec();
        context.add(Entry::Theorem(Arc::new(Theorem { name: name_of(&assertion.text), thm, origin })));
        let statement = Some(if assertion.negated { mk_not(&claim)? } else { claim });
        let report = Report { statement, ..self.report(context, whole, None, rests_on) };
        if holds != assertion.negated || report.status != Status::Proved {
            return Ok(report);
        }
        let refutation = Refutation::new(&assertion.claim.clone()?, assertion.negated, counterexample);
        Ok(Report {
            status: Status::Refuted,
            error: Some(Mistake::Assertion(Box::new(refutation)).at(whole)),
            ..report
        })
    }
}
