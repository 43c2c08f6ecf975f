//! `rdes_refine` where the specification is a contract, or the implementation has an invariant.
//! It must not know the `wp` laws.

use crate::backwards::{Obligation, Verifier};
use crate::calculate::Calculator;
use crate::invariants::Invariants;
use crate::library::{PARTS, is_action};
use crate::names::{constant, theorem};
use crate::unknowns::Unknowns;
use crate::{blame, inference, rounds};
use peri_hol::auto::Auto;
use peri_hol::logic::*;
use peri_hol::{Error, Goal, Knowledge, Progress, Result, unless_fatal};
use peri_horn::findings;
use peri_kernel::{Term, Thm};

/// `None` if the claim is better proved by calculating both sides.
///
/// Of the `given` terms, those of the action's type are invariants, and the others variants.
pub fn verify(knowledge: &Knowledge, how: &Auto, given: &[Term], goal: &Goal) -> Result<Option<Progress>> {
    let Some((specification, action)) = as_binary(&goal.claim, knowledge.constant(constant::refines)?) else {
        return Ok(None);
    };
    if !is_action(knowledge, action)? || knowledge.theorem(theorem::refine_by_wp).is_err() {
        return Ok(None);
    }
    let calculator = Calculator::new(knowledge, &how.simp.added, goal)?;
    if given.is_empty() && (!calculator.names_contract(specification)? || calculator.names_contract(action)?) {
        return Ok(None);
    }
    let (invariants, variants) = given.iter().cloned().partition(|term| term.ty() == action.ty());
    Verification { knowledge, how, goal, specification, action, invariants, variants }.prove().map(Some)
}

struct Verification<'v> {
    knowledge: &'v Knowledge,
    how: &'v Auto,
    goal: &'v Goal,
    specification: &'v Term,
    action: &'v Term,
    invariants: Vec<Term>,
    variants: Vec<Term>,
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    AsGiven,
    Inferring,
}

impl<'v> Verification<'v> {
    /// Invariants that are given are first tried as they stand, since they may be beyond the solver.
    fn prove(&self) -> Result<Progress> {
        let as_given = || self.derive(Mode::AsGiven).and_then(|(verifier, thm)| self.discharge(verifier, thm));
        if !findings::are_wanted() || self.knowledge.theorem(theorem::loop_variant_none).is_err() {
            return self.blame(as_given()?);
        }
        let first = match (!self.invariants.is_empty()).then(as_given) {
            Some(Ok((_, progress))) if progress.goals.is_empty() => return Ok(progress),
            Some(Err(error)) if !matches!(error, Error::Recursion { .. }) => return Err(error),
            first => first,
        };
        let Some((verifier, thm)) = unless_fatal(self.derive(Mode::Inferring))? else {
            return self.blame(first.unwrap_or_else(as_given)?);
        };
        let Some(unknowns) = verifier.unknowns.as_ref().filter(|it| !it.invariants.is_empty()) else {
            return self.blame(first.unwrap_or_else(|| self.discharge(verifier, thm))?);
        };
        let unsolved = |goal: Goal| Err(Error::Unsolved { tactic: "rdes_refine", goals: vec![goal] });
        match inference::prove(self.knowledge, self.how, self.goal, unknowns, &verifier.obligations, &thm)? {
            inference::Outcome::Proved(thm) => Ok(Progress::solved(thm)),
            inference::Outcome::Stuck(goal) if first.is_none() => unsolved(goal),
            _ if unknowns.variants.is_empty() => self.blame(first.unwrap_or_else(as_given)?),
            inference::Outcome::Stuck(goal) | inference::Outcome::Broken(Some(goal)) => unsolved(goal),
            inference::Outcome::Broken(None) => Ok(Progress::unchanged(
                self.goal.clone().labelled("the loop is not productive, and some run breaks the contract"),
            )),
        }
    }

    /// The claim, with the verifier's obligations as hypotheses.
    fn derive(&self, mode: Mode) -> Result<(Verifier<'v>, Thm)> {
        let Verification { knowledge, how, goal, specification, action, .. } = *self;
        let mut calculator = Calculator::new(knowledge, &how.simp.added, goal)?;
        let contract = calculator.specification(specification)?;
        if mode == Mode::Inferring {
            calculator.allow_silent_loops();
        }
        let parts = arguments(rhs(&contract)?);
        let parts = parts.last_chunk::<3>().ok_or_else(|| Error::shape("a contract", specification))?;
        let calculated = ap_thm(&ap_term(head(&goal.claim), &contract)?, action)?;

        let mut verifier =
            Verifier::new(calculator, parts[0], Invariants::new(knowledge, action.ty(), &self.invariants)?);
        verifier.reserve(&self.invariants);
        verifier.unknowns = (mode == Mode::Inferring).then(|| Unknowns::new(knowledge, parts, &self.variants));
        let thm = calculated.sym()?.eq_mp(&verifier.prove(theorem::refine_by_wp, rhs(&calculated)?)?)?;
        verifier.invariants.check_all_used()?;
        Ok((verifier, thm))
    }

    fn discharge(&self, verifier: Verifier<'v>, thm: Thm) -> Result<(Verifier<'v>, Progress)> {
        let Verification { knowledge, how, goal, .. } = *self;
        let mut goals: Vec<Goal> = Vec::new();
        for obligation in &verifier.obligations {
            if goals.iter().all(|earlier| earlier.claim != obligation.claim) {
                goals.push(goal.with_claim(obligation.claim.clone()).labelled(label(&verifier, obligation).as_str()));
            }
        }
        let progress =
            Progress::new(goals, move |proofs| Ok(proofs.iter().fold(thm.clone(), |thm, proof| proof.prove_hyp(&thm))))
                .then(|part| rounds::discharge(knowledge, how, part))?;
        Ok((verifier, progress))
    }

    /// Each pass also asks for the invariants, so a wrong one would otherwise be blamed on all three parts.
    fn blame(&self, (mut verifier, progress): (Verifier<'_>, Progress)) -> Result<Progress> {
        if !progress.goals.is_empty() && !self.invariants.is_empty() {
            let goals = blame::wrong_invariants(&mut verifier, self.how, self.goal)?;
            if !goals.is_empty() {
                return Err(Error::Unsolved { tactic: "rdes_refine", goals });
            }
        }
        Ok(progress)
    }
}

fn label(verifier: &Verifier<'_>, obligation: &Obligation) -> String {
    let part = PARTS[obligation.pass % PARTS.len()];
    match obligation.within.last() {
        Some(innermost) => format!("{part}: {} is too weak", verifier.loops[*innermost].invariant_name()),
        None => part.to_owned(),
    }
}
