//! The forms of a state, and how a written action is brought into one. It must not know how states move.
//!
//! `started(s, …)` is pushed inwards as far as it goes whatever the data are. It stops at a prefix, an input,
//! a condition that depends on data, and a recursion.

use super::controls::Form;
use super::machine::Machine;
use super::names::{constant, theorem, types};
use super::terms::{attempted, beyond};
use crate::actions::STARTS;
use crate::laws::operand;
use crate::obstacle::{Obstacle, Outcome};
use crate::unrolling::in_arguments;
use peri_budgets::limits;
use peri_hol::logic::*;
use peri_kernel::{Term, Thm};

const FORMS: &[(&str, Form)] = &[
    (constant::started, Form::Started),
    (constant::side_by_side, Form::Joint),
    (constant::ended_in, Form::Ended),
    (constant::Stop, Form::Stop),
    (constant::Chaos, Form::Chaos),
    (constant::choice, Form::Internal),
    (constant::extchoice, Form::External),
    (constant::interrupt, Form::Interrupt),
    (constant::seq, Form::Sequence),
    (constant::hide, Form::Hidden),
    (constant::rename, Form::Renamed),
];

impl Form {
    /// The places of the operands that are states, before the last argument, from left to right.
    pub fn operands(self) -> &'static [usize] {
        match self {
            Form::Internal | Form::External | Form::Interrupt | Form::Joint => &[1, 0],
            Form::Sequence | Form::Hidden | Form::Renamed => &[1],
            _ => &[],
        }
    }

    /// The law that does away with the operator, if its operands have these forms.
    fn collapse(self, operands: &[Form]) -> Option<&'static str> {
        use Form::*;
        Some(match (self, operands) {
            (Sequence, [Ended]) => theorem::ended_seq,
            (Sequence, [Chaos]) => theorem::diverging_seq,
            (Hidden, [Ended]) => theorem::ended_hide,
            (Hidden, [Chaos]) => theorem::diverging_hide,
            (Renamed, [Ended]) => theorem::ended_rename,
            (Renamed, [Chaos]) => theorem::diverging_rename,
            (External, [Ended, Ended]) => theorem::ended_extchoice_ended,
            (External, [Chaos, _]) => theorem::diverging_extchoice,
            (External, [_, Chaos]) => theorem::extchoice_diverging,
            (Interrupt, [Ended, Ended]) => theorem::ended_interrupt_ended,
            (Interrupt, [Chaos, _]) => theorem::diverging_interrupt,
            (Interrupt, [_, Chaos]) => theorem::interrupt_diverging,
            (Joint, [Chaos, _]) => theorem::diverging_joint,
            (Joint, [_, Chaos]) => theorem::joint_diverging,
            _ => return None,
        })
    }
}

impl Machine<'_> {
    pub fn form(&self, state: &Term) -> Form {
        FORMS.iter().find(|(name, _)| self.is(state, name)).map_or(Form::Other, |(_, form)| *form)
    }

    pub fn operands<'t>(&self, state: &'t Term) -> Outcome<Vec<&'t Term>> {
        self.form(state).operands().iter().map(|place| operand(state, *place)).collect()
    }

    /// Whether the written action calls a recursive `process`.
    pub fn is_call(&self, action: &Term) -> bool {
        let knowledge = self.knowledge;
        as_constant(head(action))
            .is_some_and(|it| knowledge.recursion(it).is_some() && knowledge.definition(it).is_none())
    }

    pub fn is_recursion(&self, action: &Term) -> bool {
        let action = self.within_block(action);
        self.is_call(action) || self.is(action, constant::action_mu) || self.is(action, constant::while_do)
    }

    /// The `P` of `in_block(values, P, K)`, or else the action itself.
    pub fn within_block<'t>(&self, action: &'t Term) -> &'t Term {
        operand(action, 1).ok().filter(|_| self.is(action, constant::in_block)).unwrap_or(action)
    }

    /// Whether an argument is a value, rather than an action, an expression or a function.
    pub fn is_data(&self, argument: &Term) -> bool {
        argument.ty().as_fun().is_none()
            && self.knowledge.signature.type_arguments(argument.ty(), types::expr).is_none()
    }

    /// `⊢ state = settled state`
    pub fn settle(&mut self, state: &Term) -> Outcome<Thm> {
        limits::tick()?;
        if let Some(known) = self.settled.get(state) {
            return Ok(known.clone());
        }
        let (first, is_last) = match self.form(state) {
            Form::Started => self.start(state)?,
            Form::Ended => (ap_term(head(state), &self.value(operand(state, 0)?)?)?, true),
            form => self.in_operands(state, form)?,
        };
        let equation = if is_last { first } else { first.trans(&self.settle(rhs(&first)?)?)? };
        self.settled.insert(state.clone(), equation.clone());
        Ok(equation)
    }

    /// An equation for the state, and whether that settles it.
    fn in_operands(&mut self, state: &Term, form: Form) -> Outcome<(Thm, bool)> {
        let settled = in_arguments(state, &mut |place, it| {
            form.operands().contains(&place).then(|| self.settle(it)).transpose()
        })?;
        let whole = rhs(&settled)?;
        let forms = Vec::from_iter(self.operands(whole)?.into_iter().map(|it| self.form(it)));
        let step = match form.collapse(&forms) {
            Some(law) => self.by(law, &arguments(whole), &[])?,
            None if form == Form::Joint && forms == [Form::Ended; 2] => self.merged(whole)?,
            None => return Ok((settled, true)),
        };
        Ok((settled.trans(&step)?, false))
    }

    fn merged(&mut self, joint: &Term) -> Outcome<Thm> {
        let (left, right) = (operand(operand(joint, 1)?, 0)?, operand(operand(joint, 0)?, 0)?);
        let any = Term::var("°any", left.ty());
        let merged = apply(operand(joint, 2)?, [left, right, &any])?;
        let mut equation = self.value(&merged)?;
        if rhs(&equation)?.has_free(&any) {
            let same = self.laws.data.simplifier.prove(&mk_eq(&merged, left)?)?;
            equation = same.ok_or_else(|| beyond("`|||` may end in any state, since there are state variables"))?;
        }
        self.by(theorem::ended_joint_ended, &arguments(joint), &[&generalize(&any, &equation)?])
    }

    /// `⊢ started(s, action) = started(s, if c then P else Q)`, if the action has a condition.
    pub fn as_conditional(&mut self, started: &Term) -> Outcome<Option<Thm>> {
        let action = operand(started, 0)?;
        let laws = [
            (constant::cond, theorem::open_cond),
            (constant::guard, theorem::open_guard),
            (constant::chaotic_on, theorem::started_chaotic_on),
        ];
        match laws.into_iter().find(|(name, _)| self.is(action, name)) {
            Some((_, law)) => Ok(Some(beta_rule(self.by(law, &arguments(started), &[])?)?)),
            None => Ok(self.is(action, constant::ite).then(|| Thm::refl(started)).transpose()?),
        }
    }

    /// `⊢ started(s, action) = started(s, simpler)`, by a definition or the law of a loop or an indexed operator.
    pub fn unrolled(&mut self, started: &Term) -> Outcome<Thm> {
        let (starting, action) = started.as_app().ok_or_else(|| Obstacle::Unknown(started.clone()))?;
        Ok(ap_term(starting, &self.unroller.step(&mut self.laws, action)?)?)
    }

    fn start(&mut self, started: &Term) -> Outcome<(Thm, bool)> {
        let action = operand(started, 0)?;
        let step = if let Some((_, law)) = STARTS.iter().find(|(name, _)| self.is(action, name)) {
            Some(beta_rule(self.by(law, &arguments(started), &[])?)?)
        } else if let Some(conditional) = self.as_conditional(started)? {
            let condition = self.simplified(operand(operand(rhs(&conditional)?, 0)?, 2)?)?;
            let is_known = is_true(&condition) || is_false(&condition);
            is_known.then(|| Ok::<_, Obstacle>(conditional.trans(&self.unrolled(rhs(&conditional)?)?)?)).transpose()?
        } else if self.is_call(action) || (self.is(action, constant::in_block) && self.is_recursion(action)) {
            let call = in_arguments(action, &mut |_, it| self.is_data(it).then(|| self.value(it)).transpose())?;
            return Ok((ap_term(&self.make(constant::started, &[operand(started, 1)?])?, &call)?, true));
        } else if self.is(action, constant::prefix) || self.is(action, constant::ExtChoice) || self.is_recursion(action)
        {
            None
        } else if self.is(action, constant::Inf) {
            attempted(self.unrolled(started))?
        } else {
            Some(self.unrolled(started)?)
        };
        Ok(step.map_or((Thm::refl(started)?, true), |step| (step, false)))
    }
}
