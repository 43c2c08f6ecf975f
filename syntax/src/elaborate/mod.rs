//! Type inference, and the lifting of formulas to predicates.
//!
//! Checking is bidirectional. Where the expected type is `expr(alphabet, value)`, the text is read
//! as a plain value that depends on a hidden observation: alphabet variables are read from it and
//! predicates are evaluated at it. [`Signature::lift`] then abstracts the observation away. Choices
//! that need more types than are known (an overloaded operator, the place of a variable in the
//! alphabet) wait in `pending` until [`Elaborator::finish`].

mod agenda;
mod blocks;
mod bounds;
mod build;
mod calls;
mod channels;
mod check;
mod coerce;
mod demands;
mod images;
mod matching;
mod noting;
mod places;
mod powers;
mod programs;
mod several;
mod solve;
mod unify;
mod variables;
mod verbatim;

use crate::ast::{Expr, Param, TypeExpr, TypeExprKind};
use crate::signature::TypeMeaning;
use crate::{ErrorKind, Printer, Result, Signature, Span, nearest};
use agenda::Agenda;
pub use build::Draft;
use coerce::Observation;
use demands::Demand;
use peri_kernel::{Constant, Name, Term, Type};
use places::Place;
use solve::Overload;
use std::rc::Rc;
pub use unify::Ty;
use unify::Unifier;

/// Infers the types of some terms together. Add them, call `finish`, then `build` each.
pub struct Elaborator<'a> {
    signature: &'a Signature,
    types: Unifier,
    /// Innermost last.
    locals: Vec<(Name, Ty)>,
    /// The places in `locals` of the names that an input or a choice binds to the field of an event.
    received: Vec<usize>,
    noting: noting::Noting,
    observation: Option<Observation>,
    pending: Agenda,
    overloads: Vec<Overload>,
    places: Vec<Place>,
    numerals: Vec<(Ty, Span)>,
    dictionaries: Vec<Ty>,
    demands: Vec<(Demand, Span)>,
    /// The alphabet of each predicate met, and whether its observation was read.
    alphabets: Vec<(Ty, bool)>,
    ambient: Vec<Type>,
    /// The type variables that were written or are in scope, which inferred ones must avoid.
    type_names: Vec<Name>,
    /// Unknowns that stand for a constant's type variable are named after it, if they stay open.
    hints: Vec<(Name, Ty)>,
    steps: usize,
    /// Within the operands of `⊢`.
    is_in_design: bool,
    /// The first subtraction that is of naturals only because nothing said otherwise.
    guessed_subtraction: Option<Span>,
}

impl<'a> Elaborator<'a> {
    /// `scope` holds the variables that the text may use; later ones shadow earlier ones.
    pub fn new(signature: &'a Signature, scope: &[Term]) -> Elaborator<'a> {
        Elaborator {
            signature,
            types: Unifier::default(),
            locals: scope.iter().filter_map(|v| Some((crate::terms::as_var(v)?, v.ty().into()))).collect(),
            received: Vec::new(),
            noting: Default::default(),
            observation: None,
            pending: Agenda::default(),
            overloads: Vec::new(),
            places: Vec::new(),
            numerals: Vec::new(),
            dictionaries: Vec::new(),
            demands: Vec::new(),
            alphabets: Vec::new(),
            ambient: Vec::new(),
            type_names: Vec::new(),
            hints: Vec::new(),
            steps: 0,
            is_in_design: false,
            guessed_subtraction: None,
        }
    }

    /// Takes an alphabet that the text leaves open to be one of those in `context`, if one fits.
    pub fn in_context_of(mut self, context: &[&Term]) -> Self {
        for term in context {
            self.type_names.extend(term.type_vars());
            term.visit(&mut |sub| {
                if let Some([alphabet, _]) = self.signature.type_arguments(sub.ty(), "expr")
                    && !self.ambient.contains(alphabet)
                {
                    self.ambient.push(*alphabet);
                }
                true
            });
        }
        self
    }

    /// One term on its own, at the given type if there is one.
    pub fn term(mut self, expr: &Expr, ty: Option<Type>) -> Result<Term> {
        let draft = match ty {
            Some(ty) => self.check(expr, &ty.into())?,
            None => self.infer(expr)?.0,
        };
        self.finish()?;
        self.build(&draft)
    }

    /// One type on its own. Parts that it leaves open become type variables.
    pub fn closed_type(mut self, written: &TypeExpr) -> Result<Type> {
        let ty = self.written_type(written)?;
        self.finish()?;
        Ok(self.resolve(&ty))
    }

    pub fn unknown(&mut self) -> Ty {
        self.types.fresh()
    }

    /// `ty` with unknowns for its type variables, shared through `map`.
    pub fn instance(&mut self, ty: Type, map: &mut Vec<(Name, Ty)>) -> Ty {
        let known = map.len();
        let instance = self.types.instance(ty, map);
        self.hints.extend_from_slice(&map[known..]);
        instance
    }

    /// Lets the alphabet of a predicate of this type be settled like those in the text.
    pub fn mention(&mut self, ty: &Ty) {
        self.alphabets.extend(self.parts_of("expr", ty).map(|(alphabet, _)| (alphabet, false)));
    }

    /// The type that `ty` has turned out to be.
    pub fn resolve(&self, ty: &Ty) -> Type {
        self.types.resolve(ty)
    }

    /// Brings a variable into scope for all later terms.
    pub fn declare(&mut self, param: &Param) -> Result<(Draft, Ty)> {
        let ty = match &param.ty {
            Some(written) => self.written_type(written)?,
            None => self.unknown(),
        };
        self.locals.push((param.name, ty.clone()));
        self.note_binder(param);
        Ok((Draft::Var(param.name, ty.clone()), ty))
    }

    /// Takes the `count` newest variables out of scope.
    pub fn forget(&mut self, count: usize) {
        self.locals.truncate(self.locals.len().saturating_sub(count));
    }

    fn type_form(&mut self, written: &TypeExpr) -> Result<Ty> {
        let (name, args) = match &written.kind {
            TypeExprKind::Hole => return Ok(self.unknown()),
            TypeExprKind::Var(name) => {
                self.type_names.push(*name);
                return Ok(Ty::Var(*name));
            }
            TypeExprKind::Infix(op, parts) => {
                let parts = [self.written_type(&parts[0])?, self.written_type(&parts[1])?];
                return self.library_type(op, &parts, written.span);
            }
            TypeExprKind::Named(name, args) => (*name, args),
        };
        let unknown =
            || ErrorKind::Unknown { what: "type", name, near: nearest(name, self.signature.types.keys().copied()) };
        let meaning = self.signature.types.get(&name).ok_or_else(|| unknown().at(written.span))?;
        crate::mentions::note(written.span, name, crate::mentions::Meaning::Type);
        let arity = match meaning {
            TypeMeaning::Op(op) => op.arity(),
            TypeMeaning::Abbreviation(params, _) => params.len(),
        };
        let args: Vec<Ty> = match args.len() {
            0 => (0..arity).map(|_| self.unknown()).collect(),
            found if found == arity => args.iter().map(|arg| self.written_type(arg)).collect::<Result<_>>()?,
            found => return Err(ErrorKind::TypeArity { name, expected: arity, found }.at(written.span)),
        };
        Ok(match meaning {
            TypeMeaning::Op(op) => Ty::App(*op, args.into()),
            TypeMeaning::Abbreviation(params, body) => {
                let mut map: Vec<_> = params.iter().copied().zip(args).collect();
                self.hints.extend_from_slice(&map);
                self.instance(*body, &mut map)
            }
        })
    }

    /// Makes `found` the `expected` type, or says that it is not.
    pub fn require(&mut self, found: &Ty, expected: &Ty, span: Span) -> Result<()> {
        if self.types.unify(found, expected) {
            return Ok(());
        }
        let mismatch = ErrorKind::Mismatch { expected: self.show(expected), found: self.show(found) };
        self.unless_overgrown(Err(mismatch.at(span)), span)
    }

    fn show(&self, ty: &Ty) -> String {
        Printer::new(self.signature).ty(self.resolve(ty))
    }

    fn local(&self, name: Name) -> Option<(usize, Ty)> {
        self.locals.iter().rposition(|(other, _)| *other == name).map(|index| (index, self.locals[index].1.clone()))
    }

    fn library(&self, name: &str, span: Span) -> Result<Constant> {
        self.signature.original_constant(name).ok_or_else(|| ErrorKind::NotImported(name.into()).at(span))
    }

    fn library_type(&self, name: &str, args: &[Ty], span: Span) -> Result<Ty> {
        let op = self.signature.original_type(name).filter(|op| op.arity() == args.len());
        Ok(Ty::App(op.ok_or_else(|| ErrorKind::NotImported(name.into()).at(span))?, Rc::from(args)))
    }

    /// The two arguments of `ty`, if it is known to be the library's `expr`, `lens` or `pair`.
    fn parts_of(&self, name: &str, ty: &Ty) -> Option<(Ty, Ty)> {
        match self.types.shallow(ty) {
            Ty::App(op, args) if args.len() == 2 && self.signature.is_original_type(op, name) => {
                Some((args[0].clone(), args[1].clone()))
            }
            _ => None,
        }
    }
}
