//! How many moves the parts of some states have. A proof goes through them all. It must not know what a move costs.

use crate::model::Model;
use crate::nodes::{Node, State, only_operand};
use crate::system::System;
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Parts {
    /// The moves that each operator takes from its operands, in all its different states.
    pub moves: u64,
    /// Those of a right operand again, for each event that the left one asks it to share.
    pub sifted: u64,
}

impl std::ops::Add for Parts {
    type Output = Parts;

    fn add(self, other: Parts) -> Parts {
        Parts { moves: self.moves + other.moves, sifted: self.sifted + other.sifted }
    }
}

impl Parts {
    /// Those of the states and of all their operands, as far as they have been explored.
    pub(crate) fn under<M: Model>(system: &mut System<M>, mut pending: Vec<State>) -> Result<Parts, M::Error> {
        let (mut parts, mut met, mut asked) = (Parts::default(), FxHashSet::default(), FxHashSet::default());
        while let Some(state) = pending.pop() {
            let count = |state| system.known_moves(state).map_or(0, |moves| moves.len() as u64);
            if system.known_moves(state).is_none() || !met.insert(state) {
                continue;
            }
            let (node, earlier) = (system.table.node(state), pending.len());
            match node {
                Node::External(left, right) | Node::Interrupt(left, right) | Node::Joint(_, left, right) => {
                    pending.extend([left, right]);
                }
                _ => pending.extend(only_operand(node)),
            }
            parts.moves += count(state).max(pending[earlier..].iter().copied().map(count).sum());
            if let Node::Joint(parallel, left, right) = node {
                let (offered, others) = (system.known_moves(left).unwrap_or_default().to_vec(), count(right));
                for event in offered.iter().filter_map(|step| step.event) {
                    if system.model.roles(parallel, event)?.together && asked.insert((right, event)) {
                        parts.sifted += others;
                    }
                }
            }
        }
        Ok(parts)
    }
}
