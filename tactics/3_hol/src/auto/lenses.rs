//! What the search must be told about lenses of which a goal only assumes something, as in `Variable(x)`.
//! It must not know how the search works.

use super::forms::built;
use super::names::constant;
use crate::definitions::unfold;
use crate::logic::*;
use crate::simp::Simp;
use crate::{Fact, Goal, Knowledge, Result};
use peri_kernel::{Term, Thm};

/// Whether the formula is `Variable(x)` or `Independent(x, y)`.
pub fn is_law(knowledge: &Knowledge, formula: &Term) -> bool {
    [constant::Variable, constant::Independent].iter().any(|name| knowledge.signature.has_head(formula, name))
}

/// What each such assumption says of `get` and `put`, and how those act on a record whose field it mentions.
pub fn laws(knowledge: &Knowledge, goal: &Goal) -> Result<Vec<Fact>> {
    let (mut laws, mut fields) = (Vec::new(), Vec::new());
    for fact in goal.facts()? {
        if is_law(knowledge, fact.concl())
            && let Some(meaning) = unfold(knowledge, fact.concl())?
        {
            laws.push(Simp::standard().simplifier(knowledge).simplify_thm(&meaning.eq_mp(&fact)?)?);
            fact.concl().visit(&mut |part| {
                let is_field = as_constant(part).is_some_and(|it| knowledge.field(it).is_some());
                fields.extend((is_field && !fields.contains(part)).then(|| part.clone()));
                true
            });
        }
    }
    for field in &fields {
        laws.extend(at_constructor(knowledge, field)?);
    }
    Ok(laws.into_iter().map(|law| Fact::local("lens".into(), law)).collect())
}

/// `get(f, C(a, b)) = a` and `put(f, C(a, b), v) = C(v, b)`, for all values.
fn at_constructor(knowledge: &Knowledge, field: &Term) -> Result<Vec<Thm>> {
    let Some((_, [part, whole])) = as_type_app(field.ty()) else { return Ok(Vec::new()) };
    let Some(record) = as_type_app(*whole).and_then(|(op, _)| knowledge.datatype(op)) else { return Ok(Vec::new()) };
    let Some((variables, built)) = built(record.constructors[0], *whole, &[])? else {
        return Ok(Vec::new());
    };
    let value = Term::var("value", *part);
    let read = apply_constant(knowledge.constant(constant::get)?, [field, &built])?;
    let written = apply_constant(knowledge.constant(constant::put)?, [field, &built, &value])?;
    let mut simplifier = Simp::standard().simplifier(knowledge);
    let mut laws = Vec::new();
    for (term, variables) in [(read, variables.clone()), (written, [variables, vec![value]].concat())] {
        laws.extend(simplifier.simplify(&term)?.map(|law| generalize_all(&variables, &law)).transpose()?);
    }
    Ok(laws)
}
