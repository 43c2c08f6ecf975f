//! Classes: the dictionaries of operations that are filled in from types.

use super::Signature;
use crate::terms::{apply, apply_constant, as_type_app, split_function};
use peri_kernel::{Constant, Term, Type, TypeKind};

impl Signature {
    /// How many leading parameters are dictionaries that the reader never sees.
    pub fn implicit_count(&self, constant: Constant) -> usize {
        self.implicit.get(&constant).copied().unwrap_or(0)
    }

    /// The constant's type without its implicit parameters.
    pub fn visible_type(&self, constant: Constant) -> Type {
        (0..self.implicit_count(constant)).fold(constant.ty(), |ty, _| ty.as_fun().map_or(ty, |(_, rest)| rest))
    }

    /// The predicate that dictionaries of type `ty` must satisfy, if it is a class.
    pub fn class_law(&self, ty: Type) -> Option<Constant> {
        self.classes.get(&as_type_app(ty)?.0).copied()
    }

    pub fn is_dictionary(&self, ty: Type) -> bool {
        self.class_law(ty).is_some()
    }

    /// The dictionary of type `ty`: a variable for a type variable, and otherwise an instance.
    pub fn dictionary(&self, ty: Type) -> Option<Term> {
        self.dictionary_for(ty, &[])
    }

    /// An instance may need dictionaries for the parts of its type, and those of other classes for the
    /// type itself. `waiting` holds the latter, so that no instance comes to need itself.
    fn dictionary_for(&self, ty: Type, waiting: &[Type]) -> Option<Term> {
        let (class, subjects) = as_type_app(ty)?;
        if let [subject] = subjects
            && let TypeKind::Var(name) = subject.kind()
        {
            return Some(Term::var(format!("{}_{name}", class.name()).as_str(), ty));
        }
        let waiting = [waiting, &[ty]].concat();
        let is_near = |other: &Type| {
            subjects.iter().any(|it| it == other || as_type_app(*it).is_some_and(|(_, parts)| parts.contains(other)))
        };
        let needed = |part: Type| {
            (as_type_app(part)?.1.iter().all(is_near) && !waiting.contains(&part)).then_some(())?;
            self.dictionary_for(part, &waiting)
        };
        self.instances.iter().find_map(|instance| {
            let ((parts, result), mut types) = (split_function(instance.ty()), Vec::new());
            result.matches(ty, &mut types).then_some(())?;
            let parts: Vec<Term> = parts.iter().map(|part| needed(part.subst(&types))).collect::<Option<_>>()?;
            apply(&Term::constant(*instance, instance.ty().subst(&types)).ok()?, &parts).ok()
        })
    }

    /// `T`, if `law` is the law of a class such as `trace_algebra(T)`.
    pub fn dictionary_of_law<'t>(&self, law: &'t Term) -> Option<&'t Term> {
        law.as_app().map(|(_, dictionary)| dictionary).filter(|it| self.law_of(it).as_ref() == Some(law))
    }

    /// The law of a dictionary, such as `trace_algebra(T)`.
    pub fn law_of(&self, dictionary: &Term) -> Option<Term> {
        let (law, mut types) = (self.class_law(dictionary.ty())?, Vec::new());
        let params = split_function(law.ty()).0;
        let (own, others) = params.split_last()?;
        own.matches(dictionary.ty(), &mut types);
        let others: Vec<Term> = others.iter().map(|ty| self.dictionary(ty.subst(&types))).collect::<Option<_>>()?;
        apply_constant(law, others.iter().chain([dictionary])).ok()
    }
}
