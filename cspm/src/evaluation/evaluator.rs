//! What a checker asks of a script.

use super::machine::{Machine, State};
use super::printing::Printer;
use super::values::{Code, Env, Value};
use crate::assertions::Expression;
use crate::errors::Result;
use crate::processes::{Call, Event, EventSet, Operator, Process, Relation};
use crate::script::Script;
use crate::sources::{FileId, Source, Span};
use std::rc::Rc;

/// For a failure that belongs to no place in the script.
const START: Span = Span { file: FileId::MAIN, start: 0, end: 0 };

/// Evaluates the expressions of one script on one thread, and keeps what it has found.
///
/// Each request may take as many steps as the effort in force allows. One that fails leaves the others usable.
pub struct Evaluator {
    script: Script,
    state: State,
}

impl Evaluator {
    pub fn new(script: &Script) -> Evaluator {
        Evaluator { script: script.clone(), state: State::default() }
    }

    fn run<T>(&mut self, span: Span, work: impl FnOnce(&mut Machine) -> Result<T>) -> Result<T> {
        Machine::run(self.script.program(), &mut self.state, work).map_err(|error| error.or_at(span))
    }

    fn with<T>(&mut self, expression: Expression, then: impl FnOnce(&mut Machine, &Value) -> Result<T>) -> Result<T> {
        self.run(expression.span, |it| it.with(expression.id, &Env::default(), then))
    }

    fn printer(&self) -> Printer<'_> {
        Printer::whole(self.script.program(), &self.state)
    }

    /// Reads an expression in the scope of the script. Its text becomes a source of this evaluator.
    pub fn parse(&mut self, text: &str) -> Result<Expression> {
        self.script.add_expression(text)
    }

    pub fn source(&self, file: FileId) -> &Source {
        self.script.source(file)
    }

    /// Whether an expression that was given to [`Self::parse`] has the type of processes.
    pub fn is_process(&self, expression: Expression) -> bool {
        self.script.is_process(expression)
    }

    pub fn process(&mut self, expression: Expression) -> Result<Process> {
        self.with(expression, |it, value| it.as_process(value))
    }

    pub fn trace(&mut self, expression: Expression) -> Result<Vec<Event>> {
        self.with(expression, |it, value| it.items(value)?.iter().map(|item| it.event(item)).collect())
    }

    pub fn truth(&mut self, expression: Expression) -> Result<bool> {
        self.with(expression, |it, value| it.as_bool(value))
    }

    /// The value of an expression, in CSPm's notation.
    pub fn show(&mut self, expression: Expression) -> Result<String> {
        self.with(expression, |it, value| it.text(value))
    }

    pub fn operator(&self, process: Process) -> Operator {
        self.state.calls.operators[process.0 as usize].clone()
    }

    /// What a call stands for, which may be another call.
    pub fn unfold(&mut self, call: Call) -> Result<Process> {
        self.run(self.call_span(call), |it| it.unfold(call))
    }

    /// Unfolds a process until it is no call. A cycle of bare calls gives [`Operator::Div`].
    pub fn resolve(&mut self, process: Process) -> Result<Process> {
        match self.state.calls.operators[process.0 as usize] {
            Operator::Call(call) => self.run(self.call_span(call), |it| it.resolve(process)),
            _ => Ok(process),
        }
    }

    /// Such as `P(1, <a>)`. What follows a prefix has no name.
    pub fn call_name(&self, call: Call) -> Option<String> {
        let closure = &self.state.calls.closures[call.0 as usize].closure;
        (!matches!(closure.code, Code::Expression(_))).then(|| self.printer().written(|it| it.closure(closure)))
    }

    /// The name of the definition that is called, or the expression that is put off.
    pub fn call_span(&self, call: Call) -> Span {
        self.state.calls.closures[call.0 as usize].closure.code.span(self.script.program())
    }

    /// A line or so, as far as the nearest calls.
    pub fn process_text(&self, process: Process) -> String {
        Printer::brief(self.script.program(), &self.state).written(|it| it.process(process))
    }

    pub fn event_name(&self, event: Event) -> String {
        self.printer().written(|it| it.event(event))
    }

    /// How many events have been numbered so far.
    pub fn event_count(&self) -> usize {
        self.state.events.values.len()
    }

    /// This needs no list of the members, so it serves for a set of any size.
    pub fn contains(&mut self, set: EventSet, event: Event) -> Result<bool> {
        let numbered = &self.state.events.sets[set.0 as usize];
        if let Some(answer) = numbered.answers.get(&event) {
            return Ok(*answer);
        }
        let (members, value) = (numbered.set.clone(), self.state.events.values[event.0 as usize].clone());
        let answer = self.run(START, |it| it.contains(&members, value.atoms()))?;
        self.state.events.sets[set.0 as usize].answers.insert(event, answer);
        Ok(answer)
    }

    /// In the order of their numbers. This cannot fail for the set of a `CHAOS` or `RUN`.
    pub fn members(&mut self, set: EventSet) -> Result<Rc<[Event]>> {
        match &self.state.events.sets[set.0 as usize].events {
            Some(events) => Ok(events.clone()),
            None => self.run(START, |it| it.events_of(set)),
        }
    }

    /// In the order of their numbers.
    pub fn pairs(&self, relation: Relation) -> Rc<[(Event, Event)]> {
        self.state.events.relations[relation.0 as usize].clone()
    }
}
