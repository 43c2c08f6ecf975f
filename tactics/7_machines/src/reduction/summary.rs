//! The smallest machine with the failures, divergences and ends of a circuit: its normal form, in which a trace leads to
//! one node. If edges have costs, it keeps the least cost of all that can be seen. It must not know any operator.

use super::circuit::{Circuit, Loss, Piece, Source};
use crate::explicit::{Edge, Machine, Stage, in_order};
use crate::model::{Halt, Model};
use crate::nodes::{Event, Value};
use crate::numbering::Numbering;
use crate::partition::Partition;
use peri_budgets::limits;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::rc::Rc;

/// Finding the sets of stages may take this many times the limit on size.
const STEPS_PER_SIZE: usize = 20;

/// Stages, each with its cost above that of the cheapest.
type Spread = Vec<(usize, u32)>;

/// What can be seen at a node before the next event, each with its cost.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Label {
    diverges: bool,
    endings: Vec<(u32, u32)>,
    /// The sets of events with which it can wait. None has a subset that is as cheap.
    offers: Vec<(u32, Vec<Event>)>,
}

struct NormalNode {
    label: Label,
    edges: Vec<Edge>,
}

pub(super) struct Summary {
    pub piece: Rc<Piece>,
    /// The size of the composition that it stands for, or of the comparison of the two if that is more.
    pub work: usize,
}

/// None if the circuit or its normal form is larger than `most`.
pub(super) fn summary<M: Model>(model: &mut M, circuit: Circuit, most: usize) -> Result<Option<Summary>, M::Error> {
    let Some(product) = circuit.product(model, most)? else { return Ok(None) };
    let whole = product.machine;
    // A node that never waits is given a loop with this event, so that the summary is a process.
    let busy = circuit.ways.iter().find(|way| way.loss == Some(Loss::Overlooked)).map(|way| way.event);
    let divergent = if busy.is_some() { vec![false; whole.stages.len()] } else { whole.divergent() };
    let Some((nodes, steps)) = normalised(&whole, &divergent, most)? else { return Ok(None) };
    let work = whole.size().max(steps);
    let machine = as_machine(&minimised(nodes)?, busy);
    Ok(Some(Summary { piece: Piece::new(machine, Source::Summary(circuit)), work }))
}

/// With the number of edges that it went through.
fn normalised(machine: &Machine, divergent: &[bool], most: usize) -> Result<Option<(Vec<NormalNode>, usize)>, Halt> {
    let (mut spreads, mut nodes, mut size, mut steps) = (Numbering::default(), Vec::new(), 0, 0);
    spreads.number(vec![(0, 0)]);
    while nodes.len() < spreads.count() {
        let spread: &Spread = spreads.item(nodes.len() as u32);
        if spread.iter().any(|(stage, _)| divergent[*stage]) {
            nodes.push(NormalNode { label: Label { diverges: true, ..Label::default() }, edges: Vec::new() });
            continue;
        }
        let members = closure(machine, spread);
        let mut after: BTreeMap<Event, BTreeMap<usize, u32>> = BTreeMap::new();
        let mut seen = 0;
        for &(stage, cost) in &members {
            for edge in machine.stages[stage].edges() {
                seen += 1;
                let Some(event) = edge.event else { continue };
                let least = after.entry(event).or_default().entry(edge.target).or_insert(u32::MAX);
                *least = cost.saturating_add(edge.cost).min(*least);
            }
        }
        let edge = |(event, targets): (Event, BTreeMap<usize, u32>)| {
            let cost = targets.values().copied().min().unwrap_or(0);
            let spread = targets.into_iter().map(|(stage, own)| (stage, own - cost)).collect();
            Edge { event: Some(event), target: spreads.number(spread) as usize, cost }
        };
        let node = NormalNode { label: label(machine, &members), edges: after.into_iter().map(edge).collect() };
        limits::charge(1 + seen as u64 / 2)?;
        (size, steps) = (size + 1 + node.edges.len(), steps + seen);
        if size > most || steps > most * STEPS_PER_SIZE {
            return Ok(None);
        }
        nodes.push(node);
    }
    Ok(Some((nodes, steps)))
}

/// What the stages reach silently, cheapest first.
fn closure(machine: &Machine, spread: &Spread) -> Spread {
    let mut pending = BinaryHeap::from_iter(spread.iter().map(|(stage, cost)| Reverse((*cost, *stage))));
    let (mut costs, mut members) = (FxHashMap::default(), Vec::new());
    while let Some(Reverse((cost, stage))) = pending.pop() {
        if costs.insert(stage, cost).is_none() {
            members.push((stage, cost));
            let fresh = machine.stages[stage].silent_edges().iter().filter(|edge| !costs.contains_key(&edge.target));
            pending.extend(fresh.map(|edge| Reverse((cost.saturating_add(edge.cost), edge.target))));
        }
    }
    members
}

pub(super) fn is_subset(some: &[Event], all: &[Event]) -> bool {
    some.iter().all(|event| all.binary_search(event).is_ok())
}

fn label(machine: &Machine, members: &Spread) -> Label {
    let (mut endings, mut waits) = (BTreeMap::new(), Vec::new());
    for &(stage, cost) in members {
        match &machine.stages[stage] {
            Stage::Ended(values) => _ = endings.entry(values.0).or_insert(cost),
            other => waits.extend(other.offers().map(|events| (cost, events))),
        }
    }
    waits.sort_unstable_by(|(cost, events), (other_cost, others)| {
        (cost, events.len(), events).cmp(&(other_cost, others.len(), others))
    });
    let mut offers: Vec<(u32, Vec<Event>)> = Vec::new();
    for (cost, events) in waits {
        if !offers.iter().any(|(_, fewer)| is_subset(fewer, &events)) {
            offers.push((cost, events));
        }
    }
    Label { diverges: false, endings: endings.into_iter().collect(), offers }
}

fn minimised(nodes: Vec<NormalNode>) -> Result<Vec<NormalNode>, Halt> {
    let mut partition = Partition::whole(nodes.len());
    partition.split(nodes.iter().map(|node| &node.label));
    let by_class = |classes: &[u32], node: &NormalNode| {
        Vec::from_iter(node.edges.iter().map(|edge| Edge { target: classes[edge.target] as usize, ..*edge }))
    };
    loop {
        limits::charge(1 + nodes.len() as u64 / 4)?;
        let signatures = Vec::from_iter(nodes.iter().map(|node| by_class(&partition.classes, node)));
        if !partition.split(signatures) {
            break;
        }
    }
    let mut smallest = Vec::with_capacity(partition.count);
    for (node, class) in nodes.into_iter().zip(&partition.classes) {
        if *class as usize == smallest.len() {
            smallest.push(NormalNode { edges: by_class(&partition.classes, &node), ..node });
        }
    }
    Ok(smallest)
}

/// The nodes come first. One that is not simply a menu moves silently to each way in which it can wait, end or diverge.
fn as_machine(nodes: &[NormalNode], busy: Option<Event>) -> Machine {
    let mut stages = vec![Stage::Diverging; nodes.len()];
    for (position, NormalNode { label, edges }) in nodes.iter().enumerate() {
        let with = |events: &[Event], is_in: bool| {
            let has = |edge: &&Edge| edge.event.is_some_and(|event| events.contains(&event)) == is_in;
            Vec::from_iter(edges.iter().filter(has).copied())
        };
        let own = match (&label.offers[..], &label.endings[..]) {
            ([(0, events)], []) if events.len() == edges.len() => edges.clone(),
            ([], []) if !label.diverges => [&edges[..], &[Edge::free(busy, position)]].concat(),
            (offers, endings) => {
                let free = offers.iter().filter(|(cost, _)| *cost == 0).flat_map(|(_, events)| events.iter().copied());
                let mut own = with(&Vec::from_iter(free), false);
                let waits = offers.iter().map(|(cost, events)| (*cost, Stage::Moving(with(events, true))));
                let ends = endings.iter().map(|(values, cost)| (*cost, Stage::Ended(Value(*values))));
                for (cost, stage) in waits.chain(ends).chain(label.diverges.then_some((0, Stage::Diverging))) {
                    own.push(Edge { event: None, target: stages.len(), cost });
                    stages.push(stage);
                }
                own
            }
        };
        stages[position] = Stage::Moving(in_order(own));
    }
    Machine { stages }
}
