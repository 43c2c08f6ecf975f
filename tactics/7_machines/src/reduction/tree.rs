//! A tree of parallel compositions: the alphabets of its members, which of its brackets can be moved, and whether hiding
//! can make it diverge. It must not know how it is made smaller.

use super::circuit::{Circuit, Loss, Piece};
use super::plan::{Bracketing, Order, Plan};
use super::planner::{Attempt, Planner};
use crate::model::Model;
use crate::nodes::{Event, Node, Operator, State};
use std::collections::BTreeSet;
use std::rc::Rc;

pub(super) struct Tree {
    pub state: State,
    pub alphabet: BTreeSet<Event>,
    pub may_end: bool,
    pub shape: Shape,
}

pub(super) enum Shape {
    Member(Plan, Rc<Piece>),
    /// `is_loose` if the sides meet on all that they share, and nothing else is blocked.
    Joint {
        parallel: Operator,
        sides: Box<[Tree; 2]>,
        is_loose: bool,
    },
}

impl Tree {
    pub fn pieces(&self) -> Vec<&Rc<Piece>> {
        let (mut pending, mut pieces) = (vec![self], Vec::new());
        while let Some(tree) = pending.pop() {
            match &tree.shape {
                Shape::Member(_, piece) => pieces.push(piece),
                Shape::Joint { sides, .. } => pending.extend(sides.iter()),
            }
        }
        pieces
    }

    /// Adds the operands of its loose compositions to `seats`.
    pub fn bracketing(self, seats: &mut Vec<Tree>) -> Bracketing {
        let Shape::Joint { parallel, sides, is_loose: true } = self.shape else {
            seats.push(self);
            return Bracketing::Seat(seats.len() - 1);
        };
        let [left, right] = sides.map(|side| Box::new(side.bracketing(seats)));
        Bracketing::Joint(parallel, left, right)
    }

    /// Whether all its compositions are loose.
    pub fn is_loose(&self) -> bool {
        match &self.shape {
            Shape::Member(..) => true,
            Shape::Joint { sides, is_loose, .. } => *is_loose && sides.iter().all(Tree::is_loose),
        }
    }
}

impl<M: Model> Planner<'_, M> {
    pub fn tree(&mut self, state: State) -> Attempt<Tree, M> {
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

    /// Gives each event that a side must join in, but never does, to the alphabet of some member of that side.
    pub fn complete(&mut self, tree: &mut Tree, blocked: BTreeSet<Event>) -> Attempt<(), M> {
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

    /// An order of the members that shows that hiding these events makes no divergence, if there is one.
    pub fn calm_order(&mut self, tree: &Tree, hidden: &BTreeSet<Event>) -> Attempt<Option<Order>, M> {
        let (parallel, sides) = match &tree.shape {
            Shape::Joint { parallel, sides, .. } => (*parallel, sides),
            Shape::Member(_, piece) => {
                let quiet = Circuit::of(piece.clone())
                    .losing(hidden, Loss::Hidden)
                    .product(&mut self.system.model, usize::MAX)?;
                return Ok(quiet.filter(|quiet| !quiet.machine.may_diverge()).map(|_| Order::Member(tree.state)));
            }
        };
        // Whichever side can go first does no harm there. The smaller is tried, so that the larger is gone through once.
        let smaller = usize::from(sides[1].alphabet.len() < sides[0].alphabet.len());
        for side in [smaller, 1 - smaller] {
            let Some(first) = self.calm_order(&sides[side], hidden)? else { continue };
            let (other, mut own) = (&sides[1 - side], BTreeSet::new());
            for &event in other.alphabet.intersection(hidden) {
                let roles = self.system.model.roles(parallel, event)?;
                own.extend([roles.right_alone, roles.left_alone][side].then_some(event));
            }
            let first = Box::new(first);
            let joint = |second| Order::Joint { parallel, is_left_first: side == 0, first, second: Box::new(second) };
            return Ok(self.calm_order(other, &own)?.map(joint));
        }
        Ok(None)
    }
}
