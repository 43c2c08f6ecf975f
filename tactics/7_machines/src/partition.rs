//! Splitting states into classes until those of a class are alike. It must not know what makes them so.

use crate::numbering::Numbering;
use std::hash::Hash;

pub(crate) struct Partition {
    /// The class of each state, numbered in the order of their first members.
    pub classes: Vec<u32>,
    pub count: usize,
}

impl Partition {
    /// One class of so many states.
    pub fn whole(states: usize) -> Partition {
        Partition { classes: vec![0; states], count: states.min(1) }
    }

    /// Parts the states whose signatures differ, and says whether there were any.
    pub fn split<S: Clone + Eq + Hash>(&mut self, signatures: impl IntoIterator<Item = S>) -> bool {
        let mut finer = Numbering::default();
        for (class, signature) in self.classes.iter_mut().zip(signatures) {
            *class = finer.number((*class, signature));
        }
        std::mem::replace(&mut self.count, finer.count()) != self.count
    }
}
