//! Checking independent theories at once, with their reports in the order of a serial run.

use super::{Finding, Loader, Progress, Role, TheoryId, Unit};
use crate::Report;
use crate::stacks::spawn_deep;
use peri_tactics::memory::address_cap;
use std::collections::VecDeque;

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex, mpsc};
use std::thread::{self, Scope};

/// Under a cap on the address space, more would leave too little of it to the heap.
const JOBS_UNDER_CAP: usize = 3;

enum Message {
    Report(Box<Report>),
    Finished(thread::Result<()>),
}

impl Loader {
    /// Loads all that has been added, and passes on each report as soon as those before it are out.
    pub fn load(&mut self, mut observe: impl FnMut(Finding<'_>)) {
        self.load_with_remarks(|finding| {
            if !finding.report.is_remark() {
                observe(finding);
            }
        });
    }

    /// Like [`Loader::load`], with the [remarks](Report::is_remark) too.
    pub fn load_with_remarks(&mut self, mut observe: impl FnMut(Finding<'_>)) {
        self.search = Default::default();
        let loader = &*self;
        loader.tell(Progress::Begun(loader.items_waiting()));
        thread::scope(|scope| loader.coordinate(scope, &mut observe));
        loader.tell(Progress::Ended);
    }

    pub(super) fn jobs(&self) -> usize {
        let jobs = self.settings.jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, usize::from);
        address_cap().map_or(jobs, |_| jobs.min(JOBS_UNDER_CAP))
    }

    fn coordinate<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>, observe: &mut impl FnMut(Finding<'_>)) {
        let jobs = self.jobs();
        let mut waiting: Vec<usize> = (0..self.units.len()).filter(|i| self.loaded(TheoryId(*i)).is_none()).collect();
        let mut unreported = VecDeque::from(waiting.clone());
        let mut mail: Vec<VecDeque<Option<Box<Report>>>> = vec![VecDeque::new(); self.units.len()];
        let ((sender, receiver), mut running) = (mpsc::channel(), 0);
        // A new thread costs more than a theory from the cache, so each takes one after another.
        let ((tasks, queue), mut threads) = (mpsc::channel::<usize>(), 0);
        let queue = Arc::new(Mutex::new(queue));
        let is_ready = |index: &usize| self.units[*index].imports.iter().all(|id| self.loaded(*id).is_some());

        while !unreported.is_empty() {
            while running < jobs
                && let Some(position) = waiting.iter().position(is_ready)
            {
                let (index, sender, queue) = (waiting.remove(position), sender.clone(), queue.clone());
                let work =
                    move |index: usize| self.work(&self.units[index], |message| drop(sender.send((index, message))));
                let (next, each) = (move || queue.lock().ok()?.recv().ok(), work.clone());
                if running == threads && spawn_deep(scope, move || std::iter::from_fn(next).for_each(each)).is_ok() {
                    threads += 1;
                }
                if threads == 0 || tasks.send(index).is_err() {
                    work(index);
                }
                running += 1;
            }
            let Ok((index, message)) = receiver.recv() else { return };
            mail[index].push_back(match message {
                Message::Report(report) => Some(report),
                Message::Finished(Err(panic)) => resume_unwind(panic),
                Message::Finished(Ok(())) => {
                    running -= 1;
                    None
                }
            });
            while let Some(&next) = unreported.front()
                && let Some(letter) = mail[next].pop_front()
            {
                match letter {
                    Some(report) => self.announce(&self.units[next], *report, observe),
                    None => drop(unreported.pop_front()),
                }
            }
        }
    }

    fn work(&self, unit: &Unit, send: impl Fn(Message)) {
        let load = || self.load_unit(unit, |report| send(Message::Report(Box::new(report))));
        send(Message::Finished(catch_unwind(AssertUnwindSafe(|| {
            unit.loaded.get_or_init(load);
        }))));
    }

    /// The warnings of an import are left out, since they would come and go with the cache.
    pub(super) fn announce(&self, unit: &Unit, report: Report, observe: &mut impl FnMut(Finding<'_>)) {
        let report = &match unit.requests.is_empty() {
            true if report.is_remark() => return,
            true => Report { warnings: Vec::new(), ..report },
            false => self.judged(report),
        };
        if report.status.holds() && !report.is_remark() && !unit.is_chosen(report.span.start) {
            return;
        }
        if let Some((source, report)) = unit.script.as_ref().map(|script| script.files.in_own_file(report)) {
            let role = unit.requests.first().map_or(Role::Imported, |(_, role)| *role);
            return observe(Finding { source, role, report: &report });
        }
        let named = || unit.requests.iter().filter(|(_, role)| *role == Role::Named);
        named().for_each(|(source, role)| observe(Finding { source, role: *role, report }));
        if named().next().is_none() {
            let (source, role) = unit.requests.first().map_or((&unit.source, Role::Imported), |it| (&it.0, it.1));
            observe(Finding { source, role, report });
        }
    }
}
