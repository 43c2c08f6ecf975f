//! Proving that a state meets a demand: all the pairs that the search has found keep one another, by induction on the
//! length of traces. Silent moves are followed to their end within one step. It must not know any operator.

use super::lemmas::Replay;
use super::moves::{Moves, Shape};
use super::smaller::truth;
use crate::names::{constant, theorem};
use crate::obstacle::{Obstacle, Outcome};
use peri_kernel::{Term, Thm};
use peri_machines::{Comparison, Demand, Event, Model, Move, Observation, Refusals, Spec, State, compare, halves};
use peri_machines::{Matching, matching};
use rustc_hash::FxHashMap;

type Pair = (Spec, State);

struct Induction {
    strictness: Term,
    /// The pairs, as a balanced tree of unions.
    relation: Term,
    /// The single moves by which the specification follows, if it does so.
    answers: FxHashMap<(Spec, Move), Move>,
    /// `{pair} ⊆ relation`
    members: FxHashMap<Pair, Thm>,
    /// `Keeps(…, pair)`, or None while it is being proved.
    kept: FxHashMap<Pair, Option<Thm>>,
}

impl Replay<'_> {
    pub fn search(&mut self, spec: Spec, state: State) -> Outcome<Comparison> {
        compare(&mut self.system, &mut self.demands, self.refusals, (spec, state))
    }

    /// `⊢ conforms(k, spec, state)`, which must be true.
    pub(super) fn meets(&mut self, spec: Spec, state: State) -> Outcome<Thm> {
        match self.search(spec, state)? {
            Comparison::Holds(pairs) => self.conforms(spec, state, &pairs),
            Comparison::Fails(_) => Err(self.astray(state)),
        }
    }

    pub(super) fn state_meets(&mut self, demand: Demand, state: State) -> Outcome<Thm> {
        let spec = self.demands.spec(demand);
        self.meets(spec, state)
    }

    /// `⊢ conforms(k, spec, state)`, from the pairs that the search has given for it.
    pub fn conforms(&mut self, spec: Spec, state: State, pairs: &[Pair]) -> Outcome<Thm> {
        let shorter = match self.demands.demand(spec) {
            Demand::Like(model) if !pairs.is_empty() => matching(&mut self.system, &mut self.demands, model, state)?,
            _ => None,
        };
        let Matching { pairs, answers } =
            shorter.unwrap_or_else(|| Matching { pairs: pairs.to_vec(), ..Matching::default() });
        let pairs = &pairs[..];
        if pairs.is_empty() {
            return self.outright(spec, state);
        }
        let (strictness, relation) = (self.strictness(), self.relation(pairs)?);
        let whole = self.by(theorem::pairs_all, &[&relation], &[])?;
        let mut induction =
            Induction { strictness, relation, answers, members: FxHashMap::default(), kept: FxHashMap::default() };
        self.note_members(&mut induction, pairs, whole)?;
        let all = self.keeps_all(&mut induction, pairs)?;
        self.by(theorem::KeepsAll_conforms, &[], &[&all, &induction.members[&(spec, state)]])
    }

    fn relation(&mut self, pairs: &[Pair]) -> Outcome<Term> {
        if let Some((left, right)) = halves(pairs) {
            let (left, right) = (self.relation(left)?, self.relation(right)?);
            return self.system.model.laws.binary(constant::set_union, &left, &right);
        }
        let (spec, state) = (self.spec_term(pairs[0].0)?, self.term(pairs[0].1)?);
        let pair = self.system.model.laws.binary(constant::Pair, &spec, &state)?;
        self.system.model.laws.set(pair.ty(), &[pair])
    }

    fn note_members(&mut self, induction: &mut Induction, pairs: &[Pair], part: Thm) -> Outcome<()> {
        let Some((left, right)) = halves(pairs) else {
            induction.members.insert(pairs[0], part);
            return Ok(());
        };
        for (law, half) in [(theorem::pairs_left, left), (theorem::pairs_right, right)] {
            let part = self.by(law, &[], &[&part])?;
            self.note_members(induction, half, part)?;
        }
        Ok(())
    }

    fn keeps_all(&mut self, induction: &mut Induction, pairs: &[Pair]) -> Outcome<Thm> {
        let Some((left, right)) = halves(pairs) else {
            let kept = self.keeps(induction, pairs[0])?;
            return self.by(theorem::KeepsAll_single, &[], &[&kept]);
        };
        let parts = [self.keeps_all(induction, left)?, self.keeps_all(induction, right)?];
        self.by(theorem::KeepsAll_union, &[], &parts.each_ref())
    }

    fn keeps(&mut self, induction: &mut Induction, (spec, state): Pair) -> Outcome<Thm> {
        if let Some(known) = induction.kept.get(&(spec, state)) {
            return known.clone().ok_or(Obstacle::SilentLoop);
        }
        induction.kept.insert((spec, state), None);
        let thm = if self.demands.is_met_outright(&mut self.system, spec, state)? {
            let known = self.outright(spec, state)?;
            self.by(theorem::Keeps_known, &[&induction.strictness, &induction.relation], &[&known])?
        } else {
            let steps = self.steps(state)?;
            let covered = self.covers(induction, spec, &steps.moves)?;
            let settled = self.settled(spec, state, &steps.moves)?;
            self.by(theorem::Keeps_Steps, &[], &[&steps.thm, &covered, &settled])?
        };
        induction.kept.insert((spec, state), Some(thm.clone()));
        Ok(thm)
    }

    fn covers(&mut self, induction: &mut Induction, spec: Spec, moves: &Moves) -> Outcome<Thm> {
        match &moves.shape {
            Shape::None => {
                let spec = self.spec_term(spec)?;
                self.by(theorem::Covers_empty, &[&induction.strictness, &induction.relation, &spec], &[])
            }
            Shape::Both(left, right) => {
                let parts = [self.covers(induction, spec, left)?, self.covers(induction, spec, right)?];
                self.by(theorem::Covers_union, &[], &parts.each_ref())
            }
            Shape::One(step) if let Some(&answer) = induction.answers.get(&(spec, *step)) => {
                self.answered(induction, spec, step.target, answer)
            }
            Shape::One(Move { event: None, target }) => {
                let kept = self.keeps(induction, (spec, *target))?;
                self.by(theorem::Covers_Silent, &[], &[&kept])
            }
            Shape::One(Move { event: Some(event), target }) => {
                let Some(next) = self.demands.after(&mut self.system, spec, *event)? else {
                    return Err(self.astray(*target));
                };
                let after = self.after(spec, *event, next)?;
                self.covers_event(induction, &after, (next, *target))
            }
        }
    }

    /// From `⊢ Reaches(spec, ⟨event⟩, next)`.
    fn covers_event(&mut self, induction: &Induction, after: &Thm, (next, target): Pair) -> Outcome<Thm> {
        let (law, rest) = match induction.members.get(&(next, target)) {
            Some(member) => (theorem::Covers_Visible, member.clone()),
            None => (theorem::Covers_known, self.outright(next, target)?),
        };
        self.by(law, &[&induction.strictness, &induction.relation], &[after, &rest])
    }

    /// Covers a move to `target` by a single move of the specification.
    fn answered(&mut self, induction: &mut Induction, spec: Spec, target: State, answer: Move) -> Outcome<Thm> {
        let Demand::Like(model) = self.demands.demand(spec) else { return Err(self.astray(target)) };
        let (moved, next) = (self.one_move(model, answer)?, self.demands.spec(Demand::Like(answer.target)));
        if !answer.is_silent() {
            return self.covers_event(induction, &moved, (next, target));
        }
        let kept = self.keeps(induction, (next, target))?;
        self.by(theorem::Covers_silently, &[], &[&moved, &kept])
    }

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
            Demand::KeepingTo(alphabet, may_end) => (constant::keeping_to, vec![self.item(alphabet.0), truth(may_end)]),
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
    fn outright(&mut self, spec: Spec, state: State) -> Outcome<Thm> {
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
    fn after(&mut self, spec: Spec, event: Event, next: Spec) -> Outcome<Thm> {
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
    fn settled(&mut self, spec: Spec, state: State, moves: &Moves) -> Outcome<Thm> {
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
