//! Deciding what conditions imply, and proving that a clearer formula says the same.
//! It must not know the form of a contract.

use super::Part;
use peri_budgets::{limits, workload};
use peri_hol::auto::search_goal;
use peri_hol::logic::*;
use peri_hol::search::Effort;
use peri_hol::{Goal, Result};
use peri_kernel::{Term, Thm, Type};

/// `formula` with a variable for each quantified part. `atoms` pairs those variables with the parts.
fn abstracted(formula: &Term, atoms: &mut Vec<(Term, Term)>) -> Result<Term> {
    limits::tick()?;
    let operands = arguments(formula);
    if as_not(formula).is_some()
        || as_conj(formula).or(as_disj(formula)).or(as_imp(formula)).or(as_iff(formula)).is_some()
    {
        let operands = operands.into_iter().map(|it| abstracted(it, atoms)).collect::<Result<Vec<_>>>()?;
        return Ok(apply(head(formula), &operands)?);
    } else if as_forall(formula).or(as_exists(formula)).is_none() {
        return Ok(formula.clone());
    } else if let Some((variable, _)) = atoms.iter().find(|(_, atom)| atom == formula) {
        return Ok(variable.clone());
    }
    let variable = Term::var(format!("%atom{}", atoms.len()).as_str(), Type::bool());
    atoms.push((variable.clone(), formula.clone()));
    Ok(variable)
}

impl Part<'_> {
    /// A proof by propositional logic, equality and linear arithmetic.
    fn decide(&self, claim: &Term, effort: Effort) -> Result<Option<Thm>> {
        workload::charge(claim.size())?;
        let mut atoms = Vec::new();
        let ground = Goal::new(abstracted(claim, &mut atoms)?);
        let values: Vec<(&Term, &Term)> = atoms.iter().map(|(variable, atom)| (variable, atom)).collect();
        search_goal(self.knowledge, &[], effort, &ground)?.map(|thm| inst(&thm, &values)).transpose()
    }

    pub(super) fn follows(&self, premises: &[Term], claim: &Term) -> Result<bool> {
        Ok(self.decide(&mk_imps(premises, claim.clone())?, Effort::Low)?.is_some())
    }

    /// `⊢ old = new`, or else `⊢ old = old`.
    pub(super) fn restated(&self, old: &Term, new: &Term) -> Result<Thm> {
        or_refl(if old == new { None } else { self.decide(&mk_eq(old, new)?, Effort::Normal)? }, old)
    }

    /// The conditions without those that follow from the others, and without the alternatives that
    /// the others exclude. `None` if they cannot all hold.
    pub(super) fn essential(&self, mut conditions: Vec<Term>) -> Result<Option<Vec<Term>>> {
        if !conditions.is_empty() && self.follows(&conditions, &mk_false())? {
            return Ok(None);
        }
        for position in (0..conditions.len()).rev() {
            let condition = conditions.remove(position);
            if !self.follows(&conditions, &condition)? {
                let possible = mk_disjs(&self.possible(&conditions, disjunct_terms(&condition))?)?;
                conditions.splice(position..position, conjunct_terms(&possible).into_iter().cloned());
            }
        }
        Ok(Some(conditions))
    }

    /// The alternatives that `known` does not exclude. A single one is known to be possible.
    fn possible(&self, known: &[Term], alternatives: Vec<&Term>) -> Result<Vec<Term>> {
        let mut kept = Vec::new();
        for alternative in &alternatives {
            if alternatives.len() == 1 || !self.follows(known, &mk_not(alternative)?)? {
                kept.push((*alternative).clone());
            }
        }
        Ok(kept)
    }

    /// A guarded offer `g ∧ a ∉ ref' ∨ ¬g` as `g ⇒ a ∉ ref'`, wherever one stands in `formula`.
    pub(super) fn with_guards(&self, formula: &Term) -> Result<Thm> {
        if self.is_condition(formula) {
            return Ok(Thm::refl(formula)?);
        } else if as_forall(formula).is_some_and(|it| matches!(it.kind(), peri_kernel::Kind::Abs(..))) {
            return self.under_binder(formula, |body| self.with_guards(body));
        } else if let Some((left, right)) = as_conj(formula) {
            return ap_terms(head(formula), &[self.with_guards(left)?, self.with_guards(right)?]);
        }
        let (escapes, offers): (Vec<Term>, Vec<Term>) =
            disjunct_terms(formula).into_iter().cloned().partition(|it| self.is_condition(it));
        let ([offer], [_, ..]) = (&offers[..], &escapes[..]) else { return Ok(Thm::refl(formula)?) };
        let guard = self.simplified(&mk_not(&mk_disjs(&escapes)?)?)?;
        let (known, mut rest) = ([rhs(&guard)?.clone()], Vec::new());
        for part in conjunct_terms(offer) {
            if !self.is_condition(part) || !self.follows(&known, part)? {
                rest.push(part.clone());
            }
        }
        let implication = self.restated(formula, &mk_imp(&known[0], &mk_conjs(&rest)?)?)?;
        and_then(implication, |stated| self.in_conclusion(stated, |offered| self.with_guards(offered)))
    }
}
