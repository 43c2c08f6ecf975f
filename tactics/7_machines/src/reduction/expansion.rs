//! From what the small machine does back to a path through the network as it was written. It must not know the plan.

use super::circuit::{Circuit, Loss, Piece, Source, Turn, Way};
use super::plan::Reduction;
use super::planner::is_network;
use super::summary::{is_subset, summary};
use crate::demands::Observation;
use crate::explicit::{Machine, Stage};
use crate::model::{Halt, Model};
use crate::nodes::{Event, Move, Node, State, Table, Value};
use crate::system::System;
use peri_budgets::limits;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, BinaryHeap, VecDeque};
use std::rc::Rc;

/// The limit on the size of a composition that is explored again.
const MOST: usize = 2_000_000;
/// The same, once costs tell its stages apart. Some machines have no finite normal form with costs.
const MOST_WEIGHED: usize = 200_000;
/// A cycle is followed so many times, in the hope that the parts come round to the same states too.
const ROUNDS: usize = 4;

/// A path through the network, and the silent moves that then lead round to its end again, if any.
pub struct Excursion {
    pub path: Vec<Move>,
    pub cycle: Vec<Move>,
}

/// How a path must end.
#[derive(Clone, PartialEq)]
enum Goal {
    Anywhere,
    /// It waits, and offers no more than these.
    Waiting(Vec<Event>),
    Ended(Value),
    Diverging,
}

/// One move of a piece: what it shows, and the new states of the leaves that take it.
#[derive(Default)]
struct Stride {
    event: Option<Event>,
    /// An event that the piece does not show, though the network does.
    overlooked: Option<Event>,
    leaves: Vec<(usize, State)>,
}

/// Stages of a machine, from its start.
type Route = Vec<(Option<Event>, usize)>;

impl Reduction {
    /// A path with this trace, after which the network shows what its smaller self does. For `Doing`, the path includes
    /// the event. None if the smaller network is itself too large.
    pub fn excursion<M: Model>(
        &self,
        system: &mut System<M>,
        trace: &[Event],
        seen: Observation,
    ) -> Result<Option<Excursion>, M::Error> {
        let mut trace = trace.to_vec();
        let goal = match seen {
            Observation::Diverging => Goal::Diverging,
            Observation::Ending(values) => Goal::Ended(values),
            Observation::Refusing(state) => {
                Goal::Waiting(system.moves(state)?.iter().filter_map(|it| it.event).collect())
            }
            Observation::Doing(event) => {
                trace.push(event);
                Goal::Anywhere
            }
        };
        self.excursion_in(system, &self.root, &trace, &goal)
    }

    /// A path to a deadlock. No other has fewer events, unless counting them makes a summary too large.
    pub fn deadlock<M: Model>(&self, system: &mut System<M>) -> Result<Option<Excursion>, M::Error> {
        let root = self.root.clone().losing(&self.root.events(), Loss::Overlooked);
        let weighed = weighed(&mut system.model, &root, &self.unseen)?;
        self.excursion_in(system, weighed.as_ref().unwrap_or(&root), &[], &Goal::Waiting(Vec::new()))
    }

    fn excursion_in<M: Model>(
        &self,
        system: &mut System<M>,
        root: &Circuit,
        trace: &[Event],
        goal: &Goal,
    ) -> Result<Option<Excursion>, M::Error> {
        let Some(strides) = of_circuit(&mut system.model, root, trace, goal)? else { return Ok(None) };
        let (mut leaves, mut path) = (FxHashMap::default(), Vec::new());
        for stride in strides {
            limits::tick().map_err(Halt::from)?;
            leaves.extend(stride.leaves);
            let target = rebuilt(&mut system.table, self.state, &leaves, &mut 0);
            path.push(Move {
                event: stride.event.or(stride.overlooked.filter(|event| !self.unseen.contains(event))),
                target,
            });
        }
        // Compositions whose operands have ended are still to end themselves.
        while matches!(goal, Goal::Waiting(_) | Goal::Ended(_))
            && let Some(step) = system.moves(path.last().map_or(self.state, |step| step.target))?.first()
            && step.is_silent()
        {
            path.push(*step);
        }
        Ok(Some(if *goal == Goal::Diverging {
            with_cycle(self.state, path)
        } else {
            Excursion { path, cycle: Vec::new() }
        }))
    }
}

/// Cuts the path where its last silent moves first come round.
fn with_cycle(start: State, mut path: Vec<Move>) -> Excursion {
    let silent_from = path.iter().rposition(|step| !step.is_silent()).map_or(0, |last| last + 1);
    let mut met = FxHashMap::default();
    for length in silent_from..=path.len() {
        if let Some(before) = met.insert(length.checked_sub(1).map_or(start, |last| path[last].target), length) {
            path.truncate(length);
            return Excursion { cycle: path.split_off(before), path };
        }
    }
    Excursion { path, cycle: Vec::new() }
}

/// The network, with some leaves in new states. `place` counts the leaves so far.
fn rebuilt(table: &mut Table, written: State, leaves: &FxHashMap<usize, State>, place: &mut usize) -> State {
    let (node, is_network) = (table.node(written), is_network(table, written));
    let mut operand = |state| rebuilt(table, state, leaves, place);
    let node = match node {
        Node::Joint(parallel, left, right) => Node::Joint(parallel, operand(left), operand(right)),
        Node::Hidden(inner, hiding) if is_network => Node::Hidden(operand(inner), hiding),
        Node::Renamed(inner, renaming) if is_network => Node::Renamed(operand(inner), renaming),
        _ => {
            *place += 1;
            return leaves.get(&(*place - 1)).copied().unwrap_or(written);
        }
    };
    table.state(node)
}

/// The same circuit, with summaries that count the events which they overlook, unless those are `unseen`.
fn weighed<M: Model>(model: &mut M, circuit: &Circuit, unseen: &BTreeSet<Event>) -> Result<Option<Circuit>, M::Error> {
    let mut parts = Vec::new();
    for part in &circuit.parts {
        parts.push(match &part.source {
            Source::Leaf { .. } => part.clone(),
            Source::Summary(inner) => {
                let Some(inner) = weighed(model, inner, unseen)? else { return Ok(None) };
                let Some(found) = summary(model, inner, MOST_WEIGHED)? else { return Ok(None) };
                found.piece
            }
        });
    }
    let counts = |way: &Way| way.loss == Some(Loss::Overlooked) && !unseen.contains(&way.event);
    let ways = circuit.ways.iter().map(|way| Way { cost: counts(way).into(), ..way.clone() }).collect();
    Ok(Some(Circuit { parts, ways, ending: circuit.ending }))
}

fn of_piece<M: Model>(
    model: &mut M,
    piece: &Rc<Piece>,
    trace: &[Event],
    goal: &Goal,
) -> Result<Option<Vec<Stride>>, M::Error> {
    match &piece.source {
        Source::Summary(circuit) => of_circuit(model, circuit, trace, goal),
        Source::Leaf { place, states } => {
            let stride = |(event, stage)| Stride { event, overlooked: None, leaves: vec![(*place, states[stage])] };
            Ok(route(&piece.machine, trace, goal)?.map(|route| route.into_iter().map(stride).collect()))
        }
    }
}

fn of_circuit<M: Model>(
    model: &mut M,
    circuit: &Circuit,
    trace: &[Event],
    goal: &Goal,
) -> Result<Option<Vec<Stride>>, M::Error> {
    let Some(product) = circuit.product(model, MOST)? else { return Ok(None) };
    let Some(route) = route(&product.machine, trace, goal)? else { return Ok(None) };
    let (index, mut vector, mut ways) = (circuit.index(), product.vectors.item(0), Vec::new());
    for (event, stage) in route {
        let next = product.vectors.item(stage as u32);
        let fits = |turn: &Turn| turn.vector == *next && circuit.shown(turn) == event;
        let turn = circuit.turns(&index, vector).into_iter().filter(fits).min_by_key(|turn| turn.cost);
        ways.extend(turn.and_then(|turn| turn.way).map(|way| &circuit.ways[way]));
        vector = next;
    }

    let mut queues = Vec::new();
    for (part, piece) in circuit.parts.iter().enumerate() {
        let own = ways.iter().flat_map(|way| &way.doers).filter(|doer| doer.0 == part).map(|doer| doer.1);
        let own_goal = match (goal, circuit.stage(vector, part)) {
            (_, Stage::Diverging) => Goal::Diverging,
            (Goal::Anywhere | Goal::Diverging, _) => Goal::Anywhere,
            (_, Stage::Ended(values)) => Goal::Ended(*values),
            (_, stage) => Goal::Waiting(stage.offers().unwrap_or_default()),
        };
        let Some(strides) = of_piece(model, piece, &Vec::from_iter(own), &own_goal)? else { return Ok(None) };
        queues.push(VecDeque::from(strides));
    }

    let mut strides = Vec::new();
    for way in ways {
        let [event, overlooked] = [None, Some(Loss::Overlooked)].map(|loss| (way.loss == loss).then_some(way.event));
        let mut joint = Stride { event, overlooked, leaves: Vec::new() };
        for &(part, _) in &way.doers {
            strides.extend(std::iter::from_fn(|| queues[part].pop_front_if(|stride| stride.event.is_none())));
            joint.leaves.extend(queues[part].pop_front().unwrap_or_default().leaves);
        }
        strides.push(joint);
    }
    strides.extend(queues.into_iter().flatten());
    Ok(Some(strides))
}

/// A cheapest route with the trace.
fn route(machine: &Machine, trace: &[Event], goal: &Goal) -> Result<Option<Route>, Halt> {
    let divergent = if *goal == Goal::Diverging { machine.divergent() } else { Vec::new() };
    let is_goal = |stage: usize| match goal {
        Goal::Anywhere => true,
        Goal::Waiting(most) => machine.stages[stage].offers().is_some_and(|events| is_subset(&events, most)),
        Goal::Ended(values) => machine.stages[stage] == Stage::Ended(*values),
        Goal::Diverging => divergent[stage],
    };
    let (mut pending, mut came_by) = (BinaryHeap::from([Reverse(((0, 0), (0, 0), None))]), FxHashMap::default());
    while let Some(Reverse(((cost, moves), here @ (stage, done), from))) = pending.pop() {
        limits::tick()?;
        let Entry::Vacant(place) = came_by.entry(here) else { continue };
        place.insert(from);
        if done == trace.len() && is_goal(stage) {
            let back = std::iter::successors(Some(here), |at| came_by[at].map(|(before, _)| before));
            let mut found = Vec::from_iter(back.filter_map(|at| Some((came_by[&at]?.1, at.0))));
            found.reverse();
            found.extend(endless_route(machine, &divergent, stage));
            return Ok(Some(found));
        }
        for edge in machine.stages[stage].edges() {
            if edge.event.is_none_or(|event| trace.get(done) == Some(&event)) {
                let (effort, done) =
                    ((cost + u64::from(edge.cost), moves + 1), done + usize::from(edge.event.is_some()));
                pending.push(Reverse((effort, (edge.target, done), Some((here, edge.event)))));
            }
        }
    }
    Ok(None)
}

/// Silent moves from a divergent stage, until they come to `Diverging` or have gone round several times.
fn endless_route(machine: &Machine, divergent: &[bool], mut stage: usize) -> Route {
    let (mut found, mut visits) = (Vec::new(), FxHashMap::default());
    while let Some(edge) =
        machine.stages[stage].silent_edges().iter().find(|it| divergent.get(it.target) == Some(&true))
        && *visits.entry(stage).and_modify(|count| *count += 1).or_insert(0) < ROUNDS
    {
        stage = edge.target;
        found.push((None, stage));
    }
    found
}
