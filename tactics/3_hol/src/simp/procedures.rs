//! Simplification steps that no single rule can express. It must not know the order in which a term is visited.

use super::helpers::InductiveStep;
use super::names::{constant, rules, theorem};
use super::simplifier::{Simplifier, rewrite_by};
use super::{clash, fields, list_ends, matching, one_point, successors};
use crate::logic::*;
use crate::{Result, arith, last_resorts};
use peri_budgets::limits;
use peri_kernel::{Kind, Name, Term, Thm, Type};

/// Gives `⊢ term = simpler` for a term whose parts are already simplified, or `None`.
type Procedure = fn(&mut Simplifier<'_>, &Term) -> Result<Option<Thm>>;

/// Each procedure, under the name of the library's constant that it looks at. Rules are tried first.
const PROCEDURES: &[(&str, Procedure)] = &[
    (constant::Ex, one_point::eliminate),
    (constant::All, one_point::eliminate),
    (constant::Ex, tidy_quantifier),
    (constant::All, tidy_quantifier),
    (constant::eq, |simplifier, term| clash::clash(simplifier.knowledge, term)),
    (constant::eq, |simplifier, term| list_ends::cancel(simplifier.knowledge, term)),
    (constant::get, |simplifier, term| fields::get(simplifier.knowledge, term)),
    (constant::put, |simplifier, term| fields::put(simplifier.knowledge, term)),
    (constant::Variable, |simplifier, term| fields::variable(simplifier.knowledge, term)),
    (constant::Independent, |simplifier, term| fields::independent(simplifier.knowledge, term)),
    (constant::div, divide),
    (constant::modulo, divide),
    (constant::int_div, divide),
    (constant::int_mod, divide),
    (constant::Ex, matching::split),
    (constant::All, matching::split),
    (matching::names::constant::fits_pattern, matching::test),
    (matching::names::constant::let_pattern, matching::bind),
    (matching::names::constant::pattern_parts, matching::bind),
];

/// The first step that a procedure can take, with a name for it.
pub fn run(simplifier: &mut Simplifier<'_>, term: &Term) -> Result<Option<(Name, Thm)>> {
    if let Some(constant) = as_constant(head(term)).filter(|_| simplifier.settings.procedures) {
        let signature = &simplifier.knowledge.signature;
        for (_, procedure) in PROCEDURES.iter().filter(|(name, _)| signature.is_original(constant, name)) {
            if let Some(step) = procedure(simplifier, term)? {
                return Ok(Some((constant.name(), step)));
            }
        }
        if let Some(step) = matching::unfold(simplifier, term)? {
            return Ok(Some(step));
        }
    }
    if simplifier.settings.procedures
        && let Some(step) = arith::simplify(simplifier.knowledge, term)?
    {
        return Ok(Some(("arithmetic".into(), step)));
    }
    if simplifier.settings.procedures
        && simplifier.knowledge.has_inductives()
        && let Some(InductiveStep(decide)) = simplifier.knowledge.handed_in()
        && let Some(step) = decide(simplifier.knowledge, term)?
    {
        return Ok(Some(("inductive".into(), step)));
    }
    if let Some(step) = successors::step(simplifier, term)? {
        return Ok(Some(step));
    }
    Ok(split_if(simplifier, term)?.map(|step| ("if_split".into(), step)))
}

/// Applies the `division_laws`, unless `arith` can decide the division as it stands. They are a last resort, since
/// a proof may apply such a law by hand after `simp`.
fn divide(simplifier: &mut Simplifier<'_>, term: &Term) -> Result<Option<Thm>> {
    let ([_, divisor], Ok(numbers)) = (&arguments(term)[..], arith::Numbers::of(simplifier.knowledge)) else {
        return Ok(None);
    };
    if numbers.as_number(divisor).is_some_and(|number| number != 0.into()) {
        return Ok(None);
    }
    let mut laws = Vec::new();
    simplifier.knowledge.rule_set(rules::division_laws).candidates(term, &mut laws);
    last_resorts::step(|| laws.iter().find_map(|law| simplifier.apply(law, term).transpose()).transpose())
}

/// Narrows the scope of a quantifier that could not be eliminated. Over `bool` it may be expanded.
fn tidy_quantifier(simplifier: &mut Simplifier<'_>, term: &Term) -> Result<Option<Thm>> {
    match rewrite_by(simplifier, rules::miniscope, term)? {
        None if simplifier.settings.relational && is_tested(term) => rewrite_by(simplifier, rules::boolean_cases, term),
        found => Ok(found),
    }
}

/// Whether the quantified variable is itself a formula in the body. If it is only an argument of
/// unknown predicates, expanding it would double the term and simplify nothing.
fn is_tested(quantified: &Term) -> bool {
    let body = quantified.as_app().map(|(_, function)| function.kind());
    matches!(body, Some(Kind::Abs(_, body)) if one_point::occurs(body, 0, is_compound))
}

fn is_compound(formula: &Term) -> bool {
    let is_connective = |c| logic().connectives().iter().any(|connective| connective.constant == c);
    as_constant(head(formula)).is_some_and(is_connective) || as_iff(formula).is_some()
}

/// Turns an atom `p(if c then a else b)` into `c ∧ p(a) ∨ ¬c ∧ p(b)`.
fn split_if(simplifier: &Simplifier<'_>, term: &Term) -> Result<Option<Thm>> {
    if !simplifier.settings.split_ifs || term.ty() != Type::bool() || is_compound(term) {
        return Ok(None);
    }
    let mut found: Option<Term> = None;
    term.visit(&mut |sub| {
        let is_if = simplifier.knowledge.signature.has_head(sub, constant::ite)
            && !matching::is_match(&simplifier.knowledge.signature, sub);
        if found.is_none() && is_if && sub.dangling() == 0 && arguments(sub).len() == 3 {
            found = Some(sub.clone());
        }
        found.is_none() && sub.as_app().is_some()
    });
    let (Some(conditional), Ok(lemma)) = (found, simplifier.knowledge.theorem(theorem::if_split)) else {
        return Ok(None);
    };
    let hole = fresh_var("v".into(), conditional.ty(), &[term]);
    let context = Term::lambda(&hole, &replace(term, &conditional, &hole)?)?;
    let types = vec![("a".into(), conditional.ty())];
    let lemma = lemma.subst(&peri_kernel::Subst { types, terms: Vec::new() })?;
    let instance =
        [&context].into_iter().chain(arguments(&conditional)).try_fold(lemma, |thm, value| spec(&thm, value))?;
    Ok(Some(Thm::beta(instance.sides()?.0)?.sym()?.trans(&instance)?))
}

/// `term` with `new` for each `old` that is not under a binder.
fn replace(term: &Term, old: &Term, new: &Term) -> Result<Term> {
    limits::tick()?;
    Ok(match term.as_app() {
        _ if term == old => new.clone(),
        Some((f, x)) if term.size() > old.size() => Term::app(&replace(f, old, new)?, &replace(x, old, new)?)?,
        _ => term.clone(),
    })
}
