//! The states of a network as vectors, and their moves. It must not know what is claimed of the network.
//!
//! Only `prepare` asks the system anything, and only about leaves that a reached state has. So a leaf may be endless
//! alone, and any thread can find the moves of a vector that has been prepared.

use super::frame::{Frame, Piece, collapses};
use super::layout::Change;
use super::rules::{Label, Part, Rules, Sort};
use crate::model::Model;
use crate::nodes::{Event, Node, State, Table, Value};
use crate::numbering::Numbering;
use crate::system::System;
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;

/// The fields of a vector: one that is left to the demand, the number of the frame, and that of each leaf's state.
pub const DEMAND: usize = 0;
pub const FRAME: usize = 1;
pub const FIRST_LEAF: usize = 2;

/// A leaf that has become a network is taken apart in turn, until there are this many frames.
const MOST_FRAMES: usize = 64;
/// Beside other leaves it must have this many itself, or each component that forks would double the frames.
const WORTH_A_FRAME: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Step {
    label: Label,
    target: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Ended,
    Moving,
    Network,
    Diverging,
    Unexplored,
}

/// What a leaf does in one of its states.
struct Conduct {
    stage: Stage,
    /// In order.
    steps: Box<[Step]>,
    /// The bits of their labels, by which most partners that are not ready are told at once.
    labels: u64,
}

#[derive(Default)]
struct Leaf {
    states: Numbering<State>,
    conducts: Vec<Conduct>,
    /// How many of them are [`Stage::Moving`].
    moving: usize,
}

impl Leaf {
    fn number(&mut self, state: State) -> u32 {
        let number = self.states.number(state);
        let unexplored = || Conduct { stage: Stage::Unexplored, steps: Box::default(), labels: 0 };
        self.conducts.resize_with(self.states.count(), unexplored);
        number
    }
}

/// A frame with what is known of its leaves.
struct Shape {
    rules: Rules,
    leaves: Vec<Leaf>,
}

/// What a vector does whose frame no longer fits it.
enum Leap {
    To(Vec<Change>),
    End(Value),
}

#[derive(Clone, Copy)]
pub enum Standing<'a> {
    Moving,
    /// Its one move is silent, and leads to another frame.
    Leaping(&'a [Change]),
    Ended(Value),
    Diverging,
}

pub struct Network {
    most_leaves: usize,
    frames: Numbering<Frame>,
    shapes: Vec<Shape>,
    leaps: FxHashMap<Vec<u32>, Leap>,
    /// For each leaf, the most states that it has in any frame.
    counts: Vec<usize>,
    /// Whether each state that any leaf can have is known, and has moves or waits.
    is_regular: bool,
    /// Whether the moves are no longer those of the system, so that the search must be given up.
    pub is_unfit: bool,
}

impl Network {
    pub fn new(most_leaves: usize) -> Network {
        let (frames, shapes, leaps, counts) = Default::default();
        Network { most_leaves, frames, shapes, leaps, counts, is_regular: false, is_unfit: false }
    }

    /// How many values each field may have, if there are so many demands.
    pub fn counts(&self, demands: usize) -> impl Iterator<Item = usize> + Clone {
        [demands, self.shapes.len()].into_iter().chain(self.counts.iter().copied())
    }

    /// The vector of a state.
    pub fn enter(&mut self, table: &Table, state: State) -> Vec<u32> {
        let (frame, states) = Frame::of(table, state, true, self.most_leaves);
        let number = self.frames.number(frame.clone());
        if self.shapes.len() < self.frames.count() {
            let leaves = states.iter().map(|_| Leaf::default()).collect();
            self.shapes.push(Shape { rules: Rules::new(frame), leaves });
            self.counts.resize(self.counts.len().max(states.len()), 0);
        }
        let mut vector = vec![0, number];
        let leaves = self.shapes[number as usize].leaves.iter_mut().zip(&mut self.counts);
        for ((leaf, count), state) in leaves.zip(states) {
            vector.push(leaf.number(state));
            *count = leaf.states.count().max(*count);
        }
        vector
    }

    pub fn frames(&self) -> impl Iterator<Item = &Frame> {
        self.shapes.iter().map(|shape| &shape.rules.frame)
    }

    /// How many states of the leaf are known.
    pub fn leaf_count(&self, frame: usize, leaf: usize) -> usize {
        self.shapes[frame].leaves[leaf].states.count()
    }

    pub fn leaf_states(&self) -> impl Iterator<Item = State> {
        let leaves = self.shapes.iter().flat_map(|shape| &shape.leaves);
        leaves.flat_map(|leaf| (0..leaf.states.count()).map(|number| *leaf.states.item(number as u32)))
    }

    pub fn frame(&self, vector: &[u32]) -> &Frame {
        &self.shape(vector).rules.frame
    }

    pub fn leaves(&self, vector: &[u32]) -> Vec<State> {
        let leaves = self.shape(vector).leaves.iter().zip(&vector[FIRST_LEAF..]);
        leaves.map(|(leaf, number)| *leaf.states.item(*number)).collect()
    }

    pub fn state(&self, table: &mut Table, vector: &[u32]) -> State {
        self.frame(vector).around(table, &self.leaves(vector))
    }

    fn shape(&self, vector: &[u32]) -> &Shape {
        &self.shapes[vector[FRAME] as usize]
    }

    /// The fields that are the network's own.
    fn own<'v>(&self, vector: &'v [u32]) -> &'v [u32] {
        &vector[FRAME..FIRST_LEAF + self.shape(vector).leaves.len()]
    }

    /// The stage of the whole is the last, in their order, that any leaf is in.
    fn stage(&self, vector: &[u32]) -> Stage {
        let leaves = self.shape(vector).leaves.iter().zip(&vector[FIRST_LEAF..]);
        leaves.map(|(leaf, number)| leaf.conducts[*number as usize].stage).fold(Stage::Ended, Stage::max)
    }

    /// Notes whether there is nothing left to prepare. Then no frame or state is ever added.
    pub fn review(&mut self) {
        let mut leaves = self.shapes.iter().flat_map(|shape| &shape.leaves);
        self.is_regular = leaves.all(|leaf| leaf.moving == leaf.conducts.len());
    }

    /// Whether it is certain that no vector does anything but events.
    pub fn has_only_events(&self) -> bool {
        self.is_regular && self.shapes.iter().all(|shape| shape.rules.leaders(Sort::Silent).is_empty())
    }

    /// None unless the vector has been prepared.
    pub fn standing(&self, vector: &[u32]) -> Option<Standing<'_>> {
        Some(match if self.is_regular { Stage::Moving } else { self.stage(vector) } {
            Stage::Unexplored => return None,
            Stage::Moving => Standing::Moving,
            Stage::Diverging => Standing::Diverging,
            Stage::Ended | Stage::Network => match self.leaps.get(self.own(vector))? {
                Leap::To(changes) => Standing::Leaping(changes),
                Leap::End(values) => Standing::Ended(*values),
            },
        })
    }

    pub fn prepare<M: Model>(&mut self, system: &mut System<M>, vector: &[u32]) -> Result<(), M::Error> {
        for leaf in 0..self.shape(vector).leaves.len() {
            self.explore(system, vector[FRAME] as usize, leaf, vector[FIRST_LEAF + leaf])?;
        }
        if self.standing(vector).is_some() {
            return Ok(());
        }
        let state = self.state(&mut system.table, vector);
        let state = collapses(system, state)?.pop().unwrap_or(state);
        system.check_size(system.table.count())?;
        let leap = if let Node::Ended(values) = system.table.node(state) {
            Leap::End(values)
        } else {
            let mut next = self.enter(&system.table, state);
            next.resize(next.len().max(FRAME + self.own(vector).len()), 0);
            Leap::To(next.into_iter().enumerate().skip(FRAME).collect())
        };
        self.leaps.insert(self.own(vector).to_vec(), leap);
        Ok(())
    }

    fn explore<M: Model>(
        &mut self,
        system: &mut System<M>,
        frame: usize,
        place: usize,
        number: u32,
    ) -> Result<(), M::Error> {
        let has_room = self.shapes.len() < MOST_FRAMES;
        let Shape { rules, leaves } = &mut self.shapes[frame];
        let (width, leaf) = (leaves.len(), &mut leaves[place]);
        if leaf.conducts[number as usize].stage != Stage::Unexplored {
            return Ok(());
        }
        let (state, worth) = (*leaf.states.item(number), if width == 1 { 2 } else { WORTH_A_FRAME });
        let is_wide = || Frame::of(&system.table, state, width == 1, worth).1.len() == worth;
        let stage = match system.table.node(state) {
            Node::Chaos => Stage::Diverging,
            Node::Ended(_) => Stage::Ended,
            _ if has_room && width < self.most_leaves && is_wide() => Stage::Network,
            _ => Stage::Moving,
        };
        let moves = if stage == Stage::Moving { system.moves(state)? } else { [].into() };
        let mut steps = Vec::new();
        for step in moves.iter() {
            let label = rules.label(&mut system.model, place, step.event, moves.len())?;
            steps.push(Step { label, target: leaf.number(step.target) });
        }
        steps.sort_unstable();
        let labels = steps.iter().fold(0, |labels, step| labels | step.label.bit());
        leaf.conducts[number as usize] = Conduct { stage, steps: steps.into(), labels };
        leaf.moving += usize::from(stage == Stage::Moving);
        self.counts[place] = self.counts[place].max(leaf.states.count());
        let is_hidden_again = matches!(rules.frame.0[..], [Piece::Leaf, Piece::Hidden(hiding), ..]
            if width == 1 && system.is_hidden_again(state, hiding));
        self.is_unfit |= rules.is_overgrown || is_hidden_again;
        Ok(())
    }

    /// Gives `take` each move of this sort, as its event and its changes. The vector must have this standing.
    pub fn moves<B>(
        &self,
        (vector, standing): (&[u32], Standing<'_>),
        sort: Sort,
        changes: &mut Vec<Change>,
        mut take: impl FnMut(Option<Event>, &mut Vec<Change>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        match standing {
            Standing::Moving => {}
            Standing::Leaping(leap) if sort == Sort::Silent => return take(None, &mut leap.to_vec()),
            _ => return ControlFlow::Continue(()),
        }
        let shape = self.shape(vector);
        let is_ready = |part: &Part| shape.conduct(vector, part.leaf).labels & part.label.bit() != 0;
        for &leaf in shape.rules.leaders(sort) {
            for step in &shape.conduct(vector, leaf).steps {
                for rule in shape.rules.filed(step.label, sort).iter().filter(|it| it.partners.iter().all(is_ready)) {
                    changes.clear();
                    changes.push((FIRST_LEAF + leaf, step.target));
                    shape.join(vector, &rule.partners, changes, &mut |changes| take(rule.event, changes))?;
                }
            }
        }
        ControlFlow::Continue(())
    }
}

impl Shape {
    fn conduct(&self, vector: &[u32], leaf: usize) -> &Conduct {
        &self.leaves[leaf].conducts[vector[FIRST_LEAF + leaf] as usize]
    }

    /// Goes through the ways in which the partners can all take their steps. `take` may add changes of its own.
    #[inline]
    fn join<B>(
        &self,
        vector: &[u32],
        mut partners: &[Part],
        changes: &mut Vec<Change>,
        take: &mut impl FnMut(&mut Vec<Change>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        while let Some(partner) = partners.split_off_first() {
            let (field, steps) = (FIRST_LEAF + partner.leaf, &self.conduct(vector, partner.leaf).steps);
            let is_before = |step: &Step| step.label < partner.label;
            let first = match &steps[..] {
                [one] | [one, _] => usize::from(is_before(one)),
                _ => steps.partition_point(is_before),
            };
            let mut own = steps[first..].iter().take_while(|step| step.label == partner.label);
            let Some(usual) = own.next() else { return ControlFlow::Continue(()) };
            for other in own {
                self.join(vector, partners, &mut [changes, &[(field, other.target)][..]].concat(), take)?;
            }
            changes.push((field, usual.target));
        }
        take(changes)
    }
}
