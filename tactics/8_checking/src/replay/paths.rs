//! Theorems `Reaches(state, trace, state)`, from single moves. It must not know any operator but the internal choice.

use super::lemmas::Replay;
use super::moves::Side;
use crate::names::{constant, theorem};
use crate::obstacle::Outcome;
use peri_kernel::{Term, Thm};
use peri_machines::{Closure, Event, Move, Origin, State, halves};

impl Replay<'_> {
    pub fn cons(&mut self, event: Event, trace: &Term) -> Outcome<Term> {
        let event = self.item(event.0);
        self.system.model.laws.binary(constant::Cons, &event, trace)
    }

    /// `⊢ {move} ⊆ moves of the state`, for the first move that is `wanted`.
    pub(super) fn has_move(&mut self, state: State, wanted: &dyn Fn(Move) -> bool) -> Outcome<Thm> {
        let (moves, mut way) = (self.steps(state)?.moves, Vec::new());
        let Some(step) = moves.locate(wanted, &mut way) else { return Err(self.astray(state)) };
        if let Some(known) = self.lemmas.members.get(&(state, step)) {
            return Ok(known.clone());
        }
        let mut part = self.by(theorem::moves_all, &[&moves.term], &[])?;
        for side in way.into_iter().rev() {
            let law = if matches!(side, Side::Left) { theorem::moves_left } else { theorem::moves_right };
            part = self.by(law, &[], &[&part])?;
        }
        self.lemmas.members.insert((state, step), part.clone());
        Ok(part)
    }

    pub(super) fn has_event(&mut self, state: State, event: Event) -> Outcome<Thm> {
        self.has_move(state, &|step| step.event == Some(event))
    }

    pub(super) fn one_move(&mut self, state: State, step: Move) -> Outcome<Thm> {
        let (steps, member) = (self.steps(state)?, self.has_move(state, &|other| other == step)?);
        let law = if step.is_silent() { theorem::Reaches_Silent } else { theorem::Reaches_Visible };
        self.by(law, &[], &[&steps.thm, &member])
    }

    pub(super) fn along(&mut self, start: State, path: &[Move]) -> Outcome<Thm> {
        let last = self.term(path.last().map_or(start, |step| step.target))?;
        let mut rest = self.by(theorem::Reaches_self, &[&last], &[])?;
        for (position, step) in path.iter().enumerate().rev() {
            let first = self.stride(position.checked_sub(1).map_or(start, |before| path[before].target), *step)?;
            let law = if step.is_silent() { theorem::Reaches_silent_first } else { theorem::Reaches_event_first };
            rest = self.by(law, &[], &[&first, &rest])?;
        }
        Ok(rest)
    }

    /// `⊢ Reaches(start, ⟨⟩, member)`, for a member of its closure.
    pub(super) fn silently(&mut self, start: State, closure: &Closure, member: State) -> Outcome<Thm> {
        if let Some(known) = self.lemmas.silently.get(&(start, member)) {
            return Ok(known.clone());
        }
        let thm = match closure.parent(member) {
            Some(parent) => self.after_silence(start, closure, parent, Move::silent(member))?,
            None => self.along(start, &[])?,
        };
        self.lemmas.silently.insert((start, member), thm.clone());
        Ok(thm)
    }

    fn after_silence(&mut self, start: State, closure: &Closure, member: State, step: Move) -> Outcome<Thm> {
        let last = self.one_move(member, step)?;
        if member == start {
            return Ok(last);
        }
        let first = self.silently(start, closure, member)?;
        self.by(theorem::Reaches_silent_first, &[], &[&first, &last])
    }

    /// `⊢ Reaches(start, ⟨event⟩, the choice of the targets)`
    pub(super) fn reaches_choice(
        &mut self,
        start: State,
        closure: &Closure,
        event: Event,
        origins: &[Origin],
    ) -> Outcome<Thm> {
        let Some((left, right)) = halves(origins) else {
            let Origin { member, target } = origins[0];
            return self.after_silence(start, closure, member, Move { event: Some(event), target });
        };
        let parts =
            [self.reaches_choice(start, closure, event, left)?, self.reaches_choice(start, closure, event, right)?];
        self.by(theorem::Reaches_choice, &[], &parts.each_ref())
    }
}
