//! The states of a network, as trees of operators that share their equal parts. It must not know how they move.

use crate::numbering::Numbering;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct State(pub(crate) u32);

/// The model numbers these four as it pleases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Event(pub u32);

/// The values of the variables, when an action ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value(pub u32);

/// A part of the model that is not looked into before it is reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Written(pub u32);

/// What a hiding, a renaming or a parallel composition does with events.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Operator(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Stop,
    Chaos,
    Ended(Value),
    Prefix(Written),
    Internal(State, State),
    External(State, State),
    Sequence(State, Written),
    Hidden(State, Operator),
    Renamed(State, Operator),
    Interrupt(State, State),
    Joint(Operator, State, State),
    /// A state of a machine that is written out. The table has its moves.
    Listed(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Move {
    /// None for a silent move.
    pub event: Option<Event>,
    pub target: State,
}

impl Move {
    pub fn silent(target: State) -> Move {
        Move { event: None, target }
    }

    pub fn is_silent(&self) -> bool {
        self.event.is_none()
    }
}

/// The move of each operand that takes part. The only operand of a hiding or a renaming is the left one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Behind {
    pub left: Option<Move>,
    pub right: Option<Move>,
}

/// The moves from one state to another, each with its event.
pub(crate) type Between = Rc<[(Option<Event>, Behind)]>;

/// The states that have been met.
#[derive(Default)]
pub struct Table {
    nodes: Numbering<Node>,
    listed: Vec<Vec<Move>>,
}

impl Table {
    pub fn state(&mut self, node: Node) -> State {
        State(self.nodes.number(node))
    }

    pub fn node(&self, state: State) -> Node {
        *self.nodes.item(state.0)
    }

    pub fn count(&self) -> usize {
        self.nodes.count()
    }

    /// A state with no moves yet.
    pub(crate) fn new_listed(&mut self) -> State {
        self.listed.push(Vec::new());
        self.state(Node::Listed(self.listed.len() as u32 - 1))
    }

    pub(crate) fn list(&mut self, state: State, moves: impl Iterator<Item = Move>) {
        if let Node::Listed(number) = self.node(state) {
            self.listed[number as usize].extend(moves);
        }
    }

    pub(crate) fn listed(&self, number: u32) -> &[Move] {
        &self.listed[number as usize]
    }
}

/// The operand of an operator that has just one which moves.
pub fn only_operand(node: Node) -> Option<State> {
    match node {
        Node::Sequence(inner, _) | Node::Hidden(inner, _) | Node::Renamed(inner, _) => Some(inner),
        _ => None,
    }
}
