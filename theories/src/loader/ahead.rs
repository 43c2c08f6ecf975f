//! Running the items of one theory at once, with the results of a serial run.
//!
//! A theorem without attributes adds nothing to a context but its name. Later items therefore start
//! while it is being proved, in a context that simply lacks it: nothing is assumed. Results are
//! taken in order, and an item that turns out to have looked for a name it lacked is run again.

use super::crew::{Crew, Ticket};
use super::{Loader, Source, Unit};
use crate::commands::Scrutiny;
use crate::context::Space;
use crate::source::Item;
use crate::{Context, Entry, Options, Report};
use peri_kernel::Name;
use peri_syntax::lexer::{TokenKind, tokens};
use peri_tactics::lookups::Lookups;
use std::collections::VecDeque;
use std::sync::Arc;
use tracing::level_filters::LevelFilter;

/// How far to run ahead for each thread, so that one slow proof does not leave the others idle.
const ITEMS_PER_THREAD: usize = 64;
/// More threads than this would only use up address space.
const MOST_THREADS: usize = 256;

impl Loader {
    /// Runs each theory's items one at a time, so that the steps which its recorded proofs share do
    /// not depend on thread timing.
    pub fn keep_proofs_in_order(&mut self) {
        self.crew = None.into();
    }

    /// There is none if items are to be run one at a time.
    pub(super) fn crew(&self) -> Option<&Crew> {
        // A log is read in order, and should not show work that is thrown away.
        let is_worthwhile = self.jobs() > 1 && LevelFilter::current() == LevelFilter::OFF;
        is_worthwhile.then(|| self.crew.get_or_init(|| Crew::start(self.jobs().min(MOST_THREADS))))?.as_ref()
    }

    /// Runs the unit's items from `context`, and passes on the reports of each in order.
    pub(super) fn run_body(
        &self,
        unit: &Unit,
        context: Context,
        options: &Options,
        mut finish: impl FnMut(Vec<Report>),
    ) -> Context {
        if let Some(script) = &unit.script {
            return self.run_script(script, context, finish);
        } else if self.only_reads(unit) {
            return unit.body.iter().fold(context, |context, item| {
                let (next, mut reports) = context.run_under(Scrutiny::ReadOnly, &unit.source.text, item, options);
                reports.retain(|report| report.error.is_some());
                finish(reports);
                next
            });
        } else if let Some(deferral) = &self.deferral {
            return unit.body.iter().fold(context, |context, item| {
                let (next, reports) = deferral.run(&context, unit, item, options);
                finish(reports);
                next
            });
        }
        let scrutiny = if unit.is_background() { Scrutiny::WithoutWarnings } else { Scrutiny::Full };
        let Some(crew) = self.crew() else {
            return unit.body.iter().fold(context, |context, item| {
                let (next, reports) = context.run_under(scrutiny, &unit.source.text, item, options);
                finish(reports);
                next
            });
        };
        let (settled, ahead) = (context.clone(), context);
        let mut run = Run { crew, unit, scrutiny, options, settled, ahead, late: Vec::new(), started: VecDeque::new() };
        for index in 0..unit.body.len() {
            while unit.body.get(index + run.started.len()).is_some_and(|item| run.start(item)) {}
            finish(run.settle());
        }
        run.settled
    }
}

struct Run<'a> {
    crew: &'a Crew,
    unit: &'a Unit,
    scrutiny: Scrutiny,
    options: &'a Options,
    /// What a serial run has after the items that are settled.
    settled: Context,
    /// The same, with the declarations that have been started.
    ahead: Context,
    /// The names that reached `ahead` only when their items were settled, in that order.
    late: Vec<Name>,
    started: VecDeque<Started<'a>>,
}

struct Started<'a> {
    item: &'a Item,
    kind: Kind,
    /// How many of the `late` names its context had.
    known: usize,
    ticket: Ticket<Outcome>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// A proof that later items need not wait for, unless they use this name.
    Aside(Name),
    /// A proof that changes how later ones go, so that they wait for it.
    Barrier,
    /// Quick, and so run on the spot.
    Declaration,
}

struct Outcome {
    context: Context,
    added: Vec<Entry>,
    reports: Vec<Report>,
    lookups: Lookups,
}

impl Outcome {
    fn of(before: &Context, scrutiny: Scrutiny, source: &Source, item: &Item, options: &Options) -> Outcome {
        let ((context, reports), lookups) = Lookups::of(|| before.run_under(scrutiny, &source.text, item, options));
        Outcome { added: context.entries_from(before.entry_count()), context, reports, lookups }
    }

    /// The names that the item added, if it added nothing else.
    fn only_names(&self) -> Option<Vec<Name>> {
        let name = |entry: &Entry| match entry {
            Entry::Theorem(theorem) => Some(theorem.name),
            Entry::Broken(name) => Some(*name),
            _ => None,
        };
        self.added.iter().map(name).collect()
    }
}

impl<'a> Run<'a> {
    /// Starts the item, unless it is better to settle an earlier one first. The text is only a guide
    /// to what is worth starting: [`Run::settle`] goes by what happened.
    fn start(&mut self, item: &'a Item) -> bool {
        let is_barred = self.started.back().is_some_and(|latest| latest.kind == Kind::Barrier);
        if is_barred || self.started.len() >= ITEMS_PER_THREAD * self.crew.size {
            return false;
        }
        let words = self.options.bound(|| tokens(self.ahead.signature(), &self.unit.source.text, item.span));
        let is_awaited = |name| self.started.iter().any(|earlier| earlier.kind == Kind::Aside(name));
        if words.iter().any(|word| matches!(word.kind, TokenKind::Name(name) if is_awaited(name))) {
            return false;
        }
        let has_attributes = words.get(2).is_some_and(|word| word.kind == TokenKind::Symbol("[".into()));
        // Taking the name of a derived theorem changes what later items may declare.
        let is_plain = |name| !has_attributes && !self.ahead.has_claimed(Space::Derived, name);
        let kind = match (item.keyword.as_str(), words.get(1).map(|word| word.kind)) {
            ("theorem" | "lemma" | "refute", Some(TokenKind::Name(name))) if is_plain(name) => Kind::Aside(name),
            ("theorem" | "lemma" | "refute" | "instance" | "healthiness", _) => Kind::Barrier,
            _ => Kind::Declaration,
        };
        let mut ticket = self.submit(&self.ahead, item, kind);
        if kind == Kind::Declaration {
            let outcome = ticket.wait();
            self.ahead = outcome.context.clone();
            ticket = Ticket::ready(outcome);
        }
        self.started.push_back(Started { item, kind, known: self.late.len(), ticket });
        true
    }

    fn submit(&self, context: &Context, item: &Item, kind: Kind) -> Ticket<Outcome> {
        if kind == Kind::Declaration {
            return Ticket::ready(Outcome::of(context, self.scrutiny, &self.unit.source, item, self.options));
        }
        let (context, item, options) = (context.clone(), item.clone(), self.options.clone());
        let (source, scrutiny) = (Arc::clone(&self.unit.source), self.scrutiny);
        self.crew.submit(move || Outcome::of(&context, scrutiny, &source, &item, &options))
    }

    /// Takes the result of the oldest started item.
    fn settle(&mut self) -> Vec<Report> {
        let Some(Started { item, kind, known, ticket }) = self.started.pop_front() else { return Vec::new() };
        let mut outcome = ticket.wait();
        let is_stale = self.late[known..].iter().any(|name| outcome.lookups.include(*name));
        if is_stale {
            outcome = self.submit(&self.settled, item, kind).wait();
        }
        outcome.added.iter().for_each(|entry| self.settled.adopt(entry.clone()));
        match (kind, outcome.only_names()) {
            (Kind::Aside(_), Some(names)) => {
                outcome.added.into_iter().for_each(|entry| self.ahead.adopt(entry));
                self.late.extend(names);
            }
            _ => {
                self.settled.take_local_names(&outcome.context);
                if is_stale || kind != Kind::Declaration {
                    self.started.clear();
                    self.ahead = self.settled.clone();
                }
            }
        }
        outcome.reports
    }
}
