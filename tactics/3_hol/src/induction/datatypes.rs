//! Induction on variables: by a given rule, or by that of mutual or nested datatypes. It must not know derivations.

use super::lifting::rule_for;
use super::principle::{Induction, Subject, outline, predicate_types, premises};
use crate::error::inapplicable;
use crate::logic::*;
use crate::{Goal, Knowledge, Progress, Result};
use peri_kernel::{Subst, Term, Thm, Type};

/// Induction on variables whose types belong to one family. With several, the claim has a conjunct about each.
pub fn on_family(knowledge: &Knowledge, variables: &[Term], general: &[Term], goal: &Goal) -> Result<Progress> {
    let types: Vec<Type> = variables.iter().map(Term::ty).collect();
    let is_each_once = |(i, ty): (usize, &Type)| !types[..i].contains(ty);
    let mut members = types.iter().flat_map(|ty| knowledge.families_of(*ty));
    let member = members.find(|it| types.iter().all(|ty| it.relatives().contains(ty)));
    let Some(member) = member.filter(|_| types.iter().enumerate().all(is_each_once)) else {
        let reason = "several variables must be of different types that are declared together, or need a `rule:`";
        return Err(inapplicable("induct", reason));
    };
    by_rule(knowledge, &rule_for(knowledge, &member, &types)?, variables, general, goal)
}

/// Induction by `∀ p, q • steps ⟹ (∀ x, y • p(x, y)) ∧ (∀ z • q(z))`. Each predicate takes the next variables that fit it.
pub fn by_rule(
    knowledge: &Knowledge,
    rule: &Thm,
    variables: &[Term],
    general: &[Term],
    goal: &Goal,
) -> Result<Progress> {
    if general.iter().chain(variables).any(|variable| as_var(variable).is_none()) {
        return Err(inapplicable("induct", "it needs a variable"));
    }
    let (groups, types) = shared_out(&shapes(rule)?, variables)?;
    let is_about = |group: &Option<&[Term]>, part: &Term| group.is_some_and(|it| it.iter().any(|x| part.has_free(x)));
    let first = groups.iter().position(Option::is_some).unwrap_or(0);
    let mut parts = vec![Vec::new(); groups.len()];
    for part in if groups.iter().flatten().count() > 1 { conjunct_terms(&goal.claim) } else { vec![&goal.claim] } {
        // Of the groups that it mentions, one that has no part yet comes first.
        let owners = (0..groups.len()).filter(|i| is_about(&groups[*i], part));
        let owner = owners.min_by_key(|i| (!parts[*i].is_empty(), missing_from(groups[*i], part))).unwrap_or(first);
        parts[owner].push(part.clone());
    }
    let subject = |(group, parts): (&Option<&[Term]>, &Vec<Term>)| match group {
        Some(_) if parts.is_empty() => Err(inapplicable("induct", "the claim needs a conjunct about each variable")),
        Some(values) => Ok(Some(Subject { values: values.to_vec(), premise: None, claim: mk_conjs(parts)? })),
        None => Ok(None),
    };
    let subjects = groups.iter().zip(&parts).map(subject).collect::<Result<_>>()?;
    let rule = rule.subst(&types)?;
    let (fixed, general) = (free_vars(rule.concl()), general.to_vec());
    Induction { rule, subjects, general, fixed, labels: Vec::new(), premise_name: None }.apply(knowledge, goal)
}

fn missing_from(group: Option<&[Term]>, part: &Term) -> usize {
    group.unwrap_or_default().iter().filter(|x| !part.has_free(x)).count()
}

/// The types of the arguments of each of the rule's predicates.
fn shapes(rule: &Thm) -> Result<Vec<Vec<Type>>> {
    let (predicates, opened) = spec_all(rule, &[])?;
    let mut conclusion = opened.concl();
    for _ in premises(opened.concl()) {
        conclusion = as_imp(conclusion).map_or(conclusion, |(_, rest)| rest);
    }
    let claims = conjunct_terms(conclusion);
    let fits = |(claim, predicate): (&&Term, &Term)| {
        let (atom, parts) = outline(claim);
        head(atom) == predicate && parts.iter().all(Option::is_none) && parts.len() == arguments(atom).len()
    };
    if claims.len() != predicates.len() || !claims.iter().zip(&predicates).all(fits) {
        return Err(inapplicable("induct", "the rule is not of the form `∀ p • step ⟹ … ⟹ ∀ x • p(x)`"));
    }
    Ok(predicate_types(rule).into_iter().map(|ty| split_function(ty).0).collect())
}

/// For each predicate its variables, if it gets any, and the instance of the rule's types that they call for.
fn shared_out<'v>(shapes: &[Vec<Type>], mut variables: &'v [Term]) -> Result<(Vec<Option<&'v [Term]>>, Subst)> {
    let (mut groups, mut types) = (vec![None; shapes.len()], Vec::new());
    while !variables.is_empty() {
        let fitting = shapes.iter().enumerate().filter(|(i, _)| groups[*i].is_none()).find_map(|(i, shape)| {
            let ((own, rest), mut extended) = (variables.split_at_checked(shape.len().max(1))?, types.clone());
            let fits = shape.iter().zip(own).all(|(ty, x)| ty.matches(x.ty(), &mut extended));
            fits.then_some((i, own, rest, extended))
        });
        let (position, own, rest, extended) =
            fitting.ok_or_else(|| inapplicable("induct", "the variables do not fit the rule, in number or in type"))?;
        (groups[position], variables, types) = (Some(own), rest, extended);
    }
    Ok((groups, Subst { types, terms: Vec::new() }))
}
