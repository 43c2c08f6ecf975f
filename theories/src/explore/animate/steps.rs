//! The steps of an animation that is interpreted, and what the user sees of its branches. It must not know any operator.

use super::machine::Machine;
use super::process::{Branch, Outcome, Process};
use super::{Animation, Choice, Stop, variables};
use crate::error::Located;
use crate::{Context, Result};
use peri_kernel::{Subst, Term, Type};
use peri_syntax::Span;
use peri_tactics::evaluation::Values;
use peri_tactics::logic::*;

impl Animation {
    pub(super) fn interpret(&self, events: &[Term]) -> Result<Vec<Animation>> {
        let mut steps: Vec<Animation> = Vec::new();
        for event in events {
            let Some(next) = steps.last().unwrap_or(self).interpret_one(event)? else { break };
            steps.push(next);
        }
        Ok(steps)
    }

    fn interpret_one(&self, event: &Term) -> Result<Option<Animation>> {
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
    pub(super) fn after(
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
        let mut animation =
            Animation { context: context.clone(), event_type, origin: None, branches, trace, states, offers, stops };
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
