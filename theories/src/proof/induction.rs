//! The tactics `induct` and `cases`: what their arguments name, and so which rule is meant.

use super::{Use, then};
use crate::Result;
use peri_syntax::ast::{Expr, ExprKind};
use peri_tactics::induction::{Derivation, by_rule, invert, on_derivations, on_family};
use peri_tactics::inductive::Atom;
use peri_tactics::logic::{as_type_app, as_var};
use peri_tactics::{Goal, Knowledge, Progress, basic};

pub(super) fn induct(u: &Use<'_>) -> Result<Progress> {
    let (general, rules) = (u.terms("varying")?, u.facts("rule")?);
    let derivations: Option<Vec<_>> = u.written_terms("").map(|it| derivation(u.knowledge, u.goal, &it)).collect();
    if let Some(derivations) = derivations.filter(|it| !it.is_empty() && rules.is_empty()) {
        return u.placed(on_derivations(u.knowledge, &derivations, &general, u.goal));
    }
    let variables = u.terms("")?;
    let is_in_family = |ty| as_type_app(ty).is_some_and(|(op, _)| u.knowledge.family(op).is_some());
    u.placed(match &variables[..] {
        [] => return Err(u.refuse("`induct` needs a variable, or an assumption about an inductive predicate")),
        _ if !rules.is_empty() => by_rule(u.knowledge, &u.single(rules)?.thm, &variables, &general, u.goal),
        [only] if !is_in_family(only.ty()) => basic::induct(u.knowledge, only, &general, u.goal),
        _ => on_family(u.knowledge, &variables, &general, u.goal),
    })
}

/// On each subject in turn. A subject may also name an assumption that is a disjunction, or a derivation.
pub(super) fn cases(u: &Use<'_>) -> Result<Progress> {
    u.written_terms("").try_fold(Progress::unchanged(u.goal.clone()), |progress, written| {
        then(progress, |_, goal| {
            let named =
                goal.assumptions.iter().rfind(|a| matches!(written.kind, ExprKind::Name(name) if a.name == Some(name)));
            u.placed(match (derivation(u.knowledge, goal, &written), named) {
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

/// What the text means if it names an assumption about an inductive predicate, or such a predicate itself.
fn derivation(knowledge: &Knowledge, goal: &Goal, written: &Expr) -> Option<Derivation> {
    let ExprKind::Name(name) = written.kind else { return None };
    let is_atom = |position: &usize| Atom::of(knowledge, goal.assumptions[*position].thm.concl()).is_some();
    let assumed =
        (0..goal.assumptions.len()).filter(|position| goal.assumptions[*position].name == Some(name)).rfind(is_atom);
    let is_variable = goal.variables.iter().any(|variable| as_var(variable) == Some(name));
    let predicate = knowledge.signature.constant(name).filter(|it| !is_variable && knowledge.inductive(*it).is_some());
    assumed.map(Derivation::Assumed).or(predicate.map(Derivation::Of))
}
