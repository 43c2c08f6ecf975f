//! Reading and writing the arithmetic of the library. It must not know how anything is proved.

use super::counterparts;
use super::names::{constant, theorem, types};
use crate::logic::{apply, as_constant};
use crate::{Error, Knowledge, Result};
use num_bigint::BigInt;
use peri_kernel::{Term, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Nat,
    Int,
}

impl Sort {
    /// Of the library's two names for something, the one for this sort.
    pub fn pick(self, for_naturals: &'static str, for_integers: &'static str) -> &'static str {
        if self == Sort::Int { for_integers } else { for_naturals }
    }
}

/// An operator that is not linear, but that linear facts describe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piecewise {
    /// Subtraction of naturals, which stops at zero.
    Monus,
    Max,
    Min,
    Div,
    Mod,
    Abs,
    /// `nat(i)`, which is zero for a negative `i`.
    Clamp,
}

/// The outermost operator of a number.
pub enum Shape<'t> {
    Number(BigInt),
    Sum(&'t Term, &'t Term),
    /// Of integers.
    Difference(&'t Term, &'t Term),
    Negation(&'t Term),
    Product(&'t Term, &'t Term),
    /// `factor * n + offset` for a natural `n`, under the name of the lemma that says so.
    Affine {
        n: &'t Term,
        factor: u8,
        offset: u8,
        lemma: &'static str,
    },
    /// `int(n)`
    Coercion(&'t Term),
    /// A unary operator has its operand twice.
    Piecewise(Piecewise, &'t Term, &'t Term),
    Conditional(&'t Term, &'t Term, &'t Term),
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    AtMost,
    Below,
    Equal,
}

#[derive(Clone, Copy)]
pub struct Comparison<'t> {
    pub relation: Relation,
    pub sort: Sort,
    pub left: &'t Term,
    pub right: &'t Term,
}

/// The naturals and the integers of one context; or the naturals and the reals, which then go by the integers' names.
#[derive(Clone)]
pub struct Numbers {
    pub knowledge: Knowledge,
    nat: Type,
    int: Type,
    is_real: bool,
}

impl Numbers {
    /// Fails until the library has the lemmas that certificates are replayed with.
    pub fn of(knowledge: &Knowledge) -> Result<Numbers> {
        knowledge.theorem(theorem::linear_cases)?;
        let coercion = knowledge.constant(constant::int)?.ty();
        let (nat, int) = coercion.as_fun().ok_or(Error::Missing(constant::int.into()))?;
        Ok(Numbers { knowledge: knowledge.clone(), nat, int, is_real: false })
    }

    /// The same, with the reals in place of the integers. Nothing until the library has the lemmas for them.
    pub fn reals(&self) -> Option<Numbers> {
        let (_, real) = self.knowledge.signature.original_constant(counterparts::EMBEDDING)?.ty().as_fun()?;
        self.knowledge.theorem(counterparts::LAST_LEMMA).ok()?;
        Some(Numbers { int: real, is_real: true, ..self.clone() })
    }

    /// The library's name for what the integers call `name`.
    pub(super) fn own_name<'n>(&self, name: &'n str) -> &'n str {
        if self.is_real { counterparts::of_reals(name) } else { name }
    }

    pub fn sort(&self, ty: Type) -> Option<Sort> {
        [(self.nat, Sort::Nat), (self.int, Sort::Int)].into_iter().find(|pair| pair.0 == ty).map(|pair| pair.1)
    }

    /// The name of a library constant.
    pub fn name(&self, term: &Term) -> Option<&'static str> {
        let constant = as_constant(term)?;
        let name = constant.name().as_str();
        let is_original = self.knowledge.signature.is_original(constant, name);
        is_original.then(|| if self.is_real { counterparts::of_integers(name) } else { name })
    }

    /// Whether `simp` has rules of arithmetic for this constant that a reshaped numeral would set looping.
    pub fn is_operator(&self, head: &Term) -> bool {
        matches!(
            self.name(head),
            Some(
                constant::bit0
                    | constant::bit1
                    | constant::Suc
                    | constant::int
                    | counterparts::EMBEDDING
                    | constant::add
                    | constant::sub
                    | constant::mul
                    | constant::eq
                    | constant::le
                    | constant::lt
            )
        )
    }

    pub fn as_number(&self, term: &Term) -> Option<BigInt> {
        match self.sort(term.ty())? {
            Sort::Nat => self.knowledge.signature.as_nat_numeral(term).map(BigInt::from),
            Sort::Int if self.is_real => self.knowledge.signature.as_whole_real_numeral(term),
            Sort::Int => self.knowledge.signature.as_int_numeral(term),
        }
    }

    pub fn shape<'t>(&self, term: &'t Term) -> Shape<'t> {
        if let Some(number) = self.as_number(term) {
            return Shape::Number(number);
        }
        let Some((function, b)) = term.as_app().filter(|_| self.sort(term.ty()).is_some()) else { return Shape::Other };
        let Some((function, a)) = function.as_app() else {
            return match self.name(function) {
                Some(constant::Suc) => Shape::Affine { n: b, factor: 1, offset: 1, lemma: theorem::linear_Suc },
                Some(constant::bit0) => Shape::Affine { n: b, factor: 2, offset: 0, lemma: theorem::linear_bit0 },
                Some(constant::bit1) => Shape::Affine { n: b, factor: 2, offset: 1, lemma: theorem::linear_bit1 },
                Some(constant::int) => Shape::Coercion(b),
                Some(constant::negate) => Shape::Negation(b),
                Some(constant::abs) => Shape::Piecewise(Piecewise::Abs, b, b),
                Some(constant::nat) => Shape::Piecewise(Piecewise::Clamp, b, b),
                _ => Shape::Other,
            };
        };
        if let Some((_, condition)) = function.as_app().filter(|(head, _)| self.name(head) == Some(constant::ite)) {
            return Shape::Conditional(condition, a, b);
        }
        match self.name(function) {
            Some(constant::add | constant::int_add) => Shape::Sum(a, b),
            Some(constant::mul | constant::int_mul) => Shape::Product(a, b),
            Some(constant::int_sub) => Shape::Difference(a, b),
            Some(constant::sub) => Shape::Piecewise(Piecewise::Monus, a, b),
            Some(constant::max | constant::int_max) => Shape::Piecewise(Piecewise::Max, a, b),
            Some(constant::min | constant::int_min) => Shape::Piecewise(Piecewise::Min, a, b),
            Some(constant::div | constant::int_div) => Shape::Piecewise(Piecewise::Div, a, b),
            Some(constant::modulo | constant::int_mod) => Shape::Piecewise(Piecewise::Mod, a, b),
            _ => Shape::Other,
        }
    }

    pub fn comparison<'t>(&self, atom: &'t Term) -> Option<Comparison<'t>> {
        let (partial, right) = atom.as_app()?;
        let (function, left) = partial.as_app()?;
        let sort = self.sort(right.ty())?;
        let relation = match self.name(function)? {
            constant::le | constant::int_le => Relation::AtMost,
            constant::lt | constant::int_lt => Relation::Below,
            constant::eq => Relation::Equal,
            _ => return None,
        };
        Some(Comparison { relation, sort, left, right })
    }

    /// A natural takes the magnitude of `value`.
    pub fn numeral(&self, sort: Sort, value: &BigInt) -> Result<Term> {
        let signature = &self.knowledge.signature;
        let numeral = match sort {
            Sort::Nat => signature.nat_numeral(value.magnitude()),
            Sort::Int if self.is_real => signature.whole_real_numeral(value),
            Sort::Int => signature.int_numeral(value),
        };
        numeral.ok_or_else(|| Error::Missing(constant::bit1.into()))
    }

    /// Applies the library's constant of that name.
    pub fn call(&self, name: &str, args: &[&Term]) -> Result<Term> {
        Ok(apply(&self.knowledge.constant(self.own_name(name))?.term(), args.iter().copied())?)
    }

    /// A number as an integer.
    pub fn as_integer(&self, term: &Term) -> Result<Term> {
        if term.ty() == self.nat { self.call(constant::int, &[term]) } else { Ok(term.clone()) }
    }
}

/// Whether the type is `nat` or `int`.
pub fn is_number(knowledge: &Knowledge, ty: Type) -> bool {
    [types::nat, types::int].iter().any(|name| knowledge.signature.type_arguments(ty, name).is_some())
}
