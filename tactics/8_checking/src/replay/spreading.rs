//! What the moves of an operand become under an operator, one at a time. It must not know the laws of whole states.

use super::lemmas::Replay;
use super::moves::{Listed, Moves, Shape};
use crate::laws::operand;
use crate::names::{constant, theorem};
use crate::obstacle::{Obstacle, Outcome};
use peri_kernel::Term;
use peri_machines::{Event, Model, Move, Node, Operator, State, Written};
use std::rc::Rc;

/// The place of an operand, with the rest of its operator.
#[derive(Clone, Copy)]
pub enum Place {
    LeftChoice(State),
    RightChoice(State),
    Sequence(Written),
    Hiding(Operator),
    Renaming(Operator),
    Interrupted(State),
    Interrupting(State),
    LeftJoint(Operator, State),
    RightJoint(Operator, State),
    /// The right side, doing an event together with the left, which has gone to this state.
    Meeting(Operator, State),
    /// No operator: the moves with this event are kept.
    Only(Event),
}

impl Place {
    fn around(self, operand: State) -> Option<Node> {
        Some(match self {
            Place::LeftChoice(right) => Node::External(operand, right),
            Place::RightChoice(left) => Node::External(left, operand),
            Place::Sequence(second) => Node::Sequence(operand, second),
            Place::Hiding(hiding) => Node::Hidden(operand, hiding),
            Place::Renaming(renaming) => Node::Renamed(operand, renaming),
            Place::Interrupted(right) => Node::Interrupt(operand, right),
            Place::Interrupting(left) => Node::Interrupt(left, operand),
            Place::LeftJoint(parallel, right) => Node::Joint(parallel, operand, right),
            Place::RightJoint(parallel, left) | Place::Meeting(parallel, left) => Node::Joint(parallel, left, operand),
            Place::Only(_) => return None,
        })
    }

    fn silent_law(self) -> &'static str {
        match self {
            Place::LeftChoice(_) => theorem::left_choice_Silent,
            Place::RightChoice(_) => theorem::right_choice_Silent,
            Place::Sequence(_) => theorem::sequence_Silent,
            Place::Hiding(_) => theorem::hiding_Silent,
            Place::Renaming(_) => theorem::renaming_Silent,
            Place::Interrupted(_) => theorem::interrupted_Silent,
            Place::Interrupting(_) => theorem::interrupting_Silent,
            Place::LeftJoint(..) => theorem::left_joint_Silent,
            Place::RightJoint(..) | Place::Meeting(..) => theorem::right_joint_Silent,
            Place::Only(_) => theorem::only_Silent,
        }
    }
}

impl Replay<'_> {
    /// `⊢ spread(place, moves) = what they become`. The steps of the other operand must have been proved.
    pub(super) fn spread(&mut self, place: Place, moves: &Moves) -> Outcome<Listed> {
        let function = self.function(place)?;
        self.spread_by(place, &function, moves)
    }

    /// The moves of a state whose steps have been proved. One that has ended has none.
    pub(super) fn proved_moves(&mut self, state: State) -> Outcome<Rc<Moves>> {
        Ok(match self.lemmas.steps.get(&state) {
            Some(steps) => steps.moves.clone(),
            None => Rc::new(Moves { term: self.no_moves()?, shape: Shape::None }),
        })
    }

    /// `⊢ spread(only_event(event), moves) = those with the event`, for a state whose steps have been proved.
    pub(super) fn with_event(&mut self, state: State, event: Event) -> Outcome<Listed> {
        if let Some(known) = self.lemmas.with_event.get(&(state, event)) {
            return Ok(known.clone());
        }
        let moves = self.proved_moves(state)?;
        let kept = self.spread(Place::Only(event), &moves)?;
        self.lemmas.with_event.insert((state, event), kept.clone());
        Ok(kept)
    }

    fn function(&mut self, place: Place) -> Outcome<Term> {
        let (name, last) = match place {
            Place::LeftChoice(other) => (constant::in_left_choice, self.term(other)?),
            Place::RightChoice(other) => (constant::in_right_choice, self.term(other)?),
            Place::Sequence(second) => (constant::in_sequence, self.item(second.0)),
            Place::Hiding(hiding) => (constant::in_hiding, self.item(hiding.0)),
            Place::Renaming(renaming) => (constant::in_renaming, self.item(renaming.0)),
            Place::Interrupted(other) => (constant::in_interrupted, self.term(other)?),
            Place::Interrupting(other) => (constant::in_interrupting, self.term(other)?),
            Place::LeftJoint(_, other) => (constant::in_left_joint, self.term(other)?),
            Place::RightJoint(_, other) => (constant::in_right_joint, self.term(other)?),
            Place::Meeting(_, other) => (constant::in_meeting, self.term(other)?),
            Place::Only(event) => (constant::only_event, self.item(event.0)),
        };
        let (Place::LeftJoint(parallel, _) | Place::RightJoint(parallel, _) | Place::Meeting(parallel, _)) = place
        else {
            return self.make(name, &[&last]);
        };
        let operator = self.item(parallel.0);
        let function = self.make(name, &[operand(&operator, 1)?, operand(&operator, 0)?, &last])?;
        Ok(match place {
            Place::LeftJoint(_, right) => Term::app(&function, &self.proved_moves(right)?.term)?,
            _ => function,
        })
    }

    fn spread_by(&mut self, place: Place, function: &Term, moves: &Moves) -> Outcome<Listed> {
        let (left, right) = match &moves.shape {
            Shape::None => return Ok(Listed::new(self.by(theorem::spread_empty, &[function], &[])?, Shape::None)),
            Shape::One(step) => return self.spread_one(place, [function, &moves.term], *step),
            Shape::Both(left, right) => {
                (self.spread_by(place, function, left)?, self.spread_by(place, function, right)?)
            }
        };
        let given = [&left.thm, &right.thm];
        Ok(if right.moves.is_empty() {
            Listed { thm: self.by(theorem::spread_left, &[], &given)?, moves: left.moves }
        } else if left.moves.is_empty() {
            Listed { thm: self.by(theorem::spread_right, &[], &given)?, moves: right.moves }
        } else {
            Listed::new(self.by(theorem::spread_union, &[], &given)?, Shape::Both(left.moves, right.moves))
        })
    }

    fn spread_one(&mut self, place: Place, subjects: [&Term; 2], step: Move) -> Outcome<Listed> {
        /// What becomes of a move.
        enum Fate {
            Lost,
            /// Its target is all that is left.
            Decides,
            Stays(Option<Event>),
        }
        let (model, kept) = (&mut self.system.model, Fate::Stays(step.event));
        let (law, fate) = match (place, step.event) {
            (_, None) => (place.silent_law(), kept),
            (Place::LeftChoice(_), _) => (theorem::left_choice_Visible, Fate::Decides),
            (Place::RightChoice(_), _) => (theorem::right_choice_Visible, Fate::Decides),
            (Place::Sequence(_), _) => (theorem::sequence_Visible, kept),
            (Place::Hiding(hiding), Some(event)) if model.hides(hiding, event)? => {
                (theorem::hiding_hidden, Fate::Stays(None))
            }
            (Place::Hiding(_), _) => (theorem::hiding_Visible, kept),
            (Place::Renaming(renaming), Some(event)) => return self.renamed(renaming, subjects, event, step.target),
            (Place::Interrupted(_), _) => (theorem::interrupted_Visible, kept),
            (Place::Interrupting(_), _) => (theorem::interrupting_Visible, Fate::Decides),
            (Place::LeftJoint(parallel, right), Some(event)) => match model.roles(parallel, event)? {
                roles if roles.together => {
                    let partners = self.with_event(right, event)?;
                    let met = self.spread(Place::Meeting(parallel, step.target), &partners.moves)?;
                    let thm = self.by(theorem::left_joint_together, &subjects, &[&partners.thm, &met.thm])?;
                    return Ok(Listed { thm, moves: met.moves });
                }
                roles if roles.left_alone => (theorem::left_joint_alone, kept),
                _ => (theorem::left_joint_blocked, Fate::Lost),
            },
            (Place::RightJoint(parallel, _), Some(event)) if model.roles(parallel, event)?.right_alone => {
                (theorem::right_joint_alone, kept)
            }
            (Place::RightJoint(..), _) => (theorem::right_joint_blocked, Fate::Lost),
            (Place::Meeting(..), _) => (theorem::meeting_Visible, kept),
            (Place::Only(wanted), Some(event)) if wanted == event => (theorem::only_same, Fate::Decides),
            (Place::Only(_), _) => (theorem::only_other, Fate::Lost),
        };
        let shape = match (fate, place.around(step.target)) {
            (Fate::Decides, _) => Shape::One(step),
            (Fate::Stays(event), Some(node)) => Shape::One(Move { event, target: self.system.table.state(node) }),
            _ => Shape::None,
        };
        Ok(Listed::new(self.by(law, &subjects, &[])?, shape))
    }

    fn renamed(&mut self, renaming: Operator, subjects: [&Term; 2], event: Event, target: State) -> Outcome<Listed> {
        let (names, all_names) = self.system.model.renaming(renaming, event)?;
        let target = self.system.table.state(Node::Renamed(target, renaming));
        let (after, mut named) = (self.term(target)?, None::<Listed>);
        for name in names.into_iter().rev() {
            let name_term = self.item(name.0);
            let single = self.system.model.laws.set(name_term.ty(), &[name_term])?;
            let once = self.by(theorem::named_once, &[&single, &after], &[])?;
            let once = Listed::new(once, Shape::One(Move { event: Some(name), target }));
            named = Some(match named {
                None => once,
                Some(rest) => {
                    let others = operand(operand(rest.thm.concl(), 1)?, 1)?;
                    let all = self.system.model.laws.binary(constant::insert, operand(&single, 1)?, others)?;
                    let again = self.by(theorem::named_again, &[&all], &[&rest.thm])?;
                    Listed::new(again, Shape::Both(once.moves, rest.moves))
                }
            });
        }
        let named = named.ok_or_else(|| Obstacle::Unknown(all_names.concl().clone()))?;
        Ok(Listed {
            thm: self.by(theorem::renaming_Visible, &subjects, &[&all_names, &named.thm])?,
            moves: named.moves,
        })
    }
}
