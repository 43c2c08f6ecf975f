//! Animating the counterexample to a claim that has been refuted. It must not know how either is done.

use super::{Animation, Scope, listed, variables};
use crate::error::Located;
use crate::{Mistake, Result};
use peri_kernel::{Subst, Term};
use peri_syntax::Span;
use peri_tactics::evaluation::Values;
use peri_tactics::logic::*;
use peri_tactics::refute::{Actor, Counterexample, Run, Witness, refute};
use peri_tactics::search::Effort;

impl Scope<'_> {
    /// If `source[range]` names a refutation: the animation of its counterexample, at the start and after each event.
    pub fn replay(&self, source: &str, range: Span) -> Result<Option<Vec<Animation>>> {
        let (knowledge, name) = (&self.context.knowledge, source[range.start..range.end].trim());
        let Some(statement) = self.context.theorem(name.into()).and_then(|it| as_not(it.thm.concl())) else {
            return Ok(None);
        };
        let no_run = || Mistake::Refused("no run of an action is found against this claim", None).at(range);
        let found = refute(knowledge, statement, Effort::Normal).at(range)?.ok_or_else(no_run)?;
        let Witness::Run(run) = &found.witness else { return Err(no_run()) };
        let action = actor_of(&found, run).ok_or_else(no_run)?;
        let events = listed(knowledge, &run.trace).ok_or_else(no_run)?;
        let [trace, state, _] = super::parts_of(knowledge, action.ty()).ok_or_else(no_run)?;
        let begin = || {
            let mut values = Values::new(knowledge, &[&action]);
            let state = values.unknown(&mut None.into_iter(), state)?;
            let given = |(name, unknown)| Some((unknown, run.initial.iter().find(|it| it.0 == name)?.1.clone()));
            let terms = variables(&mut values, &state)?.into_iter().filter_map(given).collect();
            let state = state.subst(&Subst { types: Vec::new(), terms })?;
            Animation::start(self.context, super::only_argument(trace), &action, vec![(state, Vec::new())])
        };
        let first = begin().at(range)?.ok_or_else(no_run)?;
        let later = first.follow(&events)?;
        Ok(Some([vec![first], later].concat()))
    }
}

/// The action that makes the run, with the values of the claim's parameters.
fn actor_of(found: &Counterexample, run: &Run) -> Option<Term> {
    let (mut claim, mut values) = (as_not(found.negation.concl())?.clone(), found.parameters.iter());
    loop {
        claim = match (as_forall(&claim), as_imp(&claim)) {
            (Some(predicate), _) => body_at(predicate, &values.next()?.1).ok()?,
            (_, Some((_, conclusion))) => conclusion.clone(),
            _ => return arguments(&claim).into_iter().rev().nth(usize::from(run.actor == Actor::Left)).cloned(),
        };
    }
}
