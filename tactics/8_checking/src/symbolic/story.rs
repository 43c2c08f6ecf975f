//! A fault in the user's terms, with what the components did on the way. It must not know how the fault is proved.

use super::comparison::Failure;
use super::controls::{Form, State};
use super::graph::Seen;
use super::machine::Machine;
use super::names::constant;
use super::terms::{each_with, giving, plain};
use crate::laws::operand;
use crate::obstacle::Outcome;
use peri_counterexamples::{Actor, Component, Deed, Ending, Part, Run, Standing, Story, variables};
use peri_hol::logic::*;
use peri_kernel::Term;

/// The story of a longer walk is not told.
const MAX_TOLD: usize = 2_000;

/// The turns at the parallel compositions on the way to a component: true for the right.
type Position = Vec<bool>;

/// One event, and the components that took part, each with its own name for it.
struct Act {
    event: Term,
    is_hidden: bool,
    doers: Vec<(Position, Term)>,
}

/// Events that a state offers, one for each value of the variables at which the condition holds.
struct Offered {
    variables: Vec<Term>,
    condition: Term,
    event: Term,
}

impl Machine<'_> {
    pub fn run_of(&mut self, failure: &Failure, actor: Actor) -> Outcome<Run> {
        let (knowledge, last) = (self.knowledge, failure.walk.last());
        let (part, ending) = match failure.walk.seen {
            Seen::Diverging(_) => (Part::Pre, Ending::Diverges),
            Seen::Ending => (Part::Post, Ending::Ends(variables(knowledge, "st", "'", operand(&last.term()?, 0)?))),
            Seen::Doing => {
                let events = self.laws.event_type()?;
                (Part::Peri, Ending::Offers(self.laws.of_members(constant::UNIV, events)?))
            }
            Seen::Refusing => (Part::Peri, Ending::Offers(self.offered_set(last)?)),
        };
        let story = (failure.walk.steps.len() <= MAX_TOLD).then(|| self.story(failure)).transpose()?;
        let initial = variables(knowledge, "st", "", &failure.initial);
        Ok(Run { part, actor, initial, trace: failure.trace.clone(), ending, story })
    }

    fn offered(&mut self, state: &State) -> Outcome<Vec<Offered>> {
        let mut found = Vec::new();
        for step in self.behaviour(&state.control)?.iter().flat_map(|it| &it.moves) {
            let Some(event) = &step.event else { continue };
            let Some((values, open)) = self.witnesses(&step.variables, &step.guard.subst(&state.values())?)? else {
                continue;
            };
            let variables = Vec::from_iter(open.iter().map(|it| Term::var(as_var(it).map_or("v", plain), it.ty())));
            let values = step.at(state, &each_with(&values, &giving(&open, &variables))?);
            let (condition, event) =
                (self.simplified(&step.guard.subst(&values)?)?, self.simplified(&event.subst(&values)?)?);
            found.push(Offered { variables, condition, event });
        }
        Ok(found)
    }

    fn offered_set(&mut self, state: &State) -> Outcome<Term> {
        let (offered, ty) = (self.offered(state)?, self.laws.event_type()?);
        if offered.iter().all(|it| it.variables.is_empty()) {
            let mut events = Vec::from_iter(offered.into_iter().map(|it| it.event));
            events.dedup();
            return self.laws.set(ty, &events);
        }
        let x = fresh_var("e".into(), ty, &Vec::from_iter(offered.iter().flat_map(|it| &it.variables)));
        let case = |it: &Offered| {
            let parts = [mk_eq(&x, &it.event)?, it.condition.clone()];
            mk_existses(&it.variables, mk_conjs(&parts[..if is_true(&it.condition) { 1 } else { 2 }])?)
        };
        self.call(
            constant::Collect,
            &[&Term::lambda(&x, &mk_disjs(&offered.iter().map(case).collect::<Result<Vec<_>, _>>()?)?)?],
        )
    }

    fn story(&mut self, failure: &Failure) -> Outcome<Story> {
        let (mut state, mut acts, mut names) = (failure.walk.first.term()?, Vec::new(), Vec::new());
        let is_diverging = matches!(failure.walk.seen, Seen::Diverging(_));
        let [before, round] =
            is_diverging.then(|| self.silent_cycle(failure.walk.last())).transpose()?.flatten().unwrap_or_default();
        let steps = failure.walk.steps.iter().map(|step| (step.event.as_ref(), &step.next));
        let (straight, mut cycle) = (steps.len() + before.len(), Vec::new());
        for (number, (event, next)) in steps.chain(before.iter().chain(&round).map(|next| (None, next))).enumerate() {
            let next = next.term()?;
            self.components(&state, Position::new(), &mut names)?;
            let act = self.act(&state, event, &next, Position::new())?;
            let told = if number < straight { &mut acts } else { &mut cycle };
            told.extend(act);
            state = next;
        }
        let mut last = Vec::new();
        if let Seen::Refusing = failure.walk.seen {
            self.components(&state, Position::new(), &mut last)?;
        }
        let doers = acts.iter().chain(&cycle).flat_map(|act| &act.doers).chain(&last);
        let mut positions = Vec::from_iter(doers.map(|(position, _)| position));
        positions.sort();
        positions.dedup();
        let mut components = Vec::new();
        for position in &positions {
            let first = names.iter().chain(&last).find(|(other, _)| other == *position);
            let standing =
                last.iter().find(|(other, _)| other == *position).map(|(_, state)| self.standing(state)).transpose()?;
            components.push(Component { name: first.and_then(|(_, state)| self.name_of(state)), standing });
        }
        let deed = |act: &Act| Deed {
            event: act.event.clone(),
            is_hidden: act.is_hidden,
            doers: Vec::from_iter(
                act.doers.iter().map(|(doer, own)| (positions.partition_point(|it| *it < doer), own.clone())),
            ),
        };
        Ok(Story {
            components,
            deeds: acts.iter().map(deed).collect(),
            cycle: cycle.iter().map(deed).collect(),
            rival: None,
        })
    }

    /// Adds the sequential parts of a network, at the positions that are new.
    fn components(&self, state: &Term, position: Position, found: &mut Vec<(Position, Term)>) -> Outcome<()> {
        match (self.form(state), &self.operands(state)?[..]) {
            (Form::Joint, [left, right]) => {
                self.components(left, [&position[..], &[false]].concat(), found)?;
                self.components(right, [&position[..], &[true]].concat(), found)?;
            }
            (_, [inner]) => self.components(inner, position, found)?,
            _ if found.iter().any(|(other, _)| *other == position) => {}
            _ => found.push((position, state.clone())),
        }
        Ok(())
    }

    fn name_of(&self, state: &Term) -> Option<Term> {
        operand(state, 0).ok().filter(|action| self.form(state) == Form::Started && self.is_call(action)).cloned()
    }

    fn standing(&mut self, term: &Term) -> Outcome<Standing> {
        if self.form(term) == Form::Ended {
            return Ok(Standing::Ended);
        }
        let state = self.state(term)?;
        Ok(Standing::Offers(self.offered(&state)?.into_iter().map(|it| it.event).collect()))
    }

    /// The events, or the given one, by which one state can move to the other.
    fn events_between(&mut self, from: &Term, event: Option<&Term>, to: &Term) -> Outcome<Vec<Term>> {
        let (from, to, mut found) = (self.state(from)?, self.plainly(to)?, Vec::new());
        for step in self.behaviour(&from.control)?.iter().flat_map(|it| &it.moves) {
            let Some(own) = &step.event else { continue };
            let condition = event.map_or(Ok(step.guard.clone()), |it| mk_conj(&step.guard, &mk_eq(own, it)?))?;
            let Some((values, open)) = self.witnesses(&step.variables, &condition.subst(&from.values())?)? else {
                continue;
            };
            let values = step.at(&from, &each_with(&values, &self.plain_values(&open)?)?);
            let next = self.evaluated(&step.next.with(&values)?)?.0.term()?;
            if self.plainly(&next)? == to {
                found.push(self.simplified(&own.subst(&values)?)?);
            }
        }
        Ok(found)
    }

    /// The state with every condition decided that its values decide.
    fn plainly(&mut self, state: &Term) -> Outcome<Term> {
        Ok(rhs(&self.settle(state)?)?.clone())
    }

    /// The event that lies under a move, if there is one. Where the move changes the form of the state, the whole is its doer.
    fn act(&mut self, from: &Term, event: Option<&Term>, to: &Term, position: Position) -> Outcome<Option<Act>> {
        let (form, before, after) = (self.form(from), self.operands(from)?, self.operands(to)?);
        let whole = |event: &Term| Act {
            event: event.clone(),
            is_hidden: false,
            doers: vec![(position.clone(), event.clone())],
        };
        match (form, &before[..], &after[..]) {
            _ if form != self.form(to) => {}
            (Form::Joint, ..) => {
                let mut acts = Vec::new();
                for (is_right, (from, to)) in [false, true].into_iter().zip(before.iter().zip(&after)) {
                    if event.map_or(Ok(from != to), |it| {
                        self.events_between(from, Some(it), to).map(|all| !all.is_empty())
                    })? {
                        acts.extend(self.act(from, event, to, [&position[..], &[is_right]].concat())?);
                    }
                }
                return Ok(acts
                    .into_iter()
                    .reduce(|left, right| Act { doers: [left.doers, right.doers].concat(), ..left }));
            }
            (Form::Hidden | Form::Renamed, [from], [to]) if event.is_some() == (form == Form::Renamed) => {
                let mut inner = self.events_between(from, None, to)?;
                inner.sort_by_key(|own| Some(own) != event);
                let act = self.act(from, inner.first(), to, position)?;
                let is_hidden = |act: &Act| act.is_hidden || event.is_none();
                return Ok(act.map(|act| Act {
                    is_hidden: is_hidden(&act),
                    event: event.unwrap_or(&act.event).clone(),
                    ..act
                }));
            }
            (_, [from], [to]) => {
                let inner = self.act(from, event, to, position.clone())?;
                return Ok(inner.or(event.map(whole)));
            }
            _ => {}
        }
        Ok(event.map(whole))
    }
}
