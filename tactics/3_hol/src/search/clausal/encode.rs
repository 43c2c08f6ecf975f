//! Reads kernel terms as first-order terms. It must not know the provers.
//!
//! An application is flat, unless some prefix of it has the type of a function that the problem
//! passes around, equates or quantifies over. From there on its arguments are applied one by one.

use super::Problem;
use super::rules::{Shape, shape};
use crate::Result;
use crate::logic::{arguments, as_exists, as_forall, as_var, free_vars, head, is_false, is_true, lambdas};
use peri_budgets::limits::tick;
use peri_kernel::{Kind, Term, Type};
use peri_solvers::first_order::bank::{FALSE, Id, Symbol, TRUE};

impl Problem {
    pub(super) fn note_function_types(&mut self, formula: &Term) {
        formula.visit(&mut |term| {
            let passed = match term.kind() {
                Kind::Bound(_) => term,
                Kind::App(_, argument) if as_forall(term).or(as_exists(term)).is_none() => argument,
                _ => return true,
            };
            if passed.ty().as_fun().is_some() {
                self.function_types.insert(passed.ty());
            }
            true
        });
    }

    /// The clause variables of a term, in order of first occurrence.
    pub(super) fn parameters(&self, term: &Term) -> Vec<Term> {
        let mut found = if self.variables.is_empty() { Vec::new() } else { free_vars(term) };
        found.retain(|variable| self.variables.contains(variable));
        found
    }

    pub(super) fn encode_atom(&mut self, atom: &Term) -> Result<Id> {
        let Some((left, right)) = atom.as_equation() else { return self.encode(atom) };
        let (left, right) = (self.encode(left)?, self.encode(right)?);
        Ok(self.bank.equation(left, right))
    }

    fn encode(&mut self, term: &Term) -> Result<Id> {
        if let Some(id) = self.encoded.get(term) {
            return Ok(*id);
        }
        tick()?;
        let id = match term.kind() {
            _ if is_true(term) => TRUE,
            _ if is_false(term) => FALSE,
            _ if term.as_equation().is_some() || !matches!(shape(term), Shape::Atom) => {
                self.name(term, true)?;
                self.name(term, false)?
            }
            Kind::Abs(..) => self.encode_abstraction(term)?,
            Kind::App(function, argument) if self.is_first_class(function) => {
                let args = [self.encode(function)?, self.encode(argument)?];
                self.bank.make(Symbol::Apply(function.ty()), &args, term.ty())
            }
            _ => {
                let args = self.encode_all(arguments(term))?;
                self.bank.make(Symbol::Head(head(term).clone(), args.len()), &args, term.ty())
            }
        };
        self.encoded.insert(term.clone(), id);
        Ok(id)
    }

    pub(super) fn encode_all<'a>(&mut self, terms: impl IntoIterator<Item = &'a Term>) -> Result<Vec<Id>> {
        terms.into_iter().map(|term| self.encode(term)).collect()
    }

    fn is_first_class(&self, function: &Term) -> bool {
        self.function_types.contains(&function.ty())
            || match function.kind() {
                Kind::App(prefix, _) => self.is_first_class(prefix),
                Kind::Abs(..) => true,
                _ => self.variables.contains(function),
            }
    }

    /// A λ-term is a symbol applied to its closed parts, so that it can be matched and rewritten.
    fn encode_abstraction(&mut self, abstraction: &Term) -> Result<Id> {
        let mut parts = Parts::default();
        let skeleton = self.skeleton(abstraction, &mut Vec::new(), &mut parts)?;
        let args = self.encode_all(&parts.values)?;
        self.abstractions.push(abstraction.clone());
        let symbol = Symbol::Template(lambdas(&parts.holes, &skeleton)?, args.len());
        Ok(self.bank.make(symbol, &args, abstraction.ty()))
    }

    /// `term`, with a hole for each argument that mentions none of the `bound` variables.
    fn skeleton(&self, term: &Term, bound: &mut Vec<Term>, parts: &mut Parts) -> Result<Term> {
        tick()?;
        match term.kind() {
            Kind::Abs(..) => {
                let domain = term.ty().as_fun().map_or(Type::bool(), |(domain, _)| domain);
                let x = Term::var(format!("bound {}", bound.len()).as_str(), domain);
                bound.push(x.clone());
                let body = self.part(&term.open(&x)?, bound, parts)?;
                bound.pop();
                Ok(Term::lambda(&x, &body)?)
            }
            Kind::App(function, argument) => {
                Ok(Term::app(&self.skeleton(function, bound, parts)?, &self.part(argument, bound, parts)?)?)
            }
            _ if as_var(term).is_some() && !bound.contains(term) && self.is_first_class(term) => Ok(parts.hole(term)),
            _ => Ok(term.clone()),
        }
    }

    fn part(&self, term: &Term, bound: &mut Vec<Term>, parts: &mut Parts) -> Result<Term> {
        if bound.iter().any(|x| term.has_free(x)) { self.skeleton(term, bound, parts) } else { Ok(parts.hole(term)) }
    }
}

#[derive(Default)]
struct Parts {
    holes: Vec<Term>,
    values: Vec<Term>,
}

impl Parts {
    fn hole(&mut self, value: &Term) -> Term {
        let hole = Term::var(format!("hole {}", self.holes.len()).as_str(), value.ty());
        self.holes.push(hole.clone());
        self.values.push(value.clone());
        hole
    }
}
