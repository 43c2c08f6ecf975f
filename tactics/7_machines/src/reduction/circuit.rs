//! Machines side by side, with a list of the ways in which they move. Parallel composition, hiding and renaming are all
//! such lists. It must not know how the machines are chosen.

use crate::explicit::{Edge, Machine, Stage, in_order};
use crate::model::{Halt, Model};
use crate::nodes::{Event, Operator, State, Value};
use crate::numbering::Numbering;
use peri_budgets::limits;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::rc::Rc;

/// What becomes of events that are no longer shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loss {
    Hidden,
    /// They still happen in the open, so a cycle of them is no divergence.
    Overlooked,
}

pub struct Piece {
    pub machine: Machine,
    pub(super) events: BTreeSet<Event>,
    pub(super) source: Source,
}

pub(super) enum Source {
    /// A part that has no parallel composition on top. Such parts are counted from the left.
    Leaf {
        place: usize,
        states: Vec<State>,
    },
    Summary(Circuit),
}

/// Some parts do an event each, at once.
#[derive(Clone)]
pub(super) struct Way {
    pub doers: Vec<(usize, Event)>,
    pub event: Event,
    pub loss: Option<Loss>,
    pub cost: u32,
}

/// The values with which the whole ends, once its parts have.
#[derive(Clone, Copy)]
pub(super) enum Ending {
    OfOnlyPart,
    Merged(Operator),
    Fixed(Value),
}

#[derive(Clone)]
pub(super) struct Circuit {
    pub parts: Vec<Rc<Piece>>,
    pub ways: Vec<Way>,
    pub ending: Ending,
}

/// All that a circuit can reach.
pub(super) struct Product {
    pub machine: Machine,
    /// The stage of each part, for each stage of the whole.
    pub vectors: Numbering<Vec<u32>>,
}

/// A move of a circuit.
pub(super) struct Turn {
    /// None where one part moves silently.
    pub way: Option<usize>,
    pub vector: Vec<u32>,
    pub cost: u32,
}

impl Piece {
    pub(super) fn new(machine: Machine, source: Source) -> Rc<Piece> {
        Rc::new(Piece { events: machine.events(), machine, source })
    }
}

impl Circuit {
    pub fn of(piece: Rc<Piece>) -> Circuit {
        let ways = piece.events.iter().map(|event| Way::shown(*event, [0])).collect();
        Circuit { parts: vec![piece], ways, ending: Ending::OfOnlyPart }
    }

    pub fn beside<M: Model>(model: &mut M, parallel: Operator, sides: [Rc<Piece>; 2]) -> Result<Circuit, M::Error> {
        let mut ways = Vec::new();
        for &event in sides[0].events.union(&sides[1].events) {
            let (roles, [left, right]) =
                (model.roles(parallel, event)?, [0, 1].map(|it| sides[it].events.contains(&event)));
            ways.extend((roles.left_alone && left).then(|| Way::shown(event, [0])));
            ways.extend((roles.right_alone && right).then(|| Way::shown(event, [1])));
            ways.extend((roles.together && left && right).then(|| Way::shown(event, [0, 1])));
        }
        Ok(Circuit { parts: sides.into(), ways, ending: Ending::Merged(parallel) })
    }

    pub fn renamed<M: Model>(self, model: &mut M, renaming: Operator) -> Result<Circuit, M::Error> {
        let mut ways = Vec::new();
        for way in self.ways {
            let names = if way.loss.is_some() { vec![way.event] } else { model.new_names(renaming, way.event)? };
            ways.extend(names.into_iter().map(|event| Way { event, ..way.clone() }));
        }
        Ok(Circuit { ways, ..self })
    }

    /// The events that it shows.
    pub fn events(&self) -> BTreeSet<Event> {
        self.ways.iter().filter(|way| way.loss.is_none()).map(|way| way.event).collect()
    }

    pub fn losing(mut self, events: &BTreeSet<Event>, loss: Loss) -> Circuit {
        for way in self.ways.iter_mut().filter(|way| events.contains(&way.event)) {
            way.loss.get_or_insert(loss);
        }
        self
    }

    /// The piece that it is, if it does nothing to that.
    pub fn only_piece(&self) -> Option<&Rc<Piece>> {
        let is_plain = |way: &Way| way.loss.is_none() && way.doers == [(0, way.event)];
        let [piece] = &self.parts[..] else { return None };
        (self.ways.len() == piece.events.len() && self.ways.iter().all(is_plain)).then_some(piece)
    }

    pub fn stage(&self, vector: &[u32], part: usize) -> &Stage {
        &self.parts[part].machine.stages[vector[part] as usize]
    }

    /// The ways, by their first doer and its event.
    pub fn index(&self) -> FxHashMap<(usize, Event), Vec<usize>> {
        let mut index: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        self.ways.iter().enumerate().for_each(|(number, way)| index.entry(way.doers[0]).or_default().push(number));
        index
    }

    pub fn turns(&self, index: &FxHashMap<(usize, Event), Vec<usize>>, vector: &[u32]) -> Vec<Turn> {
        let mut turns = Vec::new();
        for part in 0..vector.len() {
            for edge in self.stage(vector, part).edges() {
                let Some(event) = edge.event else {
                    turns.push(Turn { way: None, vector: vector.to_vec(), cost: 0 }.taking(part, edge));
                    continue;
                };
                for &way in index.get(&(part, event)).into_iter().flatten() {
                    turns.extend(self.turns_by(way, vector, edge));
                }
            }
        }
        turns
    }

    /// Where its first doer takes this edge.
    fn turns_by(&self, number: usize, vector: &[u32], first: &Edge) -> Vec<Turn> {
        let way = &self.ways[number];
        let choices = |&(part, event): &(usize, Event)| self.stage(vector, part).edges_with(Some(event));
        if way.doers[1..].iter().any(|doer| choices(doer).is_empty()) {
            return Vec::new();
        }
        let begun = Turn { way: Some(number), vector: vector.to_vec(), cost: way.cost }.taking(way.doers[0].0, first);
        way.doers[1..].iter().fold(vec![begun], |turns, doer| {
            turns.iter().flat_map(|turn| choices(doer).iter().map(|edge| turn.taking(doer.0, edge))).collect()
        })
    }

    /// What the outside sees of a turn.
    pub fn shown(&self, turn: &Turn) -> Option<Event> {
        Some(&self.ways[turn.way?]).filter(|way| way.loss.is_none()).map(|way| way.event)
    }

    /// None if it is larger than `most`.
    pub fn product<M: Model>(&self, model: &mut M, most: usize) -> Result<Option<Product>, M::Error> {
        let (index, mut vectors, mut stages, mut size) = (self.index(), Numbering::default(), Vec::new(), 0);
        vectors.number(vec![0; self.parts.len()]);
        while stages.len() < vectors.count() {
            let vector: Vec<u32> = vectors.item(stages.len() as u32).clone();
            let stage = self.still_stage(model, &vector)?.unwrap_or_else(|| {
                let edge = |turn: Turn| Edge {
                    event: self.shown(&turn),
                    cost: turn.cost,
                    target: vectors.number(turn.vector) as usize,
                };
                Stage::Moving(in_order(self.turns(&index, &vector).into_iter().map(edge).collect()))
            });
            size += 1 + stage.edges().len();
            limits::charge(1 + (stage.edges().len() + vector.len()) as u64 / 4).map_err(Halt::from)?;
            if size > most {
                return Ok(None);
            }
            stages.push(stage);
        }
        Ok(Some(Product { machine: Machine { stages }, vectors }))
    }

    /// The whole diverges if a part does, and has ended if they all have.
    fn still_stage<M: Model>(&self, model: &mut M, vector: &[u32]) -> Result<Option<Stage>, M::Error> {
        let mut values = Vec::new();
        for part in 0..vector.len() {
            match self.stage(vector, part) {
                Stage::Diverging => return Ok(Some(Stage::Diverging)),
                Stage::Ended(value) => values.push(*value),
                Stage::Moving(_) => {}
            }
        }
        Ok(match self.ending {
            _ if values.len() < vector.len() => None,
            Ending::OfOnlyPart => Some(Stage::Ended(values[0])),
            Ending::Merged(parallel) => Some(Stage::Ended(model.merged(parallel, values[0], values[1])?)),
            Ending::Fixed(value) => Some(Stage::Ended(value)),
        })
    }
}

impl Way {
    pub fn shown(event: Event, parts: impl IntoIterator<Item = usize>) -> Way {
        Way { doers: parts.into_iter().map(|part| (part, event)).collect(), event, loss: None, cost: 0 }
    }
}

impl Turn {
    fn taking(&self, part: usize, edge: &Edge) -> Turn {
        let mut vector = self.vector.clone();
        vector[part] = edge.target as u32;
        Turn { way: self.way, vector, cost: self.cost.saturating_add(edge.cost) }
    }
}
