//! One case: its trace, its conditions, and what it says of the refusals or the last state.
//! It must not know how the contract was calculated.

use super::Part;
use super::cases::is_existential;
use crate::names::{constant, theorem};
use peri_hol::auto::search_goal;
use peri_hol::logic::*;
use peri_hol::search::Effort;
use peri_hol::simp::Simp;
use peri_hol::{Fact, Goal, Result};
use peri_kernel::{Kind, Subst, Term, Thm};

impl Part<'_> {
    /// `⊢ case = clearer`
    pub(super) fn tidy_case(&self, case: &Term) -> Result<Thm> {
        let solved = if self.fixes_a_variable(case) { self.simplified(case)? } else { Thm::refl(case)? };
        let tidied = and_then(solved, |case| self.tidy_body(case))?;
        and_then(tidied, |case| or_refl(self.as_prefix(case)?, case))
    }

    /// Whether a condition gives a bound variable its value, as in `∃ v • tt = ⟨c.v⟩ ∧ v = 0`.
    fn fixes_a_variable(&self, case: &Term) -> bool {
        if let Some(Kind::Abs(_, body)) = as_exists(case).map(Term::kind) {
            return self.fixes_a_variable(body);
        }
        let is_bound = |side: &Term| matches!(side.kind(), Kind::Bound(_));
        let conditions = conjunct_terms(case).into_iter().filter(|part| self.is_condition(part));
        conditions.filter_map(Term::as_equation).any(|(left, right)| is_bound(left) || is_bound(right))
    }

    fn tidy_body(&self, case: &Term) -> Result<Thm> {
        if is_existential(case) {
            let inner = self.under_binder(case, |body| self.tidy_body(body))?;
            let is_needed = |case: &Term| match as_exists(case).map(Term::kind) {
                Some(Kind::Abs(_, body)) => body.dangling() > 0,
                _ => false,
            };
            return and_then(inner, |case| {
                if is_needed(case) { Ok(Thm::refl(case)?) } else { self.by_law(theorem::exists_constant, case) }
            });
        }
        let mut in_context = self.simp();
        in_context.settings.conjunctions = true;
        let pruned = and_then(self.in_first_state(case)?, |case| self.pruned(case))?;
        let simplified = and_then(pruned, |case| or_refl(in_context.simplifier(self.knowledge).simplify(case)?, case))?;
        let guarded = and_then(simplified, |case| self.with_guards(case))?;
        let by_variable = and_then(guarded, |case| self.by_variable(case))?;
        and_then(by_variable, |case| self.pruned(case))
    }

    /// Given `st' = e`, the other conjuncts speak of `e` instead.
    fn in_first_state(&self, case: &Term) -> Result<Thm> {
        let parts = conjunct_terms(case);
        let value = |part: &Term| {
            let (left, right) = part.as_equation()?;
            let is_value = |(last, value): &(&Term, &Term)| **last == self.last_state && !value.has_free(last);
            [(left, right), (right, left)].into_iter().find(is_value).map(|(_, value)| value.clone())
        };
        let Some((position, value)) = parts.iter().enumerate().find_map(|(i, part)| Some((i, value(part)?))) else {
            return Ok(Thm::refl(case)?);
        };
        let known = Subst { types: Vec::new(), terms: vec![(self.last_state.clone(), value.clone())] };
        let mut parts = parts.iter().map(|part| part.subst(&known)).collect::<peri_kernel::Result<Vec<_>>>()?;
        parts[position] = mk_eq(&self.last_state, &value)?;
        self.restated(case, &mk_conjs(&parts)?)
    }

    /// Without the conditions that the others imply; `false` if they cannot all hold.
    fn pruned(&self, case: &Term) -> Result<Thm> {
        let (conditions, observed): (Vec<Term>, Vec<Term>) =
            conjunct_terms(case).into_iter().cloned().partition(|it| self.is_condition(it));
        match self.essential(conditions)? {
            Some(conditions) => self.restated(case, &self.in_order([observed, conditions].concat())?),
            None => self.restated(case, &mk_false()),
        }
    }

    /// The conjunction of the trace, the conditions, the changes, and what stays the same.
    pub(super) fn in_order(&self, mut parts: Vec<Term>) -> Result<Term> {
        let is_unchanged = |part: &Term| {
            let lens = |side: &Term| side.as_app().map(|(reading, _)| reading.clone());
            part.as_equation().is_some_and(|(last, first)| lens(last) == lens(first))
        };
        parts.sort_by_key(|part| match part {
            _ if part.has_free(&self.trace) => 0,
            _ if self.is_condition(part) => 1,
            _ => 2 + u8::from(is_unchanged(part)),
        });
        mk_conjs(&parts)
    }

    /// Turns `st' = put(x, st, e)` into `x' = e ∧ y' = y`, in each conjunct.
    fn by_variable(&self, formula: &Term) -> Result<Thm> {
        if let Some((left, right)) = as_conj(formula) {
            return ap_terms(head(formula), &[self.by_variable(left)?, self.by_variable(right)?]);
        }
        let is_update = |value: &Term| {
            as_constant(head(value)).is_some_and(|c| {
                self.knowledge.signature.is_original(c, constant::put) || self.knowledge.is_constructor(c)
            })
        };
        let sides = formula.as_equation().filter(|(last, value)| last.has_free(&self.last_state) && is_update(value));
        let Some(fields) = sides.map(|(last, value)| self.by_fields(last, value)).transpose()?.flatten() else {
            return Ok(Thm::refl(formula)?);
        };
        let computed = and_then(fields, |equations| self.simplified(equations))?;
        if rhs(&computed)? == formula {
            return Ok(computed);
        }
        // The further variables of an extended alphabet are a record again.
        and_then(computed, |equations| self.by_variable(equations))
    }

    /// `⊢ (a = b) = (a.x = b.x ∧ a.y = b.y)`, for two records.
    fn by_fields(&self, a: &Term, b: &Term) -> Result<Option<Thm>> {
        let Some(record) = as_type_app(a.ty()).and_then(|(op, _)| self.knowledge.signature.record(op)) else {
            return Ok(None);
        };
        let (get, records) =
            (self.knowledge.constant(constant::get)?, [Term::var("a", a.ty()), Term::var("b", a.ty())]);
        let mut equations = Vec::new();
        for field in record.fields.iter().chain(&record.rest) {
            let mut types = Vec::new();
            as_type_app(field.ty()).and_then(|(_, args)| args.last()).map(|whole| whole.matches(a.ty(), &mut types));
            let lens = Term::constant(*field, field.ty().subst(&types))?;
            equations
                .push(mk_eq(&apply_constant(get, [&lens, &records[0]])?, &apply_constant(get, [&lens, &records[1]])?)?);
        }
        let law = mk_foralls(&records, mk_eq(&mk_eq(&records[0], &records[1])?, &mk_conjs(&equations)?)?)?;
        Simp::relational().simplifier(self.knowledge).prove(&law)?.map(|law| spec(&spec(&law, a)?, b)).transpose()
    }

    /// `⊢ (∃ u • tt = ⟨a⟩ ⁀ u ∧ c) = (⟨a⟩ ≤ tt ∧ c)`, if nothing else mentions `u`.
    fn as_prefix(&self, case: &Term) -> Result<Option<Thm>> {
        let (mut variables, mut body) = (Vec::new(), case.clone());
        while let Some(function) = as_exists(&body).filter(|_| is_existential(&body)).cloned() {
            let x = fresh_argument(&function, &variables.iter().chain([case]).collect::<Vec<_>>())?;
            body = function.open(&x)?;
            variables.push(x);
        }
        let mut parts: Vec<Term> = conjunct_terms(&body).into_iter().cloned().collect();
        let Some((_, whole)) = parts[0].as_equation().filter(|(left, _)| **left == self.trace) else { return Ok(None) };
        let Some((start, tail)) = self.without_tail(whole)? else { return Ok(None) };
        if !variables.contains(&tail) || parts[1..].iter().chain([&start]).any(|part| part.has_free(&tail)) {
            return Ok(None);
        }
        variables.retain(|x| *x != tail);
        let (order, definition, dictionary) = match as_constant(head(whole)) {
            Some(join) if self.knowledge.signature.is_original(join, constant::cat) => {
                (constant::trace_le, theorem::trace_le_def, arguments(whole).first().copied())
            }
            _ => (constant::is_prefix, theorem::is_prefix_def, None),
        };
        parts[0] =
            apply_constant(self.knowledge.constant(order)?, dictionary.into_iter().chain([&start, &self.trace]))?;
        let clearer = mk_existses(&variables, mk_conjs(&parts)?)?;
        let definition = Fact::generic(order.into(), self.knowledge.theorem(definition)?);
        let unfolded =
            Simp { added: vec![definition], ..Simp::standard() }.simplifier(self.knowledge).simplify(&clearer)?;
        let unfolded = or_refl(unfolded, &clearer)?;
        let same = search_goal(self.knowledge, &[], Effort::Normal, &Goal::new(mk_eq(case, rhs(&unfolded)?)?))?;
        same.map(|same| Ok(same.trans(&unfolded.sym()?)?)).transpose()
    }

    /// `⟨a, b⟩` and `u`, for `⟨a, b⟩ ⁀ u` with a variable `u`.
    fn without_tail(&self, trace: &Term) -> Result<Option<(Term, Term)>> {
        let is = |name| self.knowledge.signature.has_head(trace, name);
        let Some((partial, rest)) =
            trace.as_app().filter(|_| is(constant::Cons) || is(constant::append) || is(constant::cat))
        else {
            return Ok(None);
        };
        Ok(match (as_var(rest), partial.as_app()) {
            (Some(_), _) if is(constant::Cons) => Some((
                Term::app(partial, &Term::constant(self.knowledge.constant(constant::Nil)?, trace.ty())?)?,
                rest.clone(),
            )),
            (Some(_), Some((_, start))) => Some((start.clone(), rest.clone())),
            _ => self
                .without_tail(rest)?
                .map(|(start, tail)| Term::app(partial, &start).map(|it| (it, tail)))
                .transpose()?,
        })
    }
}
