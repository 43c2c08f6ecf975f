//! The states in which a specification may be after a trace, each with the proof that it can get there.
//! It must not know the implementation, beyond the events that it may do.

use super::controls::{Form, Move, State};
use super::machine::Machine;
use super::names::{constant, theorem};
use super::paths::Path;
use super::terms::{beyond, each_with, giving, numbered};
use crate::laws::operand;
use crate::obstacle::Outcome;
use peri_hol::logic::*;
use peri_kernel::{Subst, Term, Thm};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

const MAX_MEMBERS: usize = 400;
/// A silent loop over constants is followed for so many rounds before the search makes a point of it.
const MAX_ROUNDS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// Its silent moves are still to be followed.
    Fresh,
    Followed,
    /// It chooses a value, which is guessed anew at each point from what the implementation does there.
    Choosing,
    /// It has gone round a silent loop, and goes on from the next point.
    Looping,
}

#[derive(Clone)]
pub struct Member {
    pub state: State,
    /// `⊢ Reaches(N, t, state)`
    pub reaches: Thm,
    pub stage: Stage,
    pub is_guess: bool,
    /// The states before it since the last point.
    before: Vec<State>,
}

/// A move that a member may make, if the condition holds.
pub struct Offer<'m> {
    pub member: &'m Member,
    number: usize,
    values: Subst,
    pub condition: Term,
}

impl Member {
    pub fn new(state: State, reaches: Thm, stage: Stage) -> Member {
        Member { state, reaches, stage, is_guess: false, before: Vec::new() }
    }

    fn after_silent(&self, state: State, reaches: Thm, is_guess: bool) -> Member {
        let before = [&self.before[..], std::slice::from_ref(&self.state)].concat();
        let rounds = Vec::from_iter(before.iter().filter(|it| it.control.number == state.control.number));
        let is_changing = |earlier: &&State| {
            earlier.data.iter().zip(&state.data).any(|(old, new)| old != new && new.free_mask() != 0)
        };
        let stage =
            if rounds.len() > MAX_ROUNDS || rounds.iter().any(is_changing) { Stage::Looping } else { Stage::Fresh };
        Member { state, reaches, stage, is_guess: is_guess || self.is_guess, before }
    }
}

impl Machine<'_> {
    /// `first ⊓ second ⊓ …`, with its proof of `Reaches` if the members have one.
    pub fn choice_of(&mut self, members: &[Member]) -> Outcome<Thm> {
        let (last, others) = members.split_last().ok_or_else(|| beyond("the specification has no state"))?;
        others
            .iter()
            .rev()
            .try_fold(last.reaches.clone(), |rest, it| self.by(theorem::Reaches_choice, &[], &[&it.reaches, &rest]))
    }

    /// The choice between the states, and they as its members.
    pub fn members_of(&mut self, states: &[(State, bool)]) -> Outcome<(Term, Vec<Member>)> {
        let mut terms = states.iter().map(|(state, _)| state.term()).collect::<Outcome<Vec<_>>>()?;
        let last = terms.pop().ok_or_else(|| beyond("the specification has no state"))?;
        let whole = terms.iter().rev().try_fold(last, |rest, term| self.laws.binary(constant::choice, term, &rest))?;
        let (mut rest, mut members) = (self.by(theorem::Reaches_self, &[&whole], &[])?, Vec::new());
        for (position, (state, is_followed)) in states.iter().enumerate() {
            let mut own = rest.clone();
            if position < terms.len() {
                (own, rest) =
                    (self.by(theorem::Reaches_left, &[], &[&rest])?, self.by(theorem::Reaches_right, &[], &[&rest])?);
            }
            members.push(Member::new(state.clone(), own, if *is_followed { Stage::Followed } else { Stage::Fresh }));
        }
        Ok((whole, members))
    }

    /// Follows silent moves as far as the path decides their guards, and gives one guard that it does not.
    /// The `events`, if given, are those from which chosen values are guessed.
    pub fn follow(
        &mut self,
        path: &Path,
        members: Vec<Member>,
        events: Option<&[Term]>,
    ) -> Outcome<(Vec<Member>, Option<Term>)> {
        let key = |member: &Member| (member.state.control.number, member.state.data.clone());
        let mut seen = FxHashSet::default();
        let mut pending = VecDeque::from_iter(members.into_iter().filter(|member| seen.insert(key(member))));
        let (mut done, mut undecided) = (Vec::new(), None);
        while let Some(mut member) = pending.pop_front() {
            if done.len() > MAX_MEMBERS {
                return Err(beyond(format!(
                    "the specification can be in more than {MAX_MEMBERS} states after one trace"
                )));
            }
            let behaviour = self.behaviour(&member.state.control)?;
            let Some(behaviour) = behaviour.filter(|_| member.stage == Stage::Fresh) else {
                member.stage = if member.stage == Stage::Fresh { Stage::Followed } else { member.stage };
                done.push(member);
                continue;
            };
            let (mut next, mut stage, mut is_stable) = (Vec::new(), Stage::Followed, true);
            for step in behaviour.moves.iter().filter(|step| step.event.is_none()) {
                let (all, is_choice) = self.silent_values(&member.state, step, events)?;
                stage = if is_choice && stage == Stage::Followed { Stage::Choosing } else { stage };
                for values in all {
                    let guard = step.guard.subst(&values)?;
                    match self.decide(path, &guard)? {
                        Some((true, thm)) => next.push((self.take(step, &values, &thm)?, is_choice)),
                        Some((false, _)) => {}
                        None => (stage, undecided) = (Stage::Fresh, undecided.or(Some(guard))),
                    }
                }
            }
            for ((state, step), is_guess) in next.into_iter().filter(|_| stage != Stage::Fresh) {
                let reaches = self.by(theorem::Reaches_silent_last, &[], &[&member.reaches, &step])?;
                pending.extend(Some(member.after_silent(state, reaches, is_guess)).filter(|it| seen.insert(key(it))));
                is_stable = false;
            }
            if is_stable || stage != Stage::Followed || self.may_do_event(path, &member.state, &behaviour.moves)? {
                done.push(Member { stage, ..member });
            }
        }
        Ok((done, undecided))
    }

    fn may_do_event(&mut self, path: &Path, state: &State, moves: &[Move]) -> Outcome<bool> {
        for step in moves.iter().filter(|step| step.event.is_some()) {
            let guard = step.guard.subst(&state.values())?;
            if self.witnesses(&step.variables, &guard)?.is_some()
                && !matches!(self.decide(path, &guard)?, Some((false, _)))
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The values at which a silent move is tried, and whether those are only some of many.
    fn silent_values(&mut self, state: &State, step: &Move, events: Option<&[Term]>) -> Outcome<(Vec<Subst>, bool)> {
        let Some((values, open)) = self.witnesses(&step.variables, &step.guard.subst(&state.values())?)? else {
            return Ok((Vec::new(), false));
        };
        let Some(events) = events.filter(|_| !open.is_empty()) else {
            return Ok((Vec::from_iter(open.is_empty().then(|| step.at(state, &values))), !open.is_empty()));
        };
        let chosen = Vec::from_iter(open.iter().enumerate().map(|(i, it)| numbered("".into(), 'g', i, it.ty())));
        let values = each_with(&values, &giving(&open, &chosen))?;
        let (next, mut guesses) = (step.next.with(&step.at(state, &values))?, Vec::new());
        for then in self.behaviour(&next.control)?.iter().flat_map(|it| &it.moves) {
            for (own, event) in then.event.iter().flat_map(|own| events.iter().map(move |event| (own, event))) {
                let same = mk_eq(&own.subst(&next.values())?, event)?;
                guesses.extend(
                    self.witnesses(&[&then.variables[..], &chosen].concat(), &same)?
                        .map(|(all, _)| all[then.variables.len()..].to_vec()),
                );
            }
        }
        guesses.extend(guesses.is_empty().then(|| chosen.clone()));
        let plain = self.plain_values(&chosen)?;
        let at =
            |guess: &Vec<Term>| Ok(step.at(state, &each_with(&each_with(&values, &giving(&chosen, guess))?, &plain)?));
        Ok((guesses.iter().map(at).collect::<Outcome<_>>()?, true))
    }

    /// The moves of the members that may have this event.
    pub fn offers<'m>(&mut self, members: &'m [Member], event: &Term) -> Outcome<Vec<Offer<'m>>> {
        let channel = |event: &Term| as_constant(head(event)).filter(|it| self.knowledge.is_constructor(*it));
        let (wanted, knowledge, mut offers) = (channel(event), self.knowledge, Vec::new());
        for member in members {
            for (number, step) in
                self.behaviour(&member.state.control)?.iter().flat_map(|it| it.moves.iter().enumerate())
            {
                let Some(own) = &step.event else { continue };
                if as_constant(head(own))
                    .zip(wanted)
                    .is_some_and(|(own, wanted)| own != wanted && knowledge.is_constructor(own))
                {
                    continue;
                }
                let values = member.state.values();
                let condition = mk_conj(&step.guard.subst(&values)?, &mk_eq(&own.subst(&values)?, event)?)?;
                let Some((values, open)) = self.witnesses(&step.variables, &condition)? else { continue };
                let values = each_with(&values, &self.plain_values(&open)?)?;
                let condition = condition.subst(&giving(&step.variables, &values))?;
                offers.push(Offer { member, number, values: step.at(&member.state, &values), condition });
            }
        }
        Ok(offers)
    }

    /// The member after an offer whose condition holds.
    pub fn after_offer(&mut self, offer: &Offer<'_>, condition: &Thm) -> Outcome<Member> {
        let behaviour =
            self.behaviour(&offer.member.state.control)?.ok_or_else(|| beyond("a state has lost its moves"))?;
        let (state, step) = self.take(&behaviour.moves[offer.number], &offer.values, &conjunct1(condition)?)?;
        let step = self.by(theorem::Reaches_same_event, &[], &[&step, &conjunct2(condition)?])?;
        Ok(Member::new(
            state,
            self.by(theorem::Reaches_silent_first, &[], &[&offer.member.reaches, &step])?,
            Stage::Fresh,
        ))
    }

    /// `CDF` after the event, if that is the specification.
    pub fn still_live(&mut self, members: &[Member], event: &Term) -> Outcome<Option<Member>> {
        let [member] = members else { return Ok(None) };
        if member.state.control.form != Form::Other {
            return Ok(None);
        }
        let (itself, nothing) = (operand(member.reaches.concl(), 0)?, operand(member.reaches.concl(), 1)?);
        let trace = self.laws.binary(constant::Cons, event, nothing)?;
        Ok(Some(Member::new(
            member.state.clone(),
            self.by(theorem::CDF_after, &[itself, &trace], &[])?,
            Stage::Followed,
        )))
    }
}
