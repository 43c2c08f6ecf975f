//! Declarations that take a word of the logic for another meaning, where the library's already applies.
//! They are allowed, but their constants are always printed by name, so that no statement passes for another.

use super::{Declaration, Signature};
use crate::notation::Notation;
use crate::terms::{as_type_app, split_function};
use peri_kernel::{Constant, Name, Type};

/// What a reader takes on trust, by the library's constant for it.
#[rustfmt::skip]
const TRUSTED: &[(&str, &[&str])] = &[
    ("true", &["true"]), ("false", &["false"]), ("neg", &["¬"]), ("conj", &["∧"]), ("disj", &["∨"]),
    ("implies", &["⇒", "⟹"]), ("eq", &["=", "≠", "≡", "⇔", "⟺"]), ("All", &["∀"]), ("Ex", &["∃"]),
    ("le", &["≤", "≥"]), ("lt", &["<", ">"]), ("refines", &["⊑"]),
];

/// `constant` has taken the place of the library's `word`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Usurpation {
    pub word: &'static str,
    pub constant: Constant,
}

impl Signature {
    /// What `declaration` would take from the library, if it were added to this signature.
    pub fn usurpation(&self, declaration: &Declaration) -> Option<Usurpation> {
        let (word, constant) = match declaration {
            Declaration::Constant(constant) => (self.taken_name(*constant)?, *constant),
            Declaration::Variant { base, variant } => (self.taken_meaning(self.base(*base), *variant)?, *variant),
            Declaration::Notation(template, target) => {
                let params = split_function(self.visible_type(*target)).0.len();
                let (_, symbols) = Notation::new(template, *target, params, false).ok()?;
                (symbols.iter().enumerate().find_map(|(i, it)| self.taken_symbol(*it, i == 0, *target))?, *target)
            }
            _ => return None,
        };
        Some(Usurpation { word, constant })
    }

    pub(crate) fn is_usurper(&self, constant: Constant) -> bool {
        self.usurpers.contains(&constant)
    }

    /// Such a constant is printed under a numbered name from the start.
    pub(super) fn passes_for_truth_value(&self, constant: Constant) -> bool {
        let name = constant.name().as_str();
        matches!(name, "true" | "false") && self.original_constant(name).is_some_and(|own| own != constant)
    }

    /// Only `true` and `false` are written by name; the other names count at the library's type.
    fn taken_name(&self, constant: Constant) -> Option<&'static str> {
        let (name, words) = TRUSTED.iter().find(|row| row.0 == constant.name().as_str())?;
        let own = self.original_constant(name).filter(|own| *own != constant)?;
        (words.contains(name) || self.applies_at(own, constant.ty())).then_some(name)
    }

    /// A variant wins over those that are more general.
    fn taken_meaning(&self, base: Constant, variant: Constant) -> Option<&'static str> {
        let (_, words) = TRUSTED.iter().find(|row| self.is_original(base, row.0))?;
        let rivals = self.variants(base).unwrap_or(std::slice::from_ref(&base));
        let ty = self.visible_type(variant);
        let is_ousted = |rival: &Constant| self.applies_at(*rival, ty) || self.has_same_predicate(*rival, ty);
        (!rivals.contains(&variant) && rivals.iter().any(is_ousted)).then_some(words[0])
    }

    /// A notation is read by its first symbol, but any of its symbols can take over an ASCII spelling.
    fn taken_symbol(&self, (unicode, ascii): (Name, Name), is_first: bool, target: Constant) -> Option<&'static str> {
        let is_taken = |word: &&str| {
            let spellings = [Name::new(word), self.ascii.get(&Name::new(word)).copied().unwrap_or(Name::new(word))];
            let is_same_symbol = unicode == spellings[0];
            (is_first || !is_same_symbol) && spellings.iter().any(|it| [unicode, ascii].contains(it))
        };
        let is_another = |name: &str| self.original_constant(name).is_some_and(|own| own != self.base(target));
        TRUSTED.iter().filter(|row| is_another(row.0)).find_map(|row| row.1.iter().copied().find(is_taken))
    }

    /// Whether `constant` can be used at this type, with the instances that it needs.
    fn applies_at(&self, constant: Constant, ty: Type) -> bool {
        let (params, mut types) = (split_function(constant.ty()).0, Vec::new());
        self.visible_type(constant).matches(ty, &mut types)
            && params[..self.implicit_count(constant)].iter().all(|it| self.dictionary(it.subst(&types)).is_some())
    }

    /// Whether a variant of type `ty` is chosen over `rival` by the alphabet of its result alone.
    fn has_same_predicate(&self, rival: Constant, ty: Type) -> bool {
        let (own, other) = (split_function(self.visible_type(rival)).1, split_function(ty).1);
        as_type_app(own).is_some_and(|(op, _)| self.is_original_type(op, "expr")) && own.matches(other, &mut Vec::new())
    }
}
