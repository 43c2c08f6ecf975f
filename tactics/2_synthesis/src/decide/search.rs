//! Satisfying formulas. It must not know how bounds are solved.
//!
//! Only what the present values break is looked into: a broken atom becomes a bound, and a broken disjunction is split.
//! So a long list of lemmas of which few matter costs little. A split that a conflict does not depend on is leapt over.

use super::budget::{Budget, Search};
use super::exact;
use super::simplex::{Conflict, Simplex, Tag};
use crate::formula::Formula;
use crate::linear::{Int, Linear};

/// How often one question may split at a fraction, before the complete solver takes over.
const ROUNDINGS: usize = 8;

pub enum Answer {
    Model(Vec<Int>),
    /// The positions of some of the formulas, which cannot all hold.
    Core(Vec<usize>),
}

/// Over so many variables.
pub fn satisfy(width: usize, formulas: &[&Formula], budget: &mut Budget) -> Search<Answer> {
    satisfy_near(&vec![0; width], formulas, budget)
}

pub fn model(width: usize, formulas: &[&Formula], budget: &mut Budget) -> Search<Option<Vec<Int>>> {
    Ok(if let Answer::Model(values) = satisfy(width, formulas, budget)? { Some(values) } else { None })
}

/// Leaves the values of `start` where nothing is against them.
pub fn satisfy_near(start: &[Int], formulas: &[&Formula], budget: &mut Budget) -> Search<Answer> {
    Question::new(start, formulas, true).answer(budget)
}

/// A solution in the rationals, times the common denominator of its values.
pub fn satisfy_scaled(width: usize, formulas: &[&Formula], budget: &mut Budget) -> Search<Answer> {
    Question::new(&vec![0; width], formulas, false).answer(budget)
}

struct Question<'f> {
    simplex: Simplex,
    /// Those given, and then one for each split, unless that is by a bound. A formula's position is its tag.
    formulas: Vec<Option<&'f Formula>>,
    /// The disjunctions that have been split.
    split: Vec<&'f Formula>,
    multiples: Vec<(&'f Formula, Tag)>,
    is_integral: bool,
    roundings: usize,
}

/// What one look at the formulas has found broken.
#[derive(Default)]
struct Broken<'f> {
    atoms: Vec<(&'f Formula, Tag)>,
    narrowest: Option<(usize, &'f Formula, Tag)>,
    work: usize,
}

type Found = Result<Vec<Int>, Conflict>;

impl<'f> Question<'f> {
    fn new(start: &[Int], formulas: &[&'f Formula], is_integral: bool) -> Question<'f> {
        let (simplex, formulas) = (Simplex::new(start), formulas.iter().copied().map(Some).collect());
        Question { simplex, formulas, split: Vec::new(), multiples: Vec::new(), is_integral, roundings: 0 }
    }

    fn answer(mut self, budget: &mut Budget) -> Search<Answer> {
        Ok(match self.search(budget)? {
            Ok(values) => Answer::Model(values),
            Err(mut core) => {
                core.sort_unstable();
                core.dedup();
                Answer::Core(core)
            }
        })
    }

    fn look(&self, values: &[Int], scale: Int, budget: &mut Budget) -> Search<Broken<'f>> {
        let mut broken = Broken::default();
        for (tag, formula) in self.formulas.iter().enumerate() {
            formula.inspect(|formula| self.look_at(formula, tag, values, scale, &mut broken));
        }
        budget.spend(100 + 6 * (broken.work + self.formulas.len() + values.len()))?;
        Ok(broken)
    }

    fn look_at(&self, formula: &'f Formula, tag: Tag, values: &[Int], scale: Int, broken: &mut Broken<'f>) {
        let width = match formula {
            Formula::All(parts) => return parts.iter().for_each(|it| self.look_at(it, tag, values, scale, broken)),
            _ if formula.holds_scaled(values, scale, &mut broken.work) => return,
            Formula::Any(parts) => parts.len(),
            Formula::NonZero(_) => 2,
            _ => return broken.atoms.push((formula, tag)),
        };
        let is_narrower = broken.narrowest.is_none_or(|(other, ..)| width < other);
        if is_narrower && !self.split.iter().any(|it| std::ptr::eq(*it, formula)) {
            broken.narrowest = Some((width, formula, tag));
        }
    }

    fn demand(&mut self, atom: &'f Formula, tag: Tag, budget: &mut Budget) -> Search<Option<Conflict>> {
        match atom {
            Formula::NonNegative(form) => self.simplex.bound(0, 1, form, tag, budget),
            Formula::Zero(form) => match self.simplex.bound(0, 1, form, tag, budget)? {
                None => self.simplex.bound(0, -1, form, tag, budget),
                conflict => Ok(conflict),
            },
            _ => {
                self.multiples.push((atom, tag));
                Ok(None)
            }
        }
    }

    fn search(&mut self, budget: &mut Budget) -> Search<Found> {
        loop {
            if let Some(conflict) = self.simplex.repair(budget)? {
                return Ok(Err(conflict));
            }
            let (mut values, scale) = self.simplex.values()?;
            let mut broken = self.look(&values, scale, budget)?;
            broken.atoms.retain(|(atom, _)| self.multiples.iter().all(|(known, _)| !std::ptr::eq(*known, *atom)));
            if broken.atoms.is_empty() && broken.narrowest.is_none() {
                let fraction = values.iter().position(|value| value % scale != 0).filter(|_| self.is_integral);
                if fraction.is_none() && self.multiples.iter().all(|(atom, _)| atom.holds(&values)) {
                    return Ok(Ok(values));
                } else if let Some(x) = fraction.filter(|_| self.roundings < ROUNDINGS && self.multiples.is_empty()) {
                    self.roundings += 1;
                    return self.either(&Linear::var(x).shifted(-values[x].div_euclid(scale)), 0, None, budget);
                }
                match exact::solve(values.len(), self.simplex.inequalities(), &self.multiples, budget)? {
                    Ok(exact) => values = exact,
                    conflict => return Ok(conflict),
                }
                broken = self.look(&values, 1, budget)?;
            }
            match broken.narrowest {
                _ if !broken.atoms.is_empty() => {}
                Some((_, disjunction, tag)) => return self.cases(disjunction, tag, budget),
                None => return Ok(Ok(values)),
            }
            for (atom, tag) in broken.atoms {
                if let Some(conflict) = self.demand(atom, tag, budget)? {
                    return Ok(Err(conflict));
                }
            }
        }
    }

    /// Searches on under one more formula, or bound, and takes that back. Also tells whether a conflict depends on it.
    fn supposing(
        &mut self,
        formula: Option<&'f Formula>,
        bound: Option<(Int, Int, &Linear)>,
        budget: &mut Budget,
    ) -> Search<(Found, bool)> {
        let (mark, multiples, tag) = (self.simplex.mark(), self.multiples.len(), self.formulas.len());
        self.formulas.push(formula);
        let conflict = bound.map(|(least, direction, form)| self.simplex.bound(least, direction, form, tag, budget));
        let found = match conflict.transpose()?.flatten() {
            Some(conflict) => Err(conflict),
            None => self.search(budget)?,
        };
        self.simplex.undo(mark);
        self.multiples.truncate(multiples);
        self.formulas.truncate(tag);
        let matters = found.as_ref().is_err_and(|conflict| conflict.contains(&tag));
        Ok((found.map_err(|conflict| conflict.into_iter().filter(|it| *it != tag).collect()), matters))
    }

    /// Tries `1 ≤ form`, and then `form ≤ -gap`.
    fn either(&mut self, form: &Linear, gap: Int, reason: Option<Tag>, budget: &mut Budget) -> Search<Found> {
        let mut all = Vec::from_iter(reason);
        for (least, direction) in [(1, 1), (gap, -1)] {
            match self.supposing(None, Some((least, direction, form)), budget)? {
                (Err(conflict), true) => all.extend(conflict),
                (found, _) => return Ok(found),
            }
        }
        Ok(Err(all))
    }

    fn cases(&mut self, disjunction: &'f Formula, reason: Tag, budget: &mut Budget) -> Search<Found> {
        self.split.push(disjunction);
        let found = match disjunction {
            Formula::Any(parts) => self.each(parts, reason, budget),
            Formula::NonZero(form) => self.either(form, 1, Some(reason), budget),
            _ => Ok(Err(vec![reason])),
        };
        self.split.pop();
        found
    }

    /// An inequality that has failed is denied in the next case.
    fn each(&mut self, parts: &'f [Formula], reason: Tag, budget: &mut Budget) -> Search<Found> {
        let (mut all, mut failed) = (Vec::new(), None);
        for part in parts {
            match self.supposing(Some(part), failed.take(), budget)? {
                (Err(conflict), true) => all.extend(conflict),
                (found, _) => return Ok(found),
            }
            all.sort_unstable();
            all.dedup();
            if let Formula::NonNegative(form) = part {
                failed = Some((1, -1, form));
            }
        }
        all.push(reason);
        Ok(Err(all))
    }
}
