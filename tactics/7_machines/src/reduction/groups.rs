//! Some members of a region on their way to being one machine. It must not know how they are chosen.

use super::circuit::{Circuit, Loss, Piece};
use super::plan::Unit;
use crate::nodes::Event;
use std::collections::BTreeSet;
use std::rc::Rc;

/// A unit, and the machines that it leaves.
pub(super) struct Open {
    pub unit: Unit,
    pub circuit: Circuit,
}

/// A unit that is one machine.
pub(super) struct Group {
    pub unit: Unit,
    pub piece: Rc<Piece>,
}

/// The events that may be lost within a unit, and how.
pub(super) struct Losable {
    pub events: BTreeSet<Event>,
    pub loss: Loss,
}

impl Losable {
    pub fn among(&self, circuit: &Circuit) -> BTreeSet<Event> {
        circuit.events().into_iter().filter(|event| self.events.contains(event)).collect()
    }
}
