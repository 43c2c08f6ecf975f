//! How much there is to prove if a search finds no fault. It must not know what a proof costs.

use crate::demands::Spec;
use crate::nodes::State;
use crate::normal::Breadth;
use crate::parts::Parts;
use crate::reduction::Reduction;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Extent {
    /// Each is a state together with what is demanded of it.
    pub states: usize,
    pub transitions: u64,
    /// Exact for trees, and from a sample for vectors.
    pub parts: Parts,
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

impl Breadth {
    /// What it adds to [`Extent::normal_steps`].
    pub fn steps(self) -> u64 {
        (self.states + self.moves) as u64
    }

    /// Likewise where it must be deterministic. Each event and each state that waits is then held against all.
    pub fn steps_to_agree(self) -> u64 {
        self.steps().saturating_mul((self.events + self.waiting) as u64)
    }

    /// The same in all, where each trace leads to a single state, and each state has about as many moves.
    pub fn plain_steps(states: usize, transitions: u64) -> u64 {
        let moves = transitions.div_ceil(states as u64) as usize;
        Breadth { states: 1, moves, waiting: 1, events: moves }.steps_to_agree().saturating_mul(states as u64)
    }
}
