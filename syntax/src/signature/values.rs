//! What is known of sets and of datatypes, so that notation can refuse a set that is plainly wrong.

use super::Signature;
use crate::terms::{arguments, as_constant, as_type_app, head, split_function};
use peri_kernel::{Constant, Subst, Term, Type};

impl Signature {
    /// Whether a constant of this type, with its arguments, is a set or a name set.
    pub fn gives_set(&self, ty: Type) -> bool {
        ["set", "names"].iter().any(|name| self.type_arguments(split_function(ty).1, name).is_some())
    }

    /// The library's constant that `term` applies, by the name that it is written with, and its arguments.
    pub(crate) fn library_call<'t>(&self, term: &'t Term) -> (&'static str, Vec<&'t Term>) {
        let base = as_constant(head(term)).map(|constant| self.base(constant));
        let name = base.filter(|base| self.is_original(*base, base.name().as_str())).map(|base| base.name().as_str());
        (name.unwrap_or(""), arguments(term))
    }

    /// What `term` stands for, if it is a set that has been defined.
    pub(crate) fn value_of(&self, term: &Term) -> Option<Term> {
        let (value, mut types) = (self.values.get(&as_constant(head(term))?)?, Vec::new());
        value.ty().matches(head(term).ty(), &mut types).then_some(())?;
        let value = value.subst(&Subst { types, terms: Vec::new() }).ok()?;
        arguments(term).into_iter().try_fold(value, |function, argument| function.open(argument).ok())
    }

    /// The types of the arguments of all the constructors of `ty`.
    pub(crate) fn constructor_arguments(&self, ty: Type) -> Vec<Type> {
        let of = |constructor: &Constant| {
            let ((params, result), mut types) = (split_function(constructor.ty()), Vec::new());
            result.matches(ty, &mut types);
            Vec::from_iter(params.into_iter().map(|param| param.subst(&types)))
        };
        as_type_app(ty).and_then(|(op, _)| self.constructors.get(&op)).into_iter().flatten().flat_map(of).collect()
    }

    pub(super) fn add_constructors(&mut self, constructors: &[Constant]) {
        if let Some((op, _)) = constructors.first().and_then(|first| as_type_app(split_function(first.ty()).1)) {
            self.constructors.insert_mut(op, constructors.to_vec());
        }
    }
}
