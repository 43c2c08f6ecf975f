//! Writes the arguments `3` and `k + 2` as `2 + 1` and `k + 1 + 1`, where a pattern calls for it.
//! It must not know the simplifier.

use super::names::{constant, types};
use super::polynomial::Normaliser;
use super::shape::{Numbers, Shape, Sort};
use crate::logic::{arguments, head};
use crate::{Knowledge, Result};
use num_bigint::BigInt;
use num_traits::{One, Signed};
use peri_kernel::{Term, Thm};

/// A recursion on a larger numeral would take too many steps to unfold.
const LARGEST_OFFSET: u32 = 1_000;

/// The arguments of an application, of which some are known to be positive naturals.
pub struct Successors<'t> {
    numbers: Numbers,
    arguments: Vec<&'t Term>,
}

impl<'t> Successors<'t> {
    pub fn in_arguments_of(knowledge: &Knowledge, term: &'t Term) -> Option<Successors<'t>> {
        let mut partial = std::iter::successors(term.as_app(), |(function, _)| function.as_app());
        let is_compound_natural =
            |x: &Term| x.as_app().is_some() && knowledge.signature.type_arguments(x.ty(), types::nat).is_some();
        partial.find(|(_, argument)| is_compound_natural(argument))?;
        let numbers = Numbers::of(knowledge).ok().filter(|numbers| !numbers.is_operator(head(term)))?;
        let successors = Successors { numbers, arguments: arguments(term) };
        successors.arguments.iter().any(|argument| successors.offset(argument).is_some()).then_some(successors)
    }

    /// `t` and `k` in `t + k` or `Suc(t)`, or `k` alone, for a positive numeral `k`.
    fn offset<'a>(&self, term: &'a Term) -> Option<(Option<&'a Term>, BigInt)> {
        let (base, offset) = match self.numbers.shape(term) {
            _ if self.numbers.sort(term.ty()) != Some(Sort::Nat) => return None,
            Shape::Number(offset) => (None, offset),
            Shape::Sum(base, offset) => (Some(base), self.numbers.as_number(offset)?),
            Shape::Affine { n, factor: 1, .. } => (Some(n), BigInt::one()),
            _ => return None,
        };
        (offset.is_positive() && offset <= LARGEST_OFFSET.into()).then_some((base, offset))
    }

    /// Arguments with the outermost operators of the patterns to look for.
    pub fn probes(&self) -> Result<[Vec<Term>; 2]> {
        let probe = |name, arity| {
            let wrap = |argument: &&Term| match self.offset(argument) {
                Some(_) => self.numbers.call(name, &vec![*argument; arity]),
                None => Ok((*argument).clone()),
            };
            self.arguments.iter().map(wrap).collect::<Result<Vec<_>>>()
        };
        Ok([probe(constant::add, 2)?, probe(constant::Suc, 1)?])
    }

    /// Equal arguments that have the form of the patterns, unless they are the same as before.
    pub fn reshaped(&self, patterns: &[&Term]) -> Result<Option<Vec<Term>>> {
        let mut reshaped = Vec::new();
        for (argument, pattern) in self.arguments.iter().zip(patterns) {
            reshaped.push(match (self.offset(argument), self.offset(pattern)) {
                (Some((base, offset)), Some((Some(_), wanted))) if wanted <= offset => {
                    let base = Vec::from_iter(base.map(|base| (base.clone(), BigInt::one())));
                    let rest = self.numbers.sum(Sort::Nat, &base, &(offset - &wanted))?;
                    match self.numbers.shape(pattern) {
                        Shape::Sum(_, numeral) => self.numbers.call(constant::add, &[&rest, numeral])?,
                        _ => self.numbers.call(constant::Suc, &[&rest])?,
                    }
                }
                _ => (*argument).clone(),
            });
        }
        Ok((patterns.len() == self.arguments.len() && reshaped.iter().ne(self.arguments.iter().copied()))
            .then_some(reshaped))
    }

    /// `⊢ function(the arguments) = function(reshaped)`
    pub fn equate(&self, function: &Term, reshaped: &[Term]) -> Result<Thm> {
        let mut normaliser = Normaliser::new(self.numbers.clone());
        self.arguments.iter().zip(reshaped).try_fold(Thm::refl(function)?, |so_far, (old, new)| {
            Ok(so_far.app(&if *old == new { Thm::refl(new)? } else { normaliser.equate(old, new)? })?)
        })
    }
}
