//! The laws of the constants that name the weakest solution. It must not know how they are recorded.

use super::family::Family;
use super::names::{constant, theorem};
use super::scope::Health;
use super::system::{Domain, Side, System, apply_law, assume_all};
use crate::packages::encoding::Encoding;
use peri_kernel::{Term, Thm};
use peri_tactics::closure::Prover;
use peri_tactics::logic::*;
use peri_tactics::{Error, Knowledge, Result};

pub(super) struct Solution<'a> {
    pub system: &'a System<'a>,
    /// Where each parameter that is an action is `NCSP`. Nothing is known of the solution elsewhere.
    pub domain: &'a Domain,
    /// That the bodies keep refinement.
    monotone: Thm,
    pub constants: Side,
    /// `weakest_solution(G, F)`, and `F` of that.
    itself: Family,
    image: Family,
}

/// `hypotheses ⊢ conclusion` for each process, about the system's unknowns.
pub(super) struct Principle {
    pub hypotheses: Vec<Term>,
    pub conclusions: Vec<Thm>,
}

/// `weakest_solution(G, F)`
pub(super) fn weakest(knowledge: &Knowledge, system: &System<'_>, domain: &Domain) -> Result<Term> {
    Encoding(knowledge).call(constant::weakest_solution, &[&domain.family.term, &system.function])
}

impl<'a> Solution<'a> {
    /// Each definition equates a constant with its member of the function [`weakest`].
    pub fn new(
        system: &'a System<'a>,
        domain: &'a Domain,
        monotone: Thm,
        function: &Term,
        definitions: &[Thm],
    ) -> Result<Solution<'a>> {
        let namings = definitions.iter().map(Thm::sym).collect::<peri_kernel::Result<Vec<_>>>()?;
        let constants = system.side(namings.iter().map(|naming| rhs(naming).cloned()).collect::<Result<_>>()?)?;
        let (itself, image) =
            (system.indexing.named(function, &namings)?, system.image(function, &namings, &constants)?);
        Ok(Solution { system, domain, monotone, constants, itself, image })
    }

    /// The strongest that can be shown of the processes, stated for each. With parameters that are actions,
    /// `Process` asks more of those than `NCSP` does, so both are given.
    pub fn health(&self, knowledge: &Knowledge) -> Result<Vec<(Health, Vec<Thm>)>> {
        let mut found = Vec::from_iter(self.as_processes(knowledge)?.map(|thms| (Health::Process, thms)));
        if found.is_empty() || self.domain.scopes.iter().any(|scope| !is_true(&scope.premise)) {
            let law = self.law(knowledge, theorem::solution_NCSP, &[&self.monotone])?;
            found.push(match self.system.keeps_actions(premise_of(&law)?, self.domain)? {
                Some(kept) => (Health::Ncsp, self.for_each(&mp(&law, &kept)?)?),
                None => (Health::Srd, self.for_each(&self.law(knowledge, theorem::solution_SRD, &[])?)?),
            });
        }
        Ok(found)
    }

    fn as_processes(&self, knowledge: &Knowledge) -> Result<Option<Vec<Thm>>> {
        let narrower = self.system.domain(Health::Process)?;
        let Ok(defined) = self.system.keeps(constant::approximates, &narrower)? else { return Ok(None) };
        let values = [&self.domain.family.term, &narrower.family.term, &self.system.function];
        let law = apply_law(knowledge, theorem::solution_Process, &values, &[&self.monotone, &defined])?;

        let mut prover = Prover::comparing(knowledge, &[])?;
        let mut inside = Vec::new();
        for claim in narrower.state(|member| Ok(self.domain.scopes[member].premise.clone()))? {
            let Ok(proof) = prover.attempt(&claim)? else { return Ok(None) };
            inside.push(proof);
        }
        let inside = self.system.for_all(premise_of(&law)?, &narrower, &[&self.domain.family], &inside)?;
        self.system.for_each(&mp(&law, &inside)?, &narrower, &[&self.itself]).map(Some)
    }

    /// `P(params) ≡ body`, by what `knowledge` has of the constants' health. A body that may not be a reactive
    /// design, such as a choice from a set that may be empty, stays under `SRD`.
    pub fn equations(&self, knowledge: &Knowledge) -> Result<Vec<Thm>> {
        let fixed = self.for_each(&self.law(knowledge, theorem::solution_fixed, &[&self.monotone])?)?;
        let claims = self.domain.state(|member| Health::Srd.of(knowledge, &self.constants.bodies[member]))?;
        let (mut prover, mut equations) = (Prover::comparing(knowledge, &[])?, Vec::new());
        for ((scope, fixed), (claim, body)) in
            self.domain.scopes.iter().zip(fixed).zip(claims.iter().zip(&self.constants.bodies))
        {
            equations.push(match prover.attempt(claim)? {
                Ok(healthy) => {
                    let same = apply_law(knowledge, theorem::SRD_body, &[body], &[&scope.open(&healthy)?])?;
                    scope.close(&scope.open(&fixed)?.trans(&same)?)?
                }
                Err(_) => fixed,
            });
        }
        Ok(equations)
    }

    /// Fixed-point induction: reactive designs that refine their own bodies refine the processes.
    pub fn induction(&self, knowledge: &Knowledge) -> Result<Principle> {
        let (system, unknown) = (self.system, &self.system.unknown);
        let healthy = self.domain.state(|member| Health::Srd.of(knowledge, &unknown.calls[member]))?;
        let refining =
            self.domain.state(|member| refinement(knowledge, &unknown.bodies[member], &unknown.calls[member]))?;

        let family = system.indexing.family(&unknown.calls)?;
        let image = system.image(&family.term, &system.indexing.namings(&family)?, unknown)?;
        let values = [&self.domain.family.term, &system.function, &family.term];
        let mut law = apply_law(knowledge, theorem::solution_weakest, &values, &[])?;
        for assumed in [&healthy, &refining] {
            law =
                mp(&law, &system.for_all(premise_of(&law)?, self.domain, &[&family, &image], &assume_all(assumed)?)?)?;
        }
        let conclusions = system.for_each(&law, self.domain, &[&self.itself, &family])?;
        Ok(Principle { hypotheses: [healthy, refining].concat(), conclusions })
    }

    fn law(&self, knowledge: &Knowledge, name: &str, premises: &[&Thm]) -> Result<Thm> {
        apply_law(knowledge, name, &[&self.domain.family.term, &self.system.function], premises)
    }

    fn for_each(&self, thm: &Thm) -> Result<Vec<Thm>> {
        self.system.for_each(thm, self.domain, &[&self.itself, &self.image])
    }
}

impl Principle {
    /// `∀ unknowns • hypotheses ⟹ conclusions`
    pub fn theorem(&self, unknowns: &[Term]) -> Result<Thm> {
        generalize_all(unknowns, &disch_all(&self.hypotheses, conj_all(&self.conclusions)?)?)
    }
}

pub(super) fn refinement(knowledge: &Knowledge, weaker: &Term, stronger: &Term) -> Result<Term> {
    Encoding(knowledge).call(constant::refines, &[weaker, stronger])
}

pub(super) fn premise_of(law: &Thm) -> Result<&Term> {
    as_imp(law.concl()).map(|(premise, _)| premise).ok_or_else(|| Error::shape("an implication", law.concl()))
}
