//! What hiding, renaming, exceptions and the parallels do with each event. It must not know states.
//!
//! An event is looked up only when an operand can do it, and the answers are kept: they become the tables of the theorem.

use crate::error::Result;
use crate::states::{Label, Pairing, Relabelling};
use peri_cspm::{Evaluator, Event, EventSet, Relation};
use peri_machines::Numbering;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::rc::Rc;

/// The events that are in one of these sets.
pub(crate) type Union = Rc<[EventSet]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Alone {
    Outside(EventSet),
    /// The events of the first that are not in the second.
    Within(Union, Union),
    Hiding(EventSet),
    Renaming(Relation),
    /// The events that are first in no pair, and those that are second in none.
    LeftOfLinks(Relation),
    RightOfLinks(Relation),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Together {
    /// The events of both.
    Shared(Union, Union),
    Linked(Relation),
}

pub(crate) type Answers<T> = FxHashMap<Event, Rc<[T]>>;

#[derive(Default)]
pub(crate) struct Filters {
    relabellings: Numbering<Alone>,
    pairings: Numbering<Together>,
    labels: Vec<Answers<Label>>,
    partners: Vec<Answers<(Event, Label)>>,
}

fn holds(evaluator: &mut Evaluator, union: &[EventSet], event: Event) -> Result<bool> {
    Ok(union.iter().map(|set| evaluator.contains(*set, event)).find(|it| *it != Ok(false)).unwrap_or(Ok(false))?)
}

/// The answer that was given before, or else a new one.
fn answered<T>(answers: &mut Answers<T>, event: Event, answer: impl FnOnce() -> Result<Vec<T>>) -> Result<&[T]> {
    Ok(match answers.entry(event) {
        Entry::Occupied(known) => known.into_mut(),
        Entry::Vacant(place) => place.insert(answer()?.into()),
    })
}

fn images(evaluator: &mut Evaluator, relation: Relation, event: Event) -> Vec<Event> {
    let pairs = evaluator.pairs(relation);
    let rest = &pairs[pairs.partition_point(|(old, _)| *old < event)..];
    rest.iter().take_while(|(old, _)| *old == event).map(|(_, new)| *new).collect()
}

impl Filters {
    pub fn relabelling(&mut self, rule: Alone) -> Relabelling {
        let number = self.relabellings.number(rule);
        self.labels.resize_with(self.relabellings.count(), Answers::default);
        Relabelling(number)
    }

    pub fn pairing(&mut self, rule: Together) -> Pairing {
        let number = self.pairings.number(rule);
        self.partners.resize_with(self.pairings.count(), Answers::default);
        Pairing(number)
    }

    pub fn labels(&mut self, evaluator: &mut Evaluator, relabelling: Relabelling, event: Event) -> Result<&[Label]> {
        let kept_if = |is_kept: bool| Vec::from_iter(is_kept.then_some(Label::Event(event)));
        answered(&mut self.labels[relabelling.0 as usize], event, || {
            Ok(match self.relabellings.item(relabelling.0) {
                Alone::Outside(set) => kept_if(!evaluator.contains(*set, event)?),
                Alone::Within(own, other) => kept_if(holds(evaluator, own, event)? && !holds(evaluator, other, event)?),
                Alone::Hiding(set) if evaluator.contains(*set, event)? => vec![Label::Tau],
                Alone::Hiding(_) => kept_if(true),
                Alone::Renaming(relation) => match images(evaluator, *relation, event) {
                    names if names.is_empty() => kept_if(true),
                    names => names.into_iter().map(Label::Event).collect(),
                },
                Alone::LeftOfLinks(links) => kept_if(images(evaluator, *links, event).is_empty()),
                Alone::RightOfLinks(links) => kept_if(evaluator.pairs(*links).iter().all(|(_, right)| *right != event)),
            })
        })
    }

    pub fn partners(&mut self, evaluator: &mut Evaluator, pairing: Pairing, event: Event) -> Result<&[(Event, Label)]> {
        answered(&mut self.partners[pairing.0 as usize], event, || {
            Ok(match self.pairings.item(pairing.0) {
                Together::Shared(left, right) => {
                    let is_shared = holds(evaluator, left, event)? && holds(evaluator, right, event)?;
                    Vec::from_iter(is_shared.then_some((event, Label::Event(event))))
                }
                Together::Linked(links) => {
                    images(evaluator, *links, event).iter().map(|it| (*it, Label::Tau)).collect()
                }
            })
        })
    }

    pub fn hides(&self, relabelling: Relabelling) -> bool {
        matches!(self.relabellings.item(relabelling.0), Alone::Hiding(_))
    }

    pub fn links(&self, pairing: Pairing) -> bool {
        matches!(self.pairings.item(pairing.0), Together::Linked(_))
    }

    pub fn labels_given(&self, relabelling: Relabelling) -> &Answers<Label> {
        &self.labels[relabelling.0 as usize]
    }

    pub fn partners_given(&self, pairing: Pairing) -> &Answers<(Event, Label)> {
        &self.partners[pairing.0 as usize]
    }
}
