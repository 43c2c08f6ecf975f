//! What this floor hands to `closure`. It must not know when that calls on it.

use crate::premises::by_recursion_law;
use crate::tactics::by_calculation;
use peri_hol::Knowledge;
use peri_relations::{LastResort, ResultFinder};

/// Lets `closure` use the laws of recursions, and calculate whether a contract is a process.
pub fn hand_in(knowledge: &mut Knowledge) {
    knowledge.hand_in(&ResultFinder(by_recursion_law));
    knowledge.hand_in(&LastResort(by_calculation));
}
