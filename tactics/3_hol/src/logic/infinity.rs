//! The axiom of infinity, restated so that theories can use it. It must not know the numbers.

use super::constants::*;
use super::equality::*;
use super::natural::*;
use super::terms::*;
use crate::error::{Error, Result};
use peri_kernel::{Kind, Subst, Term, Thm, Type, axiom};

/// The axiom of infinity, with the connectives in place of their definitions:
///
/// `⊢ ¬(∀ f, z • ¬((∀ x, y • (f(x) = f(y)) = (x = y)) ∧ (∀ x • ¬(f(x) = z))))`
pub fn infinity() -> Result<Thm> {
    let axiom = axiom::infinity()?;
    Ok(fold_connectives(axiom.concl())?.eq_mp(&axiom)?)
}

/// `⊢ term = folded`, where `folded` uses a connective wherever `term` spells one out.
fn fold_connectives(term: &Term) -> Result<Thm> {
    let Some((left, right)) = term.as_equation() else {
        return Ok(match term.kind() {
            Kind::App(f, x) => fold_connectives(f)?.app(&fold_connectives(x)?)?,
            Kind::Abs(..) => {
                let x = fresh_argument(term, &[])?;
                fold_connectives(&term.open(&x)?)?.abs(&x)?
            }
            _ => Thm::refl(term)?,
        });
    };
    let inner = ap_term(head(term), &fold_connectives(left)?)?.app(&fold_connectives(right)?)?;
    let folded = rhs(&inner)?;
    let outer = spellings(folded)?.into_iter().find(|equation| rhs(equation).is_ok_and(|spelt| spelt == folded));
    let inner = match outer {
        Some(equation) => inner.trans(&equation.sym()?)?,
        None => inner,
    };
    let falsity = &logic().falsity.definition;
    Ok(if rhs(&inner)? == rhs(falsity)? { inner.trans(&falsity.sym()?)? } else { inner })
}

/// Equations `connective = spelling` whose right side might be the equation `term`.
fn spellings(term: &Term) -> Result<Vec<Thm>> {
    let (left, _) = term.as_equation().ok_or_else(|| Error::shape("an equation", term))?;
    let mut found = vec![logic().truth.definition.clone()];
    match (left.kind(), left.ty().as_fun()) {
        (Kind::Abs(_, body), Some((domain, range))) if range == Type::bool() => {
            let types = vec![("a".into(), domain)];
            found.push(unfold_at(&logic().forall.definition.subst(&Subst { types, terms: Vec::new() })?, &[left])?);
            if let [p, q] = arguments(body).as_slice()
                && domain == logic().conj.term.ty()
            {
                found.push(unfold_at(&logic().conj.definition, &[p, q])?);
            }
        }
        _ if left.ty() == Type::bool() => {
            let (denied, refuted) = (Thm::assume(&mk_not(left)?)?, Thm::assume(&mk_eq(left, &mk_false())?)?);
            found.push(eqf_elim(&refuted)?.deduct_antisym(&eqf_intro(&denied)?)?);
        }
        _ => {}
    }
    Ok(found)
}
