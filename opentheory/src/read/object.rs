//! The values on the stack and in the dictionary.

use super::{Fault, Result};
use peri_kernel::{Constant, Name, Term, Thm, Type, TypeOp};
use std::rc::Rc;

/// Each holds one word, so that it is passed in two registers.
#[derive(Clone)]
pub enum Object {
    Number(i64),
    Name(Name),
    List(List),
    /// Its arity is not known until it is applied.
    ExternalOp(Name),
    Op(TypeOp),
    Type(Type),
    Const(Constant),
    Var(Term),
    Term(Term),
    Thm(Rc<Thm>),
}

macro_rules! views {
    ($($view:ident, $take:ident: $variant:ident($ty:ty), $what:literal;)*) => {
        impl Object {
            #[cold]
            fn mismatch(&self, expected: &'static str) -> Fault {
                let found = match self {
                    $(Object::$variant(_) => $what,)*
                    Object::ExternalOp(_) => "a type operator",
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
    as_op, op: Op(TypeOp), "a type operator";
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
    pub fn items<T>(&self, mut view: impl FnMut(&Object) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        for item in self.as_list()?.iter() {
            items.push(view(item)?);
        }
        Ok(items)
    }
}

#[derive(Clone, Default)]
pub struct List(Option<Rc<Cell>>);

/// Up to this depth, cells are freed by recursion, which is faster.
const SHALLOW: u32 = 64;

struct Cell {
    head: Object,
    tail: List,
    /// The longest chain of cells from this one.
    depth: u32,
}

impl List {
    pub fn cons(head: Object, tail: List) -> List {
        let below = tail.depth().max(if let Object::List(inner) = &head { inner.depth() } else { 0 });
        List(Some(Rc::new(Cell { head, tail, depth: below.saturating_add(1) })))
    }

    fn depth(&self) -> u32 {
        self.0.as_ref().map_or(0, |cell| cell.depth)
    }

    pub fn split(&self) -> Option<(&Object, &List)> {
        self.0.as_deref().map(|cell| (&cell.head, &cell.tail))
    }

    fn iter(&self) -> impl Iterator<Item = &Object> {
        std::iter::successors(self.split(), |(_, tail)| tail.split()).map(|(head, _)| head)
    }
}

impl Drop for Cell {
    #[inline]
    fn drop(&mut self) {
        if self.depth > SHALLOW {
            self.dismantle();
        }
    }
}

impl Cell {
    /// In a loop, since the text decides how long lists are and how deep they nest.
    #[cold]
    fn dismantle(&mut self) {
        let mut later = Vec::new();
        let mut next = self.release(&mut later);
        while let Some(mut cell) = next.or_else(|| later.pop()) {
            next = cell.release(&mut later);
        }
    }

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
