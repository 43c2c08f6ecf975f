//! The theorem that a state meets a demand, from the pairs that the search went through.
//! It must not know which assertion the demand comes from.

use super::runs::Replay;
use super::solver::result_of;
use crate::error::Result;
use crate::inquiry::Swept;
use crate::names::{constant, theorem};
use crate::search::{Closure, Demand, Demands, Fault, Group, Observation, Pairs};
use crate::states::{Label, Move, State, waits};
use peri_cspm::{Event, Model};
use peri_hol::logic::{arguments, head};
use peri_kernel::{Term, Thm};
use peri_machines::halves;
use rustc_hash::{FxHashMap, FxHashSet};

struct Keeper<'r, 'a> {
    replay: &'r mut Replay<'a>,
    demands: &'r mut Demands,
    lines: FxHashMap<Group, State>,
    shunned: Option<Term>,
    model: Term,
    /// The trace of the demands, from each of its events on.
    rests: Vec<Term>,
    terms: FxHashMap<Demand, Term>,
    members: FxHashMap<(Group, State), Thm>,
    /// The labels for which the solver has been told what a group allows.
    answered: FxHashSet<(Group, Label)>,
}

impl Replay<'_> {
    /// `⊢ Always(model, T, demand, state)`, for the first pair. [`Demand::Avoiding`] needs the term of what is `shunned`.
    pub fn always(&mut self, swept: Swept, shunned: Option<Term>) -> Result<Thm> {
        let Swept { mut demands, mut pairs, lines, reduced } = swept;
        // Silent targets come first, so that the proof that a state converges finds theirs.
        pairs.all.sort_unstable_by_key(|(demand, state)| (self.system.rank(*state), *state, *demand));
        let (model, trace) = (self.model(demands.model)?, self.trace(&demands.trace)?);
        let rests = std::iter::successors(Some(trace), |rest| Some(rest.as_app()?.1.clone())).collect();
        let (terms, members, answered) = Default::default();
        let mut keeper =
            Keeper { replay: self, demands: &mut demands, lines, shunned, model, rests, terms, members, answered };
        let always = keeper.always(&pairs)?;
        reduced.iter().try_fold(always, |always, reduced| self.transfer(reduced, &always))
    }
}

impl Keeper<'_, '_> {
    fn always(&mut self, Pairs { first: (demand, start), all, .. }: &Pairs) -> Result<Thm> {
        let terms = all.iter().map(|(demand, state)| Ok([self.demand(*demand)?, self.replay.state(*state)?]));
        let terms = terms.collect::<Result<Vec<_>>>()?;
        let set = self.replay.set_of(&terms, |replay, within| {
            let listed = replay.by(theorem::PairsWithin_Listed, &[], &[within])?;
            replay.terms.solver.remember(listed.concl().clone(), listed);
            Ok(())
        })?;
        let kept = self.kept(all, &set, &set)?;
        self.note_leniency(*demand)?;
        let subjects =
            [self.model.clone(), self.replay.machine.clone(), self.demand(*demand)?, self.replay.state(*start)?];
        self.replay.by(theorem::Kept_Always, &subjects.each_ref(), &[&kept])
    }

    fn demand(&mut self, demand: Demand) -> Result<Term> {
        if let Some(known) = self.terms.get(&demand) {
            return Ok(known.clone());
        }
        let machine = self.replay.machine.clone();
        let (name, parts) = match demand {
            Demand::Anything => (constant::anything, vec![]),
            Demand::NoDeadlock => (constant::no_deadlock, vec![]),
            Demand::NoDivergence => (constant::no_divergence, vec![]),
            Demand::Like(group) => {
                let roots = self.demands.normal.roots(group);
                let roots = roots.iter().map(|root| self.replay.state(*root)).collect::<Result<Vec<_>>>()?;
                let ty = self.replay.terms.argument_type(constant::Among, 1)?;
                (constant::like_one_of, vec![self.model.clone(), machine, self.replay.terms.list(ty, &roots)?])
            }
            Demand::InStep(group) => (constant::in_step_with, vec![machine, self.replay.state(self.lines[&group])?]),
            Demand::Insisting(done) => (constant::insisting, vec![self.rests[done as usize].clone()]),
            Demand::Avoiding(done) => {
                let rest = self.rests[done as usize].clone();
                (constant::avoiding_at, [rest].into_iter().chain(self.shunned.clone()).collect())
            }
        };
        let term = self.replay.term(name, &Vec::from_iter(&parts))?;
        Ok(self.terms.entry(demand).or_insert(term).clone())
    }

    /// `⊢ Kept(model, T, all, part)`, where `part` is the term of the pairs.
    fn kept(&mut self, pairs: &[(Demand, State)], all: &Term, part: &Term) -> Result<Thm> {
        if let Some((left, right)) = halves(pairs) {
            let parts = arguments(part);
            let halves = [self.kept(left, all, parts[0])?, self.kept(right, all, parts[1])?];
            return self.replay.by(theorem::Kept_more, &[], &halves.each_ref());
        }
        let refusals = match pairs {
            [(Demand::Like(group), state)] => self.permitted(*group, *state)?,
            _ => None,
        };
        let law = if pairs.is_empty() { theorem::Kept_none } else { theorem::Kept_one };
        let machine = self.replay.machine.clone();
        self.replay.by(law, &[&self.model, &machine, all, part], &Vec::from_iter(&refusals))
    }

    /// Tells the solver how the group answers each move of the state. If the state waits, and that counts, gives the
    /// theorem that it may.
    fn permitted(&mut self, group: Group, state: State) -> Result<Option<Thm>> {
        let (moves, demand) = (self.replay.system.moves(state)?, self.demand(Demand::Like(group))?);
        let closure = self.demands.normal.closure(self.replay.system, group)?;
        for step in moves.iter() {
            match (step.label, closure.ending) {
                _ if !self.answered.insert((group, step.label)) => {}
                (Label::Event(event), _) => self.note_event(group, &closure, event)?,
                (Label::Tick, Some(member)) => {
                    let ends =
                        [self.member(group, &closure, member)?, self.replay.exhibits(member, Observation::Ends, &[])?];
                    let may_end = self.replay.by(theorem::like_MayEnd, &[&demand], &ends.each_ref())?;
                    self.replay.terms.solver.remember(may_end.concl().clone(), may_end);
                }
                _ => {}
            }
        }
        let counts = self.demands.model != Model::Traces && waits(&moves);
        let Some(member) = counts.then(|| closure.waiting_within(&moves)).flatten() else { return Ok(None) };
        let among = self.member(group, &closure, member)?;
        let own = Term::app(&self.replay.machine.clone(), &self.replay.state(state)?)?;
        let own = self.replay.terms.solver.prove(&Term::app(head(&Term::equation(&own, &own)?), &own)?)?;
        self.replay.by(theorem::like_RefusesWell, &[&self.model, &demand, result_of(&own)], &[&among]).map(Some)
    }

    /// `[T, roots]`
    fn group(&mut self, group: Group) -> Result<[Term; 2]> {
        let demand = self.demand(Demand::Like(group))?;
        let parts = arguments(&demand);
        Ok([parts[1].clone(), parts[2].clone()])
    }

    /// `⊢ Among(T, roots, member)`
    fn member(&mut self, group: Group, closure: &Closure, member: State) -> Result<Thm> {
        if let Some(known) = self.members.get(&(group, member)) {
            return Ok(known.clone());
        }
        peri_budgets::limits::tick()?;
        let thm = match closure.parents[&member] {
            None => {
                let ([machine, roots], root) = (self.group(group)?, self.replay.state(member)?);
                self.replay.by(theorem::Among_first, &[&machine, &roots, &root], &[])?
            }
            Some(parent) => {
                let way = [self.member(group, closure, parent)?, self.replay.step(parent, Move::silent(member))?];
                self.replay.by(theorem::Among_silently, &[], &way.each_ref())?
            }
        };
        Ok(self.members.entry((group, member)).or_insert(thm).clone())
    }

    fn note_event(&mut self, group: Group, closure: &Closure, event: Event) -> Result<()> {
        let Some(next) = self.demands.normal.successor(self.replay.system, group, event)? else { return Ok(()) };
        let ([machine, roots], code) = (self.group(group)?, self.replay.terms.code(event.0)?);
        let mut arrive = self.replay.by(theorem::Arrive_none, &[&machine, &roots, &code], &[])?;
        for &target in self.demands.normal.roots(next).iter().rev() {
            let source = closure.after[&event][&target];
            let step = self.replay.step(source, Move { label: Label::Event(event), target })?;
            let among = self.member(group, closure, source)?;
            arrive = self.replay.by(theorem::Arrive_more, &[], &[&among, &arrive, &step])?;
        }
        let (before, after) = (self.demand(Demand::Like(group))?, self.demand(Demand::Like(next))?);
        let follows = self.replay.by(theorem::like_Follows, &[&before], &[&arrive])?;
        let goal = self.replay.term(constant::Follows, &[&before, &code])?;
        // With the shared term for the next demand, looking up its pairs compares pointers.
        let same = peri_hol::logic::ap_term(&goal, &Thm::refl(&after)?)?;
        self.replay.terms.solver.remember(goal, same.eq_mp(&follows)?);
        self.note_leniency(Demand::Like(next))
    }

    /// Tells the solver if the demand is that of a specification which diverges.
    fn note_leniency(&mut self, demand: Demand) -> Result<()> {
        let (Demand::Like(group), Model::FailuresDivergences) = (demand, self.demands.model) else { return Ok(()) };
        let Some((start, lasso)) = self.demands.normal.divergence(self.replay.system, group)?.cloned() else {
            return Ok(());
        };
        let ([machine, roots], root) = (self.group(group)?, self.replay.state(start)?);
        let fault = Fault::diverging(start, lasso);
        let diverges =
            [self.replay.by(theorem::Among_first, &[&machine, &roots, &root], &[])?, self.replay.seen(&fault)?];
        let lenient = self.replay.by(theorem::like_Lenient, &[], &diverges.each_ref())?;
        self.replay.terms.solver.remember(lenient.concl().clone(), lenient);
        Ok(())
    }
}
