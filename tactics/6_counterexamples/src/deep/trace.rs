//! The trace of a long run, as a term that is short enough to read. It is not proved, and must not know the run.

use crate::names::constant;
use peri_hol::Result;
use peri_hol::arith::{Numbers, Sort};
use peri_hol::logic::*;
use peri_kernel::{Term, Type};

/// No more events than this are written in one list.
const FEW_EVENTS: usize = 40;
/// The most events in a round that is looked for among single events.
const MAX_PERIOD: usize = 8;

pub struct Trace {
    numbers: Numbers,
    ty: Type,
    lists: Vec<Term>,
    /// Those after the lists.
    pub events: Vec<Term>,
}

impl Trace {
    pub fn new(numbers: Numbers, ty: Type) -> Trace {
        Trace { numbers, ty, lists: Vec::new(), events: Vec::new() }
    }

    fn list(&self, events: &[Term]) -> Result<Term> {
        let [empty, cons] = [constant::Nil, constant::Cons].map(|name| self.numbers.knowledge.constant(name));
        let (empty, cons) = (Term::constant(empty?, self.ty)?, cons?);
        events.iter().rev().try_fold(empty, |rest, event| Ok(apply_constant(cons, [event, &rest])?))
    }

    /// Adds `count` rounds of events, in which `k` is the number of the round.
    pub fn add_rounds(&mut self, count: &Term, k: &Term, events: &[Term]) -> Result<()> {
        if !events.is_empty() {
            let each = Term::lambda(k, &self.list(events)?)?;
            self.lists.push(apply_constant(self.numbers.knowledge.constant(constant::in_rounds)?, [count, &each])?);
        }
        Ok(())
    }

    /// Puts the events into lists, and those that repeat into rounds.
    pub fn end_list(&mut self) -> Result<()> {
        let events = std::mem::take(&mut self.events);
        let mut rest = &events[..];
        while !rest.is_empty() {
            let rounds =
                |period: usize| rest.chunks_exact(period).take_while(|round| *round == &rest[..period]).count();
            let period = (1..=MAX_PERIOD).find(|period| period * rounds(*period) > FEW_EVENTS);
            let (now, later) = rest.split_at(period.map_or(rest.len().min(FEW_EVENTS), |it| it * rounds(it)));
            if let Some(period) = period {
                let count = self.numbers.numeral(Sort::Nat, &(now.len() / period).into())?;
                self.add_rounds(&count, &Term::var("k", count.ty()), &now[..period])?;
            } else {
                self.lists.push(self.list(now)?);
            }
            rest = later;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Term> {
        self.end_list()?;
        self.joined(&self.lists)
    }

    /// Many lists are joined in halves, so that the printer can leave out most of them at once.
    fn joined(&self, lists: &[Term]) -> Result<Term> {
        let (front, back) = match lists {
            [] => return self.list(&[]),
            [only] => return Ok(only.clone()),
            _ => lists.split_at(if lists.len() > FEW_EVENTS { lists.len() / 2 } else { 1 }),
        };
        Ok(apply_constant(
            self.numbers.knowledge.constant(constant::append)?,
            [&self.joined(front)?, &self.joined(back)?],
        )?)
    }
}
