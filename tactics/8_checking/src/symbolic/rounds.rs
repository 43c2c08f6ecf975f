//! The ways in which a state can come back to its own control state unseen, and the sets of data that it need then
//! never leave. Nothing here is proved, and it must not know how.

use super::controls::{Move, State};
use super::machine::Machine;
use super::names::constant;
use super::terms::{each_with, giving, numbered};
use crate::obstacle::Outcome;
use peri_hol::logic::*;
use peri_horn::Problem;
use peri_kernel::{Term, Type};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

const MAX_ROUNDS: usize = 12;
const MAX_STATES: usize = 500;

/// A state that may come round. Each of its data is a constant or one of the variables.
pub struct Circuit {
    pub start: State,
    pub variables: Vec<Term>,
    /// The events that are not seen. A round then has at least one of them.
    pub hidden: Option<Term>,
}

#[derive(Clone)]
struct Trail {
    state: State,
    inputs: Vec<Term>,
    conditions: Vec<Term>,
    has_event: bool,
}

impl Circuit {
    /// The values of the variables at which the start is this state, and what must hold for that.
    pub fn closing(&self, state: &State) -> Outcome<Option<(Vec<Term>, Term)>> {
        let position = |variable| self.start.data.iter().position(|it| it == variable);
        let values = self.variables.iter().map(|it| state.data.get(position(it)?).cloned()).collect::<Option<Vec<_>>>();
        let Some(values) = values.filter(|_| state.control.number == self.start.control.number) else {
            return Ok(None);
        };
        let again = each_with(&self.start.data, &giving(&self.variables, &values))?;
        let same = state.data.iter().zip(&again).map(|(own, again)| mk_eq(own, again));
        Ok(Some((values, mk_conjs(&same.collect::<Result<Vec<_>, _>>()?)?)))
    }
}

impl Machine<'_> {
    /// What must hold for the move to be made, and not seen. None if it is always seen.
    pub fn unseen_guard(&mut self, step: &Move, state: &State, hidden: Option<&Term>) -> Outcome<Option<Term>> {
        let guard = step.guard.subst(&state.values())?;
        Ok(match (&step.event, hidden) {
            (None, _) => Some(guard),
            (Some(event), Some(hidden)) => {
                Some(mk_conj(&guard, &self.laws.binary(constant::member, &event.subst(&state.values())?, hidden)?)?)
            }
            (Some(_), None) => None,
        })
    }

    fn after(&mut self, trail: &Trail, step: &Move, hidden: Option<&Term>) -> Outcome<Option<Trail>> {
        let Some(guard) = self.unseen_guard(step, &trail.state, hidden)? else { return Ok(None) };
        let Some((values, open)) = self.witnesses(&step.variables, &guard)? else { return Ok(None) };
        let inputs = open.iter().enumerate().map(|(i, it)| numbered("".into(), 'c', trail.inputs.len() + i, it.ty()));
        let (inputs, mut next) = (Vec::from_iter(inputs), trail.clone());
        let values = each_with(&values, &giving(&open, &inputs))?;
        next.conditions.push(self.simplified(&guard.subst(&giving(&step.variables, &values))?)?);
        next.conditions.retain(|condition| !is_true(condition));
        next.state = self.evaluated(&step.next.with(&step.at(&trail.state, &values))?)?.0;
        next.inputs.extend(inputs);
        next.has_event |= step.event.is_some();
        Ok(Some(next).filter(|it| !it.conditions.iter().any(is_false)))
    }

    /// Formulas in the variables, of which each seems to let the circuit go round and then holds again.
    pub fn traps(&mut self, circuit: &Circuit) -> Outcome<Vec<Term>> {
        let types = Vec::from_iter(circuit.variables.iter().map(Term::ty));
        let inside = numbered("".into(), 'T', 0, function_type(&types, Type::bool()));
        let first =
            Trail { state: circuit.start.clone(), inputs: Vec::new(), conditions: Vec::new(), has_event: false };
        let (mut pending, mut seen, mut obligations) = (VecDeque::from([first]), FxHashSet::default(), Vec::new());
        while let Some(trail) =
            pending.pop_front().filter(|_| seen.len() < MAX_STATES && obligations.len() < MAX_ROUNDS)
        {
            for step in self.behaviour(&trail.state.control)?.iter().flat_map(|it| &it.moves) {
                let Some(next) = self.after(&trail, step, circuit.hidden.as_ref())? else { continue };
                let closing = circuit.closing(&next.state)?.filter(|_| next.has_event || circuit.hidden.is_none());
                let same = closing.as_ref().map(|(_, same)| self.simplified(same)).transpose()?;
                match closing.zip(same).filter(|(_, same)| !is_false(same)) {
                    Some((_, same)) if is_true(&same) && next.conditions.is_empty() => return Ok(vec![mk_true()]),
                    Some(((values, _), same)) => {
                        let premises = [&[apply(&inside, &circuit.variables)?, same][..], &next.conditions].concat();
                        let bound = [&circuit.variables[..], &next.inputs].concat();
                        obligations.push(mk_foralls(&bound, mk_imps(&premises, apply(&inside, &values)?)?)?);
                    }
                    None if seen.insert((
                        next.state.control.number,
                        next.state.data.clone(),
                        next.conditions.clone(),
                    )) =>
                    {
                        pending.push_back(next);
                    }
                    None => {}
                }
            }
        }
        if obligations.is_empty() {
            return Ok(Vec::new());
        }
        let sets =
            peri_horn::traps(self.knowledge, &Problem { unknowns: vec![inside], obligations, ..Problem::default() })?;
        sets.into_iter().map(|set| Ok(circuit.variables.iter().try_fold(set, |rest, x| body_at(&rest, x))?)).collect()
    }
}
