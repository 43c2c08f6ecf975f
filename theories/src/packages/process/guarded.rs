//! Guarded equations have one solution. It must not know the index by which they are solved.
//!
//! If unknowns are refined by the processes as far as `n` events show, their bodies are so for `n + 1`. A call
//! with no event before it may still lead to one that has: then the process called is dealt with first.

use super::names::{constant, theorem};
use super::scope::Health;
use super::solution::{Principle, Solution, refinement};
use super::system::{apply_law, assume_all, discharged};
use crate::packages::encoding::Encoding;
use peri_kernel::{Term, Thm};
use peri_tactics::closure::Prover;
use peri_tactics::limits::{self, Exceeded};
use peri_tactics::logic::*;
use peri_tactics::{Error, Knowledge, Result};

/// The effort for seeing that one body is guarded, and what each part of the body adds to it.
const EFFORT: u64 = 1_000_000;
const EFFORT_PER_PART: u64 = 1_000;

/// A process need not be guarded, so a long search for a proof of that must not cost it its declaration.
fn attempt(prover: &mut Prover<'_>, claim: &Term) -> Result<Option<Thm>> {
    let effort = EFFORT + EFFORT_PER_PART * u64::from(claim.size());
    match limits::with_limits(None, Some(effort), || prover.attempt(claim)) {
        Err(Error::Limit(Exceeded::Effort(_))) => Ok(None),
        outcome => outcome.map(|proof| proof.ok()),
    }
}

pub(super) struct Guarded<'a> {
    knowledge: &'a Knowledge,
    solution: &'a Solution<'a>,
    equations: &'a [Thm],
    /// Assumed of each unknown: that it is an action, and that its body refines it.
    healthy: Vec<Thm>,
    refined: Vec<Thm>,
}

impl<'a> Guarded<'a> {
    /// `knowledge` has the processes' equations and their health.
    pub fn new(knowledge: &'a Knowledge, solution: &'a Solution<'a>, equations: &'a [Thm]) -> Result<Guarded<'a>> {
        let (domain, unknown) = (solution.domain, &solution.system.unknown);
        let healthy = assume_all(&domain.state(|member| Health::Ncsp.of(knowledge, &unknown.calls[member]))?)?;
        let refined = domain.state(|member| refinement(knowledge, &unknown.calls[member], &unknown.bodies[member]))?;
        Ok(Guarded { knowledge, solution, equations, healthy, refined: assume_all(&refined)? })
    }

    /// The processes refine any actions that their own bodies refine. `None` if some call is not seen to be guarded.
    pub fn strongest(&self) -> Result<Option<Principle>> {
        let (knowledge, domain) = (self.knowledge, self.solution.domain);
        let (unknowns, constants) = (&self.solution.system.unknown.calls, &self.solution.constants.calls);
        let zero = Encoding(knowledge).call(constant::zero, &[])?;
        let length = Term::var("_length", zero.ty());
        let so_far = mk_conjs(&self.within(&length, unknowns, constants)?)?;
        let Some(further) = self.one_further(&length, &Thm::assume(&so_far)?)? else { return Ok(None) };

        let (mut prover, mut known) = (Prover::comparing(knowledge, &[])?, Vec::new());
        for claim in domain.state(|member| Health::Ncsp.of(knowledge, &constants[member]))? {
            let Ok(proof) = prover.attempt(&claim)? else { return Ok(None) };
            known.push(proof);
        }
        let at_first = domain.derive(&[&self.healthy, &known], |member, premises| {
            apply_law(knowledge, theorem::within_start, &[&unknowns[member], &constants[member]], &premises)
        })?;

        let predicate = Term::lambda(&length, &so_far)?;
        let at = |length: &Term, proof: &Thm| expand_top(&Term::app(&predicate, length)?, proof);
        let step = reduce_top(Thm::assume(&Term::app(&predicate, &length)?)?)?;
        let step = step.prove_hyp(&at(&self.successor(&length)?, &conj_all(&further)?)?);
        let step = generalize(&length, &disch(&Term::app(&predicate, &length)?, &step)?)?;
        let always =
            apply_law(knowledge, theorem::within_induct, &[&predicate], &[&at(&zero, &conj_all(&at_first)?)?, &step])?;

        let always = conjuncts(&reduce_top(spec(&always, &length)?)?)?;
        let conclusions = domain.derive(&[&always], |member, [within]| {
            apply_law(
                knowledge,
                theorem::within_all,
                &[&unknowns[member], &constants[member]],
                &[&generalize(&length, within)?],
            )
        })?;
        Ok(Some(Principle { hypotheses: claims_of(&self.healthy, &self.refined), conclusions }))
    }

    /// Actions that solve the equations are the processes, since they are both weaker and stronger.
    pub fn unique(&self, induction: &Principle, strongest: &Principle) -> Result<Principle> {
        let (knowledge, domain, unknown) = (self.knowledge, self.solution.domain, &self.solution.system.unknown);
        let solving = assume_all(&domain.state(|member| mk_eq(&unknown.calls[member], &unknown.bodies[member]))?)?;
        let both_ways = |half: fn(&Thm) -> Result<Thm>| {
            domain.derive(&[&solving], |member, premises| {
                half(&apply_law(
                    knowledge,
                    theorem::eq_refines,
                    &[&unknown.calls[member], &unknown.bodies[member]],
                    &premises,
                )?)
            })
        };
        let designs = domain.derive(&[&self.healthy], |member, premises| {
            apply_law(knowledge, theorem::NCSP_SRD, &[&unknown.calls[member]], &premises)
        })?;
        let known = [designs, both_ways(conjunct1)?, both_ways(conjunct2)?].concat();
        let same = domain.derive(&[&induction.conclusions, &strongest.conclusions], |_, premises| {
            apply_law(knowledge, theorem::refines_antisym, &arguments(premises[0].concl()), &premises)
        })?;
        let conclusions = conjuncts(&discharged(conj_all(&same)?, &known))?;
        Ok(Principle { hypotheses: claims_of(&self.healthy, &solving), conclusions })
    }

    /// From what is known of all the calls up to `length`, proves the same for one event more.
    fn one_further(&self, length: &Term, so_far: &Thm) -> Result<Option<Vec<Thm>>> {
        let (unknown, constants) = (&self.solution.system.unknown, &self.solution.constants);
        let longer = self.successor(length)?;
        let claims = self.within(&longer, &unknown.bodies, &constants.bodies)?;
        let mut prover = Prover::comparing(self.knowledge, &[&self.healthy, std::slice::from_ref(so_far)].concat())?;
        let (mut proofs, mut pending) = (vec![None; claims.len()], Vec::from_iter(0..claims.len()));
        while !pending.is_empty() {
            let mut waiting = Vec::new();
            for &member in &pending {
                match attempt(&mut prover, &claims[member])? {
                    Some(bodies) => {
                        let Some(calls) = self.calls_within(member, &longer, &bodies)? else { return Ok(None) };
                        prover.learn(&calls)?;
                        proofs[member] = Some(calls);
                    }
                    None => waiting.push(member),
                }
            }
            if waiting.len() == pending.len() {
                return Ok(None);
            }
            // Those called are mostly written either all before their callers or all after.
            pending = waiting.into_iter().rev().collect();
        }
        Ok(proofs.into_iter().collect())
    }

    /// Passes from the two bodies of a member to the two calls, if its equation has the plain body.
    fn calls_within(&self, member: usize, length: &Term, bodies: &Thm) -> Result<Option<Thm>> {
        let (scope, unknown, constants) =
            (&self.solution.domain.scopes[member], &self.solution.system.unknown, &self.solution.constants);
        let premises = [&self.healthy[member], &self.refined[member], &self.equations[member], bodies];
        let premises = premises.into_iter().map(|thm| scope.open(thm)).collect::<Result<Vec<_>>>()?;
        if *rhs(&premises[2])? != constants.bodies[member] {
            return Ok(None);
        }
        let values = [
            length,
            &unknown.calls[member],
            &unknown.bodies[member],
            &constants.calls[member],
            &constants.bodies[member],
        ];
        scope.close(&apply_law(self.knowledge, theorem::within_step, &values, &Vec::from_iter(&premises))?).map(Some)
    }

    fn within(&self, length: &Term, weaker: &[Term], stronger: &[Term]) -> Result<Vec<Term>> {
        let claim = |member: usize| {
            Encoding(self.knowledge).call(constant::refines_within, &[length, &weaker[member], &stronger[member]])
        };
        self.solution.domain.state(claim)
    }

    /// `length + 1`, as the laws of guards write it.
    fn successor(&self, length: &Term) -> Result<Term> {
        let law = apply_law(self.knowledge, theorem::Suc_eq, &[length], &[])?;
        rhs(&law).cloned()
    }
}

fn claims_of(first: &[Thm], second: &[Thm]) -> Vec<Term> {
    first.iter().chain(second).map(|thm| thm.concl().clone()).collect()
}
