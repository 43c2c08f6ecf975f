//! What a search of pairs gives: points with parameters, and guarded edges between them. Each point has its proof,
//! with a hole for each edge. It must not know how the holes are filled.

use super::controls::State;
use peri_kernel::{Term, Thm};
use std::collections::VecDeque;

/// The states in which the specification may be, and the state of the implementation.
pub struct Point {
    pub parameters: Vec<Term>,
    /// Each says whether its silent moves have been followed already.
    pub specification: Vec<(State, bool)>,
    pub implementation: State,
    /// `holes ⊢ conforms_below(k, n + 1, specification, implementation)`, once the point has been visited.
    pub proof: Option<Thm>,
    pub edges: Vec<usize>,
}

/// Its hole is `∀ variables • conditions ⇒ what is needed of the end`.
pub struct Edge {
    /// None for the start.
    pub from: Option<usize>,
    pub variables: Vec<Term>,
    pub conditions: Vec<Term>,
    /// The implementation's move, if it makes one, and the values of that move's variables.
    pub taken: Option<(usize, Vec<Term>)>,
    pub end: End,
}

pub enum End {
    To { point: usize, values: Vec<Term>, is_silent: bool },
    Fault(Seen),
}

/// What the implementation does, and the specification does not.
#[derive(Clone)]
pub enum Seen {
    /// `conditions ⊢ implementation = Chaos`
    Diverging(Thm),
    Doing,
    Refusing,
    Ending,
}

/// The start is the first edge.
#[derive(Default)]
pub struct Graph {
    pub points: Vec<Point>,
    pub edges: Vec<Edge>,
}

impl Edge {
    pub fn target(&self) -> Option<usize> {
        if let End::To { point, .. } = self.end { Some(point) } else { None }
    }

    pub fn silent_target(&self) -> Option<usize> {
        if let End::To { point, is_silent: true, .. } = self.end { Some(point) } else { None }
    }
}

/// The sets of points that silent edges go round in. Silent edges lead only to the same set or an earlier one.
pub struct Circles {
    pub sets: Vec<Vec<usize>>,
    pub set_of: Vec<usize>,
}

impl Circles {
    /// Whether the edge is silent and lies on a cycle of such.
    pub fn goes_round(&self, edge: &Edge) -> bool {
        edge.from.zip(edge.silent_target()).is_some_and(|(from, to)| self.set_of[from] == self.set_of[to])
    }
}

/// The vertices that are new, in the order in which a depth-first search from `first` is done with them.
fn finishing(first: usize, next: &[Vec<usize>], is_seen: &mut [bool]) -> Vec<usize> {
    let (mut done, mut stack) = (Vec::new(), Vec::new());
    stack.extend((!std::mem::replace(&mut is_seen[first], true)).then(|| (first, next[first].iter())));
    while let Some((vertex, rest)) = stack.last_mut() {
        match rest.find(|other| !std::mem::replace(&mut is_seen[**other], true)) {
            Some(other) => stack.push((*other, next[*other].iter())),
            None => {
                done.push(*vertex);
                stack.pop();
            }
        }
    }
    done
}

impl Graph {
    pub fn add_edge(&mut self, edge: Edge) {
        edge.from.iter().for_each(|from| self.points[*from].edges.push(self.edges.len()));
        self.edges.push(edge);
    }

    /// By Kosaraju's method.
    pub fn circles(&self) -> Circles {
        let count = self.points.len();
        let (mut forwards, mut backwards) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for (from, to) in self.edges.iter().filter_map(|edge| edge.from.zip(edge.silent_target())) {
            forwards[from].push(to);
            backwards[to].push(from);
        }
        let mut is_seen = vec![false; count];
        let order = Vec::from_iter((0..count).flat_map(|point| finishing(point, &backwards, &mut is_seen)));
        is_seen.fill(false);
        let sets = order.into_iter().rev().map(|point| finishing(point, &forwards, &mut is_seen));
        let (sets, mut set_of) = (Vec::from_iter(sets.filter(|set| !set.is_empty())), vec![0; count]);
        for (number, set) in sets.iter().enumerate() {
            set.iter().for_each(|point| set_of[*point] = number);
        }
        Circles { sets, set_of }
    }

    /// The edges that can be reached by edges which pass the test, those after the fewest events first.
    /// Each has the position in the list of the edge before it.
    pub fn by_distance(&self, is_open: impl Fn(&Edge) -> bool) -> Vec<(usize, Option<usize>)> {
        let (mut found, mut is_seen) = (Vec::new(), vec![false; self.points.len()]);
        let mut pending = VecDeque::from_iter(self.edges.first().map(|_| (0, None)));
        while let Some((number, before)) = pending.pop_front() {
            let edge = &self.edges[number];
            if !is_open(edge) {
                continue;
            }
            found.push((number, before));
            let target = edge.target().filter(|point| !std::mem::replace(&mut is_seen[*point], true));
            for next in target.iter().flat_map(|point| &self.points[*point].edges) {
                match self.edges[*next].end {
                    End::To { is_silent: false, .. } | End::Fault(Seen::Doing) => {
                        pending.push_back((*next, Some(found.len() - 1)))
                    }
                    _ => pending.push_front((*next, Some(found.len() - 1))),
                }
            }
        }
        found
    }

    /// A shortest way to a fault by edges that pass the test.
    pub fn way_to_fault(&self, is_open: impl Fn(&Edge) -> bool) -> Option<Vec<usize>> {
        let found = self.by_distance(is_open);
        let last = found.iter().position(|(edge, _)| self.edges[*edge].target().is_none())?;
        let mut way = Vec::from_iter(std::iter::successors(Some(last), |at| found[*at].1).map(|at| found[at].0));
        way.reverse();
        Some(way)
    }
}
