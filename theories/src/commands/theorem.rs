//! `theorem` and `instance`.

use super::Command;
use crate::error::Located;
use crate::proof::{Proof, Scope, Statement};
use crate::{Context, Mistake, Result};
use peri_kernel::{Name, Term, Thm};
use peri_syntax::{Declaration, Span};
use peri_tactics::logic::{arguments, as_constant, as_var, eqt_elim, free_vars, head};
use peri_tactics::{Goal, Progress, limits};

pub(super) fn theorem(command: &mut Command<'_>) -> Result<()> {
    let (name, span) = command.new_name()?;
    let attributes = command.attributes()?;
    state_and_prove(command, name, span, &attributes, |_, _| Ok(()))
}

/// `instance name : trace_algebra(list_traces) by …`
pub(super) fn instance(command: &mut Command<'_>) -> Result<()> {
    let (name, span) = command.new_name()?;
    state_and_prove(command, name, span, &["instance".into()], |context, claim| {
        let dictionary =
            arguments(claim).last().copied().filter(|d| context.signature().law_of(d).as_ref() == Some(claim));
        let refusal =
            || Mistake::Refused("an instance states the law of a class for a constant", Some(claim.clone())).at(span);
        context.declare(Declaration::Instance(dictionary.and_then(|d| as_constant(head(d))).ok_or_else(refusal)?));
        Ok(())
    })
}

fn state_and_prove(
    command: &mut Command<'_>,
    name: Name,
    span: Span,
    attributes: &[Name],
    declare: impl Fn(&mut Context, &Term) -> Result<()>,
) -> Result<()> {
    command.context.claim_theorem(name, span, &command.origin)?;
    let written = Statement::parse(&mut command.parser)?;
    let (claim, opened) = command.unless_cut_short(written.open_theorem(&command.context))?;
    let (context, origin) = (command.context.clone(), command.origin.clone());
    let with = |thm: Thm| {
        let mut next = context.clone();
        declare(&mut next, &claim)?;
        next.add_theorem(name, thm, attributes, &origin);
        Ok::<Context, crate::Error>(next)
    };
    command.fallback = Some(with(Thm::oracle("failed".into(), &[], &claim).at(span)?)?);
    let thm = command.prove(&claim, opened)?;
    command.context = with(thm)?;
    Ok(())
}

impl Command<'_> {
    /// Reads the proof that ends the item, and runs it on `claim` as it stands.
    pub fn prove_claim(&mut self, claim: &Term) -> Result<Thm> {
        self.prove(claim, Progress::unchanged(Goal::new(claim.clone())))
    }

    fn prove(&mut self, claim: &Term, opened: Progress) -> Result<Thm> {
        self.statement = Some(claim.clone());
        let proof = Proof::parse(&mut self.parser, &mut Scope::new(&self.context))?;
        self.parser.expect_end()?;
        let thm = self.context.conclude(claim, &proof, opened)?;
        self.rests_on = thm.tags().to_vec();
        self.assumes = thm.hyps().to_vec();
        Ok(thm)
    }
}

impl Context {
    /// The theorem `claim`, by running the proof on the goals that it was opened into.
    pub(crate) fn conclude(&self, claim: &Term, proof: &Proof, opened: Progress) -> Result<Thm> {
        let thm = self.discharge_instances(proof.close(self, opened)?, proof.span)?;
        if thm.concl() != claim {
            return Err(Mistake::Internal("a tactic proved something other than its goal".into()).at(proof.span));
        }
        // The proof may have renamed bound variables, and users instantiate them by name.
        Thm::refl(claim).and_then(|same| same.eq_mp(&thm)).at(proof.span)
    }

    /// Proves the class laws that a proof assumed of particular types. That of a type variable stays, but
    /// only if the statement uses class operations on it: otherwise nothing in the text would hint at
    /// the hypothesis, and a class that has no instance would prove `false`.
    pub(crate) fn discharge_instances(&self, mut thm: Thm, span: Span) -> Result<Thm> {
        let (signature, instances) = (self.signature(), self.knowledge.rule_set("instance"));
        let dictionaries = free_vars(thm.concl()).into_iter().filter(|free| signature.is_dictionary(free.ty()));
        let subjects: Vec<Name> = dictionaries.flat_map(|dictionary| dictionary.ty().vars()).copied().collect();
        let is_shown = |d: &Term| as_var(d).is_some() && d.ty().vars().iter().all(|var| subjects.contains(var));
        let stays = |law: &Term| {
            arguments(law).last().is_some_and(|d| is_shown(d) && signature.law_of(d).as_ref() == Some(law))
        };
        while let Some(law) = thm.hyps().iter().find(|law| !stays(law)).cloned() {
            limits::tick().at(span)?;
            let mut rules = Vec::new();
            instances.candidates(&law, &mut rules);
            let proof = rules.iter().find_map(|rule| rule.rewrite(signature, &law).transpose()).transpose().at(span)?;
            let proof = proof.filter(|proof| !proof.hyps().contains(&law));
            let proof = proof.ok_or_else(|| {
                Mistake::Refused("the proof rests on a law that no instance gives", Some(law.clone())).at(span)
            })?;
            thm = eqt_elim(&proof).at(span)?.prove_hyp(&thm);
        }
        Ok(thm)
    }
}
