//! Putting a nested type, such as `list(tree)`, in step with its raw values, by recursion in both directions.
//! It must not know how the declared types are made.

use super::coding::{Code, Coding};
use super::system::{Functions, Place, System};
use crate::packages::construction::hidden;
use crate::packages::encoding::Encoding;
use crate::packages::subtype::any_value;
use peri_kernel::{Constant, Name, Term, Thm};
use peri_tactics::logic::*;
use peri_tactics::{Knowledge, Result};

impl Coding {
    /// Adds the types of a system, all of whose other arguments have their codes.
    pub fn add_nested(&mut self, knowledge: &Knowledge, system: System) -> Result<()> {
        let nested = Nested { coding: self, tuples: Encoding(knowledge), system: &system, first: self.shapes.len() };
        let (encoders, decoder) = (nested.encoders()?, nested.decoder()?);
        let (laws, mut codes) = (nested.laws(&encoders, &decoder)?, Vec::new());
        for (own, ((encode, equations), law)) in
            encoders.functions.into_iter().zip(encoders.equations).zip(laws).enumerate()
        {
            let (u, v) = (Term::var("u", self.raw.shapes[0].ty), Term::var("v", system.shapes[own].ty));
            let function = Term::lambda(&u, &nested.part(&Term::app(&decoder.functions[0], &u)?, own)?)?;
            let (decode, definition) = Constant::define(nested.name("decode", own), &function)?;
            let law = spec(&law, &v)?;
            let returns = unfold_at(&definition, &[&Term::app(&encode, &v)?])?.trans(&conjunct2(&law)?)?;
            let (belongs, returns) = (generalize(&v, &conjunct1(&law)?)?, generalize(&v, &returns)?);
            codes.push(Code { encode, decode: decode.term(), belongs, returns, equations });
        }
        self.codes.extend(codes);
        self.shapes.extend(system.shapes);
        Ok(())
    }
}

/// A system of nested types, while it is being given its codes.
struct Nested<'a> {
    coding: &'a Coding,
    tuples: Encoding<'a>,
    system: &'a System,
    /// The position of its first type in the family.
    first: usize,
}

impl Nested<'_> {
    fn name(&self, role: &str, own: usize) -> Name {
        hidden(self.coding.owner, &format!("{role}{}", self.first + own))
    }

    fn in_family(&self, (ty, case): Place) -> Place {
        (self.first + ty, case)
    }

    /// The decoder gives a tuple, with a place for each type.
    fn part(&self, tuple: &Term, own: usize) -> Result<Term> {
        Ok(self.tuples.parts(tuple, self.system.shapes.len())?.swap_remove(own))
    }

    /// An item for each argument of a constructor: the next of `recursive` for one of this system, or else a new one.
    fn merge<T: Clone>(&self, place: Place, recursive: &[T], other: impl Fn(&Term) -> Result<T>) -> Result<Vec<T>> {
        let (args, mut recursive) = (self.system.case(place).args.iter(), recursive.iter());
        let item = |arg: &Term| match self.system.position(arg.ty()).and_then(|_| recursive.next()) {
            Some(item) => Ok(item.clone()),
            None => other(arg),
        };
        args.map(item).collect()
    }

    fn encoders(&self) -> Result<Functions> {
        let names = Vec::from_iter((0..self.system.shapes.len()).map(|own| self.name("encode", own)));
        self.system.define(&names, self.coding.raw.shapes[0].ty, &|place, results| {
            let values = self.merge(place, results, |arg| self.coding.encoded(arg))?;
            Ok(apply(&self.coding.raw_case(self.in_family(place)).constructor, &values)?)
        })
    }

    fn decoder(&self) -> Result<Functions> {
        let Nested { coding, system, .. } = self;
        let unknown = system.shapes.iter().map(|shape| any_value(shape.ty)).collect::<Result<Vec<_>>>()?;
        coding.raw.define(&[self.name("decoder", 0)], self.tuples.tuple(&unknown)?.ty(), &|raw, results| {
            let ((ty, case), mut parts) = (coding.places[raw.1], unknown.clone());
            if let Some(own) = ty.checked_sub(self.first).filter(|own| *own < parts.len()) {
                let (case, mut values) = (system.case((own, case)), Vec::new());
                let mut results = results.iter();
                for (arg, raw) in case.args.iter().zip(&coding.raw.case(raw).args) {
                    let result = (raw.ty() != arg.ty()).then(|| results.next()).flatten();
                    values.push(match system.position(arg.ty()).zip(result) {
                        Some((other, result)) => self.part(result, other)?,
                        None => coding.decoded(raw, arg)?,
                    });
                }
                parts[own] = apply(&case.constructor, &values)?;
            }
            self.tuples.tuple(&parts)
        })
    }

    /// For each type, `⊢ ∀ v • belongs(encode(v)) ∧ part(decoder(encode(v))) = v`.
    fn laws(&self, encoders: &Functions, decoder: &Functions) -> Result<Vec<Thm>> {
        let Nested { coding, system, .. } = self;
        let (sort, decode) = (|own: usize| coding.sorts.constants[self.first + own].term(), &decoder.functions[0]);
        let claim = |own: usize, v: &Term| {
            let raw = Term::app(&encoders.functions[own], v)?;
            mk_conj(&Term::app(&sort(own), &raw)?, &mk_eq(&self.part(&Term::app(decode, &raw)?, own)?, v)?)
        };
        system.prove(&claim, &|place, hypotheses| {
            let (case, number) = (system.case(place), coding.number(self.in_family(place)));
            let encoded = spec_at(&encoders.equations[place.0][place.1], &case.args)?;
            let values = arguments(rhs(&encoded)?);
            let halves = |half: fn(&Thm) -> Result<Thm>| hypotheses.iter().map(half).collect::<Result<Vec<_>>>();

            let inner = Vec::from_iter(halves(conjunct1)?.into_iter().map(Some));
            let given =
                self.merge(place, &inner, |arg| coding.code(arg).map(|code| spec(&code.belongs, arg)).transpose())?;
            let belongs =
                mp_all(spec_at(&coding.sorts.introductions[number], values.clone())?, given.iter().flatten())?;

            let tuple = ap_term(decode, &encoded)?.trans(&spec_at(&decoder.equations[0][number], values)?)?;
            let rebuilt = self.tuples.project(&tuple, system.shapes.len())?.swap_remove(place.0);
            let parts = self.merge(place, &halves(conjunct2)?, |arg| coding.returned(arg))?;
            let belongs = ap_term(&sort(place.0), &encoded)?.sym()?.eq_mp(&belongs)?;
            conj(&belongs, &rebuilt.trans(&ap_terms(&case.constructor, &parts)?)?)
        })
    }
}
