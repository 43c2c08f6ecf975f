//! Claims about actions that the `rdes_claim` laws restate as refinements, such as `Deterministic(P)`.
//! It must not know how a refinement is proved.

use crate::calculate::Calculator;
use crate::names::rules;
use peri_hol::Result;
use peri_kernel::{Term, Thm};

impl Calculator<'_> {
    /// `⊢ claim = refinements`, in which the claim's actions are calculated. `None` if no law is about such a claim.
    pub fn as_refinements(&mut self, claim: &Term) -> Result<Option<Thm>> {
        self.by_laws(&self.knowledge.rule_set(rules::rdes_claim), claim)
    }
}
