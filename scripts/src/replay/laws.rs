//! Theorems as rules with premises, and first-order matching. It must not know what any law says.

use crate::error::Result;
use peri_hol::logic::{as_conj, as_forall, as_imp, conjunct1, conjunct2, spec_all, undisch};
use peri_kernel::{Kind, Subst, Term, Thm};

/// `premises ⊢ conclusion`
pub(super) struct Law {
    pub thm: Thm,
    pub premises: Vec<Term>,
}

/// The values of the variables of a law.
#[derive(Default)]
pub(super) struct Bindings(Vec<(Term, Term)>);

impl Law {
    /// One for each conjunct, in order.
    pub fn all_in(thm: &Thm) -> Result<Vec<Law>> {
        if as_forall(thm.concl()).is_some() {
            return Law::all_in(&spec_all(thm, &[])?.1);
        } else if as_conj(thm.concl()).is_some() {
            return Ok(Law::all_in(&conjunct1(thm)?)?.into_iter().chain(Law::all_in(&conjunct2(thm)?)?).collect());
        }
        let (mut thm, mut premises) = (thm.clone(), Vec::new());
        while let Some((premise, _)) = as_imp(thm.concl()) {
            premises.push(premise.clone());
            thm = undisch(&thm)?;
        }
        Ok(vec![Law { thm, premises }])
    }

    /// The instance, without the premises that are proved.
    pub fn instance<'a>(&self, bindings: Bindings, proofs: impl IntoIterator<Item = &'a Thm>) -> Result<Thm> {
        let instance = self.thm.subst(&Subst { types: Vec::new(), terms: bindings.0 })?;
        Ok(proofs.into_iter().fold(instance, |thm, proof| proof.prove_hyp(&thm)))
    }
}

impl Bindings {
    pub fn value(&self, variable: &Term) -> Option<&Term> {
        self.0.iter().find(|(bound, _)| bound == variable).map(|(_, value)| value)
    }

    /// Extends these so that the pattern becomes the term. If none can, they stay as they were.
    pub fn unify(&mut self, pattern: &Term, term: &Term) -> bool {
        let known = self.0.len();
        self.extend(pattern, term) || {
            self.0.truncate(known);
            false
        }
    }

    fn extend(&mut self, pattern: &Term, term: &Term) -> bool {
        match (pattern.kind(), term.kind()) {
            _ if pattern.free_mask() == 0 => pattern == term,
            (Kind::App(f, x), Kind::App(g, y)) => self.extend(f, g) && self.extend(x, y),
            (Kind::Var(_), _) if pattern.ty() == term.ty() => match self.value(pattern) {
                Some(value) => value == term,
                None => {
                    self.0.push((pattern.clone(), term.clone()));
                    true
                }
            },
            _ => false,
        }
    }

    pub fn apply(&self, pattern: &Term) -> Result<Term> {
        Ok(match pattern.kind() {
            Kind::App(f, x) if pattern.free_mask() != 0 => Term::app(&self.apply(f)?, &self.apply(x)?)?,
            Kind::Var(_) => self.value(pattern).unwrap_or(pattern).clone(),
            _ => pattern.clone(),
        })
    }
}
