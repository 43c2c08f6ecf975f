//! Finding the unknown invariants and variants, and proving the conditions with them. It must not know programs.
//!
//! What follows from the user's annotations alone is proved first. The rest goes to linear inference. Where that is not
//! enough, guesses are added and dropped again until every round keeps those that are left.

use crate::conditions::{Condition, Occasion};
use crate::guesses::Guesser;
use crate::loops::Loops;
use crate::prover::{Prover, close};
use peri_hol::logic::*;
use peri_hol::search::Effort;
use peri_hol::{Error, Goal, Result, unless_fatal};
use peri_horn::{Descent, Inference, Problem};
use peri_kernel::{Subst, Term, Thm};

/// Functions of the arguments of each unknown.
#[derive(Clone)]
pub struct Solution {
    pub invariants: Vec<Term>,
    pub ranks: Vec<Vec<Term>>,
}

/// What inference reads of the premises. The instances of a `∀` make it far slower, and are seldom needed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Premises {
    Plain,
    All,
}

pub struct Solver<'s, 'k> {
    prover: &'s mut Prover<'k>,
    loops: &'s Loops<'k>,
    /// Those that the annotations do not settle.
    pub open: Vec<Condition>,
}

impl<'s, 'k> Solver<'s, 'k> {
    pub fn new(prover: &'s mut Prover<'k>, loops: &'s Loops<'k>) -> Self {
        Solver { prover, loops, open: Vec::new() }
    }

    fn is_invariant(&self, term: &Term) -> bool {
        self.loops.invariants.iter().any(|it| it.unknown == *head(term))
    }

    fn is_descent(&self, term: &Term) -> bool {
        self.loops.variants.iter().any(|it| it.unknown == *head(term))
    }

    fn has_unknown(&self, term: &Term) -> bool {
        let invariants = self.loops.invariants.iter().map(|it| &it.unknown);
        invariants.chain(self.loops.variants.iter().map(|it| &it.unknown)).any(|unknown| term.has_free(unknown))
    }

    fn nothing(&self) -> Result<Solution> {
        let invariants = self.loops.invariants.iter().map(|it| lambdas(&it.view.formals, &mk_true()));
        let invariants = invariants.collect::<peri_kernel::Result<_>>()?;
        Ok(Solution { invariants, ranks: vec![Vec::new(); self.loops.variants.len()] })
    }

    pub fn values(&self, solution: &Solution) -> Result<Subst> {
        let invariants = self.loops.invariants.iter().map(|it| it.unknown.clone());
        let mut terms = Vec::from_iter(invariants.zip(solution.invariants.iter().cloned()));
        for (variant, rank) in self.loops.variants.iter().zip(&solution.ranks) {
            terms.push((variant.unknown.clone(), variant.value(self.prover.knowledge, rank)?));
        }
        Ok(Subst { types: Vec::new(), terms })
    }

    /// `thm` without those of these hypotheses that need no unknown. The others become [`Solver::open`].
    /// If all `must` be settled, it stops at the first that is not.
    pub fn settle(&mut self, conditions: &[Condition], mut thm: Thm, must: bool) -> Result<Thm> {
        for condition in conditions {
            let mut plain = condition.clone();
            plain.premises.retain(|premise| !self.has_unknown(premise));
            let goal = self.prover.goal_of(&plain, &Subst::default())?;
            match if self.has_unknown(&plain.claim) { None } else { self.prover.prove(&goal, Effort::Low)? } {
                Some(proof) => thm = close(condition, &Subst::default(), &proof)?.prove_hyp(&thm),
                None if must => return Err(Error::shape("a condition that holds", &condition.claim)),
                None => self.open.push(condition.clone()),
            }
        }
        Ok(thm)
    }

    /// The best values that can be found. `pre` is the precondition of the whole program.
    pub fn solve(&mut self, pre: &Term, guesses: bool) -> Result<Solution> {
        let nothing = self.nothing()?;
        let is_waiting = |it: &Condition| !self.is_invariant(&it.claim);
        if !self.open.iter().any(is_waiting) || (nothing.invariants.is_empty() && nothing.ranks.is_empty()) {
            return Ok(nothing);
        }
        let linear = unless_fatal(self.linear(Premises::Plain))?.flatten().unwrap_or(nothing);
        if !guesses || self.holds(&linear, |_| true)? {
            return Ok(linear);
        }
        let mut guesser = Guesser::new(self.prover.knowledge)?;
        let solution = self.with_guessed_invariants(&mut guesser, linear, pre)?;
        let solution = self.with_guessed_variants(&mut guesser, solution)?;
        let is_quantified = self.problem(Premises::Plain, |_, _| true)?.obligations
            != self.problem(Premises::All, |_, _| true)?.obligations;
        if (is_quantified || !self.prover.goal.assumptions.is_empty())
            && !self.holds(&solution, |_| true)?
            && let Some(other) = unless_fatal(self.linear(Premises::All))?.flatten()
            && self.holds(&other, |_| true)?
        {
            return Ok(other);
        }
        Ok(solution)
    }

    /// The conjuncts of these formulas that inference is to read.
    fn readable<'t>(&mut self, premises: Premises, formulas: impl Iterator<Item = &'t Term>) -> Result<Vec<Term>> {
        let mut parts = Vec::new();
        for formula in formulas {
            parts.extend(conjunct_terms(&self.prover.unfolded(formula)?).into_iter().cloned());
        }
        parts.retain(|part| {
            premises == Premises::All || self.has_unknown(part) || !any_part(part, |it| as_forall(it).is_some())
        });
        Ok(parts)
    }

    fn problem(&mut self, read: Premises, wanted: impl Fn(&Self, &Condition) -> bool) -> Result<Problem> {
        let mut obligations = Vec::new();
        for condition in self.open.iter().filter(|it| wanted(self, it)).cloned().collect::<Vec<_>>() {
            let premises = self.readable(read, condition.premises.iter())?;
            let claim = self.prover.unfolded(&condition.claim)?;
            obligations.push(Condition { premises, claim, ..condition }.statement()?);
        }
        let descent = |(point, it): (usize, &crate::loops::Variant)| Descent {
            relation: it.unknown.clone(),
            from: point,
            to: point,
            before: it.view.formals.len(),
        };
        let facts = self.prover.scope(&[]).assumptions;
        Ok(Problem {
            unknowns: self.loops.invariants.iter().map(|it| it.unknown.clone()).collect(),
            descents: self.loops.variants.iter().enumerate().map(descent).collect(),
            facts: self.readable(read, facts.iter().map(|it| it.thm.concl()))?,
            obligations,
            hints: Vec::new(),
        })
    }

    /// Values that are enough if there are linear ones, and otherwise all that every round plainly keeps.
    fn linear(&mut self, read: Premises) -> Result<Option<Solution>> {
        let (knowledge, count) = (self.prover.knowledge, self.loops.variants.len());
        let is_brief = read == Premises::All && self.prover.how.effort < Effort::High;
        let effort = if is_brief { Effort::Low } else { self.prover.how.effort };
        let solution = |inference| match inference {
            Inference::Found { invariants, mut ranks } => {
                Vec::resize(&mut ranks, count, Vec::new());
                Some(Solution { invariants, ranks })
            }
            _ => None,
        };
        let problem = self.problem(read, |_, _| true)?;
        let first = peri_horn::infer(knowledge, &problem, effort)?;
        let is_broken = matches!(first, Inference::Broken(_));
        let second = if is_broken { peri_horn::guess(knowledge, &problem, effort)? } else { Some(first) };
        if let Some(found) = second.and_then(solution) {
            return Ok(Some(found));
        } else if read == Premises::All {
            return Ok(None);
        }
        let rounds = self.problem(read, |this, it| this.is_invariant(&it.claim) || this.is_descent(&it.claim))?;
        let ending = if count > 0 { solution(peri_horn::infer(knowledge, &rounds, Effort::Low)?) } else { None };
        let mut found = ending.map_or_else(|| self.nothing(), Ok)?;
        for (position, kept) in peri_horn::kept(knowledge, &rounds)?.iter().enumerate() {
            let kept = self.body(position, kept)?;
            found.invariants[position] = self.strengthened(position, &found.invariants[position], &[kept])?;
        }
        Ok(Some(found))
    }

    fn body(&self, position: usize, function: &Term) -> Result<Term> {
        self.loops.invariants[position].view.formals.iter().try_fold(function.clone(), |it, x| body_at(&it, x))
    }

    fn strengthened(&self, position: usize, function: &Term, more: &[Term]) -> Result<Term> {
        let (body, mut parts) = (self.body(position, function)?, Vec::new());
        for part in more.iter().chain([&body]).flat_map(conjunct_terms) {
            parts.extend((!is_true(part) && !parts.contains(part)).then(|| part.clone()));
        }
        Ok(lambdas(&self.loops.invariants[position].view.formals, &mk_conjs(&parts)?)?)
    }

    /// The goal of a condition, with no redex in its claim, and `⊢ its own claim = that`.
    pub fn reduced_goal(&self, condition: &Condition, values: &Subst) -> Result<(Goal, Thm)> {
        let goal = self.prover.goal_of(condition, values)?;
        let equation = or_refl(beta_normal(&goal.claim)?, &goal.claim)?;
        Ok((goal.with_claim(rhs(&equation)?.clone()), equation))
    }

    pub fn prove(&mut self, goal: &Goal, effort: Effort) -> Result<Option<Thm>> {
        self.prover.prove(goal, effort)
    }

    /// Whether the open conditions that are `wanted` are soon proved with these values.
    fn holds(&mut self, solution: &Solution, wanted: impl Fn(&Condition) -> bool) -> Result<bool> {
        let values = self.values(solution)?;
        for condition in self.open.clone().iter().filter(|it| wanted(it)) {
            if !self.is_invariant(&condition.claim)
                && self.prove(&self.reduced_goal(condition, &values)?.0, Effort::Low)?.is_none()
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn with_guessed_invariants(&mut self, guesser: &mut Guesser<'_>, base: Solution, pre: &Term) -> Result<Solution> {
        let (no_unknowns, mut guesses) = (self.values(&self.nothing()?)?, Vec::new());
        for invariant in &self.loops.invariants {
            let entry =
                self.open.iter().find(|it| it.occasion == Occasion::Entry && *head(&it.claim) == invariant.unknown);
            let entry = entry.filter(|_| !invariant.is_given);
            guesses
                .push(entry.map_or(Ok(Vec::new()), |entry| guesser.invariants(invariant, entry, pre, &no_unknowns))?);
        }
        loop {
            let mut solution = base.clone();
            for (position, own) in guesses.iter().enumerate() {
                solution.invariants[position] = self.strengthened(position, &base.invariants[position], own)?;
            }
            if !self.drop_broken(&solution, &mut guesses)? {
                return Ok(solution);
            }
        }
    }

    /// Drops the guesses that fail at the first condition where any does. Gives whether there was one.
    fn drop_broken(&mut self, solution: &Solution, guesses: &mut [Vec<Term>]) -> Result<bool> {
        let values = self.values(solution)?;
        for condition in self.open.clone() {
            let Some(position) = self.loops.invariants.iter().position(|it| it.unknown == *head(&condition.claim))
            else {
                continue;
            };
            let formals = self.loops.invariants[position].view.formals.iter().cloned();
            let at = Subst {
                types: Vec::new(),
                terms: formals.zip(arguments(&condition.claim).into_iter().cloned()).collect(),
            };
            let (goal, mut kept) = (self.prover.goal_of(&condition, &values)?, Vec::new());
            for guess in &guesses[position] {
                kept.extend(self.prove(&goal.with_claim(guess.subst(&at)?), Effort::Low)?.map(|_| guess.clone()));
            }
            if std::mem::replace(&mut guesses[position], kept).len() != guesses[position].len() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn with_guessed_variants(&mut self, guesser: &mut Guesser<'_>, mut solution: Solution) -> Result<Solution> {
        for (position, variant) in self.loops.variants.iter().enumerate() {
            let is_own = |condition: &Condition| *head(&condition.claim) == variant.unknown;
            let mut guesses = guesser.variants(&variant.view)?.into_iter();
            while !self.holds(&solution, is_own)? {
                let next = guesses.next().map(|guess| lambdas(&variant.view.formals, &guess)).transpose()?;
                solution.ranks[position] = Vec::from_iter(next);
                if solution.ranks[position].is_empty() {
                    break;
                }
            }
        }
        Ok(solution)
    }
}
