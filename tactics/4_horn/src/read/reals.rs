//! Reals as numbers of the solver, on a grid. It must not know connectives.

use super::{MAX_BITS, Reader, at_most, equal};
use crate::grid::{Grid, gcd};
use num_bigint::BigInt;
use peri_hol::Result;
use peri_hol::arith::real::{Form, Witnesses};
use peri_hol::arith::{Comparison, Piecewise, Relation, Shape};
use peri_hol::logic::{apply, body_at, fresh_argument, head, mk_exists, mk_forall};
use peri_kernel::Term;
use peri_synthesis::{Formula, Int, Linear};

/// A real, as so many units of the grid: `form / divisor`.
struct Units {
    form: Linear,
    /// Positive.
    divisor: Int,
}

impl Units {
    fn whole(form: Linear) -> Units {
        Units { form, divisor: 1 }
    }

    /// Times `above / below`, where `below` is not zero.
    fn scaled(&self, above: Int, below: Int) -> Units {
        let (form, divisor) = (self.form.scaled(above * below.signum()), self.divisor.saturating_mul(below.abs()));
        let common = form.terms.iter().fold(gcd(form.constant, divisor), |common, (_, c)| gcd(common, *c));
        let terms = form.terms.iter().map(|(x, c)| (*x, c / common)).collect();
        Units { form: Linear { terms, constant: form.constant / common }, divisor: divisor / common }
    }

    fn plus(&self, sign: Int, other: &Units) -> Units {
        let form = self.form.scaled(other.divisor).plus_times(sign * self.divisor, &other.form);
        Units { form, divisor: self.divisor }.scaled(1, other.divisor)
    }
}

impl Reader<'_> {
    /// The units of a real, or the value of a floor or a ceiling. Nothing for any other term.
    pub(super) fn real_form(&mut self, term: &Term) -> Result<Option<Linear>> {
        let Some(grid) = self.grid.clone() else { return Ok(None) };
        let (operand, sign) = match grid.reals.form(term) {
            Form::Floor(x) => (x, 1),
            Form::Ceiling(x) => (x, -1),
            _ if !grid.reals.is_real(term.ty()) => return Ok(None),
            _ => {
                return Ok(self.linear_units(&grid, term)?.map(|Units { form, divisor }| match divisor {
                    1 => form,
                    _ => self.symbol(None, |x| equal(&x.scaled(divisor), &form)),
                }));
            }
        };
        let Units { form, divisor } = self.units(&grid, operand)?.scaled(sign, grid.scale());
        Ok(Some(self.quotient(form, divisor).scaled(sign)))
    }

    pub(super) fn real_comparison(&mut self, atom: &Term) -> Result<Option<Formula>> {
        let found = self.grid.as_ref().and_then(|grid| Some((grid.reals.comparison(atom)?, grid.clone())));
        let Some((Comparison { relation, left, right, .. }, grid)) = found else { return Ok(None) };
        let gap = self.units(&grid, right)?.plus(-1, &self.units(&grid, left)?).form;
        Ok(Some(match relation {
            Relation::AtMost => Formula::non_negative(gap),
            Relation::Below => Formula::non_negative(gap.shifted(-1)),
            Relation::Equal => Formula::zero(gap),
        }))
    }

    /// The instances that decide whether a predicate on reals has this truth value everywhere, if it is linear.
    pub(super) fn deciding_instances(&self, predicate: &Term, truth: bool) -> Result<Option<Vec<Term>>> {
        let x = fresh_argument(predicate, &[])?;
        let Some(grid) = self.grid.as_ref().filter(|grid| grid.reals.is_real(x.ty())) else { return Ok(None) };
        let (mut witnesses, body) = (Witnesses::new(grid.reals.clone()), body_at(predicate, &x)?);
        let found = witnesses.of(&if truth { mk_forall(&x, &body) } else { mk_exists(&x, &body) }?)?;
        found.map(|it| it.candidates.iter().map(|candidate| witnesses.term(&it, candidate)).collect()).transpose()
    }

    fn units(&mut self, grid: &Grid, term: &Term) -> Result<Units> {
        self.linear_units(grid, term)?.map_or_else(|| self.form(term).map(Units::whole), Ok)
    }

    /// Nothing if the outermost operator is not linear, even in pieces.
    fn linear_units(&mut self, grid: &Grid, term: &Term) -> Result<Option<Units>> {
        let small = |number: &BigInt| Int::try_from(number).ok().filter(|_| number.bits() <= MAX_BITS / 2);
        let numeral = |term| grid.reals.as_numeral(term).and_then(|it| small(it.numer()).zip(small(it.denom())));
        let embedded = |form: Linear| Units::whole(form.scaled(grid.scale()));
        Ok(Some(match grid.reals.form(term) {
            _ if let Some((above, below)) = numeral(term) => embedded(Linear::number(1)).scaled(above, below),
            Form::Ring(Shape::Coercion(whole)) | Form::Embedding(whole) => embedded(self.form(whole)?),
            Form::Ring(Shape::Sum(a, b)) => self.units(grid, a)?.plus(1, &self.units(grid, b)?),
            Form::Ring(Shape::Difference(a, b)) => self.units(grid, a)?.plus(-1, &self.units(grid, b)?),
            Form::Ring(Shape::Negation(a)) => self.units(grid, a)?.scaled(-1, 1),
            Form::Ring(Shape::Product(a, b) | Shape::Product(b, a)) if let Some((above, below)) = numeral(a) => {
                self.units(grid, b)?.scaled(above, below)
            }
            Form::Ring(Shape::Product(a, b) | Shape::Product(b, a))
                if let Some([condition, yes, no]) = self.as_conditional(a) =>
            {
                let conditions = [self.formula(condition, true)?, self.formula(condition, false)?];
                let times = |factor| Ok::<_, peri_hol::Error>(apply(head(term), [factor, b])?);
                let branches = [self.form(&times(yes)?)?, self.form(&times(no)?)?];
                Units::whole(self.either(conditions, branches))
            }
            Form::Quotient(a, b) if let Some((above, below)) = numeral(b).filter(|it| it.0 != 0) => {
                self.units(grid, a)?.scaled(below, above)
            }
            Form::Ring(Shape::Piecewise(operator, a, b)) => {
                let (a, b) = (self.form(a)?, self.form(b)?);
                let b = if operator == Piecewise::Abs { b.scaled(-1) } else { b };
                let is_first = if operator == Piecewise::Min { at_most(&a, &b) } else { at_most(&b, &a) };
                Units::whole(self.either([is_first.clone(), is_first.negated()], [a, b]))
            }
            _ => return Ok(None),
        }))
    }
}
