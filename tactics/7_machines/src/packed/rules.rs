//! A frame, compiled: which leaves must do which of their events together, and what the whole then shows. Rules are
//! added as the leaves turn out to have events. It must not know the states of the leaves.

use super::frame::{Frame, Piece};
use crate::model::{Halt, Model};
use crate::nodes::Event;
use peri_budgets::limits;
use rustc_hash::FxHashMap;

/// The ways to do one event multiply at each operator that joins them. Past this many, they are not listed.
const MOST_WAYS: usize = 4096;

/// An event of one leaf, or the silent move of any.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Label(u32);

impl Label {
    const SILENT: Label = Label(0);

    /// Its place in a set of labels that may have false members.
    pub fn bit(self) -> u64 {
        1 << (self.0 % u64::BITS)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Silent,
    Visible,
}

#[derive(Clone, Copy)]
pub struct Part {
    pub leaf: usize,
    pub label: Label,
    /// How many moves the leaf had where it first showed the event.
    rivals: usize,
}

/// It is filed under one of its parts, and lists the others.
pub struct Rule {
    pub event: Option<Event>,
    pub partners: Vec<Part>,
}

/// The leaves that make a piece of the frame do an event.
struct Way {
    piece: usize,
    event: Option<Event>,
    parts: Vec<Part>,
}

pub struct Rules {
    pub frame: Frame,
    parents: Vec<usize>,
    leaf_pieces: Vec<usize>,
    labels: FxHashMap<(usize, Event), Label>,
    /// By label and sort.
    filed: Vec<[Vec<Rule>; 2]>,
    /// By sort, and in order: the leaves that have a rule filed under them.
    leaders: [Vec<usize>; 2],
    /// The ways in which an operand of a parallel composition does an event that the two share.
    shared: FxHashMap<(usize, Event), Vec<Vec<Part>>>,
    /// Whether some rules are missing, since there would be too many.
    pub is_overgrown: bool,
}

impl Rules {
    pub fn new(frame: Frame) -> Rules {
        Rules {
            parents: frame.parents(),
            leaf_pieces: (0..frame.0.len()).filter(|position| frame.0[*position] == Piece::Leaf).collect(),
            frame,
            labels: FxHashMap::default(),
            filed: vec![[vec![Rule { event: None, partners: Vec::new() }], Vec::new()]],
            leaders: Default::default(),
            shared: FxHashMap::default(),
            is_overgrown: false,
        }
    }

    pub fn filed(&self, label: Label, sort: Sort) -> &[Rule] {
        &self.filed[label.0 as usize][sort as usize]
    }

    pub fn leaders(&self, sort: Sort) -> &[usize] {
        &self.leaders[sort as usize]
    }

    fn lead(&mut self, leaf: usize, sort: Sort) {
        if let Err(place) = self.leaders[sort as usize].binary_search(&leaf) {
            self.leaders[sort as usize].insert(place, leaf);
        }
    }

    /// For an event that a leaf has among so many moves.
    pub fn label<M: Model>(
        &mut self,
        model: &mut M,
        leaf: usize,
        event: Option<Event>,
        rivals: usize,
    ) -> Result<Label, M::Error> {
        let Some(event) = event else {
            self.lead(leaf, Sort::Silent);
            return Ok(Label::SILENT);
        };
        if let Some(known) = self.labels.get(&(leaf, event)) {
            return Ok(*known);
        }
        let label = Label(self.filed.len() as u32);
        self.labels.insert((leaf, event), label);
        self.filed.push(Default::default());
        let parts = vec![Part { leaf, label, rivals }];
        let mut ways = vec![Way { piece: self.leaf_pieces[leaf], event: Some(event), parts }];
        while let Some(way) = ways.pop().filter(|_| !self.is_overgrown) {
            limits::tick().map_err(Halt::from)?;
            self.lift(model, way, &mut ways)?;
        }
        Ok(label)
    }

    /// Adds the ways that a new one gives the operator over it.
    fn lift<M: Model>(&mut self, model: &mut M, way: Way, ways: &mut Vec<Way>) -> Result<(), M::Error> {
        let piece = self.parents[way.piece];
        let (Some(event), Some(operator)) = (way.event, self.frame.0.get(piece)) else {
            self.file(way);
            return Ok(());
        };
        match *operator {
            Piece::Leaf | Piece::Sequence(_) => ways.push(Way { piece, ..way }),
            Piece::Hidden(hiding) => {
                let event = if model.hides(hiding, event)? { None } else { way.event };
                ways.push(Way { piece, event, ..way });
            }
            Piece::Renamed(renaming) => {
                let names = model.new_names(renaming, event)?.into_iter();
                ways.extend(names.map(|name| Way { piece, event: Some(name), parts: way.parts.clone() }));
            }
            Piece::Joint(parallel, left) => {
                let roles = model.roles(parallel, event)?;
                let (other, is_alone) =
                    if way.piece == left { (piece - 1, roles.left_alone) } else { (left, roles.right_alone) };
                if roles.together {
                    let partners = self.shared.get(&(other, event)).into_iter().flatten();
                    ways.extend(partners.map(|them| Way { piece, parts: [them, &way.parts[..]].concat(), ..way }));
                    let own = self.shared.entry((way.piece, event)).or_default();
                    own.push(way.parts.clone());
                    self.is_overgrown |= own.len() > MOST_WAYS;
                }
                ways.extend(is_alone.then_some(Way { piece, ..way }));
            }
        }
        Ok(())
    }

    /// An output has fewer rivals than its input, so a rule that is filed under it is tried less often.
    fn file(&mut self, Way { event, mut parts, .. }: Way) {
        parts.sort_by_key(|part| (part.rivals, part.leaf));
        let sort = if event.is_some() { Sort::Visible } else { Sort::Silent };
        let leader = parts.remove(0);
        self.lead(leader.leaf, sort);
        let rules = &mut self.filed[leader.label.0 as usize][sort as usize];
        rules.push(Rule { event, partners: parts });
        self.is_overgrown |= rules.len() > MOST_WAYS;
    }
}
