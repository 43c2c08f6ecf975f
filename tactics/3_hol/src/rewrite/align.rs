//! Equality up to beta and eta conversion, which is what matching leaves to be shown. It must not know rules.

use crate::error::Result;
use crate::logic::{beta_normal, eta, fresh_argument, or_refl, rhs};
use peri_budgets::limits;
use peri_kernel::{Kind, Term, Thm};
use rustc_hash::FxHashMap;

/// `⊢ a = b`, if they differ only by beta and eta conversion.
pub fn align(a: &Term, b: &Term) -> Result<Option<Thm>> {
    if a == b {
        return Ok(Some(Thm::refl(a)?));
    }
    let (left, right) = (normal_form(a)?, normal_form(b)?);
    Ok(if rhs(&left)? == rhs(&right)? { Some(left.trans(&right.sym()?)?) } else { None })
}

fn normal_form(term: &Term) -> Result<Thm> {
    let reduced = or_refl(beta_normal(term)?, term)?;
    Ok(match eta_normal(rhs(&reduced)?, &mut FxHashMap::default())? {
        Some(shorter) => reduced.trans(&shorter)?,
        None => reduced,
    })
}

/// `done` holds the large parts that were met, so that a shared one is gone through once.
fn eta_normal(term: &Term, done: &mut FxHashMap<Term, Option<Thm>>) -> Result<Option<Thm>> {
    const WORTH_REMEMBERING: u32 = 64;
    if let Some(known) = done.get(term) {
        return Ok(known.clone());
    }
    limits::tick()?;
    let shorter = match term.kind() {
        Kind::App(f, x) => match (eta_normal(f, done)?, eta_normal(x, done)?) {
            (None, None) => None,
            (g, y) => Some(or_refl(g, f)?.app(&or_refl(y, x)?)?),
        },
        Kind::Abs(..) => {
            let x = fresh_argument(term, &[])?;
            let body = term.open(&x)?;
            let inner = eta_normal(&body, done)?;
            let contracted = match inner.as_ref().map_or(Ok(&body), rhs)?.as_app() {
                Some((f, argument)) if *argument == x && !f.has_free(&x) => Some(eta(f)?),
                _ => None,
            };
            match (inner.map(|thm| thm.abs(&x)).transpose()?, contracted) {
                (Some(inner), Some(outer)) => Some(inner.trans(&outer)?),
                (inner, outer) => inner.or(outer),
            }
        }
        _ => None,
    };
    if term.size() >= WORTH_REMEMBERING {
        done.insert(term.clone(), shorter.clone());
    }
    Ok(shorter)
}
