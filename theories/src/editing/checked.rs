//! An item that has been run, where it stands now. It must not know how it came to be checked.

use super::record::Record;
use crate::findings::show_findings;
use crate::source::Item;
use crate::{Context, Report};
use peri_syntax::{MixedChoice, Printer, Signature, Span};
use peri_tactics::Goal;
use std::sync::Arc;

pub struct Checked {
    pub item: Item,
    pub before: Context,
    pub after: Context,
    pub(super) record: Arc<Record>,
}

pub struct Goals<'a> {
    pub goals: &'a [Goal],
    /// If not, the proof fails before this point, and these are the last goals on the way to it.
    pub is_reached: bool,
}

/// A place that lacks a proof. `by` and a tactic for the goal could stand instead of its text, which may be empty.
pub struct Gap<'a> {
    pub span: Span,
    pub goal: &'a Goal,
}

/// What a call of a tactic has inferred.
pub struct Inferred {
    pub call: Span,
    /// Such as `invariant: x' ≤ n'`.
    pub arguments: Vec<String>,
}

impl Checked {
    /// The notation for its goals and types.
    pub fn signature(&self) -> &Signature {
        &self.record.signature
    }

    /// Whether the two have one run behind them, and so the same reports apart from their places.
    pub fn is_same_run(&self, other: &Checked) -> bool {
        Arc::ptr_eq(&self.record, &other.record)
    }

    pub(crate) fn mark(&self) -> &super::Mark {
        &self.record.mark
    }

    pub fn reports(&self) -> impl Iterator<Item = Report> {
        self.reports_that(|_| true)
    }

    pub(crate) fn reports_that(&self, are_wanted: fn(&Report) -> bool) -> impl Iterator<Item = Report> {
        let wanted = self.record.reports.iter().filter(move |report| are_wanted(report));
        wanted.map(|report| report.moved(self.record.span.start, self.item.span.start))
    }

    /// The goals at `offset`. Within the statement they are those with which the proof starts.
    pub fn goals_at(&self, offset: usize) -> Option<Goals<'_>> {
        let stages = || self.record.trail.stages.iter().filter(|((_, start, end), _)| self.has(*start, *end));
        let (first, last) = (stages().next()?.0.0, stages().map(|((.., end), _)| *end).max()?);
        let at = self.recorded(offset).clamp(first, last.max(first));
        let current = stages().filter(|((from, _, end), _)| (*from..=*end).contains(&at));
        // Where a step ends, so does its tactic, which knows only of its own goals.
        let (_, goals) = current.max_by_key(|((from, start, end), _)| (*from, end - start))?;
        // `sorry` closes nothing.
        let admitted = self.record.trail.gaps.iter().find(|((_, end), _)| *end == at && goals.is_empty());
        let goals = admitted.map_or(&goals[..], |(_, goal)| std::slice::from_ref(goal));
        let mut errors = self.record.reports.iter().filter_map(|report| report.error.as_ref());
        Some(Goals { goals, is_reached: errors.all(|error| at <= error.span.end) })
    }

    /// Where its first proof starts.
    pub fn proof_start(&self) -> Option<usize> {
        let (from, ..) = self.record.trail.stages.keys().find(|(_, start, end)| self.has(*start, *end))?;
        Some(self.present(*from, *from).start)
    }

    pub fn gaps(&self) -> impl Iterator<Item = Gap<'_>> {
        let own = self.record.trail.gaps.iter().filter(|((start, end), _)| self.has(*start, *end));
        own.map(|((start, end), goal)| Gap { span: self.present(*start, *end), goal })
    }

    pub fn inferred(&self, printer: Printer<'_>) -> Vec<Inferred> {
        let own = self.record.trail.inferred.iter().filter(|((start, end), _)| self.has(*start, *end));
        let shown = own.map(|((start, end), found)| (self.present(*start, *end), show_findings(printer, found)));
        shown.map(|(call, arguments)| Inferred { call, arguments }).collect()
    }

    pub fn mixed_choices(&self) -> impl Iterator<Item = MixedChoice> {
        let moved =
            |it: &MixedChoice| MixedChoice { operands: it.operands.map(|it| self.present(it.start, it.end)), ..*it };
        self.record.trail.choices.iter().map(moved)
    }

    /// Tactics that commands run of their own accord leave places in other texts.
    pub(super) fn has(&self, start: usize, end: usize) -> bool {
        self.record.span.start <= start && end <= self.record.span.end
    }

    /// From an offset of the text as it is to one of the record.
    pub(super) fn recorded(&self, offset: usize) -> usize {
        offset.saturating_sub(self.item.span.start) + self.record.span.start
    }

    /// The other way.
    pub(super) fn present(&self, start: usize, end: usize) -> Span {
        let moved = |offset: usize| offset.saturating_sub(self.record.span.start) + self.item.span.start;
        Span { start: moved(start), end: moved(end) }
    }
}
