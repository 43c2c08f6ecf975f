//! The tactics `induct` and `cases`: what their arguments name, and so which rule is meant.

use super::{Use, then};
use crate::Result;
use peri_kernel::{Name, Term};
use peri_syntax::Span;
use peri_syntax::ast::{Expr, ExprKind};
use peri_tactics::induction::{Derivation, by_rule, invert, on_derivations, on_family};
use peri_tactics::inductive::Atom;
use peri_tactics::logic::{arguments, as_constant, as_type_app, as_var, conjuncts, head, spec_all};
use peri_tactics::{Goal, Progress, basic};

pub(super) fn induct(u: &Use<'_>) -> Result<Progress> {
    let (general, rules) = (u.terms("varying")?, u.facts("rule")?);
    let derivations: Option<Vec<_>> = u.written_terms("").map(|it| derivation(u, u.goal, &it)).collect();
    if let Some(derivations) = derivations.filter(|it| !it.is_empty() && rules.is_empty()) {
        return u.placed(on_derivations(u.knowledge, &derivations, &general, u.goal));
    }
    let variables = u.terms("")?;
    if let Some(progress) = by_recursion(u, &variables, &general)? {
        return Ok(progress);
    }
    let is_in_family = |ty| as_type_app(ty).is_some_and(|(op, _)| u.knowledge.family(op).is_some());
    u.placed(match &variables[..] {
        [] => return Err(u.refuse("`induct` needs a variable, or an assumption about an inductive predicate")),
        _ if !rules.is_empty() => by_rule(u.knowledge, &u.single(rules)?.thm, &variables, &general, u.goal),
        [only] if !is_in_family(only.ty()) => basic::induct(u.knowledge, only, &general, u.goal),
        _ => on_family(u.knowledge, &variables, &general, u.goal),
    })
}

/// For `induct(f(x, y))`: the induction that follows the recursion of `f`, or of several that were defined together.
fn by_recursion(u: &Use<'_>, calls: &[Term], general: &[Term]) -> Result<Option<Progress>> {
    let Some(function) = calls.first().filter(|it| it.as_app().is_some()).and_then(|it| as_constant(head(it))) else {
        return Ok(None);
    };
    let is_visible = |argument: &&Term| !u.knowledge.signature.is_dictionary(argument.ty());
    let variables = Vec::from_iter(calls.iter().flat_map(arguments).filter(is_visible).cloned());
    if u.knowledge.measured(function).is_some() {
        let rule = u.context.facts_named(Name::new(&format!("{}_induct", function.name())), Span::default())?;
        return u.placed(by_rule(u.knowledge, &u.single(rule)?.thm, &variables, general, u.goal)).map(Some);
    }
    let Some(equations) = u.knowledge.definition(function).filter(|_| calls.len() == 1) else { return Ok(None) };
    let first = u.placed(conjuncts(equations).and_then(|all| spec_all(&all[0], &[])))?.1;
    let patterns = first.concl().as_equation().map(|(call, _)| arguments(call)).unwrap_or_default();
    let taken_apart = patterns.into_iter().filter(is_visible).position(|pattern| as_var(pattern).is_none());
    let Some(subject) = taken_apart.and_then(|position| variables.get(position)) else { return Ok(None) };
    let others = variables.iter().filter(|it| *it != subject && as_var(it).is_some()).chain(general);
    u.placed(basic::induct(u.knowledge, subject, &Vec::from_iter(others.cloned()), u.goal)).map(Some)
}

/// On each subject in turn. A subject may also name an assumption that is a disjunction, or a derivation.
pub(super) fn cases(u: &Use<'_>) -> Result<Progress> {
    u.written_terms("").try_fold(Progress::unchanged(u.goal.clone()), |progress, written| {
        then(progress, |_, goal| {
            let named =
                goal.assumptions.iter().rfind(|a| matches!(written.kind, ExprKind::Name(name) if a.name == Some(name)));
            u.placed(match (derivation(u, goal, &written), named) {
                (Some(derivation), _) => invert(u.knowledge, derivation, goal),
                (_, Some(either)) => {
                    let mut rest = goal.clone();
                    rest.assumptions.retain(|other| other.thm.concl() != either.thm.concl());
                    basic::cases_on_disjunction(&rest, &either.thm, either.name)
                }
                _ => basic::cases(u.knowledge, &u.context.term_in(goal, &written, None)?, goal),
            })
        })
    })
}

/// What the text means if it names or states an assumption about an inductive predicate, or names such a predicate.
fn derivation(u: &Use<'_>, goal: &Goal, written: &Expr) -> Option<Derivation> {
    let knowledge = u.knowledge;
    let is_atom = |position: &usize| Atom::of(knowledge, goal.assumptions[*position].thm.concl()).is_some();
    let ExprKind::Name(name) = written.kind else {
        let states = |it: &usize| {
            u.context.term_in(goal, written, None).is_ok_and(|term| term == *goal.assumptions[*it].thm.concl())
        };
        return (0..goal.assumptions.len()).filter(is_atom).rfind(states).map(Derivation::Assumed);
    };
    let assumed =
        (0..goal.assumptions.len()).filter(|position| goal.assumptions[*position].name == Some(name)).rfind(is_atom);
    let is_variable = goal.variables.iter().any(|variable| as_var(variable) == Some(name));
    let predicate = knowledge.signature.constant(name).filter(|it| !is_variable && knowledge.inductive(*it).is_some());
    assumed.map(Derivation::Assumed).or(predicate.map(Derivation::Of))
}
