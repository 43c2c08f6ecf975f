//! The Horn problem of a graph: an invariant for each point that rules out its faults, and ranks that its silent cycles
//! lower. It must not know how the answer is proved.

use super::graph::{Circles, Edge, End, Graph};
use super::machine::Machine;
use super::terms::numbered;
use crate::obstacle::Outcome;
use peri_hol::logic::*;
use peri_horn::{Descent, Problem, length_of};
use peri_kernel::{Term, Type};
use rustc_hash::FxHashMap;

/// For each point, a formula and a list of integers in its parameters.
pub struct Relation {
    pub invariants: Vec<Term>,
    pub ranks: Vec<Vec<Term>>,
}

/// Only points that lead to a fault or a cycle are in it, each with only the parameters that bear on that.
pub struct Clauses<'g> {
    /// Of the lists that parameters are given, simplified.
    lengths: FxHashMap<Term, Term>,
    graph: &'g Graph,
    /// By point: the positions of its parameters that matter, unless it does not matter itself.
    live: Vec<Option<Vec<usize>>>,
    /// The point of each unknown and of each rank, and the edge of each obligation.
    points: Vec<usize>,
    ranked: Vec<usize>,
    pub edges: Vec<usize>,
    pub problem: Problem,
}

/// Grows the sets of parameters that matter backwards from the edges that are `needed`.
fn liveness(graph: &Graph, needed: impl Fn(&Edge) -> bool) -> Vec<Option<Vec<usize>>> {
    let mut incoming = vec![Vec::new(); graph.points.len()];
    graph.edges.iter().for_each(|edge| edge.target().into_iter().for_each(|point| incoming[point].push(edge)));
    let mut live: Vec<Option<Vec<usize>>> = vec![None; graph.points.len()];
    let mut pending = Vec::from_iter(graph.edges.iter().filter(|edge| needed(edge)));
    while let Some(edge) = pending.pop() {
        let Some(from) = edge.from else { continue };
        let mut read = Vec::from_iter(&edge.conditions);
        if let End::To { point, values, .. } = &edge.end {
            read.extend(live[*point].iter().flatten().map(|position| &values[*position]));
        }
        let is_live = |(position, parameter): &(usize, &Term)| {
            live[from].iter().flatten().any(|it| it == position) || read.iter().any(|term| term.has_free(parameter))
        };
        let grown = Some(graph.points[from].parameters.iter().enumerate().filter(is_live).map(|it| it.0).collect());
        if live[from] != grown {
            live[from] = grown;
            pending.extend(&incoming[from]);
        }
    }
    live
}

impl<'g> Clauses<'g> {
    /// Ranks are asked for only if the `circles` are given.
    pub fn of(machine: &mut Machine<'_>, graph: &'g Graph, circles: Option<&Circles>) -> Outcome<Self> {
        let goes_round = |edge: &Edge| circles.is_some_and(|circles| circles.goes_round(edge));
        let given =
            graph.edges.iter().flat_map(|edge| if let End::To { values, .. } = &edge.end { &values[..] } else { &[] });
        let mut lengths = FxHashMap::default();
        for list in given.chain(graph.points.iter().flat_map(|point| &point.parameters)) {
            if let Some(length) = length_of(machine.knowledge, list) {
                lengths.insert(list.clone(), machine.simplified(&length)?);
            }
        }
        let live = liveness(graph, |edge| edge.target().is_none() || goes_round(edge));
        let points = Vec::from_iter((0..live.len()).filter(|point| live[*point].is_some()));
        let mut ranked = Vec::from_iter(graph.edges.iter().filter(|it| goes_round(it)).filter_map(|edge| edge.from));
        ranked.sort_unstable();
        ranked.dedup();
        let mut this = Clauses { lengths, graph, live, points, ranked, edges: Vec::new(), problem: Problem::default() };
        let unknowns = this.points.iter().map(|point| predicate('I', *point, &this.parameters(*point)));
        this.problem.unknowns = unknowns.collect();
        let mut descents = FxHashMap::default();
        for (number, edge) in graph.edges.iter().enumerate() {
            let mut claim = match &edge.end {
                End::Fault(_) => mk_false(),
                End::To { point, .. } if this.live[*point].is_none() => continue,
                End::To { point, values, .. } => this.holds(*point, values)?,
            };
            if let (Some(from), End::To { point, values, .. }, true) = (edge.from, &edge.end, goes_round(edge)) {
                let (before, rank) = (this.parameters(from), |point| this.ranked.partition_point(|it| *it < point));
                let both = [&before[..], &this.arguments(*point, values)].concat();
                let relation = descents.entry((from, *point)).or_insert_with(|| {
                    let relation = predicate('L', this.problem.descents.len(), &both);
                    let (from, to) = (rank(from), rank(*point));
                    this.problem.descents.push(Descent { relation: relation.clone(), from, to, before: before.len() });
                    relation
                });
                claim = mk_conj(&claim, &apply(relation, &both)?)?;
            }
            let source = edge.from.map(|from| this.holds(from, &graph.points[from].parameters)).transpose()?;
            let premises = Vec::from_iter(source.into_iter().chain(edge.conditions.iter().cloned()));
            this.problem.obligations.push(mk_foralls(&this.bound(edge), mk_imps(&premises, claim)?)?);
            this.edges.push(number);
        }
        Ok(this)
    }

    /// The variables of the edge's obligation.
    pub fn bound(&self, edge: &Edge) -> Vec<Term> {
        let live = edge.from.into_iter().flat_map(|from| self.live_of(from, &self.graph.points[from].parameters));
        live.chain(&edge.variables).cloned().collect()
    }

    fn live_of<'t>(&'t self, point: usize, values: &'t [Term]) -> impl Iterator<Item = &'t Term> {
        self.live[point].iter().flatten().map(|position| &values[*position])
    }

    /// A list comes with its length, which is all that arithmetic can say of it.
    fn arguments(&self, point: usize, values: &[Term]) -> Vec<Term> {
        self.live_of(point, values).flat_map(|it| [Some(it.clone()), self.lengths.get(it).cloned()]).flatten().collect()
    }

    fn parameters(&self, point: usize) -> Vec<Term> {
        self.arguments(point, &self.graph.points[point].parameters)
    }

    fn unknown_of(&self, point: usize) -> usize {
        self.points.partition_point(|it| *it < point)
    }

    fn holds(&self, point: usize, values: &[Term]) -> Outcome<Term> {
        Ok(apply(&self.problem.unknowns[self.unknown_of(point)], &self.arguments(point, values))?)
    }

    /// Offers the solver a formula in the parameters of a point.
    pub fn add_hint(&mut self, point: usize, hint: &Term) -> Outcome<()> {
        let known = self.parameters(point);
        if self.live[point].is_some() && free_vars(hint).iter().all(|variable| known.contains(variable)) {
            let blank = |(position, it): (usize, &Term)| {
                as_var(it).map_or(numbered("".into(), 'h', position, it.ty()), |_| it.clone())
            };
            let variables = Vec::from_iter(known.iter().enumerate().map(blank));
            self.problem.hints.push((self.unknown_of(point), lambdas(&variables, hint)?));
        }
        Ok(())
    }

    /// From the solver's functions.
    pub fn relation(&self, invariants: &[Term], ranks: &[Vec<Term>]) -> Outcome<Relation> {
        let count = self.graph.points.len();
        let mut relation = Relation { invariants: vec![mk_true(); count], ranks: vec![Vec::new(); count] };
        let at = |function: &Term, point: usize| {
            Outcome::Ok(self.parameters(point).iter().try_fold(function.clone(), |rest, it| body_at(&rest, it))?)
        };
        for (point, invariant) in self.points.iter().zip(invariants) {
            relation.invariants[*point] = at(invariant, *point)?;
        }
        for (point, rank) in self.ranked.iter().zip(ranks) {
            relation.ranks[*point] = rank.iter().map(|part| at(part, *point)).collect::<Outcome<_>>()?;
        }
        Ok(relation)
    }
}

fn predicate(mark: char, number: usize, arguments: &[Term]) -> Term {
    numbered("".into(), mark, number, function_type(&Vec::from_iter(arguments.iter().map(Term::ty)), Type::bool()))
}
