//! Which parts of a network are replaced by their classes. It must not know how the classes are found.

use super::classes::{Classes, Part};
use crate::error::{Error, Result, attempt};
use crate::states::{Node, Parallel, Relabelling, State};
use crate::system::System;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The steps for exploring one part, out of its context.
const STEPS_FOR_NETWORK: u64 = 600_000;
const STEPS_FOR_COMPONENT: u64 = 30_000;
/// No more parts are tried once so many were too large.
const MOST_FAILURES: usize = 3;

/// A state of the script, together with the smaller state that stands for it.
#[derive(Clone)]
pub(crate) enum Reduced {
    Same(State),
    Relabelled(Relabelling, Box<Reduced>),
    Network(Parallel, Box<[Reduced; 2]>),
    /// The small state of the operand is a member of one of the classes, which stands for it.
    Class(Rc<Classes>, Box<Reduced>),
}

struct Planner<'a> {
    system: &'a mut System,
    parts: FxHashMap<State, Reduced>,
    failures: usize,
}

impl Reduced {
    /// `None` if no part gets smaller.
    pub fn of(system: &mut System, state: State) -> Result<Option<Reduced>> {
        let reduced = Planner { system, parts: FxHashMap::default(), failures: 0 }.whole(state)?;
        Ok(Some(reduced).filter(|it| it.small(system) != state))
    }

    pub fn small(&self, system: &mut System) -> State {
        match self {
            Reduced::Class(classes, inner) => classes.line[&inner.small(system)],
            _ => self.assembled(system, Reduced::small),
        }
    }

    pub fn original(&self, system: &mut System) -> State {
        self.assembled(system, Reduced::original)
    }

    fn assembled(&self, system: &mut System, part: fn(&Reduced, &mut System) -> State) -> State {
        let node = match self {
            Reduced::Same(state) => return *state,
            Reduced::Class(_, inner) => return part(inner, system),
            Reduced::Relabelled(labels, inner) => Node::Relabelled(*labels, part(inner, system)),
            Reduced::Network(parallel, sides) => {
                Node::Network(*parallel, part(&sides[0], system), part(&sides[1], system))
            }
        };
        system.script.numbered(node)
    }
}

impl Planner<'_> {
    /// The outermost network is left to the search, which may need little of it.
    fn whole(&mut self, state: State) -> Result<Reduced> {
        match self.system.script.node(state) {
            Node::Relabelled(labels, inner) => Ok(Reduced::Relabelled(labels, Box::new(self.whole(inner)?))),
            _ => self.with_operands(state),
        }
    }

    fn with_operands(&mut self, state: State) -> Result<Reduced> {
        Ok(match self.system.script.node(state) {
            Node::Relabelled(labels, inner) => Reduced::Relabelled(labels, Box::new(self.part(inner)?)),
            Node::Network(parallel, left, right) => {
                Reduced::Network(parallel, Box::new([self.part(left)?, self.part(right)?]))
            }
            _ => Reduced::Same(state),
        })
    }

    fn part(&mut self, state: State) -> Result<Reduced> {
        if let Some(known) = self.parts.get(&state) {
            return Ok(known.clone());
        }
        let inner = self.with_operands(state)?;
        let script = &self.system.script;
        let steps = match script.node(state) {
            Node::Relabelled(labels, _) => script.filters.hides(labels).then_some(STEPS_FOR_NETWORK),
            Node::Network(parallel, ..) => {
                script.filters.links(script.roles.item(parallel.0).together).then_some(STEPS_FOR_NETWORK)
            }
            _ => Some(STEPS_FOR_COMPONENT),
        };
        let classes = steps.filter(|_| self.failures < MOST_FAILURES).map(|steps| self.classes(&inner, steps));
        let reduced = match classes.transpose()?.flatten() {
            Some(classes) => Reduced::Class(Rc::new(classes), Box::new(inner)),
            None => inner,
        };
        Ok(self.parts.entry(state).or_insert(reduced).clone())
    }

    fn classes(&mut self, part: &Reduced, steps: u64) -> Result<Option<Classes>> {
        let (start, work) = (part.small(self.system), self.system.work);
        let classes = match attempt(steps, || Part::explore(self.system, start)) {
            Ok(Some(part)) => part.minimise(self.system)?,
            // The context may keep the part from ever meeting that fault.
            Err(Error::Script(_)) => None,
            Ok(None) => {
                self.failures += 1;
                None
            }
            Err(error) => return Err(error),
        };
        if classes.is_none() {
            self.system.work = work;
        }
        Ok(classes)
    }
}
