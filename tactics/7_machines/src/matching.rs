//! A shorter proof for two systems that are strongly bisimilar: each state is paired with a single state of the
//! specification, and not with every set of them that some trace leads to. It must not know any operator.

use crate::demands::{Demand, Demands, Spec};
use crate::model::Model;
use crate::nodes::{Event, Move, Node, State};
use crate::numbering::Numbering;
use crate::partition::Partition;
use crate::system::System;
use rustc_hash::{FxHashMap, FxHashSet};

/// Each round splits the classes by one more move. Systems that need more are left to the plain proof.
const MAX_ROUNDS: usize = 200;

#[derive(Default)]
pub struct Matching {
    /// As in [`Comparison::Holds`](crate::Comparison::Holds).
    pub pairs: Vec<(Spec, State)>,
    /// The move by which a specification answers one of the implementation.
    pub answers: FxHashMap<(Spec, Move), Move>,
}

/// The classes of bisimilar states among those that the two reach, if the two are in one. Nothing new is explored: a
/// state whose moves are not known is like no other.
fn classes<M: Model>(system: &System<M>, roots: [State; 2]) -> Result<Option<FxHashMap<State, u32>>, M::Error> {
    let (mut states, mut moves) = (Numbering::default(), Vec::new());
    let [first, second] = roots.map(|root| states.number(root) as usize);
    while moves.len() < states.count() {
        let state = *states.item(moves.len() as u32);
        let known =
            system.known_moves(state).filter(|_| !matches!(system.table.node(state), Node::Chaos | Node::Ended(_)));
        moves
            .push(known.map(|known| Vec::from_iter(known.iter().map(|step| (step.event, states.number(step.target))))));
    }
    let mut partition = Partition::whole(moves.len());
    for _ in 0..MAX_ROUNDS {
        let mut signatures = Vec::with_capacity(moves.len());
        for (position, moves) in moves.iter().enumerate() {
            system.check_size(position)?;
            let by_class = |(event, target): &(_, u32)| (*event, partition.classes[*target as usize]);
            let mut signature: Vec<(Option<Event>, u32)> = moves.iter().flatten().map(by_class).collect();
            signature.sort_unstable();
            signature.dedup();
            signatures.push((moves.is_none().then_some(position), signature));
        }
        let is_finer = partition.split(signatures);
        if partition.classes[first] != partition.classes[second] {
            break;
        } else if !is_finer {
            return Ok(Some(
                (0..).zip(partition.classes).map(|(number, class)| (*states.item(number), class)).collect(),
            ));
        }
    }
    Ok(None)
}

/// None unless what has been explored of the two shows them to be bisimilar.
pub fn matching<M: Model>(
    system: &mut System<M>,
    demands: &mut Demands,
    specification: State,
    implementation: State,
) -> Result<Option<Matching>, M::Error> {
    let Some(class) = classes(system, [specification, implementation])? else { return Ok(None) };
    let (mut found, mut paired, mut kept) = (Matching::default(), FxHashSet::default(), FxHashSet::default());
    let mut pending = vec![(specification, implementation, true)];
    let mut expanded = FxHashSet::default();
    while let Some((model, state, follows_event)) = pending.pop() {
        system.check_size(paired.len())?;
        let spec = demands.spec(Demand::Like(model));
        if demands.is_met_outright(system, spec, state)? {
            continue;
        } else if follows_event && kept.insert((spec, state)) {
            found.pairs.push((spec, state));
        }
        if !expanded.insert((model, state)) {
            continue;
        }
        let own = system.moves(model)?;
        for &step in system.moves(state)?.iter() {
            let alike = own.iter().filter(|own| own.event == step.event && class[&own.target] == class[&step.target]);
            let Some(best) = alike.min_by_key(|own| !paired.contains(&(own.target, step.target))) else {
                return Ok(None);
            };
            let answer = *found.answers.entry((spec, step)).or_insert(*best);
            paired.insert((answer.target, step.target));
            pending.push((answer.target, step.target, !step.is_silent()));
        }
    }
    Ok(Some(found))
}
