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

/// Whether the claim has a `μ` or a process that calls itself inside a parallel composition.
pub fn spawns(knowledge: &Knowledge, claim: &Term) -> bool {
    let is = |term: &Term, name| knowledge.signature.has_head(term, name);
    let parallels = [constant::interleave, constant::sync, constant::sync_with, constant::parallel];
    let calls_in_parallel = |body: &Term, is_call: &dyn Fn(&Term) -> bool| {
        any_part(body, |part| parallels.iter().any(|name| is(part, name)) && any_part(part, is_call))
    };
    let is_spawning_mu = |term: &Term| {
        let function = term.as_app().filter(|_| term.dangling() == 0 && is(term, constant::action_mu));
        let opened = function.and_then(|(_, it)| fresh_argument(it, &[]).and_then(|x| Ok((body_at(it, &x)?, x))).ok());
        opened.is_some_and(|(body, x)| calls_in_parallel(&body, &|part| *part == x))
    };
    let mut own = constants_under(knowledge, claim).into_iter().filter_map(|it| {
        let is_own = !knowledge.is_opaque(it) || knowledge.recursion(it).is_some();
        Some((it, knowledge.equations(it).filter(|_| is_own)?.concl()))
    });
    any_part(claim, is_spawning_mu)
        || own.any(|(it, equation)| {
            let is_process = knowledge.recursion(it).is_some();
            any_part(equation, is_spawning_mu)
                || (is_process && calls_in_parallel(equation, &|part| as_constant(part) == Some(it)))
        })
}
