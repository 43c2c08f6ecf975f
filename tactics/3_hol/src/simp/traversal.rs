//! The order in which the simplifier visits a term, and what it assumes on the way.
//! It must not know any particular rule.

use super::procedures;
use super::simplifier::Simplifier;
use crate::logic::*;
use crate::{Result, lemma};
use peri_budgets::{limits, workload};
use peri_kernel::{Kind, Name, Term, Thm};

impl Simplifier<'_> {
    /// [`Simplifier::simplify`], for a term whose free variables are already reserved.
    pub(super) fn convert(&mut self, term: &Term) -> Result<Option<Thm>> {
        let key = self.keys.of(term)?;
        if let Some(done) = self.done.get(&key) {
            return Ok(done.clone());
        }
        workload::check()?;
        limits::tick()?;
        let result = self.convert_anew(term)?;
        // Under a premise, rules may have been passed over for lack of depth.
        if self.premise_depth == 0 {
            if let Some(equation) = &result {
                self.done.insert(self.keys.of(rhs(equation)?)?, None);
            }
            self.done.insert(key, result.clone());
        }
        Ok(result)
    }

    fn convert_anew(&mut self, term: &Term) -> Result<Option<Thm>> {
        if let Some((name, step)) = self.outer_step(term)? {
            return self.continue_after(name, step).map(Some);
        }
        let inner = self.convert_parts(term)?;
        let current = inner.as_ref().map_or(Ok(term), rhs)?;
        let step = match reduce_head(current)? {
            Some(step) => Some(("beta".into(), step)),
            None => self.step(current)?,
        };
        let step = if step.is_none() { procedures::run(self, current)? } else { step };
        let Some((name, step)) = step else { return Ok(inner) };
        let outer = self.continue_after(name, step)?;
        Ok(Some(inner.map_or(Ok(outer.clone()), |inner| inner.trans(&outer))?))
    }

    /// Steps that come before the parts are simplified, because they may discard or copy them.
    fn outer_step(&mut self, term: &Term) -> Result<Option<(Name, Thm)>> {
        let Some((partial, last)) = term.as_app() else { return Ok(None) };
        let Some(constant) = as_constant(head(term)) else {
            return Ok(reduce_head(term)?.map(|step| ("beta".into(), step)));
        };
        if let Some(evaluation) = self.evaluation.filter(|_| self.settings.relational) {
            if (evaluation.is_call)(self.knowledge, term) {
                if let Some(input) = self.convert(last)? {
                    return Ok(Some((constant.name(), ap_term(partial, &input)?)));
                }
                return match self.step(term)? {
                    None => (evaluation.unfold)(self.knowledge, term),
                    found => Ok(found),
                };
            } else if let Some(step) = (evaluation.split_quantifier)(self.knowledge, self.settings, term)? {
                return Ok(Some(("split".into(), step)));
            }
        }
        Ok(None)
    }

    fn convert_parts(&mut self, term: &Term) -> Result<Option<Thm>> {
        match term.kind() {
            Kind::App(..) if self.is_construction(term) => self.convert_arguments(term),
            Kind::App(function, argument) => {
                let left = self.convert(function)?;
                let partial = left.as_ref().map_or(Ok(function), rhs)?;
                let right = match self.context_for(partial) {
                    Context::Irrelevant => None,
                    Context::Assuming(assumed) => return self.convert_assuming(left, function, &assumed, argument),
                    Context::Plain => self.convert(argument)?,
                };
                Ok(match (left, right) {
                    (None, None) => None,
                    (left, right) => Some(or_refl(left, function)?.app(&or_refl(right, argument)?)?),
                })
            }
            Kind::Abs(hint, _) => {
                let name = name_variants(*hint).find(|name| !self.taken.contains(name)).unwrap_or(*hint);
                let Some((domain, _)) = term.ty().as_fun() else { return Ok(None) };
                let x = Term::var(name, domain);
                self.taken.insert(name);
                self.bound.push(x.clone());
                let body = self.convert(&term.open(&x)?);
                self.bound.pop();
                self.taken.remove(&name);
                Ok(body?.map(|equation| equation.abs(&x)).transpose()?)
            }
            _ => Ok(None),
        }
    }

    fn is_construction(&self, term: &Term) -> bool {
        term.ty().as_fun().is_none() && as_constant(head(term)).is_some_and(|c| self.knowledge.is_constructor(c))
    }

    /// Passes over the partial applications, which for a wide record would take quadratic time.
    fn convert_arguments(&mut self, term: &Term) -> Result<Option<Thm>> {
        let Some((function, argument)) = term.as_app() else { return Ok(None) };
        Ok(match (self.convert_arguments(function)?, self.convert(argument)?) {
            (None, None) => None,
            (left, right) => Some(or_refl(left, function)?.app(&or_refl(right, argument)?)?),
        })
    }

    /// What the left operand of a connective means for the right one.
    fn context_for(&self, partial: &Term) -> Context {
        let Some((operator, left)) = partial.as_app() else { return Context::Plain };
        let is = |connective: &Connective| as_constant(operator) == Some(connective.constant);
        let (conjunction, implication) = (is(&logic().conj), is(&logic().implies));
        if self.settings.procedures
            && (((conjunction || implication) && is_false(left)) || (is(&logic().disj) && is_true(left)))
        {
            Context::Irrelevant
        } else if !is_true(left)
            && ((conjunction && self.settings.conjunctions) || (implication && self.settings.implications))
        {
            Context::Assuming(left.clone())
        } else {
            Context::Plain
        }
    }

    /// Simplifies `q` in `op(p, q)` under the assumption `p`. `left` has simplified `op(p)`.
    fn convert_assuming(&mut self, left: Option<Thm>, function: &Term, p: &Term, q: &Term) -> Result<Option<Thm>> {
        let (scope, done, taken) = (self.scope.clone(), std::mem::take(&mut self.done), self.taken.clone());
        let inner = self.assume(&Thm::assume(p)?).and_then(|()| self.convert(q));
        (self.scope, self.done, self.taken) = (scope, done, taken);
        let outer = left.map(|left| ap_thm(&left, q)).transpose()?;
        let Some(equation) = inner? else { return Ok(outer) };
        let rule = match as_constant(head(function)) == Some(logic().conj.constant) {
            true => lemma!(congruence(
                mk_conj,
                |_, p, r| conj(p, r),
                |whole| Ok((Some(conjunct1(whole)?), conjunct2(whole)?))
            )),
            false => lemma!(congruence(mk_imp, |p, _, r| disch(p, r), |whole| Ok((None, undisch(whole)?)))),
        };
        let step = mp(&inst_pqr(rule?, &[p, q, rhs(&equation)?])?, &disch(p, &equation)?)?;
        Ok(Some(outer.map_or(Ok(step.clone()), |outer| outer.trans(&step))?))
    }
}

enum Context {
    Plain,
    /// The left operand decides the whole.
    Irrelevant,
    Assuming(Term),
}

/// `⊢ (p ⇒ q = r) ⇒ op(p, q) = op(p, r)`. `open` gives the second operand of an assumed `op`, with
/// the first if it follows; `close` puts an `op` together.
fn congruence(
    op: fn(&Term, &Term) -> Result<Term>,
    close: fn(&Term, &Thm, &Thm) -> Result<Thm>,
    open: impl Fn(&Thm) -> Result<(Option<Thm>, Thm)>,
) -> Result<Thm> {
    let Logic { p, q, r, .. } = logic();
    let premise = mk_imp(p, &mk_eq(q, r)?)?;
    let equation = undisch(&Thm::assume(&premise)?)?;
    let carry = |equation: &Thm| -> Result<Thm> {
        let (first, second) = open(&Thm::assume(&op(p, equation.sides()?.0)?)?)?;
        let moved = close(p, &Thm::assume(p)?, &equation.eq_mp(&second)?)?;
        Ok(first.map_or(moved.clone(), |first| first.prove_hyp(&moved)))
    };
    disch(&premise, &carry(&equation.sym()?)?.deduct_antisym(&carry(&equation)?)?)
}
