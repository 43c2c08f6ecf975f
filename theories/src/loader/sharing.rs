//! Making recorded proofs small. Tactics prove the same sequents over and over, so each proof is replayed
//! through the kernel with the first proof of each sequent in place of the others. It must not know theories.

use peri_kernel::{Result, Step, Term, Thm};
use rustc_hash::FxHashSet;
use std::hash::{Hash, Hasher};

#[derive(Default)]
pub(super) struct Sharing {
    proved: FxHashSet<Sequent>,
}

/// A theorem, compared by what it says.
struct Sequent(Thm);

impl Sequent {
    fn parts(&self) -> (&[Term], &Term) {
        (self.0.hyps(), self.0.concl())
    }
}

impl PartialEq for Sequent {
    fn eq(&self, other: &Sequent) -> bool {
        self.parts() == other.parts()
    }
}

impl Eq for Sequent {}

impl Hash for Sequent {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.parts().hash(state);
    }
}

fn premises(thm: &Thm) -> Vec<&Thm> {
    use Step::*;
    match thm.step().map(|step| &**step) {
        Some(Sym(only) | Abs(_, only) | Subst(_, only)) => vec![only],
        Some(Trans(a, b) | App(a, b) | EqMp(a, b) | DeductAntisym(a, b) | ProveHyp(a, b)) => vec![a, b],
        _ => Vec::new(),
    }
}

/// The last inference of `thm`, from other proofs of its premises.
fn again(thm: &Thm, from: &[Thm]) -> Result<Thm> {
    match (thm.step().map(|step| &**step), from) {
        (Some(Step::Sym(_)), [only]) => only.sym(),
        (Some(Step::Abs(variable, _)), [only]) => only.abs(variable),
        (Some(Step::Subst(subst, _)), [only]) => only.subst(subst),
        (Some(Step::Trans(..)), [a, b]) => a.trans(b),
        (Some(Step::App(..)), [a, b]) => a.app(b),
        (Some(Step::EqMp(..)), [a, b]) => a.eq_mp(b),
        (Some(Step::DeductAntisym(..)), [a, b]) => a.deduct_antisym(b),
        (Some(Step::ProveHyp(..)), [a, b]) => Ok(a.prove_hyp(b)),
        _ => Ok(thm.clone()),
    }
}

impl Sharing {
    /// The same theorem, with the same names for its bound variables. One that has a tag is left as it is.
    pub fn shared(&mut self, thm: &Thm) -> Thm {
        let named = |shared: Thm| Thm::refl(thm.concl())?.eq_mp(&shared);
        if thm.tags().is_empty() {
            self.replayed(thm).and_then(named).unwrap_or_else(|_| thm.clone())
        } else {
            thm.clone()
        }
    }

    /// With a stack of its own, since proofs are far deeper than terms.
    fn replayed(&mut self, root: &Thm) -> Result<Thm> {
        let (mut tasks, mut done) = (vec![(root, false)], Vec::new());
        while let Some((thm, has_premises)) = tasks.pop() {
            let from = done.split_off(done.len() - if has_premises { premises(thm).len() } else { 0 });
            if let Some(earlier) = self.proved.get(&Sequent(thm.clone())) {
                done.push(earlier.0.clone());
            } else if has_premises {
                let own = again(thm, &from)?;
                self.proved.insert(Sequent(own.clone()));
                done.push(own);
            } else {
                tasks.push((thm, true));
                tasks.extend(premises(thm).into_iter().rev().map(|premise| (premise, false)));
            }
        }
        Ok(done.pop().unwrap_or_else(|| root.clone()))
    }
}
