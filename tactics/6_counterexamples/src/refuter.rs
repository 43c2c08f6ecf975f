//! The order in which instances, cases and bounds are tried. It must not know how terms are evaluated.

use crate::cases::{Case, Shape, Splitter, is_reactive};
use crate::confirm::{Confirmer, assignment};
use crate::counterexample::{Counterexample, Witness};
use crate::evaluation::{Attempt, Finder, Limit, Query, Solution};
use crate::instances::Types;
use crate::{counters, instances};
use peri_hol::logic::*;
use peri_hol::search::Effort;
use peri_hol::{Knowledge, Result, unless_fatal};
use peri_kernel::{Term, Thm};
use peri_relations::concerns;

/// After this many guesses that the kernel did not confirm, the search ends.
const MAX_WRONG_GUESSES: usize = 4;
/// How many ways to give assignments to the unknown relations are tried.
const MAX_COUNTERS: usize = 6;

pub struct Refuter<'k> {
    knowledge: &'k Knowledge,
    effort: Effort,
    finder: Finder<'k>,
    wrong_guesses: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Depth {
    /// Under the smallest bounds only.
    Glance,
    Full,
}

/// The statement at particular types.
struct Instance {
    types: Types,
    statement: Term,
    opened: Case,
}

impl<'k> Refuter<'k> {
    pub fn new(knowledge: &'k Knowledge, effort: Effort) -> Self {
        Refuter { knowledge, effort, finder: Finder::new(knowledge, effort), wrong_guesses: 0 }
    }

    pub fn run(&mut self, statement: &Term) -> Result<Option<Counterexample>> {
        if let Some((types, are_normal)) = instances::specimen_types(self.knowledge, statement)? {
            let found = self.with_specimens(statement, types)?;
            if found.is_some() || are_normal {
                return Ok(found);
            }
        }
        let all_types = instances::small_types(self.knowledge, statement);
        // The smallest types may have no counterexample, and must not use up the steps of the others.
        for depth in [Depth::Glance, Depth::Full].into_iter().skip(usize::from(all_types.len() == 1)) {
            for types in &all_types {
                if let Some(found) = self.at_types(statement, types.clone(), depth)? {
                    return Ok(Some(found));
                }
            }
        }
        let Some(types) = all_types.into_iter().next() else { return Ok(None) };
        Refuter::new(self.knowledge, Effort::Low).with_counters(statement, types)
    }

    /// What has kept the search on this statement from looking further, if anything has.
    pub fn limit(&self, statement: &Term) -> Option<Limit> {
        instances::lacks_traces(self.knowledge, statement).then_some(Limit::NoTraces).or(self.finder.limit())
    }

    fn instance(&self, statement: &Term, types: Types) -> Result<Instance> {
        let statement = instances::at_types(self.knowledge, statement, &types)?;
        let mut opened = Case::new(&statement)?;
        opened.open(self.knowledge)?;
        Ok(Instance { types, statement, opened })
    }

    fn is_spent(&self) -> bool {
        self.wrong_guesses >= MAX_WRONG_GUESSES || self.finder.is_spent()
    }

    /// Tries explicit actions for the unknown ones.
    fn with_specimens(&mut self, statement: &Term, types: Types) -> Result<Option<Counterexample>> {
        let mut instance = self.instance(statement, types)?;
        let choices = instances::specimen_values(self.knowledge, &mut instance.opened)?;
        let most = match self.effort {
            Effort::Low => 25,
            Effort::Normal => 100,
            Effort::High => 2_000,
        };
        for chosen in instances::combinations(&choices.iter().map(|(_, values)| values.len()).collect::<Vec<_>>(), most)
        {
            let values = choices.iter().zip(chosen).map(|((x, values), choice)| (x.clone(), values[choice].clone()));
            let case = instances::specialised(self.knowledge, &instance.opened, values.collect())?;
            // A specimen that is not healthy enough is not worth unfolding.
            if case.premises.iter().any(|premise| concerns(self.knowledge, premise)) {
                continue;
            } else if let Some(found) = unless_fatal(self.search(&instance, case, Depth::Glance, true))?.flatten() {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Tries assignments for the unknown relations, made healthy where they are assumed to be.
    fn with_counters(&mut self, statement: &Term, types: Types) -> Result<Option<Counterexample>> {
        let instance = self.instance(statement, types)?;
        let mut choices = Vec::new();
        for x in &instance.opened.unknowns {
            let values = counters::of_type(self.knowledge, x.ty())?;
            choices.extend((!values.is_empty()).then_some((x, values)));
        }
        if choices.is_empty() {
            return Ok(None);
        }
        let healthy = instances::healthy_values(self.knowledge, &instance.opened)?;
        let mut general = instances::specialised(self.knowledge, &instance.opened, healthy)?;
        general.unknowns.retain(|x| choices.iter().all(|(chosen, _)| *chosen != x));
        let counts: Vec<usize> = choices.iter().map(|(_, values)| values.len()).collect();
        for chosen in instances::combinations(&counts, MAX_COUNTERS) {
            let values = choices.iter().zip(chosen).map(|((x, values), choice)| ((*x).clone(), values[choice].clone()));
            let case = instances::specialised(self.knowledge, &general, values.collect())?;
            if let Some(found) = unless_fatal(self.search(&instance, case, Depth::Glance, true))?.flatten() {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn at_types(&mut self, statement: &Term, types: Types, depth: Depth) -> Result<Option<Counterexample>> {
        let instance = self.instance(statement, types)?;
        let brief = self.effort == Effort::Low;
        let healthy = instances::healthy_values(self.knowledge, &instance.opened)?;
        // A predicate that lists a few observations reads best, but is seldom a healthy reactive one.
        if !healthy.iter().any(|(x, _)| is_reactive(self.knowledge, x.ty()))
            && let Some(found) = self.search(&instance, instance.opened.clone(), depth, brief)?
        {
            return Ok(Some(found));
        }
        if healthy.is_empty() || self.is_spent() {
            return Ok(None);
        }
        self.search(&instance, instances::specialised(self.knowledge, &instance.opened, healthy)?, depth, brief)
    }

    fn search(
        &mut self,
        instance: &Instance,
        case: Case,
        depth: Depth,
        contracts_only: bool,
    ) -> Result<Option<Counterexample>> {
        if self.is_spent() {
            return Ok(None);
        }

        let mut attempts = Vec::new();
        for case in Splitter::cases(self.knowledge, case, contracts_only)? {
            // With nothing to choose, the kernel can succeed where bounded evaluation runs out.
            if case.unknowns.is_empty()
                && self.finder.evaluate(case.implication()?.concl())?.is_none()
                && let Some(found) = unless_fatal(self.confirm(instance, &case, &Solution::default()))?.flatten()
            {
                return Ok(Some(found));
            }
            let shortest = match &case.shape {
                Shape::Run(_, _, observed) => case.unknowns.iter().position(|x| *x == observed.trace),
                _ => None,
            };
            let query =
                Query { variables: case.unknowns.clone(), formula: mk_not(case.implication()?.concl())?, shortest };
            attempts.push((case, self.finder.attempt(query)));
        }
        let found = self.deepen(instance, &mut attempts, depth)?;
        if found.is_some() || depth == Depth::Glance {
            return Ok(found);
        }
        let again =
            attempts.into_iter().filter_map(|(case, attempt)| Some((case, self.finder.lean_attempt(&attempt)?)));
        let mut attempts: Vec<_> = again.collect();
        self.deepen(instance, &mut attempts, depth)
    }

    /// Takes all the cases through growing bounds together.
    fn deepen(
        &mut self,
        instance: &Instance,
        attempts: &mut [(Case, Attempt)],
        depth: Depth,
    ) -> Result<Option<Counterexample>> {
        while attempts.iter().any(|(_, attempt)| attempt.is_open()) && !self.is_spent() {
            let mut guesses = self.guess(attempts, usize::MAX)?;
            if let Some((_, shortest)) = guesses.last() {
                // Larger bounds may allow a shorter trace.
                guesses.extend(self.guess(attempts, shortest.length)?);
            }
            for (position, guess) in guesses.into_iter().rev() {
                match unless_fatal(self.confirm(instance, &attempts[position].0, &guess))?.flatten() {
                    Some(found) => return Ok(Some(found)),
                    None => self.wrong_guesses += 1,
                }
            }
            if depth == Depth::Glance {
                break;
            }
        }
        Ok(None)
    }

    /// Tries each case under its next bounds. Each guess has a shorter trace than the one before, and
    /// comes with the position of its case.
    fn guess(&mut self, attempts: &mut [(Case, Attempt)], mut limit: usize) -> Result<Vec<(usize, Solution)>> {
        let mut guesses = Vec::new();
        for (position, (_, attempt)) in attempts.iter_mut().enumerate().filter(|(_, (_, attempt))| attempt.is_open()) {
            if limit > 0
                && let Some(solution) = self.finder.continue_with(attempt, limit)?
            {
                limit = solution.length;
                guesses.push((position, solution));
            }
        }
        Ok(guesses)
    }

    /// The counterexample, if the kernel agrees that the case fails at these values of its unknowns.
    fn confirm(&mut self, instance: &Instance, case: &Case, guess: &Solution) -> Result<Option<Counterexample>> {
        let values = assignment(&case.unknowns, &guess.values);
        let claimed: Thm = case.implication()?.subst(&values)?;
        let mut confirmer = Confirmer::new(self.knowledge, self.effort, claimed.concl(), guess.rounds);
        let Some(denied) = confirmer.decide(claimed.concl(), false)? else { return Ok(None) };
        let negation = not_intro(&instance.statement, &contradiction(&denied, &claimed)?)?;
        if !negation.hyps().iter().all(|law| self.knowledge.signature.dictionary_of_law(law).is_some()) {
            return Ok(None);
        }
        let parameters = case.parameters.iter().map(|(name, value)| Ok((*name, value.subst(&values)?)));
        let (parameters, witness) =
            (parameters.collect::<Result<_>>()?, Witness::of(self.knowledge, &case.shape, &values)?);
        Ok(Some(Counterexample { negation, types: instance.types.clone(), parameters, witness }))
    }
}
