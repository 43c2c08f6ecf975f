//! The choice between the two searches. It must not know how either works.
//!
//! Trees come first, for a few thousand states. Most systems are no larger, a proof needs their trees anyway, and
//! their faults come in the order in which the model is written.

use crate::demands::{Demand, Demands, Spec};
use crate::extent::Extent;
use crate::model::Model;
use crate::nodes::State;
use crate::packed::sweep;
use crate::parts::Parts;
use crate::refinement::{Comparison, Refusals, Survey, measured};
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
    if let Some(survey) = glance(system, demands, refusals, pair, STATES_AS_TREES)? {
        return Ok(survey);
    }
    sweep(system, demands, refusals, pair, exploration)?.map_or_else(|| as_trees(system, demands, refusals, pair), Ok)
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
    let (pairs, mut explored, transitions) = match measured(system, demands, refusals, pair)? {
        (Comparison::Fails(fault), ..) => return Ok(Survey::Fails(fault)),
        (Comparison::Holds(pairs), explored, transitions) => (pairs, explored, transitions),
    };
    let mut extent = Extent { states: system.reached, transitions, ..Extent::default() };
    for spec in FxHashSet::from_iter(pairs.iter().map(|(spec, _)| *spec)) {
        let demand @ (Demand::Like(model) | Demand::Agreeing(model)) = demands.demand(spec) else { continue };
        let closure = demands.closure(system, model)?;
        let breadth = closure.breadth();
        extent.normal_steps += if let Demand::Like(_) = demand { breadth.steps() } else { breadth.steps_to_agree() };
        explored.extend(closure.members());
    }
    Ok(Survey::Holds(Extent { parts: Parts::under(system, explored)?, pairs: Some(pairs), ..extent }))
}
