//! What names and symbols mean at one point of a theory.

mod classes;
mod programs;
mod records;
mod symbols;
mod usurpers;
mod values;

pub use programs::Annotations;
pub use records::Record;
pub use usurpers::Usurpation;

use crate::ErrorKind;
use crate::notation::{BUILT_IN, CHANNEL_BRACKETS, Notation, Template};
use crate::terms::{as_constant, as_type_app, head, split_function};
use peri_kernel::{Constant, Name, Term, Type, TypeOp};
use rpds::{HashTrieMapSync, HashTrieSetSync, ListSync};
use std::sync::Arc;

/// One addition to a [`Signature`].
#[derive(Clone, Debug)]
pub enum Declaration {
    Type(TypeOp),
    Abbreviation {
        name: Name,
        params: Vec<Name>,
        body: Type,
    },
    Constant(Constant),
    /// The constant's leading parameters of class type are filled in from their types.
    Implicit(Constant),
    /// Wherever `base` or its notation is written, the types may choose `variant`.
    Variant {
        base: Constant,
        variant: Constant,
    },
    Notation(Template, Constant),
    Record(Record),
    /// A predicate on dictionaries of operations. The type of its last parameter becomes a class.
    Class(Constant),
    /// A dictionary, or a function from the dictionaries of a type's parts.
    Instance(Constant),
    /// `c : t → a → b` lets `f(x)` stand for `c(f, x)`, for `f` of type `t`.
    Application(Constant),
    /// A constructor of events, which is printed as `c.x.y`.
    Channel(Constant),
    /// Notation that is read only where the text has no other meaning.
    WeakNotation(Template, Constant),
    /// All the constructors of a datatype.
    Constructors(Vec<Constant>),
    /// What a set, or a function that gives one, is defined to be.
    Value(Constant, Term),
}

#[derive(Clone, Debug)]
pub(crate) enum TypeMeaning {
    Op(TypeOp),
    Abbreviation(Vec<Name>, Type),
}

/// Persistent: a clone is cheap, and later declarations do not affect it.
#[derive(Clone, Default)]
pub struct Signature {
    pub(crate) types: HashTrieMapSync<Name, TypeMeaning>,
    original_types: HashTrieMapSync<Name, TypeOp>,
    /// Newest first.
    pub(crate) abbreviations: ListSync<(Name, Vec<Name>, Type)>,
    constants: HashTrieMapSync<Name, Constant>,
    originals: HashTrieMapSync<Name, Constant>,
    /// What has been shadowed stays within reach, as `name#1`, `name#2` and so on.
    shadowed_constants: HashTrieMapSync<Constant, Name>,
    shadowed_types: HashTrieMapSync<TypeOp, Name>,
    usurpers: HashTrieSetSync<Constant>,
    implicit: HashTrieMapSync<Constant, usize>,
    /// The most specific first; the base is among them.
    variants: HashTrieMapSync<Constant, Vec<Constant>>,
    bases: HashTrieMapSync<Constant, Constant>,
    records: HashTrieMapSync<TypeOp, Arc<Record>>,
    fields: HashTrieMapSync<Name, Vec<(Constant, TypeOp)>>,
    classes: HashTrieMapSync<TypeOp, Constant>,
    /// Newest first.
    instances: ListSync<Constant>,
    applications: HashTrieMapSync<TypeOp, Constant>,
    channels: HashTrieSetSync<Constant>,
    pub(crate) constructors: HashTrieMapSync<TypeOp, Vec<Constant>>,
    values: HashTrieMapSync<Constant, Term>,
    /// By first character: each spelling, with the symbol that it spells.
    pub(crate) spellings: HashTrieMapSync<char, Vec<(Name, Name)>>,
    pub(crate) ascii: HashTrieMapSync<Name, Name>,
    /// By first symbol, and whether an operand comes before it.
    pub(crate) notations: HashTrieMapSync<(Name, bool), Arc<Notation>>,
    /// Newest first. Several may start with one symbol.
    pub(crate) weak_notations: ListSync<Arc<Notation>>,
    /// The symbols that end a hole of some notation that is not weak.
    pub(crate) inner_symbols: HashTrieSetSync<Name>,
    pub(crate) printed_as: HashTrieMapSync<Constant, Arc<Notation>>,
}

impl Signature {
    /// The kernel's primitives and the built-in symbols.
    pub fn primitive() -> Signature {
        let mut signature = Signature::default();
        BUILT_IN.iter().for_each(|(unicode, ascii)| signature.add_symbol((*unicode).into(), (*ascii).into()));
        CHANNEL_BRACKETS
            .iter()
            .for_each(|[unicode, ascii]| signature.add_weak_symbol((*unicode).into(), (*ascii).into()));
        TypeOp::primitives().into_iter().for_each(|op| signature.add_type(op));
        [Constant::equality(), Constant::select()].into_iter().for_each(|c| signature.add_constant(c));
        signature
    }

    pub fn declare(&mut self, declaration: &Declaration) -> Result<(), ErrorKind> {
        if let Some(usurpation) = self.usurpation(declaration) {
            self.usurpers.insert_mut(usurpation.constant);
        }
        match declaration {
            Declaration::Type(op) => self.add_type(*op),
            Declaration::Abbreviation { name, params, body } => {
                self.name_type(*name, TypeMeaning::Abbreviation(params.clone(), *body));
                self.abbreviations.push_front_mut((*name, params.clone(), *body));
            }
            Declaration::Constant(constant) => self.add_constant(*constant),
            Declaration::Implicit(constant) => {
                let params = split_function(constant.ty()).0;
                self.implicit.insert_mut(*constant, params.iter().take_while(|ty| self.is_dictionary(**ty)).count());
            }
            Declaration::Variant { base, variant } => self.add_variant(self.base(*base), *variant),
            Declaration::Notation(template, target) => self.add_notation(template, *target)?,
            Declaration::WeakNotation(template, target) => self.add_weak_notation(template, *target)?,
            Declaration::Record(record) => self.add_record(record),
            Declaration::Class(law) => {
                if let Some((op, _)) = split_function(law.ty()).0.last().copied().and_then(as_type_app) {
                    self.classes.insert_mut(op, *law);
                }
            }
            Declaration::Channel(constant) => self.channels.insert_mut(*constant),
            Declaration::Constructors(constructors) => self.add_constructors(constructors),
            Declaration::Value(constant, value) => self.values.insert_mut(*constant, value.clone()),
            Declaration::Instance(constant) => self.instances.push_front_mut(*constant),
            Declaration::Application(constant) => {
                if let Some((op, _)) = constant.ty().as_fun().and_then(|(applied, _)| as_type_app(applied)) {
                    self.applications.insert_mut(op, *constant);
                }
            }
        }
        Ok(())
    }

    pub fn constant(&self, name: Name) -> Option<Constant> {
        self.constants.get(&name).copied()
    }

    /// The name that means `constant` now: its own, unless that has been shadowed or would pass for a truth value.
    pub fn constant_name(&self, constant: Constant) -> Name {
        let needs_alias = || self.constant(constant.name()) != Some(constant) || self.passes_for_truth_value(constant);
        let alias = self.shadowed_constants.get(&constant).filter(|_| needs_alias());
        alias.copied().unwrap_or(constant.name())
    }

    /// The name that means `op` now.
    pub fn type_name(&self, op: TypeOp) -> Name {
        self.shadowed_types.get(&op).copied().unwrap_or(op.name())
    }

    /// The first constant that had this name, whatever shadows it now.
    pub fn original_constant(&self, name: &str) -> Option<Constant> {
        self.originals.get(&Name::new(name)).copied()
    }

    /// The first type operator that had this name.
    pub fn original_type(&self, name: &str) -> Option<TypeOp> {
        self.original_types.get(&Name::new(name)).copied()
    }

    /// Whether `constant` is the library's constant of that name.
    pub fn is_original(&self, constant: Constant, name: &str) -> bool {
        constant.name().as_str() == name && self.originals.get(&constant.name()) == Some(&constant)
    }

    /// Whether `term` is the library's constant of that name, applied to any number of arguments.
    pub fn has_head(&self, term: &Term, name: &str) -> bool {
        as_constant(head(term)).is_some_and(|constant| self.is_original(constant, name))
    }

    /// The arguments of `ty`, if its operator is the library's operator of that name.
    pub fn type_arguments(&self, ty: Type, name: &str) -> Option<&'static [Type]> {
        as_type_app(ty).filter(|(op, _)| self.is_original_type(*op, name)).map(|(_, args)| args)
    }

    pub fn is_original_type(&self, op: TypeOp, name: &str) -> bool {
        op.name().as_str() == name && self.original_types.get(&op.name()) == Some(&op)
    }

    pub fn constant_names(&self) -> impl Iterator<Item = Name> {
        self.constants.keys().copied()
    }

    pub fn type_names(&self) -> impl Iterator<Item = Name> {
        self.types.keys().copied()
    }

    /// The parameters of the type or abbreviation `name`, and the type that it then stands for.
    pub fn named_type(&self, name: Name) -> Option<(Vec<Name>, Type)> {
        match self.types.get(&name)? {
            TypeMeaning::Abbreviation(params, body) => Some((params.clone(), *body)),
            TypeMeaning::Op(op) => {
                let params: Vec<Name> = ('a'..).take(op.arity()).map(|letter| Name::new(&letter.to_string())).collect();
                let ty = Type::app(*op, &params.iter().map(|param| Type::var(*param)).collect::<Vec<_>>()).ok()?;
                Some((params, ty))
            }
        }
    }

    /// This signature without the abbreviation `name`, for printing what that stands for.
    pub fn without_abbreviation(&self, name: Name) -> Signature {
        Signature { types: self.types.remove(&name), ..self.clone() }
    }

    /// All that a use of `base` may mean, if it is overloaded.
    pub fn variants(&self, base: Constant) -> Option<&[Constant]> {
        self.variants.get(&base).map(Vec::as_slice)
    }

    /// The constant whose name and notation `constant` shares, or itself.
    pub fn base(&self, constant: Constant) -> Constant {
        self.bases.get(&constant).copied().unwrap_or(constant)
    }

    pub fn is_channel(&self, constant: Constant) -> bool {
        self.channels.contains(&constant)
    }

    pub fn application(&self, op: TypeOp) -> Option<Constant> {
        self.applications.get(&op).copied()
    }

    fn name_type(&mut self, name: Name, meaning: TypeMeaning) {
        if let Some(&TypeMeaning::Op(old)) = self.types.get(&name)
            && !matches!(meaning, TypeMeaning::Op(new) if new == old)
        {
            let alias = numbered(name, |alias| self.types.contains_key(alias));
            self.types.insert_mut(alias, TypeMeaning::Op(old));
            self.shadowed_types.insert_mut(old, alias);
        }
        if let TypeMeaning::Op(new) = &meaning {
            self.shadowed_types.remove_mut(new);
        }
        self.types.insert_mut(name, meaning);
    }

    fn add_type(&mut self, op: TypeOp) {
        self.name_type(op.name(), TypeMeaning::Op(op));
        if !self.original_types.contains_key(&op.name()) {
            self.original_types.insert_mut(op.name(), op);
        }
    }

    fn add_constant(&mut self, constant: Constant) {
        let is_shadowed = |old: &Constant| *old != constant && !self.passes_for_truth_value(*old);
        if let Some(old) = self.constant(constant.name()).filter(is_shadowed) {
            self.add_alias(old);
        }
        if self.passes_for_truth_value(constant) && !self.shadowed_constants.contains_key(&constant) {
            self.add_alias(constant);
        }
        self.constants.insert_mut(constant.name(), constant);
        if !self.originals.contains_key(&constant.name()) {
            self.originals.insert_mut(constant.name(), constant);
        }
    }

    fn add_alias(&mut self, constant: Constant) {
        let alias = numbered(constant.name(), |alias| self.constants.contains_key(alias));
        self.constants.insert_mut(alias, constant);
        self.shadowed_constants.insert_mut(constant, alias);
    }

    fn add_variant(&mut self, base: Constant, variant: Constant) {
        let mut all = self.variants(base).map_or_else(|| vec![base], <[Constant]>::to_vec);
        // Operators on predicates are told apart by their alphabets alone.
        let telling = |constant| match split_function(self.visible_type(constant)).1 {
            result if self.type_arguments(result, "expr").is_some() => result,
            _ => self.visible_type(constant),
        };
        let covers = |general: &Constant| telling(*general).matches(telling(variant), &mut Vec::new());
        all.insert(all.iter().position(covers).unwrap_or(all.len()), variant);
        self.variants.insert_mut(base, all);
        self.bases.insert_mut(variant, base);
    }
}

/// The first of `name#1`, `name#2` and so on that is not taken.
fn numbered(name: Name, is_taken: impl Fn(&Name) -> bool) -> Name {
    (1_usize..).map(|number| Name::new(&format!("{name}#{number}"))).find(|alias| !is_taken(alias)).unwrap_or(name)
}
