//! A run to a fault: finding one in a graph, and taking it with values in place of the parameters.
//! It must not know why the specification does not allow it.

use super::controls::State;
use super::graph::{End, Graph, Seen};
use super::machine::Machine;
use super::names::theorem;
use super::paths::Path;
use super::relation::Clauses;
use super::terms::{beyond, each_with, giving};
use crate::laws::operand;
use crate::obstacle::Outcome;
use peri_hol::logic::is_true;
use peri_horn::Leg;
use peri_kernel::{Subst, Term, Thm};
use std::collections::VecDeque;

/// A run is proved step by step, so it may have no more than these.
const MAX_STEPS: i64 = 200_000;

/// A cycle to show is looked for among so many states.
const MAX_CYCLING: usize = 300;

/// Edges from the start to a fault, each with the values of its variables.
pub type Way = Vec<(usize, Vec<Term>)>;

/// One move of the implementation.
pub struct Step {
    pub event: Option<Term>,
    pub next: State,
    /// `⊢ Reaches(state, ⟨event⟩, next)`
    pub reaches: Thm,
}

pub struct Walk {
    pub first: State,
    pub steps: Vec<Step>,
    /// Its theorem, if it has one, is about the last state and has no hypotheses.
    pub seen: Seen,
}

impl Walk {
    pub fn last(&self) -> &State {
        self.steps.last().map_or(&self.first, |step| &step.next)
    }

    pub fn length(&self) -> usize {
        self.steps.iter().filter(|step| step.event.is_some()).count()
    }
}

impl Machine<'_> {
    /// A way that is open whatever the values are.
    pub fn certain_way(&mut self, graph: &Graph) -> Outcome<Option<Way>> {
        let Some(edges) = graph.way_to_fault(|edge| edge.conditions.is_empty()) else { return Ok(None) };
        let plain =
            |edge: usize| graph.edges[edge].variables.iter().map(|it| self.plain_value(it)).collect::<Outcome<_>>();
        edges.into_iter().map(|edge| Ok((edge, plain(edge)?))).collect::<Outcome<_>>().map(Some)
    }

    /// From the solver's run.
    pub fn way_of(&mut self, graph: &Graph, clauses: &Clauses<'_>, legs: &[Leg]) -> Outcome<Way> {
        let length =
            legs.iter().fold(0i64, |sum, leg| sum.saturating_add(leg.rounds.saturating_mul(leg.steps.len() as i64)));
        if length > MAX_STEPS {
            return Err(beyond(format!("it seems to fail after {length} steps, and only {MAX_STEPS} can be proved")));
        }
        let mut way = Vec::new();
        for (leg, round) in legs.iter().flat_map(|leg| (0..leg.rounds).map(move |round| (leg, round))) {
            for step in &leg.steps {
                let number = clauses.edges[step.obligation];
                let edge = &graph.edges[number];
                let first = clauses.bound(edge).len() - edge.variables.len();
                let values = edge.variables.iter().enumerate().map(|(position, variable)| {
                    let value = step.values.get(first + position).copied().flatten();
                    let value = value.and_then(|it| {
                        self.scalar(variable.ty(), it.change.checked_mul(round)?.checked_add(it.first)?)
                    });
                    value.map_or_else(|| self.plain_value(variable), Ok)
                });
                way.push((number, values.collect::<Outcome<_>>()?));
            }
        }
        Ok(way)
    }

    pub fn all_simplified(&mut self, terms: &[Term], values: &Subst) -> Outcome<Vec<Term>> {
        each_with(terms, values)?.iter().map(|term| self.simplified(term)).collect()
    }

    /// Takes the implementation along the way, from its first state.
    pub fn walk(&mut self, graph: &Graph, way: &Way, first: State) -> Outcome<Walk> {
        let (mut steps, mut parameters) = (Vec::<Step>::new(), Vec::new());
        for (number, inputs) in way {
            let (edge, state) = (&graph.edges[*number], steps.last().map_or(&first, |step| &step.next));
            let variables = edge.from.iter().flat_map(|from| &graph.points[*from].parameters).chain(&edge.variables);
            let values = giving(variables, parameters.iter().chain(inputs));
            if let Some((taken, witnesses)) = &edge.taken {
                let witnesses = self.all_simplified(witnesses, &values)?;
                steps.push(self.step(&state.clone(), *taken, &witnesses)?);
            }
            let seen = match &edge.end {
                End::To { values: next, .. } => {
                    parameters = self.all_simplified(next, &values)?;
                    continue;
                }
                End::Fault(Seen::Diverging(thm)) => {
                    let state = edge.from.map(|from| graph.points[from].implementation.with(&values)).transpose()?;
                    let evaluation = self.evaluated(state.as_ref().unwrap_or(&first))?.1;
                    let mut thm = evaluation.sym()?.trans(&thm.subst(&values)?)?;
                    for condition in each_with(&edge.conditions, &values)? {
                        thm = self.prove(&Path::default(), &condition)?.prove_hyp(&thm);
                    }
                    Seen::Diverging(thm)
                }
                End::Fault(seen) => seen.clone(),
            };
            return Ok(Walk { first, steps, seen });
        }
        Err(beyond("the solver's run does not end in a fault"))
    }

    /// Silent moves that lead from the state, or from one soon after it, back to there: those before it, and those round.
    pub fn silent_cycle(&mut self, first: &State) -> Outcome<Option<[Vec<State>; 2]>> {
        let (mut pending, mut seen) = (VecDeque::from([vec![first.clone()]]), 0);
        while let Some(trail) = pending.pop_front().filter(|_| seen < MAX_CYCLING) {
            let state = &trail[trail.len() - 1];
            for step in self.behaviour(&state.control)?.iter().flat_map(|it| &it.moves).filter(|it| it.event.is_none())
            {
                let Some((values, open)) = self.witnesses(&step.variables, &step.guard.subst(&state.values())?)? else {
                    continue;
                };
                let values = step.at(state, &each_with(&values, &self.plain_values(&open)?)?);
                if is_true(&self.simplified(&step.guard.subst(&values)?)?) {
                    let next = self.evaluated(&step.next.with(&values)?)?.0;
                    let (again, longer) = (trail.iter().position(|it| *it == next), [&trail[..], &[next]].concat());
                    if let Some(again) = again {
                        return Ok(Some([longer[1..=again].to_vec(), longer[again + 1..].to_vec()]));
                    }
                    pending.push_back(longer);
                    seen += 1;
                }
            }
        }
        Ok(None)
    }

    fn step(&mut self, state: &State, number: usize, witnesses: &[Term]) -> Outcome<Step> {
        let behaviour = self.behaviour(&state.control)?;
        let step = behaviour
            .as_ref()
            .and_then(|it| it.moves.get(number))
            .ok_or_else(|| beyond("a state has lost its moves"))?;
        let values = step.at(state, witnesses);
        let guard = self.prove(&Path::default(), &step.guard.subst(&values)?)?;
        let (next, mut reaches) = self.take(step, &values, &guard)?;
        let event = step.event.as_ref().map(|event| self.value(&event.subst(&values)?)).transpose()?;
        if let Some(event) = &event {
            reaches = self.by(theorem::Reaches_same_event, &[], &[&reaches, event])?;
        }
        Ok(Step { event: event.map(|it| operand(it.concl(), 0).cloned()).transpose()?, next, reaches })
    }
}
