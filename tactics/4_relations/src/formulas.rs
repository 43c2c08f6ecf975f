//! Which predicates are cheap to evaluate. It must not know how they are evaluated.

use crate::names::{rules, types};
use peri_hol::Knowledge;
use peri_hol::logic::*;
use peri_kernel::Term;
use rustc_hash::FxHashSet;

/// Whether the predicate is cheap to evaluate: it has no unknown relation, `compound` operator or process.
pub fn is_plain_formula(knowledge: &Knowledge, predicate: &Term) -> bool {
    let (signature, compound) = (&knowledge.signature, knowledge.rule_set(rules::compound));
    let alphabet = |term: &Term| signature.type_arguments(split_function(term.ty()).1, types::expr)?.first().copied();
    let is_relation =
        |term: &Term| alphabet(term).is_some_and(|it| signature.type_arguments(it, types::pair).is_some());
    let mut is_plain = alphabet(predicate).is_some() && as_var(head(predicate)).is_none();
    predicate.visit(&mut |sub| {
        is_plain &= match as_constant(sub) {
            Some(operator) => {
                !(is_relation(sub) && (compound.is_about(operator) || knowledge.recursion(operator).is_some()))
            }
            None => !(as_var(sub).is_some() && is_relation(sub)),
        };
        is_plain
    });
    is_plain
}

/// Whether the predicate names one of a model's own relations that is no plain formula, such as an action.
pub fn hides_compound(knowledge: &Knowledge, predicate: &Term) -> bool {
    let (compound, mut hides) = (knowledge.rule_set(rules::compound), false);
    let (mut seen, mut pending) = (FxHashSet::default(), Vec::new());
    predicate.visit(&mut |sub| {
        pending.extend(as_constant(sub).filter(|constant| !knowledge.is_opaque(*constant)));
        true
    });
    while let Some(constant) = pending.pop().filter(|_| !hides) {
        hides = compound.is_about(constant);
        let is_predicate = knowledge.signature.type_arguments(split_function(constant.ty()).1, types::expr).is_some();
        if let Some(definition) = knowledge.definition(constant).filter(|_| is_predicate && seen.insert(constant)) {
            definition.concl().visit(&mut |sub| {
                pending.extend(as_constant(sub));
                true
            });
        }
    }
    hides
}
