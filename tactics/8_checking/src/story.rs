//! What the components did on the way to a fault, in the user's terms. It must not know how the fault is proved.

use crate::actions::Actions;
use crate::obstacle::Outcome;
use peri_counterexamples::{Component, Deed, Standing, Story};
use peri_kernel::Term;
use peri_machines::{Account, Act, Fault, Node, Observation, Player, Reduction, State, System, account, only_operand};
use std::collections::BTreeSet;

/// If the fault is one of a smaller network, the story is still that of the components that were written.
pub fn story_of(
    system: &mut System<Actions<'_>>,
    fault: &Fault,
    reduction: Option<&Reduction>,
) -> Outcome<Option<Story>> {
    let mut account = if let Some(reduction) = reduction {
        let Some(found) = reduction.excursion(system, &fault.trace(), fault.seen)? else { return Ok(None) };
        account(system, reduction.state, &found.path, &found.cycle)?
    } else {
        let mut path = fault.path.clone();
        if let Observation::Doing(event) = fault.seen {
            path.extend(system.moves(fault.last())?.iter().find(|step| step.event == Some(event)));
        }
        account(system, fault.start, &path, &[])?
    };
    if !matches!(fault.seen, Observation::Refusing(_)) {
        account.last.clear();
    }
    told(system, account).map(Some)
}

fn told(system: &mut System<Actions<'_>>, Account { acts, cycle, last }: Account) -> Outcome<Story> {
    let doers = acts.iter().chain(&cycle).flat_map(|act| &act.doers).map(|(doer, _)| doer);
    let players: BTreeSet<&Player> = doers.chain(last.iter().map(|(player, _)| player)).collect();
    let players = Vec::from_iter(players);

    let mut components = Vec::new();
    for player in &players {
        let state = last.iter().find(|(other, _)| other == *player).map(|(_, state)| *state);
        let standing = state.map(|state| standing(system, state)).transpose()?;
        components.push(Component { name: name(system, player.first), standing });
    }
    let deed = |act: &Act| Deed {
        event: system.model.item(act.event.0),
        is_hidden: act.is_hidden,
        doers: Vec::from_iter(
            act.doers.iter().map(|(doer, own)| (players.partition_point(|it| *it < doer), system.model.item(own.0))),
        ),
    };
    Ok(Story {
        components,
        deeds: acts.iter().map(deed).collect(),
        cycle: cycle.iter().map(deed).collect(),
        rival: None,
    })
}

/// One that is only hidden, renamed or followed by something keeps its name.
fn name(system: &System<Actions<'_>>, first: State) -> Option<Term> {
    let mut within = std::iter::successors(Some(first), |state| only_operand(system.table.node(*state)));
    within.find_map(|state| system.model.names.get(&state).cloned())
}

fn standing(system: &mut System<Actions<'_>>, state: State) -> Outcome<Standing> {
    if let Node::Ended(_) = system.table.node(state) {
        return Ok(Standing::Ended);
    }
    let mut events = Vec::from_iter(system.moves(state)?.iter().filter_map(|step| step.event));
    events.dedup();
    Ok(Standing::Offers(events.iter().map(|event| system.model.item(event.0)).collect()))
}
