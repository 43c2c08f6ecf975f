//! Derived rules about equality and functions. It must not know the connectives' rules.

use super::constants::logic;
use super::lemmas::lemma;
use super::terms::{before_rebuilding, fresh_argument};
use crate::error::{Error, Result};
use peri_budgets::workload::PARTS_PER_STEP;
use peri_budgets::{limits, workload};
use peri_kernel::{Kind, Subst, Term, Thm, axiom};
use rustc_hash::FxHashMap;

/// The right side of an equation.
pub fn rhs(equation: &Thm) -> Result<&Term> {
    Ok(equation.sides()?.1)
}

/// From `x = y`, gives `f(x) = f(y)`.
pub fn ap_term(f: &Term, equation: &Thm) -> Result<Thm> {
    Ok(Thm::refl(f)?.app(equation)?)
}

/// From `f = g`, gives `f(x) = g(x)`.
pub fn ap_thm(equation: &Thm, x: &Term) -> Result<Thm> {
    Ok(equation.app(&Thm::refl(x)?)?)
}

/// Replaces free variables, in the hypotheses too.
pub fn inst(thm: &Thm, terms: &[(&Term, &Term)]) -> Result<Thm> {
    let terms = terms.iter().map(|(variable, value)| ((*variable).clone(), (*value).clone())).collect();
    Ok(thm.subst(&Subst { types: Vec::new(), terms })?)
}

/// Instantiates a lemma stated over the variables `p`, `q` and `r` of [`logic`].
pub fn inst_pqr(thm: &Thm, values: &[&Term]) -> Result<Thm> {
    let variables = [&logic().p, &logic().q, &logic().r];
    inst(thm, &variables.into_iter().zip(values.iter().copied()).collect::<Vec<_>>())
}

/// From `c = λ x, y • body`, gives `c(a, b) = body[a, b/x, y]`.
pub fn unfold_at(definition: &Thm, args: &[&Term]) -> Result<Thm> {
    args.iter().try_fold(definition.clone(), |equation, arg| {
        before_rebuilding(equation.concl())?;
        let applied = ap_thm(&equation, arg)?;
        Ok(applied.trans(&Thm::beta(rhs(&applied)?)?)?)
    })
}

pub fn is_redex(term: &Term) -> bool {
    term.as_app().is_some_and(|(function, _)| matches!(function.kind(), Kind::Abs(..)))
}

/// Reduces the conclusion if it is an applied abstraction.
pub fn reduce_top(thm: Thm) -> Result<Thm> {
    if is_redex(thm.concl()) { Ok(Thm::beta(thm.concl())?.eq_mp(&thm)?) } else { Ok(thm) }
}

/// From a proof of the reduct of `application`, or of `application` itself, proves `application`.
pub fn expand_top(application: &Term, thm: &Thm) -> Result<Thm> {
    if thm.concl() == application { Ok(thm.clone()) } else { Ok(Thm::beta(application)?.sym()?.eq_mp(thm)?) }
}

/// `⊢ term = its beta normal form`, or `None` if it is normal.
pub fn beta_normal(term: &Term) -> Result<Option<Thm>> {
    Reducer::default().normalise(term)
}

/// Remembers large subterms, so that the work is linear in the graph of a term, not in its tree.
#[derive(Default)]
struct Reducer {
    /// By address, since comparing copies costs as much as searching them. The term keeps its address taken.
    reducible: FxHashMap<usize, (Term, bool)>,
    done: FxHashMap<Term, Option<Thm>>,
}

const WORTH_REMEMBERING: u32 = 32;

impl Reducer {
    fn has_redex(&mut self, term: &Term) -> bool {
        let large = term.size() >= WORTH_REMEMBERING;
        if let Some((_, known)) = large.then(|| self.reducible.get(&term.address())).flatten() {
            return *known;
        }
        let found = match term.kind() {
            Kind::App(f, x) => is_redex(term) || self.has_redex(f) || self.has_redex(x),
            Kind::Abs(_, body) => self.has_redex(body),
            _ => false,
        };
        if large {
            self.reducible.insert(term.address(), (term.clone(), found));
        }
        found
    }

    fn normalise(&mut self, term: &Term) -> Result<Option<Thm>> {
        let searched = self.reducible.len();
        let has_redex = self.has_redex(term);
        workload::charge((self.reducible.len() - searched) as u64 * PARTS_PER_STEP)?;
        if !has_redex {
            return Ok(None);
        } else if let Some(done) = self.done.get(term) {
            return Ok(done.clone());
        }
        limits::tick()?;
        let first = match term.kind() {
            Kind::App(..) if is_redex(term) => Thm::beta(term)?,
            Kind::App(f, x) => or_refl(self.normalise(f)?, f)?.app(&or_refl(self.normalise(x)?, x)?)?,
            _ => {
                let x = fresh_argument(term, &[])?;
                let body = term.open(&x)?;
                or_refl(self.normalise(&body)?, &body)?.abs(&x)?
            }
        };
        let may_go_on = is_redex(term) || is_redex(rhs(&first)?);
        let result = match may_go_on.then(|| self.normalise(rhs(&first)?)).transpose()?.flatten() {
            Some(rest) => first.trans(&rest)?,
            None => first,
        };
        if term.size() >= WORTH_REMEMBERING {
            self.done.insert(term.clone(), Some(result.clone()));
        }
        Ok(Some(result))
    }
}

/// The theorem with its conclusion in beta normal form.
pub fn beta_rule(thm: Thm) -> Result<Thm> {
    match beta_normal(thm.concl())? {
        Some(equation) => Ok(equation.eq_mp(&thm)?),
        None => Ok(thm),
    }
}

/// The equation, or `⊢ term = term` where there is none.
pub fn or_refl(equation: Option<Thm>, term: &Term) -> Result<Thm> {
    Ok(equation.map_or_else(|| Thm::refl(term), Ok)?)
}

/// `⊢ (λ x • f(x)) = f`
pub fn eta(f: &Term) -> Result<Thm> {
    let (domain, range) = f.ty().as_fun().ok_or_else(|| Error::shape("a function", f))?;
    let types = vec![("a".into(), domain), ("b".into(), range)];
    let axiom = lemma!(Ok(axiom::extensionality()?))?;
    Ok(axiom.subst(&Subst { types, terms: vec![(Term::var("f", f.ty()), f.clone())] })?)
}

/// From `f(x) = g(x)`, gives `f = g`, if `x` is free nowhere else.
pub fn extensionality(equation: &Thm) -> Result<Thm> {
    let (left, right) = equation.sides()?;
    let (Some((f, x)), Some((g, _))) = (left.as_app(), right.as_app()) else {
        return Err(Error::shape("an equation between applications", equation.concl()));
    };
    Ok(eta(f)?.sym()?.trans(&equation.abs(x)?)?.trans(&eta(g)?)?)
}

/// Beta-reduces the abstraction at the head of `term`, if there is one and it has an argument.
pub fn reduce_head(term: &Term) -> Result<Option<Thm>> {
    match term.as_app() {
        Some(_) if is_redex(term) => Ok(Some(Thm::beta(term)?)),
        Some((function, argument)) => reduce_head(function)?.map(|step| ap_thm(&step, argument)).transpose(),
        None => Ok(None),
    }
}

/// Continues `⊢ a = b` by a step from `b`.
pub fn and_then(equation: Thm, step: impl FnOnce(&Term) -> Result<Thm>) -> Result<Thm> {
    let next = step(rhs(&equation)?)?;
    Ok(equation.trans(&next)?)
}
