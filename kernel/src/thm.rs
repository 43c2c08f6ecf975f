//! Theorems and the primitive rules.

use crate::proof::{Step, note};
use crate::{Error, Name, Result, Subst, Term, Type};
use std::fmt;
use std::sync::Arc;

/// A sequent `hyps ⊢ concl` of closed booleans that follows from the axioms and its oracle tags.
#[derive(Clone)]
pub struct Thm {
    hyps: Set<Term>,
    concl: Term,
    tags: Set<Name>,
    pub(crate) step: Option<Arc<Step>>,
}

impl Thm {
    pub fn hyps(&self) -> &[Term] {
        self.hyps.items()
    }

    pub fn concl(&self) -> &Term {
        &self.concl
    }

    /// The oracles that this theorem rests on.
    pub fn tags(&self) -> &[Name] {
        self.tags.items()
    }

    /// The last inference, if proofs were being recorded.
    pub fn step(&self) -> Option<&Arc<Step>> {
        self.step.as_ref()
    }

    /// `⊢ t = t`
    pub fn refl(term: &Term) -> Result<Thm> {
        Ok(Thm::given(&[], Term::equation(term.closed()?, term)?, || Step::Refl))
    }

    /// `p ⊢ p`
    pub fn assume(p: &Term) -> Result<Thm> {
        Ok(Thm::given(std::slice::from_ref(p), proposition(p)?.clone(), || Step::Assume))
    }

    /// `⊢ (λ x • t)(u) = t[u/x]`
    pub fn beta(redex: &Term) -> Result<Thm> {
        let refused = || Error::NotARedex(redex.clone());
        let (function, argument) = redex.closed()?.as_app().ok_or_else(refused)?;
        let reduct = function.open(argument).map_err(|_| refused())?;
        Ok(Thm::given(&[], redex.clone().equal_to(reduct)?, || Step::Beta))
    }

    /// From `Γ ⊢ s = t`, gives `Γ ⊢ t = s`.
    pub fn sym(&self) -> Result<Thm> {
        let (s, t) = self.sides()?;
        Ok(self.then(Term::equation(t, s)?, || Step::Sym(self.clone())))
    }

    /// From `Γ ⊢ s = t` and `Δ ⊢ t = u`, gives `Γ ∪ Δ ⊢ s = u`.
    pub fn trans(&self, next: &Thm) -> Result<Thm> {
        let ((s, t), (middle, u)) = (self.sides()?, next.sides()?);
        same(t, middle)?;
        Ok(self.join(next, Term::equation(s, u)?, Step::Trans))
    }

    /// From `Γ ⊢ f = g` and `Δ ⊢ x = y`, gives `Γ ∪ Δ ⊢ f(x) = g(y)`.
    pub fn app(&self, argument: &Thm) -> Result<Thm> {
        let ((f, g), (x, y)) = (self.sides()?, argument.sides()?);
        Ok(self.join(argument, Term::app(f, x)?.equal_to(Term::app(g, y)?)?, Step::App))
    }

    /// From `Γ ⊢ s = t`, gives `Γ ⊢ (λ x • s) = (λ x • t)`, if `x` is not free in `Γ`.
    pub fn abs(&self, x: &Term) -> Result<Thm> {
        let (s, t) = self.sides()?;
        let concl = Term::lambda(x, s)?.equal_to(Term::lambda(x, t)?)?;
        if let Some(hypothesis) = self.hyps().iter().find(|h| h.has_free(x)) {
            return Err(Error::FreeInHypothesis { variable: x.clone(), hypothesis: hypothesis.clone() });
        }
        Ok(self.then(concl, || Step::Abs(x.clone(), self.clone())))
    }

    /// From `Γ ⊢ p = q` and `Δ ⊢ p`, gives `Γ ∪ Δ ⊢ q`.
    pub fn eq_mp(&self, premise: &Thm) -> Result<Thm> {
        let (p, q) = self.sides()?;
        same(p, &premise.concl)?;
        Ok(self.join(premise, q.clone(), Step::EqMp))
    }

    /// From `Γ ⊢ p` and `Δ ⊢ q`, gives `(Γ − {q}) ∪ (Δ − {p}) ⊢ p = q`.
    pub fn deduct_antisym(&self, other: &Thm) -> Result<Thm> {
        let concl = Term::equation(&self.concl, &other.concl)?;
        let hyps = self.hyps.without(&other.concl).union(&other.hyps.without(&self.concl));
        Ok(self.join_under(hyps, other, concl, Step::DeductAntisym))
    }

    /// From `Γ ⊢ p` and `Δ ⊢ q`, gives `Γ ∪ (Δ − {p}) ⊢ q`.
    pub fn prove_hyp(&self, user: &Thm) -> Thm {
        let hyps = self.hyps.union(&user.hyps.without(&self.concl));
        self.join_under(hyps, user, user.concl.clone(), Step::ProveHyp)
    }

    /// From `Γ ⊢ p`, gives `Γ[σ] ⊢ p[σ]`.
    pub fn subst(&self, subst: &Subst) -> Result<Thm> {
        let mut apply = subst.checked()?;
        Ok(Thm {
            hyps: Set::of(self.hyps().iter().map(&mut apply)),
            concl: apply(&self.concl),
            tags: self.tags.clone(),
            step: note(|| Step::Subst(subst.clone(), self.clone())),
        })
    }

    /// `hyps ⊢ concl` without proof. Whatever is made from it carries `tag`.
    pub fn oracle(tag: Name, hyps: &[Term], concl: &Term) -> Result<Thm> {
        hyps.iter().try_for_each(|h| proposition(h).map(drop))?;
        let untagged = Thm::given(hyps, proposition(concl)?.clone(), || Step::Oracle);
        Ok(Thm { tags: Set::of([tag].into_iter()), ..untagged })
    }

    /// The two sides of the conclusion.
    pub fn sides(&self) -> Result<(&Term, &Term)> {
        self.concl.as_equation().ok_or_else(|| Error::NotAnEquation(self.concl.clone()))
    }

    pub(crate) fn given(hyps: &[Term], concl: Term, step: impl FnOnce() -> Step) -> Thm {
        Thm { hyps: Set::of(hyps.iter().cloned()), concl, tags: Set(None), step: note(step) }
    }

    pub(crate) fn then(&self, concl: Term, step: impl FnOnce() -> Step) -> Thm {
        Thm { hyps: self.hyps.clone(), concl, tags: self.tags.clone(), step: note(step) }
    }

    fn join(&self, other: &Thm, concl: Term, step: fn(Thm, Thm) -> Step) -> Thm {
        self.join_under(self.hyps.union(&other.hyps), other, concl, step)
    }

    fn join_under(&self, hyps: Set<Term>, other: &Thm, concl: Term, step: fn(Thm, Thm) -> Step) -> Thm {
        let step = note(|| step(self.clone(), other.clone()));
        Thm { hyps, concl, tags: self.tags.union(&other.tags), step }
    }
}

fn proposition(term: &Term) -> Result<&Term> {
    if term.ty() != Type::bool() {
        return Err(Error::NotAProposition(term.clone()));
    }
    term.closed()
}

fn same(a: &Term, b: &Term) -> Result<()> {
    if a != b {
        return Err(Error::TermsDiffer(a.clone(), b.clone()));
    }
    Ok(())
}

impl fmt::Debug for Thm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} ⊢ {:?}", self.hyps(), self.concl)
    }
}

/// A small shared set, in order of insertion. The empty one costs nothing.
#[derive(Clone)]
struct Set<T>(Option<Arc<[T]>>);

impl<T: Clone + PartialEq> Set<T> {
    fn of(items: impl ExactSizeIterator<Item = T>) -> Set<T> {
        let Some(all): Option<Arc<[T]>> = (items.len() > 0).then(|| items.collect()) else { return Set(None) };
        let firsts = (0..all.len()).filter(|i| !all[..*i].contains(&all[*i]));
        Set(Some(if firsts.clone().count() == all.len() { all } else { firsts.map(|i| all[i].clone()).collect() }))
    }

    fn items(&self) -> &[T] {
        self.0.as_deref().unwrap_or_default()
    }

    fn union(&self, other: &Set<T>) -> Set<T> {
        let (large, small) = if self.items().len() < other.items().len() { (other, self) } else { (self, other) };
        let mut extra = small.items().iter().filter(|item| !large.items().contains(item)).peekable();
        if small.0.is_none() || std::ptr::eq(large.items(), small.items()) || extra.peek().is_none() {
            return large.clone();
        }
        Set(Some(large.items().iter().chain(extra).cloned().collect()))
    }

    fn without(&self, item: &T) -> Set<T> {
        match self.items().iter().position(|other| other == item) {
            None => self.clone(),
            Some(_) if self.items().len() == 1 => Set(None),
            Some(i) => Set(Some(self.items()[..i].iter().chain(&self.items()[i + 1..]).cloned().collect())),
        }
    }
}
