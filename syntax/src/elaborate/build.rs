//! Terms whose types are still being inferred, and the kernel terms that they become.

use super::{Elaborator, Ty};
use crate::terms::{apply, apply_constant, as_type_app};
use crate::{ErrorKind, Printer, Result, Span};
use num_bigint::BigUint;
use peri_kernel::{Constant, Name, Term, Type};

#[derive(Clone, Debug)]
pub enum Draft {
    Var(Name, Ty),
    Value(Term),
    /// The type leaves out the first `implicit` parameters.
    Const {
        constant: Constant,
        ty: Ty,
        implicit: usize,
        span: Span,
    },
    Overloaded(usize),
    Number(BigUint, Ty, Span),
    App(Box<Draft>, Box<Draft>),
    /// A library constant, at the instance that its arguments call for.
    Applied(Constant, Vec<Draft>),
    Lambda(Name, Ty, Box<Draft>),
    /// A value that depends on the numbered observation, as an expression.
    Lift(usize, Box<Draft>),
    Observation(usize),
    /// The part of a value that is at the numbered place.
    Read(usize, Box<Draft>),
    /// The numbered place as a lens.
    Lens(usize),
}

impl Draft {
    pub(super) fn app(function: Draft, argument: Draft) -> Draft {
        Draft::App(Box::new(function), Box::new(argument))
    }

    /// The function and the argument of an application.
    pub(super) fn parts(&self) -> Option<(&Draft, &Draft)> {
        if let Draft::App(function, argument) = self { Some((function, argument)) } else { None }
    }
}

impl Elaborator<'_> {
    pub(super) fn build_form(&self, draft: &Draft) -> Result<Term> {
        let here = Span::default();
        let built = match draft {
            Draft::Var(name, ty) => Ok(Term::var(*name, self.resolve(ty))),
            Draft::Value(term) => Ok(term.clone()),
            Draft::Const { constant, ty, implicit, span } => {
                return self.with_dictionaries(*constant, ty, *implicit, *span);
            }
            Draft::Overloaded(id) => {
                let overload = &self.overloads[*id];
                let constant = overload.chosen.unwrap_or(overload.base);
                return self.with_dictionaries(
                    constant,
                    &overload.ty,
                    self.signature.implicit_count(constant),
                    overload.span,
                );
            }
            Draft::Number(value, ty, span) => {
                let ty = self.resolve(ty);
                let as_int = || self.signature.int_numeral(&value.clone().into());
                let fits = |numeral: &Term| numeral.ty() == ty;
                let numeral = self.signature.nat_numeral(value).filter(fits).or_else(|| as_int().filter(fits));
                let numeral = numeral.or_else(|| self.signature.whole_real_numeral(&value.clone().into()).filter(fits));
                return numeral.ok_or_else(|| ErrorKind::NotANumber(Printer::new(self.signature).ty(ty)).at(*span));
            }
            Draft::App(function, argument) => Term::app(&self.build(function)?, &self.build(argument)?),
            Draft::Applied(constant, args) => {
                apply_constant(*constant, &args.iter().map(|arg| self.build(arg)).collect::<Result<Vec<_>>>()?)
            }
            Draft::Lambda(name, ty, body) => Term::lambda(&Term::var(*name, self.resolve(ty)), &self.build(body)?),
            // No name that can be written starts with `%`.
            Draft::Observation(id) => Ok(Term::var(format!("%{id}").as_str(), self.resolve(&self.alphabets[*id].0))),
            Draft::Lift(id, body) => self.signature.lift(
                self.library("Expr", here)?,
                &self.build(&Draft::Observation(*id))?,
                &self.build(body)?,
            ),
            Draft::Read(id, whole) => {
                let lenses = self.lenses(*id)?;
                let get = if lenses.is_empty() { return self.build(whole) } else { self.library("get", here)? };
                lenses.iter().try_fold(self.build(whole)?, |value, lens| apply_constant(get, [lens, &value]))
            }
            Draft::Lens(id) => {
                let mut lenses = self.lenses(*id)?;
                let last = lenses.pop().ok_or_else(|| ErrorKind::NotImported("lens".into()).at(here))?;
                let compose = if lenses.is_empty() { return Ok(last) } else { self.library("lens_comp", here)? };
                lenses.iter().rev().try_fold(last, |inner, outer| apply_constant(compose, [outer, &inner]))
            }
        };
        built.map_err(|error| ErrorKind::Kernel(error).at(here))
    }

    fn lenses(&self, place: usize) -> Result<Vec<Term>> {
        self.places[place].path.iter().map(|lens| self.build(lens)).collect()
    }

    fn with_dictionaries(&self, constant: Constant, ty: &Ty, implicit: usize, span: Span) -> Result<Term> {
        let (mut params, mut visible) = (Vec::new(), constant.ty());
        while let Some((param, rest)) = visible.as_fun().filter(|_| params.len() < implicit) {
            params.push(param);
            visible = rest;
        }
        let mut types = Vec::new();
        visible.matches(self.resolve(ty), &mut types);
        let dictionary = |param: &Type| {
            let wanted = param.subst(&types);
            self.signature.dictionary(wanted).ok_or_else(|| {
                let subject = as_type_app(wanted).and_then(|(_, args)| args.first().copied()).unwrap_or(wanted);
                let class = self.signature.class_law(wanted).unwrap_or(constant).name();
                ErrorKind::NoInstance { class, ty: Printer::new(self.signature).ty(subject) }.at(span)
            })
        };
        let dictionaries = params.iter().map(dictionary).collect::<Result<Vec<_>>>()?;
        let term = Term::constant(constant, constant.ty().subst(&types)).and_then(|term| apply(&term, &dictionaries));
        term.map_err(|error| ErrorKind::Kernel(error).at(span))
    }
}
