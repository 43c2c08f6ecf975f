//! Types that have a few values, which can be gone through. It must not know actions.

use peri_hol::logic::*;
use peri_hol::steps::cases;
use peri_hol::{Goal, Knowledge, Progress, Result};
use peri_kernel::{Term, Type, TypeOp};

/// The types of the arguments of each constructor, unless the type has none or is recursive.
pub fn constructors(knowledge: &Knowledge, ty: Type) -> Option<Vec<Vec<Type>>> {
    if ty == Type::bool() {
        return Some(vec![Vec::new(); 2]);
    }
    let op: TypeOp = as_type_app(ty)?.0;
    let fields = knowledge.datatype(op)?.constructors.iter().map(|constructor| {
        let ((fields, result), mut types) = (split_function(constructor.ty()), Vec::new());
        let is_plain = result.matches(ty, &mut types) && !fields.iter().any(|field| mentions_type(*field, op));
        is_plain.then(|| fields.into_iter().map(|field| field.subst(&types)).collect())
    });
    fields.collect()
}

/// Splits the goal by cases, for as long as `pick` finds a variable to split.
pub fn split_all(knowledge: &Knowledge, goal: &Goal, pick: &dyn Fn(&Goal) -> Option<Term>) -> Result<Progress> {
    match pick(goal) {
        Some(variable) => cases(knowledge, &variable, goal)?.then(|case| split_all(knowledge, case, pick)),
        None => Ok(Progress::unchanged(goal.clone())),
    }
}
