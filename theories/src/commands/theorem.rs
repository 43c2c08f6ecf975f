//! `theorem` and `instance`.

use super::{Command, Scrutiny};
use crate::class_laws::INSTANCES;
use crate::error::Located;
use crate::proof::{Proof, Scope, Statement, trail};
use crate::report::FAILED;
use crate::warnings::Claim;
use crate::{Context, Mistake, Result};
use peri_kernel::{Name, Term, Thm};
use peri_syntax::{Declaration, Span};
use peri_tactics::logic::{as_constant, free_vars, head};
use peri_tactics::{Goal, Progress, findings};

pub(super) fn theorem(command: &mut Command<'_>) -> Result<()> {
    let (name, span) = command.new_name()?;
    let attributes = command.attributes()?;
    state_and_prove(command, name, span, &attributes, |_, _| Ok(()))
}

/// `instance name : trace_algebra(list_traces) by …`
pub(super) fn instance(command: &mut Command<'_>) -> Result<()> {
    let (name, span) = command.new_name()?;
    state_and_prove(command, name, span, &[INSTANCES.into()], |context, claim| {
        let dictionary = context.signature().dictionary_of_law(claim);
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
    let (claim, opened) = command.open(&written)?;
    let (context, origin) = (command.context.clone(), command.origin.clone());
    let with = |thm: Thm| {
        let mut next = context.clone();
        declare(&mut next, &claim)?;
        next.add_theorem(name, thm, attributes, &origin);
        Ok::<Context, crate::Error>(next)
    };
    command.fallback = Some(with(Thm::oracle(FAILED.into(), &[], &claim).at(span)?)?);
    if matches!(command.scrutiny, Scrutiny::StatementOnly | Scrutiny::ReadOnly)
        && !attributes.contains(&INSTANCES.into())
    {
        let laws: Vec<Term> = free_vars(&claim).iter().filter_map(|it| context.signature().law_of(it)).collect();
        if command.scrutiny == Scrutiny::ReadOnly {
            Proof::parse(&mut command.parser, &mut Scope::new(&context))?;
            command.parser.expect_end()?;
        }
        command.context = with(Thm::oracle(crate::loader::DEFERRED.into(), &laws, &claim).at(span)?)?;
        while !command.parser.at_end() {
            command.parser.advance();
        }
        return Ok(());
    }
    let goal = opened.goals.first().cloned();
    let thm = command.prove(&claim, opened)?;
    command.context = with(thm.clone())?;
    let (assumptions, written) = (written.assumptions_span(), written.claim);
    command.proved = goal.map(|goal| Claim { goal, written, assumptions, thm });
    Ok(())
}

impl Command<'_> {
    /// The closed statement, and the goal with its parameters fixed and its assumptions made.
    pub(super) fn open(&mut self, written: &Statement) -> Result<(Term, Progress)> {
        let opened = self.unless_cut_short(written.open_theorem(&self.context))?;
        self.warnings.extend(opened.guessed_subtraction.map(crate::warnings::natural_subtraction));
        Ok((opened.statement, opened.progress))
    }

    /// Reads the proof that ends the item, and runs it on `claim` as it stands.
    pub fn prove_claim(&mut self, claim: &Term) -> Result<Thm> {
        self.prove(claim, Progress::unchanged(Goal::new(claim.clone())))
    }

    fn prove(&mut self, claim: &Term, opened: Progress) -> Result<Thm> {
        self.statement = Some(claim.clone());
        let start = self.parser.peek().span;
        trail::stage(self.parser.rest(), start.start, &opened.goals);
        let again = trail::is_wanted().then(|| self.parser.clone());
        let read = Proof::parse(&mut self.parser, &mut Scope::new(&self.context));
        let read = read.and_then(|proof| self.parser.expect_end().map(|()| proof));
        if let (Err(_), Some(mut parser), Some(goal)) = (&read, again, opened.goals.first()) {
            // What the beginning infers is no part of the report.
            findings::gather(|| Proof::run_beginning(&mut parser, &self.context, goal));
        }
        let proof = read?;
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
}
