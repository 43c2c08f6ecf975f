//! Proving an obligation once its unknowns have values. It must not know how those were found.
//!
//! An invariant may have dozens of conjuncts, and a round dozens of paths. Each conjunct on each path is proved on its
//! own, from the few premises that the solver needs for it, so the proof search never meets the whole.

use crate::read::{Reader, symbols_in};
use peri_hol::arith::arith;
use peri_hol::logic::*;
use peri_hol::search::Effort;
use peri_hol::{Goal, Knowledge, unless_fatal};
use peri_kernel::{Term, Thm};
use peri_synthesis::{Formula, Linear, needed};

/// Proves what `arith` does not. It is not asked about what is false by arithmetic alone.
pub type Fallback<'f> = &'f dyn Fn(&Goal) -> Result<Option<Thm>>;

/// The theorem, or the first part of the goal that could not be proved. The claim must have no redex.
pub fn prove(knowledge: &Knowledge, goal: &Goal, fallback: Fallback<'_>) -> Result<Result<Thm, Goal>> {
    let reader = Reader::new(knowledge, goal.assumptions.iter().map(|it| it.thm.concl()).chain([&goal.claim]))?;
    let mut prover = Prover { reader, scope: goal.clone(), known: Vec::new(), fallback };
    goal.assumptions.iter().try_for_each(|assumption| prover.learn(&assumption.thm))?;
    prover.prove(&goal.claim)
}

type Result<T, E = peri_hol::Error> = std::result::Result<T, E>;

struct Prover<'k, 'f> {
    reader: Reader<'k>,
    /// The goal, with the variables that have been fixed.
    scope: Goal,
    known: Vec<(Thm, Formula)>,
    fallback: Fallback<'f>,
}

impl Prover<'_, '_> {
    fn learn(&mut self, thm: &Thm) -> Result<()> {
        for part in conjuncts(thm)?.into_iter().filter(|part| !is_true(part.concl())) {
            let formula = self.reader.formula(part.concl(), true)?;
            self.known.push((part, formula));
        }
        Ok(())
    }

    fn prove(&mut self, claim: &Term) -> Result<Result<Thm, Goal>> {
        if let Some((thm, _)) = self.known.iter().find(|(thm, _)| thm.concl() == claim) {
            return Ok(Ok(thm.clone()));
        } else if is_true(claim) {
            return Ok(Ok(truth()?));
        }
        let (known, variables) = (self.known.len(), self.scope.variables.len());
        let outcome =
            if let Some(predicate) = as_forall(claim).filter(|it| it.as_app().is_none() && as_var(it).is_none()) {
                let premises = self.known.iter().flat_map(|(thm, _)| thm.hyps());
                let x = fresh_argument(predicate, &Vec::from_iter(premises.chain(&self.scope.variables)))?;
                self.scope.variables.push(x.clone());
                self.prove(&body_at(predicate, &x)?)?.map(|thm| generalize(&x, &thm))
            } else if let Some((p, q)) = as_imp(claim) {
                self.learn(&Thm::assume(p)?)?;
                self.prove(q)?.map(|thm| disch(p, &thm))
            } else if let Some((p, q)) = as_conj(claim) {
                match self.prove(p)? {
                    Ok(left) => self.prove(q)?.map(|right| conj(&left, &right)),
                    Err(goal) => Err(goal),
                }
            } else {
                self.finish(claim)?.map(Ok)
            };
        self.known.truncate(known);
        self.scope.variables.truncate(variables);
        outcome.map_or_else(|goal| Ok(Err(goal)), |thm| thm.map(Ok))
    }

    /// The positions of the premises that the claim follows from, as far as the solver can tell. With whether it
    /// understands them all.
    fn needed(&mut self, claim: &Term) -> Result<(Option<Vec<usize>>, bool)> {
        let denial = self.reader.formula(claim, false)?;
        let formulas = || self.known.iter().map(|(_, formula)| formula);
        let (definitions, symbols) = self.reader.definitions(formulas().chain([&denial]).flat_map(symbols_in));
        let mut renamed = vec![Linear::number(0); self.reader.symbols.len()];
        symbols.iter().enumerate().for_each(|(position, x)| renamed[*x] = Linear::var(position));
        let premises = Vec::from_iter(formulas().map(|formula| formula.at(&renamed)));
        let needed =
            needed(symbols.len(), &Formula::all([denial, definitions]).at(&renamed), &Vec::from_iter(&premises))?;
        Ok((needed, symbols.iter().all(|x| self.reader.is_understood(*x))))
    }

    fn finish(&mut self, claim: &Term) -> Result<Result<Thm, Goal>> {
        let (needed, is_understood) = self.needed(claim)?;
        let bare = Goal { assumptions: Vec::new(), ..self.scope.with_claim(claim.clone()) };
        let from = |premises: &[usize]| {
            premises.iter().fold(bare.clone(), |goal, at| goal.assuming(None, self.known[*at].0.clone()))
        };
        if let Some(goal) = needed.as_deref().map(from) {
            let by_arithmetic = unless_fatal(arith(self.reader.knowledge, &[], Effort::Normal, &goal))?;
            let proof = by_arithmetic.map_or_else(|| (self.fallback)(&goal), |progress| progress.proof())?;
            if let Some(thm) = proof {
                return Ok(Ok(thm));
            }
        }
        let goal = from(&Vec::from_iter(0..self.known.len()));
        let is_false = needed.is_none() && is_understood;
        Ok(if is_false { None } else { (self.fallback)(&goal)? }.ok_or(goal))
    }
}
