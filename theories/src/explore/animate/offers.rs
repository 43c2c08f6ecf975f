//! Putting conditions on the events that are on offer. It must not know which operator asks for them.

use super::machine::Machine;
use super::names::constant;
use super::process::{Branch, Offer, Outcome};
use peri_kernel::Term;
use peri_tactics::Result;
use peri_tactics::logic::*;

impl Machine<'_> {
    pub(super) fn is_member(&self, element: &Term, set: &Term) -> Result<Term> {
        Ok(apply_constant(self.values.knowledge.constant(constant::member)?, [element, set])?)
    }

    /// The cases of the offer in which the conditions can hold, with the inputs that those fix.
    pub(super) fn restricted(&mut self, offer: &Offer, conditions: &[Term]) -> Result<Vec<Offer>> {
        let all = [conditions, &offer.conditions].concat();
        let given: Vec<Term> = all.iter().chain([&offer.event]).flat_map(free_vars).collect();
        let mut cases = Vec::new();
        for case in self.values.solve(&all, &offer.inputs)? {
            let event = self.values.value(&case.apply(&offer.event)?)?;
            let mut inputs = Vec::new();
            for unknown in case.conditions.iter().chain([&event]).flat_map(free_vars) {
                let is_input = offer.inputs.contains(&unknown) || !given.contains(&unknown);
                inputs.extend((is_input && !inputs.contains(&unknown)).then_some(unknown));
            }
            let next = offer.next.map(&mut |term| case.apply(term))?;
            cases.push(Offer {
                event,
                inputs,
                conditions: case.conditions,
                may_be_refused: offer.may_be_refused,
                next,
            });
        }
        Ok(cases)
    }

    /// The stable branch with just the offers `left`, where the unknowns have values that rule out all of `lost`.
    pub(super) fn without(&mut self, branch: &Branch, lost: &[Offer], left: Vec<Offer>) -> Result<Option<Branch>> {
        if lost.is_empty() || !branch.is_stable() || lost.iter().any(|offer| offer.conditions.is_empty()) {
            return Ok(None);
        }
        let mut conditions = branch.conditions.clone();
        for offer in lost {
            conditions.push(mk_not(&mk_existses(&offer.inputs, mk_conjs(&offer.conditions)?)?)?);
        }
        let waiting = Branch::new(&branch.state, Outcome::Waits { offers: left, is_stable: true });
        Ok(self.values.solve(&conditions, &[])?.pop().map(|case| waiting.given(&case.conditions)))
    }
}
