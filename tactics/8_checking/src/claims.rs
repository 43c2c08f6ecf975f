//! The claims that machines decide, and whether a claim is about recursion. It must not know how they are decided.

use crate::evaluator::constants_under;
use crate::laws::action_types;
use crate::names::constant;
use peri_hol::Knowledge;
use peri_hol::logic::*;
use peri_kernel::Term;
use peri_machines::Refusals;

#[derive(Clone)]
pub enum Claim {
    Refines { specification: Term, implementation: Term, refusals: Refusals },
    Equal(Term, Term),
    Deterministic(Term),
}

/// The kind of recursion in a claim, from the least to the greatest need of machines.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Recursion {
    None,
    /// `μ` or `while`, whose contracts can also be calculated.
    Loops,
    /// Those of `process`, which cannot.
    Processes,
}

impl Claim {
    pub fn of(knowledge: &Knowledge, claim: &Term) -> Option<Claim> {
        let (is, args) = (|name| knowledge.signature.has_head(claim, name), arguments(claim));
        action_types(knowledge, args.last()?.ty())?;
        let refinement = |specification: &Term, implementation: &Term, refusals| {
            Some(Claim::Refines {
                specification: specification.clone(),
                implementation: implementation.clone(),
                refusals,
            })
        };
        match args[..] {
            [left, right] if claim.as_equation().is_some() => Some(Claim::Equal(left.clone(), right.clone())),
            [left, right] if is(constant::refines) => refinement(left, right, Refusals::Compared),
            [left, right] if is(constant::trace_refines) => refinement(left, right, Refusals::Ignored),
            [action] if is(constant::Deterministic) => Some(Claim::Deterministic(action.clone())),
            _ => None,
        }
    }
}

impl Recursion {
    pub fn in_claim(knowledge: &Knowledge, claim: &Term) -> Recursion {
        let is_loop =
            |it| [constant::action_mu, constant::while_do].iter().any(|name| knowledge.signature.is_original(it, name));
        let kinds = constants_under(knowledge, claim).into_iter().map(|constant| match constant {
            _ if knowledge.recursion(constant).is_some() && knowledge.definition(constant).is_none() => {
                Recursion::Processes
            }
            _ if is_loop(constant) => Recursion::Loops,
            _ => Recursion::None,
        });
        kinds.max().unwrap_or(Recursion::None)
    }
}
