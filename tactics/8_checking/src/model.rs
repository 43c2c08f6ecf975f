//! The answers to what floor 7 asks about prefixes, sets of events and final values. It must not know how states are made.

use crate::actions::Actions;
use crate::laws::operand;
use crate::names::constant;
use crate::obstacle::{Obstacle, Outcome};
use peri_hol::logic::*;
use peri_kernel::{Term, Thm};
use peri_machines::{Event, Model, Operator, Roles, State, Table, Value, Written};

impl Actions<'_> {
    /// The final state of a parallel composition that always ends with these values.
    pub fn fixed_merge(&self, values: Value) -> Outcome<Term> {
        let values = self.item(values.0);
        let unused = fresh_var("any".into(), values.ty(), &[&values]);
        Ok((0..3).try_fold(values, |body, _| Term::lambda(&unused, &body))?)
    }

    /// The new names, and `⊢ ∀ b • renames(R, event, b) ⇔ b ∈ {…}` with them in that order.
    pub fn renaming(&mut self, renaming: Operator, event: Event) -> Outcome<(Vec<Event>, Thm)> {
        if let Some(known) = self.renamings.get(&(renaming, event)) {
            return Ok(known.clone());
        }
        let (relation, old) = (self.item(renaming.0), self.item(event.0));
        let new = fresh_var("b".into(), old.ty(), &[&relation, &old]);
        let renames = apply_constant(self.laws.knowledge.constant(constant::renames)?, [&relation, &old, &new])?;
        let cases = rhs(&self.laws.data.value(&renames)?)?.clone();
        let mut names = Vec::new();
        for case in disjunct_terms(&cases) {
            match case.as_equation() {
                Some((x, name) | (name, x)) if *x == new && !name.has_free(&new) => names.push(name.clone()),
                _ => return Err(Obstacle::Expected("a renaming that gives an event a few names", cases.clone())),
            }
        }
        let listed = self.laws.set(old.ty(), &names)?;
        let same = mk_eq(&renames, &self.laws.binary(constant::member, &new, &listed)?)?;
        let proof = generalize(&new, &self.laws.data.establish(&same)?)?;
        let found = (names.into_iter().map(|name| Event(self.terms.number(name))).collect(), proof);
        self.renamings.insert((renaming, event), found);
        Ok(self.renamings[&(renaming, event)].clone())
    }

    /// `⊢ ∀ any • J(left, right, any) = values`, and those values.
    pub fn merging(&mut self, parallel: Operator, left: Value, right: Value) -> Outcome<(Value, Thm)> {
        let (operator, left, right) = (self.item(parallel.0), self.item(left.0), self.item(right.0));
        let any = fresh_var("any".into(), left.ty(), &[&operator, &left, &right]);
        let merged = apply(operand(&operator, 0)?, [&left, &right, &any])?;
        let mut equation = self.laws.data.normal(&merged)?;
        if rhs(&equation)?.has_free(&any) {
            let expected =
                "a parallel composition that ends in one state, which `|||` does only if there are no variables";
            let same = self.laws.data.simplifier.prove(&mk_eq(&merged, &left)?)?;
            equation = self.laws.data.noted(same.ok_or(Obstacle::Expected(expected, left))?);
        }
        Ok((Value(self.terms.number(rhs(&equation)?.clone())), generalize(&any, &equation)?))
    }

    fn is_member(&mut self, event: Event, set: &Term) -> Outcome<bool> {
        self.laws.has_event(set, self.terms.item(event.0))
    }
}

impl Model for Actions<'_> {
    type Error = Obstacle;

    fn prefix(&mut self, table: &mut Table, prefix: Written) -> Outcome<(Event, State)> {
        let (event, rest) = self.prefix_parts(table, prefix)?;
        let event = rhs(&event)?;
        if !free_vars(event).is_empty() {
            return Err(Obstacle::Unknown(event.clone()));
        }
        Ok((Event(self.terms.number(event.clone())), rest.state))
    }

    fn resumed(&mut self, table: &mut Table, second: Written, values: Value) -> Outcome<State> {
        let started = self.laws.term(constant::started, &[self.terms.item(values.0), self.terms.item(second.0)])?;
        Ok(self.start(table, &started)?.state)
    }

    fn hides(&mut self, hiding: Operator, event: Event) -> Outcome<bool> {
        if let Some(known) = self.hidden.get(&(hiding, event)) {
            return Ok(*known);
        }
        let is_hidden = self.is_member(event, &self.item(hiding.0))?;
        self.hidden.insert((hiding, event), is_hidden);
        Ok(is_hidden)
    }

    fn new_names(&mut self, renaming: Operator, event: Event) -> Outcome<Vec<Event>> {
        Ok(self.renaming(renaming, event)?.0)
    }

    fn roles(&mut self, parallel: Operator, event: Event) -> Outcome<Roles> {
        if let Some(known) = self.roles.get(&(parallel, event)) {
            return Ok(*known);
        }
        let operator = self.item(parallel.0);
        let mut plays = |role| {
            let events = self.laws.term(role, &[operand(&operator, 1)?])?;
            self.is_member(event, &events)
        };
        let roles = Roles {
            left_alone: plays(constant::left_alone)?,
            together: plays(constant::together)?,
            right_alone: plays(constant::right_alone)?,
        };
        self.roles.insert((parallel, event), roles);
        Ok(roles)
    }

    fn merged(&mut self, parallel: Operator, left: Value, right: Value) -> Outcome<Value> {
        Ok(self.merging(parallel, left, right)?.0)
    }

    fn always_ends_in(&mut self, parallel: Operator, values: Value) -> Outcome<bool> {
        let (operator, values, mut ends) = (self.item(parallel.0), self.item(values.0), Vec::new());
        for _ in 0..3 {
            ends.push(fresh_var("any".into(), values.ty(), &Vec::from_iter(ends.iter().chain([&operator, &values]))));
        }
        match self.laws.data.holds(&mk_eq(&apply(operand(&operator, 0)?, &ends)?, &values)?) {
            Err(obstacle) if !obstacle.is_fatal() => Ok(false),
            outcome => outcome,
        }
    }
}
