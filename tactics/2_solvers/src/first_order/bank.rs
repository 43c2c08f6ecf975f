//! First-order terms, each made once, and the kernel terms that they stand for. It must not know clauses or formulas.

use peri_kernel::{Result, Term, Type};
use peri_syntax::terms::apply;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

pub type Id = usize;
pub type SymbolId = usize;
/// One bit for each variable number.
pub type Mask = u128;

pub const TRUE: Id = 0;
pub const FALSE: Id = 1;
/// A clause with more variables than a mask has bits is left out of the search.
pub const MOST_VARIABLES: usize = Mask::BITS as usize;

/// A symbol has one type and one number of arguments.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Symbol {
    Variable(usize, Type),
    /// A kernel constant or free variable, and how many arguments it takes.
    Head(Term, usize),
    /// Applies a function of this type that is itself a term.
    Apply(Type),
    Equal(Type),
    /// An abstraction that is opened with this many arguments: a named formula or a λ-term.
    Template(Term, usize),
}

struct Node {
    /// The symbol, then the arguments.
    parts: Rc<[usize]>,
    ty: Type,
    size: usize,
    open_size: usize,
    mask: Mask,
    variable: Option<usize>,
}

pub struct Bank {
    symbols: Vec<Symbol>,
    symbol_ids: FxHashMap<Symbol, SymbolId>,
    nodes: Vec<Node>,
    ids: FxHashMap<Rc<[usize]>, Id>,
    terms: FxHashMap<Id, Term>,
}

impl Bank {
    /// With the kernel terms that [`TRUE`] and [`FALSE`] stand for.
    pub fn new(truth: Term, falsity: Term) -> Bank {
        let (symbol_ids, ids, terms) = Default::default();
        let mut bank = Bank { symbols: Vec::new(), symbol_ids, nodes: Vec::new(), ids, terms };
        for value in [truth, falsity] {
            bank.make(Symbol::Head(value, 0), &[], Type::bool());
        }
        bank
    }

    pub fn make(&mut self, symbol: Symbol, args: &[Id], ty: Type) -> Id {
        let symbol = *self.symbol_ids.entry(symbol).or_insert_with_key(|symbol| {
            self.symbols.push(symbol.clone());
            self.symbols.len() - 1
        });
        self.intern(&[&[symbol], args].concat(), ty)
    }

    fn intern(&mut self, parts: &[usize], ty: Type) -> Id {
        if let Some(id) = self.ids.get(parts) {
            return *id;
        }
        let variable = match self.symbols[parts[0]] {
            Symbol::Variable(number, _) => Some(number),
            _ => None,
        };
        let own = variable.map_or(0, |number| 1 << number.min(MOST_VARIABLES - 1));
        let mask = parts[1..].iter().fold(own, |mask, arg| mask | self.mask(*arg));
        let size = parts[1..].iter().fold(1, |size: usize, arg| size.saturating_add(self.size(*arg)));
        let open_size =
            parts[1..].iter().fold(usize::from(mask != 0), |size, arg| size.saturating_add(self.open_size(*arg)));
        let parts: Rc<[usize]> = parts.into();
        self.ids.insert(parts.clone(), self.nodes.len());
        self.nodes.push(Node { parts, ty, size, open_size, mask, variable });
        self.nodes.len() - 1
    }

    pub fn variable(&mut self, number: usize, ty: Type) -> Id {
        self.make(Symbol::Variable(number, ty), &[], ty)
    }

    pub fn equation(&mut self, left: Id, right: Id) -> Id {
        self.make(Symbol::Equal(self.ty(left)), &[left, right], Type::bool())
    }

    /// Some ground term of the type, for a variable whose value does not matter.
    pub fn anything(&mut self, ty: Type) -> Id {
        if ty == Type::bool() { TRUE } else { self.make(Symbol::Head(Term::var("any value", ty), 0), &[], ty) }
    }

    pub fn has_symbol(&self, symbol: &Symbol) -> bool {
        self.symbol_ids.contains_key(symbol)
    }

    pub fn head(&self, id: Id) -> SymbolId {
        self.nodes[id].parts[0]
    }

    pub fn symbol(&self, id: Id) -> &Symbol {
        &self.symbols[self.head(id)]
    }

    pub fn args(&self, id: Id) -> &[Id] {
        &self.nodes[id].parts[1..]
    }

    pub fn ty(&self, id: Id) -> Type {
        self.nodes[id].ty
    }

    /// The number of nodes in the term as a tree.
    pub fn size(&self, id: Id) -> usize {
        self.nodes[id].size
    }

    /// Like [`Bank::size`], without the ground subterms. It is what a substitution has to walk.
    pub fn open_size(&self, id: Id) -> usize {
        self.nodes[id].open_size
    }

    pub fn mask(&self, id: Id) -> Mask {
        self.nodes[id].mask
    }

    pub fn is_ground(&self, id: Id) -> bool {
        self.mask(id) == 0
    }

    pub fn as_variable(&self, id: Id) -> Option<usize> {
        self.nodes[id].variable
    }

    pub fn as_equation(&self, id: Id) -> Option<(Id, Id)> {
        matches!(self.symbol(id), Symbol::Equal(_)).then(|| (self.args(id)[0], self.args(id)[1]))
    }

    /// The distinct subterms, outermost first, not looking inside those that `descend` refuses.
    pub fn subterms(&self, roots: impl IntoIterator<Item = Id>, descend: impl Fn(Id) -> bool) -> Vec<Id> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        found.extend(roots.into_iter().filter(|root| seen.insert(*root)));
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            if descend(id) {
                found.extend(self.args(id).iter().filter(|arg| seen.insert(**arg)));
            }
            next += 1;
        }
        found
    }

    pub fn variables(&self, roots: impl IntoIterator<Item = Id>) -> Vec<Id> {
        let mut found = self.subterms(roots, |id| !self.is_ground(id));
        found.retain(|id| self.as_variable(*id).is_some());
        found
    }

    /// The term with `change` applied to each argument.
    pub fn map_args(&mut self, id: Id, mut change: impl FnMut(&mut Bank, Id) -> Id) -> Id {
        let old = self.nodes[id].parts.clone();
        let mut new = Vec::new();
        for (position, &arg) in old.iter().enumerate().skip(1) {
            let changed = change(self, arg);
            if changed != arg {
                if new.is_empty() {
                    new.extend_from_slice(&old);
                }
                new[position] = changed;
            }
        }
        if new.is_empty() { id } else { self.intern(&new, self.ty(id)) }
    }

    /// Replaces each variable by what `value` gives for it.
    pub fn substitute(&mut self, id: Id, value: &mut impl FnMut(&mut Bank, Id) -> Id) -> Id {
        match self.as_variable(id) {
            _ if self.is_ground(id) => id,
            Some(_) => value(self, id),
            None => self.map_args(id, |bank, arg| bank.substitute(arg, value)),
        }
    }

    /// Replaces each variable by the value at its number.
    pub fn instantiate(&mut self, id: Id, values: &[Id]) -> Id {
        self.substitute(id, &mut |bank, variable| bank.as_variable(variable).map_or(variable, |number| values[number]))
    }

    /// The kernel term that `id` stands for.
    pub fn term(&mut self, id: Id) -> Result<Term> {
        if let Some(term) = self.terms.get(&id) {
            return Ok(term.clone());
        }
        let parts = self.nodes[id].parts.clone();
        let args = parts[1..].iter().map(|arg| self.term(*arg)).collect::<Result<Vec<_>>>()?;
        let term = match self.symbol(id) {
            Symbol::Variable(number, ty) => Term::var(format!("variable {number}").as_str(), *ty),
            Symbol::Head(head, _) => apply(head, &args)?,
            Symbol::Apply(_) => Term::app(&args[0], &args[1])?,
            Symbol::Equal(_) => Term::equation(&args[0], &args[1])?,
            Symbol::Template(template, _) => args.iter().try_fold(template.clone(), |body, arg| body.open(arg))?,
        };
        self.terms.insert(id, term.clone());
        Ok(term)
    }
}
