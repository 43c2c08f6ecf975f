//! The smallest machine that is branching bisimilar to a state. It has the same failures, divergences and ends.
//! It must not know any operator.

use crate::explicit::{Edge, Machine, Stage};
use crate::model::Model;
use crate::nodes::{Event, State, Value};
use crate::numbering::Numbering;
use crate::partition::Partition;
use crate::reduction::{Aim, reduction};
use crate::system::System;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Ability {
    /// With the class that it leads to.
    Move(Option<Event>, u32),
    End(u32),
    Diverge,
}

/// What a stage can do, at once or after silent moves within its class.
type Signature = BTreeSet<Ability>;

/// A network that has more states than this, those of its parts included, is made smaller first if it can be.
const FEW_STATES: usize = 50_000;

fn machine_of<M: Model>(system: &mut System<M>, start: State, initial: Value) -> Result<Machine, M::Error> {
    let whole = |system: &mut System<M>| Ok(system.written_out(start, usize::MAX)?.unwrap_or_default().0);
    if let Some(small) = system.briefly(FEW_STATES, whole)? {
        return Ok(small);
    }
    let (reduced, most) = (reduction(system, start, Aim::Everything, initial)?, system.most_states());
    let smaller = reduced.map(|reduced| reduced.machine(&mut system.model, most)).transpose()?;
    smaller.flatten().map_or_else(|| whole(system), Ok)
}

/// Its stages are in the order of their distance from the first. The variables start with the `initial` values.
pub fn minimal<M: Model>(system: &mut System<M>, start: State, initial: Value) -> Result<Machine, M::Error> {
    let machine = machine_of(system, start, initial)?;
    let (order, mut partition) = (machine.silent_targets_first(), Partition::whole(machine.stages.len()));
    loop {
        // Those that are left out of the order diverge.
        let mut signatures = vec![Signature::from([Ability::Diverge]); machine.stages.len()];
        for &position in &order {
            system.check_size(signatures.len())?;
            signatures[position] = signature(&machine.stages[position], position, &partition.classes, &signatures);
        }
        if !partition.split(&signatures) {
            return Ok(quotient(&partition.classes, &signatures));
        }
    }
}

fn signature(stage: &Stage, position: usize, classes: &[u32], earlier: &[Signature]) -> Signature {
    if let Stage::Ended(values) = stage {
        return [Ability::End(values.0)].into();
    }
    let mut abilities = Signature::new();
    for &Edge { event, target, .. } in stage.edges() {
        if event.is_none() && classes[target] == classes[position] {
            abilities.extend(&earlier[target]);
        } else {
            abilities.insert(Ability::Move(event, classes[target]));
        }
    }
    abilities
}

/// One stage for each class that the first leads to. All members of a class have one signature.
fn quotient(classes: &[u32], signatures: &[Signature]) -> Machine {
    let of_class = FxHashMap::from_iter(classes.iter().zip(signatures));
    let (mut reached, mut stages) = (Numbering::default(), Vec::new());
    reached.number(classes[0]);
    while stages.len() < reached.count() {
        let signature = of_class[reached.item(stages.len() as u32)];
        let step = |ability: &Ability| match ability {
            Ability::Move(event, class) => Some(Edge::free(*event, reached.number(*class) as usize)),
            _ => None,
        };
        stages.push(match signature.last() {
            Some(Ability::End(values)) => Stage::Ended(Value(*values)),
            Some(Ability::Diverge) => Stage::Diverging,
            _ => Stage::Moving(signature.iter().filter_map(step).collect()),
        });
    }
    Machine { stages }
}
