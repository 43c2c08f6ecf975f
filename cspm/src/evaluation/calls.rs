//! Applying functions, and numbering closures so that equal ones are unfolded once.

use super::expressions::Next;
use super::machine::Machine;
use super::values::{Closure, Code, Env, Value};
use crate::errors::{Fault, Result};
use crate::processes::{Call, Operator, Process};
use crate::program::{Body, Program};
use crate::sources::{FileId, Span};
use crate::tree::{Clause, Id, Kind, Variable};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// What is numbered stays for good, so it costs more than a step.
const STEPS_PER_NUMBER: usize = 32;

/// All that the behaviour of a closure depends on.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    code: Code,
    lists: usize,
    /// Its arguments, and then the values of its free variables.
    values: Box<[Value]>,
}

pub struct Numbered {
    pub closure: Rc<Closure>,
    unfolded: Option<Process>,
}

#[derive(Default)]
pub struct Calls {
    free: FxHashMap<Code, Rc<[Variable]>>,
    numbers: FxHashMap<Key, u32>,
    pub closures: Vec<Numbered>,
    processes: FxHashMap<Operator, Process>,
    pub operators: Vec<Operator>,
}

impl Machine<'_> {
    pub fn apply(&mut self, function: Id, arguments: &[Id], env: &Env) -> Result<Next> {
        let mut closure = self.callee(function, env)?;
        closure.lists += 1;
        let (lists, is_strict) = match closure.code {
            Code::Builtin(builtin) => (builtin.lists()?, true),
            Code::Expression(_) => (1, false),
            Code::Definition(defined) => match &self.program[defined].body {
                Body::Function { lists, .. } => (lists.len(), self.program[defined].is_process),
                _ => (1, false),
            },
        };
        self.spend(arguments.len())?;
        for argument in arguments {
            closure.arguments.push(if is_strict { self.eval(*argument, env)? } else { self.delay(*argument, env)? });
        }
        match closure.code {
            _ if closure.lists < lists => Ok(Next::Done(Value::Closure(Rc::new(closure)))),
            Code::Builtin(builtin) => self.primitive(builtin, &closure.arguments).map(Next::Done),
            _ if is_strict => self.call(closure).map(|it| Next::Done(Value::Process(it))),
            _ => self.enter(&closure),
        }
    }

    fn callee(&mut self, function: Id, env: &Env) -> Result<Closure> {
        match self.program.tree[function].kind {
            Kind::Builtin(builtin) => Ok(Closure::new(Code::Builtin(builtin), Env::default())),
            Kind::Defined(it)
                if matches!(self.program[it].body, Body::Function { .. }) && self.program[it].fault.is_none() =>
            {
                Ok(Closure::new(Code::Definition(it), self.home(it, env)))
            }
            _ => match self.eval(function, env)? {
                Value::Closure(closure) => Ok(Rc::unwrap_or_clone(closure)),
                Value::Function(number) => Ok((*self.state.calls.closures[number as usize].closure).clone()),
                other => Err(self.unexpected("a function", &other)),
            },
        }
    }

    /// Finds what a closure that has all its arguments stands for.
    fn enter(&mut self, closure: &Closure) -> Result<Next> {
        let clauses: &[Clause] = match closure.code {
            Code::Builtin(builtin) => {
                return self.unfold_builtin(builtin, &closure.arguments).map(|it| Next::Done(Value::Process(it)));
            }
            Code::Expression(id) => match &self.program.tree[id].kind {
                Kind::Lambda(clause) if closure.lists > 0 => std::slice::from_ref(clause),
                _ => return Ok(Next::Go(id, closure.env.clone())),
            },
            Code::Definition(defined) => match &self.program[defined].body {
                Body::Function { clauses, .. } => clauses,
                _ => return self.constant(defined, &closure.env).map(Next::Done),
            },
        };
        for Clause { patterns, body } in clauses {
            let mut env = closure.env.clone();
            if self.all_match(patterns, &closure.arguments, &mut env)? {
                return Ok(Next::Go(*body, env));
            }
        }
        Err(Fault::NoMatch(self.brief(&Value::Closure(Rc::new(closure.clone())))).unplaced())
    }

    pub fn free_variables(&mut self, code: Code) -> Result<Rc<[Variable]>> {
        if let Some(known) = self.state.calls.free.get(&code) {
            return Ok(known.clone());
        }
        let uses = match code {
            Code::Definition(defined) if self.program[defined].home.is_some() => &self.program[defined].uses,
            Code::Expression(id) => &self.program.tree[id].uses,
            _ => &Default::default(),
        };
        self.spend(uses.mentions.len() / 8)?;
        Ok(self.state.calls.free.entry(code).or_insert(self.program.free_variables(uses).into()).clone())
    }

    fn number(&mut self, mut closure: Closure) -> Result<u32> {
        closure.arguments = self.all_normal(&closure.arguments)?;
        let mut values = closure.arguments.clone();
        for variable in self.free_variables(closure.code)?.iter() {
            values.push(self.normal(closure.env.find(*variable).0)?);
        }
        self.spend(values.len())?;
        let Calls { numbers, closures, .. } = &mut self.state.calls;
        let (key, next) =
            (Key { code: closure.code, lists: closure.lists, values: values.into() }, closures.len() as u32);
        let number = *numbers.entry(key).or_insert(next);
        if number == next {
            closures.push(Numbered { closure: Rc::new(closure), unfolded: None });
            self.spend(STEPS_PER_NUMBER)?;
        }
        Ok(number)
    }

    /// The normal form of a function.
    pub fn function(&mut self, closure: &Closure) -> Result<Value> {
        self.number(closure.clone()).map(Value::Function)
    }

    /// The process that a closure will unfold to.
    pub fn call(&mut self, closure: Closure) -> Result<Process> {
        self.number(closure).map(|number| self.process(Operator::Call(Call(number))))
    }

    /// A process that is evaluated only if it is reached.
    pub fn later(&mut self, id: Id, env: &Env) -> Result<Process> {
        match self.program.tree[id].kind {
            Kind::Builtin(builtin) if builtin.lists().is_ok() => self.eval_process(id, env),
            Kind::Defined(it) if self.program[it].is_process && self.program[it].fault.is_none() => {
                self.eval_process(id, env)
            }
            _ => self.call(Closure::new(Code::Expression(id), env.clone())),
        }
    }

    pub fn process(&mut self, operator: Operator) -> Process {
        let Calls { processes, operators, .. } = &mut self.state.calls;
        *processes.entry(operator).or_insert_with_key(|operator| {
            operators.push(operator.clone());
            Process(operators.len() as u32 - 1)
        })
    }

    pub fn as_process(&mut self, value: &Value) -> Result<Process> {
        if let Value::Process(process) = value { Ok(*process) } else { Err(self.unexpected("a process", value)) }
    }

    pub fn eval_process(&mut self, id: Id, env: &Env) -> Result<Process> {
        self.with(id, env, Self::as_process)
    }

    pub fn unfold(&mut self, call: Call) -> Result<Process> {
        let Numbered { closure, unfolded } = &self.state.calls.closures[call.0 as usize];
        if let Some(process) = unfolded {
            return Ok(*process);
        }
        let closure = closure.clone();
        let value = self.enter(&closure).and_then(|next| self.finish(next));
        let process =
            value.and_then(|it| self.as_process(&it)).map_err(|it| it.or_at(closure.code.span(self.program)))?;
        self.state.calls.closures[call.0 as usize].unfolded = Some(process);
        Ok(process)
    }

    /// Unfolds a process until it is no call. One that only ever calls diverges.
    pub fn resolve(&mut self, mut process: Process) -> Result<Process> {
        let (mut seen, mut count) = (FxHashSet::default(), 0);
        while let Operator::Call(call) = self.state.calls.operators[process.0 as usize] {
            count += 1;
            // Nearly every chain is short, and needs no table.
            if count > 8 && !seen.insert(call) {
                return Ok(self.process(Operator::Div));
            }
            process = self.unfold(call)?;
        }
        Ok(process)
    }
}

impl Code {
    pub fn span(self, program: &Program) -> Span {
        match self {
            Code::Definition(defined) => program[defined].span,
            Code::Expression(id) => program.tree[id].span,
            Code::Builtin(_) => Span { file: FileId::MAIN, start: 0, end: 0 },
        }
    }
}
