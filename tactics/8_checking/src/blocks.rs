//! Unrolling a block of local variables, one operator at a time. It must not know how states move.

use crate::laws::{Laws, operand};
use crate::names::{constant, theorem};
use crate::obstacle::{Obstacle, Outcome};
use crate::unrolling::{Unroller, in_arguments};
use peri_budgets::limits;
use peri_hol::logic::*;
use peri_hol::rewrite::Rule;
use peri_hol::{Fact, Knowledge};
use peri_kernel::{Kind, Term, Thm};

/// The first value of a local variable counts as read if so many steps do not get rid of it.
const MAX_STEPS_TO_ASSIGNMENT: usize = 2_000;

/// The operators that the laws of blocks give, with blocks for operands.
const BRANCHING: &[&str] = &[constant::prefix, constant::choice, constant::extchoice, constant::cond];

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
    theorem::block_last,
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
        let is_end =
            |next: &Term| matches!(next.kind(), Kind::Abs(_, body) if is(laws.knowledge, body, constant::ended_in));
        let is_last = is_end(operand(action, 0)?);
        let evaluated = in_arguments(action, &mut |at, part| {
            (at == 2 || (at == 0 && is_last)).then(|| laws.data.normal(part)).transpose()
        })?;
        if rhs(&evaluated)? != action {
            return Ok(evaluated);
        }
        match self.by_theorems(laws, evaluated, BLOCK_LAWS)? {
            Some(step) => Ok(step),
            None => in_arguments(action, &mut |at, body| (at == 1).then(|| self.step(laws, body)).transpose()),
        }
    }

    /// Drops the choice of a local variable's first value, if that is always overwritten before it is read.
    pub fn unread_first_value(&mut self, laws: &mut Laws<'_>, action: &Term) -> Outcome<Option<Thm>> {
        if !is_entry(laws.knowledge, action) {
            return Ok(None);
        }
        let branches = operand(action, 0)?;
        let first = fresh_var("first".into(), split_function(branches.ty()).0[0], &[action]);
        let (block, mut steps) = (body_at(branches, &first)?, 0);
        let alike = match self.without(laws, &first, &block, &mut steps) {
            Err(obstacle) if obstacle.is_fatal() => return Err(obstacle),
            Err(_) => return Ok(None),
            Ok(equation) => equation.abs(&first)?,
        };
        let alike = in_arguments(action, &mut |at, _| Ok((at == 0).then(|| alike.clone())))?;
        let law = laws.knowledge.theorem(theorem::first_value_unread)?;
        let Some(rule) = Rule::rewrites(&Fact::generic(theorem::first_value_unread.into(), law))?.pop() else {
            return Ok(None);
        };
        Ok(rule.rewrite(&laws.knowledge.signature, rhs(&alike)?)?.map(|step| alike.trans(&step)).transpose()?)
    }

    /// `⊢ term = one in which the value does not occur`, by running each branch of a block until it is overwritten.
    fn without(&mut self, laws: &mut Laws<'_>, value: &Term, term: &Term, steps: &mut usize) -> Outcome<Thm> {
        limits::tick()?;
        *steps += 1;
        let (knowledge, is_read) = (laws.knowledge, || Obstacle::Unknown(term.clone()));
        if !term.has_free(value) {
            return Ok(Thm::refl(term)?);
        } else if *steps > MAX_STEPS_TO_ASSIGNMENT {
            return Err(is_read());
        } else if is(knowledge, term, constant::in_block) || is_entry(knowledge, term) {
            let step = self.step(laws, term)?;
            return Ok(step.trans(&self.without(laws, value, rhs(&step)?, steps)?)?);
        } else if BRANCHING.iter().any(|name| is(knowledge, term, name)) {
            return in_arguments(term, &mut |_, part| self.without(laws, value, part, steps).map(Some));
        }
        let simpler = laws.data.value(term)?;
        if rhs(&simpler)?.has_free(value) { Err(is_read()) } else { Ok(simpler) }
    }
}

fn is(knowledge: &Knowledge, term: &Term, name: &str) -> bool {
    knowledge.signature.has_head(term, name)
}

/// Whether the action starts a block with any value of its variable.
fn is_entry(knowledge: &Knowledge, action: &Term) -> bool {
    let is_block =
        |branches: &Term| matches!(branches.kind(), Kind::Abs(_, it) if is(knowledge, it, constant::in_block));
    is(knowledge, action, constant::Inf)
        && operand(action, 1).is_ok_and(|set| is(knowledge, set, constant::UNIV))
        && operand(action, 0).is_ok_and(is_block)
}
