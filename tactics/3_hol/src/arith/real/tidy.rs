//! What `simp` does to reals: evaluates, collects like terms, cancels, and decides what is plain.
//! It must not know the simplifier's rules or state.

use super::fractions::Fractions;
use super::mixed::Mixed;
use super::shape::{Form, Reals};
use crate::Result;
use crate::arith::names::{constant, theorem};
use crate::arith::shape::{Comparison, Relation, Shape, Sort};
use crate::arith::summands::{Summands, cancel};
use crate::logic::{by_contradiction, eqf_intro, eqt_intro, not_intro};
use crate::search::{Assertion, Decider, Effort, Verdict};
use num_traits::{Signed, Zero};
use peri_kernel::{Term, Thm};
use peri_solvers::linear::Linear;
use peri_solvers::rationals::Rational;

/// `⊢ term = simpler`, for a real or a comparison whose parts are already simple.
pub fn simplify(reals: &Reals, term: &Term) -> Result<Option<Thm>> {
    if let Some(comparison) = reals.comparison(term) {
        return simplify_comparison(reals, term, comparison);
    }
    let (Form::Ring(Shape::Sum(..) | Shape::Difference(..) | Shape::Negation(_) | Shape::Product(..))
    | Form::Quotient(..)) = reals.form(term)
    else {
        return Ok(None);
    };
    let summands = Summands::<Rational>::of(&reals.ring, term)?;
    let tidy = summands.untidy.then(|| summands.term(&reals.ring, Sort::Int)).transpose()?;
    tidy.filter(|tidy| tidy != term).map(|tidy| Fractions::new(reals).equate(term, &tidy)).transpose()
}

fn simplify_comparison(reals: &Reals, atom: &Term, comparison: Comparison) -> Result<Option<Thm>> {
    let Comparison { relation, left, right, .. } = comparison;
    let is_plain = |side| matches!(reals.form(side), Form::Ring(Shape::Other)) || reals.as_numeral(side).is_some();
    if left != right
        && is_plain(left)
        && is_plain(right)
        && reals.as_numeral(left).and(reals.as_numeral(right)).is_none()
    {
        return Ok(None);
    }
    let mut fractions = Fractions::new(reals);
    if let Some(decided) = decide_plainly(&mut fractions, atom, comparison)? {
        return Ok(Some(decided));
    }
    let Some([c, d]) = cancel::<Rational>(&reals.ring, Sort::Int, left, right)? else { return Ok(None) };
    let sum = |a, b| reals.ring.call(constant::int_add, &[a, b]);
    let balance = fractions.equate(&sum(left, &d)?, &sum(right, &c)?)?;
    let law = match relation {
        Relation::AtMost => theorem::int_le_shift,
        Relation::Below => theorem::int_lt_shift,
        Relation::Equal => theorem::int_eq_shift,
    };
    reals.ring.infer(law, &[&balance], &[]).map(Some)
}

/// `⊢ atom = true` or `⊢ atom = false`, if the signs of its terms show which.
fn decide_plainly(fractions: &mut Fractions, atom: &Term, comparison: Comparison) -> Result<Option<Thm>> {
    let slack = fractions.slack(comparison)?;
    let unknowns = &fractions.normaliser.unknowns.all;
    let is_nonnegative = |form: &Linear| {
        !form.constant.is_negative() && form.terms.iter().all(|(x, c)| c.is_positive() && unknowns[*x].is_nonnegative)
    };
    let (at_least, at_most, is_exact) =
        (is_nonnegative(&slack), is_nonnegative(&slack.negated()), slack.constant.is_zero());
    let holds = match comparison.relation {
        Relation::Equal if at_least && at_most => {
            return eqt_intro(&fractions.equate(comparison.left, comparison.right)?).map(Some);
        }
        Relation::Equal if (at_least || at_most) && !is_exact => false,
        Relation::AtMost if at_least || (at_most && !is_exact) => at_least,
        Relation::Below if at_most || (at_least && !is_exact) => !at_most,
        _ => return Ok(None),
    };
    let denial = Assertion { atom: atom.clone(), holds: !holds };
    let Verdict::Conflict { proof, .. } = Mixed::new(&fractions.reals, Effort::Low).check(&[denial], &[])? else {
        return Ok(None);
    };
    Ok(Some(if holds {
        eqt_intro(&by_contradiction(atom, &proof()?)?)?
    } else {
        eqf_intro(&not_intro(atom, &proof()?)?)?
    }))
}
