//! A demand as a deterministic machine, whose states are tables that any thread can read. That of a specification is
//! built from its vectors, as far as the search goes. It must not know the implementation.

use super::layout::{Change, Unpacked};
use super::network::{DEMAND, FRAME, Network, Standing};
use super::rules::Sort;
use super::store::{Id, Store};
use crate::model::{Halt, Model};
use crate::nodes::{Event, State, Table, Value};
use crate::normal::Breadth;
use crate::numbering::Numbering;
use crate::system::System;
use peri_budgets::errors::Exceeded;
use peri_budgets::limits;
use rustc_hash::FxHashSet;
use std::ops::ControlFlow;
use std::sync::Arc;

/// What is demanded after some trace.
#[derive(Default)]
pub struct Watch {
    /// The specification diverges, and so allows anything.
    is_met: bool,
    /// The events that are allowed, in order, each with the number of the next watch.
    after: Box<[(Event, u32)]>,
    /// A state that waits must offer all of one of these.
    acceptances: Box<[Box<[Event]>]>,
    endings: Box<[Value]>,
    /// The states that the specification may be in, in order. Each meets the demand, however many it leads to.
    members: Box<[Id]>,
}

/// What some states reach silently, themselves included.
#[derive(Default)]
struct Closure {
    members: Numbering<Id>,
    /// For each member, the numbers of its silent targets.
    silent: Vec<Vec<u32>>,
    visible: Vec<(Event, Id)>,
    /// Those of each member that waits.
    offers: Vec<Box<[Event]>>,
    endings: Vec<Value>,
    has_chaos: bool,
}

#[derive(Default)]
struct Scratch {
    state: Unpacked,
    changes: Vec<Change>,
    row: Vec<u64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    DeadlockFree,
    /// To have no silent move, and no two moves with one event. That is enough to be deterministic, and needs no tables.
    Plain,
    Like(State),
    Agreeing(State),
}

pub struct Watcher {
    pub aim: Aim,
    /// The vectors of the specification, and their frames.
    pub store: Store,
    frames: FxHashSet<u32>,
    states: usize,
    scratch: Scratch,
    /// For each watch, the states that the last event leads to.
    kernels: Numbering<Arc<[Id]>>,
    watches: Vec<Option<Watch>>,
    /// As in [`Extent`](crate::Extent).
    pub normal_steps: u64,
}

impl Watcher {
    /// The first watch is number 0.
    pub fn new(network: &mut Network, table: &Table, aim: Aim) -> Watcher {
        let (store, frames, scratch, kernels, watches) = Default::default();
        let mut watcher = Watcher { aim, store, frames, states: 1, scratch, kernels, watches, normal_steps: 0 };
        if let Aim::Like(state) | Aim::Agreeing(state) = aim {
            let vector = network.enter(table, state);
            watcher.store.fit(network.counts(1));
            let first = watcher.store.insert(&vector);
            watcher.number([first].into());
        } else {
            watcher.watches.push(Some(Watch::default()));
        }
        watcher
    }

    fn number(&mut self, kernel: Arc<[Id]>) -> u32 {
        let number = self.kernels.number(kernel);
        self.watches.resize_with(self.kernels.count(), || None);
        number
    }

    pub fn count(&self) -> usize {
        self.watches.len()
    }

    /// None unless it has been prepared.
    pub fn watch(&self, vector: &[u32]) -> Option<&Watch> {
        self.watches[vector[DEMAND] as usize].as_ref()
    }

    /// Whether the vector meets its watch for a reason that needs no look at its moves.
    pub fn is_met_outright(&self, watch: &Watch, vector: &[u32]) -> bool {
        let own = || self.store.find(&[&[0], &vector[FRAME..]].concat());
        let may_be_member = !watch.members.is_empty() && self.frames.contains(&vector[FRAME]);
        watch.is_met || (may_be_member && own().is_some_and(|id| watch.members.binary_search(&id).is_ok()))
    }

    /// Whether there is one watch, which allows every event and every end.
    fn is_constant(&self) -> bool {
        matches!(self.aim, Aim::DeadlockFree | Aim::Plain)
    }

    pub fn after(&self, watch: &Watch, event: Event) -> Option<u32> {
        if self.is_constant() {
            return Some(0);
        }
        watch.after.binary_search_by_key(&event, |(event, _)| *event).ok().map(|place| watch.after[place].1)
    }

    pub fn allows_ending(&self, watch: &Watch, values: Value) -> bool {
        self.is_constant() || watch.endings.contains(&values)
    }

    /// The offers must be in order.
    pub fn allows_waiting(&self, watch: &Watch, offers: &[Event]) -> bool {
        (self.aim == Aim::DeadlockFree && !offers.is_empty())
            || watch.acceptances.iter().any(|it| is_within(it, offers))
    }

    /// Works out the watch of a vector, unless that has been done. The specification may have so many states.
    pub fn prepare<M: Model>(
        &mut self,
        (network, system): (&mut Network, &mut System<M>),
        vector: &[u32],
        most_states: usize,
    ) -> Result<(), M::Error> {
        if self.watch(vector).is_some() {
            return Ok(());
        }
        let mut closure = Closure::default();
        self.kernels.item(vector[DEMAND]).iter().for_each(|id| _ = closure.members.number(*id));
        while closure.silent.len() < closure.members.count() && !closure.has_chaos && !network.is_unfit {
            self.follow(network, system, &mut closure)?;
            if self.states > most_states {
                return Err(Halt::States(most_states).into());
            }
        }
        self.watches[vector[DEMAND] as usize] = Some(self.watch_of(closure).map_err(Halt::from)?);
        Ok(())
    }

    /// Adds the moves of the next member.
    fn follow<M: Model>(
        &mut self,
        network: &mut Network,
        system: &mut System<M>,
        closure: &mut Closure,
    ) -> Result<(), M::Error> {
        limits::tick().map_err(Halt::from)?;
        let member = *closure.members.item(closure.silent.len() as u32);
        let (Scratch { state, changes, row }, mut silent) = (&mut self.scratch, Vec::new());
        self.store.read(member, state);
        if network.standing(&state.vector).is_none() {
            network.prepare(system, &state.vector)?;
        }
        // The implementation may have led to the same leaves, and to more of their states.
        self.store.fit(network.counts(1));
        self.store.read(member, state);
        self.frames.insert(state.vector[FRAME]);
        let (standing, earlier) =
            (network.standing(&state.vector).unwrap_or(Standing::Diverging), closure.visible.len());
        for sort in [Sort::Silent, Sort::Visible] {
            let _: ControlFlow<()> = network.moves((&state.vector, standing), sort, changes, |event, changes| {
                let (target, is_new) = self.store.insert_changed(state, changes, row);
                self.states += usize::from(is_new);
                match event {
                    Some(event) => closure.visible.push((event, target)),
                    None => silent.push(closure.members.number(target)),
                }
                ControlFlow::Continue(())
            });
        }
        match standing {
            Standing::Diverging => closure.has_chaos = true,
            Standing::Ended(values) => closure.endings.push(values),
            _ if silent.is_empty() => {
                closure
                    .offers
                    .push(sorted(closure.visible[earlier..].iter().map(|(event, _)| *event).collect()).into());
            }
            _ => {}
        }
        closure.silent.push(silent);
        Ok(())
    }

    fn watch_of(&mut self, closure: Closure) -> Result<Watch, Exceeded> {
        let is_like = matches!(self.aim, Aim::Like(_));
        if is_like
            && (closure.silent.len() < closure.members.count() || closure.has_chaos || has_cycle(&closure.silent))
        {
            return Ok(Watch { is_met: true, ..Watch::default() });
        }
        let moves = closure.visible.len() + closure.silent.iter().map(Vec::len).sum::<usize>();
        let visible = sorted(closure.visible);
        let groups = visible.chunk_by(|one, other| one.0 == other.0);
        let after: Box<[_]> = groups.map(|all| (all[0].0, self.number(all.iter().map(|it| it.1).collect()))).collect();
        let breadth =
            Breadth { states: closure.silent.len(), moves, waiting: closure.offers.len(), events: after.len() };
        self.normal_steps =
            self.normal_steps.saturating_add(if is_like { breadth.steps() } else { breadth.steps_to_agree() });
        let mut endings = closure.endings;
        if is_like {
            let members = sorted((0..breadth.states).map(|it| *closure.members.item(it as u32)).collect()).into();
            let acceptances = least(closure.offers)?.into();
            return Ok(Watch { is_met: false, after, acceptances, endings: endings.into(), members });
        }
        // To agree is to offer all that any member does, or else to end as all of them do.
        let acceptances = endings.is_empty().then(|| after.iter().map(|(event, _)| *event).collect());
        endings.dedup();
        if endings.len() > 1 || !after.is_empty() || !closure.offers.is_empty() {
            endings.clear();
        }
        Ok(Watch { after, acceptances: acceptances.into_iter().collect(), endings: endings.into(), ..Watch::default() })
    }
}

fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    items
}

/// The larger set must be in order.
fn is_within(smaller: &[Event], larger: &[Event]) -> bool {
    smaller.iter().all(|event| larger.binary_search(event).is_ok())
}

/// The sets that have no other within them.
fn least(sets: Vec<Box<[Event]>>) -> Result<Vec<Box<[Event]>>, Exceeded> {
    let (mut sets, mut kept) = (sorted(sets), Vec::<Box<[Event]>>::new());
    sets.sort_by_key(|set| set.len());
    for set in sets {
        let smaller = &kept[..kept.partition_point(|other| other.len() < set.len())];
        limits::watch()?;
        if !smaller.iter().any(|other| is_within(other, &set)) {
            kept.push(set);
        }
    }
    Ok(kept)
}

/// Takes away the nodes that no edge leads to, for as long as there are any.
fn has_cycle(edges: &[Vec<u32>]) -> bool {
    let mut entering = vec![0u32; edges.len()];
    edges.iter().flatten().for_each(|target| entering[*target as usize] += 1);
    let mut free = Vec::from_iter((0..edges.len()).filter(|node| entering[*node] == 0));
    while let Some(node) = free.pop() {
        for target in edges[node].iter().map(|target| *target as usize) {
            entering[target] -= 1;
            free.extend((entering[target] == 0).then_some(target));
        }
    }
    entering.iter().any(|count| *count > 0)
}
