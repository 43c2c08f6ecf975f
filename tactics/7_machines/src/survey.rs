//! The choice between the two searches. It must not know how either works.
//!
//! Trees come first, for a few thousand states. Most systems are no larger, a proof needs their trees anyway, and
//! their faults come in the order in which the model is written.

use crate::demands::{Demand, Demands, Spec};
use crate::extent::{Extent, Survey};
use crate::model::Model;
use crate::nodes::State;
use crate::packed::sweep;
use crate::refinement::{Comparison, Refusals, measured};
use crate::system::System;
use peri_budgets::exploration::Exploration;
use rustc_hash::FxHashSet;

/// Those of the parts count too.
const STATES_AS_TREES: usize = 20_000;

/// Whether the state meets the demand. After an error, [`System::reached`] says how far the search got.
pub fn survey<M: Model>(
    system: &mut System<M>,
    demands: &mut Demands,
    refusals: Refusals,
    pair: (Spec, State),
    exploration: &Exploration,
) -> Result<Survey, M::Error> {
    let known_moves = system.move_count();
    if let Some(survey) = glance(system, demands, refusals, pair, STATES_AS_TREES)? {
        return Ok(survey);
    }
    let tried = system.move_count() - known_moves;
    match sweep(system, demands, refusals, pair, exploration)? {
        Some(Survey::Holds(extent)) => Ok(Survey::Holds(Extent { part_moves: extent.part_moves + tried, ..extent })),
        Some(fault) => Ok(fault),
        None => as_trees(system, demands, refusals, pair),
    }
}

/// Likewise by trees alone. None if that takes more than so many new states.
pub fn glance<M: Model>(
    system: &mut System<M>,
    demands: &mut Demands,
    refusals: Refusals,
    pair: (Spec, State),
    states: usize,
) -> Result<Option<Survey>, M::Error> {
    system.briefly(states, |system| as_trees(system, demands, refusals, pair))
}

fn as_trees<M: Model>(
    system: &mut System<M>,
    demands: &mut Demands,
    refusals: Refusals,
    pair: (Spec, State),
) -> Result<Survey, M::Error> {
    let known_moves = system.move_count();
    let (pairs, mut extent) = match measured(system, demands, refusals, pair)? {
        (Comparison::Fails(fault), _) => return Ok(Survey::Fails(fault)),
        (Comparison::Holds(pairs), extent) => (pairs, extent),
    };
    for spec in FxHashSet::from_iter(pairs.iter().map(|(spec, _)| *spec)) {
        extent.normal_steps += match demands.demand(spec) {
            Demand::Like(model) => demands.closure(system, model)?.breadth().steps(),
            Demand::Agreeing(model) => demands.closure(system, model)?.breadth().steps_to_agree(),
            _ => 0,
        };
    }
    Ok(Survey::Holds(Extent { part_moves: system.move_count() - known_moves, pairs: Some(pairs), ..extent }))
}
