//! A calculated contract, in the notation that users write. It must not know how the contract was calculated.
//!
//! Each part becomes a list of cases: a trace, conditions on the first state, and then the events
//! on offer or the last state. The precondition forbids its cases. Every step is proved, and one
//! that cannot be is left out, so the worst outcome is a contract that is harder to read.

mod cases;
mod conditions;
mod loops;
mod tidy;

pub use loops::NamedLoops;

use crate::library::{library_fact, library_rule};
use crate::names::{constant, rules, theorem};
use peri_budgets::workload;
use peri_hol::logic::*;
use peri_hol::rewrite::{Rule, rewrite_once};
use peri_hol::simp::{Simp, simp};
use peri_hol::{Error, Goal, Knowledge, Result};
use peri_kernel::{Kind, Term, Thm};

/// `⊢ specification(p, q, r) = [P ⊢ Q | R]`
pub fn as_contract(knowledge: &Knowledge, specification: &Term) -> Result<Thm> {
    workload::bounded(|| write_out(knowledge, specification))
}

fn write_out(knowledge: &Knowledge, specification: &Term) -> Result<Thm> {
    let wrong = || Error::shape("a calculated contract", specification);
    let all = arguments(specification);
    let (dictionaries, parts) = all.split_at(all.len().checked_sub(3).ok_or_else(wrong)?);
    let parts = parts.iter().enumerate().map(|(position, part)| readable(knowledge, part, position == 0));
    let start = apply(head(specification), dictionaries.iter().copied())?;
    let tidied = ap_terms(&start, &parts.collect::<Result<Vec<_>>>()?)?;
    let written =
        library_rule(knowledge, theorem::specification_contract)?.rewrite(&knowledge.signature, rhs(&tidied)?)?;
    let written = tidied.trans(&written.ok_or_else(wrong)?)?;
    let reduced = written.trans(&or_refl(beta_normal(rhs(&written)?)?, rhs(&written)?)?)?;
    let lifted = rewrite_once(rhs(&reduced)?, &[], &mut |term, _| relift(knowledge, term))?;
    Ok(reduced.trans(&or_refl(lifted, rhs(&reduced)?)?)?)
}

/// One part of a contract, opened at the variables that it observes.
struct Part<'k> {
    knowledge: &'k Knowledge,
    trace: Term,
    last_state: Term,
    /// The last values of the further variables, such as the refusals.
    last_rest: Term,
}

/// `⊢ (λ s r t s' r' • formula) = (λ s r t s' r' • clearer)`
fn readable(knowledge: &Knowledge, relation: &Term, is_precondition: bool) -> Result<Thm> {
    let (mut variables, mut body) = (Vec::new(), relation.clone());
    while matches!(body.kind(), Kind::Abs(..)) {
        let x = fresh_argument(&body, &variables.iter().collect::<Vec<_>>())?;
        body = body.open(&x)?;
        variables.push(x);
    }
    let [_, _, trace, last_state, last_rest] = &variables[..] else { return Ok(Thm::refl(relation)?) };
    let part = Part { knowledge, trace: trace.clone(), last_state: last_state.clone(), last_rest: last_rest.clone() };
    let equation = if is_precondition { part.forbidding(&body)? } else { part.allowing(&body)? };
    // A loop's contract holds the relation of one round.
    let inner = &mut |term: &Term, _: &[Term]| {
        (term.ty() == relation.ty() && matches!(term.kind(), Kind::Abs(..)))
            .then(|| readable(knowledge, term, false))
            .transpose()
    };
    let equation = and_then(equation, |body| or_refl(rewrite_once(body, &Vec::from_iter(&variables), inner)?, body))?;
    Ok(variables.iter().rev().try_fold(equation, |equation, x| equation.abs(x))?)
}

impl Part<'_> {
    /// `⊢ formula = case ∨ case ∨ …`
    fn allowing(&self, formula: &Term) -> Result<Thm> {
        let expanded = and_then(self.simplified(formula)?, |formula| self.expand(formula))?;
        let tidied = and_then(expanded, |cases| self.each_case(cases, &|case| self.tidy_case(case)))?;
        and_then(tidied, |cases| self.merge(cases))
    }

    /// `⊢ formula = (case ⇒ condition) ∧ ¬case ∧ …`
    fn forbidding(&self, formula: &Term) -> Result<Thm> {
        let denied = mk_not(formula)?;
        let twice = self.restated(formula, &mk_not(&denied)?)?;
        if rhs(&twice)? == formula {
            return Ok(twice);
        }
        let cases = twice.trans(&ap_term(head(&denied), &self.allowing(&denied)?)?)?;
        and_then(cases, |negation| self.forbid(negation))
    }

    fn simp(&self) -> Simp {
        Simp { sets: vec![rules::readable, rules::simp], ..Simp::standard() }
    }

    fn simplified(&self, formula: &Term) -> Result<Thm> {
        or_refl(self.simp().simplifier(self.knowledge).simplify(formula)?, formula)
    }

    /// One step at the root of `term`, by a law of logic that must fit it.
    fn by_law(&self, law: &str, term: &Term) -> Result<Thm> {
        for rule in Rule::equations(&library_fact(self.knowledge, law)?)? {
            if let Some(step) = rule.rewrite(&self.knowledge.signature, term)? {
                return and_then(step, |result| or_refl(beta_normal(result)?, result));
            }
        }
        Err(Error::shape("a formula that the law fits", term))
    }

    /// Applies `step` to the conclusion of `formula`, if that is an implication.
    fn in_conclusion(&self, formula: &Term, step: impl FnOnce(&Term) -> Result<Thm>) -> Result<Thm> {
        match formula.as_app().filter(|_| as_imp(formula).is_some()) {
            Some((partial, conclusion)) => ap_term(partial, &step(conclusion)?),
            None => Ok(Thm::refl(formula)?),
        }
    }

    /// Applies `step` to the body of a quantified formula.
    fn under_binder(&self, formula: &Term, step: impl FnOnce(&Term) -> Result<Thm>) -> Result<Thm> {
        let (quantifier, function) = formula.as_app().ok_or_else(|| Error::shape("a quantifier", formula))?;
        let x = fresh_argument(function, &[&self.trace, &self.last_state, &self.last_rest])?;
        ap_term(quantifier, &step(&function.open(&x)?)?.abs(&x)?)
    }
}

/// `⊢ Expr(λ s • formula) = predicate`, with the connectives of the formula lifted as the parser would.
fn relift(knowledge: &Knowledge, term: &Term) -> Result<Option<Thm>> {
    let wrap = knowledge.constant(constant::Expr)?;
    let Some(function) = as_unary(term, wrap) else { return Ok(None) };
    let observation = fresh_argument(function, &[])?;
    let lifted = knowledge.signature.lift(wrap, &observation, &body_at(function, &observation)?)?;
    let laws = knowledge.rule_set(rules::rdes_lift).facts().cloned().collect();
    simp(knowledge, &Simp::only(laws), &Goal::new(mk_eq(term, &lifted)?))?.finish("rdes_simp").map(Some)
}
