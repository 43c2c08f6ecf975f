//! Comparing two actions by calculating both. It must not know weakest preconditions.

use crate::calculate::Calculator;
use crate::library::{PARTS, is_action, library_rule};
use crate::names::theorem;
use crate::rounds;
use peri_budgets::workload;
use peri_hol::auto::Auto;
use peri_hol::logic::*;
use peri_hol::{Error, Goal, Knowledge, Progress, Result};
use peri_kernel::{Term, Thm};

/// A relation between actions, and the law that gives it for the three parts of their contracts.
#[derive(Clone, Copy)]
pub struct Comparison {
    law: &'static str,
    expected: &'static str,
}

impl Comparison {
    pub const REFINEMENT: Comparison =
        Comparison { law: theorem::specification_refine, expected: "a refinement between actions" };
    pub const EQUATION: Comparison =
        Comparison { law: theorem::specification_eq, expected: "an equation between actions" };

    /// Leaves what it cannot prove, labelled with its part.
    pub fn prove(self, knowledge: &Knowledge, how: &Auto, goal: &Goal) -> Result<Progress> {
        let wrong = || Error::shape(self.expected, &goal.claim);
        let mut calculator = Calculator::new(knowledge, &how.simp.added, goal)?;
        let equation = self.by_parts(&mut calculator, &goal.claim)?.ok_or_else(wrong)?;
        let (pre, rest) = as_conj(rhs(&equation)?).ok_or_else(wrong)?;
        let (peri, post) = as_conj(rest).ok_or_else(wrong)?;
        let goals = [pre, peri, post].into_iter().zip(PARTS);
        let goals = goals.map(|(part, label)| goal.with_claim(part.clone()).labelled(label)).collect();
        let back = equation.sym()?;
        let parts = Progress::new(goals, move |parts| Ok(back.eq_mp(&conj_all(parts)?)?));
        workload::generous(|| parts.then(|part| rounds::discharge(knowledge, how, part)))
    }

    /// `⊢ claim = pre ∧ peri ∧ post`, if the claim is a comparison of this kind.
    pub fn by_parts(self, calculator: &mut Calculator<'_>, claim: &Term) -> Result<Option<Thm>> {
        let knowledge = calculator.knowledge;
        let [left, right] = arguments(claim)[..] else { return Ok(None) };
        if !is_action(knowledge, left)? {
            return Ok(None);
        }
        let law = library_rule(knowledge, self.law)?;
        if as_constant(head(claim)) != as_constant(head(&law.pattern)) {
            return Ok(None);
        }
        let sides = ap_terms(head(claim), [&calculator.specification(left)?, &calculator.specification(right)?])?;
        Ok(law.rewrite(&knowledge.signature, rhs(&sides)?)?.map(|parts| sides.trans(&parts)).transpose()?)
    }
}
