//! How many moves the parts of a network have, estimated from a sample of each part's states. A proof goes through
//! them all. It must not know what a move costs.

use super::frame::{Frame, Piece};
use super::layout::{scrambled, weight};
use super::network::{FIRST_LEAF, FRAME, Network};
use super::post::{Post, batch_size};
use super::store::Store;
use crate::model::{Halt, Model};
use crate::nodes::Event;
use crate::system::System;
use peri_budgets::limits;
use rustc_hash::FxHashSet;
use std::num::NonZeroUsize;
use std::ops::Range;

/// About this many states of the whole are looked at, and the same share of those of each part.
const SAMPLE: usize = 256;

/// An operator of a frame. Its states are chosen by a hash, so each is in the sample wherever it occurs, or nowhere.
struct Part {
    piece: usize,
    leaves: Range<usize>,
    salt: u64,
}

/// The sum, over the operators of the frames and the different states that each has, of its operands' moves.
pub fn part_moves<M: Model>(
    system: &mut System<M>,
    network: &Network,
    stores: &[&Store],
    threads: NonZeroUsize,
) -> Result<u64, M::Error> {
    let parts = Vec::from_iter(network.frames().zip(0..).map(|(frame, number)| parts_of(frame, number)));
    let one_in = (stores.iter().map(|store| store.count()).sum::<usize>() / SAMPLE).next_power_of_two() as u64;
    let (mut post, mut met, mut moves) = (Post::new(threads), FxHashSet::default(), 0);
    for store in stores {
        let (mut ids, weights) = (store.ids().peekable(), Vec::from_iter((0..store.layout.fields()).map(weight)));
        while ids.peek().is_some() {
            limits::watch().map_err(Halt::from)?;
            let batch = Vec::from_iter(ids.by_ref().take(batch_size(store)));
            let sampled = post.send(store, &batch, |sender, sums| {
                let (vector, mut sampled) = (sender.vector(), Vec::new());
                running_sums(&vector[FIRST_LEAF..], &weights[FIRST_LEAF..], sums);
                for Part { piece, leaves, salt } in &parts[vector[FRAME] as usize] {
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
                    let counts = operand_moves(system, network, &store.vector(id))?;
                    moves += pieces.iter().map(|(piece, _)| counts[*piece] as u64).sum::<u64>();
                }
            }
        }
    }
    Ok(moves * one_in)
}

fn parts_of(frame: &Frame, number: u64) -> Vec<Part> {
    let operators = frame.spans().into_iter().enumerate().filter(|(piece, _)| frame.0[*piece] != Piece::Leaf);
    operators
        .map(|(piece, leaves)| Part { piece, leaves, salt: scrambled(number << u32::BITS | piece as u64) })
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

/// For each piece, how many moves its operands have. A leaf that has not been explored counts as having none.
fn operand_moves<M: Model>(system: &mut System<M>, network: &Network, vector: &[u32]) -> Result<Vec<usize>, M::Error> {
    let mut leaves = network.leaves(vector).into_iter();
    let (mut operands, mut counts) = (Vec::<Vec<Option<Event>>>::new(), Vec::new());
    for piece in &network.frame(vector).0 {
        let mut operand = |is_there: bool| operands.pop_if(|_| is_there).unwrap_or_default();
        let (last, left) = (operand(*piece != Piece::Leaf), operand(matches!(piece, Piece::Joint(..))));
        counts.push(left.len() + last.len());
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
                    events.extend(roles.left_alone.then_some(Some(event)));
                    events.extend(last.iter().filter(|other| roles.together && **other == Some(event)));
                }
                for &event in last.iter().flatten() {
                    events.extend(model.roles(parallel, event)?.right_alone.then_some(Some(event)));
                }
            }
        }
        operands.push(events);
    }
    Ok(counts)
}
