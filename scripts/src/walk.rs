//! Following a process one event at a time, in every way that it may have gone. Nothing here is proved.
//! It must not know terminals.

use crate::error::Result;
use crate::search::{Group, Normal};
use crate::states::{offered, offers, waits};
use crate::system::System;
use peri_cspm::{Event, Script};
use std::cell::RefCell;
use std::rc::Rc;

/// Persistent: an event gives the next walk.
#[derive(Clone)]
pub struct Walk {
    explored: Rc<RefCell<(System, Normal)>>,
    group: Group,
    pub trace: Vec<String>,
    pub offers: Vec<Offer>,
    /// The ways of going no further.
    pub stops: Vec<Stop>,
}

#[derive(Clone)]
pub struct Offer {
    event: Event,
    pub name: String,
    pub may_be_refused: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Termination,
    Deadlock,
    Divergence,
}

impl Walk {
    /// Starts the process that `text` stands for in the script.
    pub fn start(script: &Script, text: &str) -> Result<Walk> {
        let ((system, start), mut normal) = (System::of_text(script, text)?, Normal::default());
        let group = normal.group_of(start);
        Walk::at(Rc::new(RefCell::new((system, normal))), group, Vec::new())
    }

    fn at(explored: Rc<RefCell<(System, Normal)>>, group: Group, trace: Vec<String>) -> Result<Walk> {
        let (system, normal) = &mut *explored.borrow_mut();
        let (closure, mut waiting) = (normal.closure(system, group)?, Vec::new());
        for member in closure.parents.keys() {
            waiting.extend(Some(system.moves(*member)?).filter(|moves| waits(moves)));
        }
        let ways = [
            (Stop::Termination, closure.ending.is_some()),
            (Stop::Deadlock, waiting.iter().any(|moves| offered(moves).is_empty())),
            (Stop::Divergence, normal.divergence(system, group)?.is_some()),
        ];
        let offer = |event: &Event| Offer {
            event: *event,
            name: system.evaluator().event_name(*event),
            may_be_refused: closure.ending.is_some() || waiting.iter().any(|moves| !offers(moves, *event)),
        };
        let offers = closure.after.keys().map(offer).collect();
        let stops = ways.into_iter().filter_map(|(stop, is_possible)| is_possible.then_some(stop)).collect();
        Ok(Walk { explored: explored.clone(), group, trace, offers, stops })
    }

    /// The names of the events in `text`, which is an event or a sequence of them.
    pub fn events(&self, text: &str) -> Result<Vec<String>> {
        let (system, _) = &mut *self.explored.borrow_mut();
        let trace = if text.starts_with('<') { text.to_owned() } else { format!("<{text}>") };
        let trace = system.evaluator().parse(&trace)?;
        let events = system.evaluator().trace(trace)?;
        Ok(crate::story::names(system, &events))
    }

    /// The walk after the event, if that is on offer.
    pub fn take(&self, name: &str) -> Result<Option<Walk>> {
        let Some(offer) = self.offers.iter().find(|offer| offer.name == name) else { return Ok(None) };
        let next = {
            let (system, normal) = &mut *self.explored.borrow_mut();
            normal.successor(system, self.group, offer.event)?
        };
        let trace = [&self.trace[..], std::slice::from_ref(&offer.name)].concat();
        next.map(|group| Walk::at(self.explored.clone(), group, trace)).transpose()
    }
}
