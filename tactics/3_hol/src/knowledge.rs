//! What tactics know: theorems by name, rule sets, definitions and datatypes. It must not know any tactic.

use crate::error::{Error, Result};
use crate::fact::Fact;
use crate::families::{Family, Inductive, Member};
use crate::logic::{as_forall, conjunct_terms, head};
use crate::records::{Field, RecordLaws};
use crate::rewrite::{Deferred, RuleSet};
use peri_budgets::exploration::Exploration;
use peri_budgets::lookups;
use peri_kernel::{Constant, Kind, Name, Term, Thm, Type, TypeOp};
use peri_syntax::Signature;
use peri_syntax::terms::{as_constant, as_type_app, mentions_type, split_function};
use rpds::{HashTrieMapSync, HashTrieSetSync, ListSync};
use std::any::Any;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// A type that is built from constructors: a datatype, a record, the pairs or `nat`.
#[derive(Clone, Debug)]
pub struct Datatype {
    pub op: TypeOp,
    pub constructors: Vec<Constant>,
    /// `⊢ ∀ v • (∃ x, y • v = C(x, y)) ∨ … ∨ v = D`, in the order of `constructors`.
    pub cases: Thm,
    /// `⊢ ∀ p • (∀ x, y • p(y) ⟹ p(C(x, y))) ⟹ … ⟹ p(D) ⟹ ∀ v • p(v)`, in the same order.
    pub induct: Thm,
    /// `⊢ ∀ f, …, g • ∃ h • (∀ x, y • h(C(x, y)) = f(x, y, h(y))) ∧ … ∧ h(D) = g`, in the same order.
    /// Each `f` takes the constructor's arguments, then `h` of those that are recursive.
    pub recursion: Thm,
    /// `⊢ tag(C(x, y)) = λ g • g(true, false, …)`, with other bits for each constructor, in the same
    /// order. None if there is only one.
    pub tags: Vec<Thm>,
}

/// Constants that are the weakest solution of equations between them, as `process` defines them. Unfolding
/// the equations need not end, so they are no [definitions](Knowledge::definition).
#[derive(Clone, Debug)]
pub struct Recursion {
    pub constants: Vec<Constant>,
    /// `⊢ ∀ x, y • c(x, y) ≡ body` in the same order, with a premise if a parameter is an action.
    pub equations: Vec<Thm>,
    /// Fixed-point induction, for all of them at once. With the equations, it determines them.
    pub weakest: Thm,
}

impl Recursion {
    pub fn equation(&self, constant: Constant) -> Option<&Thm> {
        self.equations.get(self.constants.iter().position(|own| *own == constant)?)
    }
}

/// The rule set with `⊢ ∀ x, y • f(x, y) = match (x, y) with …` for each function that was defined by a measure.
/// `rules` cannot give its name.
pub const MEASURED: &str = "%measured";

/// The `f` of such an equation.
fn defined_by(equation: &Term) -> Option<Constant> {
    match as_forall(equation).map(Term::kind) {
        Some(Kind::Abs(_, body)) => defined_by(body),
        _ => as_constant(head(equation.as_equation()?.0)),
    }
}

/// Persistent: a clone is cheap, and later additions do not affect it.
#[derive(Clone, Default)]
pub struct Knowledge {
    pub signature: Signature,
    pub exploration: Exploration,
    originals: HashTrieMapSync<Name, Thm>,
    rule_sets: HashTrieMapSync<Name, Deferred>,
    datatypes: HashTrieMapSync<TypeOp, Arc<Datatype>>,
    families: HashTrieMapSync<TypeOp, Arc<Family>>,
    inductives: HashTrieMapSync<Constant, Arc<Inductive>>,
    constructors: HashTrieMapSync<Constant, Option<Thm>>,
    fields: HashTrieMapSync<Constant, Field>,
    definitions: HashTrieMapSync<Constant, Thm>,
    recursions: HashTrieMapSync<Constant, Arc<Recursion>>,
    measured: HashTrieMapSync<Constant, Arc<[Constant]>>,
    opaque: HashTrieSetSync<Constant>,
    handed_in: ListSync<&'static (dyn Any + RefUnwindSafe + Sync)>,
}

/// To be handed in: picks the types whose definitions tactics unfold only as far as they must.
pub struct LazyTypes(pub fn(&Signature, Type) -> bool);

impl Knowledge {
    /// Gives the tactics something that they cannot name themselves, since it is of a higher floor.
    /// Each declares a type for what it can use, and does without if none is handed in.
    pub fn hand_in<T: Any + RefUnwindSafe + Sync>(&mut self, helper: &'static T) {
        self.handed_in.push_front_mut(helper);
    }

    /// The newest helper of this type.
    pub fn handed_in<T: Any>(&self) -> Option<&'static T> {
        self.handed_in.iter().find_map(|helper| (*helper as &dyn Any).downcast_ref())
    }

    pub fn add_theorem(&mut self, name: Name, thm: &Thm) {
        lookups::note(name);
        if !self.originals.contains_key(&name) {
            self.originals.insert_mut(name, thm.clone());
        }
    }

    /// The first theorem that had this name, so that a user's shadowing cannot break a tactic.
    pub fn theorem(&self, name: &str) -> Result<Thm> {
        let name = Name::new(name);
        self.originals.get(&name).cloned().ok_or(Error::Missing(name)).inspect_err(|_| lookups::note(name))
    }

    /// The first constant that had this name.
    pub fn constant(&self, name: &str) -> Result<Constant> {
        self.signature.original_constant(name).ok_or_else(|| Error::Missing(name.into()))
    }

    pub fn add_rule(&mut self, set: Name, fact: Fact) {
        if set.as_str() == MEASURED {
            let group: Arc<[Constant]> = conjunct_terms(fact.thm.concl()).into_iter().filter_map(defined_by).collect();
            group.iter().for_each(|function| self.measured.insert_mut(*function, group.clone()));
        }
        let rules = self.rule_sets.get(&set).cloned().unwrap_or_default().with(fact);
        self.rule_sets.insert_mut(set, rules);
    }

    pub fn rule_set(&self, set: impl Into<Name>) -> RuleSet {
        self.rule_sets.get(&set.into()).map(Deferred::rules).unwrap_or_default()
    }

    pub fn rule_set_names(&self) -> impl Iterator<Item = Name> {
        self.rule_sets.keys().copied()
    }

    /// Whether `constant` builds values of a datatype.
    pub fn is_constructor(&self, constant: Constant) -> bool {
        self.constructors.contains_key(&constant)
    }

    /// The constructor's equation among the `tags` of its datatype.
    pub fn tag(&self, constructor: Constant) -> Option<&Thm> {
        self.constructors.get(&constructor)?.as_ref()
    }

    pub fn add_record(&mut self, laws: &RecordLaws) {
        laws.fields().into_iter().for_each(|(lens, field)| self.fields.insert_mut(lens, field));
    }

    pub(crate) fn field(&self, lens: Constant) -> Option<&Field> {
        self.fields.get(&lens)
    }

    pub fn add_datatype(&mut self, datatype: Datatype) {
        for (position, constructor) in datatype.constructors.iter().enumerate() {
            self.constructors.insert_mut(*constructor, datatype.tags.get(position).cloned());
        }
        self.datatypes.insert_mut(datatype.op, Arc::new(datatype));
    }

    pub fn datatype(&self, op: TypeOp) -> Option<&Datatype> {
        self.datatypes.get(&op).map(Arc::as_ref)
    }

    /// The constructors of a datatype, at that type.
    pub fn constructors_at(&self, ty: Type) -> Vec<Term> {
        let datatype = as_type_app(ty).and_then(|(op, _)| self.datatype(op));
        let at_type = |constructor: &Constant| {
            let mut types = Vec::new();
            split_function(constructor.ty()).1.matches(ty, &mut types);
            Term::constant(*constructor, constructor.ty().subst(&types)).ok()
        };
        datatype.iter().flat_map(|datatype| &datatype.constructors).filter_map(at_type).collect()
    }

    /// Whether a value of the type `whole` can be, or can be built from, one of the type `part`.
    pub fn can_hold(&self, whole: Type, part: Type) -> bool {
        let (mut seen, mut pending) = (rustc_hash::FxHashSet::default(), vec![whole]);
        while let Some(ty) = pending.pop() {
            if ty == part {
                return true;
            }
            let fields = self.constructors_at(ty).into_iter().flat_map(|it| split_function(it.ty()).0);
            pending.extend(fields.filter(|field| seen.insert(*field)));
        }
        false
    }

    /// Whether a value of this datatype can be built from another, directly or through other types.
    pub fn is_recursive(&self, op: TypeOp) -> bool {
        self.datatype(op).into_iter().flat_map(|datatype| &datatype.constructors).any(|constructor| {
            let (fields, own) = split_function(constructor.ty());
            let is_indirect = |field| self.family(op).is_some() && self.can_hold(field, own);
            fields.into_iter().any(|field| mentions_type(field, op) || is_indirect(field))
        })
    }

    pub fn add_family(&mut self, family: &Arc<Family>) {
        for (op, _) in family.types.iter().take(family.declared).filter_map(|ty| as_type_app(*ty)) {
            self.families.insert_mut(op, family.clone());
        }
    }

    /// The family that this type was declared in, if it is mutual or nested.
    pub fn family(&self, op: TypeOp) -> Option<&Family> {
        self.families.get(&op).map(Arc::as_ref)
    }

    /// The type in each family that declares it or recurses through it. Those of its parameters come first.
    pub fn families_of(&self, ty: Type) -> Vec<Member<'_>> {
        let (mut members, mut pending) = (Vec::new(), if self.families.is_empty() { Vec::new() } else { vec![ty] });
        while let Some(part) = pending.pop() {
            let Some((op, parameters)) = as_type_app(part) else { continue };
            members.extend(self.family(op).and_then(|family| family.member(ty)));
            pending.extend(parameters);
        }
        members.reverse();
        members
    }

    /// The function to `nat` by which the parts of a value of a mutual or nested type are smaller than it.
    pub fn size_function(&self, ty: Type) -> Option<Term> {
        self.families_of(ty).first()?.size()
    }

    pub fn add_inductive(&mut self, inductive: &Arc<Inductive>) {
        inductive.constants.iter().for_each(|constant| self.inductives.insert_mut(*constant, inductive.clone()));
    }

    pub fn inductive(&self, constant: Constant) -> Option<&Inductive> {
        self.inductives.get(&constant).map(Arc::as_ref)
    }

    pub fn has_inductives(&self) -> bool {
        !self.inductives.is_empty()
    }

    pub fn add_definition(&mut self, constant: Constant, equations: Thm) {
        self.definitions.insert_mut(constant, equations);
    }

    pub fn add_recursion(&mut self, recursion: &Arc<Recursion>) {
        recursion.constants.iter().for_each(|constant| self.recursions.insert_mut(*constant, recursion.clone()));
    }

    pub fn recursion(&self, constant: Constant) -> Option<&Recursion> {
        self.recursions.get(&constant).map(Arc::as_ref)
    }

    /// What the user wrote to define the constant, whether or not tactics unfold it.
    pub fn equations(&self, constant: Constant) -> Option<&Thm> {
        self.definition(constant).or_else(|| self.recursion(constant)?.equation(constant))
    }

    /// If `recursive` has defined the function by a measure: all that were defined with it.
    pub fn measured(&self, function: Constant) -> Option<&[Constant]> {
        self.measured.get(&function).map(Arc::as_ref)
    }

    pub fn make_opaque(&mut self, constant: Constant) {
        self.opaque.insert_mut(constant);
    }

    pub fn is_opaque(&self, constant: Constant) -> bool {
        self.opaque.contains(&constant)
    }

    /// The defined constants that are not opaque, by name.
    pub fn transparent(&self) -> Vec<Constant> {
        let mut found: Vec<Constant> = self.definitions.keys().copied().filter(|c| !self.opaque.contains(c)).collect();
        found.sort_by_key(|constant| constant.name());
        found
    }

    /// The definitions of the functions that `terms` use, directly or through other definitions,
    /// apart from opaque ones. Those of [`LazyTypes`] are looked into but left out.
    pub fn transparent_functions(&self, terms: &[&Term]) -> Vec<Fact> {
        let is_lazy = |ty| self.handed_in().is_some_and(|LazyTypes(picks)| picks(&self.signature, ty));
        let (mut seen, mut facts) = (rustc_hash::FxHashSet::default(), Vec::new());
        let mut pending: Vec<Term> = terms.iter().copied().cloned().collect();
        while let Some(term) = pending.pop() {
            term.visit(&mut |sub| {
                if let Some(constant) = as_constant(sub).filter(|c| !self.opaque.contains(c) && seen.insert(*c))
                    && let Some(equations) = self.definition(constant)
                {
                    pending.push(equations.concl().clone());
                    let result = split_function(constant.ty()).1;
                    if !is_lazy(result) && !self.signature.is_dictionary(result) {
                        facts.push(Fact::generic(constant.name(), equations.clone()));
                    }
                }
                true
            });
        }
        facts
    }

    /// `⊢ ∀ x, y • c(x, y) = body`, or a conjunction of such equations for a recursive function.
    pub fn definition(&self, constant: Constant) -> Option<&Thm> {
        self.definitions.get(&constant)
    }
}
