//! What was found, and where the search is stuck, in the user's terms. It must not know how either is printed.
//!
//! `∀ n • in_loop(P(n) ∧ Q, n = x')` says that `n = x'` wherever some part of either side is at `P(n)` and another is
//! at `Q`. The state variables of the left side are `x`, and those of the right `x'`.

use super::controls::{Form, State};
use super::graph::{Edge, End, Graph, Point, Seen};
use super::machine::Machine;
use super::names::constant;
use super::relation::Relation;
use super::terms::{METHOD, beyond, each_with, giving, plain};
use crate::laws::operand;
use crate::obstacle::{Obstacle, Outcome};
use peri_hol::logic::*;
use peri_hol::{Error, Goal};
use peri_horn::Limit;
use peri_horn::findings::{Claim, Finding, note};
use peri_kernel::{Subst, Term, Thm, Type};

/// The claims about further points are left out.
const MAX_SHOWN: usize = 12;

/// Some formulas about a point, with a variable for each place that they speak of.
struct Wording {
    /// From the point's parameters.
    names: Subst,
    /// What the point's patterns say of the places.
    equations: Vec<Term>,
    bound: Vec<Term>,
    owners: Vec<Term>,
}

fn in_words(limit: Limit) -> String {
    match limit {
        Limit::Steps(steps) => format!("the solver has used its {steps} steps"),
        Limit::Invariants => "the solver has tried every form of relation that it knows".into(),
        Limit::Ranks => "the solver has found no linear or lexicographic rank".into(),
    }
}

impl Machine<'_> {
    /// The terms `started(values, action)` in a state.
    pub fn written_parts<'t>(&self, state: &'t Term, found: &mut Vec<&'t Term>) -> Outcome<()> {
        found.extend((self.form(state) == Form::Started).then_some(state));
        self.operands(state)?.into_iter().try_for_each(|inner| self.written_parts(inner, found))
    }

    /// The states of a point, each with whether it is of the right side of the claim.
    pub fn sides<'p>(&self, point: &'p Point) -> impl Iterator<Item = (&'p State, bool)> + use<'p> {
        let is_reversed = self.is_reversed;
        point
            .specification
            .iter()
            .map(move |(state, _)| (state, is_reversed))
            .chain([(&point.implementation, !is_reversed)])
    }

    fn wording(&self, point: &Point, formulas: &[&Term]) -> Outcome<Wording> {
        let spoken_of = Vec::from_iter(formulas.iter().flat_map(|it| free_vars(it)));
        let (mut places, mut bound, mut owners) = (Vec::<(Term, &Term)>::new(), Vec::new(), Vec::new());
        for (state, is_right) in self.sides(point) {
            let (control, mut names, mut parts) = (&state.control, Vec::new(), Vec::new());
            for (slot, pattern) in state.data.iter().enumerate() {
                let is_variable = control.places[slot].part == 0;
                let name = format!("{}{}", control.name_of(slot), if is_variable && is_right { "'" } else { "" });
                let taken = Vec::from_iter(bound.iter().chain(places.iter().map(|(name, _)| name)));
                let known = places.iter().find(|(other, own)| {
                    is_variable && *own == pattern && as_var(other).is_some_and(|it| it.as_str() == name)
                });
                names.push(
                    known.map_or_else(
                        || fresh_var(name.as_str().into(), pattern.ty(), &taken),
                        |(name, _)| name.clone(),
                    ),
                );
                bound.extend((!is_variable).then(|| names[slot].clone()));
                if known.is_none() && spoken_of.iter().any(|it| pattern.has_free(it)) {
                    places.push((names[slot].clone(), pattern));
                }
            }
            let term = control.term.subst(&giving(&control.slots, &names))?;
            self.written_parts(&term, &mut parts)?;
            for action in parts.into_iter().map(|part| operand(part, 0)).collect::<Outcome<Vec<_>>>()? {
                let is_needed = self.is_call(action) || places.iter().any(|(name, _)| action.has_free(name));
                owners.extend(is_needed.then(|| action.clone()));
            }
        }
        let (mut names, mut equations) = (Subst::default(), Vec::new());
        for (name, pattern) in &places {
            match as_var(pattern).is_some() && names.terms.iter().all(|(known, _)| known != *pattern) {
                true => names.terms.push(((*pattern).clone(), name.clone())),
                false => equations.push(mk_eq(name, pattern)?),
            }
        }
        for variable in spoken_of.iter().chain(&point.parameters) {
            let taken = Vec::from_iter(bound.iter().chain(names.terms.iter().map(|(_, name)| name)));
            let hint = as_var(variable).map(plain).filter(|it| !it.is_empty()).unwrap_or("v");
            let name = fresh_var(hint.into(), variable.ty(), &taken);
            names
                .terms
                .extend(names.terms.iter().all(|(known, _)| known != variable).then(|| (variable.clone(), name)));
        }
        Ok(Wording { equations: each_with(&equations, &names)?, names, bound, owners })
    }

    fn claim(&self, point: &Point, formula: &Term) -> Outcome<Claim> {
        let Wording { names, mut equations, mut bound, mut owners } = self.wording(point, &[formula])?;
        let mut term = formula.subst(&names)?;
        if term.ty() == Type::bool() {
            equations.extend(conjunct_terms(&term).into_iter().cloned());
            term = mk_conjs(&equations)?;
        }
        owners.retain(|owner| free_vars(owner).iter().any(|name| term.has_free(name)));
        bound.retain(|name| owners.iter().any(|owner| owner.has_free(name)));
        let mut owners = owners.into_iter().rev();
        let owner =
            owners.next().map(|last| owners.try_fold(last, |all, it| self.call(constant::pred_and, &[&it, &all])));
        Ok(Claim { bound, owner: owner.transpose()?, locals: Vec::new(), term })
    }

    /// Notes the relation where paths meet, as far as it says something of the data. The rest follows from that.
    pub fn show(&self, graph: &Graph, relation: &Relation) -> Outcome<()> {
        note(Finding::new(format!("pairs of control states: {}", graph.points.len()), []));
        let mut entries = vec![0; graph.points.len()];
        graph.edges.iter().filter_map(Edge::target).for_each(|point| entries[point] += 1);
        let (mut invariants, mut ranks) = (Vec::new(), Vec::new());
        for (number, point) in graph.points.iter().enumerate().filter(|(number, _)| entries[*number] > 1) {
            let own = std::slice::from_ref(&relation.invariants[number]);
            for (claims, formulas) in [(&mut invariants, own), (&mut ranks, &relation.ranks[number][..])] {
                for formula in formulas.iter().filter(|formula| formula.free_mask() != 0) {
                    let claim = self.claim(point, formula)?;
                    claims.extend((claims.len() < MAX_SHOWN && !claims.contains(&claim)).then_some(claim));
                }
            }
        }
        for (label, claims) in [("invariant", invariants), ("silent moves lower", ranks)] {
            if !claims.is_empty() {
                note(Finding { label: label.into(), claims });
            }
        }
        Ok(())
    }

    /// The goal that the edge cannot be taken, from the best invariant of its source.
    fn goal_at(&self, graph: &Graph, edge: usize, best: Option<&Relation>, why: &str) -> Outcome<Goal> {
        let edge = &graph.edges[edge];
        let Some(from) = edge.from else { return Err(beyond(why)) };
        let invariant = best.map_or(mk_true(), |best| best.invariants[from].clone());
        let known =
            Vec::from_iter(conjunct_terms(&invariant).into_iter().chain(&edge.conditions).filter(|it| !is_true(it)));
        let Wording { names, mut equations, owners, .. } = self.wording(&graph.points[from], &known)?;
        equations.extend(known.iter().map(|it| it.subst(&names)).collect::<Result<Vec<_>, _>>()?);
        let is_fault = edge.target().is_none() && !edge.conditions.is_empty();
        let claim = match equations.pop_if(|_| is_fault) {
            Some(last) => as_not(&last).cloned().map_or_else(|| mk_not(&last), Ok)?,
            None => mk_false(),
        };
        let deed = match edge.end {
            End::Fault(Seen::Doing) => "may do an event that the other cannot",
            End::Fault(Seen::Refusing) => "may refuse more than the other can",
            End::Fault(Seen::Ending) => "may end as the other cannot",
            End::Fault(Seen::Diverging(_)) => "may diverge",
            End::To { .. } => "",
        };
        let side = if self.is_reversed { "left" } else { "right" };
        let what =
            if deed.is_empty() { "silent moves may go on for ever".into() } else { format!("the {side} side {deed}") };
        let calls = owners.iter().filter(|it| self.is_call(it)).filter_map(|it| as_constant(head(it)));
        let calls = Vec::from_iter(calls.map(|it| format!("`{}`", it.name().as_str())));
        let place = if calls.is_empty() { String::new() } else { format!("at {}, ", calls.join(" and ")) };
        let goal = Goal::new(claim).labelled(format!("{place}{what}; {why}").as_str());
        equations.iter().try_fold(goal, |goal, it| Ok(goal.assuming(None, Thm::assume(it)?)))
    }

    fn left_with(goal: Outcome<Goal>) -> Obstacle {
        goal.map_or_else(
            |obstacle| obstacle,
            |goal| Obstacle::Proof(Error::Unsolved { tactic: METHOD, goals: vec![goal] }),
        )
    }

    pub fn stuck(&self, graph: &Graph, best: &Relation, edge: usize, limit: Limit) -> Obstacle {
        Self::left_with(self.goal_at(graph, edge, Some(best), &in_words(limit)))
    }

    /// The solver has a run to the edge, which the values do not bear out.
    pub fn unconfirmed(&self, graph: &Graph, edge: usize) -> Obstacle {
        Self::left_with(self.goal_at(graph, edge, None, "linear arithmetic cannot rule that out, and no run shows it"))
    }

    pub fn not_found(&self, limit: Limit) -> Obstacle {
        beyond(format!("no fault was found, and none is ruled out: {}", in_words(limit)))
    }
}
