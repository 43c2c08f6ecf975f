//! Different constructors build different values. The proof is made on demand from their tags, in
//! a number of steps logarithmic in the number of constructors. It must not know the simplifier's rules or state.

use crate::logic::*;
use crate::{Error, Knowledge, Result};
use peri_kernel::{Kind, Subst, Term, Thm, Type};

/// `⊢ (C(a) = D(b)) = false`
pub fn clash(knowledge: &Knowledge, term: &Term) -> Result<Option<Thm>> {
    let Some((left, right)) = term.as_equation().filter(|(left, _)| left.ty().as_fun().is_none()) else {
        return Ok(None);
    };
    let tag = |value: &Term| knowledge.tag(as_constant(head(value))?);
    let (Some(first), Some(second)) = (tag(left), tag(right)) else { return Ok(None) };
    let (bits, other_bits) = (bits(first)?, bits(second)?);
    let Some(position) = bits.iter().zip(&other_bits).position(|(a, b)| a != b) else { return Ok(None) };

    let (first, second) = (tag_of(first, left)?, tag_of(second, right)?);
    let codes = first.sym()?.trans(&ap_term(head(first.sides()?.0), &Thm::assume(term)?)?)?.trans(&second)?;
    let variables: Vec<Term> = (0..bits.len()).map(|i| Term::var(format!("b{i}").as_str(), Type::bool())).collect();
    let absurd = beta_rule(ap_thm(&codes, &lambdas(&variables, &variables[position])?)?)?;
    let absurd = if is_true(bits[position]) { absurd } else { absurd.sym()? }.eq_mp(&truth()?)?;
    Ok(Some(ex_falso(&Thm::assume(&mk_false())?, term)?.deduct_antisym(&absurd)?))
}

/// The bits in `tag(C(x)) = λ g • g(bits)`.
fn bits(tag: &Thm) -> Result<Vec<&Term>> {
    match rhs(tag)?.kind() {
        Kind::Abs(_, body) => Ok(arguments(body)),
        _ => Err(Error::shape("a constructor's tag", tag.concl())),
    }
}

/// A constructor's tag equation, for one of its values.
fn tag_of(tag: &Thm, value: &Term) -> Result<Thm> {
    let (_, generic) = tag.sides()?.0.as_app().ok_or_else(|| Error::shape("a constructor's tag", tag.concl()))?;
    let mut types = Vec::new();
    generic.ty().matches(value.ty(), &mut types);
    let names = arguments(generic).into_iter().filter_map(as_var);
    let terms = names.zip(arguments(value)).map(|(name, arg)| (Term::var(name, arg.ty()), arg.clone())).collect();
    Ok(tag.subst(&Subst { types, terms })?)
}
