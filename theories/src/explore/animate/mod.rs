//! Running a Circus action one event at a time. Nothing here is proved. It must not know terminals.
//!
//! An animation follows every way in which the action may have gone. Values that nobody has chosen
//! yet stay unknown, under conditions, until an event fixes them.

mod alphabet;
mod contracts;
mod filters;
mod machine;
pub(crate) mod names;
mod networks;
mod offers;
mod process;

use super::Scope;
use crate::error::Located;
use crate::{Context, Mistake, Result};
use alphabet::{only_argument, parts_of};
use machine::Machine;
use names::{constant, types};
use peri_kernel::{Name, Subst, Term, Type};
use peri_syntax::lexer::tokens;
use peri_syntax::{Parser, Span};
use peri_tactics::evaluation::Values;
use peri_tactics::logic::*;
use process::{Branch, Outcome, Process};

/// Persistent: an event gives the next animation.
#[derive(Clone)]
pub struct Animation {
    context: Context,
    event_type: Type,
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
        let predicate =
            signature.original_type(types::expr).and_then(|expr| Type::app(expr, &[state, Type::bool()]).ok());
        let mut given = Vec::new();
        if let Some(from) = from {
            let mut parser = Parser::new(signature, source, Span { start: from.span.end, ..range });
            for written in parser.separated(",", Parser::term)? {
                given.push(self.elaborate(&written, predicate, |_| false)?);
            }
            parser.expect_end()?;
        }
        let begin = || {
            let mut values = Values::new(knowledge, &Vec::from_iter(given.iter().chain([&action])));
            let (state, eval) = (values.unknown(&mut None.into_iter(), state)?, knowledge.constant(constant::eval)?);
            let conditions =
                given.iter().map(|it| apply_constant(eval, [it, &state])).collect::<peri_kernel::Result<Vec<_>>>()?;
            let mut starts = Vec::new();
            for case in values.solve_all(&conditions)? {
                let state = values.value(&case.apply(&state)?)?;
                starts.push((Process::Start { action: action.clone(), state }, case.conditions));
            }
            Animation::after(self.context, only_argument(trace), Vec::new(), &starts)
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
        let (mut rest, mut events) = (&trace, Vec::new());
        while let [event, others] = arguments(rest)[..]
            && signature.has_head(rest, constant::Cons)
        {
            events.push(event.clone());
            rest = others;
        }
        signature.has_head(rest, constant::Nil).then_some(events)
    }

    /// The animation after `event`, if that is on offer.
    pub fn take(&self, event: &Term) -> Result<Option<Animation>> {
        let follow = || {
            let mut terms = vec![event.clone()];
            for branch in &self.branches {
                branch.map(&mut |term| Ok(terms.push_mut(term.clone()).clone()))?;
            }
            let (mut values, mut starts) = (Values::new(&self.context.knowledge, &Vec::from_iter(&terms)), Vec::new());
            for (branch, offer) in
                self.branches.iter().flat_map(|branch| branch.offers().iter().map(move |it| (branch, it)))
            {
                let conditions = [&[mk_eq(&offer.event, event)?][..], &branch.conditions, &offer.conditions].concat();
                for case in values.solve_all(&conditions)? {
                    let start = (offer.next.map(&mut |term| case.apply(term))?, case.conditions);
                    starts.extend((!starts.contains(&start)).then_some(start));
                }
            }
            let trace = [&self.trace[..], &[values.value(event)?]].concat();
            Animation::after(&self.context, self.event_type, trace, &starts)
        };
        follow().at(Span::default())
    }

    /// Runs each process, under its conditions, until it needs an event. `None` if there is none.
    fn after(
        context: &Context,
        event_type: Type,
        trace: Vec<Term>,
        starts: &[(Process, Vec<Term>)],
    ) -> peri_tactics::Result<Option<Animation>> {
        let mut terms: Vec<Term> = starts.iter().flat_map(|(_, conditions)| conditions.clone()).collect();
        for (process, _) in starts {
            process.map(&mut |term| Ok(terms.push_mut(term.clone()).clone()))?;
        }
        let (mut machine, mut branches) = (Machine::new(&context.knowledge, &Vec::from_iter(&terms))?, Vec::new());
        for (process, conditions) in starts {
            for branch in machine.settle(process)?.into_iter().map(|branch| branch.given(conditions)) {
                for case in machine.values.solve(&branch.conditions, &[])? {
                    let branch = Branch { conditions: case.conditions, ..branch.clone() };
                    branches.extend((!branches.contains(&branch)).then_some(branch));
                }
            }
        }
        let (states, offers, stops) = Default::default();
        let mut animation = Animation { context: context.clone(), event_type, branches, trace, states, offers, stops };
        animation.describe(&mut machine.values)?;
        Ok((!starts.is_empty()).then_some(animation))
    }

    /// Fills in what the user sees.
    fn describe(&mut self, values: &mut Values<'_>) -> peri_tactics::Result<()> {
        let mut menus: Vec<Vec<Choice>> = Vec::new();
        for branch in &self.branches {
            let (state, mut menu) = (variables(values, &branch.state)?, Vec::new());
            for offer in branch.offers() {
                for case in values.solve(&[&branch.conditions[..], &offer.conditions].concat(), &offer.inputs)? {
                    let event = values.value(&case.apply(&offer.event)?)?;
                    let inputs = offer.inputs.iter().filter(|input| event.has_free(input)).cloned().collect();
                    let may_be_refused = offer.may_be_refused || !branch.is_stable();
                    menu.push(
                        Choice { event, inputs, conditions: case.conditions, may_be_refused }.plainly_named(branch)?,
                    );
                }
            }
            let stop = match branch.outcome {
                Outcome::Ends => Some(Stop::Termination(state.clone())),
                Outcome::Diverges => Some(Stop::Divergence),
                Outcome::Waits { is_stable, .. } => (is_stable && menu.is_empty()).then_some(Stop::Deadlock),
            };
            self.stops
                .extend(stop.map(|stop| (stop, branch.conditions.clone())).filter(|stop| !self.stops.contains(stop)));
            self.states.extend((!menu.is_empty() && !self.states.contains(&state)).then_some(state));
            for choice in &menu {
                let is_new =
                    self.offers.iter().all(|old| (&old.event, &old.conditions) != (&choice.event, &choice.conditions));
                self.offers.extend(is_new.then(|| choice.clone()));
            }
            menus.push(menu);
        }
        // An event is certain if every branch that agrees with its conditions, and can refuse anything, offers it.
        let is_passing = |branch: &Branch| matches!(branch.outcome, Outcome::Waits { is_stable: false, .. });
        for choice in &mut self.offers {
            choice.may_be_refused = false;
            for (branch, menu) in self.branches.iter().zip(&menus).filter(|(branch, _)| !is_passing(branch)) {
                let is_offered = menu.iter().any(|it| !it.may_be_refused && covers(it, choice));
                choice.may_be_refused |= !is_offered
                    && !values.solve(&[&branch.conditions[..], &choice.conditions].concat(), &[])?.is_empty();
            }
        }
        Ok(())
    }
}

impl Choice {
    /// Without the numbers that kept its inputs apart from those of other offers.
    fn plainly_named(mut self, branch: &Branch) -> peri_kernel::Result<Choice> {
        for position in 0..self.inputs.len() {
            let input = self.inputs[position].clone();
            let stem = as_var(&input).map_or("v", |name| name.as_str().trim_end_matches(|c: char| c.is_ascii_digit()));
            let plain = Term::var(stem, input.ty());
            let is_taken = |term: &Term| mentions_name(term, &plain);
            if !self.conditions.iter().chain(&branch.conditions).chain([&self.event, &branch.state]).any(is_taken) {
                let renaming = Subst { types: Vec::new(), terms: vec![(input, plain.clone())] };
                self.conditions =
                    self.conditions.iter().map(|it| it.subst(&renaming)).collect::<peri_kernel::Result<_>>()?;
                (self.event, self.inputs[position]) = (self.event.subst(&renaming)?, plain);
            }
        }
        Ok(self)
    }
}

/// Whether `wide` has the event of `narrow`, perhaps for other names of its inputs.
fn covers(wide: &Choice, narrow: &Choice) -> bool {
    wide.event == narrow.event
        || (wide.conditions.is_empty()
            && peri_tactics::rewrite::Match::new(&wide.inputs, false).extend(&wide.event, &narrow.event))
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
