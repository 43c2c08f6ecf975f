//! Proving that a state meets a demand: all the pairs that the search has found keep one another, by induction on the
//! length of traces. Silent moves are followed to their end within one step. It must not know any operator.

use super::lemmas::Replay;
use super::moves::{Moves, Shape};
use crate::names::{constant, theorem};
use crate::obstacle::{Obstacle, Outcome};
use peri_kernel::{Term, Thm};
use peri_machines::{Comparison, Demand, Move, Spec, State, compare, halves};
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
}
