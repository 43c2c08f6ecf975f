//! The types of a family before they exist: the declared ones, and those that they recurse through.
//! It must not know how they are made.

use super::system::System;
use crate::error::Located;
use crate::packages::shape::{Case, Shape};
use crate::{Mistake, Result};
use peri_kernel::{Name, Term, Type};
use peri_syntax::Span;
use peri_tactics::Knowledge;
use peri_tactics::logic::*;

/// A family with more types than this is refused, since its theorems grow with the square of their number.
const MAX_TYPES: usize = 200;

/// A datatype as it is declared. In the types of the arguments, a [`placeholder`] stands for each declared type.
pub(in crate::packages) struct Declared {
    pub name: Name,
    pub span: Span,
    pub constructors: Vec<(Name, Vec<(Term, Span)>)>,
}

/// The name of the type variable that stands for a declared type.
pub(in crate::packages) fn placeholder(name: Name) -> Name {
    Name::new(&format!("%{name}"))
}

pub(super) struct Outline {
    /// The declared types, whose constructors are still variables, and then the nested ones, inner before outer.
    pub shapes: Vec<Shape>,
    pub declared: usize,
    /// One type of each system that the nested types come in, in the same order.
    pub containers: Vec<Type>,
}

impl Outline {
    pub fn of(knowledge: &Knowledge, declared: &[Declared]) -> Result<Outline> {
        let shape = |one: &Declared| {
            let ty = Type::var(placeholder(one.name));
            let case = |(name, args): &(Name, Vec<(Term, Span)>)| {
                let (args, types): (Vec<Term>, Vec<Type>) = args.iter().map(|(arg, _)| (arg.clone(), arg.ty())).unzip();
                Case::new(Term::var(*name, function_type(&types, ty)), args)
            };
            Ok(Shape {
                ty,
                cases: one.constructors.iter().map(case).collect::<peri_tactics::Result<_>>().at(one.span)?,
            })
        };
        let shapes = declared.iter().map(shape).collect::<Result<_>>()?;
        let mut outline = Outline { shapes, declared: declared.len(), containers: Vec::new() };
        for (arg, span) in declared.iter().flat_map(|one| &one.constructors).flat_map(|(_, args)| args) {
            outline.reach(knowledge, arg.ty(), *span)?;
        }
        match outline.order_of_building().iter().take(declared.len()).position(Option::is_none) {
            Some(empty) => Err(Mistake::Refused(EMPTY, None).at(declared[empty].span)),
            None => Ok(outline),
        }
    }

    pub fn position(&self, ty: Type) -> Option<usize> {
        self.shapes.iter().position(|shape| shape.ty == ty)
    }

    /// Adds the type of an argument if it holds a declared type, after the types that lie between the two.
    fn reach(&mut self, knowledge: &Knowledge, ty: Type, span: Span) -> Result<()> {
        let is_declared = |name: &Name| self.position(Type::var(*name)).is_some();
        let Some((_, parts)) = as_type_app(ty).filter(|_| ty.vars().iter().any(is_declared)) else { return Ok(()) };
        parts.iter().try_for_each(|part| self.reach(knowledge, *part, span))?;
        if self.position(ty).is_some() {
            return Ok(());
        }
        let refused = |reason| Mistake::Refused(reason, None).at(span);
        let system = System::of(knowledge, ty).at(span)?.ok_or_else(|| refused(NO_CONSTRUCTORS))?;
        let fields = system.shapes.iter().flat_map(|shape| &shape.cases).flat_map(|case| &case.args).map(Term::ty);
        for field in fields.filter(|field| system.position(*field).is_none()) {
            self.reach(knowledge, field, span)?;
        }
        for shape in system.shapes {
            if self.position(shape.ty).is_some() {
                return Err(refused("at these parameters, two of the types that this one is made of are the same"));
            } else if self.shapes.len() >= MAX_TYPES {
                return Err(peri_syntax::ErrorKind::Limit { what: "the number of types here", limit: MAX_TYPES }
                    .at(span)
                    .into());
            }
            self.shapes.push(shape);
        }
        self.containers.push(ty);
        Ok(())
    }

    /// For each type, unless it has no value: a round, and a constructor that needs only types of earlier rounds.
    pub fn order_of_building(&self) -> Vec<Option<(usize, usize)>> {
        let mut found = vec![None; self.shapes.len()];
        for round in 0..self.shapes.len() {
            let earlier = found.clone();
            let is_built = |arg: &Term| self.position(arg.ty()).is_none_or(|own| earlier[own].is_some());
            for (shape, first) in self.shapes.iter().zip(&mut found).filter(|(_, first)| first.is_none()) {
                *first = shape.cases.iter().position(|case| case.args.iter().all(is_built)).map(|case| (round, case));
            }
        }
        found
    }
}

const EMPTY: &str =
    "this type would be empty: each of its constructors needs a value that cannot be built without one of its own";
const NO_CONSTRUCTORS: &str = "a datatype can hold itself only inside other datatypes, such as lists, pairs and options; \
                               not inside a function, a set or a map";
