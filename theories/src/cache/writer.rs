//! From entries to bytes.

use super::TAG;
use super::codec::Stored;
use super::graph::{Id, Node, Sequent, Symbol, has_room};
use crate::Entry;
use peri_kernel::{Constant, Kind, Name, Origin, Term, Thm, Type, TypeKind, TypeOp};
use rustc_hash::FxHashMap;
use serde::Serialize;

/// The bytes, and the symbols that they define in the order in which reading will make them.
pub(super) fn encode(entries: &[Entry], tables: &[&[Symbol]]) -> Option<(Vec<u8>, Vec<Symbol>)> {
    let mut writer = Writer::default();
    for (table, symbols) in tables.iter().enumerate() {
        writer.imported.extend(symbols.iter().enumerate().map(|(index, symbol)| (*symbol, (table, index))));
    }
    writer.list(entries)?;
    let mut bytes = postcard::to_allocvec(&writer.nodes).ok()?;
    bytes.append(&mut writer.bytes);
    Some((bytes, writer.defined))
}

#[derive(Default)]
pub(super) struct Writer {
    nodes: Vec<Node>,
    /// What follows the nodes.
    bytes: Vec<u8>,
    imported: FxHashMap<Symbol, (usize, usize)>,
    defined: Vec<Symbol>,
    shared: FxHashMap<Node, Id>,
    symbols: FxHashMap<Symbol, Id>,
    names: FxHashMap<Name, Id>,
    types: FxHashMap<Type, Id>,
    /// By address and scope. Holding the term keeps its address from being used again.
    terms: FxHashMap<(usize, usize), (Id, Term)>,
    /// A number for each scope, by the one around it and its innermost variable.
    scopes: FxHashMap<(usize, Id), usize>,
}

/// A binder around the term that is being written, with the variable that stands for it.
struct Binder {
    variable: Term,
    node: Id,
    scope: usize,
}

impl Binder {
    /// Tells apart the meanings that `term` has under different binders. Zero if it needs none.
    fn scope_of(term: &Term, binders: &[Binder]) -> usize {
        binders.last().filter(|_| term.dangling() > 0).map_or(0, |binder| binder.scope)
    }
}

impl Writer {
    pub fn plain(&mut self, value: &impl Serialize) -> Option<()> {
        self.bytes = postcard::to_extend(value, std::mem::take(&mut self.bytes)).ok()?;
        Some(())
    }

    pub fn list<T: Stored>(&mut self, items: &[T]) -> Option<()> {
        self.plain(&items.len())?;
        items.iter().try_for_each(|item| item.write(self))
    }

    pub fn name(&mut self, name: Name) -> Option<Id> {
        Some(*self.names.entry(name).or_insert_with(|| push(&mut self.nodes, Node::Name(name.to_string()))))
    }

    pub fn ty(&mut self, ty: Type) -> Option<Id> {
        if let Some(id) = self.types.get(&ty) {
            return Some(*id);
        }
        let node = match ty.kind() {
            TypeKind::Var(name) => Node::TypeVar { name: self.name(name)? },
            TypeKind::App(op, args) => {
                Node::TypeApp { op: self.op(op)?, args: args.iter().map(|arg| self.ty(*arg)).collect::<Option<_>>()? }
            }
        };
        let id = self.share(node);
        self.types.insert(ty, id);
        Some(id)
    }

    pub fn term(&mut self, term: &Term) -> Option<Id> {
        self.term_under(term, &mut Vec::new())
    }

    fn term_under(&mut self, term: &Term, scope: &mut Vec<Binder>) -> Option<Id> {
        let key = (term.address(), Binder::scope_of(term, scope));
        if let Some((id, _)) = self.terms.get(&key) {
            return Some(*id);
        }
        let node = match term.kind() {
            Kind::Var(name) => Node::Var { name: self.name(*name)?, ty: self.ty(term.ty())? },
            Kind::Const(constant) => Node::Const { constant: self.constant(*constant)?, ty: self.ty(term.ty())? },
            Kind::App(function, argument) => {
                Node::App { function: self.term_under(function, scope)?, argument: self.term_under(argument, scope)? }
            }
            Kind::Abs(hint, body) => self.abstraction(term, *hint, body, scope)?,
            Kind::Bound(index) => return Some(scope.iter().nth_back(*index as usize)?.node),
        };
        self.make_room()?;
        let id = self.share(node);
        self.terms.insert(key, (id, term.clone()));
        Some(id)
    }

    /// A theory that there is no memory to store is simply not stored.
    fn make_room(&mut self) -> Option<()> {
        has_room(self.terms.len())?;
        self.terms.try_reserve(1).and(self.shared.try_reserve(1)).and(self.nodes.try_reserve(1)).ok()
    }

    pub fn sequent(&mut self, thm: &Thm) -> Option<Sequent> {
        let hyps = thm.hyps().iter().map(|hypothesis| self.term(hypothesis)).collect::<Option<_>>()?;
        let others = thm.tags().iter().filter(|tag| tag.as_str() != TAG);
        let tags = others.map(|tag| self.name(*tag)).collect::<Option<_>>()?;
        Some(Sequent { hyps, concl: self.term(thm.concl())?, tags })
    }

    pub fn constant(&mut self, constant: Constant) -> Option<Id> {
        if let Origin::Type(op) = constant.origin() {
            let (is_abs, op) = (op.definition()?.abs == constant, self.op(*op)?);
            return Some(self.share(if is_abs { Node::AbsOf { op } } else { Node::RepOf { op } }));
        }
        self.symbol(Symbol::Constant(constant), |writer| {
            let Origin::Defined(body) = constant.origin() else { return None };
            Some(Node::DefineConstant { name: writer.name(constant.name())?, body: writer.term(body)? })
        })
    }

    pub fn op(&mut self, op: TypeOp) -> Option<Id> {
        self.symbol(Symbol::Op(op), |writer| {
            let definition = op.definition()?;
            Some(Node::DefineType {
                name: writer.name(op.name())?,
                abs: writer.name(definition.abs.name())?,
                rep: writer.name(definition.rep.name())?,
                params: definition.params.iter().map(|param| writer.name(*param)).collect::<Option<_>>()?,
                witness: writer.sequent(&definition.witness)?,
            })
        })
    }

    /// Definitions are never shared by their content: two that look alike are still two.
    fn symbol(&mut self, symbol: Symbol, definition: impl FnOnce(&mut Writer) -> Option<Node>) -> Option<Id> {
        if let Some(id) = self.symbols.get(&symbol) {
            return Some(*id);
        }
        let node = match self.imported.get(&symbol) {
            Some(&(table, index)) => Node::Imported { table, index },
            None => definition(self).inspect(|_| self.defined.push(symbol))?,
        };
        let id = push(&mut self.nodes, node);
        self.symbols.insert(symbol, id);
        Some(id)
    }

    /// The body is written as if it were opened. Really opening it would copy it at every binder.
    fn abstraction(&mut self, term: &Term, hint: Name, body: &Term, scope: &mut Vec<Binder>) -> Option<Node> {
        let (own, reached) =
            (Term::var(hint, term.ty().as_fun()?.0), scope.len().checked_sub(term.dangling() as usize)?);
        let is_taken = |it: &Term| term.has_free(it) || scope[reached..].iter().any(|outer| outer.variable == *it);
        let others = (0_usize..).map(|n| Term::var(format!("{hint}#{n}").as_str(), own.ty()));
        let chosen = [own.clone()].into_iter().chain(others).find(|it| !is_taken(it))?;
        let (hint, variable) = (self.term(&own)?, self.term(&chosen)?);
        let (outer, fresh) = (Binder::scope_of(term, scope), self.scopes.len() + 1);
        scope.push(Binder {
            variable: chosen,
            node: variable,
            scope: *self.scopes.entry((outer, variable)).or_insert(fresh),
        });
        let body = self.term_under(body, scope)?;
        scope.pop();
        Some(if hint == variable { Node::Abs { variable, body } } else { Node::Shadowing { hint, variable, body } })
    }

    fn share(&mut self, node: Node) -> Id {
        *self.shared.entry(node).or_insert_with_key(|node| push(&mut self.nodes, node.clone()))
    }
}

fn push(nodes: &mut Vec<Node>, node: Node) -> Id {
    nodes.push(node);
    nodes.len() - 1
}
