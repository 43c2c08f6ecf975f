//! The outcome of a theorem or of a failed command, and its wording.

use crate::goals::show_goals;
use crate::{Context, Error, Mistake, Warning, show_counterexample};
use peri_kernel::{Name, Term};
use peri_syntax::{Printer, Signature, Span};
use peri_tactics::Goal;
use peri_tactics::exploration::TRUSTED_SEARCH;
use peri_tactics::limits::Exceeded;
use peri_tactics::refute::Counterexample;
use std::time::Duration;

/// The oracle tag of a theorem that is kept although it is not proved, so that the rest can be checked.
pub(crate) const FAILED: &str = "failed";

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Proved,
    Refuted,
    Failed,
    Timeout,
    /// It rests on `sorry` or on something that failed, or a search found no fault and its proof is too long.
    Unfinished,
    Error,
}

impl Status {
    pub fn holds(self) -> bool {
        matches!(self, Status::Proved | Status::Refuted)
    }

    fn of(error: Option<&Error>, rests_on: &[Name]) -> Status {
        match error.map(|error| &*error.mistake) {
            None if rests_on.iter().all(|tag| [crate::cache::TAG, TRUSTED_SEARCH].contains(&tag.as_str())) => {
                Status::Proved
            }
            None | Some(Mistake::UsesBroken(_)) => Status::Unfinished,
            Some(Mistake::Tactic(peri_tactics::Error::Unproved { .. }, _)) => Status::Unfinished,
            Some(Mistake::Tactic(cause, _)) if cause.limit() == Some(Exceeded::Time) => Status::Timeout,
            Some(Mistake::Tactic(_, Some(_)) | Mistake::NotRefuted(_) | Mistake::Obligations { .. }) => Status::Failed,
            Some(_) => Status::Error,
        }
    }
}

#[derive(Clone)]
pub struct Report {
    pub name: Option<Name>,
    /// The whole item.
    pub span: Span,
    pub status: Status,
    pub elapsed: Duration,
    pub inferences: u64,
    pub rests_on: Vec<Name>,
    /// The class laws that the theorem keeps as hypotheses.
    pub assumes: Vec<Term>,
    pub statement: Option<Term>,
    /// Why the statement is false, if the item refutes it.
    pub counterexample: Option<Counterexample>,
    pub error: Option<Error>,
    /// What became of each part of a `healthiness` command.
    pub table: Vec<crate::healthiness::Row>,
    /// Whether the table of a later report says all there is to say about this one.
    pub is_tabled: bool,
    /// What was accepted, but probably not meant. These change no status.
    pub warnings: Vec<Warning>,
    /// The invariants and variants that its proof has inferred, each as an argument of the tactic.
    pub inferred: Vec<String>,
    /// The notation in force, for printing the statement and the goals.
    pub signature: Signature,
}

/// A term in a message is shown in outline past this many parts, and much sooner if a limit stopped the proof.
const PARTS_SHOWN: usize = 2_000;
const PARTS_SHOWN_AT_LIMIT: usize = 200;

impl Report {
    /// With no name, statement or cost yet.
    pub(crate) fn new(signature: Signature, span: Span, error: Option<Error>, rests_on: Vec<Name>) -> Report {
        Report {
            name: None,
            span,
            status: Status::of(error.as_ref(), &rests_on),
            elapsed: Duration::ZERO,
            inferences: 0,
            rests_on,
            assumes: Vec::new(),
            statement: None,
            counterexample: None,
            error,
            table: Vec::new(),
            is_tabled: false,
            warnings: Vec::new(),
            inferred: Vec::new(),
            signature,
        }
    }

    /// The report of a mistake that belongs to no theorem.
    pub fn of_error(context: &Context, error: Error) -> Report {
        Report::new(context.signature().clone(), error.span, Some(error), Vec::new())
    }

    /// Whether the item is as it should be. A refuted assertion of a script has its theorem, but does not hold.
    pub fn holds(&self) -> bool {
        self.status.holds() && self.error.is_none()
    }

    /// Whether it only carries the warnings of an item that claims nothing or, as its name, what a script prints.
    /// Its status is then no verdict.
    pub fn is_remark(&self) -> bool {
        self.statement.is_none() && self.error.is_none()
    }

    /// Whether a search that was not proved is among what it rests on.
    pub fn trusts_search(&self) -> bool {
        self.rests_on.iter().any(|tag| tag.as_str() == TRUSTED_SEARCH)
    }

    /// The report with its first warning as its error, unless it has an error already.
    pub fn denying_warnings(self) -> Report {
        let Some(first) = self.warnings.first().filter(|_| self.error.is_none()) else { return self };
        let error = Some(Mistake::Warning(first.clone()).at(first.span));
        Report { status: Status::Error, error, counterexample: None, ..self }
    }

    /// The report on the same item, once that starts at the offset `to` instead of `from`.
    pub(crate) fn moved(&self, from: usize, to: usize) -> Report {
        let mut report = self.clone();
        let others =
            report.error.iter_mut().map(|it| &mut it.span).chain(report.warnings.iter_mut().map(|it| &mut it.span));
        for span in others.chain([&mut report.span]) {
            *span = Span { start: span.start.saturating_sub(from) + to, end: span.end.saturating_sub(from) + to };
        }
        report
    }

    /// That of a refutation, or the one that was found for a claim whose proof failed.
    pub fn any_counterexample(&self) -> Option<&Counterexample> {
        match self.error.as_ref().map(|error| &*error.mistake) {
            Some(Mistake::Obligations { counterexample, .. }) => counterexample.as_deref(),
            _ => self.counterexample.as_ref(),
        }
    }

    /// What to show under the one-line message: a counterexample, the term at fault, the goals that
    /// remain, and the table.
    pub fn details(&self, printer: Printer<'_>) -> Option<String> {
        let inferred = self.inferred.iter().filter(|_| self.error.is_some()).cloned();
        let lines: Vec<String> =
            inferred.chain(self.fault(printer)).chain(self.table.iter().map(|row| row.show(printer))).collect();
        (!lines.is_empty()).then(|| lines.join("\n"))
    }

    fn fault(&self, printer: Printer<'_>) -> Option<String> {
        use peri_tactics::Error::{Premise, Recursion, Shape, Unsolved};
        let is_at_limit = self.error.as_ref().is_some_and(Error::is_fatal);
        let printer = printer.within(if is_at_limit { PARTS_SHOWN_AT_LIMIT } else { PARTS_SHOWN });
        if let Some(counterexample) = &self.counterexample {
            return Some(show_counterexample(printer, counterexample));
        }
        let (term, goals): (Option<&Term>, &[Goal]) = match &*self.error.as_ref()?.mistake {
            Mistake::Tactic(Unsolved { goals, .. }, _) => (None, goals),
            Mistake::Tactic(Shape { found, .. } | Recursion { found, .. } | Premise { term: found, .. }, goal) => {
                (Some(found), goal.as_slice())
            }
            Mistake::Tactic(_, goal) => (None, goal.as_slice()),
            Mistake::Obligations { goals, counterexample: None, .. } => (None, goals),
            Mistake::Obligations { goals, counterexample: Some(found), .. } => {
                return Some(format!("{}\n{}", show_counterexample(printer, found), show_goals(printer, goals)));
            }
            Mistake::Assertion(refutation) => return refutation.details(),
            Mistake::NotRefuted(limit) => return limit.map(|limit| limit.to_string()),
            Mistake::MustState(statement) => return Some(format!("needed: {}", printer.term(statement))),
            Mistake::Refused(_, term) => (term.as_ref(), &[]),
            _ => return None,
        };
        let mut parts: Vec<String> = term.map(|term| format!("found: {}", printer.term(term))).into_iter().collect();
        parts.extend((!goals.is_empty()).then(|| show_goals(printer, goals)));
        (!parts.is_empty()).then(|| parts.join("\n"))
    }
}
