//! The values on the stack and in the dictionary.

use super::{Fault, Result};
use peri_kernel::{Constant, Name, Term, Thm, Type};
use std::rc::Rc;

#[derive(Clone)]
pub enum Object {
    Number(i64),
    Name(Name),
    List(List),
    Op(Op),
    Type(Type),
    Const(Constant),
    Var(Term),
    Term(Term),
    Thm(Rc<Thm>),
}

#[derive(Clone, Copy)]
pub enum Op {
    /// Its arity is not known until it is applied.
    External(Name),
    Defined(peri_kernel::TypeOp),
}

macro_rules! views {
    ($($view:ident, $take:ident: $variant:ident($ty:ty), $what:literal;)*) => {
        impl Object {
            #[cold]
fn mismatch(&self, expected: &'static str) -> Fault {
                let found = match self {
                    $(Object::$variant(_) => $what,)*
                };
                Fault::WrongObject { expected, found }
            }
        }

        #[allow(dead_code, reason = "not every kind is both borrowed and taken")]
        impl Object {$(
            #[inline(always)]
pub fn $view(&self) -> Result<&$ty> {
                if let Object::$variant(value) = self { Ok(value) } else { Err(self.mismatch($what)) }
            }

            #[inline(always)]
pub fn $take(self) -> Result<$ty> {
                if let Object::$variant(value) = self { Ok(value) } else { Err(self.mismatch($what)) }
            }
        )*}
    };
}

views! {
    as_number, number: Number(i64), "a number";
    as_name, name: Name(Name), "a name";
    as_list, list: List(List), "a list";
    as_op, op: Op(Op), "a type operator";
    as_ty, ty: Type(Type), "a type";
    as_constant, constant: Const(Constant), "a constant";
    as_var, var: Var(Term), "a variable";
    as_term, term: Term(Term), "a term";
    as_thm, thm: Thm(Rc<Thm>), "a theorem";
}

impl Object {
    pub fn as_pair(&self) -> Result<(&Object, &Object)> {
        let mut items = self.as_list()?.iter();
        match (items.next(), items.next(), items.next()) {
            (Some(first), Some(second), None) => Ok((first, second)),
            _ => Err(Fault::WrongObject { expected: "a list of two", found: "one of another length" }),
        }
    }

    /// The items of a list, each as `view` reads it.
    pub fn items<T>(&self, view: impl FnMut(&Object) -> Result<T>) -> Result<Vec<T>> {
        self.as_list()?.iter().map(view).collect()
    }
}

#[derive(Clone, Default)]
pub struct List(Option<Rc<Cell>>);

struct Cell {
    head: Object,
    tail: List,
}

impl List {
    pub fn cons(head: Object, tail: List) -> List {
        List(Some(Rc::new(Cell { head, tail })))
    }

    pub fn split(&self) -> Option<(&Object, &List)> {
        self.0.as_deref().map(|cell| (&cell.head, &cell.tail))
    }

    fn iter(&self) -> impl Iterator<Item = &Object> {
        std::iter::successors(self.split(), |(_, tail)| tail.split()).map(|(head, _)| head)
    }
}

/// In a loop, since the text decides how long lists are and how deep they nest.
impl Drop for Cell {
    fn drop(&mut self) {
        let mut later = Vec::new();
        let mut next = self.release(&mut later);
        while let Some(mut cell) = next.or_else(|| later.pop()) {
            next = cell.release(&mut later);
        }
    }
}

impl Cell {
    /// Moves out the cells that only this one holds: one as the result, and any other to `later`.
    fn release(&mut self, later: &mut Vec<Cell>) -> Option<Cell> {
        let own = |list: &mut List| list.0.take().and_then(Rc::into_inner);
        let inner = if let Object::List(list) = &mut self.head { own(list) } else { None };
        match (inner, own(&mut self.tail)) {
            (Some(inner), Some(tail)) => {
                later.push(tail);
                Some(inner)
            }
            (inner, tail) => inner.or(tail),
        }
    }
}
