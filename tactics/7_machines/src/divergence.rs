//! Cycles of hidden events. One state of each is made `Chaos`, so the silent moves that are left have no cycle
//! through a hiding. It must not know what is claimed of the system.

use crate::model::Model;
use crate::nodes::{Move, Node, Operator, State};
use crate::system::System;
use rustc_hash::FxHashMap;

/// A state on the path of the depth-first search.
struct Visit {
    state: State,
    /// How many of its moves have been tried.
    tried: usize,
}

impl<M: Model> System<M> {
    /// For a hiding that collapses to `Chaos`: moves that lead from its operand back to that, and are all unseen.
    pub fn hidden_cycle(&self, hiding: State) -> Option<&[Move]> {
        self.cycles.get(&hiding).map(Vec::as_slice)
    }

    /// Searches all that `start` reaches unseen.
    pub(crate) fn find_hidden_cycles(&mut self, start: State, hiding: Operator) -> Result<(), M::Error> {
        if self.scanned.contains(&self.table.state(Node::Hidden(start, hiding))) {
            return Ok(());
        }
        let (mut path, mut steps) = (vec![Visit { state: start, tried: 0 }], Vec::new());
        let mut depths = FxHashMap::from_iter([(start, 0)]);
        while let Some(visit) = path.last_mut() {
            let Some(&step) = self.moves(visit.state)?.get(visit.tried) else {
                self.scanned.insert(self.table.state(Node::Hidden(visit.state, hiding)));
                depths.remove(&visit.state);
                path.pop();
                steps.pop();
                continue;
            };
            visit.tried += 1;
            let hidden = self.table.state(Node::Hidden(step.target, hiding));
            if !self.is_unseen(hiding, step)? || self.scanned.contains(&hidden) {
                continue;
            }
            steps.push(step);
            let Some(&depth) = depths.get(&step.target) else {
                depths.insert(step.target, path.len());
                path.push(Visit { state: step.target, tried: 0 });
                continue;
            };
            if !self.cycles.contains_key(&hidden) && !steps[depth..].iter().all(Move::is_silent) {
                self.cycles.insert(hidden, steps[depth..].to_vec());
            }
            steps.pop();
        }
        Ok(())
    }
}
