//! All that a process may be doing after a trace, as one group of states. It must not know what it is compared with.

use crate::error::Result;
use crate::states::{Label, Move, State, labelled, offered, offers, waits};
use crate::system::{Lasso, System};
use peri_budgets::limits;
use peri_cspm::Event;
use peri_machines::Numbering;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// The number of a list of states, its roots, none of which is needed to reach another silently.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Group(u32);

/// What the roots of a group reach silently, themselves included.
#[derive(Default)]
pub(crate) struct Closure {
    /// Each member, and the one from which it was first reached.
    pub parents: FxHashMap<State, Option<State>>,
    /// A member that can end.
    pub ending: Option<State>,
    /// The members that wait, one for each set of events that is offered.
    waiting: BTreeMap<Vec<Event>, State>,
    /// By the event: each target, with a member that moves to it.
    pub after: BTreeMap<Event, BTreeMap<State, State>>,
}

#[derive(Default)]
pub(crate) struct Normal {
    groups: Numbering<Rc<[State]>>,
    closures: FxHashMap<Group, Rc<Closure>>,
    by_targets: FxHashMap<Vec<State>, Group>,
    successors: FxHashMap<(Group, Event), Option<Group>>,
    divergences: FxHashMap<Group, Option<(State, Lasso)>>,
}

impl Closure {
    fn of(system: &mut System, roots: &[State]) -> Result<Closure> {
        let mut closure = Closure { parents: roots.iter().map(|root| (*root, None)).collect(), ..Closure::default() };
        let (mut members, mut next) = (roots.to_vec(), 0);
        while let Some(&member) = members.get(next) {
            next += 1;
            let moves = system.moves(member)?;
            limits::charge(1 + moves.len() as u64)?;
            if waits(&moves) {
                closure.waiting.entry(offered(&moves)).or_insert(member);
            }
            for &Move { label, target } in moves.iter() {
                match (label, closure.parents.entry(target)) {
                    (Label::Event(event), _) => {
                        _ = closure.after.entry(event).or_default().entry(target).or_insert(member)
                    }
                    (Label::Tick, _) => closure.ending = closure.ending.or(Some(member)),
                    (Label::Tau, Entry::Vacant(place)) => {
                        place.insert(Some(member));
                        members.push(target);
                    }
                    (Label::Tau, Entry::Occupied(_)) => {}
                }
            }
        }
        Ok(closure)
    }

    /// A member that waits, and offers no more than these moves do.
    pub fn waiting_within(&self, moves: &[Move]) -> Option<State> {
        let is_within = |events: &[Event]| events.iter().all(|event| offers(moves, *event));
        self.waiting.iter().find(|(events, _)| is_within(events)).map(|(_, member)| *member)
    }
}

impl Normal {
    pub fn group_of(&mut self, start: State) -> Group {
        Group(self.groups.number([start].into()))
    }

    pub fn roots(&self, group: Group) -> Rc<[State]> {
        self.groups.item(group.0).clone()
    }

    pub fn closure(&mut self, system: &mut System, group: Group) -> Result<Rc<Closure>> {
        if let Some(known) = self.closures.get(&group) {
            return Ok(known.clone());
        }
        let closure = Rc::new(Closure::of(system, self.groups.item(group.0))?);
        self.closures.insert(group, closure.clone());
        Ok(closure)
    }

    /// A root that diverges, and how.
    pub fn divergence(&mut self, system: &mut System, group: Group) -> Result<Option<&(State, Lasso)>> {
        if !self.divergences.contains_key(&group) {
            let diverging = |root: &State| Some(system.divergence(*root).transpose()?.map(|lasso| (*root, lasso)));
            let found = self.groups.item(group.0).iter().find_map(diverging).transpose()?;
            self.divergences.insert(group, found);
        }
        Ok(self.divergences[&group].as_ref())
    }

    /// All that the group may be after the event, if it can do that.
    pub fn successor(&mut self, system: &mut System, group: Group, event: Event) -> Result<Option<Group>> {
        if let Some(known) = self.successors.get(&(group, event)) {
            return Ok(*known);
        }
        let targets = self.closure(system, group)?.after.get(&event).map(|it| Vec::from_iter(it.keys().copied()));
        let next = match targets.map(|targets| self.by_targets.entry(targets)) {
            None => None,
            Some(Entry::Occupied(known)) => Some(*known.get()),
            Some(Entry::Vacant(place)) => {
                let roots = roots_among(system, place.key())?;
                Some(*place.insert(Group(self.groups.number(roots))))
            }
        };
        self.successors.insert((group, event), next);
        Ok(next)
    }
}

/// Leaves out the targets that another reaches silently, so that equal closures mostly become one group.
fn roots_among(system: &mut System, targets: &[State]) -> Result<Rc<[State]>> {
    if targets.len() == 1 {
        return Ok(targets.into());
    }
    let (mut roots, mut seen) = (BTreeSet::new(), FxHashSet::default());
    for &root in targets {
        if !seen.insert(root) {
            continue;
        }
        let mut pending = vec![root];
        while let Some(state) = pending.pop() {
            limits::tick()?;
            for step in labelled(&system.moves(state)?, Label::Tau) {
                if seen.insert(step.target) {
                    pending.push(step.target);
                } else {
                    roots.remove(&step.target);
                }
            }
        }
        roots.insert(root);
    }
    Ok(roots.into_iter().collect())
}
