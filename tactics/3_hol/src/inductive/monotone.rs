//! Replacing parts of a formula by weaker or stronger ones, with the proof of the implication that follows.
//! It must not know which parts are replaced, or why.

use super::names::{constant, theorem};
use crate::logic::*;
use crate::{Error, Knowledge, Result};
use peri_budgets::limits;
use peri_kernel::{Kind, Term, Thm, Type};

/// What is asked of a formula: `⊢ formula ⇒ other`, or `⊢ other ⇒ formula`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Way {
    Weaker,
    Stronger,
}

impl Way {
    fn opposite(self) -> Way {
        if self == Way::Weaker { Way::Stronger } else { Way::Weaker }
    }

    /// The formula that such an implication leads to.
    pub fn result(self, implication: &Thm) -> Result<&Term> {
        sides(implication).map(|(from, to)| if self == Way::Weaker { to } else { from })
    }
}

/// Gives the implication for a formula without connectives, or declines.
type Replace<'r> = dyn FnMut(&Term, Way) -> Result<Option<Thm>> + 'r;

/// Goes through `¬`, `∧`, `∨`, `⇒`, `∀`, `∃` and the branches of `if`, from left to right. `None` if nothing is
/// replaced. `avoid` has the variables that are free in the hypotheses of what `replace` gives.
pub fn replace_atoms(
    knowledge: &Knowledge,
    formula: &Term,
    way: Way,
    avoid: &[Term],
    replace: &mut Replace<'_>,
) -> Result<Option<Thm>> {
    limits::tick()?;
    let mut within = |part: &Term, way: Way| replace_atoms(knowledge, part, way, avoid, replace);
    let mut both = |first: &Term, first_way: Way, second: &Term| -> Result<Option<(Thm, Thm)>> {
        Ok(match (within(first, first_way)?, within(second, way)?) {
            (None, None) => None,
            (left, right) => Some((left.map_or_else(|| same(first), Ok)?, right.map_or_else(|| same(second), Ok)?)),
        })
    };
    let is_if = knowledge.signature.has_head(formula, constant::ite);
    match arguments(formula)[..] {
        [p, q] if as_conj(formula).is_some() => both(p, way, q)?.map(|(p, q)| conjunction(&p, &q)),
        [p, q] if as_disj(formula).is_some() => both(p, way, q)?.map(|(p, q)| disjunction(&p, &q)),
        [p, q] if as_imp(formula).is_some() => both(p, way.opposite(), q)?.map(|(p, q)| implication(&p, &q)),
        [test, p, q] if is_if => both(p, way, q)?.map(|(p, q)| conditional(knowledge, test, &p, &q)),
        [p] if as_not(formula).is_some() => within(p, way.opposite())?.map(|p| negation(&p)),
        [body] if as_forall(formula).or(as_exists(formula)).is_some() && matches!(body.kind(), Kind::Abs(..)) => {
            let x = fresh_argument(body, &Vec::from_iter(avoid))?;
            let quantified = if as_forall(formula).is_some() { universal } else { existential };
            within(&body.open(&x)?, way)?.map(|inner| quantified(&x, &inner))
        }
        _ => replace(formula, way)?.map(Ok),
    }
    .transpose()
}

pub(super) fn sides(implication: &Thm) -> Result<(&Term, &Term)> {
    as_imp(implication.concl()).ok_or_else(|| Error::shape("an implication", implication.concl()))
}

/// `⊢ from ⇒ to`, given a way from the one to the other.
pub(super) fn implies(from: &Term, derive: impl FnOnce(&Thm) -> Result<Thm>) -> Result<Thm> {
    disch(from, &derive(&Thm::assume(from)?)?)
}

fn same(formula: &Term) -> Result<Thm> {
    implies(formula, |given| Ok(given.clone()))
}

fn conjunction(left: &Thm, right: &Thm) -> Result<Thm> {
    let from = mk_conj(sides(left)?.0, sides(right)?.0)?;
    implies(&from, |both| conj(&mp(left, &conjunct1(both)?)?, &mp(right, &conjunct2(both)?)?))
}

fn disjunction(left: &Thm, right: &Thm) -> Result<Thm> {
    let ((p, new_p), (q, new_q)) = (sides(left)?, sides(right)?);
    let (first, second) = (disj1(&undisch(left)?, new_q)?, disj2(new_p, &undisch(right)?)?);
    implies(&mk_disj(p, q)?, |either| disj_cases(either, &first, &second))
}

fn implication(before: &Thm, after: &Thm) -> Result<Thm> {
    let (premise, old_premise) = sides(before)?;
    implies(&mk_imp(old_premise, sides(after)?.0)?, |old| disch(premise, &mp(after, &mp(old, &undisch(before)?)?)?))
}

fn negation(inner: &Thm) -> Result<Thm> {
    let (from, to) = sides(inner)?;
    implies(&mk_not(to)?, |denied| not_intro(from, &contradiction(denied, &undisch(inner)?)?))
}

fn conditional(knowledge: &Knowledge, test: &Term, yes: &Thm, no: &Thm) -> Result<Thm> {
    let b = Term::var("b", Type::bool());
    let split = beta_rule(spec_at(&knowledge.theorem(theorem::if_split)?, [&Term::lambda(&b, &b)?])?)?;
    let (yes_sides, no_sides) = (sides(yes)?, sides(no)?);
    let (from, to) =
        (spec_at(&split, [test, yes_sides.0, no_sides.0])?, spec_at(&split, [test, yes_sides.1, no_sides.1])?);
    let cases = disjunction(&conjunction(&same(test)?, yes)?, &conjunction(&same(&mk_not(test)?)?, no)?)?;
    implies(from.sides()?.0, |given| Ok(to.sym()?.eq_mp(&mp(&cases, &from.eq_mp(given)?)?)?))
}

fn universal(x: &Term, inner: &Thm) -> Result<Thm> {
    implies(&mk_forall(x, sides(inner)?.0)?, |all| generalize(x, &mp(inner, &spec(all, x)?)?))
}

fn existential(x: &Term, inner: &Thm) -> Result<Thm> {
    let (from, to) = sides(inner)?;
    let witnessed = exists_intro(&mk_exists(x, to)?, x, &undisch(inner)?)?;
    implies(&mk_exists(x, from)?, |some| exists_elim(some, x, &witnessed))
}
