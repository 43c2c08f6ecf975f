//! The minimised machine of a process, by the minimiser of actions. It is not proved, and must not know how it is drawn.
//!
//! That minimiser sees a state as the choice of its moves, under a hiding that makes the silent ones silent.

use crate::error::{Error, Result};
use crate::states::{Label, Move, State};
use crate::system::System;
use peri_cspm::Script;
use peri_machines::{self as machines, Halt, Model, Node, Numbering, Operator, Roles, Stage, Table, Value, Written};

/// Nobody could follow a machine that is still this large when it is minimised.
const MOST_STATES: usize = 2_000_000;
const SILENT: machines::Event = machines::Event(0);

/// A state of the machine.
#[derive(Clone, Debug)]
pub enum Vertex {
    /// Each move has an event, unless it is silent, and the position of its target.
    Moving(Vec<(Option<String>, usize)>),
    Ended,
    Diverging,
}

struct Choices {
    system: System,
    moves: Numbering<Move>,
}

impl From<Halt> for Error {
    fn from(halt: Halt) -> Error {
        match halt {
            Halt::Limit(limit) => limit.into(),
            _ => peri_hol::error::inapplicable("graph", halt.to_string()).into(),
        }
    }
}

/// The first vertex is the start of the process that `text` stands for in the script.
pub fn diagram(script: &Script, text: &str) -> Result<Vec<Vertex>> {
    let (system, start) = System::of_text(script, text)?;
    let mut whole = machines::System::new(Choices { system, moves: Numbering::default() }, MOST_STATES);
    let choice = whole.model.choice(&mut whole.table, start)?;
    let start = whole.table.state(Node::Hidden(choice, Operator(0)));
    let stages = machines::minimal(&mut whole, start, Value(0))?.stages;
    let mut name = |event: machines::Event| whole.model.system.evaluator().event_name(peri_cspm::Event(event.0 - 1));
    let vertex = |stage| match stage {
        Stage::Moving(moves) => {
            Vertex::Moving(moves.into_iter().map(|edge| (edge.event.map(&mut name), edge.target)).collect())
        }
        Stage::Ended(_) => Vertex::Ended,
        Stage::Diverging => Vertex::Diverging,
    };
    Ok(stages.into_iter().map(vertex).collect())
}

impl Choices {
    fn choice(&mut self, table: &mut Table, state: State) -> Result<machines::State> {
        let moves = self.system.moves(state)?;
        Ok(self.tree(table, &moves))
    }

    fn tree(&mut self, table: &mut Table, moves: &[Move]) -> machines::State {
        let node = match (machines::halves(moves), moves.first()) {
            (Some((left, right)), _) => Node::External(self.tree(table, left), self.tree(table, right)),
            (_, Some(Move { label: Label::Tick, .. })) => Node::Ended(Value(0)),
            (_, Some(step)) => Node::Prefix(Written(self.moves.number(*step))),
            (_, None) => Node::Stop,
        };
        table.state(node)
    }
}

/// No sequence, renaming or parallel is made, so the answers about those do not matter.
impl Model for Choices {
    type Error = Error;

    fn prefix(&mut self, table: &mut Table, prefix: Written) -> Result<(machines::Event, machines::State)> {
        let step = *self.moves.item(prefix.0);
        Ok((step.event().map_or(SILENT, |event| machines::Event(event.0 + 1)), self.choice(table, step.target)?))
    }

    fn hides(&mut self, _: Operator, event: machines::Event) -> Result<bool> {
        Ok(event == SILENT)
    }

    fn resumed(&mut self, table: &mut Table, _: Written, _: Value) -> Result<machines::State> {
        Ok(table.state(Node::Stop))
    }

    fn new_names(&mut self, _: Operator, event: machines::Event) -> Result<Vec<machines::Event>> {
        Ok(vec![event])
    }

    fn roles(&mut self, _: Operator, _: machines::Event) -> Result<Roles> {
        Ok(Roles { left_alone: true, together: false, right_alone: true })
    }

    fn merged(&mut self, _: Operator, left: Value, _: Value) -> Result<Value> {
        Ok(left)
    }
}
