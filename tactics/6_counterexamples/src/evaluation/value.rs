//! Symbolic values: what a term comes to, as a function of the unknowns of a circuit.
//! It must not know how terms are evaluated.

use peri_kernel::{Term, Type};
use peri_solvers::circuits::{Bit, Truth};
use peri_solvers::linear::Linear;
use peri_solvers::rationals::Fraction;
use std::rc::Rc;

#[derive(Clone)]
pub enum Value {
    Truth(Truth),
    Number(Linear),
    Real(Fraction),
    /// A constructor and its arguments; or, with none, a variable of a record.
    Data(Term, Rc<[Value]>),
    /// With its domain. Sets and partial functions are functions too, to `bool` and to `option`.
    Function(Type, Rc<Function>),
    /// Exactly one of the conditions holds. No case has cases of its own.
    Cases(Rc<[(Bit, Value)]>),
    /// In the key of a table: equal to everything.
    Wildcard,
    /// Not determined, or out of reach.
    Open,
}

pub enum Function {
    Closure(Term, Scope),
    /// A constant with too few arguments.
    Partial(Term, Vec<Value>),
    Constant(Value),
    /// `rest`, apart from one point if the row is present.
    Override(Row, Value),
    /// A function, and where it can be other than false or `None`.
    Within(Support, Value),
}

#[derive(Clone)]
pub struct Row {
    pub present: Bit,
    pub key: Value,
    pub value: Value,
}

/// Where `complete` holds, a set or a partial function has nothing beyond `keys`.
#[derive(Clone)]
pub struct Support {
    pub complete: Bit,
    pub keys: Vec<Value>,
}

/// What the bound variables stand for, the innermost first.
pub type Scope = rpds::List<Slot>;

/// A value, or what will give one when its holes are filled. A value itself has no holes.
#[derive(Clone)]
pub enum Slot {
    Value(Value),
    Hole(usize),
    Term(Term, Scope),
}

impl Value {
    pub fn function(domain: Type, function: Function) -> Value {
        Value::Function(domain, Rc::new(function))
    }

    pub fn bit(bit: Bit) -> Value {
        Value::Truth(Truth::of(bit))
    }

    pub fn truth(&self) -> Truth {
        if let Value::Truth(truth) = self { *truth } else { Truth::OPEN }
    }

    pub fn cases(&self) -> Vec<(Bit, Value)> {
        if let Value::Cases(cases) = self { cases.to_vec() } else { vec![(Bit::TRUE, self.clone())] }
    }

    /// How many elements a list has in every case, as far as can be seen at once.
    pub fn sure_length(&self) -> usize {
        match self {
            Value::Data(_, fields) => fields.get(1).map_or(0, |tail| 1 + tail.sure_length()),
            _ => 0,
        }
    }

    /// When a list is not empty, with its head and its tail.
    pub fn uncons(&self) -> Option<(Bit, Value, Value)> {
        self.cases().into_iter().find_map(|(guard, case)| match case {
            Value::Data(_, fields) if fields.len() == 2 => Some((guard, fields[0].clone(), fields[1].clone())),
            _ => None,
        })
    }
}
