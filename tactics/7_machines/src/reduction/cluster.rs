//! The order in which to compose parts that meet on the events that they share. Each time it takes the two whose summary
//! is the smallest beside theirs, until the rest can be explored together. It must not know how the parts were written.

use super::circuit::{Circuit, Ending, Way};
use super::groups::{Group, Losable, Open};
use super::plan::Unit;
use super::planner::{Attempt, Planner, Setback};
use super::summary::{Summary, summary};
use crate::model::Model;
use crate::nodes::Event;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// How many neighbours a group is tried with.
const PARTNERS: usize = 4;

/// For each event, the groups that have it in their alphabets.
pub(super) type Holders = FxHashMap<Event, BTreeSet<usize>>;

pub(super) fn holders<'a>(alphabets: impl Iterator<Item = &'a BTreeSet<Event>>) -> Holders {
    let mut holders = Holders::default();
    for (number, alphabet) in alphabets.enumerate() {
        alphabet.iter().for_each(|event| _ = holders.entry(*event).or_default().insert(number));
    }
    holders
}

/// The better of two is the less.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    growth: isize,
    work: usize,
    pair: [usize; 2],
}

struct Cluster<'a> {
    /// A group that is made of two takes a new number.
    groups: BTreeMap<usize, Group>,
    holders: Holders,
    losable: &'a Losable,
    ending: Ending,
    tried: BTreeMap<Merit, (Summary, BTreeSet<Event>)>,
}

impl Cluster<'_> {
    /// An event needs all those of the groups that hold it.
    fn circuit(&self, numbers: &[usize]) -> Circuit {
        let parts = Vec::from_iter(numbers.iter().map(|number| self.groups[number].piece.clone()));
        let places = FxHashMap::from_iter(numbers.iter().zip(0..));
        let events = BTreeSet::from_iter(parts.iter().flat_map(|part| &part.events));
        let way = |event: &Event| {
            let doers = Vec::from_iter(self.holders[event].iter().filter_map(|holder| places.get(holder).copied()));
            doers.iter().all(|doer: &usize| parts[*doer].events.contains(event)).then(|| Way::shown(*event, doers))
        };
        let ways = events.into_iter().filter_map(way).collect();
        Circuit { parts, ways, ending: self.ending }
    }

    fn is_private(&self, event: &Event, pair: [usize; 2]) -> bool {
        self.losable.events.contains(event) && self.holders[event].iter().all(|holder| pair.contains(holder))
    }

    /// Those with which it has the most events to lose come first, and then the smallest.
    fn neighbours(&self, number: usize) -> Vec<usize> {
        let mut private: BTreeMap<usize, usize> = BTreeMap::new();
        for event in &self.groups[&number].piece.events {
            for &other in self.holders[event].iter().filter(|other| **other != number) {
                *private.entry(other).or_default() += usize::from(self.is_private(event, [number, other]));
            }
        }
        let mut neighbours = Vec::from_iter(private.keys().copied());
        neighbours.sort_by_key(|other| (Reverse(private[other]), self.groups[other].piece.machine.stages.len()));
        neighbours
    }

    /// Neighbours stand near one another, so that an event is decided low down in a balanced tree of them.
    fn in_line(&self) -> Vec<usize> {
        let (mut line, mut met) = (Vec::new(), BTreeSet::new());
        let mut pending = Vec::from_iter(self.groups.keys().rev().copied());
        while let Some(number) = pending.pop() {
            if met.insert(number) {
                line.push(number);
                pending.extend(self.neighbours(number).into_iter().rev().filter(|other| !met.contains(other)));
            }
        }
        line
    }

    fn joined(&mut self, numbers: &[usize]) -> Option<Unit> {
        let Some((left, right)) = crate::halves(numbers) else {
            return Some(self.groups.remove(numbers.first()?)?.unit);
        };
        Some(Unit::Joined(Box::new(self.joined(left)?), Box::new(self.joined(right)?)))
    }

    /// Gives the number of the new group.
    fn merge(&mut self, pair: [usize; 2], found: Summary, lost: BTreeSet<Event>) -> Option<usize> {
        let number = self.groups.last_key_value()?.0 + 1;
        let unit = Unit::Summary(Box::new(self.joined(&pair)?), lost.into_iter().collect(), found.piece.clone());
        self.groups.insert(number, Group { unit, piece: found.piece });
        for holders in self.holders.values_mut() {
            if pair.map(|old| holders.remove(&old)).contains(&true) {
                holders.insert(number);
            }
        }
        self.tried.retain(|merit, _| !merit.pair.iter().any(|old| pair.contains(old)));
        Some(number)
    }
}

impl<M: Model> Planner<'_, M> {
    /// `holders` numbers the groups in their order.
    pub fn cluster(&mut self, groups: Vec<Group>, holders: Holders, losable: &Losable) -> Attempt<Open, M> {
        let (groups, ending) = (groups.into_iter().enumerate().collect(), Ending::Fixed(self.ending));
        let mut cluster = Cluster { groups, holders, losable, ending, tried: BTreeMap::new() };
        let mut untried = Vec::from_iter(cluster.groups.keys().copied());
        // The rest are tried together each time that their number has halved.
        let mut next_trial = cluster.groups.len();
        while cluster.groups.len() > 2 {
            if !self.is_modest && cluster.groups.len() <= next_trial {
                next_trial = cluster.groups.len() / 2;
                if self.fits(&cluster.circuit(&cluster.in_line()))? {
                    break;
                }
            }
            untried.drain(..).try_for_each(|number| self.try_partners(&mut cluster, number))?;
            let best = cluster.tried.pop_first().filter(|(merit, _)| !self.is_modest || merit.growth <= 0);
            let Some((merit, (found, lost))) = best else { break };
            self.work += found.work;
            untried.extend(cluster.merge(merit.pair, found, lost));
        }
        let line = cluster.in_line();
        let circuit = cluster.circuit(&line);
        Ok(Open { unit: cluster.joined(&line).ok_or(Setback::Hopeless)?, circuit })
    }

    fn try_partners(&mut self, cluster: &mut Cluster<'_>, number: usize) -> Attempt<(), M> {
        for other in cluster.neighbours(number).into_iter().take(PARTNERS) {
            let pair = [number.max(other), number.min(other)];
            if cluster.tried.keys().any(|merit| merit.pair == pair) {
                continue;
            }
            let circuit = cluster.circuit(&pair);
            let before: usize = circuit.parts.iter().map(|part| part.machine.size()).sum();
            let lost =
                BTreeSet::from_iter(circuit.events().into_iter().filter(|event| cluster.is_private(event, pair)));
            let circuit = circuit.losing(&lost, cluster.losable.loss);
            if let Some(found) = summary(&mut self.system.model, circuit, self.most)? {
                let growth = found.piece.machine.size() as isize - before as isize;
                cluster.tried.insert(Merit { growth, work: found.work, pair }, (found, lost));
            }
        }
        Ok(())
    }
}
