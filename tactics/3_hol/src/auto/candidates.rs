//! Guessing the set or function at which a formula fails. The search never invents such a term.
//! It must not know how a guess is used, and proves nothing.

use super::names::{constant, types};
use crate::logic::*;
use crate::{Knowledge, Result};
use peri_budgets::limits::tick;
use peri_kernel::{Kind, Term, Type};

/// The values that equations in the formula give to `x`, whatever conditions they are under. `x(y) = e`
/// gives `λ y • e`.
pub fn from_equations(x: &Term, formula: &Term) -> Result<Vec<Term>> {
    let mut found = Vec::new();
    gather(x, formula, &mut Vec::new(), &mut found)?;
    Ok(found)
}

fn gather(x: &Term, formula: &Term, bound: &mut Vec<Term>, found: &mut Vec<Term>) -> Result<()> {
    tick()?;
    if !formula.has_free(x) {
        return Ok(());
    } else if let Kind::Abs(..) = formula.kind() {
        let y = fresh_argument(formula, &bound.iter().collect::<Vec<_>>())?;
        bound.push(y.clone());
        gather(x, &formula.open(&y)?, bound, found)?;
        bound.pop();
        return Ok(());
    }
    let sides = formula.as_equation().into_iter().flat_map(|(left, right)| [(left, right), (right, left)]);
    for (call, value) in sides.filter(|(call, _)| head(call) == x) {
        let parameter = |argument: &Term| match bound.contains(argument) {
            true => argument.clone(),
            false => fresh_var("y".into(), argument.ty(), &[formula]),
        };
        let value = lambdas(&arguments(call).into_iter().map(parameter).collect::<Vec<_>>(), value)?;
        if !bound.iter().chain([x]).any(|y| value.has_free(y)) && !found.contains(&value) {
            found.push(value);
        }
    }
    arguments(formula).into_iter().try_for_each(|part| gather(x, part, bound, found))
}

/// The type of the members, for a set or a function to `bool`.
pub fn member_type(knowledge: &Knowledge, ty: Type) -> Option<Type> {
    match ty.as_fun() {
        Some((domain, range)) => (range == Type::bool()).then_some(domain),
        None => knowledge.signature.type_arguments(ty, types::set)?.first().copied(),
    }
}

/// The least and the greatest value of the set `x` at which the formula could fail: the members that it cannot
/// do without, and all that it can bear.
pub fn extremes(knowledge: &Knowledge, x: &Term, formula: &Term) -> Result<Vec<Term>> {
    let Some(ty) = member_type(knowledge, x.ty()) else { return Ok(Vec::new()) };
    let member = fresh_var("member".into(), ty, &[formula]);
    let with = |is_in| Hope { knowledge, sets: vec![x.clone()], member: &member, is_in }.at_best(formula, false);
    let set = |condition: Term| {
        let predicate = Term::lambda(&member, &condition)?;
        let is_function = x.ty().as_fun().is_some();
        Ok(if is_function { predicate } else { apply_constant(knowledge.constant(constant::Collect)?, [&predicate])? })
    };
    [with(false)?, mk_not(&with(true)?)?].into_iter().map(set).collect()
}

/// For a formula that counts the set `x` or the like: the set of the values that it looks for in `x`, and the
/// set of `single` alone. A comprehension would be of no use there.
pub fn listed(knowledge: &Knowledge, x: &Term, formula: &Term, single: &Term) -> Result<Vec<Term>> {
    let signature = &knowledge.signature;
    let (mut members, mut is_measured) = (Vec::new(), false);
    formula.visit(&mut |part| {
        match arguments(part)[..] {
            [value, set] if set == x && signature.has_head(part, constant::member) => {
                members.extend((value.dangling() == 0 && !value.has_free(x)).then(|| value.clone()));
            }
            [set] if set == x => is_measured |= part.ty().as_fun().is_none(),
            _ => {}
        }
        true
    });
    let set_of = |members: &[Term]| -> Result<Term> {
        let empty = Term::constant(knowledge.constant(constant::empty)?, x.ty())?;
        members.iter().try_fold(empty, |set, it| Ok(apply_constant(knowledge.constant(constant::insert)?, [it, &set])?))
    };
    if is_measured { Ok(vec![set_of(&members)?, set_of(std::slice::from_ref(single))?]) } else { Ok(Vec::new()) }
}

/// All that is known of a set is whether one value is in it.
struct Hope<'a> {
    knowledge: &'a Knowledge,
    /// That set, and then those that are bound inside the formula, of which nothing is known.
    sets: Vec<Term>,
    member: &'a Term,
    is_in: bool,
}

impl Hope<'_> {
    /// The formula without the sets, if each atom about them is as `wanted` wherever it can be.
    fn at_best(&mut self, formula: &Term, wanted: bool) -> Result<Term> {
        tick()?;
        if !self.mentions_sets(formula) {
            Ok(formula.clone())
        } else if let Some(denied) = as_not(formula) {
            mk_not(&self.at_best(denied, !wanted)?)
        } else if let Some((p, q)) = as_iff(formula) {
            self.at_best(&mk_conj(&mk_imp(p, q)?, &mk_imp(q, p)?)?, wanted)
        } else if let Some((p, q)) = as_conj(formula).or(as_disj(formula)).or(as_imp(formula)) {
            let parts = [self.at_best(p, wanted != as_imp(formula).is_some())?, self.at_best(q, wanted)?];
            Ok(apply(head(formula), &parts)?)
        } else if let Some(predicate) = as_forall(formula).or(as_exists(formula)) {
            let y = fresh_argument(predicate, &self.sets.iter().chain([self.member]).collect::<Vec<_>>())?;
            let outer = self.sets.len();
            self.sets.extend(member_type(self.knowledge, y.ty()).map(|_| y.clone()));
            let body = self.at_best(&body_at(predicate, &y)?, wanted)?;
            self.sets.truncate(outer);
            Ok(Term::app(head(formula), &Term::lambda(&y, &body)?)?)
        } else {
            match self.tested(formula).filter(|_| wanted != self.is_in) {
                Some(value) if wanted => mk_not(&mk_eq(self.member, value)?),
                Some(value) => mk_eq(self.member, value),
                None => Ok(if wanted { mk_true() } else { mk_false() }),
            }
        }
    }

    fn mentions_sets(&self, term: &Term) -> bool {
        self.sets.iter().any(|set| term.has_free(set))
    }

    /// The `t` of `t ∈ x` or `x(t)`.
    fn tested<'t>(&self, atom: &'t Term) -> Option<&'t Term> {
        let (set, value) = match arguments(atom)[..] {
            [value, set] if self.knowledge.signature.has_head(atom, constant::member) => (set, value),
            [value] => (head(atom), value),
            _ => return None,
        };
        (*set == self.sets[0] && !self.mentions_sets(value)).then_some(value)
    }
}
