//! The search of pairs. It proves each point as it goes, and leaves a hole wherever it needs another point, or needs a
//! condition to be impossible. It must not know how the holes are filled.

use super::controls::{Behaviour, Form, State, Taken};
use super::graph::{Edge, End, Graph, Point, Seen};
use super::machine::Machine;
use super::members::{Member, Offer, Stage};
use super::moves::for_every_move;
use super::names::{constant, theorem};
use super::paths::Path;
use super::patterns::Patterns;
use super::steps::moves_of;
use super::terms::{each_with, giving, with_last};
use crate::laws::operand;
use crate::obstacle::Outcome;
use peri_hol::logic::*;
use peri_kernel::{Term, Thm};
use rustc_hash::FxHashMap;

/// The terms `k`, `n` and `n + 1` of the claims `conforms_below(k, n, N, P)`.
#[derive(Clone)]
pub struct Levels {
    pub strictness: Term,
    pub shorter: Term,
    pub longer: Term,
}

/// What tells points apart: their control states, whether each has been followed, and their patterns.
type Identity = (Vec<(usize, bool)>, Vec<Term>);

pub struct Pairs<'m, 'k> {
    machine: &'m mut Machine<'k>,
    pub patterns: &'m mut Patterns,
    levels: &'m Levels,
    pub graph: Graph,
    numbers: FxHashMap<Identity, usize>,
    /// The point that is being visited, and the move of its implementation that is being answered.
    here: Option<usize>,
    taken: Option<(usize, Vec<Term>)>,
}

/// The two sides at the point that is being visited.
struct Sides {
    specification: Term,
    implementation: State,
    /// Those events of the implementation that are known whole.
    events: Vec<Term>,
}

impl<'k> AsMut<Machine<'k>> for Pairs<'_, 'k> {
    fn as_mut(&mut self) -> &mut Machine<'k> {
        self.machine
    }
}

impl<'m, 'k> Pairs<'m, 'k> {
    pub fn new(machine: &'m mut Machine<'k>, patterns: &'m mut Patterns, levels: &'m Levels) -> Self {
        Pairs {
            machine,
            patterns,
            levels,
            graph: Graph::default(),
            numbers: FxHashMap::default(),
            here: None,
            taken: None,
        }
    }

    fn below(&mut self, level: &Term, specification: &Term, implementation: &Term) -> Outcome<Term> {
        self.machine.make(constant::conforms_below, &[&self.levels.strictness, level, specification, implementation])
    }

    /// The claim, from a new hole.
    fn hole(&mut self, path: &Path, claim: Term, end: End) -> Outcome<Thm> {
        let (variables, conditions) = (path.variables.clone(), path.conditions());
        let hole = mk_foralls(&variables, mk_imps(&conditions, claim)?)?;
        let thm = variables.iter().try_fold(Thm::assume(&hole)?, |thm, x| spec(&thm, x))?;
        self.graph.add_edge(Edge { from: self.here, variables, conditions, taken: self.taken.clone(), end });
        Ok(mp_all(thm, &path.facts)?)
    }

    fn fault(&mut self, path: &Path, seen: Seen, claim: &Term) -> Outcome<Thm> {
        Ok(ex_falso(&self.hole(path, mk_false(), End::Fault(seen))?, claim)?)
    }

    /// `holes ⊢ conforms_below(k, n, specification, implementation)`, for the states in which the two start.
    pub fn start(&mut self, path: &Path, specification: &State, implementation: &State) -> Outcome<Thm> {
        let (_, members) = self.machine.members_of(&[(specification.clone(), false)])?;
        let members = self.machine.follow(path, members, None)?.0;
        let (reaches, below) = self.arrive(path, members, implementation, false)?;
        self.machine.by(theorem::below_silently, &[], &[&reaches, &below])
    }

    /// A member that allows whatever the implementation does, with `⊢ conforms_below(k, level, it, implementation)`.
    fn allowing(&mut self, members: &[Member], implementation: &State, level: &Term) -> Outcome<Option<(Thm, Thm)>> {
        let found = members.iter().find(|it| it.state.control.form == Form::Chaos || it.state == *implementation);
        let Some(member) = found else { return Ok(None) };
        let (own, other) = (operand(member.reaches.concl(), 0)?, implementation.term()?);
        let itself = self.machine.by(theorem::Reaches_self, &[own], &[])?;
        let law = if *own == other { theorem::Reaches_conforms } else { theorem::Reaches_Chaos_conforms };
        let conforms = self.machine.by(law, &[&self.levels.strictness, own, &other], &[&itself])?;
        let below = self.machine.by(theorem::below_known, &[&self.levels.strictness, level], &[&conforms])?;
        Ok(Some((member.reaches.clone(), below)))
    }

    /// `⊢ Reaches(N, t, N1)` and `⊢ conforms_below(k, level, N1, next)`, where `N1` is the choice of the members.
    fn arrive(&mut self, path: &Path, mut members: Vec<Member>, next: &State, is_silent: bool) -> Outcome<(Thm, Thm)> {
        let level = if is_silent { &self.levels.longer } else { &self.levels.shorter };
        let (next, evaluation) = self.machine.evaluated(next)?;
        if let Some((reaches, below)) = self.allowing(&members, &next, level)? {
            return Ok((reaches, with_last(&below, &evaluation.sym()?)?));
        }
        let constants =
            |state: &State| Vec::from_iter(state.data.iter().map(|it| (it.free_mask() == 0).then(|| it.digest())));
        members.sort_by_cached_key(|member| (member.state.control.number, constants(&member.state)));
        let states = || [(&next, false)].into_iter().chain(members.iter().map(|member| (&member.state, true)));
        let data =
            states().flat_map(|(state, side)| state.control.places.iter().map(move |it| (*it, side)).zip(&state.data));
        let abstraction = self.patterns.abstraction(&Vec::from_iter(data))?;

        let (values, mut patterns) =
            (giving(&abstraction.parameters, &abstraction.values), abstraction.patterns.iter());
        let (mut general, mut equations) = (Vec::new(), Vec::new());
        for (state, _) in states() {
            let data = Vec::from_iter(patterns.by_ref().take(state.data.len()).cloned());
            let same = state.data.iter().zip(each_with(&data, &values)?).map(|(old, new)| match *old == new {
                true => Ok(Thm::refl(old)?),
                false => self.machine.prove(&Path::default(), &mk_eq(old, &new)?),
            });
            equations.push(state.rewritten(&same.collect::<Outcome<Vec<_>>>()?)?.1);
            general.push(State { control: state.control.clone(), data });
        }
        for (member, equation) in members.iter_mut().zip(&equations[1..]) {
            member.reaches = with_last(&member.reaches, equation)?;
        }
        let implementation = general.remove(0);
        let specification =
            Vec::from_iter(general.into_iter().zip(members.iter().map(|it| it.stage == Stage::Followed)));
        let controls = specification.iter().map(|(state, is_followed)| (state.control.number, *is_followed));
        let key = (controls.chain([(implementation.control.number, false)]).collect(), abstraction.patterns);
        let point = *self.numbers.entry(key).or_insert_with(|| {
            let (parameters, edges) = (abstraction.parameters, Vec::new());
            self.graph.points.push(Point { parameters, specification, implementation, proof: None, edges });
            self.graph.points.len() - 1
        });
        let reaches = self.machine.choice_of(&members)?;
        let claim = self.below(level, operand(reaches.concl(), 0)?, rhs(&equations[0])?)?;
        let below = self.hole(path, claim, End::To { point, values: abstraction.values, is_silent })?;
        Ok((reaches, with_last(&below, &evaluation.trans(&equations[0])?.sym()?)?))
    }

    fn arrive_silently(&mut self, path: &Path, members: &[Member], next: &State) -> Outcome<Thm> {
        let kept = Vec::from_iter(members.iter().filter(|it| !it.is_guess || it.stage == Stage::Looping).cloned());
        let (reaches, below) = self.arrive(path, kept, next, true)?;
        self.machine.by(theorem::below_silently, &[], &[&reaches, &below])
    }

    pub fn visit(&mut self, point: usize) -> Outcome<()> {
        (self.here, self.taken) = (Some(point), None);
        let Point { specification, implementation, .. } = &self.graph.points[point];
        let (specification, members) = self.machine.members_of(specification)?;
        let sides = Sides {
            specification,
            events: self.machine.known_events(implementation)?,
            implementation: implementation.clone(),
        };
        self.graph.points[point].proof = Some(self.advance(&sides, &Path::default(), members)?);
        Ok(())
    }

    /// The specification makes all its silent moves first.
    fn advance(&mut self, sides: &Sides, path: &Path, members: Vec<Member>) -> Outcome<Thm> {
        let (members, undecided) = self.machine.follow(path, members, Some(&sides.events))?;
        if let Some((reaches, below)) = self.allowing(&members, &sides.implementation, &self.levels.longer)? {
            return self.machine.by(theorem::below_silently, &[], &[&reaches, &below]);
        } else if let Some(guard) = undecided {
            let cases = self.machine.cases(path, &guard)?;
            let proofs = cases.all.iter().map(|case| self.advance(sides, &case.path, members.clone()));
            return cases.join(&proofs.collect::<Outcome<Vec<_>>>()?);
        } else if members.iter().any(|member| member.stage == Stage::Looping) {
            return self.arrive_silently(path, &members, &sides.implementation);
        }
        let state = sides.implementation.term()?;
        let claim = self.below(&self.levels.longer, &sides.specification, &state)?;
        match self.machine.behaviour(&sides.implementation.control)? {
            Some(behaviour) => self.answer(sides, &behaviour, path, &members),
            None if sides.implementation.control.form == Form::Ended => self.answer_ending(path, &members, &claim),
            None => self.fault(path, Seen::Diverging(Thm::refl(&state)?), &claim),
        }
    }

    fn answer(&mut self, sides: &Sides, behaviour: &Behaviour, path: &Path, members: &[Member]) -> Outcome<Thm> {
        let Levels { strictness, shorter, .. } = self.levels;
        let answered = self.machine.make(constant::answered, &[strictness, shorter, &sides.specification])?;
        let all =
            for_every_move(self, (&sides.implementation, behaviour), path, &answered, &mut |this, path, taken| {
                this.taken = Some((taken.number, taken.values.clone()));
                let Some(event) = &taken.event else {
                    let below = this.arrive_silently(path, members, &taken.next)?;
                    return this.machine.by(theorem::answered_silently, &[], &[&below]);
                };
                let (offers, live) = (this.machine.offers(members, event)?, this.machine.still_live(members, event)?);
                let claim =
                    Term::app(&answered, &this.machine.make(constant::Visible, &[event, &taken.next.term()?])?)?;
                this.answer_event(path, &offers, Vec::from_iter(live), (&taken, &claim))
            })?;
        self.taken = None;
        let unfolds = self.machine.moves(&sides.implementation, behaviour)?;
        let settled = self.machine.make(constant::Settled, &[strictness, &sides.specification, moves_of(&unfolds)?])?;
        let settled = self.answer_waiting(path, members, &settled)?;
        self.machine.by(theorem::below_step, &[], &[&unfolds, &all, &settled])
    }

    /// Goes through the cases of which offers hold. `next` has the members that the earlier ones have led to.
    fn answer_event(
        &mut self,
        path: &Path,
        offers: &[Offer<'_>],
        next: Vec<Member>,
        goal: (&Taken, &Term),
    ) -> Outcome<Thm> {
        if let Some((offer, others)) = offers.split_first() {
            let (cases, mut proofs) = (self.machine.cases(path, &offer.condition)?, Vec::new());
            for case in &cases.all {
                let mut next = next.clone();
                next.extend(case.holds.then(|| self.machine.after_offer(offer, &case.thm)).transpose()?);
                proofs.push(self.answer_event(&case.path, others, next, goal)?);
            }
            return cases.join(&proofs);
        } else if next.is_empty() {
            return self.fault(path, Seen::Doing, goal.1);
        }
        let members = self.machine.follow(path, next, None)?.0;
        let (reaches, below) = self.arrive(path, members, &goal.0.next, false)?;
        self.machine.by(theorem::answered_visibly, &[], &[&reaches, &below])
    }

    /// The claim follows from any of the conditions. It is a fault if none holds.
    fn by_any(&mut self, path: &Path, ways: &[Way], seen: &Seen, claim: &Term) -> Outcome<Thm> {
        let Some((Way { condition, proof }, others)) = ways.split_first() else {
            return self.fault(path, seen.clone(), claim);
        };
        let cases = self.machine.cases(path, condition)?;
        let proofs = cases.all.iter().map(|case| match case.holds {
            true => Ok(case.thm.prove_hyp(proof)),
            false => self.by_any(&case.path, others, seen, claim),
        });
        cases.join(&proofs.collect::<Outcome<Vec<_>>>()?)
    }

    fn answer_ending(&mut self, path: &Path, members: &[Member], claim: &Term) -> Outcome<Thm> {
        let (subjects, ended, mut ways) = (arguments(claim), operand(claim, 0)?, Vec::new());
        for member in members {
            let own = operand(member.reaches.concl(), 0)?;
            let (condition, conforms) = match member.state.control.form {
                Form::Other => (mk_true(), self.machine.by(theorem::CDF_ended, &[subjects[0], own, ended], &[])?),
                Form::Ended => {
                    let same = mk_eq(operand(own, 0)?, operand(ended, 0)?)?;
                    let reaches = with_last(&member.reaches, &ap_term(head(own), &Thm::assume(&same)?)?)?;
                    (same, self.machine.by(theorem::Reaches_conforms, &subjects[..1], &[&reaches])?)
                }
                _ => continue,
            };
            ways.push(Way { condition, proof: self.machine.by(theorem::below_known, &subjects[..2], &[&conforms])? });
        }
        self.by_any(path, &ways, &Seen::Ending, claim)
    }

    /// For `Settled(k, N, m)`.
    fn answer_waiting(&mut self, path: &Path, members: &[Member], claim: &Term) -> Outcome<Thm> {
        let (subjects, moves, machine) = (arguments(claim), operand(claim, 0)?, &mut *self.machine);
        if is_false(&self.levels.strictness) {
            return machine.by(theorem::Settled_traces, &subjects, &[]);
        }
        let mut ways = Vec::new();
        for member in [None].into_iter().chain(members.iter().map(Some)) {
            let some_move = |machine: &mut Machine<'_>, unless| {
                let property = machine.make(unless, &[])?;
                Outcome::Ok(mk_not(&machine.make(constant::every, &[moves, &property])?)?)
            };
            let behaviour = member.map(|it| machine.behaviour(&it.state.control)).transpose()?.flatten();
            let (law, mut given, premise) = match (member, behaviour) {
                (None, _) => (theorem::Settled_moving, Vec::new(), some_move(machine, constant::is_visible)?),
                (Some(member), Some(behaviour)) => {
                    let (unfolds, matched) =
                        (machine.moves(&member.state, &behaviour)?, machine.make(constant::matched_in, &[moves])?);
                    let premise = machine.make(constant::every, &[moves_of(&unfolds)?, &matched])?;
                    (theorem::Settled_matched, vec![member.reaches.clone(), unfolds], premise)
                }
                (Some(member), None) if member.state.control.form == Form::Other => {
                    (theorem::Settled_live, Vec::new(), some_move(machine, constant::no_move)?)
                }
                _ => continue,
            };
            let formula = machine.expand(&premise)?;
            let (condition, decision) = (rhs(&formula)?.clone(), machine.decide(path, rhs(&formula)?)?);
            if let Some((false, _)) = decision {
                continue;
            }
            given.push(formula.sym()?.eq_mp(&Thm::assume(&condition)?)?);
            let proof = machine.by(law, &subjects, &Vec::from_iter(&given))?;
            if let Some((_, thm)) = decision {
                return Ok(thm.prove_hyp(&proof));
            }
            ways.push(Way { condition, proof });
        }
        self.by_any(path, &ways, &Seen::Refusing, claim)
    }
}

/// `condition ⊢ claim`
struct Way {
    condition: Term,
    proof: Thm,
}
