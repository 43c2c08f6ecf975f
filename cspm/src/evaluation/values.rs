//! Values, and the variables that hold them. It must not know how they are computed.
//!
//! A *normal* value has no part left to evaluate. Only normal values are compared and hashed.

use super::sets::Set;
use crate::builtins::Builtin;
use crate::processes::Process;
use crate::stack::release;
use crate::tree::{Defined, Id, Literal, Variable};
use rustc_hash::FxHasher;
use std::cell::RefCell;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::mem::take;
use std::ops::Deref;
use std::rc::Rc;

#[derive(Clone)]
pub enum Value {
    Int(i64),
    Bool(bool),
    Char(char),
    /// A channel or constructor, without its fields.
    Head(Defined),
    /// Two or more normal *atoms*, none of them dotted: `c.(A.1).2` is `c.A.1.2`.
    Dot(Rc<Row>),
    Tuple(Rc<Row>),
    /// The items of a row from some place on.
    Sequence(Rc<Row>, u32),
    /// Normal pairs, in the order of their keys.
    Map(Rc<Row>),
    Set(Rc<Set>),
    Process(Process),
    /// The normal form of a closure: its number.
    Function(u32),

    Closure(Rc<Closure>),
    /// A row of two: a sequence that is not empty, and what follows it.
    Joined(Rc<Row>),
    Thunk(Rc<Thunk>),
}

/// What is known of a normal value without looking into it.
#[derive(Clone, Copy)]
pub struct Measure {
    pub hash: u64,
    /// How many parts it has in all, which bounds the work of comparing it.
    pub weight: u32,
    pub depth: u32,
}

pub struct Row {
    items: Vec<Value>,
    /// Missing if an item is not normal.
    pub measure: Option<Measure>,
}

/// Deeper values are never normal, so that comparing them needs little stack.
pub const MAX_DEPTH: u32 = 500;

impl Row {
    pub fn new(items: Vec<Value>) -> Rc<Row> {
        let empty = Measure { hash: items.len() as u64, weight: 1, depth: 1 };
        let measure = items.iter().try_fold(empty, |so_far, item| {
            let Measure { hash, weight, depth } = item.measure().filter(|it| it.depth < MAX_DEPTH)?;
            let (weight, depth) = (so_far.weight.saturating_add(weight), so_far.depth.max(depth + 1));
            Some(Measure { hash: hash_of((so_far.hash, hash)), weight, depth })
        });
        Rc::new(Row { items, measure })
    }
}

pub fn hash_of(value: impl Hash) -> u64 {
    let mut hasher = FxHasher::default();
    value.hash(&mut hasher);
    hasher.finish()
}

impl Deref for Row {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        &self.items
    }
}

impl Drop for Row {
    fn drop(&mut self) {
        if self.measure.is_none_or(|it| it.depth > 8) {
            release(take(&mut self.items));
        }
    }
}

impl From<Literal> for Value {
    fn from(literal: Literal) -> Value {
        match literal {
            Literal::Int(number) => Value::Int(number),
            Literal::Bool(truth) => Value::Bool(truth),
            Literal::Char(character) => Value::Char(character),
        }
    }
}

impl Value {
    pub fn sequence(items: Vec<Value>) -> Value {
        Value::Sequence(Row::new(items), 0)
    }

    pub fn pair(first: Value, second: Value) -> Value {
        Value::Tuple(Row::new(vec![first, second]))
    }

    pub fn dotted(atoms: &[Value]) -> Value {
        if let [only] = atoms { only.clone() } else { Value::Dot(Row::new(atoms.into())) }
    }

    pub fn suspended(suspension: Suspension) -> Value {
        Value::Thunk(Rc::new(Thunk(RefCell::new(Progress::Waiting(suspension)))))
    }

    pub fn atoms(&self) -> &[Value] {
        if let Value::Dot(atoms) = self { atoms } else { std::slice::from_ref(self) }
    }

    /// The value itself, or that of a thunk, if it needs no evaluation.
    pub fn ready(&self) -> Option<Value> {
        match self {
            Value::Thunk(thunk) => match &*thunk.0.borrow() {
                Progress::Done(value) => Some(value.clone()),
                _ => None,
            },
            _ => Some(self.clone()),
        }
    }

    #[inline]
    pub fn measure(&self) -> Option<Measure> {
        match self {
            Value::Dot(row) | Value::Tuple(row) | Value::Sequence(row, 0) | Value::Map(row) => row.measure,
            Value::Set(set) => set.measure(),
            Value::Sequence(..) | Value::Closure(_) | Value::Joined(_) | Value::Thunk(_) => None,
            _ => Some(Measure { hash: self.rank().1 as u64, weight: 1, depth: 0 }),
        }
    }

    pub fn weight(&self) -> usize {
        self.measure().map_or(1, |it| it.weight as usize)
    }

    /// The kind of a value, and all of it if it has no parts.
    fn rank(&self) -> (u8, i64) {
        match *self {
            Value::Int(number) => (0, number),
            Value::Bool(truth) => (1, truth.into()),
            Value::Char(character) => (2, character as i64),
            Value::Head(head) => (3, head.0.into()),
            Value::Process(process) => (4, process.0.into()),
            Value::Function(number) => (5, number.into()),
            Value::Tuple(_) => (6, 0),
            Value::Sequence(..) => (7, 0),
            Value::Map(_) => (8, 0),
            Value::Set(_) => (9, 0),
            Value::Dot(_) | Value::Closure(_) | Value::Joined(_) | Value::Thunk(_) => (10, 0),
        }
    }
}

/// Dotted values with the same first atoms stand together.
impl Ord for Value {
    fn cmp(&self, other: &Value) -> Ordering {
        use Value::*;
        match (self, other) {
            (Int(a), Int(b)) => a.cmp(b),
            (Dot(a), Dot(b)) | (Tuple(a), Tuple(b)) | (Sequence(a, _), Sequence(b, _)) | (Map(a), Map(b)) => {
                if Rc::ptr_eq(a, b) {
                    Ordering::Equal
                } else {
                    a.items.cmp(&b.items)
                }
            }
            (Dot(_), _) | (_, Dot(_)) => self.atoms().cmp(other.atoms()),
            (Set(a), Set(b)) => a.compare(b),
            _ => self.rank().cmp(&other.rank()),
        }
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Value) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        self.measure().map(|it| it.hash) == other.measure().map(|it| it.hash) && self.cmp(other).is_eq()
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.measure().map_or(0, |it| it.hash));
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Code {
    Definition(Defined),
    /// A lambda, or a process that is put off.
    Expression(Id),
    Builtin(&'static Builtin),
}

#[derive(Clone)]
pub struct Closure {
    pub code: Code,
    pub env: Env,
    /// How many lists of arguments it has been given.
    pub lists: usize,
    pub arguments: Vec<Value>,
}

impl Closure {
    pub fn new(code: Code, env: Env) -> Closure {
        Closure { code, env, lists: 0, arguments: Vec::new() }
    }
}

impl Drop for Closure {
    fn drop(&mut self) {
        if !self.arguments.is_empty() {
            release(take(&mut self.arguments));
        }
    }
}

pub struct Thunk(pub RefCell<Progress>);

#[derive(Default)]
pub enum Progress {
    Waiting(Suspension),
    #[default]
    Busy,
    /// Never with another thunk.
    Done(Value),
}

impl Drop for Thunk {
    fn drop(&mut self) {
        release(self.0.take());
    }
}

#[derive(Clone)]
pub enum Suspension {
    Expression(Id, Env),
    /// It does not hold its variables, which hold it: whoever finds it has them.
    Definition(Defined),
    Append(Value, Value),
    /// Of a sequence of sequences.
    Concat(Value),
    Range(i64, Option<i64>),
    /// The rest of a sequence comprehension.
    Generate(Id, Vec<Cursor>),
}

/// A generator that is under way.
#[derive(Clone)]
pub struct Cursor {
    pub statement: usize,
    pub env: Env,
    pub rest: Value,
}

/// The values of variables, innermost first.
#[derive(Clone, Default)]
pub struct Env(Option<Rc<Binding>>);

struct Binding {
    variable: Variable,
    value: Value,
    outer: Env,
}

impl Drop for Binding {
    fn drop(&mut self) {
        if self.outer.0.as_ref().is_some_and(|it| Rc::strong_count(it) == 1) || matches!(self.value, Value::Closure(_))
        {
            release((take(&mut self.outer), std::mem::replace(&mut self.value, Value::Int(0))));
        }
    }
}

impl Env {
    pub fn bind(&mut self, variable: Variable, value: Value) {
        self.0 = Some(Rc::new(Binding { variable, value, outer: take(self) }));
    }

    /// The value of a variable, and the variables as they were when it was bound.
    pub fn find(&self, variable: Variable) -> (&Value, &Env) {
        let mut env = self;
        loop {
            let binding = env.0.as_ref().expect("names are resolved to variables in scope");
            if binding.variable == variable {
                return (&binding.value, env);
            }
            env = &binding.outer;
        }
    }
}
