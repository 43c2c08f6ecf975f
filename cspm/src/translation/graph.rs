//! The processes that a theory gets: those whose calls can all be unfolded, and written.

use super::data::Data;
use crate::errors::Error;
use crate::evaluation::{Form, Machine, Set, State, Value};
use crate::processes::{Event, EventSet, Operator, Process};
use crate::program::Program;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::rc::Rc;

/// Of operators and events, for one process and for a script. An import proves laws about each equation.
const MAX_SIZE: usize = 4_000;
const MAX_TOTAL: usize = 20_000;

#[derive(Debug, thiserror::Error)]
pub enum Omission {
    #[error(transparent)]
    Fault(#[from] Error),
    #[error("written out, it has more than {MAX_SIZE} operators and events")]
    TooLarge,
    #[error("the theory has {MAX_TOTAL} operators and events without it")]
    NoRoom,
    #[error("actions have no operator `{0}`")]
    Operator(&'static str),
    #[error("a theory has no type for `{0}`")]
    Event(String),
}

#[derive(Default)]
pub struct Graph {
    /// In the order in which they were met.
    pub processes: Vec<Process>,
    /// The operands of each, or what it unfolds to.
    pub next: FxHashMap<Process, Vec<Process>>,
    pub events: FxHashMap<Event, String>,
    pub sets: FxHashMap<EventSet, String>,
    pub has_links: bool,
    size: usize,
}

impl Graph {
    /// Adds all that a process can reach, or none of it.
    pub fn add(
        &mut self,
        program: &Program,
        state: &mut State,
        data: &Data,
        root: Process,
    ) -> Result<Process, Omission> {
        let (first, size, has_links) = (self.processes.len(), self.size, self.has_links);
        let outcome = Machine::run(program, state, |machine| Ok(self.explore(machine, data, root)));
        outcome.map_err(Omission::from).flatten().map(|()| root).inspect_err(|_| {
            for process in self.processes.drain(first..) {
                self.next.remove(&process);
            }
            (self.size, self.has_links) = (size, has_links);
        })
    }

    fn explore(&mut self, machine: &mut Machine, data: &Data, root: Process) -> Result<(), Omission> {
        let (before, mut waiting) = (self.size, vec![root]);
        while let Some(process) = waiting.pop() {
            if self.next.contains_key(&process) {
                continue;
            }
            let operator = machine.state.calls.operators[process.0 as usize].clone();
            let next =
                if let Operator::Call(call) = operator { vec![machine.unfold(call)?] } else { operator.operands() };
            self.size += 1 + self.parts(machine, data, &operator)?;
            if self.size > before + MAX_SIZE {
                return Err(Omission::TooLarge);
            } else if self.size > MAX_TOTAL {
                return Err(Omission::NoRoom);
            }
            waiting.extend(next.iter().rev());
            self.processes.push(process);
            self.next.insert(process, next);
        }
        Ok(())
    }

    /// Writes the events and sets of an operator, and counts them.
    fn parts(&mut self, machine: &mut Machine, data: &Data, operator: &Operator) -> Result<usize, Omission> {
        let (events, sets): (Vec<Event>, Vec<EventSet>) = match operator {
            Operator::Exception(..) => return Err(Omission::Operator("[| |>")),
            Operator::SynchronisingExternal(..) => return Err(Omission::Operator("[+ +]")),
            Operator::SynchronisingInterrupt(..) => return Err(Omission::Operator("/+ +\\")),
            Operator::Chaos(set) | Operator::Run(set) => (machine.events_of(*set)?.to_vec(), Vec::new()),
            Operator::Prefixes(prefixes) => (prefixes.iter().map(|(event, _)| *event).collect(), Vec::new()),
            Operator::Parallel(set, _) | Operator::Hide(_, set) => (Vec::new(), vec![*set]),
            Operator::Alphabetised(operands) => (Vec::new(), operands.iter().map(|(set, _)| *set).collect()),
            Operator::Rename(_, pairs) | Operator::Linked(_, pairs, _) => {
                self.has_links |= matches!(operator, Operator::Linked(..));
                (
                    machine.state.events.relations[pairs.0 as usize].iter().flat_map(|(a, b)| [*a, *b]).collect(),
                    Vec::new(),
                )
            }
            _ => return Ok(0),
        };
        for event in events.iter().take(MAX_SIZE) {
            if !self.events.contains_key(event) {
                self.events.insert(*event, written(machine, data, &machine.state.events.values[event.0 as usize])?);
            }
        }
        let mut size = events.len();
        for number in sets {
            if let Entry::Vacant(place) = self.sets.entry(number) {
                let set = machine.state.events.sets[number.0 as usize].set.clone();
                place.insert(written_set(machine, data, &set)?);
            }
            size += self.sets[&number].matches(',').count();
        }
        Ok(size)
    }
}

fn written(machine: &Machine, data: &Data, event: &Value) -> Result<String, Omission> {
    data.event(event).ok_or_else(|| Omission::Event(machine.brief(event)))
}

/// A channel stands for its events if they are all there. In the theory it may have more, which nothing does.
fn written_set(machine: &mut Machine, data: &Data, set: &Rc<Set>) -> Result<String, Omission> {
    let (mut starts, mut waiting) = (Vec::new(), vec![set.clone()]);
    while let Some(set) = waiting.pop() {
        match &set.form {
            Form::Union(parts) if set.listed().is_none() => waiting.extend(parts.iter().rev().cloned()),
            Form::Completions(start) if data.event(start).is_some() => starts.push(start.clone()),
            _ => {
                for events in machine.members(&set)?.chunk_by(|a, b| a.atoms()[0] == b.atoms()[0]) {
                    let channel = &events[0].atoms()[..1];
                    let all = machine.completions(&channel[0])?;
                    let is_whole = machine.is_small(&all)? && machine.members(&all)?.len() == events.len();
                    starts.extend_from_slice(if is_whole { channel } else { events });
                }
            }
        }
        if starts.len() > MAX_SIZE {
            return Err(Omission::TooLarge);
        }
    }
    // No process of the theory does an event of a channel that it lacks.
    starts.retain(|it| !matches!(it.atoms()[0], Value::Head(channel) if data.name(channel).is_none()));
    let texts = starts.iter().map(|it| written(machine, data, it)).collect::<Result<Vec<_>, _>>()?.join(", ");
    let are_events = starts.iter().all(|it| machine.length_of_fields(it.atoms(), 1).is_some());
    Ok(match starts[..] {
        [] => "∅".into(),
        _ if are_events => format!("{{{texts}}}"),
        _ => format!("⦃{texts}⦄"),
    })
}
