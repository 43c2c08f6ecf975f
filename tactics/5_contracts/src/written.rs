//! Contracts as users write them: from their parts to plain relations, and whether they are well formed.
//! It must not know the operators of a language.

use crate::calculate::Calculator;
use crate::library::library_rule;
use crate::names::{rules, theorem};
use crate::obligations::proved;
use peri_hol::logic::*;
use peri_hol::rewrite::rewrite_once;
use peri_hol::search::Effort;
use peri_hol::{Error, Goal, Knowledge, Result, unless_fatal};
use peri_kernel::{Term, Thm};

/// Why a contract is no behaviour.
#[derive(Clone, Copy)]
struct Flaw {
    expected: &'static str,
    found: &'static str,
}

/// One for each premise of `specification_behaviour`.
const FLAWS: [Flaw; 2] = [
    Flaw {
        expected: "a contract whose precondition is prefix-closed and says nothing of the final state",
        found: "the precondition is not prefix-closed, or mentions the final state",
    },
    Flaw {
        expected: "a contract whose pericondition says nothing of the final state",
        found: "the pericondition mentions the final state",
    },
];

/// What is ill-formed in the action under the goal's assumptions, if it is a contract.
pub fn flaw(knowledge: &Knowledge, goal: &Goal, action: &Term) -> Result<Option<&'static str>> {
    Calculator::new(knowledge, &[], goal)?.flaw(action)
}

impl Calculator<'_> {
    /// `⊢ [P ⊢ Q | R] = specification(p, q, r)`
    pub(super) fn evaluate_parts(&mut self, contract: &Term) -> Result<Thm> {
        let law = library_rule(self.knowledge, theorem::contract_specification)?;
        let ill_formed = || Error::shape("a contract whose precondition mentions neither `ok'` nor `wait'`", contract);
        let explicit = self.parts_of_actions(contract)?;
        let equation = and_then(explicit, |written| self.relational.rewrite(&law, written)?.ok_or_else(ill_formed))?;
        and_then(equation, |parts| or_refl(self.relational.simplify(parts)?, parts))
    }

    /// Calculates each `preR(P)` and the like in a contract, where that can be done.
    fn parts_of_actions(&mut self, contract: &Term) -> Result<Thm> {
        let (laws, goal) = (self.knowledge.rule_set(rules::rdes_parts), self.goal.clone());
        let step = &mut |term: &Term, _: &[Term]| Ok(unless_fatal(self.by_laws(&laws, term))?.flatten());
        or_refl(rewrite_once(contract, &goal.terms(), step)?, contract)
    }

    /// `⊢ [P ⊢ Q | R] = behaviour(diverges, waits, ends)`
    pub(super) fn normalise_contract(&mut self, contract: &Term) -> Result<Thm> {
        let evaluated = self.evaluate_parts(contract)?;
        let normal = self.as_behaviour(rhs(&evaluated)?)?.map_err(|flaw| Error::shape(flaw.expected, contract))?;
        self.simplified(evaluated.trans(&normal)?)
    }

    /// What is ill-formed in the action, if it is a contract.
    pub(super) fn flaw(&mut self, action: &Term) -> Result<Option<&'static str>> {
        if !self.names_contract(action)? {
            return Ok(None);
        }
        let calculated = self.specification(action)?;
        Ok(self.as_behaviour(rhs(&calculated)?)?.err().map(|flaw| flaw.found))
    }

    /// `⊢ specification(…) = behaviour(…)`, or what stands in the way.
    fn as_behaviour(&mut self, parts: &Term) -> Result<std::result::Result<Thm, Flaw>> {
        let law = library_rule(self.knowledge, theorem::specification_behaviour)?;
        let mut found = law.matches(parts).ok_or_else(|| Error::shape("a contract", parts))?;
        let mut thm = law.instance(&self.knowledge.signature, &mut found)?;
        for flaw in FLAWS {
            let (premise, _) = as_imp(thm.concl()).ok_or_else(|| Error::shape("an implication", thm.concl()))?;
            let Some(proof) = proved(self.knowledge, Effort::Normal, &self.goal.with_claim(premise.clone()))? else {
                return Ok(Err(flaw));
            };
            thm = mp(&thm, &proof)?;
        }
        Ok(Ok(thm))
    }
}
