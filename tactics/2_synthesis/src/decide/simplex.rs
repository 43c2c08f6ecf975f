//! Bounds on linear forms, solved in the rationals as they are added and taken back (Dutertre and de Moura, 2006).
//! It must not know formulas.

use super::budget::{Budget, Halt, Search};
use crate::linear::{Int, Linear};
use num_integer::Integer;

/// Names the reason for a bound.
pub type Tag = usize;
/// The reasons for some bounds that cannot all hold.
pub type Conflict = Vec<Tag>;

type Bound = (Int, Tag);

const LOWER: usize = 0;
const UPPER: usize = 1;

/// A variable of the problem, or a form in them that has been given a bound.
struct Quantity {
    form: Linear,
    bounds: [Option<Bound>; 2],
    /// Unless it has a row.
    column: Option<usize>,
}

/// `scale * quantity = Σ coefficient * column`, where `scale` is positive.
struct Row {
    quantity: usize,
    scale: Int,
    coefficients: Vec<Int>,
}

pub struct Simplex {
    quantities: Vec<Quantity>,
    rows: Vec<Row>,
    /// The quantity and the value of each column. There are as many as the problem has variables.
    columns: Vec<(usize, Int)>,
    /// The bounds that were replaced, each with its quantity and side.
    trail: Vec<(usize, usize, Option<Bound>)>,
}

pub fn narrow(number: i128) -> Search<Int> {
    if number.unsigned_abs() >> 61 == 0 { Ok(number as Int) } else { Err(Halt::Spent) }
}

impl Row {
    fn numerator(&self, columns: &[(usize, Int)]) -> i128 {
        let products = self.coefficients.iter().zip(columns).map(|(c, (_, x))| i128::from(*c) * i128::from(*x));
        products.fold(0, i128::saturating_add)
    }

    /// Adds `factor / self.scale` times the quantity of `other` to this one.
    fn add(&mut self, factor: Int, other: &Row) -> Search<()> {
        let (mine, theirs) = (i128::from(other.scale), i128::from(factor));
        for (c, d) in self.coefficients.iter_mut().zip(&other.coefficients) {
            *c = narrow(i128::from(*c) * mine + i128::from(*d) * theirs)?;
        }
        self.scale = narrow(i128::from(self.scale) * mine)?;
        let common = self.coefficients.iter().fold(self.scale, |g, c| if g == 1 || *c == 0 { g } else { g.gcd(c) });
        if common > 1 {
            self.scale /= common;
            self.coefficients.iter_mut().for_each(|c| *c /= common);
        }
        Ok(())
    }
}

impl Simplex {
    /// The variables keep these values until a bound moves them.
    pub fn new(start: &[Int]) -> Simplex {
        let free = |x| Quantity { form: Linear { terms: Vec::new(), constant: 0 }, bounds: [None; 2], column: Some(x) };
        let (quantities, columns) = ((0..start.len()).map(free).collect(), start.iter().copied().enumerate().collect());
        Simplex { quantities, rows: Vec::new(), columns, trail: Vec::new() }
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for (quantity, side, bound) in self.trail.drain(mark..).rev() {
            self.quantities[quantity].bounds[side] = bound;
        }
    }

    /// The quantity that is `sign` times the form, less its constant.
    fn quantity(&mut self, form: &Linear, sign: Int, budget: &mut Budget) -> Search<usize> {
        let (width, signed) = (self.columns.len(), || form.terms.iter().map(|&(x, c)| (x, c * sign)));
        if let [(x, 1 | -1)] = form.terms[..] {
            return Ok(x);
        }
        budget.spend(self.rows.len())?;
        if let Some(old) = self.quantities[width..].iter().position(|it| it.form.terms.iter().copied().eq(signed())) {
            return Ok(width + old);
        }
        budget.spend(40 + width * form.terms.len())?;
        let mut row = Row { quantity: self.quantities.len(), scale: 1, coefficients: vec![0; width] };
        for (x, c) in signed() {
            let factor = narrow(i128::from(c) * i128::from(row.scale))?;
            if let Some(column) = self.quantities[x].column {
                row.coefficients[column] += factor;
            } else if let Some(other) = self.rows.iter().find(|it| it.quantity == x) {
                row.add(factor, other)?;
            }
        }
        let form = Linear { terms: signed().collect(), constant: 0 };
        self.quantities.push(Quantity { form, bounds: [None; 2], column: None });
        self.rows.push(row);
        Ok(self.quantities.len() - 1)
    }

    /// Demands `least ≤ direction * form`, where `direction` is 1 or -1.
    pub fn bound(
        &mut self,
        least: Int,
        direction: Int,
        form: &Linear,
        tag: Tag,
        budget: &mut Budget,
    ) -> Search<Option<Conflict>> {
        let sign = if form.starts_negative() { -1 } else { 1 };
        let index = self.quantity(form, sign, budget)?;
        let (side, towards) = if sign == direction { (LOWER, 1) } else { (UPPER, -1) };
        let limit = narrow(i128::from(least) - i128::from(direction * form.constant))? * towards;
        let is_within = |value: Int| value * towards >= limit * towards;
        let quantity = &mut self.quantities[index];
        if let Some((_, other)) = quantity.bounds[1 - side].filter(|(opposite, _)| !is_within(*opposite)) {
            return Ok(Some(vec![tag, other]));
        } else if !quantity.bounds[side].is_some_and(|(old, _)| is_within(old)) {
            self.trail.push((index, side, quantity.bounds[side].replace((limit, tag))));
            if let Some(column) = quantity.column.filter(|column| !is_within(self.columns[*column].1)) {
                self.columns[column].1 = limit;
            }
        }
        Ok(None)
    }

    /// The side on which the row is out of bounds, and that bound.
    fn breach(&self, row: &Row) -> Option<(usize, Bound)> {
        let [lower, upper] = self.quantities[row.quantity].bounds;
        lower.or(upper)?;
        let excess =
            |limit: Int| row.numerator(&self.columns).saturating_sub(i128::from(limit) * i128::from(row.scale));
        let below = lower.filter(|(limit, _)| excess(*limit) < 0).map(|bound| (LOWER, bound));
        below.or_else(|| upper.filter(|(limit, _)| excess(*limit) > 0).map(|bound| (UPPER, bound)))
    }

    /// Moves the values until they are within all bounds. Bland's rule makes that end.
    pub fn repair(&mut self, budget: &mut Budget) -> Search<Option<Conflict>> {
        loop {
            budget.spend(20 + 2 * self.rows.len() * (4 + self.columns.len()))?;
            let breaches = self.rows.iter().enumerate().filter_map(|(index, row)| Some((index, self.breach(row)?)));
            let Some((index, (side, (limit, tag)))) = breaches.min_by_key(|(index, _)| self.rows[*index].quantity)
            else {
                return Ok(None);
            };
            let (mut conflict, mut entering) = (vec![tag], None::<usize>);
            for (column, c) in self.rows[index].coefficients.iter().enumerate().filter(|(_, c)| **c != 0) {
                let (quantity, value) = self.columns[column];
                match self.quantities[quantity].bounds[if *c > 0 { 1 - side } else { side }] {
                    Some((stop, reason)) if stop == value => conflict.push(reason),
                    _ if entering.is_some_and(|other| self.columns[other].0 < quantity) => {}
                    _ => entering = Some(column),
                }
            }
            let Some(column) = entering else { return Ok(Some(conflict)) };
            self.pivot(index, column, limit)?;
        }
    }

    /// Exchanges the quantities of a row and a column. The one that leaves its row gets `value`.
    fn pivot(&mut self, index: usize, column: usize, value: Int) -> Search<()> {
        let Row { quantity: leaving, scale, mut coefficients } = self.rows.swap_remove(index);
        let weight = std::mem::replace(&mut coefficients[column], -scale);
        coefficients.iter_mut().for_each(|c| *c *= -weight.signum());
        let solved = Row { quantity: self.columns[column].0, scale: weight.abs(), coefficients };
        for row in &mut self.rows {
            let factor = std::mem::take(&mut row.coefficients[column]);
            if factor != 0 {
                row.add(factor, &solved)?;
            }
        }
        (self.quantities[solved.quantity].column, self.quantities[leaving].column) = (None, Some(column));
        self.columns[column] = (leaving, value);
        self.rows.push(solved);
        Ok(())
    }

    /// The values of the variables, as numerators and their common denominator.
    pub fn values(&self) -> Search<(Vec<Int>, Int)> {
        let width = self.columns.len();
        let (mut fractions, mut denominator) = (vec![(0, 1); width], 1);
        self.columns.iter().filter(|(x, _)| *x < width).for_each(|&(x, value)| fractions[x].0 = value);
        for row in self.rows.iter().filter(|row| row.quantity < width) {
            let numerator = narrow(row.numerator(&self.columns))?;
            let common = if row.scale == 1 { 1 } else { numerator.gcd(&row.scale) };
            fractions[row.quantity] = (numerator / common, row.scale / common);
            if common != row.scale {
                denominator = narrow(i128::from(denominator).lcm(&i128::from(row.scale / common)))?;
            }
        }
        let scaled = |(value, own): (Int, Int)| narrow(i128::from(value) * i128::from(denominator / own));
        Ok((fractions.into_iter().map(scaled).collect::<Search<_>>()?, denominator))
    }

    /// Each bound, as a form that is not negative.
    pub fn inequalities(&self) -> Vec<(Linear, Tag)> {
        let mut all = Vec::new();
        for (index, Quantity { form, bounds: [lower, upper], .. }) in self.quantities.iter().enumerate() {
            let form = if index < self.columns.len() { &Linear::var(index) } else { form };
            all.extend(lower.map(|(limit, tag)| (form.with_constant(-limit), tag)));
            all.extend(upper.map(|(limit, tag)| (form.scaled(-1).with_constant(limit), tag)));
        }
        all
    }
}
