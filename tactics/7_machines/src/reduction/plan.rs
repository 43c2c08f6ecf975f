//! How a network was made smaller, in enough detail to prove it. It must not know how the plan was chosen.

use super::circuit::{Circuit, Piece};
use crate::explicit::Machine;
use crate::model::Model;
use crate::nodes::{Event, Operator, State, Value};
use std::collections::BTreeSet;
use std::rc::Rc;

pub struct Reduction {
    /// The network as it was.
    pub state: State,
    pub plan: Plan,
    /// The values with which regrouped parts end.
    pub ending: Value,
    /// The sizes of the compositions that were minimised, together.
    pub work: usize,
    /// The pairs of events in the alphabets of two members of one region.
    pub event_pairs: u64,
    /// The events of a sketch that are hidden.
    pub(super) unseen: BTreeSet<Event>,
    pub(super) root: Circuit,
}

impl Reduction {
    /// The smaller network written out, unless it is larger than `most`.
    pub fn machine<M: Model>(&self, model: &mut M, most: usize) -> Result<Option<Machine>, M::Error> {
        Ok(self.root.product(model, most)?.map(|product| product.machine))
    }
}

/// A smaller state in place of one that was written.
pub enum Plan {
    Same(State),
    /// The operator of this state, on smaller operands.
    Within(State, Vec<Plan>),
    /// An equal machine.
    Summary(Box<Plan>, Rc<Piece>),
    /// Parallel compositions under these hidings, innermost first.
    Region(Vec<Operator>, Unit),
    /// Parallel compositions whose events are overlooked, under hidings that cannot make them diverge. The smaller state
    /// is not an equal one, but deadlocks just if the written one does.
    Sketch(Unit, Option<(Vec<Operator>, Order)>),
    /// Deterministic members that meet on all that they share. Nothing is left to search.
    Deterministic(Bracketing, Vec<Unit>),
}

/// Why hiding makes no divergence: each member has no cycle of those hidden events that earlier ones do not join in.
pub enum Order {
    Member(State),
    Joint { parallel: Operator, is_left_first: bool, first: Box<Order>, second: Box<Order> },
}

/// Some parallel parts, which do not diverge, and a smaller state that stands for them without the events they have lost.
pub enum Unit {
    /// The alphabet has all the events of the state, and any that it is there to block.
    Member {
        state: State,
        plan: Box<Plan>,
        alphabet: Vec<Event>,
        may_end: bool,
    },
    /// A parallel composition that has to stay as it was written.
    Fenced(Operator, Box<Unit>, Box<Unit>),
    /// Compositions that could be bracketed anew, with `Joined` and `Summary` over a `Seat` for each of their operands.
    Cluster(Bracketing, Box<Unit>),
    Seat(usize, Box<Unit>),
    /// The two meet on the events that they share.
    Joined(Box<Unit>, Box<Unit>),
    /// A machine takes the place of the unit, which loses these events.
    Summary(Box<Unit>, Vec<Event>, Rc<Piece>),
}

/// How the seats of a cluster were written.
pub enum Bracketing {
    Seat(usize),
    Joint(Operator, Box<Bracketing>, Box<Bracketing>),
}
