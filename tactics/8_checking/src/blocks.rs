//! Unrolling a block of local variables, one operator at a time. It must not know how states move.

use crate::laws::{Laws, operand};
use crate::names::{constant, theorem};
use crate::obstacle::Outcome;
use crate::unrolling::{Unroller, in_arguments};
use peri_hol::Fact;
use peri_hol::logic::*;
use peri_hol::rewrite::Rule;
use peri_kernel::{Kind, Term, Thm};

/// The first value of a local variable counts as read if so many steps do not get rid of it.
const MAX_STEPS_TO_ASSIGNMENT: usize = 200;

/// How a block runs each operator, in the order to try.
const BLOCK_LAWS: &[&str] = &[
    theorem::block_next,
    theorem::block_end,
    theorem::block_Stop,
    theorem::block_Chaos,
    theorem::block_assigns,
    theorem::block_seq,
    theorem::block_outer,
    theorem::block_scoped,
    theorem::block_outside,
    theorem::block_at_state,
    theorem::block_cond,
    theorem::block_guard,
    theorem::block_restricted,
    theorem::block_prefix,
    theorem::block_choice,
    theorem::block_extchoice,
];

impl Unroller {
    /// Goes by the operator that the block is at, or else unrolls that.
    pub fn in_block(&mut self, laws: &mut Laws<'_>, action: &Term) -> Outcome<Thm> {
        let evaluated =
            in_arguments(action, &mut |at, values| Ok((at == 2).then(|| laws.data.value(values)).transpose()?))?;
        if rhs(&evaluated)? != action {
            return Ok(evaluated);
        }
        match self.by_theorems(laws, evaluated, BLOCK_LAWS)? {
            Some(step) => Ok(step),
            None => in_arguments(action, &mut |at, body| (at == 1).then(|| self.step(laws, body)).transpose()),
        }
    }

    /// Drops the choice of a local variable's first value, if that is overwritten before anything else happens.
    pub fn unread_first_value(&mut self, laws: &mut Laws<'_>, action: &Term) -> Outcome<Option<Thm>> {
        let signature = &laws.knowledge.signature;
        let is_block = |term: &Term| signature.has_head(term, constant::in_block);
        let is_entry = |term: &Term| {
            signature.has_head(term, constant::Inf)
                && operand(term, 1).is_ok_and(|set| signature.has_head(set, constant::UNIV))
                && operand(term, 0).is_ok_and(|it| matches!(it.kind(), Kind::Abs(_, body) if is_block(body)))
        };
        if !is_entry(action) {
            return Ok(None);
        }
        let branches = operand(action, 0)?;
        let first = fresh_var("first".into(), split_function(branches.ty()).0[0], &[action]);
        let mut equation = Thm::refl(rhs(&Thm::beta(&apply(branches, [&first])?)?)?)?;
        for _ in 0..MAX_STEPS_TO_ASSIGNMENT {
            let rest = rhs(&equation)?;
            if !rest.has_free(&first) {
                let alike = equation.abs(&first)?;
                let alike = in_arguments(action, &mut |at, _| Ok((at == 0).then(|| alike.clone())))?;
                let law = laws.knowledge.theorem(theorem::first_value_unread)?;
                let Some(rule) = Rule::rewrites(&Fact::generic(theorem::first_value_unread.into(), law))?.pop() else {
                    break;
                };
                return Ok(rule.rewrite(signature, rhs(&alike)?)?.map(|step| alike.trans(&step)).transpose()?);
            } else if !is_block(rest) && !is_entry(rest) {
                break;
            }
            match self.step(laws, rest) {
                Ok(step) => equation = equation.trans(&step)?,
                Err(obstacle) if obstacle.is_fatal() => return Err(obstacle),
                Err(_) => break,
            }
        }
        Ok(None)
    }
}
