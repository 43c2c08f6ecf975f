//! What can be seen of an action after each event of a trace, for an animation. It is not proved, and must not know
//! how it is shown.

use crate::actions::Actions;
use crate::evaluator::{Evaluator, constants_under};
use crate::laws::{Laws, action_types, operand};
use crate::names::constant;
use crate::obstacle::Outcome;
use peri_hol::logic::*;
use peri_hol::{Goal, Knowledge, Result};
use peri_kernel::Term;
use peri_machines::{Event, Node, State, System};
use rustc_hash::FxHashSet;

/// The limits on sequential states, and on all states.
const MAX_PARTS: usize = 20_000;
const MAX_STATES: usize = 200_000;

/// The operators that make a network of an action.
const WIRING: &[&str] = &[
    constant::hide,
    constant::rename,
    constant::interrupt,
    constant::sync,
    constant::sync_with,
    constant::parallel,
    constant::Sync,
    constant::Parallel,
];

/// All the ways in which the action may have gone along one trace.
#[derive(Default)]
pub struct View {
    /// The last event of that trace, as a value.
    pub event: Option<Term>,
    /// The values of the variables, wherever an event is on offer.
    pub states: Vec<Term>,
    pub offers: Vec<Offered>,
    /// The values with which it can end.
    pub endings: Vec<Term>,
    pub can_deadlock: bool,
    pub can_diverge: bool,
}

pub struct Offered {
    pub event: Term,
    pub may_be_refused: bool,
}

/// Whether the action has a `process`, or operators that wire components together.
pub fn is_system(knowledge: &Knowledge, action: &Term) -> bool {
    let is_wiring = |it| WIRING.iter().any(|name| knowledge.signature.is_original(it, name));
    constants_under(knowledge, action).into_iter().any(|it| knowledge.recursion(it).is_some() || is_wiring(it))
}

/// One view for the start, and one after each event, for as far as the action can do them. None if it meets something
/// that cannot be explored.
pub fn views(knowledge: &Knowledge, action: &Term, initial: &Term, trace: &[Term]) -> Result<Option<Vec<View>>> {
    let Some(types) = action_types(knowledge, action.ty()) else { return Ok(None) };
    let follow = || {
        let claim = apply_constant(knowledge.constant(constant::Deterministic)?, [action])?;
        let mut laws = Laws::new(Evaluator::new(knowledge, &[], &Goal::new(claim))?, types);
        let started = laws.term(constant::started, &[initial, action])?;
        Viewer { system: System::new(Actions::new(laws, MAX_PARTS), MAX_STATES), initial }.along(&started, trace)
    };
    match follow() {
        Err(obstacle) if obstacle.is_fatal() => Err(obstacle.into_error(":animate")),
        outcome => Ok(outcome.ok()),
    }
}

struct Viewer<'a, 'k> {
    system: System<Actions<'k>>,
    initial: &'a Term,
}

fn add_new(items: &mut Vec<Term>, item: Term) {
    items.extend((!items.contains(&item)).then_some(item));
}

impl Viewer<'_, '_> {
    fn along(&mut self, started: &Term, trace: &[Term]) -> Outcome<Vec<View>> {
        let start = self.system.model.start(&mut self.system.table, started)?.state;
        let mut states = self.closure(vec![start])?;
        let mut views = vec![self.view(&states)?];
        for written in trace {
            let value = rhs(&self.system.model.laws.data.normal(written)?)?.clone();
            let (event, mut targets) = (Some(Event(self.system.model.terms.number(value.clone()))), Vec::new());
            for state in &states {
                targets.extend(self.system.moves(*state)?.iter().filter(|it| it.event == event).map(|it| it.target));
            }
            if targets.is_empty() {
                break;
            }
            states = self.closure(targets)?;
            views.push(View { event: Some(value), ..self.view(&states)? });
        }
        Ok(views)
    }

    /// With all that they reach silently, depth first.
    fn closure(&mut self, mut pending: Vec<State>) -> Outcome<Vec<State>> {
        let (mut met, mut found) = (FxHashSet::default(), Vec::new());
        pending.reverse();
        while let Some(state) = pending.pop() {
            if met.insert(state) {
                found.push(state);
                pending.extend(self.system.moves(state)?.iter().rev().filter(|it| it.is_silent()).map(|it| it.target));
            }
        }
        Ok(found)
    }

    fn view(&mut self, states: &[State]) -> Outcome<View> {
        let (mut view, mut events, mut menus) = (View::default(), Vec::new(), Vec::new());
        for &state in states {
            let moves = self.system.moves(state)?;
            let menu: FxHashSet<Event> = moves.iter().filter_map(|step| step.event).collect();
            match self.system.table.node(state) {
                Node::Chaos => view.can_diverge = true,
                Node::Ended(values) => add_new(&mut view.endings, self.system.model.item(values.0)),
                _ => view.can_deadlock |= moves.is_empty(),
            }
            if !menu.is_empty() {
                add_new(&mut view.states, self.variables(state)?.unwrap_or(self.initial.clone()));
                events.extend(menu.iter().map(|event| (self.system.model.item(event.0), *event)));
            }
            menus.extend(moves.iter().all(|step| !step.is_silent()).then_some(menu));
        }
        events.sort_by(|a, b| self.system.model.laws.data.order(&a.0, &b.0));
        events.dedup();
        let offered = |(event, number)| Offered { event, may_be_refused: menus.iter().any(|it| !it.contains(&number)) };
        Ok(View { offers: events.into_iter().map(offered).collect(), ..view })
    }

    /// The values of the variables. Those of a network are what it would end with, if its sides ended now.
    fn variables(&mut self, state: State) -> Outcome<Option<Term>> {
        if self.initial.as_app().is_none() {
            return Ok(None);
        }
        Ok(match self.system.table.node(state) {
            Node::Ended(values) => Some(self.system.model.item(values.0)),
            Node::Prefix(prefix) => Some(self.at_prefix(&self.system.model.item(prefix.0))?),
            Node::Sequence(inner, _) | Node::Hidden(inner, _) | Node::Renamed(inner, _) => self.variables(inner)?,
            Node::Internal(left, right) | Node::External(left, right) | Node::Interrupt(left, right) => {
                self.variables(left)?.or(self.variables(right)?)
            }
            Node::Joint(parallel, left, right) => {
                let (left, right) = (self.variables(left)?, self.variables(right)?);
                let Some(either) = left.clone().or(right.clone()) else { return Ok(None) };
                let sides = [left.as_ref().unwrap_or(&either), right.as_ref().unwrap_or(&either), &either];
                let merged = apply(operand(&self.system.model.item(parallel.0), 0)?, sides)?;
                Some(rhs(&self.system.model.laws.data.normal(&merged)?)?.clone())
            }
            Node::Stop | Node::Chaos | Node::Listed(_) => None,
        })
    }

    /// For `started(s, e → P)`. Inside a block, the values are those that the block carries beside its own.
    fn at_prefix(&self, started: &Term) -> Outcome<Term> {
        let rest = operand(operand(started, 0)?, 0)?;
        let is_block = self.system.model.laws.knowledge.signature.has_head(rest, constant::in_block);
        let mut values = if is_block { operand(rest, 2)? } else { operand(started, 1)? };
        while values.ty() != self.initial.ty() {
            values = operand(values, 0)?;
        }
        Ok(values.clone())
    }
}
