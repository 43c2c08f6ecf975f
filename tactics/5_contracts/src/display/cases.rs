//! Spreading a formula into cases, joining cases again, and denying them. It must not know what a case says.

use super::Part;
use crate::names::theorem;
use peri_budgets::{limits, workload};
use peri_hol::Result;
use peri_hol::logic::*;
use peri_kernel::{Kind, Term, Thm};

/// A conjunction that would give more cases than this is left as it is.
const MAX_CASES: usize = 64;

pub fn is_existential(formula: &Term) -> bool {
    as_exists(formula).is_some_and(|function| matches!(function.kind(), Kind::Abs(..)))
}

impl Part<'_> {
    /// Whether the formula speaks of the trace or the last state, which tell cases apart.
    fn tells_cases_apart(&self, formula: &Term) -> bool {
        formula.has_free(&self.trace) || formula.has_free(&self.last_state)
    }

    /// Whether the formula speaks of the first state alone.
    pub(super) fn is_condition(&self, formula: &Term) -> bool {
        !self.tells_cases_apart(formula) && !formula.has_free(&self.last_rest)
    }

    /// `⊢ formula = (∃ x • a ∧ b) ∨ c ∧ d ∨ …`
    pub(super) fn expand(&self, formula: &Term) -> Result<Thm> {
        limits::tick()?;
        workload::charge(formula.size())?;
        if !self.tells_cases_apart(formula) {
            return Ok(Thm::refl(formula)?);
        }
        if let Some((left, right)) = as_disj(formula).or(as_conj(formula)) {
            let operands = ap_terms(head(formula), &[self.expand(left)?, self.expand(right)?])?;
            and_then(operands, |formula| self.spread(formula))
        } else if is_existential(formula) {
            and_then(self.under_binder(formula, |body| self.expand(body))?, |formula| self.spread(formula))
        } else {
            Ok(Thm::refl(formula)?)
        }
    }

    /// [`Part::expand`], for a formula whose operands are expanded already.
    fn spread(&self, formula: &Term) -> Result<Thm> {
        limits::tick()?;
        workload::charge(formula.size())?;
        let is_split = |part: &Term| as_disj(part).is_some() && self.tells_cases_apart(part);
        let is_hidden = |part: &Term| is_existential(part) && self.tells_cases_apart(part);
        let count = |part: &Term| if is_split(part) { disjunct_terms(part).len() } else { 1 };
        let law = match (as_conj(formula), as_exists(formula).map(Term::kind)) {
            (Some((left, right)), _) if count(left) * count(right) > MAX_CASES => return Ok(Thm::refl(formula)?),
            (Some((left, _)), _) if is_split(left) => theorem::and_or_distr,
            (Some((_, right)), _) if is_split(right) => theorem::and_or_distl,
            (Some((left, _)), _) if is_hidden(left) => theorem::left_operand_steps,
            (Some((_, right)), _) if is_hidden(right) => theorem::right_operand_steps,
            (_, Some(Kind::Abs(_, body))) if is_split(body) => theorem::exists_or,
            _ => return Ok(Thm::refl(formula)?),
        };
        and_then(self.by_law(law, formula)?, |next| match as_disj(next) {
            Some((left, right)) => ap_terms(head(next), &[self.spread(left)?, self.spread(right)?]),
            None => and_then(self.under_binder(next, |body| self.spread(body))?, |next| self.spread(next)),
        })
    }

    /// Rewrites each disjunct by `step`.
    pub(super) fn each_case(&self, cases: &Term, step: &dyn Fn(&Term) -> Result<Thm>) -> Result<Thm> {
        match as_disj(cases) {
            Some((left, right)) => ap_terms(head(cases), &[self.each_case(left, step)?, self.each_case(right, step)?]),
            None => step(cases),
        }
    }

    /// Drops the impossible cases, joins those that differ only in their conditions, and puts the
    /// shorter traces first.
    pub(super) fn merge(&self, cases: &Term) -> Result<Thm> {
        let mut groups: Vec<(Vec<&Term>, Vec<&Term>)> = Vec::new();
        for case in disjunct_terms(cases).into_iter().filter(|case| !is_false(case)) {
            limits::tick()?;
            let observed: Vec<&Term> = conjunct_terms(case).into_iter().filter(|it| !self.is_condition(it)).collect();
            match groups.iter_mut().find(|(other, _)| *other == observed) {
                Some((_, members)) if members.contains(&case) => {}
                Some((_, members)) => members.push(case),
                None => groups.push((observed, vec![case])),
            }
        }
        let mut merged = Vec::new();
        for (observed, members) in &groups {
            let conditions =
                |case: &&Term| conjunct_terms(case).into_iter().filter(|it| self.is_condition(it)).cloned().collect();
            let conditions: Vec<Vec<Term>> = members.iter().map(conditions).collect();
            match self.joined(&conditions)? {
                Some(common) => merged.push(self.in_order(observed.iter().copied().cloned().chain(common).collect())?),
                None => merged.extend(members.iter().copied().cloned()),
            }
        }
        merged.sort_by_cached_key(|case| self.trace_length(case));
        self.restated(cases, &mk_disjs(&merged)?)
    }

    /// The conditions that several alternatives share, if the rest of them cover every state.
    fn joined(&self, alternatives: &[Vec<Term>]) -> Result<Option<Vec<Term>>> {
        let [first, _, ..] = alternatives else { return Ok(None) };
        let common: Vec<Term> =
            first.iter().filter(|it| alternatives.iter().all(|all| all.contains(it))).cloned().collect();
        let either = mk_disjs(&alternatives.iter().map(|all| mk_conjs(all)).collect::<Result<Vec<_>>>()?)?;
        Ok(self.follows(&common, &either)?.then_some(common))
    }

    /// How many events the case's trace shows.
    fn trace_length(&self, case: &Term) -> usize {
        let mut length = 0;
        case.visit(&mut |sub| {
            let sides = arguments(sub);
            if sides.contains(&&self.trace) {
                let events =
                    |list| std::iter::successors(Some(list), |list: &&Term| arguments(list).get(1).copied()).count();
                length = sides.into_iter().map(events).fold(length, usize::max);
            }
            true
        });
        length
    }

    /// `⊢ ¬(case ∨ case ∨ …) = (∀ x • a ∧ b ⇒ c) ∧ ¬d ∧ …`
    pub(super) fn forbid(&self, negation: &Term) -> Result<Thm> {
        let Some(cases) = as_not(negation) else { return Ok(Thm::refl(negation)?) };
        if as_disj(cases).is_some() {
            return and_then(self.by_law(theorem::not_or, negation)?, |both| {
                ap_terms(
                    head(both),
                    &arguments(both).into_iter().map(|it| self.forbid(it)).collect::<Result<Vec<_>>>()?,
                )
            });
        } else if is_existential(cases) {
            return and_then(self.by_law(theorem::not_exists, negation)?, |all| {
                self.under_binder(all, |it| self.forbid(it))
            });
        }
        let mut parts: Vec<Term> = conjunct_terms(cases).into_iter().cloned().collect();
        match parts.pop().filter(|last| self.is_condition(last)) {
            Some(_) if parts.is_empty() => self.simplified(negation),
            Some(last) => {
                let premises = mk_conjs(&parts)?;
                let implication = self.restated(negation, &mk_imp(&premises, &mk_not(&last)?)?)?;
                and_then(implication, |stated| self.in_conclusion(stated, |it| self.simplified(it)))
            }
            None => Ok(Thm::refl(negation)?),
        }
    }
}
