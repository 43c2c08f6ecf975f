//! One refinement, from its search to its proof or its fault. It must not know which tactic is at work.

use super::controls::{Form, State};
use super::graph::Graph;
use super::induction::Induction;
use super::machine::Machine;
use super::names::{constant, theorem};
use super::pairs::{Levels, Pairs};
use super::paths::Path;
use super::patterns::Patterns;
use super::relation::{Clauses, Relation};
use super::runs::{Walk, Way};
use super::terms::{attempted, beyond, giving};
use crate::finite_types::{constructors, split_all};
use crate::laws::operand;
use crate::obstacle::{Obstacle, Outcome};
use peri_budgets::limits;
use peri_hol::arith::Sort;
use peri_hol::logic::*;
use peri_hol::search::Effort;
use peri_hol::{Goal, Progress};
use peri_horn::Inference;
use peri_kernel::{Subst, Term, Thm};

/// A search may have one point for so many steps of the limit on effort.
const EFFORT_PER_POINT: u64 = 12_500;
/// A search at low effort gets this much less.
const BRIEF: u64 = 5;
/// Nor does it take on a network with more parallel compositions than these.
const BRIEF_JOINTS: usize = 8;

/// One side, and `⊢ started(values, action) = its state`.
struct Side {
    state: State,
    equation: Thm,
}

pub struct Comparison<'m, 'k> {
    pub machine: &'m mut Machine<'k>,
    levels: Levels,
    effort: Effort,
    /// The variable for the initial state, and the proof from the case in which its records are written out.
    initial: Term,
    opening: Progress,
    /// The variables of the goal and of the initial state, and what is assumed of them.
    unknowns: Path,
    specification: Side,
    implementation: Side,
    pub graph: Graph,
    /// The theorem of the start, or why the search is not complete.
    start: Result<Thm, Obstacle>,
}

/// A claim that is false for these values of the goal's variables.
pub struct Failure {
    pub values: Subst,
    pub initial: Term,
    pub walk: Walk,
    pub trace: Term,
    /// `⊢ ¬claim`, at the values.
    pub denial: Thm,
}

impl<'m, 'k> Comparison<'m, 'k> {
    /// Searches the pairs of `specification ⊑ implementation`. The `strictness` says whether refusals count.
    pub fn search(
        machine: &'m mut Machine<'k>,
        goal: &Goal,
        strictness: Term,
        sides: [&Term; 2],
        effort: Effort,
    ) -> Outcome<Self> {
        let initial = Term::var("°st", machine.laws.state_type()?);
        let [left, right] = sides.map(|side| machine.make(constant::started, &[&initial, side]));
        let mut whole = Goal::new(machine.make(constant::conforms, &[&strictness, &left?, &right?])?);
        let fixed = Vec::from_iter(goal.terms().into_iter().flat_map(free_vars));
        whole.variables.extend(fixed.iter().chain([&initial]).cloned());
        let is_record =
            |x: &Term| !fixed.contains(x) && constructors(machine.knowledge, x.ty()).is_some_and(|all| all.len() == 1);
        let opening = split_all(machine.knowledge, &whole, &|goal| free_vars(&goal.claim).into_iter().find(is_record))?;
        let claim = opening.goals.first().unwrap_or(&whole).claim.clone();

        let mut unknowns = Path::default();
        for fact in goal.facts()?.iter().filter(|fact| as_conj(fact.concl()).is_none()) {
            unknowns.facts.extend(machine.facts_of(fact)?);
        }
        unknowns.variables = free_vars(&mk_imps(&unknowns.conditions(), claim.clone())?);
        let (specification, implementation) =
            (side(machine, operand(&claim, 1)?)?, side(machine, operand(&claim, 0)?)?);
        if effort == Effort::Low && joints(machine, &implementation.state.control.term)? > BRIEF_JOINTS {
            return Err(beyond("the network is too large for a brief search"));
        }
        let shorter = Term::var("°n", machine.numbers.numeral(Sort::Nat, &0.into())?.ty());
        let longer = machine.numbers.sum(Sort::Nat, &[(shorter.clone(), 1.into())], &1.into())?;
        let (levels, graph, start) = (Levels { strictness, shorter, longer }, Graph::default(), Ok(truth()?));
        let mut this = Comparison {
            machine,
            levels,
            effort,
            initial,
            opening,
            unknowns,
            specification,
            implementation,
            graph,
            start,
        };
        this.explore()?;
        Ok(this)
    }

    /// Depth first, so that a place with endlessly many values shows itself soon.
    fn explore(&mut self) -> Outcome<()> {
        let allowance = limits::effort().max(limits::EFFORT) / if self.effort == Effort::Low { BRIEF } else { 1 };
        let most = usize::try_from(allowance / EFFORT_PER_POINT).unwrap_or(usize::MAX);
        let mut patterns = Patterns::new(self.machine.numbers.clone());
        'anew: loop {
            let mut pairs = Pairs::new(self.machine, &mut patterns, &self.levels);
            self.start = Ok(pairs.start(&self.unknowns, &self.specification.state, &self.implementation.state)?);
            let mut pending = Vec::from_iter(0..pairs.graph.points.len());
            while let Some(point) = pending.pop() {
                let known = pairs.graph.points.len();
                let visit = match known > most {
                    true if !std::mem::replace(&mut pairs.patterns.is_coarse, true) => continue 'anew,
                    true => Err(beyond(format!(
                        "its search is past the limit of {most} pairs of control states; `--effort` raises it"
                    ))),
                    false => pairs.visit(point),
                };
                match visit {
                    Err(obstacle) if obstacle.is_fatal() => return Err(obstacle),
                    _ if pairs.patterns.revise() => continue 'anew,
                    // The other points may still lead to a fault.
                    Err(obstacle) => self.start = Err(obstacle),
                    Ok(()) => pending.extend((known..pairs.graph.points.len()).rev().filter(|_| self.start.is_ok())),
                }
            }
            self.graph = pairs.graph;
            return Ok(());
        }
    }

    /// The relation, or a fault. The `hints` are the user's guesses at it.
    pub fn relate(&mut self, hints: &[Term]) -> Outcome<Result<Relation, Failure>> {
        if self.start.is_err() || self.machine.certain_way(&self.graph)?.is_some() {
            return self
                .find_fault()?
                .map(Err)
                .ok_or_else(|| beyond("it seems to be false, but no fault could be proved"));
        }
        let mut clauses = Clauses::of(self.machine, &self.graph, Some(&self.graph.circles()))?;
        if clauses.problem.obligations.is_empty() {
            return clauses.relation(&[], &[]).map(Ok);
        }
        self.machine.hints(hints, &self.graph)?.iter().try_for_each(|(point, hint)| clauses.add_hint(*point, hint))?;
        match peri_horn::infer(self.machine.knowledge, &clauses.problem, self.effort)? {
            Inference::Found { invariants, ranks } => clauses.relation(&invariants, &ranks).map(Ok),
            Inference::Broken(legs) => {
                let way = self.machine.way_of(&self.graph, &clauses, &legs)?;
                let last = way.last().map_or(0, |(edge, _)| *edge);
                let failure = attempted(self.fail(&way))?.map_or_else(|| self.fail_by_data(), |it| Ok(Some(it)))?;
                failure.map(Err).ok_or_else(|| self.machine.unconfirmed(&self.graph, last))
            }
            Inference::Stuck { limit, best, obligation } => {
                let (best, edge) = (clauses.relation(&best, &[])?, clauses.edges.get(obligation).copied().unwrap_or(0));
                let stuck = self.machine.stuck(&self.graph, &best, edge, limit);
                match limit {
                    peri_horn::Limit::Ranks => attempted(self.find_fault())?.flatten().map(Err).ok_or(stuck),
                    _ => Err(stuck),
                }
            }
        }
    }

    /// None if it has no fault but perhaps a divergence that could not be shown.
    pub fn find_fault(&mut self) -> Outcome<Option<Failure>> {
        let circles = self.graph.circles();
        if self.graph.edges.iter().any(|edge| circles.goes_round(edge)) {
            self.machine.add_divergences(&mut self.graph)?;
        }
        let certain = self.machine.certain_way(&self.graph)?;
        let is_shortest = |way: &Way| self.graph.way_to_fault(|_| true).is_none_or(|any| any.len() >= way.len());
        let mut ways = Vec::from_iter(certain.clone());
        let mut obstacle = self.start.clone().err();
        if !certain.as_ref().is_some_and(is_shortest) && self.graph.way_to_fault(|_| true).is_some() {
            let clauses = Clauses::of(self.machine, &self.graph, None)?;
            match peri_horn::find_fault(self.machine.knowledge, &clauses.problem, self.effort)? {
                Inference::Broken(legs) => match self.machine.way_of(&self.graph, &clauses, &legs) {
                    Ok(way) => ways.push(way),
                    Err(too_long) => obstacle = Some(too_long),
                },
                Inference::Stuck { limit, .. } => obstacle = obstacle.or(Some(self.machine.not_found(limit))),
                Inference::Found { .. } => {}
            }
        }
        ways.sort_by_key(Vec::len);
        for way in &ways {
            match attempted(self.fail(way))? {
                Some(failure) => return Ok(Some(failure)),
                None => {
                    obstacle = obstacle.or(way.last().map(|(edge, _)| self.machine.unconfirmed(&self.graph, *edge)))
                }
            }
        }
        let Some(obstacle) = obstacle else { return Ok(None) };
        self.fail_by_data()?.ok_or(obstacle).map(Some)
    }

    fn fail_by_data(&mut self) -> Outcome<Option<Failure>> {
        let way = attempted(self.machine.way_with_data(&self.graph))?.flatten();
        way.map_or(Ok(None), |way| attempted(self.fail(&way)))
    }

    fn fail(&mut self, way: &Way) -> Outcome<Failure> {
        let values = giving(&self.unknowns.variables, way.first().iter().flat_map(|(_, values)| values));
        let mut at_values = |side: &Side| {
            let (state, evaluation) = self.machine.evaluated(&side.state.with(&values)?)?;
            Outcome::Ok((state, side.equation.subst(&values)?.trans(&evaluation)?))
        };
        let ((specification, left), (implementation, right)) =
            (at_values(&self.specification)?, at_values(&self.implementation)?);
        let (walk, strictness) = (self.machine.walk(&self.graph, way, implementation)?, &self.levels.strictness);
        let (denial, trace) = self.machine.does_not_conform(strictness, &specification, &walk)?;
        let same = ap_terms(&self.machine.make(constant::conforms, &[strictness])?, [&left, &right])?;
        let law = if is_true(strictness) { theorem::refines_fails } else { theorem::trace_refines_fails };
        let denial = self.machine.by(law, &[], &[&eqf_elim(&same.trans(&eqf_intro(&denial)?)?)?])?;
        Ok(Failure { initial: operand(right.sides()?.0, 1)?.clone(), values, walk, trace, denial })
    }

    /// The refinement.
    pub fn prove(&mut self, relation: &Relation) -> Outcome<Thm> {
        let (start, circles, levels) = (self.start.clone()?, &self.graph.circles(), &self.levels);
        let conforms =
            Induction { machine: self.machine, graph: &self.graph, circles, relation, levels }.conclude(&start)?;
        let sides = [&self.specification.equation, &self.implementation.equation];
        let same = ap_terms(&self.machine.make(constant::conforms, &[&levels.strictness])?, sides)?;
        let from_each_state = generalize(&self.initial, &self.opening.justify(&[same.sym()?.eq_mp(&conforms)?])?)?;
        let law =
            if is_true(&levels.strictness) { theorem::refines_by_states } else { theorem::trace_refines_by_states };
        self.machine.by(law, &[], &[&from_each_state])
    }
}

fn joints(machine: &Machine<'_>, state: &Term) -> Outcome<usize> {
    let own = usize::from(machine.form(state) == Form::Joint);
    machine.operands(state)?.into_iter().try_fold(own, |count, inner| Ok(count + joints(machine, inner)?))
}

fn side(machine: &mut Machine<'_>, started: &Term) -> Outcome<Side> {
    let equation = match machine.is(operand(started, 0)?, constant::CDF) {
        true => machine.by(theorem::started_CDF, &arguments(started), &[])?,
        false => machine.settle(started)?,
    };
    let state = machine.state(rhs(&equation)?)?;
    let (state, evaluation) = machine.evaluated(&state)?;
    Ok(Side { state, equation: equation.trans(&evaluation)? })
}
