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
    knowledge.datatype(op).filter(|_| !knowledge.is_recursive(op))?;
    Some(knowledge.constructors_at(ty).iter().map(|constructor| split_function(constructor.ty()).0).collect())
}

/// Splits the goal by cases, for as long as `pick` finds a variable to split.
pub fn split_all(knowledge: &Knowledge, goal: &Goal, pick: &dyn Fn(&Goal) -> Option<Term>) -> Result<Progress> {
    match pick(goal) {
        Some(variable) => cases(knowledge, &variable, goal)?.then(|case| split_all(knowledge, case, pick)),
        None => Ok(Progress::unchanged(goal.clone())),
    }
}
