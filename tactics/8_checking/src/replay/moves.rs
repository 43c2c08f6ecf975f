//! The moves of a state as a theorem lists them: a tree of unions. It must not know how they were proved.

use peri_kernel::{Term, Thm};
use peri_machines::Move;
use std::rc::Rc;

pub struct Moves {
    pub term: Term,
    pub shape: Shape,
}

pub enum Shape {
    None,
    One(Move),
    Both(Rc<Moves>, Rc<Moves>),
}

/// A theorem whose last operand is these moves.
#[derive(Clone)]
pub struct Listed {
    pub thm: Thm,
    pub moves: Rc<Moves>,
}

#[derive(Clone, Copy)]
pub enum Side {
    Left,
    Right,
}

impl Listed {
    pub fn new(thm: Thm, shape: Shape) -> Listed {
        let term = thm.concl().as_app().map_or(thm.concl(), |(_, last)| last).clone();
        Listed { thm, moves: Rc::new(Moves { term, shape }) }
    }
}

impl Moves {
    pub fn is_empty(&self) -> bool {
        matches!(self.shape, Shape::None)
    }

    /// The first move that is `wanted`. The way to it is pushed from its end.
    pub fn locate(&self, wanted: &dyn Fn(Move) -> bool, way: &mut Vec<Side>) -> Option<Move> {
        match &self.shape {
            Shape::None => None,
            Shape::One(step) => wanted(*step).then_some(*step),
            Shape::Both(left, right) => {
                let on_left = left.locate(wanted, way).inspect(|_| way.push(Side::Left));
                on_left.or_else(|| right.locate(wanted, way).inspect(|_| way.push(Side::Right)))
            }
        }
    }
}
