//! The user's invariants, and which loops each is for. It must not know how a loop is verified.

use crate::blocks::Blocks;
use crate::names::constant;
use peri_hol::logic::*;
use peri_hol::rewrite::Match;
use peri_hol::{Error, Knowledge, Result};
use peri_kernel::{Name, Term, Type};

/// `∀ v • in_loop(A(v), I(v))`
struct Local {
    variables: Vec<Term>,
    action: Term,
    claim: Term,
    is_used: bool,
}

/// The local invariants of one action, which hold for the loops in it.
#[derive(Clone)]
pub struct Scope {
    /// The action's name, for messages.
    pub name: Option<Name>,
    /// Each with the position of the [`Local`] that it is an instance of.
    claims: Vec<(usize, Term)>,
}

pub struct Invariants<'k> {
    knowledge: &'k Knowledge,
    /// The type of actions.
    ty: Type,
    general: Vec<Term>,
    local: Vec<Local>,
}

impl<'k> Invariants<'k> {
    pub fn new(knowledge: &'k Knowledge, ty: Type, written: &[Term]) -> Result<Invariants<'k>> {
        let mut invariants = Invariants { knowledge, ty, general: Vec::new(), local: Vec::new() };
        let [for_all, in_loop] = [knowledge.constant(constant::pred_all)?, knowledge.constant(constant::in_loop)?];
        for invariant in written {
            let (mut variables, mut body) = (Vec::new(), invariant.clone());
            while let Some(function) = as_unary(&body, for_all) {
                let x = fresh_argument(function, &variables.iter().collect::<Vec<_>>())?;
                body = body_at(function, &x)?;
                variables.push(x);
            }
            let (action, claim) = match as_binary(&body, in_loop) {
                Some((action, claim)) => (action.clone(), claim.clone()),
                None => {
                    invariants.general.push(invariant.clone());
                    continue;
                }
            };
            if variables.iter().any(|x| !action.has_free(x)) {
                return Err(Error::shape("a `∀` over arguments of the action alone", invariant));
            }
            invariants.local.push(Local { variables, action, claim, is_used: false });
        }
        Ok(invariants)
    }

    /// What holds for the loops in `action`, if some invariant names it.
    pub fn scope_of(&self, action: &Term) -> Result<Option<Scope>> {
        let mut claims = Vec::new();
        for (position, local) in self.local.iter().enumerate() {
            let mut found = Match::new(&local.variables, false);
            if found.extend(&local.action, action) {
                claims.push((position, local.claim.subst(&found.subst())?));
            }
        }
        let name = as_constant(head(action)).filter(|c| !self.knowledge.is_opaque(*c)).map(|c| c.name());
        Ok((!claims.is_empty()).then_some(Scope { name, claims }))
    }

    /// The invariant of a loop whose nearest scope is `scope`, and that stands inside `blocks`.
    pub fn of_loop(&mut self, scope: Option<&Scope>, blocks: &Blocks<'_>) -> Result<Term> {
        let local = scope.map_or(&[][..], |scope| &scope.claims);
        local.iter().for_each(|(position, _)| self.local[*position].is_used = true);
        let written = self.general.iter().chain(local.iter().map(|(_, claim)| claim));
        let mut claims = written.filter_map(|claim| blocks.claim(claim).transpose());
        let Some(first) = claims.next().transpose()? else {
            let anything = Term::constant(self.knowledge.constant(constant::pred_true)?, self.ty)?;
            return Ok(blocks.claim(&anything)?.unwrap_or(anything));
        };
        let both = self.knowledge.constant(constant::pred_and)?;
        claims.try_fold(first, |all, claim| Ok(apply_constant(both, [&all, &claim?])?))
    }

    /// An invariant that no loop has taken is a slip, which would otherwise show as one that is too weak.
    pub fn check_all_used(&self) -> Result<()> {
        match self.local.iter().find(|local| !local.is_used) {
            Some(local) => Err(Error::shape("a part of the implementation that has a loop", &local.action)),
            None => Ok(()),
        }
    }
}
