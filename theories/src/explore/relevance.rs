//! Which theorems and definitions bear on a goal.

use crate::{Context, Theorem, cache, library};
use peri_kernel::{Constant, Name, Term};
use peri_tactics::Goal;
use peri_tactics::logic::{as_constant, logic};
use rustc_hash::FxHashMap;

/// The constants of `terms`, in order, without the connectives, equality and the digits of numerals.
fn constants(context: &Context, terms: &[&Term]) -> Vec<Constant> {
    let is_logical = |c: Constant| c == Constant::equality() || logic().connectives().iter().any(|it| it.constant == c);
    let mut found = Vec::new();
    for term in terms {
        term.visit(&mut |sub| {
            found.extend(as_constant(sub).filter(|c| !is_logical(*c) && !found.contains(c)));
            context.signature().as_int_numeral(sub).is_none() && context.signature().as_nat_numeral(sub).is_none()
        });
    }
    found
}

/// The proved theorems that share constants with the goal, best first. A rare constant counts for
/// more than a common one, and one that the goal lacks counts against a theorem. The library's machinery
/// is left out, unless the goal speaks of it.
pub(super) fn lemmas<'a>(context: &'a Context, goal: &Goal) -> Vec<&'a Theorem> {
    let is_proved = |theorem: &&Theorem| theorem.thm.tags().iter().all(|tag| tag.as_str() == cache::TAG);
    let wanted = constants(context, &goal.terms());
    let wants_machinery = wanted.iter().any(|constant| context.is_internal_constant(*constant));
    let all: Vec<(&Theorem, Vec<Constant>)> = context
        .theorems()
        .filter(is_proved)
        .filter(|theorem| wants_machinery || !context.is_internal(theorem))
        .map(|theorem| (theorem, constants(context, &[theorem.thm.concl()])))
        .collect();
    let mut uses: FxHashMap<Constant, u32> = FxHashMap::default();
    all.iter().flat_map(|(_, own)| own).for_each(|constant| *uses.entry(*constant).or_default() += 1);
    let weight = |constant: &Constant| 1.0 / f64::from(uses.get(constant).copied().unwrap_or(0) + 2).ln();
    let score = |own: &[Constant]| {
        let shared: f64 = own.iter().filter(|it| wanted.contains(it)).map(weight).sum();
        let foreign: f64 = own.iter().filter(|it| !wanted.contains(it)).map(weight).sum();
        shared.sqrt() * shared / (shared + 3.0 * foreign)
    };
    let mut scored: Vec<(f64, &Theorem)> = all.iter().map(|(theorem, own)| (score(own), *theorem)).collect();
    scored.retain(|(score, _)| *score > 0.0);
    let length = |theorem: &Theorem| (theorem.thm.concl().size(), theorem.name);
    scored.sort_by(|a, b| b.0.total_cmp(&a.0).then_with(|| length(a.1).cmp(&length(b.1))));
    scored.into_iter().map(|(_, theorem)| theorem).collect()
}

/// The user's own constants that the goal uses, directly or through their definitions.
pub(super) fn definitions(context: &Context, goal: &Goal) -> Vec<Name> {
    let is_own = |constant: &Constant| {
        let origin = context.origin(*constant);
        origin.is_some_and(|origin| library::THEORIES.iter().all(|theory| theory.name != origin.theory))
            && context.signature().constant(constant.name()) == Some(*constant)
    };
    let mut found: Vec<Constant> = constants(context, &goal.terms()).into_iter().filter(is_own).collect();
    let mut next = 0;
    while let Some(constant) = found.get(next) {
        let used =
            context.knowledge.equations(*constant).map(|thm| constants(context, &[thm.concl()])).unwrap_or_default();
        let new: Vec<Constant> = used.into_iter().filter(|it| is_own(it) && !found.contains(it)).collect();
        found.extend(new);
        next += 1;
    }
    found.into_iter().map(|constant| constant.name()).collect()
}
