//! The operators at the top of a network, which stay while its leaves move. It must not know how anything moves.

use crate::model::{Halt, Model};
use crate::nodes::{Node, Operator, State, Table, Written};
use crate::system::System;
use peri_budgets::limits;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Piece {
    Leaf,
    Hidden(Operator),
    Renamed(Operator),
    /// Only above every parallel composition, where it goes on when all the leaves have ended.
    Sequence(Written),
    /// With the position of its left operand.
    Joint(Operator, usize),
}

/// Each piece comes right after its last operand.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Frame(pub Vec<Piece>);

fn is_network(table: &Table, state: State) -> bool {
    match table.node(state) {
        Node::Hidden(inner, _) | Node::Renamed(inner, _) | Node::Sequence(inner, _) => is_network(table, inner),
        node => matches!(node, Node::Joint(..)),
    }
}

/// Unless they are over a network, the system drops one of two such hidings, which a frame cannot do.
fn hides_twice(table: &Table, state: State) -> bool {
    matches!(table.node(state), Node::Hidden(inner, hiding) if matches!(table.node(inner), Node::Hidden(_, again) if again == hiding))
}

struct Splitter<'a> {
    table: &'a Table,
    pieces: Vec<Piece>,
    leaves: Vec<State>,
    /// How many more parallel compositions may be taken apart.
    room: usize,
}

impl Splitter<'_> {
    fn split(&mut self, state: State, is_top: bool) {
        // A network may yet start under an operator at the top, and its hidden events are then best left to the frame.
        let may_hold_network = |inner| is_top || is_network(self.table, inner);
        let (piece, last) = match self.table.node(state) {
            _ if self.room == 0 => (Piece::Leaf, None),
            Node::Hidden(inner, _) if hides_twice(self.table, state) && !is_network(self.table, inner) => {
                (Piece::Leaf, None)
            }
            Node::Hidden(inner, hiding) if may_hold_network(inner) => (Piece::Hidden(hiding), Some((inner, is_top))),
            Node::Renamed(inner, renaming) if may_hold_network(inner) => {
                (Piece::Renamed(renaming), Some((inner, is_top)))
            }
            Node::Sequence(first, second) if is_top && is_network(self.table, first) => {
                (Piece::Sequence(second), Some((first, is_top)))
            }
            Node::Joint(parallel, left, right) => {
                self.room -= 1;
                self.split(left, false);
                (Piece::Joint(parallel, self.pieces.len() - 1), Some((right, false)))
            }
            _ => (Piece::Leaf, None),
        };
        match last {
            Some((operand, is_top)) => self.split(operand, is_top),
            None => self.leaves.push(state),
        }
        self.pieces.push(piece);
    }
}

impl Frame {
    /// The frame of a state and its leaves, of which there are at most so many. `is_top` unless it runs beside others.
    pub fn of(table: &Table, state: State, is_top: bool, most_leaves: usize) -> (Frame, Vec<State>) {
        let mut splitter = Splitter { table, pieces: Vec::new(), leaves: Vec::new(), room: most_leaves - 1 };
        splitter.split(state, is_top);
        (Frame(splitter.pieces), splitter.leaves)
    }

    /// The state with these leaves.
    pub fn around(&self, table: &mut Table, leaves: &[State]) -> State {
        let mut states: Vec<State> = Vec::with_capacity(self.0.len());
        for (piece, span) in self.0.iter().zip(self.spans()) {
            let last = states.last().copied().unwrap_or(leaves[0]);
            states.push(match *piece {
                Piece::Leaf => leaves[span.start],
                Piece::Hidden(hiding) => table.state(Node::Hidden(last, hiding)),
                Piece::Renamed(renaming) => table.state(Node::Renamed(last, renaming)),
                Piece::Sequence(second) => table.state(Node::Sequence(last, second)),
                Piece::Joint(parallel, left) => table.state(Node::Joint(parallel, states[left], last)),
            });
        }
        states[self.0.len() - 1]
    }

    /// The leaves under each piece.
    pub fn spans(&self) -> Vec<Range<usize>> {
        let mut spans: Vec<Range<usize>> = Vec::with_capacity(self.0.len());
        for piece in &self.0 {
            let last = spans.last().cloned().unwrap_or_default();
            spans.push(match *piece {
                Piece::Leaf => last.end..last.end + 1,
                Piece::Joint(_, left) => spans[left].start..last.end,
                _ => last,
            });
        }
        spans
    }

    /// The position of the operator over each piece. That of the top is past the end.
    pub fn parents(&self) -> Vec<usize> {
        let mut parents = Vec::from_iter(1..=self.0.len());
        for (position, piece) in self.0.iter().enumerate() {
            if let Piece::Joint(_, left) = *piece {
                parents[left] = position;
            }
        }
        parents
    }
}

/// The states through which a network goes silently, as its operators give way to operands that have ended or diverge.
/// Vectors leave these moves out, since they change nothing that can be seen until the whole has given way.
pub fn collapses<M: Model>(system: &mut System<M>, mut state: State) -> Result<Vec<State>, M::Error> {
    let mut states = Vec::new();
    while let Some(next) = first_collapse(system, state)? {
        states.push(next);
        state = next;
    }
    Ok(states)
}

fn first_collapse<M: Model>(system: &mut System<M>, state: State) -> Result<Option<State>, M::Error> {
    limits::tick().map_err(Halt::from)?;
    let diverges = |operand| system.table.node(operand) == Node::Chaos;
    let has_ended = |operand| matches!(system.table.node(operand), Node::Ended(_));
    let next = match system.table.node(state) {
        Node::Sequence(inner, _) if diverges(inner) => return system.collapse(state),
        Node::Hidden(inner, hiding) if system.is_hidden_again(inner, hiding) => return system.collapse(state),
        Node::Hidden(inner, _) | Node::Renamed(inner, _) if diverges(inner) || has_ended(inner) => {
            return system.collapse(state);
        }
        Node::Joint(_, left, right) if diverges(left) || diverges(right) || (has_ended(left) && has_ended(right)) => {
            return system.collapse(state);
        }
        Node::Sequence(inner, second) => first_collapse(system, inner)?.map(|it| Node::Sequence(it, second)),
        Node::Hidden(inner, hiding) => first_collapse(system, inner)?.map(|it| Node::Hidden(it, hiding)),
        Node::Renamed(inner, renaming) => first_collapse(system, inner)?.map(|it| Node::Renamed(it, renaming)),
        Node::Joint(parallel, left, right) => match first_collapse(system, left)? {
            Some(left) => Some(Node::Joint(parallel, left, right)),
            None => first_collapse(system, right)?.map(|right| Node::Joint(parallel, left, right)),
        },
        _ => None,
    };
    Ok(next.map(|node| system.table.state(node)))
}
