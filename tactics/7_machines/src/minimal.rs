//! The smallest machine that is branching bisimilar to a state. It has the same failures, divergences and ends.
//! It must not know any operator.

use crate::model::Model;
use crate::nodes::{Event, Node, State, Value};
use crate::numbering::Numbering;
use crate::system::System;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// A state of a machine that is written out. Each move is an event, unless it is silent, and a position.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stage {
    Moving(Vec<(Option<Event>, usize)>),
    Ended(Value),
    Diverging,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Ability {
    /// With the class that it leads to.
    Move(Option<Event>, u32),
    End(u32),
    Diverge,
}

/// What a stage can do, at once or after silent moves within its class.
type Signature = BTreeSet<Ability>;

/// The first stage is the start, and the others follow in the order of their distance from it.
pub fn minimal<M: Model>(system: &mut System<M>, start: State) -> Result<Vec<Stage>, M::Error> {
    let mut stages = explore(system, start)?;
    let order = silent_targets_first(&stages);
    for &position in &order {
        if silent_targets(&stages[position]).any(|target| stages[target] == Stage::Diverging) {
            stages[position] = Stage::Diverging;
        }
    }
    let (mut classes, mut count) = (vec![0; stages.len()], 1);
    loop {
        let (mut signatures, mut finer) = (vec![Default::default(); stages.len()], Numbering::default());
        for &position in &order {
            system.check_size(stages.len())?;
            signatures[position] = signature(&stages, &classes, &signatures, position);
        }
        let split = classes.iter().zip(&signatures).map(|(class, it)| finer.number((*class, it.clone())));
        let split = Vec::from_iter(split);
        if finer.count() == count {
            return Ok(quotient(&classes, &signatures));
        }
        (classes, count) = (split, finer.count());
    }
}

fn explore<M: Model>(system: &mut System<M>, start: State) -> Result<Vec<Stage>, M::Error> {
    let (mut states, mut stages) = (Numbering::default(), Vec::new());
    states.number(start);
    while stages.len() < states.count() {
        let state = *states.item(stages.len() as u32);
        stages.push(match system.table.node(state) {
            Node::Chaos => Stage::Diverging,
            Node::Ended(values) => Stage::Ended(values),
            _ => Stage::Moving(
                system.moves(state)?.iter().map(|it| (it.event, states.number(it.target) as usize)).collect(),
            ),
        });
    }
    Ok(stages)
}

fn silent_targets(stage: &Stage) -> impl Iterator<Item = usize> {
    let moves = if let Stage::Moving(moves) = stage { &moves[..] } else { &[] };
    moves.iter().filter(|(event, _)| event.is_none()).map(|(_, target)| *target)
}

/// There is such an order, since a system has no cycle of silent moves.
fn silent_targets_first(stages: &[Stage]) -> Vec<usize> {
    let (mut order, mut is_met) = (Vec::new(), vec![false; stages.len()]);
    let mut pending = Vec::from_iter((0..stages.len()).map(|position| (position, false)));
    while let Some((position, is_done)) = pending.pop() {
        if is_done {
            order.push(position);
        } else if !std::mem::replace(&mut is_met[position], true) {
            pending.push((position, true));
            pending.extend(silent_targets(&stages[position]).map(|target| (target, false)));
        }
    }
    order
}

fn signature(stages: &[Stage], classes: &[u32], earlier: &[Signature], position: usize) -> Signature {
    let moves = match &stages[position] {
        Stage::Moving(moves) => moves,
        Stage::Ended(values) => return [Ability::End(values.0)].into(),
        Stage::Diverging => return [Ability::Diverge].into(),
    };
    let mut abilities = Signature::new();
    for &(event, target) in moves {
        if event.is_none() && classes[target] == classes[position] {
            abilities.extend(&earlier[target]);
        } else {
            abilities.insert(Ability::Move(event, classes[target]));
        }
    }
    abilities
}

/// One stage for each class that the first leads to. All members of a class have one signature.
fn quotient(classes: &[u32], signatures: &[Signature]) -> Vec<Stage> {
    let of_class = FxHashMap::from_iter(classes.iter().zip(signatures));
    let (mut reached, mut stages) = (Numbering::default(), Vec::new());
    reached.number(classes[0]);
    while stages.len() < reached.count() {
        let signature = of_class[reached.item(stages.len() as u32)];
        let step = |ability: &Ability| match ability {
            Ability::Move(event, class) => Some((*event, reached.number(*class) as usize)),
            _ => None,
        };
        stages.push(match signature.last() {
            Some(Ability::End(values)) => Stage::Ended(Value(*values)),
            Some(Ability::Diverge) => Stage::Diverging,
            _ => Stage::Moving(signature.iter().filter_map(step).collect()),
        });
    }
    stages
}
