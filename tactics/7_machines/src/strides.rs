//! The moves of operands that lie behind one move of a network. It looks only at the two states, so it never lists the
//! network's other moves. It must not know where the move comes from.

use crate::model::Model;
use crate::nodes::{Behind, Between, Move, Node, State};
use crate::system::System;

impl<M: Model> System<M> {
    /// None unless the state is a parallel composition, a hiding or a renaming, and is still one after the move.
    pub fn behind(&mut self, state: State, step: Move) -> Result<Option<Behind>, M::Error> {
        let ways = self.between(state, step.target)?;
        Ok(ways.and_then(|ways| ways.iter().find(|(event, _)| *event == step.event).map(|(_, behind)| *behind)))
    }

    fn between(&mut self, from: State, to: State) -> Result<Option<Between>, M::Error> {
        if let Some(known) = self.strides.get(&(from, to)) {
            return Ok(Some(known.clone()));
        }
        self.check_size(0)?;
        let (mut found, only) = (Vec::new(), |step| Behind { left: Some(step), right: None });
        match (self.table.node(from), self.table.node(to)) {
            (Node::Hidden(inner, hiding), Node::Hidden(target, same)) if hiding == same => {
                for step in self.moves_to(inner, target)? {
                    found.push((if self.is_unseen(hiding, step)? { None } else { step.event }, only(step)));
                }
            }
            (Node::Renamed(inner, renaming), Node::Renamed(target, same)) if renaming == same => {
                for step in self.moves_to(inner, target)? {
                    let Some(event) = step.event else {
                        found.push((None, only(step)));
                        continue;
                    };
                    found.extend(self.model.new_names(renaming, event)?.into_iter().map(|it| (Some(it), only(step))));
                }
            }
            (Node::Joint(parallel, left, right), Node::Joint(same, new_left, new_right)) if parallel == same => {
                let (lefts, rights) = (self.moves_to(left, new_left)?, self.moves_to(right, new_right)?);
                for &step in &lefts {
                    let roles = step.event.map(|event| self.model.roles(parallel, event)).transpose()?;
                    found.extend(
                        (right == new_right && roles.is_none_or(|it| it.left_alone)).then(|| (step.event, only(step))),
                    );
                    let partner =
                        rights.iter().find(|other| other.event == step.event && roles.is_some_and(|it| it.together));
                    found.extend(partner.map(|other| (step.event, Behind { left: Some(step), right: Some(*other) })));
                }
                for step in rights.into_iter().filter(|_| left == new_left) {
                    let roles = step.event.map(|event| self.model.roles(parallel, event)).transpose()?;
                    let alone = (step.event, Behind { left: None, right: Some(step) });
                    found.extend(roles.is_none_or(|it| it.right_alone).then_some(alone));
                }
            }
            _ => return Ok(None),
        }
        Ok(Some(self.strides.entry((from, to)).or_insert(found.into()).clone()))
    }

    fn moves_to(&mut self, from: State, target: State) -> Result<Vec<Move>, M::Error> {
        let mut moves: Vec<Move> = match self.between(from, target)? {
            Some(ways) => ways.iter().map(|(event, _)| Move { event: *event, target }).collect(),
            None => self.moves(from)?.iter().filter(|step| step.target == target).copied().collect(),
        };
        moves.sort_unstable();
        moves.dedup();
        Ok(moves)
    }
}
