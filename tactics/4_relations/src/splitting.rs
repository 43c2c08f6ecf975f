//! Splitting an observation into its variables, and a trace into its old and new parts.
//! It must not know who asks for the split.

use crate::names::{constant, rules, theorem, types};
use peri_hol::definitions::with_dictionaries;
use peri_hol::logic::*;
use peri_hol::simp::Settings;
use peri_hol::steps::cases_on_disjunction;
use peri_hol::{Goal, Knowledge, Progress, Result};
use peri_kernel::{Name, Subst, Term, Thm};

/// Splits a quantifier over a record or a pair. The parts of `s'` are primed, like the variables
/// that they stand for.
pub fn split_quantifier(knowledge: &Knowledge, settings: Settings, term: &Term) -> Result<Option<Thm>> {
    let Some(function) = as_forall(term).or(as_exists(term)) else { return Ok(None) };
    let signature = &knowledge.signature;
    let Some((op, _)) = function.ty().as_fun().and_then(|(domain, _)| as_type_app(domain)) else { return Ok(None) };
    let is_pair = signature.is_original_type(op, types::pair);
    let is_split = signature.record(op).is_some_and(|record| record.rest.is_some() || !settings.keeps_states);
    let Some(datatype) = knowledge.datatype(op).filter(|_| is_pair || is_split) else {
        return Ok(None);
    };
    let Some(step) = knowledge.rule_set(rules::split).rewrite(signature, term)? else { return Ok(None) };
    let own = as_var(&fresh_argument(function, &[])?).map_or("s", Name::as_str);
    let mark = if own.ends_with('\'') { "'" } else { "" };
    let rename = |position: usize, part: Name| match (is_pair, position) {
        (true, 0) => Name::new(own),
        (true, _) => Name::new(&format!("{own}'")),
        (false, _) => {
            let field = signature.record(op).and_then(|record| record.fields.get(position)).map(|field| field.name());
            let name = field.filter(|name| name.as_str().starts_with(char::is_alphabetic)).unwrap_or(part);
            Name::new(&format!("{}{mark}", name.as_str().trim_end_matches('\'')))
        }
    };
    let count = datatype.constructors.first().map_or(0, |constructor| split_function(constructor.ty()).0.len());
    let renamed = rename_bound(rhs(&step)?, 0, &|position, part| (position < count).then(|| rename(position, part)))?;
    Ok(Some(step.trans(&Thm::refl(&renamed)?)?))
}

/// Where the goal compares a variable `t` with some `s ⁀ …`, or has `t - s`: the cases that `t`
/// extends `s` and that it does not. In the first, `s` then cancels.
pub fn split_traces(knowledge: &Knowledge, goal: &Goal) -> Result<Option<Progress>> {
    let Ok(lemma) = knowledge.theorem(theorem::trace_cases) else { return Ok(None) };
    let is = |term: &Term, names: &[&str]| names.iter().any(|name| knowledge.signature.has_head(term, name));
    let extension = |whole: &Term, joined: &Term| match arguments(joined)[..] {
        [.., start, _] if is(joined, &[constant::cat, constant::append]) => Some((start.clone(), whole.clone())),
        _ => None,
    };
    let mut pairs = Vec::new();
    for term in goal.terms() {
        term.visit(&mut |sub| {
            match (sub.as_equation(), &arguments(sub)[..]) {
                (Some((left, right)), _) => pairs.extend(extension(left, right).or_else(|| extension(right, left))),
                (_, [_, whole, start]) if is(sub, &[constant::trace_minus]) => {
                    pairs.push(((*start).clone(), (*whole).clone()))
                }
                _ => {}
            }
            true
        });
    }
    let is_open = |(start, whole): &&(Term, Term)| {
        let differs =
            |fact: &Thm| as_not(fact.concl()).and_then(Term::as_equation).is_some_and(|pair| pair == (whole, start));
        as_var(whole).is_some()
            && as_var(start).is_some()
            && start != whole
            && !goal.assumptions.iter().any(|a| differs(&a.thm))
    };
    let Some((start, whole)) = pairs.iter().find(is_open) else { return Ok(None) };
    let types = lemma.concl().type_vars().into_iter().map(|var| (var, whole.ty())).collect();
    let lemma = with_dictionaries(knowledge, &lemma.subst(&Subst { types, terms: Vec::new() })?)?;
    cases_on_disjunction(goal, &spec(&spec(&lemma, start)?, whole)?, None).map(Some)
}
