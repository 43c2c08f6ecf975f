//! A fault, in the user's terms. It must not know how the fault is proved.

use crate::names::constant;
use crate::obstacle::Outcome;
use crate::replay::Replay;
use crate::story::story_of;
use peri_counterexamples::{Actor, Ending, Part, Rival, Run, variables};
use peri_hol::logic::as_var;
use peri_kernel::Term;
use peri_machines::{Fault, Observation, Reduction};

/// The run that shows the fault, from these values of the variables. One whose last event is the fault refuses nothing.
pub fn run_of(replay: &mut Replay<'_>, fault: &Fault, initial: &Term, reduction: Option<&Reduction>) -> Outcome<Run> {
    let (knowledge, events) = (replay.system.model.laws.knowledge, replay.system.model.laws.event_type()?);
    let mut trace = fault.trace();
    let (part, ending) = match fault.seen {
        Observation::Diverging => (Part::Pre, Ending::Diverges),
        Observation::Ending(values) => {
            (Part::Post, Ending::Ends(variables(knowledge, "st", "'", &replay.item(values.0))))
        }
        Observation::Doing(event) => {
            trace.push(event);
            (Part::Peri, Ending::Offers(replay.system.model.laws.of_members(constant::UNIV, events)?))
        }
        Observation::Refusing(state) => {
            let moves = replay.system.moves(state)?;
            let mut offered: Vec<Term> = moves.iter().filter_map(|step| Some(replay.item(step.event?.0))).collect();
            offered.dedup();
            (Part::Peri, Ending::Offers(replay.system.model.laws.set(events, &offered)?))
        }
    };
    let empty = replay.system.model.laws.of_members(constant::Nil, events)?;
    let trace = trace.into_iter().rev().try_fold(empty, |rest, event| replay.cons(event, &rest))?;
    // A variable whose first value plays no part is still unknown.
    let mut initial = variables(knowledge, "st", "", initial);
    initial.retain(|(_, value)| as_var(value).is_none());
    let story = story_of(&mut replay.system, fault, reduction)?;
    Ok(Run { part, actor: Actor::Implementation, initial, trace, ending, story })
}

/// What else a system that is not deterministic can do.
pub fn rival_of(replay: &Replay<'_>, seen: Observation) -> Option<Rival> {
    let knowledge = replay.system.model.laws.knowledge;
    match seen {
        Observation::Doing(event) => Some(Rival::Doing(replay.item(event.0))),
        Observation::Ending(values) => Some(Rival::Ending(variables(knowledge, "st", "'", &replay.item(values.0)))),
        Observation::Diverging | Observation::Refusing(_) => None,
    }
}
