//! Rows of operands under an associative operator, which can be cut anywhere. It must not know why they are cut.

use crate::names::rules;
use peri_hol::logic::*;
use peri_hol::rewrite::Rule;
use peri_hol::{Error, Knowledge, Result};
use peri_kernel::{Constant, Term, Thm};
use std::sync::Arc;

pub struct Chain<'k> {
    knowledge: &'k Knowledge,
    term: Term,
    pub operator: Constant,
    /// From `(P op Q) op R` to `P op (Q op R)`.
    association: Arc<Rule>,
    /// At least two.
    pub operands: Vec<Term>,
}

impl<'k> Chain<'k> {
    /// The term as a row, if its operator has a `refine_regroup` law.
    pub fn of(knowledge: &'k Knowledge, term: &Term) -> Option<Chain<'k>> {
        let operator = as_constant(head(term))?;
        let laws = knowledge.rule_set(rules::refine_regroup).with_head_of(term);
        let association = laws.into_iter().find(|law| as_binary(&law.pattern, operator).is_some())?;
        let (mut operands, mut pending) = (Vec::new(), vec![term]);
        while let Some(next) = pending.pop() {
            match as_binary(next, operator) {
                Some((first, second)) => pending.extend([second, first]),
                None => operands.push(next.clone()),
            }
        }
        (operands.len() > 1).then(|| Chain { knowledge, term: term.clone(), operator, association, operands })
    }

    /// These operands under the operator, grouped to the right.
    pub fn joined(&self, operands: &[Term]) -> Result<Term> {
        let (last, others) = operands.split_last().ok_or_else(|| Error::shape("an operand", &self.term))?;
        others.iter().rev().try_fold(last.clone(), |rest, operand| Ok(apply_constant(self.operator, [operand, &rest])?))
    }

    /// `⊢ term = front op back`, with `count` operands in front.
    pub fn cut(&self, count: usize) -> Result<Thm> {
        let (front, back) = self.operands.split_at(count);
        let regrouped = self.joined(&[self.joined(front)?, self.joined(back)?])?;
        Ok(self.nested(&self.term)?.trans(&self.nested(&regrouped)?.sym()?)?)
    }

    /// `⊢ term = other`, which is grouped to the right.
    fn nested(&self, term: &Term) -> Result<Thm> {
        if let Some(step) = self.association.rewrite(&self.knowledge.signature, term)? {
            return and_then(step, |next| self.nested(next));
        }
        match term.as_app().filter(|_| as_binary(term, self.operator).is_some()) {
            Some((front, rest)) => ap_term(front, &self.nested(rest)?),
            None => Ok(Thm::refl(term)?),
        }
    }
}
