//! The search of the vectors, level by level. A level is all that is first reached after some number of events, so the
//! first fault is a shortest one. It must not know any operator, nor any particular demand.

use super::network::Network;
use super::post::{Arrival, Post, batch_size};
use super::rules::Sort;
use super::sample::sampled_parts;
use super::store::{Id, SHARDS, Store};
use super::trail::{Ending, Trail};
use super::visitor::{Remark, Visitor};
use super::watcher::{Aim, Watcher};
use crate::demands::{Demand, Demands, Spec};
use crate::extent::Extent;
use crate::gauge::Gauge;
use crate::model::{Halt, Model};
use crate::nodes::State;
use crate::normal::Breadth;
use crate::parts::Parts;
use crate::refinement::Refusals;
use crate::refinement::Survey;
use crate::system::System;
use peri_budgets::exploration::Exploration;
use peri_budgets::limits;
use rustc_hash::FxHashMap;

/// Whatever lies deeper in a network is left in its leaves.
const MOST_LEAVES: usize = 4096;
/// This many vectors are allowed for each state that a system may have.
const VECTORS_PER_STATE: usize = 5;
/// A state is one step of effort, and so are this many words that its transitions send.
const WORDS_PER_STEP: usize = 32;

/// What a shard knows of the current level.
#[derive(Default)]
struct Ledger {
    /// The position of its first state there.
    first: usize,
    /// For each of its states there, the silent moves that lead to it.
    entering: Vec<u32>,
    /// The states that the current pass gives.
    found: Vec<Id>,
    /// Likewise, each with a state that leads to it.
    sources: FxHashMap<Id, Id>,
}

impl Ledger {
    fn entering(&mut self, id: Id) -> Option<&mut u32> {
        let place = id.position().checked_sub(self.first)?;
        self.entering.resize(self.entering.len().max(place + 1), 0);
        self.entering.get_mut(place)
    }
}

enum Stop<E> {
    Fault(Id, Ending),
    /// The next attempt must take over.
    Undecided,
    Error(E),
}

impl<E> From<E> for Stop<E> {
    fn from(error: E) -> Self {
        Stop::Error(error)
    }
}

struct Sweep<'a, M> {
    system: &'a mut System<M>,
    refusals: Refusals,
    network: Network,
    watcher: Watcher,
    store: Store,
    post: Post<Remark>,
    ledgers: Vec<Ledger>,
    /// Those that any pass has followed.
    transitions: u64,
    gauge: Gauge,
}

/// Whether the state meets the demand, as by [`compare`](crate::compare). None for a demand that follows one trace.
pub fn sweep<M: Model>(
    system: &mut System<M>,
    demands: &mut Demands,
    refusals: Refusals,
    (spec, state): (Spec, State),
    exploration: &Exploration,
) -> Result<Option<Survey>, M::Error> {
    for (aim, most_leaves) in attempts(demands.demand(spec), state) {
        let mut network = Network::new(most_leaves);
        let watcher = Watcher::new(&mut network, &system.table, aim);
        let (vector, mut store) = (network.enter(&system.table, state), Store::default());
        store.fit(network.counts(watcher.count()));
        let first = store.insert(&vector);
        let (post, gauge) = (Post::new(exploration.threads), Gauge::new(exploration));
        let ledgers = (0..SHARDS).map(|_| Ledger::default()).collect();
        let mut sweep = Sweep { system, refusals, network, watcher, store, post, ledgers, transitions: 0, gauge };
        let outcome = sweep.levels(first);
        let Sweep { network, watcher, store, .. } = sweep;
        match outcome {
            Err(Stop::Undecided) => {}
            Err(Stop::Error(error)) => return Err(error),
            Err(Stop::Fault(last, ending)) => {
                let trail = Trail { network: &network, watcher: &watcher, store: &store };
                return trail.fault(system, demands, spec, (first, last), ending).map(|it| Some(Survey::Fails(it)));
            }
            Ok(transitions) => {
                let (states, stores) = (store.count(), [&store, &watcher.store]);
                let leaves = Parts::under(system, network.leaf_states().collect())?;
                let parts = leaves + sampled_parts(system, &network, &stores, exploration.threads)?;
                let normal_steps =
                    if aim == Aim::Plain { Breadth::plain_steps(states, transitions) } else { watcher.normal_steps };
                let extent = Extent { states, transitions, parts, normal_steps, ..Extent::default() };
                return Ok(Some(Survey::Holds(extent)));
            }
        }
    }
    Ok(None)
}

/// Each with the most leaves that it takes apart. With one leaf, the system finds the moves, and no rule is missing.
fn attempts(demand: Demand, state: State) -> Vec<(Aim, usize)> {
    let aim = match demand {
        Demand::DeadlockFree => Aim::DeadlockFree,
        Demand::Like(model) => Aim::Like(model),
        Demand::Agreeing(model) => Aim::Agreeing(model),
        _ => return Vec::new(),
    };
    let plainly = (aim == Aim::Agreeing(state)).then_some((Aim::Plain, MOST_LEAVES));
    plainly.into_iter().chain([(aim, MOST_LEAVES), (aim, 1)]).collect()
}

impl<M: Model> Sweep<'_, M> {
    /// Gives the number of transitions.
    fn levels(&mut self, first: Id) -> Result<u64, Stop<M::Error>> {
        let (mut level, mut repeated) = (vec![first], 0);
        while !level.is_empty() {
            let (entries, before) = (level.len(), self.transitions);
            let visitor = Visitor {
                network: &self.network,
                watcher: &self.watcher,
                sort: Sort::Visible,
                refusals: self.refusals,
            };
            if !visitor.needs_only_events() {
                self.close(&mut level)?;
            }
            // Otherwise each silent move has found a new state.
            if self.transitions - before > (level.len() - entries) as u64 {
                let before = self.transitions;
                self.rule_out_cycles(&level)?;
                repeated += self.transitions - before;
            }
            for (ledger, shard) in self.ledgers.iter_mut().zip(&self.store.shards) {
                ledger.first = shard.count();
                ledger.entering.clear();
            }
            level =
                self.pass(&level, Sort::Visible, |ledger, it| ledger.found.extend(it.is_new.then_some(it.target)))?;
        }
        Ok(self.transitions - repeated)
    }

    /// Adds all that the level reaches silently.
    fn close(&mut self, level: &mut Vec<Id>) -> Result<(), Stop<M::Error>> {
        let mut done = 0;
        while done < level.len() {
            let found = self.pass(&level[done..], Sort::Silent, |ledger, Arrival { target, is_new, .. }| {
                ledger.found.extend(is_new.then_some(target));
                ledger.entering(target).into_iter().for_each(|count| *count += 1);
            })?;
            done = level.len();
            level.extend(found);
        }
        Ok(())
    }

    /// A cycle of silent moves lies within one level. This takes away the states that no such move leads to, for as
    /// long as there are any. From one that is left, the way back never ends.
    fn rule_out_cycles(&mut self, level: &[Id]) -> Result<(), Stop<M::Error>> {
        let mut free = self.entered(level, false);
        while !free.is_empty() {
            free = self.pass(&free, Sort::Silent, |ledger, Arrival { target, .. }| {
                let Some(count) = ledger.entering(target) else { return };
                *count -= 1;
                if *count == 0 {
                    ledger.found.push(target);
                }
            })?;
        }
        let left = self.entered(level, true);
        let Some(&(mut id)) = left.first() else { return Ok(()) };
        self.pass(&left, Sort::Silent, |ledger, it| _ = ledger.sources.entry(it.target).or_insert(it.sender))?;
        let mut way_back = Vec::new();
        while let Some(source) = self.ledgers[id.shard()].sources.remove(&id) {
            way_back.push(std::mem::replace(&mut id, source));
        }
        let round = way_back.into_iter().skip_while(|earlier| *earlier != id).chain([id]);
        Err(Stop::Fault(id, Ending::Round(Vec::from_iter(round).into_iter().rev().collect())))
    }

    /// The states that silent moves still lead to, or else the others.
    fn entered(&mut self, level: &[Id], is_entered: bool) -> Vec<Id> {
        let is_wanted = |id: &Id| self.ledgers[id.shard()].entering(*id).is_some_and(|it| *it > 0) == is_entered;
        level.iter().copied().filter(is_wanted).collect()
    }

    /// Follows the moves of this sort from each state, and gives what `note` has found.
    fn pass(
        &mut self,
        states: &[Id],
        sort: Sort,
        note: impl Fn(&mut Ledger, Arrival) + Sync + Copy,
    ) -> Result<Vec<Id>, Stop<M::Error>> {
        for batch in states.chunks(batch_size(&self.store)) {
            let unprepared = self.round(batch, sort, note)?;
            if !unprepared.is_empty() {
                self.prepare(&unprepared)?;
                self.round(&unprepared, sort, note)?;
            }
        }
        Ok(self.ledgers.iter_mut().flat_map(|ledger| ledger.found.drain(..)).collect())
    }

    /// Gives the states that could not be visited yet.
    fn round(
        &mut self,
        batch: &[Id],
        sort: Sort,
        note: impl Fn(&mut Ledger, Arrival) + Sync,
    ) -> Result<Vec<Id>, Stop<M::Error>> {
        let visitor = Visitor { network: &self.network, watcher: &self.watcher, sort, refusals: self.refusals };
        let mut unprepared = Vec::new();
        for (id, remark) in self.post.send(&self.store, batch, |sender, scratch| visitor.visit(sender, scratch)) {
            match remark {
                Remark::Unprepared => unprepared.push(id),
                Remark::Intricate => return Err(Stop::Undecided),
                Remark::Flawed(flaw) => return Err(Stop::Fault(id, Ending::Flaw(flaw))),
            }
        }
        let before = self.store.count();
        let transitions = self.post.deliver(&mut self.store, &mut self.ledgers, note);
        self.count(self.store.count() - before, transitions).map_err(M::Error::from)?;
        Ok(unprepared)
    }

    fn most_states(&self) -> usize {
        self.system.most_states().saturating_mul(VECTORS_PER_STATE).min(u32::MAX as usize / 2)
    }

    fn count(&mut self, new_states: usize, transitions: usize) -> Result<(), Halt> {
        self.transitions += transitions as u64;
        self.system.reached = self.store.count();
        self.gauge.note(self.system.reached);
        limits::tick()?;
        limits::charge((new_states + transitions * (1 + self.store.layout.words) / WORDS_PER_STEP) as u64)?;
        if self.system.reached > self.most_states() { Err(Halt::States(self.most_states())) } else { Ok(()) }
    }

    fn prepare(&mut self, states: &[Id]) -> Result<(), Stop<M::Error>> {
        let most_states = self.most_states();
        for vector in states.iter().map(|id| self.store.vector(*id)) {
            self.watcher.prepare((&mut self.network, self.system), &vector, most_states)?;
            if !self.watcher.watch(&vector).is_some_and(|watch| self.watcher.is_met_outright(watch, &vector)) {
                self.network.prepare(self.system, &vector)?;
            }
            if self.network.is_unfit {
                return Err(Stop::Undecided);
            }
        }
        self.network.review();
        self.store.fit(self.network.counts(self.watcher.count()));
        Ok(())
    }
}
