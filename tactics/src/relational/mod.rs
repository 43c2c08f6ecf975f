//! Reasoning about predicates by evaluating them at observations: `rel_simp` and `rel_auto`.
//!
//! The `rel` rules say what each operator means at an observation. A predicate with no such rule
//! is unfolded by its definition, so users' own operators need no attribute.

mod shapes;
mod splitting;
mod unfolding;

pub use shapes::use_shapes;
pub(crate) use splitting::{split_quantifier, split_traces};
pub use unfolding::unfold;
pub(crate) use unfolding::{unfold_predicate, unfold_unruled};

use crate::auto::{Auto, auto};
use crate::logic::*;
use crate::simp::{Settings, Simp, simp};
use crate::{Goal, Knowledge, Progress, Result};
use peri_kernel::{Subst, Term, Thm};
use rustc_hash::FxHashSet;

impl Simp {
    pub fn relational() -> Simp {
        Simp {
            sets: vec!["rel", "auto", "simp"],
            settings: Settings { relational: true, ..Settings::STANDARD },
            ..Simp::standard()
        }
    }
}

impl Auto {
    pub fn relational() -> Auto {
        Auto { simp: Simp::relational(), ..Auto::standard() }
    }
}

/// `auto` on the meaning of the predicates, with what is assumed of unknown ones built in.
pub fn rel_auto(knowledge: &Knowledge, how: &Auto, goal: &Goal) -> Result<Progress> {
    let mut how = how.clone();
    how.using.extend(knowledge.rule_set("rel_search").facts().cloned());
    use_shapes(knowledge, goal)?.then(|goal| auto(knowledge, &how, goal))
}

/// Proves a claim about plain formulas by a little simplification, and if `thorough` by `rel_auto`.
pub(crate) fn decide(knowledge: &Knowledge, claim: &Term, thorough: bool) -> Result<Option<Thm>> {
    let (mut how, goal) = (Auto::relational(), Goal::new(claim.clone()));
    (how.simp.settings.brief, how.simp.settings.keeps_states) = (true, true);
    let outcome = if thorough { rel_auto(knowledge, &how, &goal) } else { simp(knowledge, &how.simp, &goal) };
    match outcome {
        Ok(progress) => progress.proof(),
        Err(crate::Error::Loop { .. }) => Ok(None),
        Err(error) => Err(error),
    }
}

/// Whether the predicate is cheap to evaluate: it has no unknown relation and no `compound` operator.
pub(crate) fn is_plain_formula(knowledge: &Knowledge, predicate: &Term) -> bool {
    let (signature, compound) = (&knowledge.signature, knowledge.rule_set("compound"));
    let alphabet = |term: &Term| signature.type_arguments(split_function(term.ty()).1, "expr")?.first().copied();
    let is_relation = |term: &Term| alphabet(term).is_some_and(|it| signature.type_arguments(it, "pair").is_some());
    let mut is_plain = alphabet(predicate).is_some() && as_var(head(predicate)).is_none();
    predicate.visit(&mut |sub| {
        is_plain &= match as_constant(sub) {
            Some(operator) => !(is_relation(sub) && compound.is_about(operator)),
            None => !(as_var(sub).is_some() && is_relation(sub)),
        };
        is_plain
    });
    is_plain
}

/// Whether the predicate names one of a model's own relations that is no plain formula, such as an action.
pub(crate) fn hides_compound(knowledge: &Knowledge, predicate: &Term) -> bool {
    let (compound, mut hides) = (knowledge.rule_set("compound"), false);
    let (mut seen, mut pending) = (FxHashSet::default(), Vec::new());
    predicate.visit(&mut |sub| {
        pending.extend(as_constant(sub).filter(|constant| !knowledge.is_opaque(*constant)));
        true
    });
    while let Some(constant) = pending.pop().filter(|_| !hides) {
        hides = compound.is_about(constant);
        let is_predicate = knowledge.signature.type_arguments(split_function(constant.ty()).1, "expr").is_some();
        if let Some(definition) = knowledge.definition(constant).filter(|_| is_predicate && seen.insert(constant)) {
            definition.concl().visit(&mut |sub| {
                pending.extend(as_constant(sub));
                true
            });
        }
    }
    hides
}

/// Gives each dictionary variable of the theorem the value that its type calls for.
pub fn with_dictionaries(knowledge: &Knowledge, thm: &Thm) -> Result<Thm> {
    let signature = &knowledge.signature;
    let free = thm.hyps().iter().chain([thm.concl()]).flat_map(free_vars).filter(|x| signature.is_dictionary(x.ty()));
    let terms = free.filter_map(|x| signature.dictionary(x.ty()).map(|dictionary| (x, dictionary))).collect();
    Ok(thm.subst(&Subst { types: Vec::new(), terms })?)
}
