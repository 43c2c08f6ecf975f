//! Running a Circus action one event at a time. Nothing here is proved. It must not know terminals.
//!
//! An animation follows every way in which the action may have gone. A system runs on the machines of the checker,
//! which need the values. Anything else is interpreted here: values that nobody has chosen yet stay unknown, under
//! conditions, until an event fixes them.

mod alphabet;
mod contracts;
mod filters;
mod machine;
pub(crate) mod names;
mod networks;
mod offers;
mod process;
mod replay;
mod steps;
mod systems;

use super::Scope;
use crate::error::Located;
use crate::{Context, Mistake, Result};
use alphabet::{only_argument, parts_of};
use names::{constant, types};
use peri_kernel::{Name, Term, Type};
use peri_syntax::Span;
use peri_syntax::lexer::tokens;
use peri_tactics::Knowledge;
use peri_tactics::evaluation::Values;
use peri_tactics::logic::*;
use peri_tactics::machines::is_system;
use process::{Branch, Process};
use systems::Origin;

/// Persistent: an event gives the next animation.
#[derive(Clone)]
pub struct Animation {
    context: Context,
    event_type: Type,
    /// Given while it runs on machines. Otherwise it has branches.
    origin: Option<Origin>,
    branches: Vec<Branch>,
    pub trace: Vec<Term>,
    /// The states in which the action may be waiting, each as its variables with their values.
    pub states: Vec<Vec<(Name, Term)>>,
    pub offers: Vec<Choice>,
    /// Each way of going no further, with the conditions under which it is possible.
    pub stops: Vec<(Stop, Vec<Term>)>,
}

/// An event on offer.
#[derive(Clone, PartialEq)]
pub struct Choice {
    pub event: Term,
    /// The event's unknowns that the user may choose. The action chooses any others.
    pub inputs: Vec<Term>,
    pub conditions: Vec<Term>,
    pub may_be_refused: bool,
}

#[derive(Clone, PartialEq)]
pub enum Stop {
    Termination(Vec<(Name, Term)>),
    Deadlock,
    Divergence,
}

impl Scope<'_> {
    /// Starts `action from condition, …`. The conditions are on the state, and may be left out.
    pub fn animate(&self, source: &str, range: Span) -> Result<Animation> {
        let (knowledge, signature) = (&self.context.knowledge, self.context.signature());
        let from =
            tokens(signature, source, range).into_iter().find(|it| &source[it.span.start..it.span.end] == "from");
        let action = self.action(source, Span { end: from.map_or(range.end, |from| from.span.start), ..range })?;
        let [trace, state, _] = parts_of(knowledge, action.ty())
            .ok_or_else(|| Mistake::Refused("only a Circus action can be animated", None).at(range))?;
        let given = from.map(|from| self.conditions(source, Span { start: from.span.end, ..range }, state));
        let given = given.transpose()?.unwrap_or_default();
        let begin = || {
            let mut values = Values::new(knowledge, &Vec::from_iter(given.iter().chain([&action])));
            let (state, eval) = (values.unknown(&mut None.into_iter(), state)?, knowledge.constant(constant::eval)?);
            let conditions =
                given.iter().map(|it| apply_constant(eval, [it, &state])).collect::<peri_kernel::Result<Vec<_>>>()?;
            let mut starts = Vec::new();
            for case in values.solve_all(&conditions)? {
                starts.push((values.value(&case.apply(&state)?)?, case.conditions));
            }
            Animation::start(self.context, only_argument(trace), &action, starts)
        };
        begin().at(range)?.ok_or_else(|| Mistake::Refused("no state meets these conditions", None).at(range))
    }
}

impl Animation {
    pub fn context(&self) -> &Context {
        &self.context
    }

    /// The event in `source[range]`.
    pub fn event(&self, source: &str, range: Span) -> Result<Term> {
        let scope = Scope::new(&self.context, None);
        scope.elaborate(&scope.parse(source, range)?, Some(self.event_type), |_| false)
    }

    /// The events of the trace in `source[range]`, if it is one that is written out.
    pub fn events(&self, source: &str, range: Span) -> Option<Vec<Term>> {
        let (scope, signature) = (Scope::new(&self.context, None), self.context.signature());
        let list = Type::app(signature.original_type(types::list)?, &[self.event_type]).ok()?;
        let trace = scope.elaborate(&scope.parse(source, range).ok()?, Some(list), |_| false).ok()?;
        listed(&self.context.knowledge, &trace)
    }

    /// From any of the states, each under its conditions. `None` if there is none.
    fn start(
        context: &Context,
        event_type: Type,
        action: &Term,
        states: Vec<(Term, Vec<Term>)>,
    ) -> peri_tactics::Result<Option<Animation>> {
        if let [(state, conditions)] = &states[..]
            && conditions.is_empty()
            && is_system(&context.knowledge, action)
            && let origin = (Origin { action: action.clone(), state: state.clone() })
            && let Some(mut explored) = origin.explore(context, event_type, &[])?
        {
            return Ok(explored.pop());
        }
        let start = |(state, conditions)| (Process::Start { action: action.clone(), state }, conditions);
        Animation::after(context, event_type, Vec::new(), &Vec::from_iter(states.into_iter().map(start)))
    }

    /// The animation after `event`, if that is on offer.
    pub fn take(&self, event: &Term) -> Result<Option<Animation>> {
        Ok(self.follow(std::slice::from_ref(event))?.pop())
    }

    /// The animation after each of the events in turn, for as far as they are on offer.
    pub fn follow(&self, events: &[Term]) -> Result<Vec<Animation>> {
        let Some(origin) = &self.origin else { return self.interpret(events) };
        let (context, whole) = (&self.context, [&self.trace[..], events].concat());
        if let Some(explored) = origin.explore(context, self.event_type, &whole).at(Span::default())? {
            return Ok(explored.into_iter().skip(1 + self.trace.len()).collect());
        }
        let start = (Process::Start { action: origin.action.clone(), state: origin.state.clone() }, Vec::new());
        let first = Animation::after(context, self.event_type, Vec::new(), &[start]).at(Span::default())?;
        let interpreted = first.map_or(Ok(Vec::new()), |first| first.interpret(&whole))?;
        Ok(interpreted.into_iter().skip(self.trace.len()).collect())
    }
}

/// The items of a list that is written out.
fn listed(knowledge: &Knowledge, list: &Term) -> Option<Vec<Term>> {
    let (mut rest, mut items) = (list, Vec::new());
    while let [item, others] = arguments(rest)[..]
        && knowledge.signature.has_head(rest, constant::Cons)
    {
        items.push(item.clone());
        rest = others;
    }
    knowledge.signature.has_head(rest, constant::Nil).then_some(items)
}

/// The variables of an explicit record, with their values.
fn variables(values: &mut Values<'_>, state: &Term) -> peri_tactics::Result<Vec<(Name, Term)>> {
    let (state, knowledge, mut found) = (values.value(state)?, values.knowledge, Vec::new());
    let Some(record) = as_type_app(state.ty()).and_then(|(op, _)| knowledge.signature.record(op)) else {
        return Ok(found);
    };
    for (position, value) in arguments(&state).into_iter().enumerate() {
        match record.fields.get(position) {
            Some(field) => found.push((field.name(), value.clone())),
            None => found.extend(variables(values, value)?),
        }
    }
    Ok(found)
}
