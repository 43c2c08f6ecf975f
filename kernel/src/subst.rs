//! Substitution. It keeps sharing, and returns the same node where nothing changes.
//!
//! Replacements have no dangling indices, so nothing is ever shifted or captured.

use crate::{Error, Kind, Name, Result, Term, Type};
use rustc_hash::FxHashMap;

/// Types are replaced first. The variables in `terms` are those of the result of that.
#[derive(Clone, Debug, Default)]
pub struct Subst {
    pub types: Vec<(Name, Type)>,
    pub terms: Vec<(Term, Term)>,
}

impl Subst {
    /// The function that applies this. Its results share whatever its arguments do.
    pub(crate) fn checked<'a>(&'a self) -> Result<impl FnMut(&'a Term) -> Term> {
        for (variable, value) in &self.terms {
            if !matches!(variable.kind(), Kind::Var(_)) {
                return Err(Error::NotAVariable(variable.clone()));
            }
            if variable.ty() != value.closed()?.ty() {
                return Err(Error::TypesDiffer(variable.clone(), value.clone()));
            }
        }
        let mask = self.terms.iter().fold(0, |mask, (variable, _)| mask | variable.free_mask());
        let affected = move |t: &Term, _| t.free_mask() & mask != 0 || (t.is_polymorphic() && !self.types.is_empty());
        let leaf = |t: &Term, ty, _| {
            let is_it =
                |v: &Term| v.ty() == ty && matches!((v.kind(), t.kind()), (Kind::Var(a), Kind::Var(b)) if a == b);
            self.terms.iter().find(|(variable, _)| is_it(variable)).map(|pair| pair.1.clone())
        };
        Ok(Rebuild::by(&self.types, affected, leaf))
    }
}

impl Term {
    pub fn subst(&self, subst: &Subst) -> Result<Term> {
        Ok(subst.checked()?(self))
    }

    /// The body of this abstraction, with `argument` for its bound variable.
    pub fn open(&self, argument: &Term) -> Result<Term> {
        let Kind::Abs(_, body) = self.closed()?.kind() else {
            return Err(Error::NotAnAbstraction(self.clone()));
        };
        if self.ty().as_fun() != Some((argument.closed()?.ty(), body.ty())) {
            return Err(Error::BadApplication { function: self.clone(), argument: argument.clone() });
        }
        Ok(Rebuild::by(&[], |t, depth| t.dangling() > depth, |_, _, _| Some(argument.clone()))(body))
    }

    /// Replaces `variable` by the index of a binder placed around this term.
    pub(crate) fn bind(&self, variable: &Term) -> Term {
        let affected = |t: &Term, _| t.free_mask() & variable.free_mask() != 0;
        let leaf = |t: &Term, ty, depth| (t == variable).then(|| Term::make(Kind::Bound(depth), ty));
        Rebuild::by(&[], affected, leaf)(self)
    }
}

/// Instantiates `types` and replaces leaves, within the subterms that are `affected`.
/// Both functions are given the number of binders passed, and `leaf` also the new type.
struct Rebuild<'a, A, L> {
    types: &'a [(Name, Type)],
    affected: A,
    leaf: L,
    done_types: FxHashMap<Type, Type>,
    done_terms: FxHashMap<(usize, u32), Option<Term>>,
}

impl<'a, A: Fn(&Term, u32) -> bool, L: Fn(&Term, Type, u32) -> Option<Term>> Rebuild<'a, A, L> {
    /// Its arguments outlive it, so no address in `done_terms` is used again.
    fn by(types: &'a [(Name, Type)], affected: A, leaf: L) -> impl FnMut(&'a Term) -> Term {
        let (done_types, done_terms) = Default::default();
        let mut rebuild = Rebuild { types, affected, leaf, done_types, done_terms };
        move |term| rebuild.changed(term, 0).unwrap_or_else(|| term.clone())
    }

    #[inline(always)]
    fn changed(&mut self, term: &Term, depth: u32) -> Option<Term> {
        if !(self.affected)(term, depth) {
            return None;
        }
        if term.worth_remembering() { self.remembered(term, depth) } else { self.node(term, depth) }
    }

    #[inline(never)]
    fn remembered(&mut self, term: &Term, depth: u32) -> Option<Term> {
        if let Some(done) = self.done_terms.get(&(term.address(), depth)) {
            return done.clone();
        }
        let result = self.node(term, depth);
        self.done_terms.insert((term.address(), depth), result.clone());
        result
    }

    #[inline(always)]
    fn instance(&mut self, ty: Type) -> Type {
        if self.types.is_empty() || ty.vars().is_empty() {
            return ty;
        }
        *self.done_types.entry(ty).or_insert_with(|| ty.subst(self.types))
    }

    fn node(&mut self, term: &Term, depth: u32) -> Option<Term> {
        let or_old = |new: Option<Term>, old: &Term| new.unwrap_or_else(|| old.clone());
        let leaf = match term.kind() {
            Kind::App(f, x) => {
                let (g, y) = match (self.changed(f, depth), self.changed(x, depth)) {
                    (None, None) => return None,
                    (g, y) => (or_old(g, f), or_old(y, x)),
                };
                let (_, range) = g.ty().as_fun().expect("an instance of a function is a function");
                return Some(Term::make(Kind::App(g, y), range));
            }
            Kind::Abs(name, body) => {
                return match (self.changed(body, depth + 1), self.instance(term.ty())) {
                    (None, ty) if ty == term.ty() => None,
                    (new, ty) => Some(Term::make(Kind::Abs(*name, or_old(new, body)), ty)),
                };
            }
            Kind::Var(name) => Kind::Var(*name),
            Kind::Const(constant) => Kind::Const(*constant),
            Kind::Bound(index) => Kind::Bound(*index),
        };
        let ty = self.instance(term.ty());
        (self.leaf)(term, ty, depth).or_else(|| (ty != term.ty()).then(|| Term::make(leaf, ty)))
    }
}
