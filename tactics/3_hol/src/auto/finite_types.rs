//! Writing out a quantifier over a type with a few values, such as `unit`. It must not know when that pays.

use super::forms::enumeration;
use crate::logic::*;
use crate::search::{self, Options};
use crate::{Fact, Goal, Knowledge, Result};
use peri_kernel::{Kind, Term, Type};

/// Nested quantifiers multiply their cases.
const MAX_VALUES: usize = 8;

pub fn is_small(knowledge: &Knowledge, ty: Type) -> bool {
    (1..=MAX_VALUES).contains(&enumeration(knowledge, ty).len())
}

/// `(∀ v • p(v)) ⇔ p(A) ∧ p(B)` and the like for `∃`, for each such type of a bound variable in the goal.
pub fn expansions(knowledge: &Knowledge, goal: &Goal) -> Result<Vec<Fact>> {
    let mut types = Vec::new();
    for formula in goal.terms() {
        formula.visit(&mut |part| {
            let is_new = matches!(part.kind(), Kind::Bound(_)) && !types.contains(&part.ty());
            types.extend(is_new.then(|| part.ty()));
            // A comparison of sets will bind a variable for their members.
            let members = part.as_equation().and_then(|(left, _)| as_type_app(left.ty())).map_or(&[][..], |it| it.1);
            for member in members {
                types.extend((!types.contains(member)).then_some(*member));
            }
            true
        });
    }
    types.retain(|ty| is_small(knowledge, *ty));
    types.into_iter().filter_map(|ty| expansion(knowledge, ty).transpose()).collect()
}

fn expansion(knowledge: &Knowledge, ty: Type) -> Result<Option<Fact>> {
    let Some(datatype) = as_type_app(ty).and_then(|(op, _)| knowledge.datatype(op)) else { return Ok(None) };
    let (p, v) = (Term::var("p", Type::fun(ty, Type::bool())), Term::var("v", ty));
    let at_value = |constructor: &_| Ok(Term::app(&p, &Term::constant(*constructor, ty)?)?);
    let instances = datatype.constructors.iter().map(at_value).collect::<Result<Vec<_>>>()?;
    let body = Term::app(&p, &v)?;
    let for_all = mk_eq(&mk_forall(&v, &body)?, &mk_conjs(&instances)?)?;
    let for_some = mk_eq(&mk_exists(&v, &body)?, &mk_disjs(&instances)?)?;
    let cases = Fact::local("cases".into(), generalize(&v, &spec_at(&datatype.cases, [&v])?)?);
    let proof = search::prove(&[cases], &mk_conj(&for_all, &for_some)?, &Options::default())?;
    Ok(proof.map(|thm| Fact::generic("cases".into(), thm)))
}
