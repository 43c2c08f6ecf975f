//! The order in which the engines take their turns, and what they hand on. It must not know how any of them works.
//!
//! Cheap turns come first. Whatever one proves is known to all later ones.

use crate::decide::{Budget, Search};
use crate::engines::reachability::{Reachability, Verdict};
use crate::engines::templates::{Directions, Evidence, Phases, comparisons};
use crate::engines::{pruning, runs::Runs, unrolling::Unrolling};
use crate::formula::Formula;
use crate::system::{Leg, Limit, Outcome, Solution, System};
use crate::transitions::{Invariants, Program};
use crate::{minimal, ranks};
use peri_budgets::errors::Exceeded;
use rustc_hash::FxHashSet;

#[derive(Clone, Copy)]
enum Engine {
    Unrolling,
    /// So many runs, of so many steps.
    Runs(usize, usize),
    Pruning(Directions, Phases),
    Reachability,
}

/// Each engine with the thousandths of all steps that it may take.
const FOR_PROOFS: &[(Engine, u64)] = &[
    (Engine::Unrolling, 1),
    (Engine::Runs(35, 60), 5),
    (Engine::Pruning(Directions::Written, Phases::None), 100),
    (Engine::Pruning(Directions::Pairs, Phases::None), 20),
    (Engine::Runs(10, 1_000), 10),
    (Engine::Pruning(Directions::Written, Phases::Modes), 30),
    (Engine::Reachability, 20),
    (Engine::Pruning(Directions::Written, Phases::Atoms), 60),
    (Engine::Pruning(Directions::Pairs, Phases::Atoms), 100),
    (Engine::Unrolling, 20),
    (Engine::Pruning(Directions::Triples, Phases::Modes), 80),
    (Engine::Pruning(Directions::Pairs, Phases::Pairs), 200),
    (Engine::Reachability, 1_000),
];

const FOR_FAULTS: &[(Engine, u64)] = &[
    (Engine::Unrolling, 10),
    (Engine::Runs(35, 60), 10),
    (Engine::Pruning(Directions::Written, Phases::None), 50),
    (Engine::Reachability, 30),
    (Engine::Runs(2, 50_000), 40),
    (Engine::Pruning(Directions::Pairs, Phases::Atoms), 40),
    (Engine::Runs(35, 2_000), 50),
    (Engine::Unrolling, 100),
    (Engine::Runs(5_000, 200), 150),
    (Engine::Runs(35, 30_000), 150),
    (Engine::Reachability, 1_000),
];

/// Looks for invariants and ranks within so many steps, each about one multiplication. It may come upon a fault.
pub fn solve(system: &System, steps: u64) -> Result<Outcome, Exceeded> {
    take_turns(system, FOR_PROOFS, steps)
}

/// Likewise, but spends most of the steps on looking for a fault.
pub fn find_fault(system: &System, steps: u64) -> Result<Outcome, Exceeded> {
    take_turns(system, FOR_FAULTS, steps)
}

/// The strongest invariants without phases that every step keeps, whatever the faults are.
pub fn kept(system: &System, steps: u64) -> Result<Vec<Vec<Formula>>, Exceeded> {
    let found = Budget { left: steps }.turn(steps, |budget| {
        let program = Program::of(system, budget)?;
        let mut portfolio = Portfolio::new(&program);
        portfolio.turn(Engine::Pruning(Directions::Pairs, Phases::None), budget)?;
        minimal::drop_implied(&program, &mut portfolio.known, budget)?;
        Ok(portfolio.known)
    })?;
    Ok(found.unwrap_or_else(|| vec![Vec::new(); system.locations.len()]))
}

fn take_turns(system: &System, turns: &[(Engine, u64)], steps: u64) -> Result<Outcome, Exceeded> {
    let (mut budget, mut best) = (Budget { left: steps }, vec![Vec::new(); system.locations.len()]);
    let (mut limit, mut clause) = (Limit::Steps(steps), 0);
    let Some(program) = budget.turn(steps, |budget| Program::of(system, budget))? else {
        return Ok(Outcome::Stuck { limit, best, clause });
    };
    let mut portfolio = Portfolio::new(&program);
    // Judging what is known has steps of its own, so that the last turn is not in vain.
    let (mut judging, mut judged) = (Budget { left: steps }, None);
    for turn in [None].into_iter().chain(turns.iter().map(Some)) {
        // Once only a rank is missing, only stronger invariants can help.
        if let Some(&(engine, share)) = turn
            && (limit != Limit::Ranks || matches!(engine, Engine::Pruning(..)))
            && let Some(Some(legs)) = budget.turn(steps / 1_000 * share, |budget| portfolio.turn(engine, budget))?
        {
            return Ok(Outcome::Broken(legs));
        }
        let count: usize = portfolio.known.iter().map(Vec::len).sum();
        match judged.replace(count) {
            Some(before) if before == count => continue,
            Some(0) => best = portfolio.known.clone(),
            _ => {}
        }
        match judging.turn(steps / 4, |budget| portfolio.judge(budget))? {
            Some(Judgement::Enough(ranks)) => return portfolio.solution(ranks, steps).map(Outcome::Solved),
            Some(Judgement::Unsafe(open)) => clause = open,
            Some(Judgement::Unranked(open)) => (limit, clause) = (Limit::Ranks, open),
            None => {}
        }
    }
    if limit != Limit::Ranks && budget.left > 0 {
        limit = Limit::Invariants;
    }
    judging.turn(steps / 20, |budget| minimal::drop_implied(&program, &mut best, budget))?;
    Ok(Outcome::Stuck { limit, best, clause })
}

enum Judgement {
    Enough(ranks::Ranks),
    /// With the clause that is not yet proved.
    Unsafe(usize),
    Unranked(usize),
}

struct Portfolio<'p> {
    program: &'p Program<'p>,
    /// Every step keeps these.
    known: Invariants,
    comparisons: Vec<Vec<Formula>>,
    runs: Runs<'p>,
    unrolling: Unrolling<'p>,
}

impl<'p> Portfolio<'p> {
    fn new(program: &'p Program<'p>) -> Portfolio<'p> {
        let (known, comparisons) = (vec![Vec::new(); program.locations().len()], comparisons(program));
        Portfolio { program, known, comparisons, runs: Runs::new(program), unrolling: Unrolling::new(program) }
    }

    /// Gives a fault, or perhaps adds to what is known.
    fn turn(&mut self, engine: Engine, budget: &mut Budget) -> Search<Option<Vec<Leg>>> {
        let (program, samples) = (self.program, &self.runs.samples);
        let found = match engine {
            Engine::Unrolling => return self.unrolling.search(budget),
            Engine::Runs(count, length) => return self.runs.search(count, length, budget),
            Engine::Reachability => match Reachability::search(program, &self.known, budget)? {
                Verdict::Broken(legs) => return Ok(Some(legs)),
                Verdict::Safe(lemmas) => lemmas,
            },
            Engine::Pruning(directions, phases) => {
                let template = |location: usize| {
                    let (comparisons, samples) = (&self.comparisons[location], &samples[location]);
                    Evidence { program, location, comparisons, samples }.template(directions, phases)
                };
                let templates = Vec::from_iter(program.locations().map(template));
                pruning::strongest(program, &self.known, &templates, samples, budget)?
            }
        };
        for (known, found) in self.known.iter_mut().zip(found) {
            let mut seen = FxHashSet::from_iter(known.iter().cloned());
            known.extend(found.into_iter().filter(|it| it.as_truth() != Some(true) && seen.insert(it.clone())));
        }
        Ok(None)
    }

    fn judge(&self, budget: &mut Budget) -> Search<Judgement> {
        if let Some(fault) = self.program.open_fault(&self.known, budget)? {
            return Ok(Judgement::Unsafe(fault.clause));
        }
        Ok(ranks::find(self.program, &self.known, budget)?
            .map_or_else(|it| Judgement::Unranked(it.clause), Judgement::Enough))
    }

    /// With no more of what is known than it needs.
    fn solution(&self, ranks: ranks::Ranks, steps: u64) -> Result<Solution, Exceeded> {
        let (program, mut budget) = (self.program, Budget { left: steps });
        let denial = |it| ranks::falls(program, &ranks, it).map_or(Formula::truth(true), |claim| claim.negated());
        let duties =
            Vec::from_iter(program.transitions.iter().filter(|it| it.to().is_none()).map(|it| (it, denial(it))));
        let needed = budget.turn(steps / 2, |budget| minimal::support(program, &self.known, &duties, budget))?;
        let mut invariants = needed.unwrap_or_else(|| self.known.clone());
        budget.turn(steps / 10, |budget| minimal::trim(program, &mut invariants, &duties, budget))?;
        Ok(Solution { invariants, ranks })
    }
}
