//! The theorem `Steps(state, moves)` of each state that a proof needs, from those of its operands.
//! It must not know what is claimed of the states.

use super::lemmas::Replay;
use super::moves::{Listed, Moves, Shape};
use super::spreading::Place;
use crate::laws::operand;
use crate::names::theorem;
use crate::obstacle::Outcome;
use peri_hol::logic::{ap_term, arguments, head, rhs};
use peri_kernel::Thm;
use peri_machines::{Event, Move, Node, Operator, State};
use std::rc::Rc;

/// The laws of an operator with two operands.
struct Binary {
    both_move: &'static str,
    left_has_ended: &'static str,
    right_has_ended: &'static str,
    /// Whether an operand that has ended may end the whole.
    is_ended_by_one: bool,
}

const EXTERNAL: Binary = Binary {
    both_move: theorem::extchoice_Steps,
    left_has_ended: theorem::ended_extchoice_Steps,
    right_has_ended: theorem::extchoice_ended_Steps,
    is_ended_by_one: true,
};
const INTERRUPT: Binary = Binary {
    both_move: theorem::interrupt_Steps,
    left_has_ended: theorem::ended_interrupt_Steps,
    right_has_ended: theorem::interrupt_ended_Steps,
    is_ended_by_one: true,
};
const JOINT: Binary = Binary {
    both_move: theorem::joint_Steps,
    left_has_ended: theorem::ended_joint_Steps,
    right_has_ended: theorem::joint_ended_Steps,
    is_ended_by_one: false,
};

/// For a theorem that ends in a union of two sets of moves.
fn union_of(thm: Thm, left: Shape, right: Shape) -> Outcome<Listed> {
    let union = operand(thm.concl(), 0)?;
    let left = Rc::new(Moves { term: operand(union, 1)?.clone(), shape: left });
    let right = Rc::new(Moves { term: operand(union, 0)?.clone(), shape: right });
    Ok(Listed::new(thm, Shape::Both(left, right)))
}

impl Replay<'_> {
    /// The state must not be `Chaos`, nor have ended.
    pub(super) fn steps(&mut self, state: State) -> Outcome<Listed> {
        if let Some(known) = self.lemmas.steps.get(&state) {
            return Ok(known.clone());
        }
        let steps = match self.system.collapse(state)? {
            Some(simpler) => {
                let same = self.collapsing(state)?;
                // Where a sequence goes on, the steps of what follows may lead back here.
                let is_process = match self.node(state) {
                    Node::Sequence(first, _) => self.is_process_after(state, first, &same)?,
                    _ => self.is_process(simpler)?,
                };
                Listed::new(
                    self.by(theorem::equal_Steps, &[], &[&same, &is_process])?,
                    Shape::One(Move::silent(simpler)),
                )
            }
            None => self.operator_steps(state)?,
        };
        self.lemmas.steps.insert(state, steps.clone());
        Ok(steps)
    }

    /// `⊢ Process(state)`
    pub(super) fn is_process(&mut self, state: State) -> Outcome<Thm> {
        let is_new = !self.lemmas.steps.contains_key(&state);
        match self.node(state) {
            Node::Chaos => self.by(theorem::Chaos_Process, &[], &[]),
            Node::Ended(_) => self.term(state).and_then(|ended| self.by(theorem::ended_Process, &[&ended], &[])),
            Node::Joint(_, left, right) if is_new => self.made_of(state, theorem::side_by_side_Process, &[left, right]),
            Node::Hidden(inner, _) if is_new => self.made_of(state, theorem::hide_Process, &[inner]),
            Node::Renamed(inner, _) if is_new => self.made_of(state, theorem::rename_Process, &[inner]),
            _ => self.steps(state).and_then(|steps| self.by(theorem::Steps_Process, &[], &[&steps.thm])),
        }
    }

    /// `⊢ Process(state)`, because its operands are.
    fn made_of(&mut self, state: State, law: &'static str, operands: &[State]) -> Outcome<Thm> {
        if let Some(known) = self.lemmas.processes.get(&state) {
            return Ok(known.clone());
        }
        let parts = operands.iter().map(|operand| self.is_process(*operand)).collect::<Outcome<Vec<_>>>()?;
        let whole = self.term(state)?;
        let thm = self.by(law, &[&whole], &Vec::from_iter(&parts))?;
        self.lemmas.processes.insert(state, thm.clone());
        Ok(thm)
    }

    /// `⊢ Process(simpler)`, from `⊢ sequence = simpler`.
    fn is_process_after(&mut self, sequence: State, first: State, same: &Thm) -> Outcome<Thm> {
        let (sequence, first) = (self.term(sequence)?, self.is_process(first)?);
        let whole = self.by(theorem::seq_Process, &[&sequence], &[&first])?;
        Ok(ap_term(head(whole.concl()), same)?.eq_mp(&whole)?)
    }

    fn operator_steps(&mut self, state: State) -> Outcome<Listed> {
        match self.node(state) {
            Node::Chaos | Node::Ended(_) | Node::Listed(_) => Err(self.astray(state)),
            Node::Stop => Ok(Listed::new(self.by(theorem::Stop_Steps, &[], &[])?, Shape::None)),
            Node::Prefix(prefix) => {
                let (event, rest) = self.system.model.prefix_parts(&mut self.system.table, prefix)?;
                let step = Move {
                    event: Some(Event(self.system.model.terms.number(rhs(&event)?.clone()))),
                    target: rest.state,
                };
                Ok(Listed::new(self.by(theorem::prefix_Steps, &[], &[&event, &rest.equation])?, Shape::One(step)))
            }
            Node::Internal(left, right) => {
                let processes = [self.is_process(left)?, self.is_process(right)?];
                let thm = self.by(theorem::choice_Steps, &[], &processes.each_ref())?;
                union_of(thm, Shape::One(Move::silent(left)), Shape::One(Move::silent(right)))
            }
            Node::Sequence(first, second) => self.unary(theorem::seq_Steps, first, Place::Sequence(second)),
            Node::Hidden(inner, hiding) => self.unary(theorem::hide_Steps, inner, Place::Hiding(hiding)),
            Node::Renamed(inner, renaming) => self.unary(theorem::rename_Steps, inner, Place::Renaming(renaming)),
            Node::External(left, right) => {
                self.binary(&EXTERNAL, [(left, Place::LeftChoice(right)), (right, Place::RightChoice(left))])
            }
            Node::Interrupt(left, right) => {
                self.binary(&INTERRUPT, [(left, Place::Interrupted(right)), (right, Place::Interrupting(left))])
            }
            Node::Joint(parallel, left, right) => self.binary(
                &JOINT,
                [(left, Place::LeftJoint(parallel, right)), (right, Place::RightJoint(parallel, left))],
            ),
        }
    }

    fn unary(&mut self, law: &'static str, inner: State, place: Place) -> Outcome<Listed> {
        let steps = self.steps(inner)?;
        let spread = self.spread(place, &steps.moves)?;
        let finite = matches!(place, Place::Renaming(_)).then(|| self.is_finite(&spread.moves)).transpose()?;
        let given: Vec<&Thm> = [&steps.thm, &spread.thm].into_iter().chain(&finite).collect();
        Ok(Listed { thm: self.by(law, &[], &given)?, moves: spread.moves })
    }

    fn is_finite(&mut self, moves: &Moves) -> Outcome<Thm> {
        match &moves.shape {
            Shape::None => self.by(theorem::moves_finite_empty, &[], &[]),
            Shape::One(_) => self.by(theorem::moves_finite_single, &[&moves.term], &[]),
            Shape::Both(left, right) => {
                let parts = [self.is_finite(left)?, self.is_finite(right)?];
                self.by(theorem::moves_finite_union, &[], &parts.each_ref())
            }
        }
    }

    fn binary(&mut self, laws: &Binary, operands: [(State, Place); 2]) -> Outcome<Listed> {
        let [(left, left_place), (right, right_place)] = operands;
        let has_ended = |state| matches!(self.node(state), Node::Ended(_));
        let (law, (moving, place), ended) = match (has_ended(left), has_ended(right)) {
            (true, _) => (laws.left_has_ended, operands[1], left),
            (_, true) => (laws.right_has_ended, operands[0], right),
            _ => {
                let (left, right) = (self.steps(left)?, self.steps(right)?);
                let spread = [self.spread(left_place, &left.moves)?, self.spread(right_place, &right.moves)?];
                let thm = self.by(laws.both_move, &[], &[&left.thm, &right.thm, &spread[0].thm, &spread[1].thm])?;
                return self.tidy_union(thm, spread.map(|it| it.moves));
            }
        };
        let steps = self.steps(moving)?;
        let spread = self.spread(place, &steps.moves)?;
        let thm = self.by(law, &[], &[&steps.thm, &spread.thm])?;
        if !laws.is_ended_by_one {
            return Ok(Listed { thm, moves: spread.moves });
        }
        let term = operand(operand(thm.concl(), 0)?, usize::from(ended == left))?.clone();
        let ending = Rc::new(Moves { term, shape: Shape::One(Move::silent(ended)) });
        self.tidy_union(thm, if ended == left { [ending, spread.moves] } else { [spread.moves, ending] })
    }

    /// From `Steps(P, left ∪ right)`, leaves out a side that is empty.
    fn tidy_union(&mut self, thm: Thm, [left, right]: [Rc<Moves>; 2]) -> Outcome<Listed> {
        Ok(if left.is_empty() {
            Listed { thm: self.by(theorem::Steps_drop_left, &[], &[&thm])?, moves: right }
        } else if right.is_empty() {
            Listed { thm: self.by(theorem::Steps_drop_right, &[], &[&thm])?, moves: left }
        } else {
            Listed::new(thm, Shape::Both(left, right))
        })
    }

    /// `⊢ state = the simpler one that it collapses to`
    pub fn collapsing(&mut self, state: State) -> Outcome<Thm> {
        let (whole, node) = (self.term(state)?, self.node(state));
        let subjects = arguments(&whole);
        let (left, right) = match node {
            Node::Sequence(inner, _) | Node::Hidden(inner, _) | Node::Renamed(inner, _) => (inner, inner),
            Node::External(left, right) | Node::Interrupt(left, right) | Node::Joint(_, left, right) => (left, right),
            _ => return Err(self.astray(state)),
        };
        let (law, other) = match (node, self.node(left), self.node(right)) {
            (Node::Sequence(..), Node::Chaos, _) => (theorem::diverging_seq, None),
            (Node::Sequence(..), ..) => {
                let resumed = self.by(theorem::ended_seq, &subjects, &[])?;
                let start = self.system.model.start(&mut self.system.table, rhs(&resumed)?)?;
                return Ok(resumed.trans(&start.equation)?);
            }
            (Node::Hidden(..), Node::Chaos, _) => (theorem::diverging_hide, None),
            (Node::Hidden(..), Node::Ended(_), _) => (theorem::ended_hide, None),
            (Node::Hidden(..), Node::Hidden(inner, _), _) if self.system.hidden_cycle(state).is_none() => {
                (theorem::hide_idem, Some(inner))
            }
            (Node::Hidden(inner, hiding), ..) => return self.livelock(state, inner, hiding),
            (Node::Renamed(..), Node::Chaos, _) => (theorem::diverging_rename, None),
            (Node::Renamed(..), ..) => (theorem::ended_rename, None),
            (Node::External(..), Node::Chaos, _) => (theorem::diverging_extchoice, Some(right)),
            (Node::External(..), _, Node::Chaos) => (theorem::extchoice_diverging, Some(left)),
            (Node::External(..), ..) => (theorem::ended_extchoice_ended, None),
            (Node::Interrupt(..), Node::Chaos, _) => (theorem::diverging_interrupt, Some(right)),
            (Node::Interrupt(..), _, Node::Chaos) => (theorem::interrupt_diverging, Some(left)),
            (Node::Interrupt(..), ..) => (theorem::ended_interrupt_ended, None),
            (Node::Joint(parallel, ..), Node::Ended(left), Node::Ended(right)) => {
                let (_, merged) = self.system.model.merging(parallel, left, right)?;
                return self.by(theorem::ended_joint_ended, &subjects, &[&merged]);
            }
            (_, Node::Chaos, _) => (theorem::diverging_joint, Some(right)),
            _ => (theorem::joint_diverging, Some(left)),
        };
        let is_process = other.map(|other| self.is_process(other)).transpose()?;
        self.by(law, &subjects, &Vec::from_iter(&is_process))
    }

    /// `⊢ inner \ hidden = Chaos`
    fn livelock(&mut self, state: State, inner: State, hiding: Operator) -> Outcome<Thm> {
        let Some(cycle) = self.system.hidden_cycle(state).map(<[Move]>::to_vec) else { return Err(self.astray(state)) };
        let hidden = self.item(hiding.0);
        let mut unseen = self.by(theorem::Unseen_Nil, &[&hidden], &[])?;
        for event in cycle.iter().rev().filter_map(|step| step.event) {
            let trace = self.cons(event, operand(unseen.concl(), 0)?)?;
            unseen = self.by(theorem::Unseen_Cons, &[&hidden, &trace], &[&unseen])?;
        }
        let (round, is_process) = (self.along(inner, &cycle)?, self.is_process(inner)?);
        self.by(theorem::hidden_cycle, &[], &[&round, &unseen, &is_process])
    }
}
