//! Noticing that an action comes back to itself with no event at all, while its state is worked out. Such a state is
//! `Chaos`. It must not know how that is proved.

use crate::actions::{Actions, Start};
use crate::eventless::divergences;
use crate::obstacle::{Obstacle, Outcome};
use peri_kernel::Term;
use peri_machines::{Model, Node, State, Table, Value};
use std::rc::Rc;

/// Sequences are followed ahead only this deep, since the states may be endless. The search finds a longer loop.
const MAX_LOOK_AHEAD: usize = 2_000;

impl Actions<'_> {
    /// For a term that is on the path. The obstacle goes back along that, to a term which has been shown to diverge.
    pub fn come_round(&mut self, started: &Term) -> Obstacle {
        let first = self.loops.path.iter().position(|it| it == started).unwrap_or_default();
        divergences(&mut self.laws, &self.loops.path[first..]).map_or_else(
            |obstacle| obstacle,
            |found| {
                self.loops.diverging = found;
                Obstacle::SilentLoop
            },
        )
    }

    pub fn diverging(&self, table: &mut Table, started: &Term, obstacle: Obstacle) -> Outcome<Start> {
        let proof = self.loops.diverging.iter().find(|it| it.sides().is_ok_and(|(left, _)| left == started));
        match (obstacle, proof) {
            (Obstacle::SilentLoop, Some(proof)) => {
                Ok(Start { state: table.state(Node::Chaos), equation: proof.clone() })
            }
            (obstacle, _) => Err(obstacle),
        }
    }

    /// The values with which a state can end before any event. Finding them starts whatever follows at once.
    pub fn silent_endings(&mut self, table: &mut Table, state: State) -> Outcome<Rc<[Value]>> {
        if !self.loops.endings.contains_key(&state) {
            self.loops.depth += 1;
            let found = if self.loops.depth > MAX_LOOK_AHEAD { Ok(Vec::new()) } else { self.endings_of(table, state) };
            self.loops.depth -= 1;
            let mut found = found?;
            found.sort_by_key(|values| values.0);
            found.dedup();
            self.loops.endings.insert(state, found.into());
        }
        Ok(self.loops.endings[&state].clone())
    }

    fn endings_of(&mut self, table: &mut Table, state: State) -> Outcome<Vec<Value>> {
        let mut operands = Vec::new();
        match table.node(state) {
            Node::Ended(values) => return Ok(vec![values]),
            Node::Internal(left, right) | Node::External(left, right) | Node::Interrupt(left, right) => {
                operands.extend([left, right]);
            }
            Node::Hidden(inner, _) | Node::Renamed(inner, _) => operands.push(inner),
            Node::Sequence(first, second) => {
                for values in self.silent_endings(table, first)?.iter() {
                    operands.push(self.resumed(table, second, *values)?);
                }
            }
            _ => {}
        }
        let endings = operands.into_iter().map(|operand| self.silent_endings(table, operand));
        Ok(endings.collect::<Outcome<Vec<_>>>()?.concat())
    }
}
