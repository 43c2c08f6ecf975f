//! The values that an inferred invariant may speak of. It must not know how it is inferred.

use crate::names::constant;
use peri_hol::arith::real::{Form, Reals};
use peri_hol::arith::{Numbers, Shape};
use peri_hol::logic::*;
use peri_hol::{Knowledge, Result};
use peri_kernel::{Name, Subst, Term, Type};

/// A state, taken apart into its variables.
pub struct Opened {
    /// The state as a record of `names`.
    pub record: Term,
    /// A variable of the logic for each, named as a user would write it.
    pub names: Vec<Term>,
    /// What each is in the state.
    pub values: Vec<Term>,
}

impl Opened {
    /// Each name ends in `mark`.
    pub fn new(knowledge: &Knowledge, state: &Term, mark: &str) -> Result<Opened> {
        let mut opened = Opened { record: state.clone(), names: Vec::new(), values: Vec::new() };
        opened.record = opened.open(knowledge, &mut vec![state.clone()], "st", mark)?;
        Ok(opened)
    }

    /// Opens the last of `nested`, each of which is a part of the one before.
    fn open(&mut self, knowledge: &Knowledge, nested: &mut Vec<Term>, name: &str, mark: &str) -> Result<Term> {
        let value = nested[nested.len() - 1].clone();
        let Some((constructor, fields)) = fields(knowledge, nested) else {
            // The variables of two blocks have the same name.
            let stem = name_variants(Name::new(name))
                .find(|stem| self.names.iter().all(|other| as_var(other) != Some(Name::new(&format!("{stem}{mark}")))));
            let variable = Term::var(format!("{}{mark}", stem.unwrap_or(name.into())).as_str(), value.ty());
            self.names.push(variable.clone());
            self.values.push(value);
            return Ok(variable);
        };
        let mut parts = Vec::new();
        for (name, field) in fields {
            nested.push(field);
            parts.push(self.open(knowledge, nested, name.as_str(), mark)?);
            nested.pop();
        }
        Ok(apply(&constructor, &parts)?)
    }

    /// Puts the values for the names.
    pub fn meaning(&self) -> impl Iterator<Item = (Term, Term)> {
        self.names.iter().cloned().zip(self.values.iter().cloned())
    }
}

/// If the last of `nested` is a record, its constructor and its fields. Those of an extension are read from the whole.
fn fields(knowledge: &Knowledge, nested: &[Term]) -> Option<(Term, Vec<(Name, Term)>)> {
    let ty = nested.last()?.ty();
    let (op, mut types) = (as_type_app(ty)?.0, Vec::new());
    let (record, constructor) = (knowledge.signature.record(op)?, *knowledge.datatype(op)?.constructors.first()?);
    split_function(constructor.ty()).1.matches(ty, &mut types);
    let constructor = Term::constant(constructor, constructor.ty().subst(&types)).ok()?;
    let read = |(field, value): (&peri_kernel::Constant, Type)| {
        nested.iter().rev().find_map(|whole| {
            let lens =
                Term::constant(*field, Type::app(as_type_app(field.ty())?.0, &[value, whole.ty()]).ok()?).ok()?;
            Some((field.name(), apply_constant(knowledge.constant(constant::get).ok()?, [&lens, whole]).ok()?))
        })
    };
    let fields = record.fields.iter().chain(&record.rest).zip(split_function(constructor.ty()).0).map(read);
    Some((constructor, fields.collect::<Option<_>>()?))
}

/// The variables themselves, and the length of each that is a list. A type with one value says nothing.
pub fn of_variables<'t>(knowledge: &Knowledge, variables: impl IntoIterator<Item = &'t Term>) -> Vec<Term> {
    let is_single = |ty: Type| peri_hol::auto::enumeration(knowledge, ty).len() == 1;
    let telling = variables.into_iter().filter(|x| !is_single(x.ty()));
    telling.flat_map(|x| [x.clone()].into_iter().chain(peri_horn::length_of(knowledge, x))).collect()
}

/// The numbers in `formula` that arithmetic does not look into, such as `card(seen')`, and that depend on some of the
/// `moving` variables and on none of the `excluded` ones.
pub fn in_formula(numbers: &Numbers, formula: &Term, moving: &[Term], excluded: &[Term]) -> Vec<Term> {
    let (mut found, reals) = (Vec::new(), Reals::of(numbers));
    let is_unknown = |term: &Term| match &reals {
        Some(reals) => reals.is_number(term.ty()) && matches!(reals.form(term), Form::Ring(Shape::Other)),
        None => numbers.sort(term.ty()).is_some() && matches!(numbers.shape(term), Shape::Other),
    };
    formula.visit(&mut |sub| {
        let mentions = |variables: &[Term]| variables.iter().any(|x| sub.has_free(x));
        let is_opaque = sub.dangling() == 0 && sub.as_app().is_some() && is_unknown(sub);
        found.extend((is_opaque && mentions(moving) && !mentions(excluded)).then(|| sub.clone()));
        !is_opaque
    });
    found
}

pub fn with_values(terms: &[Term], meaning: impl IntoIterator<Item = (Term, Term)>) -> Result<Vec<Term>> {
    let subst = Subst { types: Vec::new(), terms: meaning.into_iter().collect() };
    terms.iter().map(|term| Ok(term.subst(&subst)?)).collect()
}
