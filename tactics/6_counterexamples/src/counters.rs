//! Relations that count, as values for an unknown relation. One that differs from its own powers takes many
//! observations to list, and is then slow to find. This must not know how a value is tried.

use crate::cases::is_reactive;
use crate::names::{constant, types};
use peri_hol::arith::{Numbers, Sort};
use peri_hol::logic::*;
use peri_hol::{Knowledge, Result};
use peri_kernel::{Constant, Term, Type};

/// No more variables than this are counted in.
const MAX_VARIABLES: usize = 2;

/// `x := x + 1` and `x := x + 2` for some numbers `x` of the alphabet, if the type is that of a plain relation.
pub fn of_type(knowledge: &Knowledge, ty: Type) -> Result<Vec<Term>> {
    let signature = &knowledge.signature;
    let halves = signature.type_arguments(ty, types::expr).and_then(|it| signature.type_arguments(it[0], types::pair));
    let (Some([before, after]), Ok(numbers)) = (halves, Numbers::of(knowledge)) else { return Ok(Vec::new()) };
    if before != after || is_reactive(knowledge, ty) {
        return Ok(Vec::new());
    }
    let call = |name, args: &[&Term]| {
        Ok::<_, peri_hol::Error>(apply_constant(knowledge.constant(name)?, args.iter().copied())?)
    };
    let (state, mut counters) = (Term::var("s", *before), Vec::new());
    for variable in variables(knowledge, *before)? {
        let value = call(constant::get, &[&variable, &state])?;
        let sort = numbers.sort(value.ty()).filter(|sort| [Sort::Nat, Sort::Int].contains(sort));
        let Some(sort) = sort.filter(|_| counters.len() < 2 * MAX_VARIABLES) else { continue };
        for step in [1, 2] {
            let next = Term::lambda(&state, &numbers.sum(sort, &[(value.clone(), 1.into())], &step.into())?)?;
            counters.push(call(constant::assign, &[&variable, &call(constant::Expr, &[&next])?])?);
        }
    }
    Ok(counters)
}

/// The lenses to the fields of a record, and to those of its further variables.
fn variables(knowledge: &Knowledge, alphabet: Type) -> Result<Vec<Term>> {
    let Some(record) = as_type_app(alphabet).and_then(|(op, _)| knowledge.signature.record(op)) else {
        return Ok(Vec::new());
    };
    let lens = |field: &Constant| {
        let mut types = Vec::new();
        as_type_app(field.ty())?.1.get(1)?.matches(alphabet, &mut types);
        Term::constant(*field, field.ty().subst(&types)).ok()
    };
    let mut found: Vec<Term> = record.fields.iter().filter_map(lens).collect();
    if let Some(rest) = record.rest.as_ref().and_then(lens)
        && let Some((_, [further, _])) = as_type_app(rest.ty())
    {
        for inner in variables(knowledge, *further)? {
            found.push(apply_constant(knowledge.constant(constant::lens_comp)?, [&rest, &inner])?);
        }
    }
    Ok(found)
}
