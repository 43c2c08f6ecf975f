//! One case of a function: what its arguments look like, what holds of them, and what the body comes to there.

use super::{assume_all, replacing};
use crate::packages::shape::Names;
use peri_kernel::{Name, Subst, Term, Thm};
use peri_tactics::Result;
use peri_tactics::logic::*;

#[derive(Clone)]
pub struct Leaf {
    pub variables: Vec<Term>,
    pub conditions: Vec<Term>,
    /// `conditions ⊢ body(patterns) = what is left of it`
    pub unfolded: Thm,
}

impl Leaf {
    pub fn patterns(&self) -> Result<Vec<Term>> {
        Ok(arguments(self.unfolded.sides()?.0).into_iter().cloned().collect())
    }

    pub fn rest(&self) -> Result<&Term> {
        rhs(&self.unfolded)
    }

    pub fn substituted(&self, subst: &Subst) -> Result<Leaf> {
        let each = |terms: &[Term]| terms.iter().map(|it| it.subst(subst)).collect::<peri_kernel::Result<Vec<_>>>();
        Ok(Leaf {
            variables: self.variables.clone(),
            conditions: each(&self.conditions)?,
            unfolded: self.unfolded.subst(subst)?,
        })
    }

    /// With only the variables that it uses, in their order there.
    pub fn pruned(&self) -> Result<Leaf> {
        let mut variables: Vec<Term> = Vec::new();
        for variable in self.patterns()?.iter().chain(&self.conditions).flat_map(free_vars) {
            if self.variables.contains(&variable) && !variables.contains(&variable) {
                variables.push(variable);
            }
        }
        Ok(Leaf { variables, ..self.clone() })
    }

    /// Pruned, and with names that can be written. The variables that the user has named choose first, and the others
    /// are named after their `hints`.
    pub fn named(&self, given: &[(Term, Name)], hints: &[(Term, Name)], taken: &[Term]) -> Result<Leaf> {
        let variables = self.pruned()?.variables;
        let (mut names, mut renamed) = (Names::of(taken), variables.clone());
        for (variable, name) in given.iter().chain(hints) {
            if let Some(slot) = renamed.iter_mut().find(|it| *it == variable) {
                *slot = names.variable(*name, variable.ty());
            }
        }
        Ok(Leaf { variables: renamed.clone(), ..self.substituted(&replacing(&variables, &renamed))? })
    }

    /// `∀ variables • conditions ⟹ claim`
    pub fn statement(&self, claim: Term) -> Result<Term> {
        mk_foralls(&self.variables, mk_imps(&self.conditions, claim)?)
    }

    /// Proves such a statement from its claim.
    pub fn close(&self, thm: Thm) -> Result<Thm> {
        generalize_all(&self.variables, &disch_all(&self.conditions, thm)?)
    }

    /// The claim of such a statement, under the conditions.
    pub fn open(&self, statement: &Thm) -> Result<Thm> {
        let instance = self.variables.iter().try_fold(statement.clone(), |thm, variable| spec(&thm, variable))?;
        mp_all(instance, &assume_all(&self.conditions)?)
    }

    /// The equation of this case, from `∀ x • f(x) = body` and the constants that the functions have become.
    pub fn equation(&self, whole: &Thm, defined: &Subst) -> Result<Thm> {
        let leaf = self.substituted(defined)?;
        let instance = leaf.patterns()?.iter().try_fold(whole.clone(), |thm, pattern| spec(&thm, pattern))?;
        leaf.close(instance.trans(&beta_head(leaf.unfolded.sides()?.0)?.sym()?)?.trans(&leaf.unfolded)?)
    }
}
