//! A tree of parallel compositions: the alphabets of its members, which of its brackets can be moved, and how far down
//! each hidden event can go. It must not know in what order a cluster is composed.

use super::circuit::{Circuit, Loss, Piece};
use super::plan::{Bracketing, Plan, Unit};
use super::planner::{Aim, Attempt, Draft, Planner};
use crate::model::Model;
use crate::nodes::{Event, Node, Operator, State};
use std::collections::BTreeSet;
use std::rc::Rc;

/// With fewer members there is nothing to regroup, and hiding them one by one gains little.
const FEWEST_MEMBERS: usize = 3;

struct Tree {
    state: State,
    alphabet: BTreeSet<Event>,
    may_end: bool,
    shape: Shape,
}

enum Shape {
    Member(Plan, Rc<Piece>),
    /// `is_loose` if the sides meet on all that they share, and nothing else is blocked.
    Joint {
        parallel: Operator,
        sides: Box<[Tree; 2]>,
        is_loose: bool,
    },
}

/// A unit, and the machines that it leaves.
pub(super) struct Open {
    pub unit: Unit,
    pub circuit: Circuit,
}

/// A unit that is one machine.
pub(super) struct Group {
    pub unit: Unit,
    pub piece: Rc<Piece>,
}

/// The events that may be lost within a unit, and how.
pub(super) struct Losable {
    pub events: BTreeSet<Event>,
    pub loss: Loss,
}

impl Tree {
    fn pieces(&self) -> Vec<&Piece> {
        let (mut pending, mut pieces) = (vec![self], Vec::new());
        while let Some(tree) = pending.pop() {
            match &tree.shape {
                Shape::Member(_, piece) => pieces.push(&**piece),
                Shape::Joint { sides, .. } => pending.extend(sides.iter()),
            }
        }
        pieces
    }

    /// Adds the operands of its loose compositions to `seats`.
    fn bracketing(self, seats: &mut Vec<Tree>) -> Bracketing {
        let Shape::Joint { parallel, sides, is_loose: true } = self.shape else {
            seats.push(self);
            return Bracketing::Seat(seats.len() - 1);
        };
        let [left, right] = sides.map(|side| Box::new(side.bracketing(seats)));
        Bracketing::Joint(parallel, left, right)
    }
}

impl Losable {
    fn among(&self, circuit: &Circuit) -> BTreeSet<Event> {
        circuit.events().into_iter().filter(|event| self.events.contains(event)).collect()
    }
}

impl<M: Model> Planner<'_, M> {
    /// For `state`, which is the parallel composition `top` under the hidings.
    pub fn region(&mut self, state: State, top: State, hidings: Vec<Operator>, aim: Aim) -> Attempt<Draft, M> {
        let mut tree = self.tree(top)?;
        let pieces = tree.pieces();
        if pieces.len() < FEWEST_MEMBERS || pieces.iter().any(|piece| piece.machine.may_diverge()) {
            let draft = self.as_written(tree)?;
            return self.hidden_up_to(state, draft);
        }
        self.event_pairs += (pieces.iter().map(|piece| piece.events.len() as u64).sum::<u64>()).pow(2) / 2;
        self.complete(&mut tree, BTreeSet::new())?;
        if aim == Aim::Deadlock && hidings.is_empty() {
            let losable = Losable { events: tree.alphabet.clone(), loss: Loss::Overlooked };
            let Open { unit, circuit } = self.open(tree, &losable)?;
            return Ok(Draft { plan: Plan::Sketch(unit), circuit });
        }
        let losable = Losable { events: self.hidden_among(&tree.alphabet, &hidings)?, loss: Loss::Hidden };
        let Open { unit, circuit } = self.open(tree, &losable)?;
        Ok(Draft { plan: Plan::Region(hidings, unit), circuit: circuit.losing(&losable.events, Loss::Hidden) })
    }

    fn tree(&mut self, state: State) -> Attempt<Tree, M> {
        let Node::Joint(parallel, left, right) = self.system.table.node(state) else {
            let (plan, piece) = self.single(state)?;
            let (alphabet, may_end) = (piece.events.clone(), piece.machine.may_end());
            return Ok(Tree { state, alphabet, may_end, shape: Shape::Member(plan, piece) });
        };
        self.system.check_size(0).map_err(M::Error::from)?;
        let sides = Box::new([self.tree(left)?, self.tree(right)?]);
        let (alphabet, may_end) = (&sides[0].alphabet | &sides[1].alphabet, sides[0].may_end && sides[1].may_end);
        Ok(Tree { state, alphabet, may_end, shape: Shape::Joint { parallel, sides, is_loose: false } })
    }

    /// Each side is one machine, and no event is lost.
    fn as_written(&mut self, tree: Tree) -> Attempt<Draft, M> {
        let (parallel, [left, right]) = match tree.shape {
            Shape::Member(plan, piece) => return Ok(Draft { plan, circuit: Circuit::of(piece) }),
            Shape::Joint { parallel, sides, .. } => (parallel, *sides),
        };
        let mut side = |tree| self.as_written(tree).and_then(|draft| self.closed(draft));
        let ((left_plan, left), (right_plan, right)) = (side(left)?, side(right)?);
        let circuit = Circuit::beside(&mut self.system.model, parallel, [left, right])?;
        Ok(Draft { plan: Plan::Within(tree.state, vec![left_plan, right_plan]), circuit })
    }

    /// Gives each event that a side must join in, but never does, to the alphabet of some member of that side.
    fn complete(&mut self, tree: &mut Tree, blocked: BTreeSet<Event>) -> Attempt<(), M> {
        tree.alphabet.extend(blocked);
        let Shape::Joint { parallel, sides, is_loose } = &mut tree.shape else { return Ok(()) };
        let (mut missing, mut agrees) = ([BTreeSet::new(), BTreeSet::new()], true);
        for &event in &tree.alphabet {
            let roles = self.system.model.roles(*parallel, event)?;
            let has = sides.each_ref().map(|side| side.alphabet.contains(&event));
            let needs = match has {
                _ if roles.together => [true, true],
                [false, false] => [roles.left_alone || !roles.right_alone, !roles.left_alone && roles.right_alone],
                _ => has,
            };
            for side in (0..2).filter(|side| needs[*side] && !has[*side]) {
                missing[side].insert(event);
            }
            agrees &= match needs {
                [true, true] => roles.together && !roles.left_alone && !roles.right_alone,
                [true, false] => roles.left_alone,
                _ => roles.right_alone,
            };
        }
        *is_loose = agrees && (!tree.may_end || self.system.model.always_ends_in(*parallel, self.ending)?);
        sides.iter_mut().zip(missing).try_for_each(|(side, blocked)| self.complete(side, blocked))
    }

    fn open(&mut self, tree: Tree, losable: &Losable) -> Attempt<Open, M> {
        match tree.shape {
            Shape::Member(plan, piece) => {
                let (plan, alphabet) = (Box::new(plan), tree.alphabet.into_iter().collect());
                let unit = Unit::Member { state: tree.state, plan, alphabet, may_end: tree.may_end };
                Ok(Open { unit, circuit: Circuit::of(piece) })
            }
            Shape::Joint { parallel, sides, is_loose: false } => self.fenced(parallel, *sides, losable),
            Shape::Joint { .. } => {
                let mut seats = Vec::new();
                let written = tree.bracketing(&mut seats);
                let holders = super::cluster::holders(seats.iter().map(|seat| &seat.alphabet));
                let mut groups = Vec::new();
                for (number, seat) in seats.into_iter().enumerate() {
                    let is_own = |event: &&Event| holders[event].len() == 1 && losable.events.contains(event);
                    let own = Losable { events: seat.alphabet.iter().filter(is_own).copied().collect(), ..*losable };
                    let Group { unit, piece } = self.group(seat, &own)?;
                    groups.push(Group { unit: Unit::Seat(number, Box::new(unit)), piece });
                }
                let Open { unit, circuit } = self.cluster(groups, holders, losable)?;
                Ok(Open { unit: Unit::Cluster(written, Box::new(unit)), circuit })
            }
        }
    }

    fn fenced(&mut self, parallel: Operator, [left, right]: [Tree; 2], losable: &Losable) -> Attempt<Open, M> {
        let mut free = [BTreeSet::new(), BTreeSet::new()];
        for &event in &losable.events {
            let roles = self.system.model.roles(parallel, event)?;
            match [&left, &right].map(|side| side.alphabet.contains(&event)) {
                [true, false] if roles.left_alone => _ = free[0].insert(event),
                [false, true] if roles.right_alone => _ = free[1].insert(event),
                _ => {}
            }
        }
        let [left_own, right_own] = free.map(|events| Losable { events, ..*losable });
        let (left, right) = (self.group(left, &left_own)?, self.group(right, &right_own)?);
        let circuit = Circuit::beside(&mut self.system.model, parallel, [left.piece, right.piece])?;
        Ok(Open { unit: Unit::Fenced(parallel, Box::new(left.unit), Box::new(right.unit)), circuit })
    }

    fn group(&mut self, tree: Tree, losable: &Losable) -> Attempt<Group, M> {
        let Open { unit, circuit } = self.open(tree, losable)?;
        let lost = losable.among(&circuit);
        let circuit = circuit.losing(&lost, losable.loss);
        if let Some(piece) = circuit.only_piece() {
            return Ok(Group { unit, piece: piece.clone() });
        }
        let piece = self.summarised(circuit)?;
        Ok(Group { unit: Unit::Summary(Box::new(unit), lost.into_iter().collect(), piece.clone()), piece })
    }
}
