//! What a search has found, and how much there is to prove if that is no fault. It must not know what a proof costs.

use crate::demands::{Demand, Spec};
use crate::nodes::State;
use crate::reduction::Reduction;
use crate::refinement::Fault;

pub enum Survey {
    Holds(Extent),
    Fails(Fault),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Extent {
    /// Each is a state together with what is demanded of it.
    pub states: usize,
    pub transitions: u64,
    /// About how many moves the operators take from their operands, in all the different states of each.
    pub part_moves: u64,
    /// The states and moves to go through, to show what is demanded after each trace.
    pub normal_steps: u64,
    /// The sizes of the compositions that summaries stand for.
    pub summarised: u64,
    /// The pairs of events that have to be told apart, to regroup a network.
    pub event_pairs: u64,
    /// As in [`Comparison::Holds`](crate::Comparison::Holds), if the search has listed them.
    pub pairs: Option<Vec<(Spec, State)>>,
}

impl Extent {
    /// It was a smaller network that was searched.
    pub fn add(&mut self, reduction: &Reduction) {
        self.summarised += reduction.work as u64;
        self.event_pairs += reduction.event_pairs;
    }
}

/// The size of all that a specification may be doing after one trace.
#[derive(Clone, Copy)]
pub struct Breadth {
    pub states: usize,
    pub moves: usize,
    /// The states that have no silent move.
    pub waiting: usize,
    pub events: usize,
}

impl Breadth {
    /// What it adds to [`Extent::normal_steps`]. To agree, each event and each state that waits is held against all.
    pub fn steps(self, demand: Demand) -> u64 {
        let times = if let Demand::Agreeing(_) = demand { self.events + self.waiting } else { 1 };
        (times as u64).saturating_mul((self.states + self.moves) as u64)
    }
}
