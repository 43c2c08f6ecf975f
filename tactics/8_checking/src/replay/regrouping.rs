//! Proving that a cluster of parallel compositions equals the same parts in other brackets. It must not know what the
//! parts do.

use super::lemmas::Replay;
use super::summaries::Seats;
use crate::laws::{mk_truth, operand};
use crate::names::{constant, theorem};
use crate::obstacle::Outcome;
use peri_budgets::limits;
use peri_hol::logic::{ap_term, apply, is_true};
use peri_kernel::{Term, Thm};
use peri_machines::{Bracketing, Operator, Unit, Value};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A term of `joined` parts. They have positions in the new order, of which it knows the first and the last.
struct Parts {
    term: Term,
    first: usize,
    last: usize,
    sides: Option<[Rc<Parts>; 2]>,
}

/// `⊢ Forms(parts, …)`
pub struct Formed {
    pub thm: Thm,
    parts: Rc<Parts>,
}

struct Regrouping<'a> {
    seats: &'a Seats,
    positions: FxHashMap<usize, usize>,
    ending: Value,
}

impl Parts {
    /// Whether they all come before this position, unless some do and some do not.
    fn are_before(&self, position: usize) -> Option<bool> {
        ((self.first < position) == (self.last < position)).then_some(self.first < position)
    }
}

impl Replay<'_> {
    /// `⊢ the cluster as it was written = the cluster in its new brackets`
    pub(super) fn regrouped(
        &mut self,
        written: &Bracketing,
        unit: &Unit,
        seats: &Seats,
        ending: Value,
    ) -> Outcome<Thm> {
        let mut regrouping = Regrouping { seats, positions: FxHashMap::default(), ending };
        let new = self.formed_anew(unit, &mut regrouping)?;
        let old = self.formed_as_written(written, &regrouping)?;
        let same = self.rearranged(&self.item(ending.0), &old.parts, &new.parts)?;
        self.by(theorem::Forms_same, &[], &[&old.thm, &new.thm, &same])
    }

    /// From `⊢ StandsFor(…)`.
    pub(super) fn seated(&mut self, stands: &Thm, position: usize) -> Outcome<Formed> {
        let confined = self.by(theorem::StandsFor_Confined, &[], &[stands])?;
        let thm = self.by(theorem::Forms_single, &[], &[&confined])?;
        let parts = Parts { term: operand(thm.concl(), 3)?.clone(), first: position, last: position, sides: None };
        Ok(Formed { thm, parts: Rc::new(parts) })
    }

    fn formed_anew(&mut self, unit: &Unit, regrouping: &mut Regrouping<'_>) -> Outcome<Formed> {
        limits::tick()?;
        match unit {
            Unit::Summary(inner, ..) => self.formed_anew(inner, regrouping),
            Unit::Joined(left, right) => {
                let sides = [self.formed_anew(left, regrouping)?, self.formed_anew(right, regrouping)?];
                self.formed_of(None, &sides, regrouping.ending)
            }
            Unit::Seat(number, _) => {
                regrouping.positions.insert(*number, regrouping.positions.len());
                self.seated(&regrouping.seats[number], regrouping.positions[number])
            }
            _ => {
                let state = self.outline(unit, regrouping.ending)?.state;
                Err(self.astray(state))
            }
        }
    }

    fn formed_as_written(&mut self, written: &Bracketing, regrouping: &Regrouping<'_>) -> Outcome<Formed> {
        limits::tick()?;
        match written {
            Bracketing::Seat(number) => self.seated(&regrouping.seats[number], regrouping.positions[number]),
            Bracketing::Joint(parallel, left, right) => {
                let sides = [self.formed_as_written(left, regrouping)?, self.formed_as_written(right, regrouping)?];
                self.formed_of(Some(*parallel), &sides, regrouping.ending)
            }
        }
    }

    /// The two are composed by the operator that was written, if any.
    pub(super) fn formed_of(
        &mut self,
        written: Option<Operator>,
        [left, right]: &[Formed; 2],
        ending: Value,
    ) -> Outcome<Formed> {
        let of_both = |place| Outcome::Ok([operand(left.thm.concl(), place)?, operand(right.thm.concl(), place)?]);
        let (actions, alphabets, may_end) = (of_both(2)?, of_both(1)?, mk_truth(of_both(0)?.into_iter().all(is_true)));
        let (law, parallel) = match written {
            Some(parallel) => (theorem::Forms_written, self.item(parallel.0)),
            None => (theorem::Forms_joined, self.meeting(alphabets, ending)?),
        };
        let parts = self.joined(&self.item(ending.0), &left.parts, &right.parts)?;
        let (whole, alphabet) = (apply(&parallel, actions)?, self.union(alphabets[0], alphabets[1])?);
        let thm = self.by(law, &[&parts.term, &whole, &alphabet, &may_end], &[&left.thm, &right.thm])?;
        Ok(Formed { thm, parts })
    }

    fn joined(&mut self, ending: &Term, left: &Rc<Parts>, right: &Rc<Parts>) -> Outcome<Rc<Parts>> {
        let term = self.make(constant::joined, &[ending, &left.term, &right.term])?;
        let (first, last) = (left.first.min(right.first), left.last.max(right.last));
        Ok(Rc::new(Parts { term, first, last, sides: Some([left.clone(), right.clone()]) }))
    }

    /// `⊢ old = new`
    fn rearranged(&mut self, ending: &Term, old: &Parts, new: &Parts) -> Outcome<Thm> {
        let (Some(old_sides), Some([left, right])) = (&old.sides, &new.sides) else { return Ok(Thm::refl(&old.term)?) };
        let (sorted, [early, late]) = self.sorted(ending, old_sides, right.first)?;
        let (early, late) = (self.rearranged(ending, &early, left)?, self.rearranged(ending, &late, right)?);
        Ok(sorted.trans(&ap_term(&self.make(constant::joined, &[ending])?, &early)?.app(&late)?)?)
    }

    /// `⊢ joined(left, right) = joined(those before the position, the others)`. There must be some of each.
    fn sorted(
        &mut self,
        ending: &Term,
        [left, right]: &[Rc<Parts>; 2],
        position: usize,
    ) -> Outcome<(Thm, [Rc<Parts>; 2])> {
        limits::tick()?;
        let subjects = [ending, &left.term, &right.term];
        let mut halved = |parts: &Parts| match (&parts.sides, parts.are_before(position)) {
            (Some(sides), None) => self.sorted(ending, sides, position).map(Some),
            _ => Ok(None),
        };
        let Some((first, [early, late])) = halved(left)? else {
            if left.are_before(position) == Some(true) && right.are_before(position) == Some(false) {
                return Ok((Thm::refl(&self.make(constant::joined, &subjects)?)?, [left.clone(), right.clone()]));
            }
            let (rest, halves) = self.sorted(ending, &[right.clone(), left.clone()], position)?;
            return Ok((self.by(theorem::joined_commute, &subjects, &[])?.trans(&rest)?, halves));
        };
        Ok(match halved(right)? {
            Some((second, [more_early, more_late])) => (
                self.by(theorem::joined_sort_both, &subjects, &[&first, &second])?,
                [self.joined(ending, &early, &more_early)?, self.joined(ending, &late, &more_late)?],
            ),
            None if right.first < position => (
                self.by(theorem::joined_sort_first, &subjects, &[&first])?,
                [self.joined(ending, &early, right)?, late],
            ),
            None => (
                self.by(theorem::joined_sort_second, &subjects, &[&first])?,
                [early, self.joined(ending, &late, right)?],
            ),
        })
    }
}
