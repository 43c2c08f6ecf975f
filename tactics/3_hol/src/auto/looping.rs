//! Going on when rewriting does not end: the rules that loop are left to the search. It must not know `auto`'s steps.

use super::options::Auto;
use crate::{Fact, Knowledge};
use peri_kernel::Name;

/// The name under which the simplifier applies an assumption.
const ASSUMPTION: &str = "assumption";

/// `how` without some of the `looping` rules, if that changes it. Assumptions are blamed first, and then the facts
/// that were given, since other rules may only have tidied what those made.
pub fn without_rewrites(knowledge: &Knowledge, how: &Auto, looping: &[Name]) -> Option<Auto> {
    let mut next = how.clone();
    if looping.contains(&ASSUMPTION.into()) {
        next.simp.removed.push(ASSUMPTION.into());
        return Some(next);
    }
    let loops = |fact: &&Fact| looping.contains(&fact.name);
    let mut blamed: Vec<Fact> = how.simp.added.iter().filter(loops).cloned().collect();
    if blamed.is_empty() {
        // The newest rule is the likeliest to have closed the cycle.
        let newest = |set: &&str| knowledge.rule_set(*set).facts().filter(loops).last().cloned();
        blamed.extend(how.simp.sets.iter().filter_map(newest));
    }
    next.simp.removed.extend(blamed.iter().map(|fact| fact.name));
    next.using.extend(blamed.iter().cloned());
    (!blamed.is_empty()).then_some(next)
}
