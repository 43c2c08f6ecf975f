//! From bytes to entries, through the kernel. Whatever does not fit gives `None`.

use super::TAG;
use super::codec::Stored;
use super::graph::{Id, Node, Sequent, Symbol, has_room};
use crate::Entry;
use peri_kernel::{Constant, Name, Subst, Term, Thm, Type, TypeOp};
use serde::de::DeserializeOwned;

/// The entries, and the symbols that were defined for them.
pub(super) fn decode(bytes: &[u8], tables: &[&[Symbol]]) -> Option<(Vec<Entry>, Vec<Symbol>)> {
    let (mut reader, mut defined) = (Reader { bytes, values: Vec::new(), tag: TAG.into() }, Vec::new());
    for _ in 0..reader.plain::<usize>()? {
        has_room(reader.values.len())?;
        let node = reader.plain()?;
        let value = reader.build(&node, tables)?;
        if let (Node::DefineConstant { .. } | Node::DefineType { .. }, Value::Symbol(symbol)) = (node, &value) {
            defined.push(*symbol);
        }
        reader.values.push(value);
    }
    let entries = Vec::read(&mut reader)?;
    reader.bytes.is_empty().then_some((entries, defined))
}

enum Value {
    Name(Name),
    Type(Type),
    Term(Term),
    Symbol(Symbol),
}

pub(super) struct Reader<'a> {
    bytes: &'a [u8],
    /// One for each node.
    values: Vec<Value>,
    tag: Name,
}

impl Reader<'_> {
    pub fn plain<T: DeserializeOwned>(&mut self) -> Option<T> {
        let (value, rest) = postcard::take_from_bytes(self.bytes).ok()?;
        self.bytes = rest;
        Some(value)
    }

    pub fn name(&self, id: Id) -> Option<Name> {
        if let Value::Name(name) = self.values.get(id)? { Some(*name) } else { None }
    }

    pub fn ty(&self, id: Id) -> Option<Type> {
        if let Value::Type(ty) = self.values.get(id)? { Some(*ty) } else { None }
    }

    pub fn term(&self, id: Id) -> Option<&Term> {
        if let Value::Term(term) = self.values.get(id)? { Some(term) } else { None }
    }

    pub fn constant(&self, id: Id) -> Option<Constant> {
        if let Value::Symbol(Symbol::Constant(constant)) = self.values.get(id)? { Some(*constant) } else { None }
    }

    pub fn op(&self, id: Id) -> Option<TypeOp> {
        if let Value::Symbol(Symbol::Op(op)) = self.values.get(id)? { Some(*op) } else { None }
    }

    pub fn thm(&self, sequent: &Sequent) -> Option<Thm> {
        let hyps: Vec<Term> = sequent.hyps.iter().map(|id| self.term(*id).cloned()).collect::<Option<_>>()?;
        let tagged = |tag| Thm::oracle(tag, &hyps, self.term(sequent.concl)?).ok();
        // A cut of a sequent with itself changes nothing but the tags.
        sequent.tags.iter().try_fold(tagged(self.tag)?, |thm, tag| Some(thm.prove_hyp(&tagged(self.name(*tag)?)?)))
    }

    fn build(&self, node: &Node, tables: &[&[Symbol]]) -> Option<Value> {
        let constant = |constant| Value::Symbol(Symbol::Constant(constant));
        Some(match *node {
            Node::Name(ref text) => Value::Name(Name::new(text)),
            Node::TypeVar { name } => Value::Type(Type::var(self.name(name)?)),
            Node::TypeApp { op, ref args } => {
                let args: Vec<Type> = args.iter().map(|arg| self.ty(*arg)).collect::<Option<_>>()?;
                Value::Type(Type::app(self.op(op)?, &args).ok()?)
            }
            Node::Var { name, ty } => Value::Term(Term::var(self.name(name)?, self.ty(ty)?)),
            Node::Const { constant, ty } => Value::Term(Term::constant(self.constant(constant)?, self.ty(ty)?).ok()?),
            Node::App { function, argument } => {
                Value::Term(Term::app(self.term(function)?, self.term(argument)?).ok()?)
            }
            Node::Abs { variable, body } => Value::Term(Term::lambda(self.term(variable)?, self.term(body)?).ok()?),
            Node::Shadowing { hint, variable, body } => {
                Value::Term(shadowing(self.term(hint)?, self.term(variable)?, self.term(body)?).ok()?)
            }
            Node::Imported { table, index } => Value::Symbol(*tables.get(table)?.get(index)?),
            Node::DefineConstant { name, body } => {
                constant(Constant::define(self.name(name)?, self.term(body)?).ok()?.0)
            }
            Node::DefineType { name, abs, rep, ref params, ref witness } => {
                let params: Vec<Name> = params.iter().map(|param| self.name(*param)).collect::<Option<_>>()?;
                let (name, abs, rep) = (self.name(name)?, self.name(abs)?, self.name(rep)?);
                Value::Symbol(Symbol::Op(TypeOp::define(name, abs, rep, &params, &self.thm(witness)?).ok()?.op))
            }
            Node::AbsOf { op } => constant(self.op(op)?.definition()?.abs),
            Node::RepOf { op } => constant(self.op(op)?.definition()?.rep),
        })
    }
}

/// `λ variable • body`, with the bound variable called as `hint` is. Tactics name things after it.
fn shadowing(hint: &Term, variable: &Term, body: &Term) -> peri_kernel::Result<Term> {
    let terms = vec![(hint.clone(), variable.clone()), (variable.clone(), hint.clone())];
    let swap = Subst { types: Vec::new(), terms };
    Term::lambda(hint, &body.subst(&swap)?)?.subst(&swap)
}
