//! Connectives, comparisons and quantifiers as formulas of the solver. It must not know how numbers are read.

use super::{Reader, Universal, equal};
use crate::names::constant;
use crate::sorts::{length_of, values};
use peri_budgets::limits::tick;
use peri_hol::Result;
use peri_hol::arith::Relation;
use peri_hol::logic::*;
use peri_kernel::Term;
use peri_synthesis::{Formula, Int, Linear, Var};

/// A `∀` among the premises gets instances in so many rounds, and at most so many in all.
const ROUNDS: usize = 3;
const MAX_INSTANCES: usize = 40;

fn signed(formula: Formula, truth: bool) -> Formula {
    if truth { formula } else { formula.negated() }
}

impl Reader<'_> {
    /// `0 ≤ form`, without a quotient where that can be: a guard with no variable of its own can be a phase.
    fn non_negative(&self, form: &Linear) -> Formula {
        let without = |&(x, sign): &(Var, Int)| {
            let (dividend, divisor) = self.symbols[x].division.as_ref().filter(|_| sign.abs() == 1)?;
            let rest = form.replaced(x, &Linear::number(0)).scaled(*divisor);
            Some(rest.plus_times(sign, dividend).shifted(if sign < 0 { divisor - 1 } else { 0 }))
        };
        Formula::non_negative(form.terms.iter().find_map(without).unwrap_or_else(|| form.clone()))
    }

    /// Likewise `form = 0`, where it says that a remainder is some number.
    fn zero(&self, form: &Linear) -> Formula {
        let without = |&(x, c): &(Var, Int)| {
            let (dividend, divisor) = self.symbols[x].division.as_ref().filter(|(_, divisor)| c.abs() == *divisor)?;
            let remainder = dividend.plus_times(-divisor, &Linear::var(x));
            let value = remainder.plus_times(c.signum(), form).as_number()?;
            let is_possible = Formula::truth((0..*divisor).contains(&value));
            Some(Formula::all([is_possible, Formula::multiple(*divisor, dividend.shifted(-value))]))
        };
        form.terms.iter().find_map(without).unwrap_or_else(|| Formula::zero(form.clone()))
    }

    /// What follows if `term` has that truth value.
    pub fn formula(&mut self, term: &Term, truth: bool) -> Result<Formula> {
        tick()?;
        let join = |is_all: bool, parts: Vec<Formula>| if is_all { Formula::all(parts) } else { Formula::any(parts) };
        Ok(if is_true(term) || is_false(term) {
            Formula::truth(is_true(term) == truth)
        } else if let Some(p) = as_not(term) {
            self.formula(p, !truth)?
        } else if let Some((p, q)) = as_conj(term).or(as_disj(term)) {
            join(as_conj(term).is_some() == truth, vec![self.formula(p, truth)?, self.formula(q, truth)?])
        } else if let Some((p, q)) = as_imp(term) {
            join(!truth, vec![self.formula(p, !truth)?, self.formula(q, truth)?])
        } else if let Some((p, q)) = as_iff(term) {
            self.by_cases(p, [(q, truth), (q, !truth)])?
        } else if let Some([condition, yes, no]) = self.as_conditional(term) {
            self.by_cases(condition, [(yes, truth), (no, truth)])?
        } else if let Some(predicate) = as_forall(term).or(as_exists(term)) {
            match as_forall(term).is_some() == truth {
                true => self.universal(predicate, truth),
                false => self.open(predicate).and_then(|(body, _)| self.formula(&body, truth))?,
            }
        } else if let Some(comparison) = self.numbers.comparison(term) {
            let gap = self.form(comparison.right)?.minus(&self.form(comparison.left)?);
            let atom = match comparison.relation {
                Relation::AtMost => self.non_negative(&gap),
                Relation::Below => self.non_negative(&gap.shifted(-1)),
                Relation::Equal => self.zero(&gap),
            };
            signed(atom, truth)
        } else if let Some(atom) = self.real_comparison(term)? {
            signed(atom, truth)
        } else if let Some((a, b)) = term.as_equation() {
            self.equation(a, b, truth)?
        } else {
            let known = self.symbols.iter().position(|it| it.term.as_ref() == Some(term)).map(Linear::var);
            let x = known.unwrap_or_else(|| self.unknown(term));
            self.forms.insert(term.clone(), x.clone());
            equal(&x, &Linear::number(truth.into()))
        })
    }

    fn by_cases(&mut self, condition: &Term, [yes, no]: [(&Term, bool); 2]) -> Result<Formula> {
        Ok(Formula::any([
            Formula::all([self.formula(condition, true)?, self.formula(yes.0, yes.1)?]),
            Formula::all([self.formula(condition, false)?, self.formula(no.0, no.1)?]),
        ]))
    }

    /// Between values that are no numbers.
    fn equation(&mut self, a: &Term, b: &Term, truth: bool) -> Result<Formula> {
        let constructor = |term| as_constant(head(term)).filter(|it| self.knowledge.is_constructor(*it));
        if let Some((left, right)) = constructor(a).zip(constructor(b)) {
            let mut parts = vec![Formula::truth((left == right) == truth)];
            for (a, b) in arguments(a).into_iter().zip(arguments(b)).filter(|_| left == right) {
                parts.push(self.formula(&mk_eq(a, b)?, truth)?);
            }
            return Ok(if truth { Formula::all(parts) } else { Formula::any(parts) });
        }
        let is_empty = |term| self.knowledge.signature.has_head(term, constant::Nil);
        let list = [(a, b), (b, a)].into_iter().find(|(_, other)| is_empty(other));
        Ok(match list.and_then(|(list, _)| length_of(self.knowledge, list)) {
            Some(length) => signed(Formula::zero(self.form(&length)?), truth),
            None => signed(equal(&self.form(a)?, &self.form(b)?), truth),
        })
    }

    fn universal(&mut self, predicate: &Term, truth: bool) -> Formula {
        let known = self.universals.iter().find(|it| it.predicate == *predicate && it.truth == truth);
        let symbol = known.map_or(self.symbols.len(), |it| it.symbol);
        if known.is_none() {
            self.universals.push(Universal { symbol, predicate: predicate.clone(), truth, instances: Vec::new() });
            self.symbol(None, |_| Formula::truth(true));
        }
        equal(&Linear::var(symbol), &Linear::number(1))
    }

    /// Adds instances to the definition of each `∀` that has been read.
    pub fn instantiate(&mut self) -> Result<()> {
        for _ in 0..ROUNDS {
            for index in 0..self.universals.len() {
                let Universal { symbol, ref predicate, truth, ref instances } = self.universals[index];
                let (predicate, room) = (predicate.clone(), MAX_INSTANCES.saturating_sub(instances.len()));
                let Some((ty, _)) = predicate.ty().as_fun() else { continue };
                let own = free_vars(&predicate).into_iter().filter(|x| !self.operands.contains(x));
                let operands = own.chain(self.operands.iter().cloned()).filter(|it| it.ty() == ty);
                let deciding = self.deciding_instances(&predicate, truth)?;
                let mut new = deciding.or_else(|| values(self.knowledge, ty)).unwrap_or_else(|| operands.collect());
                new.retain(|it| !instances.contains(it));
                if new.is_empty() && instances.is_empty() {
                    new.push(self.variable(ty));
                }
                for value in new.into_iter().take(room) {
                    let instance = self.formula(&body_at(&predicate, &value)?, truth)?;
                    let implied = equal(&Linear::var(symbol), &Linear::number(1)).implies(instance);
                    self.symbols[symbol].definition = Formula::all([self.symbols[symbol].definition.clone(), implied]);
                    self.universals[index].instances.push(value);
                }
            }
        }
        Ok(())
    }
}
