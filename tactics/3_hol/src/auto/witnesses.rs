//! Trying a quantifier over sets, functions or a datatype at particular values, which `simp` can then work on.
//! It must not know when that is tried.
//!
//! The claim is denied first, so a witness for its `∃` is an instance of an assumed `∀`.

use super::candidates::{extremes, from_equations, listed};
use super::forms::{built, constructors};
use super::names::{constant, types};
use crate::arith::is_number;
use crate::logic::*;
use crate::simp::Simp;
use crate::{Goal, Knowledge, Progress, Result, steps};
use peri_budgets::limits::tick;
use peri_kernel::{Constant, Term, Thm};

/// The instances that are taken in one goal. Further quantifiers stay as they are.
const MAX_INSTANCES: usize = 120;

/// The goal with instances in the place of such quantifiers, if it has any. It may be false though the goal is true.
pub fn tried(knowledge: &Knowledge, simp: &Simp, goal: &Goal) -> Result<Option<Progress>> {
    let (mut instances, mut simplifier) = (Instances { knowledge, taken: 0 }, simp.simplifier(knowledge));
    let progress = steps::suppose_not(goal, None)?.then(|denied| {
        let mut next = denied.clone();
        if let Some(denial) = next.assumptions.last_mut() {
            denial.thm = simplifier.simplify_thm(&denial.thm)?;
        }
        for assumption in &mut next.assumptions {
            assumption.thm = instances.weaken(&assumption.thm)?;
        }
        Ok(Progress::unchanged(next))
    })?;
    Ok((instances.taken > 0).then_some(progress))
}

struct Instances<'a> {
    knowledge: &'a Knowledge,
    taken: usize,
}

impl Instances<'_> {
    /// A consequence of the theorem that has the same connectives.
    fn weaken(&mut self, thm: &Thm) -> Result<Thm> {
        tick()?;
        let formula = thm.concl();
        let taken: Vec<&Term> = thm.hyps().iter().chain([formula]).collect();
        if !any_part(formula, |part| as_forall(part).is_some()) {
            Ok(thm.clone())
        } else if as_conj(formula).is_some() {
            conj(&self.weaken(&conjunct1(thm)?)?, &self.weaken(&conjunct2(thm)?)?)
        } else if let Some((p, q)) = as_disj(formula) {
            let (left, right) = (self.weaken(&Thm::assume(p)?)?, self.weaken(&Thm::assume(q)?)?);
            disj_cases(thm, &disj1(&left, right.concl())?, &disj2(left.concl(), &right)?)
        } else if let Some((premise, _)) = as_imp(formula) {
            disch(premise, &self.weaken(&undisch(thm)?)?)
        } else if let Some(predicate) = as_exists(formula) {
            let y = fresh_argument(predicate, &taken)?;
            let body = self.weaken(&Thm::assume(&body_at(predicate, &y)?)?)?;
            exists_elim(thm, &y, &exists_intro(&mk_exists(&y, body.concl())?, &y, &body)?)
        } else if let Some(predicate) = as_forall(formula) {
            let x = fresh_argument(predicate, &taken)?;
            let mut values = self.values(&x, &body_at(predicate, &x)?, &taken)?;
            if values.is_empty() || self.taken + values.len() > MAX_INSTANCES {
                values = vec![(vec![x.clone()], x)];
            } else {
                self.taken += values.len();
            }
            let instance = |(general, value): &(Vec<Term>, Term)| {
                generalize_all(general, &self.weaken(&beta_rule(spec(thm, value)?)?)?)
            };
            conj_all(&values.iter().map(instance).collect::<Result<Vec<_>>>()?)
        } else {
            Ok(thm.clone())
        }
    }

    /// What to put for `x`, each with the variables in it that stay general. Those are new to `taken`.
    fn values(&self, x: &Term, body: &Term, taken: &[&Term]) -> Result<Vec<(Vec<Term>, Term)>> {
        let knowledge = self.knowledge;
        let forms = constructors(knowledge, x.ty());
        let is_a = |name| knowledge.signature.type_arguments(x.ty(), name).is_some();
        // Such a constructor wraps a predicate or a lens, which nothing is gained by opening.
        let holds_function = |form: &Constant| split_function(form.ty()).0.iter().any(|ty| ty.as_fun().is_some());
        let has_forms = !forms.is_empty() && !is_number(knowledge, x.ty()) && !forms.iter().any(holds_function);
        if !(has_forms || is_a(types::set) || is_a(types::pfun) || x.ty().as_fun().is_some()) {
            return Ok(Vec::new());
        }
        let mut closed = [from_equations(x, body)?, extremes(knowledge, x, body)?].concat();
        for (ty, least) in [(types::set, constant::empty), (types::pfun, constant::empty_map)] {
            if is_a(ty) {
                closed.push(Term::constant(knowledge.constant(least)?, x.ty())?);
            }
        }
        let mut values: Vec<_> = closed.into_iter().map(|value| (Vec::new(), value)).collect();
        if let Some([members]) = knowledge.signature.type_arguments(x.ty(), types::set) {
            let single = fresh_var("member".into(), *members, taken);
            let with_variables = |set: Term| (Vec::from_iter(set.has_free(&single).then(|| single.clone())), set);
            values.extend(listed(knowledge, x, body, &single)?.into_iter().map(with_variables));
        }
        for constructor in forms.iter().filter(|_| has_forms) {
            values.extend(built(*constructor, x.ty(), taken)?);
        }
        Ok(values)
    }
}
