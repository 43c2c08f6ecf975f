//! The types of a family, each with a way into one plain datatype and back. It must not know how they are made.
//!
//! That *raw* type has a constructor for each constructor of the family, nested types included. Inductive predicates
//! pick out the raw values of each type.

use super::system::{Place, System};
use crate::packages::inductive::least::Least;
use crate::packages::shape::{Case, Shape};
use peri_kernel::{Name, Term, Thm, Type};
use peri_tactics::Result;
use peri_tactics::logic::*;

/// How the values of one type are raw values.
pub(super) struct Code {
    pub encode: Term,
    pub decode: Term,
    /// `⊢ ∀ v • belongs(encode(v))`
    pub belongs: Thm,
    /// `⊢ ∀ v • decode(encode(v)) = v`
    pub returns: Thm,
    /// For each constructor, `⊢ ∀ x, y • encode(C(x, y)) = Raw(x, encode(y))`.
    pub equations: Vec<Thm>,
}

pub(super) struct Coding {
    /// The name that the hidden ones start with.
    pub owner: Name,
    pub raw: System,
    /// For each raw constructor, the one that it stands for.
    pub places: Vec<Place>,
    /// The predicates that say which type a raw value belongs to, with a rule for each raw constructor.
    pub sorts: Least,
    pub shapes: Vec<Shape>,
    pub codes: Vec<Code>,
}

impl Coding {
    pub fn position(&self, ty: Type) -> Option<usize> {
        self.shapes.iter().position(|shape| shape.ty == ty)
    }

    /// The code of the term's type, if that is one of the family.
    pub fn code(&self, term: &Term) -> Option<&Code> {
        self.codes.get(self.position(term.ty())?)
    }

    /// The position of the raw constructor that stands for this one.
    pub fn number(&self, place: Place) -> usize {
        self.places.iter().position(|own| *own == place).unwrap_or(0)
    }

    pub fn raw_case(&self, place: Place) -> &Case {
        self.raw.case((0, self.number(place)))
    }

    pub fn encoded(&self, term: &Term) -> Result<Term> {
        Ok(self.code(term).map_or_else(|| Ok(term.clone()), |code| Term::app(&code.encode, term))?)
    }

    /// The value that `raw` stands for, as an argument in the place of `like`.
    pub fn decoded(&self, raw: &Term, like: &Term) -> Result<Term> {
        Ok(self.code(like).map_or_else(|| Ok(raw.clone()), |code| Term::app(&code.decode, raw))?)
    }

    /// `⊢ decoded(encoded(term)) = term`
    pub fn returned(&self, term: &Term) -> Result<Thm> {
        self.code(term).map_or_else(|| Ok(Thm::refl(term)?), |code| spec(&code.returns, term))
    }
}
