//! Cycles of hidden events. One state of each is made `Chaos`, so the silent moves that are left have no cycle
//! through a hiding. It must not know what is claimed of the system.

use crate::model::Model;
use crate::nodes::{Move, Node, Operator, State};
use crate::system::System;
use rustc_hash::{FxHashMap, FxHashSet};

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

    /// Takes the hidings in these states as searched. A cycle through one of them may then be missed, so this is only
    /// for the path to a fault, whose proof does not depend on that.
    pub(crate) fn spare(&mut self, states: impl Iterator<Item = State>) {
        let (mut pending, mut met) = (Vec::from_iter(states), FxHashSet::default());
        while let Some(state) = pending.pop() {
            match self.table.node(state) {
                _ if !met.insert(state) => {}
                Node::Joint(_, left, right) => pending.extend([left, right]),
                Node::Renamed(inner, _) | Node::Sequence(inner, _) => pending.push(inner),
                Node::Hidden(inner, _) => {
                    self.scanned.insert(state);
                    pending.push(inner);
                }
                _ => {}
            }
        }
    }

    /// Takes a round of silent moves from a state back to it as its cycle, if the state is the hiding that is to blame.
    pub(crate) fn note_cycle(&mut self, state: State, round: &[Move]) -> Result<bool, M::Error> {
        let Node::Hidden(mut inner, hiding) = self.table.node(state) else { return Ok(false) };
        let mut steps = Vec::new();
        for step in round {
            let Node::Hidden(target, _) = self.table.node(step.target) else { return Ok(false) };
            let Some(own) = self.unseen_move(inner, hiding, target)? else { return Ok(false) };
            steps.push(own);
            inner = target;
        }
        let is_new = !steps.iter().all(Move::is_silent) && self.scanned.insert(state);
        if is_new {
            self.cycles.insert(state, steps);
        }
        Ok(is_new)
    }

    /// A move between two states that is silent or hidden.
    pub(crate) fn unseen_move(&mut self, from: State, hiding: Operator, to: State) -> Result<Option<Move>, M::Error> {
        for step in self.moves(from)?.iter().filter(|step| step.target == to) {
            if self.is_unseen(hiding, *step)? {
                return Ok(Some(*step));
            }
        }
        Ok(None)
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
