//! Matching of higher-order patterns: `p(x, y)`, for bound `x` and `y`, matches any term. It must not know rules.

use super::align::align;
use crate::error::Result;
use crate::logic::{arguments, fresh_argument, head, lambdas, rename_bound};
use peri_kernel::{Kind, Name, Subst, Term, Type, TypeKind};
use peri_syntax::Signature;

/// Values for some of a rule's variables.
#[derive(Clone)]
pub struct Match<'r> {
    variables: &'r [Term],
    /// Whether type variables may be instantiated.
    generic: bool,
    types: Vec<(Name, Type)>,
    values: Vec<Option<Term>>,
    /// The variables that stand for the binders passed, outermost first.
    bound: Vec<Term>,
    /// What the term calls each bound variable that the pattern calls something else.
    names: Vec<(Name, Name)>,
}

impl<'r> Match<'r> {
    pub fn new(variables: &'r [Term], generic: bool) -> Match<'r> {
        Match {
            variables,
            generic,
            types: Vec::new(),
            values: vec![None; variables.len()],
            bound: Vec::new(),
            names: Vec::new(),
        }
    }

    /// Extends the match so that `pattern` becomes `term`. After a failure it is of no further use.
    ///
    /// A variable applied to other things than bound variables is not compared once it has a value,
    /// so the caller must still [`align`] the instance with `term`.
    pub fn extend(&mut self, pattern: &Term, term: &Term) -> bool {
        let mut postponed = Vec::new();
        self.may_match(pattern, term)
            && self.terms(pattern, term, &mut postponed)
            && postponed.iter().all(|(pattern, term)| self.has_value(head(pattern)) || self.first_order(pattern, term))
    }

    /// The variables that have no value yet, at their instantiated types.
    pub fn missing(&self) -> Vec<Term> {
        let open = self.variables.iter().zip(&self.values).filter(|(_, value)| value.is_none());
        open.map(|(variable, _)| self.retyped(variable)).collect()
    }

    pub fn value_of(&self, variable: &Term) -> Option<&Term> {
        self.values[self.index(variable)?].as_ref()
    }

    /// Whether every variable in `pattern` has a value.
    pub fn covers(&self, pattern: &Term) -> bool {
        self.variables.iter().zip(&self.values).all(|(variable, value)| value.is_some() || !pattern.has_free(variable))
    }

    /// Gives each dictionary that has no value the one that its type calls for.
    pub fn fill_dictionaries(&mut self, signature: &Signature) {
        for i in 0..self.values.len() {
            if self.values[i].is_none() {
                let ty = self.variables[i].ty().subst(&self.types);
                self.values[i] = signature.is_dictionary(ty).then(|| signature.dictionary(ty)).flatten();
            }
        }
    }

    pub fn subst(&self) -> Subst {
        let pairs = self.variables.iter().zip(&self.values);
        let terms = pairs.filter_map(|(variable, value)| Some((self.retyped(variable), value.clone()?))).collect();
        let types = self.types.iter().copied().filter(|(var, ty)| ty.kind() != TypeKind::Var(*var)).collect();
        Subst { types, terms }
    }

    /// `statement` with the bound names of the matched term, so that rewriting keeps the user's.
    pub fn with_matched_names(&self, statement: &Term) -> Result<Option<Term>> {
        if self.names.is_empty() {
            return Ok(None);
        }
        let rename = |_, own| self.names.iter().find(|pair| pair.0 == own).map(|pair| pair.1).or(Some(own));
        rename_bound(statement, 0, &rename).map(Some)
    }

    fn retyped(&self, variable: &Term) -> Term {
        match (variable.kind(), variable.ty().subst(&self.types)) {
            (Kind::Var(name), ty) if ty != variable.ty() => Term::var(*name, ty),
            _ => variable.clone(),
        }
    }

    fn index(&self, pattern: &Term) -> Option<usize> {
        matches!(pattern.kind(), Kind::Var(_))
            .then(|| self.variables.iter().position(|variable| variable == pattern))?
    }

    fn has_value(&self, variable: &Term) -> bool {
        self.index(variable).is_some_and(|i| self.values[i].is_some())
    }

    /// Compares shapes only. Most attempts end here, before anything is allocated.
    fn may_match(&self, pattern: &Term, term: &Term) -> bool {
        self.index(head(pattern)).is_some() || self.same_shape(pattern, term)
    }

    fn same_shape(&self, pattern: &Term, term: &Term) -> bool {
        match (pattern.kind(), term.kind()) {
            (Kind::Const(a), Kind::Const(b)) => a == b,
            (Kind::Var(a), Kind::Var(b)) => a == b,
            (Kind::Bound(a), Kind::Bound(b)) => a == b,
            (Kind::App(f, x), Kind::App(g, y)) => self.same_shape(f, g) && self.may_match(x, y),
            (Kind::Abs(_, a), Kind::Abs(_, b)) => self.may_match(a, b),
            (Kind::Abs(..), _) => true,
            _ => false,
        }
    }

    fn same_type(&mut self, pattern: Type, ty: Type) -> bool {
        if self.generic { pattern.matches(ty, &mut self.types) } else { pattern == ty }
    }

    fn terms(&mut self, pattern: &Term, term: &Term, postponed: &mut Vec<(Term, Term)>) -> bool {
        let Some(index) = self.index(head(pattern)) else { return self.rigid(pattern, term, postponed) };
        let mut params = Vec::new();
        for argument in arguments(pattern) {
            match self.binder(argument) {
                Some(variable) if !params.contains(&variable) => params.push(variable),
                _ if self.bound.is_empty() => {
                    postponed.push((pattern.clone(), term.clone()));
                    return true;
                }
                _ => return self.first_order(pattern, term),
            }
        }
        let Ok(value) = abstracted(&params, term) else { return false };
        if self.bound.iter().any(|variable| value.has_free(variable)) {
            return false;
        }
        match &self.values[index] {
            Some(earlier) => {
                *earlier == value
                    || (value.ty().as_fun().is_some() && align(earlier, &value).is_ok_and(|eq| eq.is_some()))
            }
            None => {
                let fits = self.same_type(self.variables[index].ty(), value.ty());
                self.values[index] = Some(value);
                fits
            }
        }
    }

    fn binder(&self, pattern: &Term) -> Option<Term> {
        let Kind::Bound(index) = pattern.kind() else { return None };
        self.bound.iter().rev().nth(*index as usize).cloned()
    }

    fn first_order(&mut self, pattern: &Term, term: &Term) -> bool {
        match (pattern.as_app(), term.as_app()) {
            (Some((f, x)), Some((g, y))) => self.first_order(f, g) && self.terms(x, y, &mut Vec::new()),
            (None, _) => self.terms(pattern, term, &mut Vec::new()),
            _ => false,
        }
    }

    fn rigid(&mut self, pattern: &Term, term: &Term, postponed: &mut Vec<(Term, Term)>) -> bool {
        match (pattern.kind(), term.kind()) {
            (Kind::Const(a), Kind::Const(b)) => a == b && self.same_type(pattern.ty(), term.ty()),
            (Kind::Var(_), _) => pattern == term,
            (Kind::Bound(_), _) => self.binder(pattern).as_ref() == Some(term),
            (Kind::App(f, x), Kind::App(g, y)) => self.rigid(f, g, postponed) && self.terms(x, y, postponed),
            (Kind::Abs(own, body), other) => {
                if let Kind::Abs(name, _) = other
                    && name != own
                {
                    self.names.push((*own, *name));
                }
                let taken: Vec<&Term> =
                    self.bound.iter().chain(self.values.iter().flatten()).chain([pattern]).collect();
                let (Ok(x), Some((domain, _))) = (fresh_argument(term, &taken), pattern.ty().as_fun()) else {
                    return false;
                };
                let Ok(inner) = term.open(&x).or_else(|_| Term::app(term, &x)) else { return false };
                self.bound.push(x.clone());
                let matched = self.same_type(domain, x.ty()) && self.terms(body, &inner, postponed);
                self.bound.pop();
                matched
            }
            _ => false,
        }
    }
}

/// `λ params • body`, but `f` rather than `λ x • f(x)`.
fn abstracted(params: &[Term], body: &Term) -> peri_kernel::Result<Term> {
    match (params.split_last(), body.as_app()) {
        (Some((x, others)), Some((f, argument))) if argument == x && !f.has_free(x) => abstracted(others, f),
        _ => lambdas(params, body),
    }
}
