//! Whether inequalities have a solution in the rationals, by the simplex method with Bland's rule.
//! It must not know that integers are wanted.

use super::state::{Budget, Halt};
use crate::linear::{Linear, Var};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

pub enum Relaxation {
    /// Positive factors, by position, under which the inequalities add up to a negative number.
    Infeasible(Vec<(BigInt, usize)>),
    /// A solution as numerators and positive denominators. Unknowns that it leaves out are zero.
    Vertex(Vec<(Var, BigInt, BigInt)>),
}

/// `scale * basic = form`, where `scale` is positive and `form` has no basic unknown.
struct Row {
    basic: Var,
    scale: BigInt,
    form: Linear,
}

/// Solves `0 ≤ form` for all `forms`, whose unknowns are below `first_slack`.
pub fn relax(forms: &[&Linear], first_slack: Var, budget: &mut Budget) -> Result<Relaxation, Halt> {
    let slack =
        |(i, form): (usize, &&Linear)| Row { basic: first_slack + i, scale: BigInt::one(), form: (*form).clone() };
    let mut rows: Vec<Row> = forms.iter().enumerate().map(slack).collect();
    // The problem's own unknowns have no bounds, so once they are basic they stay so.
    for index in 0..rows.len() {
        let free = rows[index].form.vars().find(|x| *x < first_slack);
        if let Some(x) = free {
            pivot(&mut rows, index, x, budget)?;
        }
    }
    loop {
        let violated = |index: &usize| rows[*index].basic >= first_slack && rows[*index].form.constant.is_negative();
        let Some(index) = (0..rows.len()).filter(violated).min_by_key(|index| rows[*index].basic) else {
            let own = rows.into_iter().filter(|row| row.basic < first_slack);
            return Ok(Relaxation::Vertex(own.map(|row| (row.basic, row.form.constant, row.scale)).collect()));
        };
        let Row { basic, scale, form } = &rows[index];
        match form.terms.iter().rfind(|(_, c)| c.is_positive()) {
            Some(&(entering, _)) => pivot(&mut rows, index, entering, budget)?,
            None => {
                let others = form.terms.iter().map(|(x, c)| (-c, x - first_slack));
                return Ok(Relaxation::Infeasible(others.chain([(scale.clone(), basic - first_slack)]).collect()));
            }
        }
    }
}

/// Makes `entering` the basic unknown of the row at `index`.
fn pivot(rows: &mut [Row], index: usize, entering: Var, budget: &mut Budget) -> Result<(), Halt> {
    let Row { basic, scale, form } = &rows[index];
    let weight = form.coefficient(entering).cloned().unwrap_or_default();
    let solved = form.without(entering).plus_times(&-scale, &Linear::var(*basic)).scaled(&-weight.signum());
    let weight = weight.abs();
    for (_, row) in rows.iter_mut().enumerate().filter(|(other, _)| *other != index) {
        if let Some(c) = row.form.coefficient(entering) {
            budget.spend((row.form.terms.len() + solved.terms.len()) * (1 + weight.iter_u32_digits().len()))?;
            let (form, scale) =
                (row.form.without(entering).scaled(&weight).plus_times(c, &solved), &row.scale * &weight);
            let common = form.content().gcd(&form.constant).gcd(&scale);
            (row.form, row.scale) = (form.quotient(&common), scale / common);
        }
    }
    rows[index] = Row { basic: entering, scale: weight, form: solved };
    Ok(())
}
