//! Proving that the smaller state of a reduction may take the place of the network. Each summary is compared with the
//! composition that it stands for, by the ordinary search and its replay. It must not know how the plan was found.

use super::lemmas::{Member, Outline, Replay};
use crate::laws::{mk_truth, operand};
use crate::names::{constant, theorem};
use crate::obstacle::Outcome;
use crate::unrolling::in_arguments;
use peri_budgets::limits;
use peri_hol::logic::{apply, arguments};
use peri_kernel::{Term, Thm};
use peri_machines::{Demand, Event, Loss, Node, Operator, Plan, Reduction, Refusals, State, Unit, Value};
use std::collections::BTreeMap;

/// What holds throughout one region.
#[derive(Clone, Copy)]
pub struct Setting {
    pub loss: Loss,
    pub ending: Value,
}

/// `StandsFor(…)` of the seats of a cluster, by their numbers.
pub type Seats = BTreeMap<usize, Thm>;

/// The lost events and the written state, in `⊢ StandsFor(k, N, lost, written, A, c)`.
fn lost_and_written(stands: &Thm) -> Outcome<(&Term, &Term)> {
    Ok((operand(stands.concl(), 3)?, operand(stands.concl(), 2)?))
}

impl Replay<'_> {
    /// `⊢ network = smaller`, or else `⊢ StandsFor(false, smaller, …)` for a sketch, or `⊢ Deterministic(network)`.
    pub fn justified(&mut self, reduction: &Reduction) -> Outcome<Thm> {
        if let Some(known) = self.lemmas.justified.get(&std::ptr::from_ref(reduction)) {
            return Ok(known.clone());
        }
        let refusals = std::mem::replace(&mut self.refusals, Refusals::Compared);
        let outcome = self.by_plan(&reduction.plan, reduction.ending);
        self.refusals = refusals;
        outcome.inspect(|thm| _ = self.lemmas.justified.insert(reduction, thm.clone()))
    }

    fn by_plan(&mut self, plan: &Plan, ending: Value) -> Outcome<Thm> {
        limits::tick()?;
        match plan {
            Plan::Same(state) => Ok(Thm::refl(&self.term(*state)?)?),
            Plan::Within(state, plans) => {
                // The set or the relation of a hiding or a renaming comes after its operand.
                let first = usize::from(plans.len() == 1) + plans.len() - 1;
                in_arguments(&self.term(*state)?, &mut |place, _| {
                    first.checked_sub(place).and_then(|at| plans.get(at)).map(|it| self.by_plan(it, ending)).transpose()
                })
            }
            Plan::Summary(inner, piece) => {
                let (whole, table) = (self.smaller(inner, ending)?, self.tabled(piece)?);
                Ok(self.by_plan(inner, ending)?.trans(&self.equal_states(whole, table)?)?)
            }
            Plan::Sketch(unit, _) => self.stands(unit, Setting { loss: Loss::Overlooked, ending }, &mut Seats::new()),
            Plan::Deterministic(written, members) => self.all_deterministic(written, members, ending),
            Plan::Region(hidings, unit) => {
                let stands = self.stands(unit, Setting { loss: Loss::Hidden, ending }, &mut Seats::new())?;
                let Some(hidden) = self.all_hidden(hidings)? else {
                    return self.by(theorem::StandsFor_whole, &[], &[&stands]);
                };
                let at_once =
                    self.by(theorem::StandsFor_hidden, &[lost_and_written(&stands)?.1, &hidden], &[&stands])?;
                Ok(self.hidden_at_once(&stands, hidings)?.trans(&at_once)?)
            }
        }
    }

    /// `⊢ (X \ A) \ B = X \ (A ∪ B)`, for any number of sets.
    pub(super) fn hidden_at_once(&mut self, stands: &Thm, hidings: &[Operator]) -> Outcome<Thm> {
        let (confined, mut equation) = (self.by(theorem::StandsFor_Confined, &[], &[stands])?, None::<Thm>);
        let written = lost_and_written(stands)?.1;
        for hiding in hidings {
            let set = self.item(hiding.0);
            let whole = self.system.model.laws.binary(constant::hide, written, &set)?;
            equation = Some(match equation {
                None => Thm::refl(&whole)?,
                Some(inner) => {
                    let deeper = in_arguments(&whole, &mut |place, _| Ok((place == 1).then(|| inner.clone())))?;
                    let joined = self.by(theorem::Confined_hide_hide, &arguments(deeper.sides()?.1), &[&confined])?;
                    deeper.trans(&joined)?
                }
            });
        }
        equation.map_or_else(|| Ok(Thm::refl(written)?), Ok)
    }

    fn equal_states(&mut self, whole: State, table: State) -> Outcome<Thm> {
        let above = self.state_meets(Demand::Like(table), whole)?;
        let below = self.state_meets(Demand::Like(whole), table)?;
        let processes = [self.is_process(whole)?, self.is_process(table)?];
        self.by(theorem::equal_by_states, &[], &[&above, &below, &processes[0], &processes[1]])
    }

    /// Applies a law whose conclusion is `StandsFor` for the unit.
    fn standing(
        &mut self,
        law: &'static str,
        setting: Setting,
        unit: &Unit,
        [lost, written]: [&Term; 2],
        given: &[&Thm],
    ) -> Outcome<Thm> {
        let Outline { state, alphabet, may_end } = self.outline(unit, setting.ending)?;
        let (is_hidden, smaller) = (mk_truth(setting.loss == Loss::Hidden), self.term(state)?);
        self.by(law, &[&is_hidden, &smaller, lost, written, &alphabet, &mk_truth(may_end)], given)
    }

    /// `⊢ StandsFor(k, smaller, lost, written, alphabet, may end)`
    pub(super) fn stands(&mut self, unit: &Unit, setting: Setting, seats: &mut Seats) -> Outcome<Thm> {
        limits::tick()?;
        match unit {
            Unit::Member { state, plan, .. } => {
                let outline = self.outline(unit, setting.ending)?;
                let (confined, same) = (self.confined(&outline)?, self.by_plan(plan, setting.ending)?);
                let (smaller, nothing) = (self.term(outline.state)?, self.event_set(&[])?);
                let itself =
                    self.standing(theorem::StandsFor_self, setting, unit, [&nothing, &smaller], &[&confined])?;
                let stands = self.by(theorem::StandsFor_equal, &[], &[&itself, &same])?;
                self.lemmas.parts.insert(*state, Member { outline, confined, same });
                Ok(stands)
            }
            Unit::Seat(number, inner) => {
                let stands = self.stands(inner, setting, seats)?;
                seats.insert(*number, stands.clone());
                Ok(stands)
            }
            Unit::Cluster(written, regrouped) => {
                let mut seats = Seats::new();
                let stands = self.stands(regrouped, setting, &mut seats)?;
                let same = self.regrouped(written, regrouped, &seats, setting.ending)?;
                self.by(theorem::StandsFor_equal, &[], &[&stands, &same])
            }
            Unit::Joined(left, right) | Unit::Fenced(_, left, right) => {
                let sides = [self.stands(left, setting, seats)?, self.stands(right, setting, seats)?];
                let (left, right) = (lost_and_written(&sides[0])?, lost_and_written(&sides[1])?);
                let state = self.outline(unit, setting.ending)?.state;
                let (law, parallel) = match (unit, self.node(state)) {
                    (Unit::Fenced(parallel, ..), _) => (theorem::StandsFor_fenced, *parallel),
                    (_, Node::Joint(parallel, ..)) => (theorem::StandsFor_joined, parallel),
                    _ => return Err(self.astray(state)),
                };
                let (lost, written) = (self.union(left.0, right.0)?, apply(&self.item(parallel.0), [left.1, right.1])?);
                self.standing(law, setting, unit, [&lost, &written], &sides.each_ref())
            }
            Unit::Summary(inner, lost, piece) => {
                let before = self.stands(inner, setting, seats)?;
                let (whole, table) = (self.outline(inner, setting.ending)?.state, self.tabled(piece)?);
                let (law, compared) = self.compared(whole, lost, table, setting.loss)?;
                self.by(law, &[], &Vec::from_iter([&before].into_iter().chain(&compared)))
            }
        }
    }

    /// The law by which the table takes the place of the whole, and its premises about the two.
    fn compared(
        &mut self,
        whole: State,
        lost: &[Event],
        table: State,
        loss: Loss,
    ) -> Outcome<(&'static str, Vec<Thm>)> {
        let lost = self.event_set(lost)?;
        let lost = self.operator(lost);
        if loss == Loss::Hidden {
            let hidden = self.system.table.state(Node::Hidden(whole, lost));
            return Ok((theorem::StandsFor_hiding, vec![self.equal_states(hidden, table)?]));
        }
        let sketched = self.state_meets(Demand::Overlooking(lost, table), whole)?;
        Ok((theorem::StandsFor_overlooking, vec![sketched, self.is_process(table)?]))
    }

    /// `⊢ Confined(state, alphabet, may end)`
    fn confined(&mut self, Outline { state, alphabet, may_end }: &Outline) -> Outcome<Thm> {
        let demand = Demand::KeepingTo(self.operator(alphabet.clone()), *may_end);
        let (keeps, is_process) = (self.state_meets(demand, *state)?, self.is_process(*state)?);
        let lists = Vec::from_iter(std::iter::successors(Some(alphabet), |list| operand(list, 0).ok()));
        let few = lists.into_iter().rev().skip(1).try_fold(self.by(theorem::few_empty, &[], &[])?, |rest, list| {
            self.by(theorem::few_insert, &[list], &[&rest])
        })?;
        self.by(theorem::Confined_by_states, &[], &[&keeps, &is_process, &few])
    }
}
