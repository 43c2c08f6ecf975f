//! The claims `J(pre, program, post)` that the laws are about. It must not know how a law is applied.

use crate::names::{constant, theorem};
use peri_hol::logic::*;
use peri_hol::{Error, Knowledge, Result};
use peri_kernel::{Term, Thm};

/// A judgement, by the names of its constant and of its structural laws.
pub struct Judgement {
    pub constant: &'static str,
    /// `J(V, P, q) ⟹ (∀ s • p(s) ⇒ V(s)) ⟹ J(p, P, q)`
    pub start: &'static str,
    /// From `J(p, P, r)` to any other postcondition.
    pub then: &'static str,
    pub reach: Reach,
}

#[derive(Clone, Copy)]
pub enum Reach {
    /// It is about every run. The first law takes what the program's observations are known to meet, and the second
    /// says what a triple tells of them. The third has a precondition that never holds.
    EveryRun { allowed: &'static str, observed: &'static str, vacuous: &'static str },
    /// It is about some run, and this law takes any program.
    SomeRun { any: &'static str },
}

const JUDGEMENTS: [Judgement; 4] = [
    Judgement {
        constant: constant::Hoare,
        start: theorem::Hoare_start,
        then: theorem::Hoare_then,
        reach: Reach::EveryRun {
            allowed: theorem::Hoare_allowed,
            observed: theorem::Hoare_observed,
            vacuous: theorem::Hoare_vacuous,
        },
    },
    Judgement {
        constant: constant::Hoare_D,
        start: theorem::Hoare_D_start,
        then: theorem::Hoare_D_then,
        reach: Reach::EveryRun {
            allowed: theorem::Hoare_D_allowed,
            observed: theorem::Hoare_D_observed,
            vacuous: theorem::Hoare_D_vacuous,
        },
    },
    Judgement {
        constant: constant::MayEnd,
        start: theorem::MayEnd_start,
        then: theorem::MayEnd_then,
        reach: Reach::SomeRun { any: theorem::MayEnd_any },
    },
    Judgement {
        constant: constant::MayFail,
        start: theorem::MayFail_start,
        then: theorem::MayFail_then,
        reach: Reach::SomeRun { any: theorem::MayFail_any },
    },
];

/// The parts of a claim.
#[derive(Clone, Copy)]
pub struct Triple<'t> {
    pub judgement: &'static Judgement,
    pub pre: &'t Term,
    pub program: &'t Term,
    pub post: &'t Term,
}

impl<'t> Triple<'t> {
    pub fn of(knowledge: &Knowledge, claim: &'t Term) -> Option<Triple<'t>> {
        let judgement = JUDGEMENTS.iter().find(|it| knowledge.signature.has_head(claim, it.constant))?;
        let [pre, program, post] = arguments(claim)[..] else { return None };
        Some(Triple { judgement, pre, program, post })
    }

    pub fn required(knowledge: &Knowledge, claim: &'t Term) -> Result<Triple<'t>> {
        Triple::of(knowledge, claim).ok_or_else(|| Error::shape("a Hoare triple", claim))
    }
}

/// The named law at these values, with these premises.
pub fn by_law(knowledge: &Knowledge, law: &str, values: &[&Term], premises: &[&Thm]) -> Result<Thm> {
    mp_all(spec_at(&knowledge.theorem(law)?, values.iter().copied())?, premises.iter().copied())
}

/// The named constant of the library, applied.
pub fn call(knowledge: &Knowledge, name: &str, args: &[&Term]) -> Result<Term> {
    Ok(apply_constant(knowledge.constant(name)?, args.iter().copied())?)
}

/// Rewrites by `equation` the argument of a triple at this position.
pub fn replace_part(thm: &Thm, position: usize, equation: &Thm) -> Result<Thm> {
    let (old, new) = equation.sides()?;
    if old == new {
        return Ok(thm.clone());
    }
    let part = |(at, own): (usize, &Term)| if at == position { Ok(equation.clone()) } else { Thm::refl(own) };
    let parts = arguments(thm.concl()).into_iter().enumerate().map(part).collect::<peri_kernel::Result<Vec<_>>>()?;
    Ok(ap_terms(head(thm.concl()), &parts)?.eq_mp(thm)?)
}
