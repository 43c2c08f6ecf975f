//! Finding a rank: for each function a list of naturals, of which one falls at each call while none before it rises.

use super::body::Function;
use super::bounds::Prover;
use super::calls::Call;
use super::cases::{Branch, Cases};
use super::names::constant;
use super::sizes::Sizes;
use super::{assume_all, call, measures, numeral};
use crate::error::Located;
use crate::{Mistake, Result};
use peri_kernel::{Term, Thm};
use peri_syntax::Span;
use peri_tactics::logic::*;
use peri_tactics::{Goal, Knowledge, limits};
use rustc_hash::FxHashMap;

pub struct Ranks {
    /// For each function, terms in its parameters. All have the same number, and at least one.
    pub measures: Vec<Vec<Term>>,
    /// For each of the [`Step::all`]: `its conditions ⊢ its claim about the measures`.
    pub falls: Vec<Thm>,
    pub sizes: Sizes,
}

/// A recursive call, with the case that makes it.
pub struct Step<'a> {
    pub caller: usize,
    pub branch: &'a Branch,
    pub call: &'a Call,
    functions: &'a [Function],
}

impl<'a> Step<'a> {
    /// In the order of the functions, of their branches, and of the calls in those.
    pub fn all(functions: &'a [Function], cases: &'a [Cases]) -> Vec<Step<'a>> {
        let branches =
            cases.iter().enumerate().flat_map(|(caller, own)| own.branches.iter().map(move |it| (caller, it)));
        let steps = |(caller, branch): (usize, &'a Branch)| {
            branch.calls.all.iter().map(move |call| Step { caller, branch, call, functions })
        };
        branches.flat_map(steps).collect()
    }

    /// A measure of the callee at the call, and one of the caller at its patterns.
    pub fn values(&self, new: &Term, old: &Term) -> peri_tactics::Result<[Term; 2]> {
        let (callee, caller) = (&self.functions[self.call.function], &self.functions[self.caller]);
        Ok([callee.at(new, &self.call.arguments)?, caller.at(old, &self.branch.leaf.patterns()?)?])
    }

    /// `a < b ∨ a ≤ b ∧ …`, for the measures from this `level` on.
    pub fn claim(&self, knowledge: &Knowledge, measures: &[Vec<Term>], level: usize) -> peri_tactics::Result<Term> {
        let values = self.values(&measures[self.call.function][level], &measures[self.caller][level])?;
        let less = call(knowledge, constant::lt, &values.each_ref())?;
        if level + 1 == measures[self.caller].len() {
            return Ok(less);
        }
        let at_most = call(knowledge, constant::le, &values.each_ref())?;
        mk_disj(&less, &mk_conj(&at_most, &self.claim(knowledge, measures, level + 1)?)?)
    }

    pub fn goal(&self, claim: Term) -> peri_tactics::Result<Goal> {
        let (leaf, call) = (&self.branch.leaf, self.call);
        let goal = Goal { variables: [&leaf.variables[..], &call.bound].concat(), ..Goal::new(claim) };
        let conditions = assume_all(&[&leaf.conditions[..], &call.conditions].concat())?;
        Ok(conditions.into_iter().fold(goal, |goal, condition| goal.assuming(None, condition)))
    }

    /// The right side of the equation that has the call.
    pub fn span(&self) -> Span {
        let equations = &self.functions[self.caller].equations;
        equations.get(self.branch.equation).or(equations.last()).map(|it| it.right.1).unwrap_or_default()
    }
}

struct Search<'a> {
    knowledge: &'a Knowledge,
    steps: Vec<Step<'a>>,
    candidates: Vec<Vec<Term>>,
    prover: Prover<'a>,
    /// By the step and the claim.
    tried: FxHashMap<(usize, Term), Option<Thm>>,
}

pub fn find(knowledge: &Knowledge, functions: &[Function], cases: &[Cases]) -> Result<Ranks> {
    let steps = Step::all(functions, cases);
    let span = steps.first().map(Step::span).unwrap_or_default();
    let mut search = Search::new(knowledge, functions, cases, steps).at(span)?;
    let (mut levels, mut open) = (Vec::new(), Vec::from_iter(0..search.steps.len()));
    while !open.is_empty() {
        let mut level = Vec::new();
        if !search.extend(&mut level, &open).at(span)? {
            let stuck = search.hardest(&open).at(span)?;
            let Step { call, .. } = search.steps[stuck];
            let reason = "no measure was found that falls at this call, so the recursion may not end; \
                          `variant` can give one";
            let call = apply(&functions[call.function].variable, &call.arguments).at(span)?;
            return Err(Mistake::Refused(reason, Some(call)).at(search.steps[stuck].span()));
        }
        let mut rest = Vec::new();
        for step in open {
            rest.extend(search.compare(step, constant::lt, &level).at(span)?.is_none().then_some(step));
        }
        open = rest;
        levels.push(level);
    }
    search.ranks(levels).at(span)
}

impl<'a> Search<'a> {
    fn new(
        knowledge: &'a Knowledge,
        functions: &[Function],
        cases: &[Cases],
        steps: Vec<Step<'a>>,
    ) -> peri_tactics::Result<Self> {
        let (mut prover, mut candidates) = (Prover::new(knowledge), Vec::new());
        for (function, cases) in functions.iter().zip(cases) {
            let mut own = measures::candidates(knowledge, &mut prover.sizes, function, cases)?;
            // These put the functions in order.
            if functions.len() > 1 {
                own.extend([numeral(knowledge, 0)?, numeral(knowledge, 1)?]);
            }
            candidates.push(own);
        }
        Ok(Search { knowledge, steps, candidates, prover, tried: FxHashMap::default() })
    }

    /// Proves `<` or `≤` at a step, for a measure of each function.
    fn compare(&mut self, step: usize, order: &str, level: &[Term]) -> peri_tactics::Result<Option<Thm>> {
        let Step { caller, call: Call { function: callee, .. }, .. } = self.steps[step];
        self.compare_measures(step, order, &level[*callee], &level[caller])
    }

    fn compare_measures(
        &mut self,
        step: usize,
        order: &str,
        new: &Term,
        old: &Term,
    ) -> peri_tactics::Result<Option<Thm>> {
        limits::tick()?;
        let claim = call(self.knowledge, order, &self.steps[step].values(new, old)?.each_ref())?;
        let key = (step, claim.clone());
        if !self.tried.contains_key(&key) {
            let proof = self.prover.prove(&self.steps[step].goal(claim)?)?;
            self.tried.insert(key.clone(), proof);
        }
        Ok(self.tried[&key].clone())
    }

    /// Chooses measures for the other functions, so that none rises at the `open` steps and one falls.
    fn extend(&mut self, level: &mut Vec<Term>, open: &[usize]) -> peri_tactics::Result<bool> {
        let next = level.len();
        let Some(candidates) = self.candidates.get(next).cloned() else {
            let mut attempts = open.iter().map(|step| self.compare(*step, constant::lt, level).transpose());
            return Ok(attempts.find_map(|attempt| attempt).transpose()?.is_some());
        };
        let is_settled = |step: &usize| self.steps[*step].caller.max(self.steps[*step].call.function) == next;
        let settled = Vec::from_iter(open.iter().copied().filter(is_settled));
        for candidate in candidates {
            level.push(candidate);
            let mut holds = true;
            for step in &settled {
                holds = holds && self.compare(*step, constant::le, level)?.is_some();
            }
            if holds && self.extend(level, open)? {
                return Ok(true);
            }
            level.pop();
        }
        Ok(false)
    }

    /// A call of a function by itself at which nothing falls, or else the first that is open.
    fn hardest(&mut self, open: &[usize]) -> peri_tactics::Result<usize> {
        for step in open.iter().copied() {
            let Step { caller, call: Call { function: callee, .. }, .. } = self.steps[step];
            let mut is_easy = caller != *callee;
            for measure in self.candidates[caller].clone() {
                is_easy = is_easy || self.compare_measures(step, constant::lt, &measure, &measure)?.is_some();
            }
            if !is_easy {
                return Ok(step);
            }
        }
        Ok(open[0])
    }

    fn ranks(mut self, mut levels: Vec<Vec<Term>>) -> peri_tactics::Result<Ranks> {
        if levels.is_empty() {
            levels.push(vec![numeral(self.knowledge, 0)?; self.candidates.len()]);
        }
        let column = |function: usize| levels.iter().map(|level| level[function].clone()).collect();
        let measures = Vec::from_iter((0..self.candidates.len()).map(column));
        let mut falls = Vec::new();
        for step in 0..self.steps.len() {
            let claim = self.steps[step].claim(self.knowledge, &measures, 0)?;
            falls.push(self.falls(step, &claim, &levels)?);
        }
        Ok(Ranks { measures, falls, sizes: self.prover.sizes })
    }

    /// Puts together what has been proved of the step.
    fn falls(&mut self, step: usize, claim: &Term, levels: &[Vec<Term>]) -> peri_tactics::Result<Thm> {
        let unproved = || peri_tactics::Error::shape("a measure that falls", claim);
        let less = self.compare(step, constant::lt, &levels[0])?;
        let Some((first, later)) = as_disj(claim) else { return less.ok_or_else(unproved) };
        if let Some(less) = less {
            return disj1(&less, later);
        }
        let (at_most, (_, rest)) =
            (self.compare(step, constant::le, &levels[0])?, as_conj(later).ok_or_else(unproved)?);
        disj2(first, &conj(&at_most.ok_or_else(unproved)?, &self.falls(step, rest, &levels[1..])?)?)
    }
}
