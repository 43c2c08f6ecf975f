//! The types in the alphabet of a Circus action. It must not know how an action runs.

use super::names::types;
use peri_kernel::Type;
use peri_tactics::Knowledge;
use peri_tactics::logic::as_type_app;

/// The types of the trace, the state and the refusals of a Circus action.
pub(super) fn parts_of(knowledge: &Knowledge, action: Type) -> Option<[Type; 3]> {
    let inside = |ty, name| knowledge.signature.type_arguments(ty, name);
    let mut alphabet = *inside(*inside(action, types::expr)?.first()?, types::pair)?.first()?;
    alphabet = *inside(alphabet, types::Design)?.first()?;
    let parts: [Type; 3] = as_type_app(alphabet)?.1.try_into().ok()?;
    inside(parts[0], types::list).and(inside(parts[2], types::Refusals)).map(|_| parts)
}

pub(super) fn only_argument(ty: Type) -> Type {
    as_type_app(ty).and_then(|(_, args)| args.first().copied()).unwrap_or(ty)
}

/// `general` with `ty` for its type variable.
pub(super) fn at(general: Type, ty: Type) -> Type {
    general.subst(&Vec::from_iter(general.vars().iter().map(|name| (*name, ty))))
}
