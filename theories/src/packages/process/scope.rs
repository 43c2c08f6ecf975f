//! Statements about a process for all values of its parameters. It must not know the other processes.

use super::names::theorem;
use peri_kernel::{Term, Thm, Type};
use peri_tactics::logic::*;
use peri_tactics::{Error, Knowledge, Result};

/// What may be known of an action.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Health {
    Srd,
    Ncsp,
    Process,
}

impl Health {
    pub fn name(self) -> &'static str {
        match self {
            Health::Srd => "SRD",
            Health::Ncsp => "NCSP",
            Health::Process => "Process",
        }
    }

    /// The claim that the action has it, as the library's laws write it.
    pub fn of(self, knowledge: &Knowledge, action: &Term) -> Result<Term> {
        let law = if self == Health::Srd { theorem::Process_SRD } else { theorem::Process_NCSP };
        let law = spec_at(&knowledge.theorem(law)?, [action])?;
        let (process, healthy) = as_imp(law.concl()).ok_or_else(|| Error::shape("an implication", law.concl()))?;
        Ok(if self == Health::Process { process } else { healthy }.clone())
    }
}

/// The parameters of a process, and what is assumed of those that are actions.
pub(super) struct Scope {
    params: Vec<Term>,
    /// `true` if no parameter is an action.
    pub premise: Term,
}

impl Scope {
    pub fn new(knowledge: &Knowledge, params: &[Term], action: Type, health: Health) -> Result<Scope> {
        let mut premises = Vec::new();
        for param in params.iter().filter(|param| split_function(param.ty()).1 == action) {
            let (mut call, mut inputs) = (param.clone(), Vec::new());
            while call.ty() != action {
                inputs.push(fresh_argument(&call, &Vec::from_iter(params))?);
                call = apply(param, &inputs)?;
            }
            premises.push(mk_foralls(&inputs, health.of(knowledge, &call)?)?);
        }
        Ok(Scope { params: params.to_vec(), premise: mk_conjs(&premises)? })
    }

    /// `∀ params • premise ⟹ claim`, without a premise that is `true`.
    pub fn state(&self, claim: Term) -> Result<Term> {
        mk_foralls(&self.params, if is_true(&self.premise) { claim } else { mk_imp(&self.premise, &claim)? })
    }

    /// From such a statement, gives `premise ⊢ claim`.
    pub fn open(&self, thm: &Thm) -> Result<Thm> {
        let instance = self.params.iter().try_fold(thm.clone(), |thm, param| spec(&thm, param))?;
        if is_true(&self.premise) { Ok(instance) } else { undisch(&instance) }
    }

    /// The converse of [`Scope::open`].
    pub fn close(&self, thm: &Thm) -> Result<Thm> {
        generalize_all(&self.params, &if is_true(&self.premise) { thm.clone() } else { disch(&self.premise, thm)? })
    }

    /// From such a statement, gives `premise ⟹ claim`, even if the premise is `true`.
    pub fn to_implication(&self, thm: &Thm) -> Result<Thm> {
        disch(&self.premise, &self.open(thm)?)
    }

    /// The converse of [`Scope::to_implication`].
    pub fn to_statement(&self, thm: &Thm) -> Result<Thm> {
        generalize_all(&self.params, &if is_true(&self.premise) { mp(thm, &truth()?)? } else { thm.clone() })
    }
}
