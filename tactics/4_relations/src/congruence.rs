//! The part of `closure` that compares two predicates of one form, operand by operand.
//! It must not know the operators, which have a rule for each order.

use crate::closure::Prover;
use crate::names::{constant, rules, theorem};
use crate::unfolding::unfold_unruled;
use peri_hol::logic::*;
use peri_hol::{Error, Result};
use peri_kernel::{Term, Thm};

/// Each order with its law of reflexivity, whose variables are the order's arguments but the last.
const ORDERS: [(&str, &str); 3] = [
    (constant::refines, theorem::refines_refl),
    (constant::approximates, theorem::approximates_refl),
    (constant::refines_within, theorem::within_refl),
];

impl Prover<'_> {
    /// Whether the claim is a refinement, at a time when the `monotone` rules are in force.
    pub(crate) fn is_monotonicity(&self, claim: &Term) -> bool {
        self.monotone.is_some() && self.knowledge.signature.has_head(claim, constant::refines)
    }

    /// Whether the claim has this head of the library's processes. A theory without those may use the name as it likes.
    pub(crate) fn is_about(&self, claim: &Term, name: &str) -> bool {
        self.knowledge.signature.has_head(claim, name) && self.knowledge.constant(constant::monotone_by_rules).is_ok()
    }

    /// The law of reflexivity for the claim, if it is a comparison.
    pub(crate) fn reflexivity_for(&self, claim: &Term) -> Option<&'static str> {
        let (order, law) = ORDERS.into_iter().find(|(order, _)| self.is_about(claim, order))?;
        (order != constant::refines || self.monotone.is_some()).then_some(law)
    }

    /// Runs `work` with the `monotone` rules in force. Otherwise a refinement is no matter for `closure`.
    pub(crate) fn with_monotonicity<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.monotone.replace(self.knowledge.rule_set(rules::monotone));
        let result = work(self);
        self.monotone = outer;
        result
    }

    pub(crate) fn by_congruence(&mut self, claim: &Term, reflexivity: &str) -> Result<Option<Thm>> {
        let wrong = || Error::shape("a comparison", claim);
        let (half, right) = claim.as_app().ok_or_else(wrong)?;
        let (order, left) = half.as_app().ok_or_else(wrong)?;
        if left == right {
            let law = spec_at(&self.knowledge.theorem(reflexivity)?, arguments(half))?;
            let Some((premise, _)) = as_imp(law.concl()) else { return Ok(Some(law)) };
            return self.prove(premise)?.map(|proof| mp(&law, &proof)).transpose();
        } else if let Some(thm) = self.by_rules(claim)? {
            return Ok(Some(thm));
        }
        match (self.opened(left)?, self.opened(right)?) {
            (Some(left), Some(right)) => self.through(&ap_terms(order, [&left, &right])?),
            _ => self.by_induction(claim, left),
        }
    }

    /// `⊢ side = body`, for a definition or an abstraction that is applied.
    pub(crate) fn opened(&self, side: &Term) -> Result<Option<Thm>> {
        reduce_head(side)?.map_or_else(|| unfold_unruled(self.knowledge, side), |reduced| Ok(Some(reduced)))
    }
}
