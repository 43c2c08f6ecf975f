//! What to do when no goal can advance by itself: which goal to split, or which hole to guess.
//! It must not know how the choice is then followed.

use super::evaluate::{Call, Evaluator};
use super::goals::{Form, Goal, is_scalar};
use super::stop::Outcome;
use super::unknowns::{constructors, record_constructor};
use super::value::{Slot, Value};
use crate::names::{constant, types};
use peri_hol::Knowledge;
use peri_hol::logic::{as_constant, split_function};
use peri_kernel::Type;
use peri_solvers::circuits::{Bit, Truth};

/// Building so many cells of a list counts as one step.
const CELLS_PER_STEP: usize = 8;

/// Picks holes by their numbers and types.
type Wanted<'w> = &'w dyn Fn(usize, Type) -> bool;

/// Each under its condition.
pub type Alternatives = Vec<(Truth, Vec<Goal>)>;

/// The goal at `position` holds in one of several ways.
pub struct Choice {
    pub position: usize,
    pub alternatives: Alternatives,
    /// Whether the goal is a loop, and the alternative is one more round of it.
    pub unrolls: bool,
}

impl Evaluator<'_> {
    /// Matches go first, since they give the other goals a known trace to work on.
    pub fn choose(&mut self, goals: &[Goal]) -> Outcome<Option<Choice>> {
        let split = |position, alternatives| Ok(Some(Choice { position, alternatives, unrolls: false }));
        for (position, goal) in goals.iter().enumerate() {
            if let Goal::Match(pattern, value) = goal
                && let Some(alternatives) = self.ways_to_match(pattern, value)?
            {
                return split(position, alternatives);
            }
        }
        for (position, goal) in goals.iter().enumerate() {
            let Goal::Claim(mut call, mut holds) = goal.clone() else { continue };
            match self.form(&mut call, &mut holds)? {
                Form::Either(parts) if self.could_fill(goal)? => {
                    return split(position, parts.map(|part| (Truth::TRUE, vec![part])).into());
                }
                Form::Loop(once) => {
                    return Ok(Some(Choice { position, alternatives: vec![(Truth::TRUE, vec![once])], unrolls: true }));
                }
                Form::Member(element, Slot::Value(set)) => {
                    let Some(elements) = self.elements(&set)? else { continue };
                    let way = |(member, key)| (member, vec![Goal::Match(element.clone(), key)]);
                    return split(position, elements.into_iter().map(way).collect());
                }
                _ => {}
            }
        }
        Ok(None)
    }

    /// One way for each case of the value, or for each place at which two joined lists can meet.
    fn ways_to_match(&mut self, pattern: &Slot, value: &Value) -> Outcome<Option<Alternatives>> {
        let call = self.reduce(Call::of(pattern))?;
        if self.is_construction(&call) && matches!(value, Value::Cases(_) | Value::Open) {
            let way = |(guard, case)| match case {
                Value::Open => (Truth { surely: Bit::FALSE, maybe: guard }, Vec::new()),
                case => (Truth::of(guard), vec![Goal::Match(pattern.clone(), case)]),
            };
            return Ok(Some(value.cases().into_iter().map(way).collect()));
        }
        let (Some(list), [.., front, back]) = (self.joined_lists(&call), &call.args[..]) else { return Ok(None) };
        let [nil, cons] = &constructors(self.knowledge, list)[..] else { return Ok(None) };
        let (mut ways, mut passed, mut rest, mut reached) = (Vec::new(), Vec::new(), value.clone(), Bit::TRUE);
        loop {
            self.circuit.spend(1 + passed.len() / CELLS_PER_STEP)?;
            let push = |tail, x: &Value| Value::Data(cons.clone(), [x.clone(), tail].into());
            let start = passed.iter().rev().fold(Value::Data(nil.clone(), [].into()), push);
            ways.push((
                Truth::of(reached),
                vec![Goal::Match(front.clone(), start), Goal::Match(back.clone(), rest.clone())],
            ));
            let Some((goes_on, x, tail)) = rest.uncons() else { return Ok(Some(ways)) };
            passed.push(x);
            (rest, reached) = (tail, self.circuit.and(reached, goes_on));
        }
    }

    /// The type of the lists, if the call puts two together.
    pub fn joined_lists(&self, call: &Call) -> Option<Type> {
        let (signature, join) = (&self.knowledge.signature, call.constant()?);
        let joins = [constant::append, constant::cat]
            .iter()
            .any(|name| as_constant(join).is_some_and(|c| signature.is_original(c, name)));
        Some(split_function(join.ty()).1).filter(|list| joins && signature.type_arguments(*list, types::list).is_some())
    }

    /// Refusals that a goal constrains outright. Guessing them before the paths divide lets a quantifier
    /// over events, as in deadlock freedom, be eliminated once and not on every path.
    pub fn refusals_to_guess(&mut self, goals: &[Goal]) -> Outcome<Option<usize>> {
        let knowledge = self.knowledge;
        let wanted = |_, ty| is_refusals(knowledge, ty);
        for goal in if self.nesting == 0 { goals } else { &[] } {
            if let Goal::Claim(mut call, mut holds) = goal.clone()
                && matches!(self.form(&mut call, &mut holds)?, Form::Other)
                && let Some(hole) = call.args.iter().find_map(|slot| self.find_hole(slot, &wanted))
            {
                return Ok(Some(hole));
            }
        }
        Ok(None)
    }

    /// A hole that no equation will fill. If there is a `choice` to make instead, it must hold up an
    /// equation before that: a number, or a state that a loop is about to start from.
    pub fn hole_to_guess(&mut self, goals: &[Goal], choice: Option<&Choice>) -> Outcome<Option<usize>> {
        let count = choice.map_or(goals.len(), |choice| choice.position);
        let (mut defined, mut definitions, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for (position, goal) in goals.iter().enumerate() {
            let (mut call, mut holds) = match goal.clone() {
                Goal::Claim(call, holds) => (call, holds),
                Goal::Match(pattern, _) => (Call::of(&pattern), false),
            };
            match self.form(&mut call, &mut holds)? {
                Form::Equation(_, Slot::Hole(hole), other) | Form::Equation(_, other, Slot::Hole(hole)) => {
                    defined.push(hole);
                    definitions.extend((position < count).then_some(other));
                }
                Form::Equation(_, pattern, other) => {
                    let pattern = self.reduce(Call::of(&pattern))?;
                    if self.is_construction(&pattern) {
                        defined.extend(
                            pattern
                                .args
                                .iter()
                                .filter_map(|part| if let Slot::Hole(hole) = part { Some(*hole) } else { None }),
                        );
                        definitions.extend((position < count).then_some(other));
                    }
                }
                Form::Member(Slot::Hole(hole), set) if !self.is_ready(&set) => defined.push(hole),
                _ => {}
            }
            others.extend(call.args.into_iter().chain([call.head]));
        }
        let knowledge = self.knowledge;
        let is_free = |hole, _| !defined.contains(&hole);
        let is_state = |ty| record_constructor(knowledge, ty).is_some() && !is_refusals(knowledge, ty);
        let unrolls = choice.is_some_and(|choice| choice.unrolls);
        let is_urgent = |hole, ty| is_free(hole, ty) && (is_scalar(knowledge, ty) || (unrolls && is_state(ty)));
        let mut find = |slots: &[Slot], wanted: Wanted<'_>| slots.iter().find_map(|slot| self.find_hole(slot, wanted));
        Ok(find(&definitions, &is_urgent).or_else(|| {
            let preferences: [(&[Slot], Wanted<'_>); 3] =
                [(&definitions, &is_free), (&others, &is_free), (&others, &|_, _| true)];
            preferences.into_iter().filter(|_| choice.is_none()).find_map(|(slots, wanted)| find(slots, wanted))
        }))
    }
}

fn is_refusals(knowledge: &Knowledge, ty: Type) -> bool {
    knowledge.signature.type_arguments(ty, types::Refusals).is_some()
}
