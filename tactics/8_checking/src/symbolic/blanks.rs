//! Taking the data out of a state, which leaves its control state. It must not know how states move.

use super::controls::{Control, Form, Place, State};
use super::machine::Machine;
use super::names::constant;
use super::terms::{beyond, giving, numbered};
use crate::laws::operand;
use crate::obstacle::Outcome;
use peri_counterexamples::variables;
use peri_hol::logic::*;
use peri_kernel::{Name, Term, Thm};
use std::rc::Rc;

/// A state may have the same part waiting after `;`, or the same operator around it, so many times.
const MAX_REPEATS: usize = 8;
const MAX_DEPTH: usize = 200;

/// Puts a new variable in each place of a state that holds data.
#[derive(Default)]
struct Blanks {
    slots: Vec<Term>,
    places: Vec<Place>,
    data: Vec<Term>,
    /// The sizes of the written parts around the operand at hand.
    around: Vec<u32>,
}

impl Blanks {
    fn slot(&mut self, name: Name, value: &Term, place: Place) -> Term {
        self.slots.push(numbered(name, 's', self.slots.len(), value.ty()));
        self.places.push(place);
        self.data.push(value.clone());
        self.slots[self.slots.len() - 1].clone()
    }

    fn in_written(&mut self, part: &Term, component: u64) -> Outcome<Term> {
        let (own, mut slots) = (free_vars(part), Vec::new());
        for (position, variable) in own.iter().enumerate() {
            let place = Place { component, part: part.size().into(), position };
            slots.push(self.slot(as_var(variable).unwrap_or("".into()), variable, place));
        }
        Ok(part.subst(&giving(&own, &slots))?)
    }

    /// The variables of a record each have a place.
    fn in_values(&mut self, machine: &Machine<'_>, values: &Term, component: u64) -> Outcome<Term> {
        let mut names = variables(machine.knowledge, "st", "", values).into_iter().enumerate().peekable();
        let mut field = |this: &mut Self, value: &Term| {
            let (position, (name, _)) = names.next_if(|(_, (_, next))| next == value)?;
            Some(this.slot(name, value, Place { component, part: 0, position }))
        };
        self.in_record(values, &mut field)
    }

    fn in_record(&mut self, value: &Term, field: &mut dyn FnMut(&mut Self, &Term) -> Option<Term>) -> Outcome<Term> {
        if let Some(slot) = field(self, value) {
            return Ok(slot);
        } else if as_var(value).is_some() {
            return self.in_written(value, 0);
        }
        let parts = arguments(value).into_iter().map(|it| self.in_record(it, field)).collect::<Outcome<Vec<_>>>()?;
        Ok(apply(head(value), &parts)?)
    }

    fn in_call(&mut self, machine: &Machine<'_>, call: &Term, component: u64) -> Outcome<Term> {
        let (mut blank, names) = (head(call).clone(), machine.parameter_names(call));
        for (position, argument) in arguments(call).into_iter().enumerate() {
            let place = Place { component, part: head(call).digest(), position };
            let argument = match names.get(position).filter(|_| machine.is_data(argument)) {
                Some(name) => self.slot(*name, argument, place),
                None => self.in_written(argument, component)?,
            };
            blank = Term::app(&blank, &argument)?;
        }
        Ok(blank)
    }

    /// The local variables of a block have places too.
    fn in_block(&mut self, machine: &Machine<'_>, block: &Term, component: u64) -> Outcome<Term> {
        let values = self.in_values(machine, operand(block, 2)?, !component)?;
        let (body, rest) =
            (self.in_written(operand(block, 1)?, component)?, self.in_written(operand(block, 0)?, component)?);
        Ok(apply(head(block), [&values, &body, &rest])?)
    }

    fn in_state(&mut self, machine: &Machine<'_>, state: &Term, component: u64) -> Outcome<Term> {
        let (form, args, mut blank) = (machine.form(state), arguments(state), head(state).clone());
        let mark = if form.operands().len() == 1 { operand(state, 0)?.size() } else { 0 };
        self.around.push(mark);
        if self.around.len() > MAX_DEPTH
            || self.around.iter().filter(|it| **it == mark && mark > 0).count() > MAX_REPEATS
        {
            return Err(beyond("its calls nest deeper and deeper, so it has endlessly many control states"));
        }
        for (position, argument) in args.iter().enumerate() {
            let place = args.len() - 1 - position;
            let part = match (form, place) {
                (Form::Started, 1) | (Form::Ended, _) => self.in_values(machine, argument, component)?,
                (Form::Started, _) if machine.is_call(argument) => self.in_call(machine, argument, component)?,
                (Form::Started, _) if machine.is(argument, constant::in_block) => {
                    self.in_block(machine, argument, component)?
                }
                (Form::Joint, 0 | 1) => {
                    self.in_state(machine, argument, component.wrapping_mul(3).wrapping_add(place as u64 + 1))?
                }
                _ if form.operands().contains(&place) => self.in_state(machine, argument, component)?,
                _ => self.in_written(argument, component)?,
            };
            blank = Term::app(&blank, &part)?;
        }
        self.around.pop();
        Ok(blank)
    }
}

impl Machine<'_> {
    fn parameter_names(&self, call: &Term) -> Vec<Name> {
        let equation = as_constant(head(call)).and_then(|it| spec_all(self.knowledge.equations(it)?, &[]).ok());
        let names = |(_, equation): (_, Thm)| {
            let left = peri_relations::core_of(equation.concl()).as_equation()?.0;
            Some(arguments(left).into_iter().map(|it| as_var(it).unwrap_or("v".into())).collect())
        };
        equation.and_then(names).unwrap_or_default()
    }

    /// For a term that is settled.
    pub fn state(&mut self, term: &Term) -> Outcome<State> {
        let mut blanks = Blanks::default();
        let blank = blanks.in_state(self, term, 0)?;
        let (Blanks { slots, places, data, .. }, number, form) = (blanks, self.controls.len(), self.form(term));
        let control = || Rc::new(Control { number, term: blank.clone(), form, slots, places });
        Ok(State { control: self.controls.entry(blank.clone()).or_insert_with(control).clone(), data })
    }
}
