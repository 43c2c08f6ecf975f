//! How much of the data of a state is kept as it is, and how much becomes a parameter. It must not know actions.
//!
//! As much is kept as leaves the search finite: constants, the shapes of lists, and numbers that differ by a constant,
//! as `n` and `n + 1` do. A place that turns out to have too many of those loses them, and the search starts again.

use super::controls::Place;
use super::terms::numbered;
use crate::obstacle::Outcome;
use peri_hol::arith::{Numbers, Shape};
use peri_hol::logic::*;
use peri_kernel::{Term, Type};
use rustc_hash::{FxHashMap, FxHashSet};

/// A place may have so many constants or shapes, and so great a difference. When one has more, those with more than
/// half as many are given up with it, so that the search does not start again for each.
const MOST: usize = 12;

/// A place, and whether it is the specification's.
pub type Key = (Place, bool);

#[derive(Clone, Copy, Default)]
struct Policy {
    drops_constants: bool,
    drops_shapes: bool,
    /// Only numbers of one class are compared by their difference.
    class: usize,
    is_unrelated: bool,
}

#[derive(Default)]
struct Record {
    constants: FxHashSet<u64>,
    shapes: FxHashSet<u64>,
    widest: usize,
}

pub struct Patterns {
    numbers: Numbers,
    policies: FxHashMap<Key, Policy>,
    records: FxHashMap<Key, Record>,
    classes: usize,
    is_overflowing: bool,
    /// No number is kept at all.
    pub is_coarse: bool,
}

/// Data as patterns in some parameters.
#[derive(Default)]
pub struct Abstraction {
    pub patterns: Vec<Term>,
    pub parameters: Vec<Term>,
    pub values: Vec<Term>,
    /// For each parameter, the position of the first of the data that has it.
    pub origins: Vec<usize>,
}

/// Numbers that differ by constants: their class, their type, and what they have besides a constant.
type Family = (usize, Type, Option<Term>);

/// The least member of each family, with its constant.
type Least = FxHashMap<Family, (i64, Term)>;

/// What one of the data is like, for the record.
#[derive(Default)]
struct Look {
    constants: u64,
    shape: u64,
    widest: usize,
}

fn mix(digest: &mut u64, more: u64) {
    *digest = (digest.rotate_left(5) ^ more).wrapping_mul(0x517c_c1b7_2722_0a95);
}

impl Abstraction {
    /// Equal values share a parameter, unless they are numerals, which are often equal by chance.
    fn parameter(&mut self, numbers: &Numbers, value: &Term) -> Term {
        let known = self.values.iter().position(|other| other == value && numbers.as_number(other).is_none());
        known.map(|position| self.parameters[position].clone()).unwrap_or_else(|| {
            self.parameters.push(numbered("".into(), 'p', self.values.len(), value.ty()));
            self.values.push(value.clone());
            self.origins.push(self.patterns.len());
            self.parameters[self.values.len() - 1].clone()
        })
    }
}

impl Patterns {
    pub fn new(numbers: Numbers) -> Patterns {
        let (policies, records) = Default::default();
        Patterns { numbers, policies, records, classes: 0, is_overflowing: false, is_coarse: false }
    }

    fn policy(&self, key: &Key) -> Policy {
        self.policies.get(key).copied().unwrap_or_default()
    }

    /// `base + offset`
    fn split(&self, number: &Term) -> (Option<Term>, i64) {
        let small = |term: &Term| i32::try_from(self.numbers.as_number(term)?).ok().map(i64::from);
        let parts = match self.numbers.shape(number) {
            Shape::Number(_) => small(number).map(|offset| (None, offset)),
            Shape::Sum(left, right) => {
                small(right).map(|it| (Some(left), it)).or(small(left).map(|it| (Some(right), it)))
            }
            Shape::Difference(left, right) => small(right).map(|offset| (Some(left), -offset)),
            _ => None,
        };
        parts.map_or((Some(number.clone()), 0), |(base, offset)| (base.cloned(), offset))
    }

    fn is_kept(&self, policy: Policy, value: &Term) -> bool {
        let is_number = self.numbers.sort(value.ty()).is_some();
        value.free_mask() == 0 && !policy.drops_constants && !(self.is_coarse && is_number)
    }

    fn has_shape(&self, policy: Policy, value: &Term) -> bool {
        let is_constructed = as_constant(head(value)).is_some_and(|it| self.numbers.knowledge.is_constructor(it));
        (is_constructed || is_true(value) || is_false(value))
            && !policy.drops_shapes
            && self.numbers.sort(value.ty()).is_none()
    }

    fn family(&self, policy: Policy, value: &Term) -> Option<(Family, i64)> {
        self.numbers.sort(value.ty()).filter(|_| !policy.is_unrelated && !self.is_coarse)?;
        let (base, offset) = self.split(value);
        Some(((policy.class, value.ty(), base), offset))
    }

    fn gather(&self, policy: Policy, value: &Term, least: &mut Least) {
        if self.has_shape(policy, value) {
            arguments(value).into_iter().for_each(|part| self.gather(policy, part, least));
        } else if let Some((family, offset)) = self.family(policy, value).filter(|_| !self.is_kept(policy, value))
            && least.get(&family).is_none_or(|(lowest, _)| offset < *lowest)
        {
            least.insert(family, (offset, value.clone()));
        }
    }

    fn pattern(&self, policy: Policy, value: &Term, work: &mut Work<'_>) -> Outcome<Term> {
        if self.has_shape(policy, value) {
            mix(&mut work.look.shape, head(value).digest());
            let parts = arguments(value).into_iter().map(|part| self.pattern(policy, part, work));
            return Ok(apply(head(value), &parts.collect::<Outcome<Vec<_>>>()?)?);
        } else if self.is_kept(policy, value) && !policy.drops_shapes {
            mix(&mut work.look.constants, value.digest());
            return Ok(value.clone());
        }
        let member = self.family(policy, value).zip(self.numbers.sort(value.ty()));
        let Some(((family, offset), sort)) = member.filter(|((family, _), _)| work.least.contains_key(family)) else {
            return Ok(work.whole.parameter(&self.numbers, value));
        };
        let (lowest, least) = &work.least[&family];
        let base = work.bases.entry(family).or_insert_with(|| work.whole.parameter(&self.numbers, least)).clone();
        work.look.widest = work.look.widest.max(usize::try_from(offset - lowest).unwrap_or(usize::MAX));
        Ok(if offset == *lowest {
            base
        } else {
            self.numbers.sum(sort, &[(base, 1.into())], &(offset - lowest).into())?
        })
    }

    pub fn abstraction(&mut self, data: &[(Key, &Term)]) -> Outcome<Abstraction> {
        let mut least = Least::default();
        data.iter().for_each(|(key, value)| self.gather(self.policy(key), value, &mut least));
        let mut work =
            Work { least: &least, bases: FxHashMap::default(), whole: Abstraction::default(), look: Look::default() };
        for (key, value) in data {
            let pattern = self.pattern(self.policy(key), value, &mut work)?;
            work.whole.patterns.push(pattern);
            let (look, record) = (std::mem::take(&mut work.look), self.records.entry(*key).or_default());
            record.constants.insert(look.constants);
            record.shapes.insert(look.shape);
            record.widest = record.widest.max(look.widest);
            self.is_overflowing |= record.constants.len().max(record.shapes.len()).max(record.widest) > MOST;
        }
        Ok(work.whole)
    }

    /// Gives up what there has been too much of, and says whether there was any.
    pub fn revise(&mut self) -> bool {
        if !std::mem::take(&mut self.is_overflowing) {
            return false;
        }
        let mut records = Vec::from_iter(self.records.drain());
        records.sort_by_key(|(key, _)| *key);
        let drifts = |record: &Record| record.widest > MOST / 2;
        // Those that drift from the rest of their class make a new one. If all drift, they do so from one another.
        let steady = records.iter().filter(|(_, it)| !drifts(it) && it.constants.len() + it.shapes.len() == 2);
        let steady = FxHashSet::from_iter(steady.map(|(key, _)| self.policy(key).class));
        let mut new_classes = FxHashMap::default();
        for (key, record) in &records {
            let policy = self.policies.entry(*key).or_default();
            policy.drops_constants |= record.constants.len() > MOST / 2;
            policy.drops_shapes |= record.shapes.len() > MOST / 2;
            if drifts(record) && (policy.class == 0 || steady.contains(&policy.class)) {
                policy.class = *new_classes.entry(policy.class).or_insert_with(|| {
                    self.classes += 1;
                    self.classes
                });
            } else if drifts(record) {
                policy.is_unrelated = true;
            }
        }
        true
    }
}

struct Work<'w> {
    least: &'w Least,
    /// The parameter of each family.
    bases: FxHashMap<Family, Term>,
    whole: Abstraction,
    look: Look,
}
