//! Searching a system whole, and the theorem that no fault was found: proved, or taken on trust.
//! It must not know the claim that the user wrote.

use crate::obstacle::{Obstacle, Outcome};
use crate::replay::Replay;
use peri_budgets::exploration::TRUSTED_SEARCH;
use peri_kernel::{Term, Thm};
use peri_machines::{Comparison, Extent, Spec, State, Survey, survey, sweep};

/// Where a network has too many states, a parameter that took fewer values than this is not blamed.
const MANY_VALUES: usize = 50;

/// Whether the state meets the demand.
pub fn search(replay: &mut Replay<'_>, spec: Spec, state: State) -> Outcome<Survey> {
    let Replay { system, demands, refusals, .. } = replay;
    let (exploration, calls) = (system.model.laws.knowledge.exploration, system.model.call_count());
    survey(system, demands, *refusals, (spec, state), &exploration).map_err(|obstacle| match obstacle {
        Obstacle::States(most) => {
            let growth = system.model.growing_parameter(calls).filter(|growth| growth.calls >= MANY_VALUES);
            growth.map_or(obstacle, |growth| Obstacle::GrowingStates(most, growth))
        }
        _ => obstacle.after_search(system.reached, false),
    })
}

/// `⊢ conforms(k, spec, state)`, in which the search has found no fault.
pub fn conforms(replay: &mut Replay<'_>, spec: Spec, state: State, extent: &Extent) -> Outcome<Thm> {
    if let Some(pairs) = &extent.pairs {
        return replay.conforms(spec, state, pairs);
    }
    match replay.search(spec, state)? {
        Comparison::Holds(pairs) => replay.conforms(spec, state, &pairs),
        // The two searches agree on all else.
        Comparison::Fails(_) => Err(Obstacle::SilentLoop),
    }
}

/// The `statement` that the state meets the demand, on the word of the search. It rests on whatever the search did.
pub fn trusted(
    replay: &mut Replay<'_>,
    (spec, state): (Spec, State),
    extent: &Extent,
    statement: &Term,
) -> Outcome<Thm> {
    let Replay { system, demands, refusals, .. } = replay;
    let exploration = system.model.laws.knowledge.exploration;
    // The search of trees leaves it to the proof to notice a loop with no event.
    if extent.pairs.is_some()
        && !matches!(sweep(system, demands, *refusals, (spec, state), &exploration)?, Some(Survey::Holds(_)))
    {
        return Err(Obstacle::SilentLoop);
    }
    let oracle = Thm::oracle(TRUSTED_SEARCH.into(), &[], statement)?;
    Ok(system.model.grounds().fold(oracle, |thm, ground| ground.prove_hyp(&thm)))
}
