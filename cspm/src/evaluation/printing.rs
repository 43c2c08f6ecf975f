//! Values and processes in CSPm's notation. It evaluates nothing.

use super::machine::State;
use super::sets::{Form, Set};
use super::values::{Closure, Code, Value};
use crate::errors::{Fault, Result};
use crate::processes::{Event, EventSet, Operator, Process, Relation};
use crate::program::{Body, Program};
use crate::stack::deeper;
use crate::tree::Kind;
use std::rc::Rc;

const BRIEF: usize = 200;
const WHOLE: usize = 1 << 22;

/// There is no more room.
pub struct Full;

type Written = Result<(), Full>;

pub struct Printer<'a> {
    program: &'a Program,
    state: &'a State,
    text: String,
    room: usize,
}

impl<'a> Printer<'a> {
    pub fn brief(program: &'a Program, state: &'a State) -> Self {
        Printer { program, state, text: String::new(), room: BRIEF }
    }

    pub fn whole(program: &'a Program, state: &'a State) -> Self {
        Printer { room: WHOLE, ..Printer::brief(program, state) }
    }

    /// As much as there is room for.
    pub fn written(mut self, write: impl FnOnce(&mut Self) -> Written) -> String {
        if write(&mut self).is_ok() { self.text } else { self.text + "..." }
    }

    pub fn complete(mut self, write: impl FnOnce(&mut Self) -> Written) -> Result<String> {
        let outcome = write(&mut self).map(|()| self.text);
        outcome.map_err(|Full| Fault::TooLarge { what: "the text of this value", limit: self.room }.unplaced())
    }

    fn put(&mut self, text: &str) -> Written {
        self.text.push_str(text);
        if self.text.len() > self.room { Err(Full) } else { Ok(()) }
    }

    /// `marks` are what opens, separates and closes the items.
    fn list<T>(
        &mut self,
        marks: [&str; 3],
        items: impl IntoIterator<Item = T>,
        write: impl Fn(&mut Self, T) -> Written,
    ) -> Written {
        self.put(marks[0])?;
        for (at, item) in items.into_iter().enumerate() {
            self.put(if at > 0 { marks[1] } else { "" })?;
            deeper(|| write(self, item))?;
        }
        self.put(marks[2])
    }

    /// What has not been evaluated is written `_`.
    pub fn value(&mut self, value: &Value) -> Written {
        match value {
            Value::Int(number) => self.put(&number.to_string()),
            Value::Bool(truth) => self.put(&truth.to_string()),
            Value::Char(character) => self.put(&format!("{character:?}")),
            Value::Head(head) => self.put(&self.program[*head].name),
            Value::Dot(atoms) => self.list(["", ".", ""], atoms.iter(), Self::value),
            Value::Tuple(parts) => self.list(["(", ", ", ")"], parts.iter(), Self::value),
            Value::Sequence(row, from) => {
                let items = &row[*from as usize..];
                match items
                    .iter()
                    .map(|it| if let Value::Char(it) = it { Some(*it) } else { None })
                    .collect::<Option<String>>()
                {
                    Some(text) if !text.is_empty() => self.put(&format!("{text:?}")),
                    _ => self.list(["<", ", ", ">"], items, Self::value),
                }
            }
            Value::Map(entries) if entries.is_empty() => self.put("(| |)"),
            Value::Map(entries) => self.list(["(| ", ", ", " |)"], entries.iter(), |it, entry| match entry {
                Value::Tuple(pair) => it.list(["", " => ", ""], pair.iter(), Self::value),
                _ => it.value(entry),
            }),
            Value::Set(set) => self.set(set),
            Value::Process(process) => self.process(*process),
            Value::Function(number) => self.closure(&self.state.calls.closures[*number as usize].closure),
            Value::Closure(closure) => self.closure(closure),
            Value::Joined(parts) => self.list(["", "^", ""], parts.iter(), Self::value),
            Value::Thunk(_) => match value.ready() {
                Some(value) => self.value(&value),
                None => self.put("_"),
            },
        }
    }

    pub fn set(&mut self, set: &Set) -> Written {
        let applied =
            |it: &mut Self, opener, sets: &[&Rc<Set>]| it.list([opener, ", ", ")"], sets, |it, set| it.set(set));
        match &set.form {
            _ if let Some(members) = set.listed() => self.list(["{", ", ", "}"], members, Self::value),
            Form::Listed => self.put("{}"),
            Form::Integers { low: None, high: None } => self.put("Int"),
            Form::Integers { low, high } => {
                let [low, high] = [low, high].map(|bound| bound.map_or(String::new(), |it| it.to_string()));
                self.put(&format!("{{{}{low}..{high}}}", if low.starts_with('-') { " " } else { "" }))
            }
            Form::All(name) => self.put(name),
            Form::Completions(start) => self.list(["{| ", "", " |}"], [start], Self::value),
            Form::Dotted(prefix, fields) => {
                prefix.iter().try_for_each(|atom| {
                    self.list(["", "", if fields.is_empty() { "" } else { "." }], [atom], Self::value)
                })?;
                self.list(["", ".", ""], fields, |it, field| it.set(&field.set))
            }
            Form::Tuples(parts) => self.list(["(", ", ", ")"], parts, |it, part| it.set(part)),
            Form::Subsets(inner) => applied(self, "Set(", &[inner]),
            Form::Sequences(inner) => applied(self, "Seq(", &[inner]),
            Form::Maps(keys, values) => applied(self, "Map(", &[keys, values]),
            Form::Intersection(a, b) => applied(self, "inter(", &[a, b]),
            Form::Difference(a, b) => applied(self, "diff(", &[a, b]),
            Form::Union(parts) => {
                let starts =
                    parts.iter().map(|it| if let Form::Completions(start) = &it.form { Some(start) } else { None });
                match starts.collect::<Option<Vec<_>>>() {
                    Some(starts) => self.list(["{| ", ", ", " |}"], starts, Self::value),
                    None => self.list(["Union({", ", ", "})"], parts, |it, part| it.set(part)),
                }
            }
        }
    }

    pub fn closure(&mut self, closure: &Closure) -> Written {
        let mut arguments = &closure.arguments[..];
        let (name, lists) = match closure.code {
            Code::Builtin(builtin) => (builtin.name, &[arguments.len()][..]),
            Code::Definition(defined) => match &self.program[defined].body {
                Body::Function { lists, .. } => (&self.program[defined].name[..], &lists[..]),
                _ => (&self.program[defined].name[..], &[][..]),
            },
            Code::Expression(id) if matches!(self.program.tree[id].kind, Kind::Lambda(_)) => {
                ("(\\ ...)", &[arguments.len()][..])
            }
            Code::Expression(_) => ("...", &[][..]),
        };
        self.put(name)?;
        lists.iter().take(closure.lists).try_for_each(|count| {
            self.list(["(", ", ", ")"], arguments.split_off(..*count).unwrap_or_default(), Self::value)
        })
    }

    pub fn event(&mut self, event: Event) -> Written {
        self.value(&self.state.events.values[event.0 as usize])
    }

    fn events(&mut self, opener: &str, set: EventSet, closer: &str) -> Written {
        self.list([opener, "", closer], [&self.state.events.sets[set.0 as usize].set], |it, set| it.set(set))
    }

    fn relation(&mut self, [opener, arrow, closer]: [&str; 3], relation: Relation) -> Written {
        let pairs = self.state.events.relations[relation.0 as usize].iter();
        self.list([opener, ", ", closer], pairs, |it, (a, b)| it.list(["", arrow, ""], [*a, *b], Self::event))
    }

    fn operand(&mut self, process: Process) -> Written {
        use Operator::*;
        let is_atom =
            matches!(self.state.calls.operators[process.0 as usize], Stop | Skip | Div | Chaos(_) | Run(_) | Call(_));
        self.list(if is_atom { ["", "", ""] } else { ["(", "", ")"] }, [process], Self::process)
    }

    fn between(&mut self, operands: &[Process], symbol: impl Fn(&mut Self) -> Written) -> Written {
        operands
            .iter()
            .enumerate()
            .try_for_each(|(at, it)| if at > 0 { symbol(self) } else { Ok(()) }.and_then(|()| self.operand(*it)))
    }

    /// What follows a prefix is written `...`, unless it has a name.
    pub fn process(&mut self, process: Process) -> Written {
        match self.state.calls.operators[process.0 as usize] {
            Operator::Stop => self.put("STOP"),
            Operator::Skip => self.put("SKIP"),
            Operator::Div => self.put("DIV"),
            Operator::Chaos(set) => self.events("CHAOS(", set, ")"),
            Operator::Run(set) => self.events("RUN(", set, ")"),
            Operator::Prefixes(ref prefixes) => self.list(["", " [] ", ""], prefixes.iter(), |it, (event, then)| {
                it.event(*event).and_then(|()| it.put(" -> ")).and_then(|()| it.operand(*then))
            }),
            Operator::External(ref operands) => self.between(operands, |it| it.put(" [] ")),
            Operator::Internal(ref operands) => self.between(operands, |it| it.put(" |~| ")),
            Operator::Sequence(a, b) => self.between(&[a, b], |it| it.put(" ; ")),
            Operator::Parallel(set, ref operands) => match self.state.events.sets[set.0 as usize].set.listed() {
                Some([]) => self.between(operands, |it| it.put(" ||| ")),
                _ => self.between(operands, |it| it.events(" [| ", set, " |] ")),
            },
            Operator::Alphabetised(ref operands) => match operands[..] {
                [(left, a), (right, b)] => {
                    self.between(&[a, b], |it| it.events(" [", left, " || ").and(it.events("", right, "] ")))
                }
                _ => self.list(["|| (A, P) : {", ", ", "} @ [A] P"], operands.iter(), |it, (set, operand)| {
                    it.events("(", *set, ", ").and_then(|()| it.process(*operand)).and_then(|()| it.put(")"))
                }),
            },
            Operator::Linked(a, links, b) => self.between(&[a, b], |it| it.relation([" [", " <-> ", "] "], links)),
            Operator::Hide(a, set) => self.operand(a).and_then(|()| self.events(" \\ ", set, "")),
            Operator::Rename(a, pairs) => self.operand(a).and_then(|()| self.relation([" [[", " <- ", "]]"], pairs)),
            Operator::Interrupt(a, b) => self.between(&[a, b], |it| it.put(" /\\ ")),
            Operator::Timeout(a, b) => self.between(&[a, b], |it| it.put(" [> ")),
            Operator::Exception(a, set, b) => self.between(&[a, b], |it| it.events(" [| ", set, " |> ")),
            Operator::SynchronisingExternal(a, set, b) => self.between(&[a, b], |it| it.events(" [+ ", set, " +] ")),
            Operator::SynchronisingInterrupt(a, set, b) => self.between(&[a, b], |it| it.events(" /+ ", set, " +\\ ")),
            Operator::Call(call) => self.closure(&self.state.calls.closures[call.0 as usize].closure),
        }
    }
}
