//! What the contract tactics take from the library. It must not know how they use it.

use crate::names::constant;
use peri_hol::logic::*;
use peri_hol::rewrite::Rule;
use peri_hol::{Error, Fact, Knowledge, Result};
use peri_kernel::{Term, Type};

pub const PARTS: [&str; 3] = ["pre", "peri", "post"];

/// Whether the type is that of a reactive relation. It is an error if contracts are not imported.
pub fn is_action_type(knowledge: &Knowledge, ty: Type) -> Result<bool> {
    Ok(split_function(knowledge.constant(constant::contract)?.ty()).1.matches(ty, &mut Vec::new()))
}

pub fn is_action(knowledge: &Knowledge, term: &Term) -> Result<bool> {
    is_action_type(knowledge, term.ty())
}

pub fn library_fact(knowledge: &Knowledge, name: &str) -> Result<Fact> {
    Ok(Fact::generic(name.into(), knowledge.theorem(name)?))
}

pub fn library_rule(knowledge: &Knowledge, name: &str) -> Result<Rule> {
    Rule::equations(&library_fact(knowledge, name)?)?.into_iter().next().ok_or_else(|| Error::Missing(name.into()))
}

/// The library's constant at these first arguments, with the dictionaries that their types call for.
pub fn call(knowledge: &Knowledge, name: &str, operands: &[&Term]) -> Result<Term> {
    let (constant, signature) = (knowledge.constant(name)?, &knowledge.signature);
    let (params, mut types) = (split_function(constant.ty()).0, Vec::new());
    let (implicit, visible) = params.split_at(signature.implicit_count(constant));
    for (param, operand) in visible.iter().zip(operands) {
        param.matches(operand.ty(), &mut types);
    }
    let dictionaries: Vec<Term> = implicit.iter().filter_map(|ty| signature.dictionary(ty.subst(&types))).collect();
    Ok(apply_constant(constant, dictionaries.iter().chain(operands.iter().copied()))?)
}
