//! The laws of each demand: its contract, what it demands after an event, and when a state may wait or end.
//! It must not know the induction that uses them.

use super::lemmas::Replay;
use super::moves::{Moves, Shape};
use crate::laws::mk_truth;
use crate::names::{constant, theorem};
use crate::obstacle::Outcome;
use peri_kernel::{Term, Thm};
use peri_machines::{Demand, Event, Model, Move, Observation, Refusals, Spec, State};

impl Replay<'_> {
    /// The contract that makes the demand.
    pub(super) fn spec_term(&mut self, spec: Spec) -> Outcome<Term> {
        if let Some(known) = self.lemmas.specs.get(&spec) {
            return Ok(known.clone());
        }
        let (name, operands) = match self.demands.demand(spec) {
            Demand::Nothing => return self.system.model.chaos(),
            Demand::Like(state) => return self.term(state),
            Demand::DeadlockFree => (constant::CDF, Vec::new()),
            Demand::Unless(event, rest) => (constant::unless, vec![self.item(event.0), self.spec_term(rest)?]),
            Demand::Avoiding(observation) => (constant::all_but, vec![self.observation_term(observation)?]),
            Demand::Starting(state) => (constant::starting, vec![self.steps(state)?.moves.term.clone()]),
            Demand::Agreeing(state) => (constant::agreeing, vec![self.term(state)?]),
            Demand::KeepingTo(alphabet, may_end) => {
                (constant::keeping_to, vec![self.item(alphabet.0), mk_truth(may_end)])
            }
            Demand::Overlooking(lost, state) => (constant::overlooking, vec![self.item(lost.0), self.term(state)?]),
        };
        let term = self.make(name, &Vec::from_iter(&operands))?;
        self.lemmas.specs.insert(spec, term.clone());
        Ok(term)
    }

    fn observation_term(&mut self, observation: Observation) -> Outcome<Term> {
        let (name, operand) = match observation {
            Observation::Diverging => (constant::Diverging, None),
            Observation::Doing(event) => (constant::Doing, Some(self.item(event.0))),
            Observation::Refusing(state) => (constant::Refusing, Some(self.steps(state)?.moves.term.clone())),
            Observation::Ending(values) => (constant::Ending, Some(self.item(values.0))),
        };
        self.make(name, &Vec::from_iter(&operand))
    }

    /// `⊢ conforms(k, spec, state)`, where the demand is met outright.
    pub(super) fn outright(&mut self, spec: Spec, state: State) -> Outcome<Thm> {
        let terms = [self.strictness(), self.spec_term(spec)?, self.term(state)?];
        let (law, given) = match self.demands.demand(spec) {
            Demand::Nothing => {
                (theorem::Reaches_Chaos_conforms, Some(self.by(theorem::Reaches_self, &[&terms[1]], &[])?))
            }
            Demand::Like(model) => {
                let closure = self.demands.closure(&mut self.system, model)?;
                let law =
                    if closure.chaos.is_some() { theorem::Reaches_Chaos_conforms } else { theorem::Reaches_conforms };
                (law, Some(self.silently(model, &closure, closure.chaos.unwrap_or(state))?))
            }
            Demand::DeadlockFree => (theorem::CDF_ended, None),
            Demand::Unless(..) => (theorem::unless_ended, None),
            Demand::Avoiding(Observation::Refusing(_)) => (theorem::refusing_ended, None),
            Demand::Avoiding(_) => (theorem::avoiding_ended, None),
            Demand::Agreeing(model) => (theorem::agreeing_ended, Some(self.state_meets(Demand::Like(state), model)?)),
            Demand::KeepingTo(..) => (theorem::keeping_ended, None),
            Demand::Overlooking(_, model) => {
                let given = [self.state_meets(Demand::Like(model), state)?, self.is_process(model)?];
                return self.by(theorem::overlooking_ended, &terms.each_ref(), &given.each_ref());
            }
            Demand::Starting(_) => return Err(self.astray(state)),
        };
        self.by(law, &terms.each_ref(), &Vec::from_iter(&given))
    }

    /// `⊢ Reaches(spec, ⟨event⟩, next)`
    pub(super) fn after(&mut self, spec: Spec, event: Event, next: Spec) -> Outcome<Thm> {
        if let Some(known) = self.lemmas.after.get(&(spec, event)) {
            return Ok(known.clone());
        }
        let (law, given) = match (self.demands.demand(spec), self.demands.demand(next)) {
            (Demand::Like(model), _) => {
                let closure = self.demands.closure(&mut self.system, model)?;
                let thm = self.reaches_choice(model, &closure, event, &closure.after[&event])?;
                self.lemmas.after.insert((spec, event), thm.clone());
                return Ok(thm);
            }
            (Demand::Agreeing(model), Demand::Agreeing(successor)) => {
                let rest = self.demands.spec(Demand::Like(successor));
                (theorem::agreeing_after, vec![self.state_meets(Demand::Unless(event, rest), model)?])
            }
            (Demand::Overlooking(lost, model), _) if self.system.model.hides(lost, event)? => {
                (theorem::overlooking_own, vec![self.is_process(model)?])
            }
            (Demand::Overlooking(_, model), Demand::Overlooking(_, successor)) => {
                let [plain, later] = [model, successor].map(|state| self.demands.spec(Demand::Like(state)));
                let moved = self.after(plain, event, later)?;
                (theorem::overlooking_after, vec![moved, self.is_process(model)?, self.is_process(successor)?])
            }
            (Demand::KeepingTo(..), _) => (theorem::keeping_after, Vec::new()),
            (Demand::DeadlockFree, _) => (theorem::CDF_after, Vec::new()),
            (Demand::Unless(watched, _), _) if watched == event => (theorem::unless_same, Vec::new()),
            (Demand::Unless(..), _) => (theorem::unless_other, Vec::new()),
            (Demand::Avoiding(Observation::Refusing(_)), _) => (theorem::refusing_after, Vec::new()),
            (Demand::Starting(state), _) => (theorem::starting_after, vec![self.has_event(state, event)?]),
            _ => (theorem::avoiding_after, Vec::new()),
        };
        let empty = self.system.model.laws.of_members(constant::Nil, self.item(event.0).ty())?;
        let terms = [self.spec_term(spec)?, self.cons(event, &empty)?];
        let thm = self.by(law, &terms.each_ref(), &Vec::from_iter(&given))?;
        self.lemmas.after.insert((spec, event), thm.clone());
        Ok(thm)
    }

    /// `⊢ Settled(k, spec, moves)`: the state does not wait, or may.
    pub(super) fn settled(&mut self, spec: Spec, state: State, moves: &Moves) -> Outcome<Thm> {
        let found = self.system.moves(state)?;
        let (law, given) = match self.demands.demand(spec) {
            Demand::Unless(..) => (theorem::unless_Settled, Vec::new()),
            Demand::Starting(_) => (theorem::starting_Settled, Vec::new()),
            Demand::KeepingTo(..) => (theorem::keeping_Settled, Vec::new()),
            _ if found.iter().any(Move::is_silent) => {
                (theorem::Settled_Silent, vec![self.has_move(state, &|step| step.is_silent())?])
            }
            Demand::Like(model) if self.refusals == Refusals::Ignored => {
                (theorem::Settled_traces, vec![self.is_process(model)?])
            }
            Demand::Like(model) => {
                let closure = self.demands.closure(&mut self.system, model)?;
                let Some(member) = closure.waiting_within(&found) else { return Err(self.astray(state)) };
                let (reached, steps) = (self.silently(model, &closure, member)?, self.steps(member)?);
                let within = self.offers_within(&steps.moves, state)?;
                (theorem::Settled_offers, vec![reached, steps.thm, within])
            }
            Demand::Overlooking(lost, model) => match self.system.lost_event(lost, &found)? {
                Some(event) => {
                    (theorem::overlooking_busy, vec![self.has_event(state, event)?, self.is_process(model)?])
                }
                None => {
                    let plain = self.demands.spec(Demand::Like(model));
                    (theorem::overlooking_Settled, vec![self.settled(plain, state, moves)?, self.is_process(model)?])
                }
            },
            Demand::DeadlockFree => (theorem::CDF_Settled, vec![self.has_move(state, &|_| true)?]),
            Demand::Agreeing(model) => {
                (theorem::agreeing_Settled, vec![self.state_meets(Demand::Starting(state), model)?])
            }
            Demand::Avoiding(Observation::Refusing(refuser)) => {
                let offered = self.system.moves(refuser)?;
                let more = found.iter().find(|step| offered.iter().all(|other| other.event != step.event));
                let Some(event) = more.and_then(|step| step.event) else { return Err(self.astray(state)) };
                self.steps(refuser)?;
                (theorem::refusing_Settled, vec![self.has_event(state, event)?, self.with_event(refuser, event)?.thm])
            }
            Demand::Avoiding(_) | Demand::Nothing => (theorem::avoiding_Settled, Vec::new()),
        };
        let (strictness, spec) = (self.strictness(), self.spec_term(spec)?);
        self.by(law, &[&strictness, &spec, &moves.term], &Vec::from_iter(&given))
    }

    /// `⊢ OffersWithin(moves, those of the state)`
    pub(super) fn offers_within(&mut self, moves: &Moves, state: State) -> Outcome<Thm> {
        match &moves.shape {
            Shape::None => {
                let offered = self.steps(state)?.moves;
                self.by(theorem::OffersWithin_empty, &[&moves.term, &offered.term], &[])
            }
            Shape::One(step) => {
                let member = self.has_move(state, &|other| other.event == step.event)?;
                self.by(theorem::OffersWithin_single, &[&moves.term], &[&member])
            }
            Shape::Both(left, right) => {
                let parts = [self.offers_within(left, state)?, self.offers_within(right, state)?];
                self.by(theorem::OffersWithin_union, &[], &parts.each_ref())
            }
        }
    }

    /// `⊢ Deterministic(state)`, from `⊢ conforms(true, agreeing(state), state)`.
    pub fn is_deterministic(&mut self, state: State, agrees: &Thm) -> Outcome<Thm> {
        let is_process = self.is_process(state)?;
        self.by(theorem::agreeing_Deterministic, &[], &[agrees, &is_process])
    }
}
