//! The items of one file from one edit to the next. It must not know where the text or the imports come from.

use super::ledger::Ledger;
use super::record::Record;
use super::{Checked, Event, Observer, Running};
use crate::commands::Scrutiny;
use crate::loader::Source;
use crate::source::Item;
use crate::{Context, Options, PROOF_WORDS};
use peri_syntax::Span;
use peri_tactics::limits::Cancellation;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// So many records of items that are gone are kept from earlier edits.
const REMEMBERED: usize = 8;

/// The check was cancelled, or its observer wanted no more of it.
pub(crate) struct Halted;

/// An item's text, and how many items before it have the same.
type Identity = (String, usize);

#[derive(Default)]
pub(crate) struct Draft {
    records: FxHashMap<Identity, Arc<Record>>,
    /// Newest last. An edited item that has the effect of one of these leaves later items as they are.
    gone: Vec<Arc<Record>>,
    /// As far as the latest check came.
    checked: Vec<Arc<Checked>>,
}

pub(crate) struct Job<'a> {
    pub source: &'a Arc<Source>,
    pub body: &'a [Item],
    pub start: Context,
    /// With the marks of the imports.
    pub ledger: Ledger,
    pub options: &'a Options,
}

impl Running {
    /// Does the work for the item at `position`, unless the observer stops that.
    pub(crate) fn watch<T>(
        observer: &mut dyn Observer,
        source: &Arc<Source>,
        span: Span,
        (position, count): (usize, usize),
        work: impl FnOnce() -> T,
    ) -> Result<T, Halted> {
        observer.goes_on().then_some(()).ok_or(Halted)?;
        let cancellation = Cancellation::default();
        let running = Running { source: source.clone(), span, position, count, cancellation: cancellation.clone() };
        observer.tell(Event::Running(running));
        Some(cancellation.guard(work)).filter(|_| !cancellation.is_cancelled()).ok_or(Halted)
    }
}

impl Draft {
    /// Passes on each item in order, and runs those that have no result which still holds.
    pub fn check(
        &mut self,
        job: Job<'_>,
        observer: &mut dyn Observer,
        mut pass_on: impl FnMut(&mut dyn Observer, &Arc<Checked>),
    ) -> Result<Context, Halted> {
        let Job { source, body, start: mut context, mut ledger, options } = job;
        let identities = self.line_up(&source.text, body);
        ledger.assume((context.name(), promised_instances(&source.text, body)));
        // Up to the first change the contexts themselves are kept, with the indexes that they have built.
        let mut earlier = std::mem::take(&mut self.checked);
        if !earlier.first().is_some_and(|first| first.before.starts_as(&context)) {
            earlier.clear();
        }
        for (position, (item, identity)) in body.iter().zip(identities).enumerate() {
            let holding = self.records.get(&identity).filter(|record| record.holds_in(&ledger)).cloned();
            let is_as_before = |it: &&Arc<Checked>| {
                it.item == *item && holding.as_ref().is_some_and(|record| Arc::ptr_eq(record, &it.record))
            };
            let checked = if let Some(unchanged) = earlier.get(position).filter(is_as_before) {
                unchanged.clone()
            } else {
                earlier.clear();
                let (after, record) = if let Some(record) = holding {
                    (record.replay(&context, item), record)
                } else {
                    let run = || Record::run(&context, &ledger, &source.text, item, (Scrutiny::Full, options));
                    let (record, after) = Running::watch(observer, source, item.span, (position, body.len()), run)?;
                    (after, self.keep(identity, record))
                };
                Arc::new(Checked { item: item.clone(), before: context, after, record })
            };
            ledger.enter(&checked.record.mark);
            context = checked.after.clone();
            pass_on(observer, &checked);
            self.checked.push(checked);
        }
        Ok(context)
    }

    /// Sets aside the records of the items that the text has no longer.
    fn line_up(&mut self, text: &str, body: &[Item]) -> Vec<Identity> {
        let (mut counts, mut old) = (FxHashMap::<&str, usize>::default(), std::mem::take(&mut self.records));
        let identify = |item: &Item| {
            let written = &text[item.span.start..item.span.end];
            (written.to_owned(), *counts.entry(written).and_modify(|count| *count += 1).or_default())
        };
        let identities = Vec::from_iter(body.iter().map(identify));
        self.records.extend(identities.iter().filter_map(|identity| old.remove_entry(identity)));
        self.gone.drain(..self.gone.len().saturating_sub(REMEMBERED));
        self.gone.extend(old.into_values());
        identities
    }

    fn keep(&mut self, identity: Identity, mut record: Record) -> Arc<Record> {
        let mut predecessors = self.records.get(&identity).into_iter().chain(self.gone.iter().rev());
        if let Some(alike) = predecessors.find(|earlier| earlier.has_effect_of(&record)) {
            record.mark = alike.mark.clone();
        }
        let record = Arc::new(record);
        self.records.insert(identity, record.clone());
        record
    }
}

/// The theorems of a class may come before its first instance, so they depend on what is stated further down.
fn promised_instances<'t>(text: &'t str, body: &[Item]) -> Vec<&'t str> {
    let has_class = body.iter().any(|item| item.keyword == "class");
    let instances = body.iter().filter(|item| has_class && item.keyword == crate::class_laws::INSTANCES);
    let words = |item: &Item| text[item.span.start..item.span.end].split_whitespace();
    instances.flat_map(|item| words(item).take_while(|word| !PROOF_WORDS.contains(word))).collect()
}
