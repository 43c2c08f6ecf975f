//! The strongest formula of a template that holds of some states. It must not know where they come from.

use super::templates::Template;
use crate::formula::Formula;
use crate::linear::{Int, Linear};
use num_integer::Integer;

/// An equality with larger coefficients is taken for an accident of the states so far.
const MAX_COEFFICIENT: Int = 1 << 40;

/// What one direction does over the states.
#[derive(Clone, Copy, PartialEq)]
struct Range {
    /// Thresholds below the form, and below its negation.
    floors: [Option<Int>; 2],
    /// Its values differ from `first` by multiples of `stride`.
    first: Int,
    stride: Int,
}

#[derive(Clone, PartialEq)]
pub struct Summary {
    /// A basis of the forms that are zero.
    equalities: Vec<Linear>,
    ranges: Vec<Range>,
    /// Which of the template's claims hold.
    claims: Vec<bool>,
}

fn floor(template: &Template, value: Int) -> Option<Int> {
    template.thresholds[..template.thresholds.partition_point(|it| *it <= value)].last().copied()
}

impl Summary {
    pub fn of(template: &Template, state: &[Int]) -> Summary {
        let range = |first: Int| Range { floors: [first, -first].map(|it| floor(template, it)), first, stride: 0 };
        Summary {
            equalities: template.numbers.iter().map(|x| Linear::var(*x).shifted(-state[*x])).collect(),
            ranges: template.directions.iter().map(|direction| range(direction.value(state))).collect(),
            claims: template.claims.iter().map(|claim| claim.holds(state)).collect(),
        }
    }

    /// Weakens the summary until it holds of `state` too, and tells whether that was needed.
    pub fn admit(&mut self, template: &Template, state: &[Int]) -> bool {
        let mut has_changed = self.span(state);
        for (range, direction) in self.ranges.iter_mut().zip(&template.directions) {
            let (before, value) = (*range, direction.value(state));
            for (least, value) in range.floors.iter_mut().zip([value, -value]) {
                if least.is_some_and(|least| value < least) {
                    *least = floor(template, value);
                }
            }
            if range.stride != 1 {
                range.stride = range.stride.gcd(&value.saturating_sub(range.first));
            }
            has_changed |= *range != before;
        }
        for (holds, claim) in self.claims.iter_mut().zip(&template.claims).filter(|(holds, _)| **holds) {
            *holds = claim.holds(state);
            has_changed |= !*holds;
        }
        has_changed
    }

    /// Karr's join: one equality that `state` breaks is spent on mending the others.
    fn span(&mut self, state: &[Int]) -> bool {
        let broken = self.equalities.iter().enumerate().filter(|(_, form)| form.value(state) != 0);
        let Some((index, _)) = broken.min_by_key(|(_, form)| (form.terms.len(), form.value(state).abs())) else {
            return false;
        };
        let spent = self.equalities.remove(index);
        for form in self.equalities.iter_mut().filter(|form| form.value(state) != 0) {
            let (mine, theirs) = (form.value(state), spent.value(state));
            let common = mine.gcd(&theirs);
            let mended = form.scaled(theirs / common).plus_times(-mine / common, &spent);
            *form = Formula::zero(mended).form().cloned().unwrap_or_default();
        }
        let is_modest = |form: &Linear| form.terms.iter().all(|(_, c)| c.abs() < MAX_COEFFICIENT);
        self.equalities.retain(|form| !form.terms.is_empty() && is_modest(form) && form.value(state) == 0);
        true
    }

    /// Without what plainly follows from the rest, or from the summary of `more` states.
    pub fn conjuncts(&self, template: &Template, more: Option<&Summary>) -> Vec<Formula> {
        let own = self.equalities.iter().filter(|form| more.is_none_or(|more| !more.equalities.contains(form)));
        let mut conjuncts = Vec::from_iter(own.cloned().map(Formula::zero));
        // The first directions are the variables themselves.
        let single = |x| template.numbers.binary_search(&x).ok().map(|position| self.ranges[position]);
        for (index, (range, direction)) in self.ranges.iter().zip(&template.directions).enumerate() {
            let (wider, is_compound) = (more.map(|more| more.ranges[index]), index >= template.numbers.len());
            if range.stride == 0 {
                continue;
            }
            for (side, sign) in [1, -1].into_iter().enumerate() {
                let least = |&(x, c): &(usize, Int)| {
                    let range = single(x)?;
                    let bound = range.floors[usize::from(c * sign < 0)].and_then(|it| it.checked_mul(c.abs()));
                    if range.stride == 0 { range.first.checked_mul(c * sign) } else { bound }
                };
                let implied = direction.terms.iter().try_fold(0, |sum: Int, term| sum.checked_add(least(term)?));
                let known = implied.filter(|_| is_compound).max(wider.and_then(|it| it.floors[side]));
                if let Some(least) = range.floors[side].filter(|least| Some(*least) > known) {
                    conjuncts.push(Formula::non_negative(direction.scaled(sign).shifted(-least)));
                }
            }
            let divides =
                |&(x, c): &(usize, Int)| single(x).is_some_and(|it| it.stride.saturating_mul(c) % range.stride == 0);
            let is_implied = is_compound && direction.terms.iter().all(divides);
            if range.stride > 1 && !is_implied && wider.is_none_or(|it| it.stride != range.stride) {
                conjuncts.push(Formula::multiple(range.stride, direction.shifted(-range.first)));
            }
        }
        let is_new = |index: &usize| self.claims[*index] && more.is_none_or(|more| !more.claims[*index]);
        for claim in (0..self.claims.len()).filter(is_new).map(|index| &template.claims[index]) {
            conjuncts.extend((!conjuncts.contains(claim)).then(|| claim.clone()));
        }
        conjuncts
    }
}
