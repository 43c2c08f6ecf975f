//! The [`Parts`] of the frames of a network, estimated from a sample of each operator's states.
//! It must not know what a move costs.

use super::frame::{Frame, Piece};
use super::layout::{scrambled, weight};
use super::network::{FIRST_LEAF, FRAME, Network};
use super::post::{Post, batch_size};
use super::store::Store;
use crate::model::{Halt, Model};
use crate::nodes::Event;
use crate::parts::Parts;
use crate::system::System;
use peri_budgets::limits;
use rustc_hash::{FxHashMap, FxHashSet};
use std::num::NonZeroUsize;
use std::ops::Range;

/// About this many states of the whole are looked at, and the same share of those of each part.
const SAMPLE: usize = 256;

/// An operator of a frame. Its states are chosen by a hash, so each is in the sample wherever it occurs, or nowhere.
struct Place {
    piece: usize,
    leaves: Range<usize>,
    salt: u64,
}

/// What an operator does with its operands in one state.
struct Load {
    moves: u64,
    right_moves: u64,
    /// The events that the left operand asks the right one to share.
    asked: Vec<Event>,
}

/// The same, for all its states in the sample.
#[derive(Default)]
struct Tally {
    states: u64,
    parts: Parts,
    most_right_moves: u64,
    asked: FxHashSet<Event>,
}

impl Tally {
    fn add(&mut self, load: &Load) {
        self.states += 1;
        self.parts = self.parts + Parts { moves: load.moves, sifted: load.right_moves * load.asked.len() as u64 };
        self.most_right_moves = self.most_right_moves.max(load.right_moves);
        self.asked.extend(&load.asked);
    }

    /// A state of the right operand is sifted only once for each event, however often it is asked.
    fn scaled(&self, one_in: u64, right_states: u64) -> Parts {
        let once_each = right_states.saturating_mul(self.asked.len() as u64 * self.most_right_moves);
        Parts { moves: self.parts.moves * one_in, sifted: once_each.min(self.parts.sifted * one_in) }
    }
}

pub fn sampled_parts<M: Model>(
    system: &mut System<M>,
    network: &Network,
    stores: &[&Store],
    threads: NonZeroUsize,
) -> Result<Parts, M::Error> {
    let places = Vec::from_iter(network.frames().zip(0..).map(|(frame, number)| places_of(frame, number)));
    let one_in = (stores.iter().map(|store| store.count()).sum::<usize>() / SAMPLE).next_power_of_two() as u64;
    let (mut post, mut met) = (Post::new(threads), FxHashSet::default());
    let mut tallies = FxHashMap::<(usize, usize), Tally>::default();
    for store in stores {
        let (mut ids, weights) = (store.ids().peekable(), Vec::from_iter((0..store.layout.fields()).map(weight)));
        while ids.peek().is_some() {
            limits::watch().map_err(Halt::from)?;
            let batch = Vec::from_iter(ids.by_ref().take(batch_size(store)));
            let sampled = post.send(store, &batch, |sender, sums| {
                let (vector, mut sampled) = (sender.vector(), Vec::new());
                running_sums(&vector[FIRST_LEAF..], &weights[FIRST_LEAF..], sums);
                for Place { piece, leaves, salt } in &places[vector[FRAME] as usize] {
                    let key = scrambled(sums[leaves.end].wrapping_sub(sums[leaves.start]) ^ salt);
                    if key & (one_in - 1) == 0 {
                        sampled.push((*piece, key));
                    }
                }
                (!sampled.is_empty()).then_some(sampled)
            });
            for (id, mut pieces) in sampled {
                pieces.retain(|(_, key)| met.insert(*key));
                if !pieces.is_empty() {
                    let vector = store.vector(id);
                    let loads = loads(system, network, &vector)?;
                    for (piece, _) in pieces {
                        tallies.entry((vector[FRAME] as usize, piece)).or_default().add(&loads[piece]);
                    }
                }
            }
        }
    }
    let spans = Vec::from_iter(network.frames().map(Frame::spans));
    let scaled = |(&(frame, piece), tally): (&(usize, usize), &Tally)| {
        let (right, sampled) = (&spans[frame][piece - 1], tallies.get(&(frame, piece - 1)).map_or(0, |it| it.states));
        let states =
            if right.len() == 1 { network.leaf_count(frame, right.start) as u64 } else { (sampled + 1) * one_in };
        tally.scaled(one_in, states)
    };
    Ok(tallies.iter().map(scaled).fold(Parts::default(), std::ops::Add::add))
}

fn places_of(frame: &Frame, number: u64) -> Vec<Place> {
    let operators = frame.spans().into_iter().enumerate().filter(|(piece, _)| frame.0[*piece] != Piece::Leaf);
    operators
        .map(|(piece, leaves)| Place { piece, leaves, salt: scrambled(number << u32::BITS | piece as u64) })
        .collect()
}

/// The difference of two of these stands for the states of the leaves between them.
fn running_sums(states: &[u32], weights: &[u64], sums: &mut Vec<u64>) {
    let mut sum = 0u64;
    sums.resize(states.len() + 1, 0);
    for ((state, weight), place) in states.iter().zip(weights).zip(&mut sums[1..]) {
        sum = sum.wrapping_add(weight.wrapping_mul(u64::from(*state)));
        *place = sum;
    }
}

/// That of each piece. A leaf that has not been explored counts as having no move.
fn loads<M: Model>(system: &mut System<M>, network: &Network, vector: &[u32]) -> Result<Vec<Load>, M::Error> {
    let mut leaves = network.leaves(vector).into_iter();
    let (mut operands, mut loads) = (Vec::<Vec<Option<Event>>>::new(), Vec::new());
    for piece in &network.frame(vector).0 {
        let mut operand = |is_there: bool| operands.pop_if(|_| is_there).unwrap_or_default();
        let (last, left) = (operand(*piece != Piece::Leaf), operand(matches!(piece, Piece::Joint(..))));
        let mut load =
            Load { moves: (left.len() + last.len()) as u64, right_moves: last.len() as u64, asked: Vec::new() };
        let mut events = Vec::from_iter(left.iter().chain(&last).copied().filter(Option::is_none));
        let model = &mut system.model;
        match *piece {
            Piece::Leaf => {
                let moves = leaves.next().and_then(|leaf| system.known_moves(leaf));
                events.extend(moves.into_iter().flatten().map(|step| step.event));
            }
            Piece::Sequence(_) => events = last,
            Piece::Hidden(hiding) => {
                for &event in last.iter().flatten() {
                    events.push(if model.hides(hiding, event)? { None } else { Some(event) });
                }
            }
            Piece::Renamed(renaming) => {
                for &event in last.iter().flatten() {
                    events.extend(model.new_names(renaming, event)?.into_iter().map(Some));
                }
            }
            Piece::Joint(parallel, _) => {
                for &event in left.iter().flatten() {
                    let roles = model.roles(parallel, event)?;
                    load.asked.extend(roles.together.then_some(event));
                    events.extend(roles.left_alone.then_some(Some(event)));
                    events.extend(last.iter().filter(|other| roles.together && **other == Some(event)));
                }
                for &event in last.iter().flatten() {
                    events.extend(model.roles(parallel, event)?.right_alone.then_some(Some(event)));
                }
            }
        }
        operands.push(events);
        loads.push(load);
    }
    Ok(loads)
}
