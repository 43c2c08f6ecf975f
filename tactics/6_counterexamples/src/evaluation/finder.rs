//! Evaluating a term or solving a formula, under growing bounds and within counted steps.
//! It must not know what the answers are wanted for.

use super::bounds::{Bounds, LEVELS, Limit, Limited};
use super::evaluate::{Call, Evaluator, Memory};
use super::goals::Goal;
use super::readback::Reader;
use super::stop::{Outcome, within_steps};
use super::value::{Slot, Value};
use crate::names::constant;
use peri_hol::logic::{any_part, lambdas};
use peri_hol::search::Effort;
use peri_hol::{Knowledge, Result};
use peri_kernel::Term;
use peri_solvers::circuits::{Assignment, Bit, Solver, Truth};

/// What is left to read the answer with, even after a search that used up its steps.
const STEPS_TO_READ: usize = 100_000;

/// The search on one statement may cost as much as so many hard queries.
const QUERIES_PER_STATEMENT: usize = 2;

/// A request for values of `variables` that make `formula` true. It has no other free variable.
#[derive(Clone, Debug)]
pub struct Query {
    pub variables: Vec<Term>,
    pub formula: Term,
    /// The position of a variable that should be as short a list as it can be.
    pub shortest: Option<usize>,
}

#[derive(Default)]
pub struct Solution {
    /// Of the query's variables, in their order.
    pub values: Vec<Term>,
    /// Of the list that should be short; zero if there is none.
    pub length: usize,
    /// How often loops could be unrolled in the search that found it.
    pub rounds: usize,
}

struct Evaluated {
    value: Term,
    /// Whether every quantifier on the way ranged over all its values.
    is_exact: bool,
}

/// A query that is being tried under growing bounds.
pub struct Attempt {
    query: Query,
    /// The position of the next bounds to try.
    level: usize,
    /// The largest bounds tried, and which of them have mattered.
    tried: Option<(Bounds, Limited)>,
    steps: usize,
    is_exhausted: bool,
    /// See [`Finder::lean_attempt`].
    is_lean: bool,
}

impl Attempt {
    /// Whether larger bounds are left that could show something new.
    pub fn is_open(&self) -> bool {
        self.level < LEVELS.len() && !self.is_exhausted
    }

    /// Moves on to the next bounds that are larger where that matters.
    fn advance(&mut self, bounds: Bounds, limited: Limited) {
        let (old, mattered) = self.tried.unwrap_or((bounds, limited));
        let most = Bounds { size: old.size.max(bounds.size), rounds: old.rounds.max(bounds.rounds) };
        let limited = Limited { size: limited.size || mattered.size, rounds: limited.rounds };
        let is_new =
            |next: &Bounds| (limited.size && next.size > most.size) || (limited.rounds && next.rounds > most.rounds);
        self.level = (self.level..LEVELS.len()).find(|level| is_new(&LEVELS[*level])).unwrap_or(LEVELS.len());
        self.tried = Some((most, limited));
    }
}

/// Evaluates terms and solves formulas, within counted steps. Its answers are not theorems.
pub struct Finder<'k> {
    knowledge: &'k Knowledge,
    memory: Memory,
    /// For each query.
    steps: usize,
    /// By all attempts so far.
    spent: usize,
    /// For all of them.
    allowed: usize,
    /// No bounds allow fewer rounds than this. Where a long trace is known, those would only fail slowly.
    pub least_rounds: usize,
    /// How many queries and evaluations have run out of steps.
    pub exhaustions: usize,
}

impl<'k> Finder<'k> {
    pub fn new(knowledge: &'k Knowledge, effort: Effort) -> Finder<'k> {
        let steps = match effort {
            Effort::Low => 200_000,
            Effort::Normal => 1_000_000,
            Effort::High => 20_000_000,
        };
        let (memory, allowed) = (Memory::default(), QUERIES_PER_STATEMENT * steps);
        Finder { knowledge, memory, steps, spent: 0, allowed, least_rounds: 0, exhaustions: 0 }
    }

    /// For a few large computations, rather than many small ones.
    pub fn patient(knowledge: &'k Knowledge) -> Finder<'k> {
        let mut finder = Finder::new(knowledge, Effort::High);
        finder.memory.is_patient = true;
        finder
    }

    /// The value of a closed term, unless it is undetermined or costs too much. A part of it that is
    /// undetermined is `arbitrary`.
    pub fn evaluate(&mut self, term: &Term) -> Result<Option<Term>> {
        Ok(self.evaluation(term)?.map(|found| found.value))
    }

    /// Likewise, but only if no bound or guess had a part in it, and all of it is determined.
    pub fn certain_value(&mut self, term: &Term) -> Result<Option<Term>> {
        let certain = self.evaluation(term)?.filter(|found| found.is_exact);
        let is_arbitrary = |part: &Term| self.knowledge.signature.has_head(part, constant::arbitrary);
        Ok(certain.map(|found| found.value).filter(|value| !any_part(value, is_arbitrary)))
    }

    fn evaluation(&mut self, term: &Term) -> Result<Option<Evaluated>> {
        let mut steps = self.steps;
        for bounds in LEVELS.into_iter().filter(|bounds| bounds.size == 2 && bounds.rounds >= self.least_rounds) {
            let mut evaluator = Evaluator::new(self.knowledge, &mut self.memory, bounds, steps);
            let found = evaluator.run(Call::closed(term, Vec::new())).and_then(|value| match value {
                Value::Open | Value::Truth(Truth::OPEN) => Ok(None),
                value => Reader::new(&mut evaluator, Assignment::default()).term(&value, term.ty()).map(Some),
            });
            steps = evaluator.circuit.steps;
            match within_steps(found)? {
                Some(None) if evaluator.limited.rounds => {}
                Some(found) => {
                    let is_exact = !evaluator.limited.size && !evaluator.circuit.has_guessed;
                    return Ok(found.map(|value| Evaluated { value, is_exact }));
                }
                None => {
                    self.exhaustions += 1;
                    break;
                }
            }
        }
        Ok(None)
    }

    /// Simple values for the variables, in their order.
    pub fn solve(&mut self, query: &Query) -> Result<Option<Vec<Term>>> {
        let mut attempt = self.attempt(query.clone());
        while attempt.is_open() {
            if let Some(solution) = self.continue_with(&mut attempt, usize::MAX)? {
                return Ok(Some(solution.values));
            }
        }
        Ok(None)
    }

    /// A limit that has kept the search from looking further, if any has.
    pub fn limit(&self) -> Option<Limit> {
        self.memory.limit.or(self.is_spent().then_some(Limit::Steps(self.steps)))
    }

    /// A second attempt, with steps of its own, at a search for a trace that ran out of them. It
    /// reaches larger bounds, since it explores each state of a loop only once and tries only the
    /// simplest refusals.
    pub fn lean_attempt(&mut self, first: &Attempt) -> Option<Attempt> {
        if first.query.shortest.is_none() || first.level == LEVELS.len() {
            return None;
        }
        self.allowed = self.allowed.max(self.spent) + self.steps;
        Some(Attempt { level: first.level, is_lean: true, ..self.attempt(first.query.clone()) })
    }

    /// Whether the attempts so far have cost as much as all those on one statement may.
    pub fn is_spent(&self) -> bool {
        self.spent > self.allowed
    }

    pub fn attempt(&self, query: Query) -> Attempt {
        // A search for a trace gains nothing by a start with empty lists.
        let level = usize::from(query.shortest.is_some());
        Attempt { query, level, tried: None, steps: self.steps, is_exhausted: false, is_lean: false }
    }

    /// The solution under the next bounds whose list is shortest, if that is shorter than `limit`.
    pub fn continue_with(&mut self, attempt: &mut Attempt, mut limit: usize) -> Result<Option<Solution>> {
        let Query { variables, formula, shortest } = &attempt.query;
        let bounds = Bounds { rounds: LEVELS[attempt.level].rounds.max(self.least_rounds), ..LEVELS[attempt.level] };
        let mut evaluator = Evaluator::new(self.knowledge, &mut self.memory, bounds, attempt.steps);
        evaluator.too_long = shortest.map(|hole| (hole, limit));
        evaluator.visited = attempt.is_lean.then(Default::default);
        let mut best = None;
        let holes = variables.iter().map(|x| Slot::Hole(evaluator.new_hole(x.ty()))).collect();
        let goal = Goal::Claim(Call::closed(&lambdas(variables, formula)?, holes), true);
        let outcome = evaluator.explore(vec![goal], Truth::TRUE, &mut |evaluator, path| {
            if let Some(solution) = solve_path(evaluator, variables, *shortest, limit, path.surely)? {
                limit = best.insert(solution).length;
                evaluator.too_long = shortest.map(|hole| (hole, limit));
            }
            Ok(limit == 0)
        });
        self.spent += attempt.steps - evaluator.circuit.steps;
        attempt.steps = evaluator.circuit.steps;
        match within_steps(outcome)? {
            Some(_) => {
                attempt.advance(bounds, evaluator.limited);
                if evaluator.limited.rounds && attempt.level == LEVELS.len() {
                    self.memory.limit.get_or_insert(Limit::Rounds(bounds.rounds));
                }
            }
            None => {
                attempt.is_exhausted = true;
                self.exhaustions += 1;
                self.memory.limit.get_or_insert(Limit::Steps(self.steps));
            }
        }
        Ok(best)
    }
}

/// The simplest values under which the condition of a path holds. The first holes are those of the variables.
fn solve_path(
    evaluator: &mut Evaluator<'_>,
    variables: &[Term],
    shortest: Option<usize>,
    limit: usize,
    mut condition: Bit,
) -> Outcome<Option<Solution>> {
    if condition == Bit::FALSE {
        return Ok(None);
    }
    // A variable that is still a hole can have any value, so its size is no reason to try again.
    let limited = evaluator.limited;
    let mut values = Vec::new();
    for hole in 0..variables.len() {
        if evaluator.holes[hole].value.is_none() {
            evaluator.guess(hole)?;
        }
        values.push(evaluator.force(&Slot::Hole(hole))?);
    }
    evaluator.limited = limited;
    // That the list has at most no elements, one element, and so on.
    let (mut at_most, mut longer) = (Vec::new(), Bit::TRUE);
    let mut rest = shortest.and_then(|position| values.get(position)).and_then(Value::uncons);
    while let Some((goes_on, _, tail)) = rest {
        longer = evaluator.circuit.and(longer, goes_on);
        at_most.push(!longer);
        rest = tail.uncons();
    }
    condition = evaluator.circuit.and(condition, at_most.get(limit.saturating_sub(1)).copied().unwrap_or(Bit::TRUE));
    if condition == Bit::FALSE {
        return Ok(None);
    }
    let Some(mut assignment) = Solver::new(&mut evaluator.circuit, condition).simplest(&at_most)? else {
        return Ok(None);
    };
    let length = at_most.iter().filter(|bit| !assignment.holds(&evaluator.circuit, **bit)).count();
    let left = std::mem::replace(&mut evaluator.circuit.steps, STEPS_TO_READ);
    let mut reader = Reader::new(evaluator, assignment);
    let terms = values.iter().zip(variables).map(|(value, x)| reader.term(value, x.ty())).collect::<Outcome<_>>();
    evaluator.circuit.steps = left;
    Ok(Some(Solution { values: terms?, length, rounds: evaluator.bounds.rounds }))
}
