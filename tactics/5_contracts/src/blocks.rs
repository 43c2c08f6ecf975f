//! The invariant of a loop inside blocks of local variables, whose state has the action's own as a part.
//! It must not know how a loop is verified.

use crate::names::constant;
use peri_hol::logic::*;
use peri_hol::{Error, Knowledge, Result};
use peri_kernel::{Constant, Term, Type};

/// One block, by the lenses from the state inside it.
struct Block {
    variable: Term,
    outside: Term,
}

/// The blocks around a loop, outermost first.
pub struct Blocks<'k> {
    knowledge: &'k Knowledge,
    blocks: Vec<Block>,
}

impl<'k> Blocks<'k> {
    /// Those that lead from the state `outer` of the action to the state `inner` of the loop.
    pub fn between(knowledge: &'k Knowledge, outer: &Term, mut inner: Type) -> Result<Blocks<'k>> {
        let mut blocks = Vec::new();
        while inner != outer.ty() {
            let block = as_type_app(inner).and_then(|(op, args)| {
                let (record, [value, rest]) = (knowledge.signature.record(op)?, args) else { return None };
                let (variable, outside) =
                    (lens(*record.fields.first()?, *value, inner)?, lens(record.rest?, *rest, inner)?);
                Some((Block { variable, outside }, *rest))
            });
            let (block, rest) =
                block.ok_or_else(|| Error::shape("a loop over this state and local variables", outer))?;
            blocks.insert(0, block);
            inner = rest;
        }
        Ok(Blocks { knowledge, blocks })
    }

    /// The first state of the action, with any values for the local variables.
    pub fn start(&self, state: &Term) -> Result<Term> {
        self.blocks.iter().try_fold(state.clone(), |state, block| {
            let inner = as_type_app(block.outside.ty()).and_then(|(_, args)| args.last().copied());
            let any = Term::constant(self.knowledge.constant(constant::arbitrary)?, inner.unwrap_or(state.ty()))?;
            Ok(apply_constant(self.knowledge.constant(constant::put)?, [&block.outside, &any, &state])?)
        })
    }

    pub fn precondition(&self, precondition: &Term) -> Result<Term> {
        self.blocks.iter().try_fold(precondition.clone(), |condition, block| {
            Ok(apply_constant(self.knowledge.constant(constant::condition_on)?, [&block.outside, &condition])?)
        })
    }

    /// In `var x : T • I`, `x` is the variable of the next block inwards that has that type. The claim is not
    /// for this loop if there is none.
    pub fn claim(&self, written: &Term) -> Result<Option<Term>> {
        let is_block = |claim: &Term| self.knowledge.signature.has_head(claim, constant::var_block);
        let mut claim = written.clone();
        for block in &self.blocks {
            claim = match claim.as_app().filter(|_| is_block(&claim)).map(|(_, body)| body) {
                Some(body) if body.ty().as_fun().is_some_and(|(lens, _)| lens == block.variable.ty()) => {
                    body_at(body, &block.variable)?
                }
                Some(_) => return Ok(None),
                None => apply_constant(self.knowledge.constant(constant::claim_on)?, [&block.outside, &claim])?,
            };
        }
        Ok((!is_block(&claim)).then_some(claim))
    }
}

/// A variable of a record, at the type of its value and of the record.
fn lens(variable: Constant, value: Type, record: Type) -> Option<Term> {
    Term::constant(variable, Type::app(as_type_app(variable.ty())?.0, &[value, record]).ok()?).ok()
}
