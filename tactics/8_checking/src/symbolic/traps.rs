//! Proving that a state diverges: some hiding or recursion in it has a set of data that it need never leave.
//! It must not know whether the state can be reached.

use super::controls::{Form, Move, State};
use super::graph::{Edge, End, Graph, Seen};
use super::machine::Machine;
use super::names::{constant, theorem};
use super::paths::Path;
use super::rounds::Circuit;
use super::terms::{attempted, beyond, each_with, giving, numbered, with_last};
use crate::laws::{mk_truth, operand};
use crate::obstacle::{Obstacle, Outcome};
use peri_hol::logic::*;
use peri_hol::rewrite::replace_once;
use peri_kernel::{Term, Thm};
use peri_relations::Prover;
use rustc_hash::FxHashSet;

/// So many parts of states are tried, until so many traps are found.
const MAX_TRIES: usize = 60;
const MAX_TRAPS: usize = 6;
/// The proof of one round looks at no more states than these.
const MAX_STATES: usize = 2_000;

/// `λ x • ∃ variables • x = term ∧ condition`
struct Family<'a> {
    variables: &'a [Term],
    term: &'a Term,
    condition: &'a Term,
}

impl Family<'_> {
    fn set(&self) -> Outcome<Term> {
        let x = Term::var("°x", self.term.ty());
        Ok(Term::lambda(&x, &mk_existses(self.variables, mk_conj(&mk_eq(&x, self.term)?, self.condition)?)?)?)
    }

    /// From `member = term` and the condition, both at the values: `set(member)`, reduced.
    fn member(&self, values: &[Term], same: &Thm, condition: &Thm) -> Outcome<Thm> {
        Ok(exists_intro_all(&body_at(&self.set()?, same.sides()?.0)?, values, &conj(same, condition)?)?)
    }

    /// From `condition ⊢ claim(term)`, gives `⊢ ∀ x • set(x) ⇒ claim(x)`, reduced.
    fn for_all(&self, claim: &Term, thm: &Thm) -> Outcome<Thm> {
        let x = Term::var("°x", self.term.ty());
        let mut assumption = mk_conj(&mk_eq(&x, self.term)?, self.condition)?;
        let both = Thm::assume(&assumption)?;
        let at_term = expand_top(&Term::app(claim, self.term)?, &conjunct2(&both)?.prove_hyp(thm))?;
        let mut thm = reduce_top(ap_term(claim, &conjunct1(&both)?.sym()?)?.eq_mp(&at_term)?)?;
        for variable in self.variables.iter().rev() {
            assumption = mk_exists(variable, &assumption)?;
            thm = exists_elim(&Thm::assume(&assumption)?, variable, &thm)?;
        }
        Ok(generalize(&x, &disch(&assumption, &thm)?)?)
    }
}

/// The search for a proof that a state gets back into its trap, or, for a recursion, to `Chaos`.
struct Round<'a, 'k> {
    machine: &'a mut Machine<'k>,
    circuit: &'a Circuit,
    family: &'a Family<'a>,
    tried: FxHashSet<(Term, bool, Vec<Term>)>,
}

impl Round<'_, '_> {
    /// `busy` says that an event is still owed.
    fn claim(&mut self, busy: bool) -> Outcome<Option<[Term; 3]>> {
        let Some(hidden) = &self.circuit.hidden else { return Ok(None) };
        Ok(Some([hidden.clone(), self.family.set()?, mk_truth(busy)]))
    }

    fn arrived(&mut self, path: &Path, state: &State, busy: bool) -> Outcome<Option<Thm>> {
        let Some(subjects) = self.claim(busy)? else {
            let is_there = state.control.form == Form::Chaos;
            return is_there.then(|| self.machine.by(theorem::Reaches_self, &[&state.control.term], &[])).transpose();
        };
        let Some((values, same)) = self.circuit.closing(state)?.filter(|_| !busy) else { return Ok(None) };
        let condition = self.family.condition.subst(&giving(&self.circuit.variables, &values))?;
        let Some((true, both)) = self.machine.decide(path, &mk_conj(&condition, &same)?)? else { return Ok(None) };
        let equation = state.rewritten(&conjuncts(&conjunct2(&both)?)?[..state.data.len()])?.1;
        let member = self.family.member(&values, &equation, &conjunct1(&both)?)?;
        let named = [("A", &subjects[0]), ("T", &subjects[1]), ("P", equation.sides()?.0)];
        self.machine.by_instance(theorem::Returns_here, &named, &[&member]).map(Some)
    }

    fn from(&mut self, path: &Path, state: &State, busy: bool) -> Outcome<Option<Thm>> {
        if let Some(thm) = self.arrived(path, state, busy)? {
            return Ok(Some(thm));
        }
        let is_new = self.tried.len() < MAX_STATES && self.tried.insert((state.term()?, busy, path.conditions()));
        match self.machine.behaviour(&state.control)?.filter(|_| is_new) {
            Some(behaviour) => self.by_one_of(path, state, busy, &behaviour.moves),
            None => Ok(None),
        }
    }

    fn by_one_of(&mut self, path: &Path, state: &State, busy: bool, moves: &[Move]) -> Outcome<Option<Thm>> {
        let Some((step, others)) = moves.split_first() else { return Ok(None) };
        if let Some(guard) = self.machine.unseen_guard(step, state, self.circuit.hidden.as_ref())?
            && let Some((values, open)) = self.machine.witnesses(&step.variables, &guard)?
        {
            let values = each_with(&values, &self.machine.plain_values(&open)?)?;
            let (cases, mut proofs) =
                (self.machine.cases(path, &guard.subst(&giving(&step.variables, &values))?)?, Vec::new());
            for case in &cases.all {
                let thm = case
                    .holds
                    .then(|| self.through(&case.path, state, busy, (step, &values), &case.thm))
                    .transpose()?;
                match thm
                    .flatten()
                    .map_or_else(|| self.by_one_of(&case.path, state, busy, others), |it| Ok(Some(it)))?
                {
                    Some(thm) => proofs.push(thm),
                    None => return Ok(None),
                }
            }
            return cases.join(&proofs).map(Some);
        }
        self.by_one_of(path, state, busy, others)
    }

    fn through(
        &mut self,
        path: &Path,
        state: &State,
        busy: bool,
        (step, values): (&Move, &[Term]),
        guard: &Thm,
    ) -> Outcome<Option<Thm>> {
        let own = if step.event.is_some() { conjunct1(guard)? } else { guard.clone() };
        let (next, reaches) = self.machine.take(step, &step.at(state, values), &own)?;
        let Some(rest) = self.from(path, &next, busy && step.event.is_none())? else { return Ok(None) };
        Ok(Some(match self.claim(busy)? {
            None => self.machine.by(theorem::Reaches_silent_first, &[], &[&reaches, &rest])?,
            Some(_) if step.event.is_none() => self.machine.by(theorem::Returns_silently, &[], &[&reaches, &rest])?,
            Some(subjects) => self.machine.by(
                theorem::Returns_unseen,
                &subjects.each_ref(),
                &[&reaches, &rest, &conjunct2(guard)?],
            )?,
        }))
    }
}

impl Machine<'_> {
    /// Adds a fault to some points of the graph, for where they diverge.
    pub fn add_divergences(&mut self, graph: &mut Graph) -> Outcome<()> {
        let circles = graph.circles();
        let points =
            Vec::from_iter(graph.by_distance(|_| true).into_iter().filter_map(|(edge, _)| graph.edges[edge].target()));
        let (mut tried, mut seen, mut found) = (0, FxHashSet::default(), 0);
        for point in points.into_iter().filter(|point| seen.insert(*point)) {
            let edges = graph.points[point].edges.iter().map(|edge| &graph.edges[*edge]);
            if tried > MAX_TRIES || found > MAX_TRAPS {
                break;
            } else if !edges.clone().any(|edge| edge.silent_target().is_some()) {
                continue;
            }
            let (whole, mut parts) = (graph.points[point].implementation.term()?, Vec::new());
            self.suspects(&whole, edges.clone().any(|edge| circles.goes_round(edge)), &mut parts)?;
            tried += parts.len();
            for part in parts {
                for (condition, diverges) in attempted(self.divergences(part))?.into_iter().flatten() {
                    let replaced = replace_once(&diverges, &whole)?;
                    let end = End::Fault(Seen::Diverging(replaced.trans(&self.settle(rhs(&replaced)?)?)?));
                    let conditions = Vec::from_iter(Some(condition).filter(|it| !is_true(it)));
                    graph.add_edge(Edge { from: Some(point), variables: Vec::new(), conditions, taken: None, end });
                    found += 1;
                }
            }
        }
        Ok(())
    }

    /// The parts of a state whose divergence would be that of the whole.
    fn suspects<'t>(&self, state: &'t Term, with_hiding: bool, found: &mut Vec<&'t Term>) -> Outcome<()> {
        match self.form(state) {
            Form::Started if self.is_recursion(operand(state, 0)?) => found.push(state),
            Form::Hidden if with_hiding => found.push(state),
            Form::Internal => return Ok(()),
            _ => {}
        }
        self.operands(state)?.into_iter().try_for_each(|inner| self.suspects(inner, with_hiding, found))
    }

    /// Conditions, each with `condition ⊢ part = Chaos`.
    fn divergences(&mut self, part: &Term) -> Outcome<Vec<(Term, Thm)>> {
        let hidden = (self.form(part) == Form::Hidden).then(|| operand(part, 0)).transpose()?.cloned();
        let own = self.state(if hidden.is_some() { operand(part, 1)? } else { part })?;
        let is_variable = |value: &&Term| value.free_mask() != 0;
        let values = Vec::from_iter(own.data.iter().filter(is_variable).cloned());
        let variables = Vec::from_iter(values.iter().enumerate().map(|(i, it)| numbered("".into(), 't', i, it.ty())));
        let mut next = variables.iter();
        let data =
            own.data.iter().map(|it| is_variable(&it).then(|| next.next()).flatten().unwrap_or(it).clone()).collect();
        let circuit = Circuit { start: State { control: own.control, data }, variables, hidden };
        let (values, mut found) = (giving(&circuit.variables, &values), Vec::new());
        for condition in self.traps(&circuit)? {
            let proof = if circuit.hidden.is_some() {
                self.chatters(&circuit, &condition)
            } else {
                self.spins(&circuit, &condition)
            };
            if let Some(thm) = attempted(proof)? {
                found.push((condition.subst(&values)?, truth()?.prove_hyp(&thm.subst(&values)?)));
            }
        }
        Ok(found)
    }

    fn round(&mut self, circuit: &Circuit, family: &Family<'_>, from: &State) -> Outcome<Thm> {
        let path = Path { facts: self.facts_of(&Thm::assume(family.condition)?)?, ..Path::default() };
        let proof = Round { machine: self, circuit, family, tried: FxHashSet::default() }.from(&path, from, true)?;
        proof.ok_or_else(|| beyond("a silent cycle could not be proved"))
    }

    /// `condition ⊢ start \ hidden = Chaos`
    fn chatters(&mut self, circuit: &Circuit, condition: &Term) -> Outcome<Thm> {
        let term = circuit.start.term()?;
        let family = Family { variables: &circuit.variables, term: &term, condition };
        let returns = self.round(circuit, &family, &circuit.start)?;
        let (claim, _) = returns.concl().as_app().ok_or_else(|| Obstacle::Unknown(term.clone()))?;
        let x = Term::var("°y", term.ty());
        let stays = family.for_all(&Term::lambda(&x, &Term::app(claim, &x)?)?, &returns)?;
        let inside = family.member(&circuit.variables, &Thm::refl(&term)?, &Thm::assume(condition)?)?;
        let named = [("A", operand(claim, 2)?), ("T", operand(claim, 1)?), ("P", &term)];
        self.by_instance(theorem::hidden_trap, &named, &[&stays, &inside])
    }

    /// `condition ⊢ started(values, loop) = Chaos`. The loop is run with `Chaos` in place of its next round in the trap.
    fn spins(&mut self, circuit: &Circuit, condition: &Term) -> Outcome<Thm> {
        let started = circuit.start.term()?;
        let (values, action) = (operand(&started, 1)?, operand(&started, 0)?);
        let fields = Vec::from_iter(circuit.variables.iter().filter(|it| values.has_free(it)).cloned());
        let family = Family { variables: &fields, term: values, condition };
        let set = family.set()?;
        let assumed = self.make(constant::chaotic_on, &[&set, action])?;
        let unrolled = self.unroller.step(&mut self.laws, action)?;
        let body = rhs(&replace_once(&Thm::assume(&mk_eq(action, &assumed)?)?, rhs(&unrolled)?)?)?.clone();

        let x = Term::var("°y", values.ty());
        let from = self.make(constant::started, &[values, &body])?;
        let settled = self.settle(&from)?;
        let state = self.state(rhs(&settled)?)?;
        let falls = self.round(circuit, &family, &state)?;
        let itself = with_last(&self.by(theorem::Reaches_self, &[&from], &[])?, &settled)?;
        let falls = self.by(theorem::Reaches_silent_first, &[], &[&itself, &falls])?;
        let (nothing, chaos) = (operand(falls.concl(), 1)?, operand(falls.concl(), 0)?);
        let claim = apply(head(falls.concl()), [&self.make(constant::started, &[&x, &body])?, nothing, chaos])?;
        let falls = family.for_all(&Term::lambda(&x, &claim)?, &falls)?;

        let weaker = self.by(theorem::chaotic_on_weaker, &[&assumed], &[])?;
        let lower = apply(head(weaker.concl()), [&body, rhs(&unrolled)?])?;
        let lower = Prover::comparing(self.knowledge, &[weaker])?.attempt(&lower)?.map_err(Obstacle::Unknown)?;
        let named = [("D", &set), ("X", action), ("P", &body), ("s", values)];
        let kept =
            self.by_instance(theorem::chaotic_on_kept, &named, &[&with_last(&lower, &unrolled.sym()?)?, &falls])?;
        let weakest = match self.is(action, constant::while_do) {
            true => self.by(theorem::while_weakest_action, &[action, &assumed], &[&kept])?,
            false => {
                self.by_instance(theorem::mu_weakest_action, &[("F", operand(action, 0)?), ("Y", &assumed)], &[&kept])?
            }
        };
        let inside = family.member(&fields, &Thm::refl(values)?, &Thm::assume(condition)?)?;
        self.by_instance(theorem::chaotic_on_started, &named, &[&weakest, &inside])
    }
}
