//! Proving `S ⊑ T` from the places in which the two differ, by monotonicity. It must not know how a law changes a term.

use crate::chains::Chain;
use crate::laws::{Law, by_rule, by_theorem};
use crate::names::{constant, rules, theorem};
use crate::provisos::{ends_in, settled, side_condition};
use crate::sides::{Sides, introduced, opened, then_all};
use peri_budgets::limits;
use peri_hol::definitions::unfold;
use peri_hol::logic::*;
use peri_hol::steps::trivial;
use peri_hol::{Goal, Knowledge, Progress, Result};
use peri_kernel::Term;
use rustc_hash::FxHashMap;

/// What is done with a place in which the two sides differ.
#[derive(Clone, Copy)]
pub enum Differences<'l> {
    /// It must be assumed, or be an instance of one of these laws.
    ProvedBy(&'l [Law]),
    /// It becomes a goal.
    Left,
}

pub struct Comparison<'a> {
    knowledge: &'a Knowledge,
    differences: Differences<'a>,
    /// By the claim and the assumptions. A row is cut in many ways, which meet the same parts.
    done: FxHashMap<Vec<Term>, Option<Progress>>,
}

impl<'a> Comparison<'a> {
    pub fn new(knowledge: &'a Knowledge, differences: Differences<'a>) -> Comparison<'a> {
        Comparison { knowledge, differences, done: FxHashMap::default() }
    }

    /// `None` if that gets nowhere.
    pub fn prove(&mut self, goal: &Goal) -> Result<Option<Progress>> {
        limits::tick()?;
        let key: Vec<Term> = goal.terms().into_iter().cloned().collect();
        if let Some(known) = self.done.get(&key) {
            return Ok(known.clone());
        }
        let outcome = match self.as_a_whole(goal)? {
            None => self.by_parts(goal)?,
            whole => whole,
        };
        self.done.insert(key, outcome.clone());
        Ok(outcome)
    }

    fn as_a_whole(&self, goal: &Goal) -> Result<Option<Progress>> {
        if let Some(assumed) = trivial(goal)? {
            return Ok(Some(Progress::solved(assumed)));
        } else if let Some(same) = by_theorem(self.knowledge, theorem::refines_refl, goal)? {
            return Ok(Some(same));
        }
        let Differences::ProvedBy(laws) = self.differences else { return Ok(None) };
        for law in laws {
            if let Some(premises) = law.prove(self.knowledge, goal)? {
                return settled(self.knowledge, law.rule.name, premises).map(Some);
            }
        }
        Ok(None)
    }

    fn by_parts(&mut self, goal: &Goal) -> Result<Option<Progress>> {
        let sides = Sides::of(&goal.claim)?;
        let rows = Chain::of(self.knowledge, sides.left).zip(Chain::of(self.knowledge, sides.right));
        let found = match (rows.filter(|(left, right)| left.operator == right.operator), self.differences) {
            (Some((left, right)), Differences::Left) => return self.without_common_ends(goal, &left, &right),
            (Some((left, right)), _) => match self.by_monotonicity(goal)? {
                None => self.by_cutting(goal, &left, &right)?,
                found => found,
            },
            (None, _) => self.by_monotonicity(goal)?,
        };
        if found.is_some() { Ok(found) } else { self.by_opening(goal) }
    }

    /// Both sides have one operator, and the operands are compared.
    fn by_monotonicity(&mut self, goal: &Goal) -> Result<Option<Progress>> {
        let (knowledge, mut candidates) = (self.knowledge, Vec::new());
        for set in [rules::refine_inside, rules::monotone] {
            knowledge.rule_set(set).candidates(&goal.claim, &mut candidates);
        }
        for rule in candidates {
            let Some(premises) = by_rule(knowledge, &rule, goal)? else { continue };
            let progress =
                then_all(premises, |premise| match ends_in(knowledge, &premise.claim, &[constant::refines]) {
                    true => then_all(introduced(premise)?, |operands| self.operands(operands)),
                    false => side_condition(knowledge, premise),
                })?;
            if progress.is_some() {
                return Ok(progress);
            }
        }
        Ok(None)
    }

    fn operands(&mut self, goal: &Goal) -> Result<Option<Progress>> {
        let left = matches!(self.differences, Differences::Left).then(|| Progress::unchanged(goal.clone()));
        Ok(self.prove(goal)?.or(left))
    }

    /// The operands of two rows need not correspond one to one: a law may take several to several.
    fn by_cutting(&mut self, goal: &Goal, left: &Chain<'_>, right: &Chain<'_>) -> Result<Option<Progress>> {
        let sides = Sides::of(&goal.claim)?;
        for i in 1..left.operands.len() {
            for j in 1..right.operands.len() {
                let (old, new) = (left.joined(&left.operands[..i])?, right.joined(&right.operands[..j])?);
                // The parts of a sequence may pass through other alphabets.
                let Ok(fronts) = sides.between(&old, &new).map(|claim| goal.with_claim(claim)) else { continue };
                let fits = if i == 1 || j == 1 { self.prove(&fronts)? } else { self.as_a_whole(&fronts)? };
                if fits.is_some()
                    && let Some(progress) = self.cut_at(goal, (left, i), (right, j))?
                {
                    return Ok(Some(progress));
                }
            }
        }
        Ok(None)
    }

    /// What lies between the common ends of two rows is compared as a whole, since its operands need not correspond.
    fn without_common_ends(&mut self, goal: &Goal, left: &Chain<'_>, right: &Chain<'_>) -> Result<Option<Progress>> {
        if left.operands.first() == right.operands.first() {
            self.cut_at(goal, (left, 1), (right, 1))
        } else if left.operands.last() == right.operands.last() {
            self.cut_at(goal, (left, left.operands.len() - 1), (right, right.operands.len() - 1))
        } else {
            Ok(None)
        }
    }

    fn cut_at(
        &mut self,
        goal: &Goal,
        left: (&Chain<'_>, usize),
        right: (&Chain<'_>, usize),
    ) -> Result<Option<Progress>> {
        let cuts = Sides::of(&goal.claim)?.rewritten(goal, Some(left.0.cut(left.1)?), Some(right.0.cut(right.1)?))?;
        cuts.map_or(Ok(None), |cuts| then_all(cuts, |next| self.by_monotonicity(next)))
    }

    /// Looks into the model's definitions on either side, or on both.
    fn by_opening(&mut self, goal: &Goal) -> Result<Option<Progress>> {
        let (knowledge, sides) = (self.knowledge, Sides::of(&goal.claim)?);
        let (left, right) = (opened(knowledge, sides.left)?, opened(knowledge, sides.right)?);
        let is_one_operator = head(sides.left) == head(sides.right);
        let ways = match self.differences {
            // An operator of the library that has no rule. No goal may show what it is made of.
            Differences::ProvedBy(_) if is_one_operator && left.is_none() => {
                vec![(unfold(knowledge, sides.left)?, unfold(knowledge, sides.right)?)]
            }
            _ if is_one_operator => vec![(left, right)],
            _ => vec![(left, None), (None, right)],
        };
        for (left, right) in ways {
            if let Some(opening) = sides.rewritten(goal, left, right)?
                && let Some(progress) = then_all(opening, |next| self.prove(next))?
            {
                return Ok(Some(progress));
            }
        }
        Ok(None)
    }
}
