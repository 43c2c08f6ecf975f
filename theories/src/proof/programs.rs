//! The tactics that take sequential programs, with their arguments read over the program's state.

use super::Use;
use crate::Result;
use peri_kernel::{Term, Type};
use peri_syntax::Annotations;
use peri_syntax::ast::Expr;
use peri_tactics::auto::Auto;
use peri_tactics::{Progress, programs, rdes, relational};

pub(super) fn hoare(u: &Use<'_>, how: &Auto) -> Result<Progress> {
    let Some(state) = programs::state_of_claim(u.knowledge, &u.goal.claim) else {
        let has_hints = ["invariant", "variant"].iter().any(|key| u.written_terms(key).next().is_some());
        return match programs::is_about_action(u.knowledge, &u.goal.claim) {
            true if has_hints => Err(u.refuse("for an action, annotate its loops, or give these to `rdes_refine`")),
            true => u.placed(rdes::rdes_refine(u.knowledge, how, &[], u.goal)),
            false => u.placed(programs::hoare(u.knowledge, how, &Annotations::default(), u.goal)),
        };
    };
    let signature = &u.knowledge.signature;
    let read = |written: &Expr, value: Option<Type>| {
        let ty = value.and_then(|value| Type::app(signature.original_type("expr")?, &[state, value]).ok());
        u.context.term_in(u.goal, written, ty)
    };
    let number = |name| Type::app(signature.original_type(name)?, &[]).ok();
    let variant = |it: Expr| read(&it, number("int")).or_else(|error| read(&it, number("nat")).map_err(|_| error));
    let hints = Annotations {
        invariants: u
            .written_terms("invariant")
            .map(|it| read(&it, Some(Type::bool())))
            .collect::<Result<Vec<Term>>>()?,
        variants: u.written_terms("variant").map(variant).collect::<Result<_>>()?,
    };
    u.placed(programs::hoare(u.knowledge, how, &hints, u.goal))
}

/// A claim with a fixed point goes to `hoare` first, since its meaning at an observation quantifies over predicates.
pub(super) fn rel_auto(u: &Use<'_>, how: &Auto) -> Result<Progress> {
    match u.placed(programs::by_fixed_points(u.knowledge, how, u.goal))? {
        Some(thm) => Ok(Progress::solved(thm)),
        None => u.placed(relational::rel_auto(u.knowledge, how, u.goal)),
    }
}
