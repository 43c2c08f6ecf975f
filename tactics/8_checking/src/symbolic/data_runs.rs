//! A run to a fault whose conditions speak of strings, other data or recursive functions, of which the solver of Horn
//! clauses knows nothing. The evaluator looks for values along the shortest paths. It must not know how a run is proved.

use super::graph::{End, Graph};
use super::machine::Machine;
use super::runs::Way;
use super::terms::{each_with, giving};
use crate::obstacle::Outcome;
use peri_counterexamples::evaluation::{Finder, Query};
use peri_hol::logic::*;
use peri_hol::search::Effort;
use peri_kernel::{Constant, Term, Type};
use std::collections::VecDeque;

/// How many paths are followed, and for how many of them values are sought.
const MAX_PATHS: usize = 500;
const MAX_QUERIES: usize = 24;

/// A path from the start, over variables of its own.
#[derive(Clone, Default)]
struct Trail {
    way: Way,
    conditions: Vec<Term>,
    /// Of the point that it has come to.
    parameters: Vec<Term>,
}

impl Trail {
    fn variables(&self) -> Vec<Term> {
        self.way.iter().flat_map(|(_, variables)| variables).cloned().collect()
    }
}

impl Machine<'_> {
    pub fn way_with_data(&mut self, graph: &Graph) -> Outcome<Option<Way>> {
        let is_data = |part: &Term| match as_constant(part) {
            Some(constant) => self.knowledge.inductive(constant).is_some() || self.is_users_own(constant),
            None => as_var(part).is_some() && part.ty() != Type::bool() && self.numbers.sort(part.ty()).is_none(),
        };
        if !graph.edges.iter().flat_map(|edge| &edge.conditions).any(|condition| any_part(condition, is_data)) {
            return Ok(None);
        }
        let (mut finder, mut queries) = (Finder::new(self.knowledge, Effort::Low), 0);
        let mut pending = VecDeque::from([(Trail::default(), 0)]);
        for _ in 0..MAX_PATHS {
            let Some((trail, edge)) = pending.pop_front().filter(|_| queries < MAX_QUERIES && !finder.is_spent())
            else {
                break;
            };
            let Some(trail) = self.extended(graph, trail, edge)? else { continue };
            if let Some(point) = graph.edges[edge].target() {
                pending.extend(graph.points[point].edges.iter().map(|next| (trail.clone(), *next)));
                continue;
            }
            let query = Query { variables: trail.variables(), formula: mk_conjs(&trail.conditions)?, shortest: None };
            if let Some(values) = finder.solve(&query)? {
                let values = giving(&query.variables, &values);
                let with_values = |(edge, variables): &(usize, Vec<Term>)| Ok((*edge, each_with(variables, &values)?));
                return trail.way.iter().map(with_values).collect::<Outcome<_>>().map(Some);
            }
            queries += 1;
        }
        Ok(None)
    }

    /// Such a function is left in a condition only if it is recursive.
    fn is_users_own(&self, function: Constant) -> bool {
        self.knowledge.definition(function).is_some() && !self.knowledge.is_opaque(function)
    }

    /// The trail and then the edge, unless that is plainly closed.
    fn extended(&mut self, graph: &Graph, mut trail: Trail, number: usize) -> Outcome<Option<Trail>> {
        let edge = &graph.edges[number];
        let renamed = |(x, n): (&Term, usize)| Term::var(format!("°w{n}").as_str(), x.ty());
        let inputs = Vec::from_iter(edge.variables.iter().zip(trail.variables().len()..).map(renamed));
        let variables = edge.from.iter().flat_map(|from| &graph.points[*from].parameters).chain(&edge.variables);
        let values = giving(variables, trail.parameters.iter().chain(&inputs));
        trail.conditions.extend(self.all_simplified(&edge.conditions, &values)?);
        if let End::To { values: next, .. } = &edge.end {
            trail.parameters = self.all_simplified(next, &values)?;
        }
        trail.way.push((number, inputs));
        Ok((!trail.conditions.iter().any(is_false)).then_some(trail))
    }
}
