//! The instances of a quantified formula that decide it over the reals. It must not know theorems.
//!
//! A formula is read for the bounds that its variable meets. If any real is a witness, so is the midpoint of a lower
//! and an upper bound, or a point beyond one. Inner quantifiers are eliminated only to learn which bounds the outer
//! variable then meets. For a whole number, the neighbours of each bound are tried.

use super::names::constant;
use super::shape::{Form, Reals};
use crate::arith::names::constant as ring;
use crate::arith::points::as_quantified;
use crate::arith::shape::{Piecewise, Relation, Shape, Sort};
use crate::logic::{as_conj, as_disj, as_iff, as_imp, as_not};
use crate::{Error, Result};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use peri_budgets::limits::tick;
use peri_kernel::Term;
use peri_solvers::linear::{Linear, Var};
use peri_solvers::rationals::{Fraction, Rational};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// How many steps reading one formula may take.
const MOST_STEPS: usize = 50_000;

/// A formula `∀ variable • body` or `∃ variable • body`, taken apart.
pub struct Quantifier {
    pub universal: bool,
    pub variable: Term,
    pub body: Term,
    /// If any value is a witness (or for `∀`, a counterexample), then one of these is. For a whole variable, each is
    /// to be rounded down.
    pub candidates: Vec<Fraction>,
    /// False if a witness may have been missed, which takes a floor, or an inner quantifier over whole numbers.
    pub is_complete: bool,
    /// Whether a real depends on the variable. If not, Cooper's method does better.
    pub meets_reals: bool,
    /// Where there is a witness there still is when the signs of these rise.
    thresholds: Vec<Linear>,
}

/// Why a formula has no candidates.
enum Obstacle {
    BeyondReach,
    Failure(Error),
}

impl<E: Into<Error>> From<E> for Obstacle {
    fn from(error: E) -> Obstacle {
        Obstacle::Failure(error.into())
    }
}

type Analysis<T> = std::result::Result<T, Obstacle>;

/// What has been learnt of the body of one quantifier.
#[derive(Default)]
struct Findings {
    /// As the signs of these rise, the body can only move towards a witness.
    forms: Vec<Linear>,
    meets_reals: bool,
    is_inexact: bool,
}

pub struct Witnesses {
    pub reals: Reals,
    /// By unknown.
    pub parts: Vec<Term>,
    numbering: FxHashMap<Term, Var>,
    quantifiers: FxHashMap<Term, Option<Rc<Quantifier>>>,
    /// The variables of the quantifiers that are being analysed.
    scope: Vec<Term>,
    /// The steps that are left for the formula that is being read.
    allowance: usize,
}

impl Witnesses {
    pub fn new(reals: Reals) -> Witnesses {
        let (parts, numbering, quantifiers, scope) = Default::default();
        Witnesses { reals, parts, numbering, quantifiers, scope, allowance: 0 }
    }

    /// Nothing unless the formula quantifies over a number that it uses in linear arithmetic and floors alone.
    pub fn of(&mut self, formula: &Term) -> Result<Option<Rc<Quantifier>>> {
        self.allowance = MOST_STEPS;
        match self.quantifier(formula) {
            Ok(quantifier) => Ok(Some(quantifier)),
            Err(Obstacle::Failure(error)) => Err(error),
            Err(Obstacle::BeyondReach) => {
                self.quantifiers.insert(formula.clone(), None);
                Ok(None)
            }
        }
    }

    /// The candidate as a term of the variable's type.
    pub fn term(&self, quantifier: &Quantifier, candidate: &Fraction) -> Result<Term> {
        let Reals { integers, ring: reals } = &self.reals;
        let part = |(x, c): &(Var, BigInt)| Ok((self.reals.as_real(&self.parts[*x])?, c.clone()));
        let terms = candidate.numerator.terms.iter().map(part).collect::<Result<Vec<_>>>()?;
        let mut term = reals.sum(Sort::Int, &terms, &candidate.numerator.constant)?;
        if candidate.denominator.bits() > 1 {
            term = reals.call(constant::real_div, &[&term, &reals.numeral(Sort::Int, &candidate.denominator)?])?;
        }
        match integers.sort(quantifier.variable.ty()) {
            Some(Sort::Nat) => integers.call(ring::nat, &[&self.reals.floor(&term)?]),
            Some(Sort::Int) => self.reals.floor(&term),
            None => Ok(term),
        }
    }

    fn spend(&mut self) -> Analysis<()> {
        tick()?;
        self.allowance = self.allowance.checked_sub(1).ok_or(Obstacle::BeyondReach)?;
        Ok(())
    }

    fn is_bound(&self, term: &Term) -> bool {
        self.scope.iter().any(|variable| term.has_free(variable))
    }

    fn unknown(&mut self, part: &Term) -> Var {
        *self.numbering.entry(part.clone()).or_insert_with(|| {
            self.parts.push(part.clone());
            self.parts.len() - 1
        })
    }

    fn quantifier(&mut self, formula: &Term) -> Analysis<Rc<Quantifier>> {
        if let Some(known) = self.quantifiers.get(formula) {
            return known.clone().ok_or(Obstacle::BeyondReach);
        }
        let (universal, predicate) = as_quantified(formula).ok_or(Obstacle::BeyondReach)?;
        let domain = predicate.ty().as_fun().map(|(domain, _)| domain).filter(|ty| self.reals.is_number(*ty));
        let name = format!("quantified real {}", self.parts.len());
        let variable = Term::var(name.as_str(), domain.ok_or(Obstacle::BeyondReach)?);
        let body = predicate.open(&variable).map_err(|_| Obstacle::BeyondReach)?;
        let (x, is_real) = (self.unknown(&variable), self.reals.is_real(variable.ty()));
        let mut found = Findings { meets_reals: is_real, ..Findings::default() };
        if self.reals.integers.sort(variable.ty()) == Some(Sort::Nat) {
            found.forms.push(Linear::var(x));
        }
        self.scope.push(variable.clone());
        let collected = self.collect(&body, !universal, &mut found);
        self.scope.pop();
        collected?;
        let forms = distinct(found.forms);
        let roots = |is_lower: bool| {
            let bounds = forms.iter().filter(|it| it.coefficient(x).is_some_and(|c| c.is_positive() == is_lower));
            Vec::from_iter(bounds.filter_map(|form| Fraction::root(form, x)))
        };
        let (lowers, uppers) = (roots(true), roots(false));
        let one = Fraction::from(Linear::number(1));
        let mut candidates = match is_real {
            true => self.pairs(&lowers, &uppers, |a, b| a.plus(b).scaled(&Rational::new(1.into(), 2.into())))?,
            false => [&lowers[..], &uppers].concat(),
        };
        candidates.extend(lowers.iter().map(|it| it.plus(&one)).chain(uppers.iter().map(|it| it.minus(&one))));
        candidates.extend(candidates.is_empty().then(|| Fraction::from(Linear::default())));
        let gaps = self.pairs(&lowers, &uppers, |lower, upper| upper.minus(lower).numerator)?;
        let quantifier = Rc::new(Quantifier {
            universal,
            variable,
            body,
            candidates: distinct(candidates),
            is_complete: !found.is_inexact,
            meets_reals: found.meets_reals,
            thresholds: distinct(forms.into_iter().filter(|it| it.coefficient(x).is_none()).chain(gaps).collect()),
        });
        self.quantifiers.insert(formula.clone(), Some(quantifier.clone()));
        Ok(quantifier)
    }

    /// Adds forms such that, as their signs rise, the formula can only move towards `wanted`.
    fn collect(&mut self, formula: &Term, wanted: bool, found: &mut Findings) -> Analysis<()> {
        self.spend()?;
        if !self.is_bound(formula) {
            return Ok(());
        }
        let parts = if let Some(p) = as_not(formula) {
            vec![(p, !wanted)]
        } else if let Some((p, q)) = as_conj(formula).or(as_disj(formula)) {
            vec![(p, wanted), (q, wanted)]
        } else if let Some((p, q)) = as_imp(formula) {
            vec![(p, !wanted), (q, wanted)]
        } else if let Some((p, q)) = as_iff(formula) {
            vec![(p, true), (p, false), (q, true), (q, false)]
        } else if let Some(comparison) = self.reals.any_comparison(formula) {
            found.meets_reals |= self.reals.is_real(comparison.left.ty());
            let (left, right) = (self.pieces(comparison.left, found)?, self.pieces(comparison.right, found)?);
            for slack in self.pairs(&left, &right, |a, b| b.minus(a).numerator)? {
                let is_equation = comparison.relation == Relation::Equal;
                found.add((is_equation || !wanted).then(|| slack.negated()));
                found.add((is_equation || wanted).then_some(slack));
            }
            return Ok(());
        } else {
            let inner = self.quantifier(formula)?;
            found.is_inexact |= !inner.is_complete || !self.reals.is_real(inner.variable.ty());
            found.meets_reals |= inner.meets_reals;
            let agrees = wanted != inner.universal;
            found.add(inner.thresholds.iter().map(|form| if agrees { form.clone() } else { form.negated() }));
            return Ok(());
        };
        parts.into_iter().try_for_each(|(part, wanted)| self.collect(part, wanted, found))
    }

    fn pairs<T>(
        &mut self,
        left: &[Fraction],
        right: &[Fraction],
        make: impl Fn(&Fraction, &Fraction) -> T,
    ) -> Analysis<Vec<T>> {
        let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
        pairs.map(|(a, b)| self.spend().map(|()| make(a, b))).collect()
    }

    /// The forms that a number may equal. Those that decide between them are added to `found`.
    fn pieces(&mut self, term: &Term, found: &mut Findings) -> Analysis<Vec<Fraction>> {
        let form = self.reals.form(term);
        let mut both = |this: &mut Self, a, b| Ok::<_, Obstacle>((this.pieces(a, found)?, this.pieces(b, found)?));
        let number = |pieces: &[Fraction]| if let [only] = pieces { only.as_number() } else { None };
        let scaled = |pieces: Vec<Fraction>, c: Rational| Vec::from_iter(pieces.iter().map(|it| it.scaled(&c)));
        let linear = match form {
            Form::Ring(Shape::Number(number)) => Some(vec![Linear::number(number).into()]),
            Form::Ring(Shape::Coercion(n)) | Form::Embedding(n) => Some(self.pieces(n, found)?),
            Form::Ring(Shape::Negation(a)) => Some(self.pieces(a, found)?.iter().map(Fraction::negated).collect()),
            Form::Ring(Shape::Affine { n, factor, offset, .. }) => {
                let offset = Fraction::from(Linear::number(offset));
                Some(
                    scaled(self.pieces(n, found)?, BigInt::from(factor).into())
                        .iter()
                        .map(|n| n.plus(&offset))
                        .collect(),
                )
            }
            Form::Ring(Shape::Sum(a, b)) => {
                Some(both(self, a, b).and_then(|(a, b)| self.pairs(&a, &b, Fraction::plus))?)
            }
            Form::Ring(Shape::Difference(a, b)) => {
                Some(both(self, a, b).and_then(|(a, b)| self.pairs(&a, &b, Fraction::minus))?)
            }
            Form::Ring(Shape::Product(a, b)) => match both(self, a, b)? {
                (a, b) | (b, a) if let Some(factor) = number(&a) => Some(scaled(b.clone(), factor)),
                _ => None,
            },
            Form::Quotient(a, b) => {
                let (a, b) = both(self, a, b)?;
                number(&b).map(|divisor| scaled(a, if divisor.is_zero() { divisor } else { divisor.recip() }))
            }
            _ if !self.is_bound(term) => None,
            Form::Ring(Shape::Piecewise(Piecewise::Div | Piecewise::Mod, ..) | Shape::Other) => None,
            Form::Ring(Shape::Piecewise(operator, a, b)) => {
                let ((a, b), zero) = (both(self, a, b)?, vec![Fraction::from(Linear::default())]);
                let (first, second) = match operator {
                    Piecewise::Monus => (self.pairs(&a, &b, Fraction::minus)?, zero),
                    Piecewise::Abs => (a, b.iter().map(Fraction::negated).collect()),
                    Piecewise::Clamp => (a, zero),
                    _ => (a, b),
                };
                let gaps = self.pairs(&first, &second, |a, b| [a.minus(b).numerator, b.minus(a).numerator])?;
                found.add(gaps.into_iter().flatten());
                Some([first, second].concat())
            }
            Form::Ring(Shape::Conditional(condition, a, b)) => {
                let (a, b) = both(self, a, b)?;
                [true, false].into_iter().try_for_each(|wanted| self.collect(condition, wanted, found))?;
                Some([a, b].concat())
            }
            // Each lies within one of its operand, which gives likely candidates.
            Form::Floor(a) | Form::Ceiling(a) => {
                (found.is_inexact, found.meets_reals) = (true, true);
                let offsets = [-1, 0, 1].map(|offset| Fraction::from(Linear::number(offset)));
                Some(self.pieces(a, found).and_then(|a| self.pairs(&a, &offsets, Fraction::plus))?)
            }
        };
        match linear {
            Some(pieces) => Ok(pieces),
            None if !self.is_bound(term) || self.scope.contains(term) => {
                Ok(vec![Linear::var(self.unknown(term)).into()])
            }
            None => Err(Obstacle::BeyondReach),
        }
    }
}

impl Findings {
    /// Only the sign of a form matters, so it is kept in lowest terms.
    fn add(&mut self, forms: impl IntoIterator<Item = Linear>) {
        self.forms
            .extend(forms.into_iter().filter(|form| form.as_number().is_none()).map(|form| form.in_lowest_terms()));
    }
}

fn distinct<T: Clone + Eq + std::hash::Hash>(mut items: Vec<T>) -> Vec<T> {
    let mut seen = FxHashSet::default();
    items.retain(|item| seen.insert(item.clone()));
    items
}
