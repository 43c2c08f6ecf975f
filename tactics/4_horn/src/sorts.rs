//! Which types the solver has values for. It must not know formulas.

use crate::names::{constant, types};
use peri_hol::Knowledge;
use peri_hol::arith::is_number;
use peri_hol::arith::real::is_real;
use peri_hol::logic::*;
use peri_kernel::{Term, Type};

/// The values of `bool`, or of a datatype whose constructors have no arguments.
pub fn values(knowledge: &Knowledge, ty: Type) -> Option<Vec<Term>> {
    if ty == Type::bool() {
        return Some(vec![mk_false(), mk_true()]);
    }
    let datatype = knowledge.datatype(as_type_app(ty)?.0)?;
    datatype.constructors.iter().map(|constructor| Term::constant(*constructor, ty).ok()).collect()
}

/// Whether the type is one of numbers, or an enumeration.
pub fn is_scalar(knowledge: &Knowledge, ty: Type) -> bool {
    is_number(knowledge, ty) || is_real(knowledge, ty) || values(knowledge, ty).is_some()
}

/// `length(term)`, if that is a list.
pub fn length_of(knowledge: &Knowledge, term: &Term) -> Option<Term> {
    knowledge.signature.type_arguments(term.ty(), types::list)?;
    apply_constant(knowledge.constant(constant::length).ok()?, [term]).ok()
}
