//! A variable that stands for a function while a proof is made, so that no redex appears where it is applied.
//! It must not know what is being proved.

use crate::Result;
use crate::logic::*;
use peri_kernel::{Term, Thm};

/// `variable = λ x, y • body`, assumed.
pub struct Abbreviation(Thm);

impl Abbreviation {
    pub fn new(variable: &Term, parameters: &[Term], body: &Term) -> Result<Abbreviation> {
        Ok(Abbreviation(Thm::assume(&mk_eq(variable, &lambdas(parameters, body)?)?)?))
    }

    /// `⊢ variable(a, b) = body[a, b/x, y]`, under the assumption.
    pub fn at(&self, values: &[Term]) -> Result<Thm> {
        unfold_at(&self.0, &Vec::from_iter(values))
    }

    /// Does away with the assumptions, in a theorem that mentions their variables nowhere else.
    pub fn discharge_all(abbreviations: &[Abbreviation], thm: Thm) -> Result<Thm> {
        abbreviations.iter().try_fold(thm, |thm, Abbreviation(assumed)| {
            let (variable, value) = assumed.sides()?;
            Ok(Thm::refl(value)?.prove_hyp(&inst(&thm, &[(variable, value)])?))
        })
    }
}
