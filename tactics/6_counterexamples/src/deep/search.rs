//! Refuting a statement about loops, and the choice between the solver and the bounded search.
//! It must not know how rules are made or replayed.

use super::replay::{Replay, length};
use super::rules::Rules;
use super::ways::{Unfolder, Way, fields};
use crate::cases::{Case, Observed, Shape, Splitter};
use crate::counterexample::{Counterexample, Ending, Witness};
use crate::evaluation::Limit;
use crate::statements::{Outcome, search};
use peri_budgets::errors::Exceeded;
use peri_hol::logic::*;
use peri_hol::search::Effort;
use peri_hol::{Error, Knowledge, Result};
use peri_horn::{Inference, Leg};
use peri_kernel::{Name, Subst, Term, Thm};

/// For a run of no more steps than this, the bounded search is asked for a shortest one.
const SHALLOW: i64 = 12;

/// `None` for a failure after which the bounded search may still succeed.
fn attempted<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error.is_fatal() && !matches!(error, Error::Limit(Exceeded::Workload(_))) => Err(error),
        outcome => Ok(outcome.ok()),
    }
}

/// Like [`search`], for a statement about loops. It also finds faults past the bound on rounds.
pub fn search_loops(knowledge: &Knowledge, statement: &Term, effort: Effort) -> Result<Outcome> {
    let bounded = |effort| search(knowledge, statement, effort);
    let Some(mut deep) = attempted(Deep::new(knowledge, statement))? else {
        return bounded(effort);
    };
    let is_complete = deep.rules.unfolder.is_complete && !deep.rules.locations.is_empty();
    let (effort, limit) = match attempted(peri_horn::find_fault(knowledge, &deep.rules.problem()?, effort))? {
        Some(Inference::Broken(legs)) => {
            let is_shallow = legs.iter().map(length).fold(0, i64::saturating_add) <= SHALLOW;
            if is_shallow && let Some(found @ Outcome::Refuted(_)) = attempted(bounded(Effort::Low))? {
                return Ok(found);
            } else if let Some(found) = attempted(deep.confirm(statement, &legs))? {
                return Ok(Outcome::Refuted(Box::new(found)));
            }
            (effort, None)
        }
        Some(Inference::Found { .. }) if is_complete => return Ok(Outcome::NothingFound(None)),
        // The solver has looked much deeper than the bounded search can.
        Some(Inference::Stuck { limit: peri_horn::Limit::Steps(steps), .. }) if is_complete => {
            (Effort::Low, usize::try_from(steps).ok().map(Limit::Steps))
        }
        _ => (effort, None),
    };
    match bounded(effort) {
        // It cannot calculate a loop that is not productive, but that has been searched here.
        Err(Error::Recursion { .. }) => Ok(Outcome::NothingFound(limit.or(Some(Limit::Divergence)))),
        Ok(Outcome::NothingFound(own)) => Ok(Outcome::NothingFound(limit.or(own))),
        outcome => outcome,
    }
}

struct Deep<'k> {
    rules: Rules<'k>,
    cases: Vec<Case>,
}

impl<'k> Deep<'k> {
    fn new(knowledge: &'k Knowledge, statement: &Term) -> Result<Deep<'k>> {
        if statement.is_polymorphic() {
            return Err(Error::shape("a statement without type variables", statement));
        }
        let cases = Splitter::with_silent_loops(knowledge, Case::new(statement)?)?;
        let mut rules =
            Rules { unfolder: Unfolder::new(knowledge, statement), locations: Vec::new(), rules: Vec::new() };
        for (position, case) in cases.iter().enumerate() {
            if let Shape::Run(_, _, observed) = &case.shape {
                let denial = denial(&mut rules.unfolder, case, observed)?;
                rules.unfolder.ways(denial)?.iter().try_for_each(|way| rules.add_fault(position, way))?;
            } else {
                rules.unfolder.is_complete = false;
            }
        }
        // The parts of any other claim may have been passed over.
        rules.unfolder.is_complete &= cases.len() <= 3 && as_conj(statement).is_none();
        Ok(Deep { rules, cases })
    }

    fn confirm(&mut self, statement: &Term, legs: &[Leg]) -> Result<Counterexample> {
        let (knowledge, wrong) = (self.rules.unfolder.knowledge, || Error::shape("a run to a fault", statement));
        let last = legs.iter().flat_map(|leg| &leg.steps).last().ok_or_else(wrong)?;
        let (case, tracked) = self.rules.rules[last.obligation].end.clone().ok_or_else(wrong)?;
        let mut replay = Replay::new(&mut self.rules, tracked[0].ty())?;
        let negation = not_intro(statement, &replay.run(legs)?)?;
        let (trace, values) = (replay.trace.finish()?, replay.values);
        let tracked = tracked[1..].iter().map(|it| self.rules.unfolder.simplifier.normal_form(&it.subst(&values)?));
        let (tracked, case) = (tracked.collect::<Result<Vec<_>>>()?, &self.cases[case]);
        let (Shape::Run(part, actor, _), [initial, last, further, parameters @ ..]) = (&case.shape, &tracked[..])
        else {
            return Err(wrong());
        };
        if !negation.hyps().iter().all(|law| knowledge.signature.dictionary_of_law(law).is_some()) {
            return Err(wrong());
        }
        let observed = Observed { initial: initial.clone(), trace, last: last.clone(), further: further.clone() };
        let mut witness = Witness::of(knowledge, &Shape::Run(*part, *actor, observed), &Subst::default())?;
        let mut parameters =
            Vec::from_iter(case.parameters.iter().map(|(name, _)| *name).zip(parameters.iter().cloned()));
        // Of data that a loop carries along, the proof says only that they exist.
        let keep_known = |values: &mut Vec<(Name, Term)>| values.retain(|(_, value)| free_vars(value).is_empty());
        keep_known(&mut parameters);
        if let Witness::Run(run) = &mut witness {
            keep_known(&mut run.initial);
            if let Ending::Ends(values) | Ending::Waits(values) = &mut run.ending {
                keep_known(values);
            }
        }
        Ok(Counterexample { negation, types: Vec::new(), parameters, witness })
    }
}

/// The way that proves `false` from the premises of the case and the denial of its conclusion.
fn denial(unfolder: &mut Unfolder<'_>, case: &Case, observed: &Observed) -> Result<Way> {
    let terms = case.unknowns.iter().map(|x| Ok((x.clone(), unfolder.fresh(x.ty())?))).collect::<Result<Vec<_>>>()?;
    let own = terms.iter().flat_map(|(_, value)| fields(value)).collect();
    let fresh = Subst { types: Vec::new(), terms };
    let (mut thm, mut premises) = (case.implication()?.subst(&fresh)?, Vec::new());
    while let Some((premise, _)) = as_imp(thm.concl()) {
        premises.push(premise.clone());
        thm = undisch(&thm)?;
    }
    premises.push(mk_not(thm.concl())?);
    let absurd = contradiction(&Thm::assume(&mk_not(thm.concl())?)?, &thm)?;
    let shown = [&observed.trace, &observed.initial, &observed.last, &observed.further].into_iter();
    let tracked = shown.chain(case.parameters.iter().map(|(_, value)| value)).map(|it| Ok(it.subst(&fresh)?));
    Ok(Way::new(absurd, premises, own, tracked.collect::<Result<_>>()?))
}
