//! One pass of rewriting through a term. It must not know where the equations come from.

use crate::error::Result;
use crate::logic::*;
use peri_budgets::limits;
use peri_kernel::{Kind, Term, Thm};

/// Rewrites a subterm or declines, given the variables that stand for the binders passed.
type Step<'a> = dyn FnMut(&Term, &[Term]) -> Result<Option<Thm>> + 'a;

/// Rewrites the outermost matches in `term` with `step`, and does not look inside the results.
pub fn rewrite_once(term: &Term, avoid: &[&Term], step: &mut Step<'_>) -> Result<Option<Thm>> {
    fn walk(term: &Term, avoid: &[&Term], bound: &mut Vec<Term>, step: &mut Step<'_>) -> Result<Option<Thm>> {
        limits::tick()?;
        if let Some(equation) = step(term, bound)? {
            return Ok(Some(equation));
        }
        match term.kind() {
            Kind::App(f, x) => Ok(match (walk(f, avoid, bound, step)?, walk(x, avoid, bound, step)?) {
                (None, None) => None,
                (g, y) => Some(or_refl(g, f)?.app(&or_refl(y, x)?)?),
            }),
            Kind::Abs(..) => {
                let x = fresh_argument(term, &avoid.iter().copied().chain(&*bound).collect::<Vec<_>>())?;
                bound.push(x.clone());
                let body = walk(&term.open(&x)?, avoid, bound, step);
                bound.pop();
                Ok(body?.map(|equation| equation.abs(&x)).transpose()?)
            }
            _ => Ok(None),
        }
    }
    walk(term, avoid, &mut Vec::new(), step)
}

/// `⊢ term = other`, in which each occurrence of the left side of `equation` has become the right.
pub fn replace_once(equation: &Thm, term: &Term) -> Result<Thm> {
    let old = equation.sides()?.0;
    let avoid: Vec<&Term> = equation.hyps().iter().chain([equation.concl()]).collect();
    or_refl(rewrite_once(term, &avoid, &mut |sub, _| Ok((sub == old).then(|| equation.clone())))?, term)
}
