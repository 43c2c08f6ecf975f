//! Proving that a claim fails, from one walk of the implementation. Of the specification it proves only that it lacks
//! the fault after that trace. It must not know how the walk was found.

use super::controls::{Form, State, Taken};
use super::graph::Seen;
use super::machine::Machine;
use super::moves::for_every_move;
use super::names::{constant, theorem};
use super::paths::Path;
use super::runs::Walk;
use super::steps::moves_of;
use super::terms::{beyond, congruence, with_last};
use crate::laws::operand;
use crate::obstacle::Outcome;
use peri_hol::logic::*;
use peri_kernel::{Term, Thm};
use rustc_hash::FxHashMap;

/// The specification is followed for so many silent moves in a row.
const MAX_SILENT: usize = 20_000;

struct Lacking<'m, 'k> {
    machine: &'m mut Machine<'k>,
    sights: Term,
    /// By state and trace, if nothing is assumed. None while it is being proved.
    known: FxHashMap<(Term, Term), Option<Thm>>,
}

impl<'k> AsMut<Machine<'k>> for Lacking<'_, 'k> {
    fn as_mut(&mut self) -> &mut Machine<'k> {
        self.machine
    }
}

impl Lacking<'_, '_> {
    /// `⊢ Lacks(state, trace, sights)`, where the state comes after so many silent moves.
    fn lacks(&mut self, path: &Path, state: &State, trace: &Term, silent: usize) -> Outcome<Thm> {
        let (state, evaluation) = self.machine.evaluated(state)?;
        let (key, is_plain) = ((rhs(&evaluation)?.clone(), trace.clone()), path.facts.is_empty());
        let thm = match self.known.get(&key).filter(|_| is_plain) {
            Some(Some(known)) => known.clone(),
            None if silent < MAX_SILENT => {
                self.known.extend(is_plain.then(|| (key.clone(), None)));
                let thm = self.by_moves(path, &state, trace, silent)?;
                self.known.extend(is_plain.then(|| (key, Some(thm.clone()))));
                thm
            }
            _ => return Err(beyond("the specification may diverge on the way to the fault that was found")),
        };
        self.for_first(&thm, &evaluation)
    }

    /// From `Lacks(Q, …)` and `P = Q`, gives `Lacks(P, …)`.
    fn for_first(&self, lacks: &Thm, equation: &Thm) -> Outcome<Thm> {
        let same = ap_thm(&ap_term(head(lacks.concl()), equation)?, operand(lacks.concl(), 1)?)?;
        Ok(ap_thm(&same, &self.sights)?.sym()?.eq_mp(lacks)?)
    }

    fn by_moves(&mut self, path: &Path, state: &State, trace: &Term, silent: usize) -> Outcome<Thm> {
        let (sights, term) = (self.sights.clone(), state.term()?);
        let Some(behaviour) = self.machine.behaviour(&state.control)? else {
            if state.control.form == Form::Other && self.machine.is(&sights, constant::waiting_with) {
                let no_move = self.machine.make(constant::no_move, &[])?;
                let stuck = self.machine.make(constant::every, &[operand(&sights, 0)?, &no_move])?;
                let stuck = self.machine.by_formula(path, &stuck)?;
                return self.machine.by(theorem::CDF_Lacks, &[&term, trace], &[&stuck]);
            }
            let claim = self.machine.make(constant::Lacks, &[&term, trace, &sights])?;
            return self.machine.by_formula(path, &claim);
        };
        let lacking = self.machine.make(constant::lacking, &[trace, &sights])?;
        let all =
            for_every_move(self, (state, &behaviour), path, &lacking, &mut |this, path, taken| match &taken.event {
                Some(event) => this.after_event(path, (event, &taken), trace),
                None => {
                    let lacks = this.lacks(path, &taken.next, trace, silent + 1)?;
                    this.machine.by(theorem::lacking_silently, &[], &[&lacks])
                }
            })?;
        let unfolds = self.machine.moves(state, &behaviour)?;
        let restless = self.machine.make(constant::Restless, &[moves_of(&unfolds)?, trace, &sights])?;
        let restless = self.machine.by_formula(path, &restless)?;
        self.machine.by(theorem::Lacks_step, &[], &[&unfolds, &all, &restless])
    }

    fn after_event(&mut self, path: &Path, (event, taken): (&Term, &Taken), trace: &Term) -> Outcome<Thm> {
        let (next, sights) = (taken.next.term()?, self.sights.clone());
        let [first, rest] = arguments(trace)[..] else {
            let step = self.machine.make(constant::Visible, &[event, &next])?;
            return self.machine.by(theorem::lacking_too_late, &[trace, &sights, &step], &[]);
        };
        let same = mk_eq(event, first)?;
        let lacks = match self.machine.solve(&path.variables, &[&path.facts[..], &[Thm::assume(&same)?]].concat())? {
            Err(absurd) => ex_falso(&absurd, &self.machine.make(constant::Lacks, &[&next, rest, &sights])?)?,
            Ok(solution) => {
                let data = taken.next.data.iter().map(|it| congruence(it, &path.variables, &solution.equations));
                let (state, equation) = taken.next.rewritten(&data.collect::<Outcome<Vec<_>>>()?)?;
                let lacks = self.lacks(&Path { depth: path.depth, ..solution.rest }, &state, rest, 0)?;
                self.for_first(&lacks, &equation)?
            }
        };
        self.machine.by(theorem::lacking_visibly, &[], &[&disch(&same, &lacks)?])
    }
}

impl Machine<'_> {
    /// `⊢ ¬conforms(k, specification, first state of the walk)`, and the trace.
    pub fn does_not_conform(&mut self, strictness: &Term, specification: &State, walk: &Walk) -> Outcome<(Thm, Term)> {
        let last = walk.last().term()?;
        let mut path = self.by(theorem::Reaches_self, &[&last], &[])?;
        let shown = match (&walk.seen, self.behaviour(&walk.last().control)?) {
            (Seen::Diverging(equation), _) => {
                path = with_last(&path, equation)?;
                self.by(theorem::Exhibits_divergence, &[strictness], &[])?
            }
            (Seen::Refusing, Some(behaviour)) => {
                let (unfolds, is_visible) =
                    (self.moves(walk.last(), &behaviour)?, self.make(constant::is_visible, &[])?);
                let is_stable = self.make(constant::every, &[moves_of(&unfolds)?, &is_visible])?;
                let is_stable = self.by_formula(&Path::default(), &is_stable)?;
                self.by(theorem::Exhibits_offering, &[], &[&unfolds, &is_stable])?
            }
            (Seen::Ending, _) => self.by(theorem::Exhibits_ending, &[strictness, &last], &[])?,
            _ => self.by(theorem::Exhibits_trace, &[strictness, &last], &[])?,
        };
        for step in walk.steps.iter().rev() {
            let law = if step.event.is_some() { theorem::Reaches_event_first } else { theorem::Reaches_silent_first };
            path = self.by(law, &[], &[&step.reaches, &path])?;
        }
        let (trace, sights) = (operand(path.concl(), 1)?, operand(shown.concl(), 0)?.clone());
        let lacks = Lacking { machine: self, sights, known: FxHashMap::default() }.lacks(
            &Path::default(),
            specification,
            trace,
            0,
        )?;
        Ok((self.by(theorem::Lacks_fails, &[], &[&path, &shown, &lacks])?, trace.clone()))
    }
}
