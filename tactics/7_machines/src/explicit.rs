//! Machines that are written out in full. It must not know any operator.

use crate::model::Model;
use crate::nodes::{Event, Move, Node, State, Value};
use crate::numbering::Numbering;
use crate::system::System;
use std::collections::BTreeSet;

/// A state of a machine that is written out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stage {
    /// In order, so the silent ones come first.
    Moving(Vec<Edge>),
    Ended(Value),
    Diverging,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    /// None for a silent move.
    pub event: Option<Event>,
    pub target: usize,
    /// How many events it stands for that are not shown, but count towards the length of a trace.
    pub cost: u32,
}

impl Edge {
    pub(crate) fn free(event: Option<Event>, target: usize) -> Edge {
        Edge { event, target, cost: 0 }
    }
}

impl Stage {
    pub fn edges(&self) -> &[Edge] {
        if let Stage::Moving(edges) = self { edges } else { &[] }
    }

    pub(crate) fn silent_edges(&self) -> &[Edge] {
        self.edges_with(None)
    }

    pub(crate) fn edges_with(&self, event: Option<Event>) -> &[Edge] {
        let edges = self.edges();
        &edges[edges.partition_point(|edge| edge.event < event)..edges.partition_point(|edge| edge.event <= event)]
    }

    /// The events on offer, if it waits.
    pub(crate) fn offers(&self) -> Option<Vec<Event>> {
        let Stage::Moving(edges) = self else { return None };
        let mut events = edges.iter().map(|edge| edge.event).collect::<Option<Vec<_>>>()?;
        events.dedup();
        Some(events)
    }
}

/// It starts in its first stage.
#[derive(Debug, Default)]
pub struct Machine {
    pub stages: Vec<Stage>,
}

impl Machine {
    /// Its stages and edges together.
    pub fn size(&self) -> usize {
        self.stages.iter().map(|stage| 1 + stage.edges().len()).sum()
    }

    pub(crate) fn events(&self) -> BTreeSet<Event> {
        self.stages.iter().flat_map(Stage::edges).filter_map(|edge| edge.event).collect()
    }

    pub(crate) fn may_end(&self) -> bool {
        self.stages.iter().any(|stage| matches!(stage, Stage::Ended(_)))
    }

    pub(crate) fn may_diverge(&self) -> bool {
        self.divergent().contains(&true)
    }

    /// The stages that cannot move silently for ever nor silently come to diverge, each after its silent targets.
    pub(crate) fn silent_targets_first(&self) -> Vec<usize> {
        let mut sources = vec![Vec::new(); self.stages.len()];
        let mut open = Vec::from_iter(self.stages.iter().map(|stage| stage.silent_edges().len()));
        for (source, stage) in self.stages.iter().enumerate() {
            stage.silent_edges().iter().for_each(|edge| sources[edge.target].push(source));
        }
        let is_last = |position: &usize| open[*position] == 0 && self.stages[*position] != Stage::Diverging;
        let (mut order, mut next) = (Vec::from_iter((0..open.len()).filter(is_last)), 0);
        while let Some(&position) = order.get(next) {
            next += 1;
            for &source in &sources[position] {
                open[source] -= 1;
                order.extend((open[source] == 0).then_some(source));
            }
        }
        order
    }

    /// Whether each stage can diverge before any event.
    pub(crate) fn divergent(&self) -> Vec<bool> {
        let mut divergent = vec![true; self.stages.len()];
        self.silent_targets_first().into_iter().for_each(|position| divergent[position] = false);
        divergent
    }
}

impl<M: Model> System<M> {
    /// All that a state reaches, nearest first, with the state that each stage is. None if that is too many.
    pub(crate) fn written_out(&mut self, start: State, most: usize) -> Result<Option<(Machine, Vec<State>)>, M::Error> {
        let (mut states, mut stages) = (Numbering::default(), Vec::new());
        states.number(start);
        while stages.len() < states.count() {
            if states.count() > most {
                return Ok(None);
            }
            let state = *states.item(stages.len() as u32);
            stages.push(match self.table.node(state) {
                Node::Chaos => Stage::Diverging,
                Node::Ended(values) => Stage::Ended(values),
                _ => {
                    let edge = |step: &Move| Edge::free(step.event, states.number(step.target) as usize);
                    Stage::Moving(in_order(self.moves(state)?.iter().map(edge).collect()))
                }
            });
        }
        Ok(Some((Machine { stages }, (0..states.count() as u32).map(|number| *states.item(number)).collect())))
    }

    /// Gives each stage a state of this system, which moves as the stage does.
    pub fn listed(&mut self, machine: &Machine) -> Vec<State> {
        let state = |stage: &Stage| match stage {
            Stage::Moving(_) => self.table.new_listed(),
            Stage::Ended(values) => self.table.state(Node::Ended(*values)),
            Stage::Diverging => self.table.state(Node::Chaos),
        };
        let states = Vec::from_iter(machine.stages.iter().map(state));
        for (stage, state) in machine.stages.iter().zip(&states) {
            let moves = stage.edges().iter().map(|edge| Move { event: edge.event, target: states[edge.target] });
            self.table.list(*state, moves);
        }
        states
    }
}

/// Keeps the cheapest edge with each event and target.
pub(crate) fn in_order(mut edges: Vec<Edge>) -> Vec<Edge> {
    edges.sort_unstable();
    edges.dedup_by_key(|edge| (edge.event, edge.target));
    edges
}
