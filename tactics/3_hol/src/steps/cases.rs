//! Case analysis and induction. It must not know the simplifier.

use super::structure::{as_binding, intro, obtain, substitute};
use crate::error::inapplicable;
use crate::knowledge::Datatype;
use crate::logic::*;
use crate::{Goal, Knowledge, Progress, Result};
use peri_kernel::{Name, Subst, Term, Thm, Type};

fn datatype<'k>(knowledge: &'k Knowledge, tactic: &'static str, ty: Type) -> Result<&'k Datatype> {
    as_type_app(ty)
        .and_then(|(op, _)| knowledge.datatype(op))
        .ok_or_else(|| inapplicable(tactic, "its type has no constructors"))
}

/// A theorem `∀ x • …`, with its types chosen so that `x` can be `value`, at `value`.
fn specialise(thm: &Thm, value: &Term) -> Result<Thm> {
    let mut types = Vec::new();
    if let Some((domain, _)) = as_forall(thm.concl()).and_then(|predicate| predicate.ty().as_fun()) {
        domain.matches(value.ty(), &mut types);
    }
    spec(&thm.subst(&Subst { types, terms: Vec::new() })?, value)
}

/// One goal for each constructor of the subject's type, or for its being true and false. A
/// variable is replaced; of any other subject an equation is assumed, under the name `this`.
pub fn cases(knowledge: &Knowledge, subject: &Term, goal: &Goal) -> Result<Progress> {
    let (either, labels): (Thm, Vec<Name>) = match subject.ty() == Type::bool() {
        true => (excluded_middle(subject)?, vec!["true".into(), "false".into()]),
        false => {
            let datatype = datatype(knowledge, "cases", subject.ty())?;
            (specialise(&datatype.cases, subject)?, datatype.constructors.iter().map(|c| c.name()).collect())
        }
    };
    let (count, mut labels) = (labels.len(), labels.into_iter());
    disjuncts(goal, &either, count, Some("this".into()))?.then(|case| {
        let case = Goal { label: labels.next().filter(|_| count > 1).or(goal.label), ..case.clone() };
        if subject.ty() == Type::bool() && as_var(subject).is_none() {
            return Ok(Progress::unchanged(case));
        }
        open_witnesses(&case)?.then(|case| {
            let mut next = case.clone();
            let Some(last) = next.assumptions.pop().filter(|_| as_var(subject).is_some()) else {
                return Ok(Progress::unchanged(case.clone()));
            };
            as_binding(case, &last.thm)?
                .map_or_else(|| Ok(Progress::unchanged(case.clone())), |binding| substitute(&next, &binding))
        })
    })
}

/// Takes the `∃`s off the newest assumption.
pub(crate) fn open_witnesses(goal: &Goal) -> Result<Progress> {
    let mut next = goal.clone();
    match next.assumptions.pop().filter(|last| as_exists(last.thm.concl()).is_some()) {
        Some(last) => obtain(&next, &last.thm, None, last.name)?.then(open_witnesses),
        None => Ok(Progress::unchanged(goal.clone())),
    }
}

/// One goal for each disjunct of `either`, which it assumes under `name`.
pub fn cases_on_disjunction(goal: &Goal, either: &Thm, name: Option<Name>) -> Result<Progress> {
    disjuncts(goal, either, usize::MAX, name)
}

/// Like [`cases_on_disjunction`], with `most` goals at most.
pub(crate) fn disjuncts(goal: &Goal, either: &Thm, most: usize, name: Option<Name>) -> Result<Progress> {
    let (mut splits, mut goals, mut rest) = (Vec::new(), Vec::new(), either.clone());
    while let Some((first, others)) = as_disj(rest.concl()).filter(|_| goals.len() + 1 < most) {
        goals.push(goal.clone().assuming(name, Thm::assume(first)?));
        let others = Thm::assume(others)?;
        splits.push(std::mem::replace(&mut rest, others));
    }
    goals.push(goal.clone().assuming(name, rest));
    Ok(Progress::new(goals, move |thms| {
        let mut earlier = splits.iter().zip(thms).rev();
        earlier.try_fold(thms[splits.len()].clone(), |later, (either, thm)| disj_cases(either, thm, &later))
    }))
}

/// Structural induction on the variable `x`, for all values of the `general` variables. The
/// assumptions about any of them move into the claim, and each hypothesis is named `ih`.
pub fn induct(knowledge: &Knowledge, x: &Term, general: &[Term], goal: &Goal) -> Result<Progress> {
    if general.iter().chain([x]).any(|variable| as_var(variable).is_none()) {
        return Err(inapplicable("induct", "it needs a variable"));
    }
    if general.iter().enumerate().any(|(i, variable)| variable == x || general[..i].contains(variable)) {
        return Err(inapplicable("induct", "a variable is named twice"));
    }
    let datatype = datatype(knowledge, "induct", x.ty())?;
    let varies = |thm: &Thm| {
        general.iter().chain([x]).any(|v| thm.hyps().iter().chain([thm.concl()]).any(|term| term.has_free(v)))
    };
    let mut base = goal.clone();
    let (moved, kept): (Vec<_>, Vec<_>) = base.assumptions.into_iter().partition(|assumption| varies(&assumption.thm));
    base.assumptions = kept;
    base.variables.retain(|variable| variable != x && !general.contains(variable));
    let body =
        moved.iter().rev().try_fold(goal.claim.clone(), |claim, assumption| mk_imp(assumption.thm.concl(), &claim))?;
    let body = mk_foralls(general, body)?;
    let principle = beta_rule(specialise(&datatype.induct, &Term::lambda(x, &body)?)?)?;

    let steps = std::iter::successors(as_imp(principle.concl()), |(_, rest)| as_imp(rest)).map(|(step, _)| step);
    let goals =
        steps.zip(&datatype.constructors).map(|(step, c)| base.with_claim(step.clone()).labelled(c.name())).collect();
    let (values, premises): (Vec<Term>, Vec<Thm>) =
        ([std::slice::from_ref(x), general].concat(), moved.iter().map(|a| a.thm.clone()).collect());
    let progress = Progress::new(goals, move |thms| {
        let all = mp_all(principle.clone(), thms)?;
        let instance = values.iter().try_fold(all, |thm, value| spec(&thm, value))?;
        mp_all(instance, &premises)
    });
    let mut constructors = datatype.constructors.iter();
    progress.then(|case| {
        let (params, result) = constructors.next().map_or((Vec::new(), x.ty()), |c| split_function(c.ty()));
        // The first recursive argument takes over the name of `x`, and no other takes a name that is still needed.
        let smaller = params.iter().position(|param| *param == result);
        let arguments = (0..params.len()).map(|i| as_var(x).filter(|_| Some(i) == smaller));
        let hypotheses = params.iter().filter(|param| **param == result).map(|_| Some(Name::new("ih")));
        let reserving = Goal { variables: goal.variables.clone(), ..case.clone() };
        let names = arguments.chain(hypotheses).chain(general.iter().map(as_var)).chain(moved.iter().map(|a| a.name));
        let opened = names
            .into_iter()
            .try_fold(Progress::unchanged(reserving), |progress, name| progress.then(|goal| intro_again(goal, name)))?;
        opened.then(|case| {
            // The constructor's arguments go last, where `case C(a, b)` looks for them.
            let mut case = case.clone();
            let newest = case.variables.len() - general.len() - params.len();
            case.variables[newest..].rotate_right(general.len());
            case.variables.retain(|variable| smaller.is_some() || variable != x);
            Ok(Progress::unchanged(case))
        })
    })
}

/// [`intro`], where a variable of that name may be in scope but is no longer used.
fn intro_again(goal: &Goal, name: Option<Name>) -> Result<Progress> {
    let mut goal = goal.clone();
    if as_forall(&goal.claim).is_some() {
        goal.variables.retain(|variable| as_var(variable) != name);
    }
    intro(&goal, name)
}
