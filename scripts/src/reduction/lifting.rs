//! From a fault of the smaller network to one of the script's own. It must not know what the fault breaks.

use super::classes::Classes;
use super::plan::Reduced;
use crate::error::{Result, astray};
use crate::search::{Fault, Observation};
use crate::states::{Label, Move, Node, Parallel, Relabelling, State, labelled};
use crate::system::System;
use peri_budgets::limits;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

impl Reduced {
    /// The fault must start from the small state.
    pub fn lift(mut self, system: &mut System, fault: Fault) -> Result<Fault> {
        let (start, mut path, mut cycle) = (self.original(system), self.follow(system, &fault.path)?, Vec::new());
        let mut seen = fault.seen;
        match seen {
            Observation::Refuses(_) => {
                path.extend(self.settle(system)?);
                seen = Observation::Refuses(self.original(system));
            }
            // The original may need several rounds before it is back in a state.
            Observation::Diverges => {
                let mut rounds = FxHashMap::default();
                while let Entry::Vacant(place) = rounds.entry(self.original(system)) {
                    place.insert(path.len());
                    path.extend(self.follow(system, &fault.cycle)?);
                }
                cycle = path.split_off(rounds[&self.original(system)]);
            }
            Observation::Does(_) | Observation::Ends => {
                let label = if let Observation::Does(event) = seen { Label::Event(event) } else { Label::Tick };
                let last = *labelled(&system.moves(fault.last())?, label).first().ok_or_else(astray)?;
                path.extend(self.take(system, last)?);
                path.pop();
            }
        }
        // The tables must have all that the proof of the run will ask.
        for state in [start].into_iter().chain(path.iter().chain(&cycle).map(|step| step.target)) {
            system.moves(state)?;
        }
        Ok(Fault { start, path, seen, cycle, ..fault })
    }

    fn follow(&mut self, system: &mut System, path: &[Move]) -> Result<Vec<Move>> {
        Ok(path.iter().map(|step| self.take(system, *step)).collect::<Result<Vec<_>>>()?.concat())
    }

    /// Makes a move of the small state. Gives the moves of the original: silent ones, and then one with the same label.
    fn take(&mut self, system: &mut System, step: Move) -> Result<Vec<Move>> {
        limits::tick()?;
        let small = self.small(system);
        let mut moves = match self {
            Reduced::Same(state) => {
                *state = if step.label == Label::Tick { *state } else { step.target };
                vec![step]
            }
            Reduced::Class(classes, inner) => {
                let start = inner.small(system);
                let path = way_out(system, classes, start, step)?;
                inner.follow(system, &path)?
            }
            Reduced::Relabelled(labels, inner) => {
                let [cause, _] = system.cause(small, step)?;
                inner.take(system, cause.ok_or_else(astray)?).map(|moves| relabelled(system, *labels, moves))?
            }
            Reduced::Network(parallel, sides) => {
                let (causes, mut own) = (system.cause(small, step)?, [Vec::new(), Vec::new()]);
                let before = sides.each_ref().map(|side| side.original(system));
                for (side, cause) in causes.iter().enumerate().filter_map(|(side, it)| Some((side, (*it)?))) {
                    own[side] = sides[side].take(system, cause)?;
                    own[side].pop();
                }
                let (mut moves, roles) =
                    (interleaved(system, *parallel, before, own), *system.script.roles.item(parallel.0));
                if let Some(ended) = causes.iter().position(|cause| cause.is_some_and(|it| it.label == Label::Tick)) {
                    let alone = [roles.right_alone, roles.left_alone][ended];
                    *self = Reduced::Relabelled(alone, Box::new(sides[1 - ended].clone()));
                }
                moves.push(Move::silent(self.original(system)));
                moves
            }
        };
        moves.last_mut().into_iter().for_each(|last| last.label = step.label);
        Ok(moves)
    }

    /// If the small state waits: the silent moves by which the original comes to wait.
    fn settle(&mut self, system: &mut System) -> Result<Vec<Move>> {
        Ok(match self {
            Reduced::Same(_) => Vec::new(),
            Reduced::Relabelled(labels, inner) => {
                inner.settle(system).map(|moves| relabelled(system, *labels, moves))?
            }
            Reduced::Network(parallel, sides) => {
                let before = sides.each_ref().map(|side| side.original(system));
                let own = [sides[0].settle(system)?, sides[1].settle(system)?];
                interleaved(system, *parallel, before, own)
            }
            Reduced::Class(_, inner) => {
                let mut moves = Vec::new();
                loop {
                    let small = inner.small(system);
                    let Some(&step) = labelled(&system.moves(small)?, Label::Tau).first() else { break };
                    moves.extend(inner.take(system, step)?);
                }
                [moves, inner.settle(system)?].concat()
            }
        })
    }
}

fn relabelled(system: &mut System, labels: Relabelling, mut moves: Vec<Move>) -> Vec<Move> {
    for step in moves.iter_mut().filter(|step| step.label != Label::Tick) {
        step.target = system.script.numbered(Node::Relabelled(labels, step.target));
    }
    moves
}

/// The silent moves of the left side and then those of the right, as moves of the whole.
fn interleaved(system: &mut System, parallel: Parallel, mut sides: [State; 2], own: [Vec<Move>; 2]) -> Vec<Move> {
    let steps = own.into_iter().enumerate().flat_map(|(side, moves)| moves.into_iter().map(move |step| (side, step)));
    let whole = |(side, step): (usize, Move)| {
        sides[side] = step.target;
        Move::silent(system.script.numbered(Node::Network(parallel, sides[0], sides[1])))
    };
    steps.map(whole).collect()
}

/// The fewest moves within the class of `start`, and then one that the class's move `wanted` stands for.
fn way_out(system: &mut System, classes: &Classes, start: State, wanted: Move) -> Result<Vec<Move>> {
    let (mut members, mut parents, mut next) = (vec![start], FxHashMap::from_iter([(start, start)]), 0);
    while let Some(&member) = members.get(next) {
        limits::tick()?;
        next += 1;
        let moves = system.moves(member)?;
        let is_wanted = |step: &&Move| step.label == Label::Tick || classes.line[&step.target] == wanted.target;
        if let Some(last) = labelled(&moves, wanted.label).iter().find(is_wanted) {
            let back = std::iter::successors(Some(member), |state| Some(parents[state])).take_while(|it| *it != start);
            let mut path = Vec::from_iter([*last].into_iter().chain(back.map(Move::silent)));
            path.reverse();
            return Ok(path);
        }
        for step in
            labelled(&moves, Label::Tau).iter().filter(|step| classes.line[&step.target] == classes.line[&start])
        {
            if let Entry::Vacant(place) = parents.entry(step.target) {
                place.insert(member);
                members.push(step.target);
            }
        }
    }
    Err(astray())
}
