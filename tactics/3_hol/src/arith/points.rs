//! The instances of a quantified formula that Cooper's method asks for. It must not know theorems.
//!
//! A formula is read for the inequalities that its variable meets. Finding the instances needs no proof:
//! the kernel only sees those that the search uses. Inner quantifiers are eliminated too, but only to
//! learn which inequalities the outer variable then meets.

use super::names::constant;
use super::shape::{Numbers, Piecewise, Relation, Shape, Sort};
use crate::logic::{as_conj, as_disj, as_exists, as_forall, as_iff, as_imp, as_not};
use crate::{Error, Result};
use num_bigint::BigInt;
use num_traits::Signed;
use peri_budgets::limits::tick;
use peri_kernel::Term;
use peri_solvers::cooper::{self, Elimination, Quotients, Thresholds};
use peri_solvers::linear::{Linear, Var};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// How many steps reading one formula may take.
const MOST_STEPS: usize = 200_000;

/// A formula `∀ variable • body` or `∃ variable • body`, taken apart.
pub struct Quantifier {
    pub universal: bool,
    pub variable: Term,
    pub body: Term,
    /// If any value is a witness (or for `∀`, a counterexample), then one of these is.
    pub points: Vec<Linear>,
    /// False if there were too many points to list.
    pub is_complete: bool,
    /// Where there is a witness there still is when more of these are at least zero.
    thresholds: Vec<Linear>,
}

/// What an unknown of a test point stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Part {
    Term(Term),
    /// Rounded down, by a divisor that exceeds every coefficient.
    Quotient(Linear, BigInt),
}

/// Why a formula has no test points.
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

pub struct TestPoints {
    pub numbers: Numbers,
    /// By unknown.
    pub parts: Vec<Part>,
    numbering: FxHashMap<Part, Var>,
    quantifiers: FxHashMap<Term, Option<Rc<Quantifier>>>,
    /// The variables of the quantifiers that are being analysed.
    scope: Vec<Term>,
    /// How many quantifiers have been opened, to name their variables by.
    opened: usize,
    /// The steps that are left for the formula that is being read.
    allowance: usize,
    /// Whether points have been left out within the quantifiers that are being analysed.
    truncated: bool,
}

/// Whether the formula is `∀`, and its predicate.
pub fn as_quantified(formula: &Term) -> Option<(bool, &Term)> {
    as_forall(formula).map(|predicate| (true, predicate)).or(as_exists(formula).map(|predicate| (false, predicate)))
}

impl TestPoints {
    pub fn new(numbers: Numbers) -> TestPoints {
        let (parts, numbering, quantifiers, scope) = Default::default();
        TestPoints { numbers, parts, numbering, quantifiers, scope, opened: 0, allowance: 0, truncated: false }
    }

    /// Nothing unless the formula quantifies over a number that it uses in linear arithmetic alone.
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

    /// The point as an integer term.
    pub fn term(&self, point: &Linear) -> Result<Term> {
        let part = |(x, c): &(Var, BigInt)| match &self.parts[*x] {
            Part::Term(term) => Ok((self.numbers.as_integer(term)?, c.clone())),
            Part::Quotient(form, divisor) => Ok((
                self.numbers
                    .call(constant::int_div, &[&self.term(form)?, &self.numbers.numeral(Sort::Int, divisor)?])?,
                c.clone(),
            )),
        };
        self.numbers.sum(Sort::Int, &point.terms.iter().map(part).collect::<Result<Vec<_>>>()?, &point.constant)
    }

    fn spend(&mut self) -> Analysis<()> {
        tick()?;
        self.allowance = self.allowance.checked_sub(1).ok_or(Obstacle::BeyondReach)?;
        Ok(())
    }

    fn is_bound(&self, term: &Term) -> bool {
        self.scope.iter().any(|variable| term.has_free(variable))
    }

    fn unknown(&mut self, part: Part) -> Var {
        *self.numbering.entry(part).or_insert_with_key(|part| {
            self.parts.push(part.clone());
            self.parts.len() - 1
        })
    }

    fn quantifier(&mut self, formula: &Term) -> Analysis<Rc<Quantifier>> {
        if let Some(known) = self.quantifiers.get(formula) {
            return known.clone().ok_or(Obstacle::BeyondReach);
        }
        let (universal, predicate) = as_quantified(formula).ok_or(Obstacle::BeyondReach)?;
        let (domain, _) = predicate.ty().as_fun().ok_or(Obstacle::BeyondReach)?;
        let sort = self.numbers.sort(domain).ok_or(Obstacle::BeyondReach)?;
        self.opened += 1;
        let variable = Term::var(format!("quantified {}", self.opened).as_str(), domain);
        let body = predicate.open(&variable).map_err(|_| Obstacle::BeyondReach)?;
        let x = self.unknown(Part::Term(variable.clone()));
        let mut conditions = Vec::from_iter((sort == Sort::Nat).then(|| Linear::var(x)));
        self.scope.push(variable.clone());
        self.truncated = false;
        let collected = self.collect(&body, !universal, &mut conditions);
        self.scope.pop();
        collected?;
        let for_outer = if self.scope.is_empty() { Thresholds::Unwanted } else { Thresholds::Wanted };
        let Elimination { starts, ends, thresholds, is_truncated } =
            cooper::eliminate(self, x, &cooper::distinct(conditions), for_outer)?;
        self.truncated |= is_truncated;
        let (points, is_complete) = ([starts, ends].concat(), !self.truncated);
        let quantifier = Rc::new(Quantifier { universal, variable, body, points, is_complete, thresholds });
        self.quantifiers.insert(formula.clone(), Some(quantifier.clone()));
        Ok(quantifier)
    }

    /// Adds forms such that, as more of them are at least zero, the formula can only move towards `wanted`.
    fn collect(&mut self, formula: &Term, wanted: bool, found: &mut Vec<Linear>) -> Analysis<()> {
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
        } else if let Some(comparison) = self.numbers.comparison(formula) {
            let (left, right) = (self.pieces(comparison.left, found)?, self.pieces(comparison.right, found)?);
            let slacks = self.pairs(&left, &right, |a, b| match comparison.relation {
                Relation::AtMost => vec![b.minus(a)],
                Relation::Below => vec![b.minus(a).shifted(-1)],
                Relation::Equal => vec![b.minus(a), a.minus(b)],
            })?;
            found.extend(slacks.into_iter().map(|form| if wanted { form } else { form.complement() }));
            return Ok(());
        } else {
            let (truncated, inner) = (self.truncated, self.quantifier(formula)?);
            self.truncated = truncated || !inner.is_complete;
            let agrees = wanted != inner.universal;
            found.extend(inner.thresholds.iter().map(|form| if agrees { form.clone() } else { form.complement() }));
            return Ok(());
        };
        parts.into_iter().try_for_each(|(part, wanted)| self.collect(part, wanted, found))
    }

    fn pairs(
        &mut self,
        left: &[Linear],
        right: &[Linear],
        make: impl Fn(&Linear, &Linear) -> Vec<Linear>,
    ) -> Analysis<Vec<Linear>> {
        let mut made = Vec::new();
        for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
            self.spend()?;
            made.extend(make(a, b));
        }
        Ok(made)
    }

    /// The forms that a number may equal. Those that decide between them are added to `found`.
    fn pieces(&mut self, term: &Term, found: &mut Vec<Linear>) -> Analysis<Vec<Linear>> {
        let shape = self.numbers.shape(term);
        let mut both = |this: &mut Self, a, b| Ok::<_, Obstacle>((this.pieces(a, found)?, this.pieces(b, found)?));
        Ok(match shape {
            Shape::Number(number) => vec![Linear::number(number)],
            Shape::Coercion(n) => self.pieces(n, found)?,
            Shape::Negation(a) => self.pieces(a, found)?.iter().map(Linear::negated).collect(),
            Shape::Affine { n, factor, offset, .. } => {
                self.pieces(n, found)?.iter().map(|n| n.scaled(&factor.into()).shifted(offset)).collect()
            }
            Shape::Sum(a, b) => both(self, a, b).and_then(|(a, b)| self.pairs(&a, &b, |a, b| vec![a.plus(b)]))?,
            Shape::Difference(a, b) => {
                both(self, a, b).and_then(|(a, b)| self.pairs(&a, &b, |a, b| vec![a.minus(b)]))?
            }
            Shape::Product(a, b) | Shape::Product(b, a) if let Some(factor) = self.numbers.as_number(a) => {
                self.pieces(b, found)?.iter().map(|b| b.scaled(&factor)).collect()
            }
            _ if !self.is_bound(term) || self.scope.contains(term) => {
                vec![Linear::var(self.unknown(Part::Term(term.clone())))]
            }
            Shape::Piecewise(operator @ (Piecewise::Div | Piecewise::Mod), a, b) => {
                let divisor = self.numbers.as_number(b).ok_or(Obstacle::BeyondReach)?;
                let mut pieces = self.pieces(a, found)?;
                for piece in &mut pieces {
                    let quotient = cooper::quotient(self, piece, &divisor.abs()).scaled(&divisor.signum());
                    *piece =
                        if operator == Piecewise::Div { quotient } else { piece.plus_times(&-&divisor, &quotient) };
                }
                pieces
            }
            Shape::Piecewise(operator, a, b) => {
                let (a, b) = both(self, a, b)?;
                let (first, second) = match operator {
                    Piecewise::Monus => (self.pairs(&a, &b, |a, b| vec![a.minus(b)])?, vec![Linear::default()]),
                    Piecewise::Abs => (a, b.iter().map(Linear::negated).collect()),
                    Piecewise::Clamp => (a, vec![Linear::default()]),
                    _ => (a, b),
                };
                found.extend(self.pairs(&first, &second, |a, b| vec![a.minus(b), a.minus(b).complement()])?);
                [first, second].concat()
            }
            Shape::Conditional(condition, a, b) => {
                let (a, b) = both(self, a, b)?;
                [true, false].into_iter().try_for_each(|wanted| self.collect(condition, wanted, found))?;
                [a, b].concat()
            }
            Shape::Product(..) | Shape::Other => return Err(Obstacle::BeyondReach),
        })
    }
}

impl Quotients for TestPoints {
    fn as_quotient(&self, unknown: Var) -> Option<(&Linear, &BigInt)> {
        if let Part::Quotient(dividend, divisor) = &self.parts[unknown] { Some((dividend, divisor)) } else { None }
    }

    fn name_quotient(&mut self, dividend: Linear, divisor: BigInt) -> Var {
        self.unknown(Part::Quotient(dividend, divisor))
    }
}
