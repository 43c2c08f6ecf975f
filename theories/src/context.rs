//! Everything that is known at one point of a theory.

use crate::class_laws::{Classes, INSTANCES};
use crate::internal::{INTERNAL, Machinery};
use crate::packages::WideRecord;
use crate::proof::{Named, Script, refuse_reserved};
use crate::{Entry, Mistake, Origin, Result, RustTactic, TacticSource, Theorem, Theory};
use peri_kernel::{Constant, Name, Term, Thm};
use peri_syntax::{Declaration, Signature, Span};

use peri_tactics::logic::{infinity, logic};

use peri_tactics::{Fact, Knowledge, lookups};
use rpds::{HashTrieMapSync, HashTrieSetSync, VectorSync};
use std::sync::Arc;

/// The kinds of name that one theory may not declare twice.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Space {
    Type,
    Constant,
    /// A record's variable, which is a constant too. Several records may share its name.
    Field,
    /// A theorem that a command has derived unasked. A stated one may take its name.
    Derived,
    Tactic,
}

/// What a command has left in a context besides entries.
pub(crate) struct LocalChanges {
    claimed: Vec<(Space, Name)>,
    released: Vec<(Space, Name)>,
    variables: Option<Vec<Term>>,
}

impl LocalChanges {
    pub fn sets_variables(&self) -> bool {
        self.variables.is_some()
    }
}

/// Persistent: a command takes one context and returns the next, so undoing is free.
#[derive(Clone)]
pub struct Context {
    pub knowledge: Knowledge,
    /// Names that `variable` has given a type. They are not exported.
    pub(crate) variables: Vec<Term>,
    pub(crate) classes: Classes,
    pub(crate) machinery: Machinery,
    /// Those whose dearest laws this context lacks.
    pub(crate) wide_records: Vec<Arc<WideRecord>>,
    name: Name,
    theorems: HashTrieMapSync<Name, Arc<Theorem>>,
    origins: HashTrieMapSync<Constant, Origin>,
    type_origins: HashTrieMapSync<Name, Origin>,
    tactics: HashTrieMapSync<Name, Named>,
    broken: HashTrieSetSync<Name>,
    /// The names that this theory has declared itself.
    claimed: HashTrieSetSync<(Space, Name)>,
    imports: Vec<Arc<Theory>>,
    /// The addresses of all theories imported, directly or not. `imports` keeps them alive.
    included: HashTrieSetSync<usize>,
    entries: VectorSync<Entry>,
}

impl Context {
    /// The start of a theory: the kernel's primitives and the connectives.
    pub fn new(name: Name) -> Context {
        let mut knowledge = peri_tactics::assembled();
        knowledge.signature = Signature::primitive();
        for connective in logic().connectives() {
            // Only notation can be refused.
            let _ = knowledge.signature.declare(&Declaration::Constant(connective.constant));
        }
        let mut context = Context {
            knowledge,
            variables: Vec::new(),
            classes: Classes::default(),
            machinery: Machinery::default(),
            wide_records: Vec::new(),
            name,
            theorems: Default::default(),
            origins: Default::default(),
            type_origins: Default::default(),
            tactics: Default::default(),
            broken: Default::default(),
            claimed: Default::default(),
            imports: Vec::new(),
            included: Default::default(),
            entries: Default::default(),
        };
        if let Ok(thm) = peri_tactics::lemma!(infinity()) {
            let origin = Origin { theory: "Logic".into(), line: 1, doc: "The axiom of infinity.".into() };
            context.apply(&Entry::Theorem(Arc::new(Theorem { name: "ind_infinity".into(), thm: thm.clone(), origin })));
        }
        context
    }

    pub fn name(&self) -> Name {
        self.name
    }

    pub fn signature(&self) -> &Signature {
        &self.knowledge.signature
    }

    pub fn theorem(&self, name: Name) -> Option<&Theorem> {
        lookups::note(name);
        self.theorems.get(&name).map(Arc::as_ref)
    }

    /// The theorems that are not shadowed, in no particular order.
    pub fn theorems(&self) -> impl Iterator<Item = &Theorem> {
        lookups::note_everything();
        self.theorems.values().map(Arc::as_ref)
    }

    pub fn origin(&self, constant: Constant) -> Option<&Origin> {
        self.origins.get(&constant)
    }

    pub fn type_origin(&self, name: Name) -> Option<&Origin> {
        self.type_origins.get(&name)
    }

    pub(crate) fn entry_count(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn entries_from(&self, first: usize) -> Vec<Entry> {
        (first..self.entries.len()).map(|position| self.entries[position].clone()).collect()
    }

    /// Takes over what commands leave in a context besides entries.
    pub(crate) fn take_local_names(&mut self, other: &Context) {
        (self.variables, self.claimed) = (other.variables.clone(), other.claimed.clone());
    }

    pub(crate) fn local_changes(&self, later: &Context) -> LocalChanges {
        let only_in = |one: &Context, other: &Context| {
            one.claimed.iter().filter(|it| !other.claimed.contains(it)).copied().collect()
        };
        let variables = (self.variables != later.variables).then(|| later.variables.clone());
        LocalChanges { claimed: only_in(later, self), released: only_in(self, later), variables }
    }

    pub(crate) fn change_locals(&mut self, changes: &LocalChanges) {
        changes.claimed.iter().for_each(|claim| self.claimed.insert_mut(*claim));
        changes.released.iter().for_each(|claim| _ = self.claimed.remove_mut(claim));
        changes.variables.iter().for_each(|variables| self.variables = variables.clone());
    }

    /// Whether both are of one theory, with the very same imports.
    pub(crate) fn starts_as(&self, other: &Context) -> bool {
        self.name == other.name && self.imports.iter().map(Arc::as_ptr).eq(other.imports.iter().map(Arc::as_ptr))
    }

    /// This context with what commands have added to `later`, which began as this one with more laws supplied.
    pub(crate) fn with_additions_of(&self, later: &Context) -> Context {
        let mut context = self.clone();
        later.entries_from(self.entry_count()).into_iter().for_each(|entry| context.adopt(entry));
        context.take_local_names(later);
        context
    }

    /// Gives `origin` to the types that were declared after the first `known` entries.
    pub(crate) fn place_new_types(&mut self, known: usize, origin: &Origin) {
        for position in known..self.entries.len() {
            match self.entries[position] {
                Entry::Declare(Declaration::Type(op)) => self.add(Entry::TypeOrigin(op.name(), origin.clone())),
                Entry::Declare(Declaration::Abbreviation { name, .. }) => {
                    self.add(Entry::TypeOrigin(name, origin.clone()))
                }
                _ => {}
            }
        }
    }

    pub(crate) fn tactic(&self, name: Name) -> Option<&Named> {
        self.tactics.get(&name)
    }

    /// The tactics that are not built in, in no particular order.
    pub fn tactic_names(&self) -> impl Iterator<Item = Name> {
        self.tactics.keys().copied()
    }

    /// The definition that `tactic` gave this name.
    pub fn tactic_source(&self, name: Name) -> Option<&TacticSource> {
        if let Named::Script(script) = self.tactic(name)? { Some(&script.source) } else { None }
    }

    /// Adds a tactic to this context and those made from it. Code cannot be exported, so a theory
    /// that imports this one does not get it.
    pub fn register(&mut self, tactic: RustTactic) -> Result<()> {
        refuse_reserved(tactic.name.into(), Span::default())?;
        self.tactics.insert_mut(tactic.name.into(), Named::Rust(tactic));
        Ok(())
    }

    pub fn is_broken(&self, name: Name) -> bool {
        lookups::note(name);
        self.broken.contains(&name)
    }

    pub(crate) fn has_claimed(&self, space: Space, name: Name) -> bool {
        self.claimed.contains(&(space, name))
    }

    /// Whether this theory has defined the constant itself.
    pub(crate) fn has_defined(&self, constant: Constant) -> bool {
        self.has_claimed(Space::Constant, constant.name())
            && self.signature().constant(constant.name()) == Some(constant)
    }

    /// Notes that this theory declares `name`, unless it already has.
    pub(crate) fn claim(&mut self, space: Space, name: Name, span: Span) -> Result<()> {
        let rivals: &[Space] = match space {
            Space::Type => &[Space::Type],
            Space::Constant => &[Space::Constant, Space::Field],
            Space::Field => &[Space::Constant],
            Space::Derived => &[],
            Space::Tactic => &[Space::Tactic],
        };
        if rivals.iter().any(|rival| self.has_claimed(*rival, name)) {
            return Err(Mistake::Duplicate(name).at(span));
        }
        self.claimed.insert_mut((space, name));
        Ok(())
    }

    /// Refuses the name of a theorem that this theory already has.
    pub(crate) fn claim_theorem(&self, name: Name, span: Span, origin: &Origin) -> Result<()> {
        match self.theorem(name) {
            Some(_) if self.has_claimed(Space::Derived, name) => Ok(()),
            Some(old) if old.origin.theory == origin.theory => Err(Mistake::Duplicate(name).at(span)),
            _ => Ok(()),
        }
    }

    /// Adds an entry to the theory being written. A theorem with a hypothesis that it may not keep gets the tag `failed`.
    pub fn add(&mut self, entry: Entry) {
        let vetted = if let Entry::Theorem(theorem) = &entry { self.vetted(theorem) } else { None };
        self.adopt(vetted.map_or(entry, Entry::Theorem));
    }

    /// Adds an entry that another context of this theory has accepted.
    pub(crate) fn adopt(&mut self, entry: Entry) {
        self.apply(&entry);
        self.entries.push_back_mut(entry);
    }

    /// Makes known what follows from earlier entries, without exporting it or hiding a theorem.
    pub(crate) fn supply(&mut self, entry: &Entry) {
        if !matches!(entry, Entry::Theorem(theorem) if self.theorem(theorem.name).is_some()) {
            self.apply(entry);
        }
    }

    pub fn declare(&mut self, declaration: Declaration) {
        self.add(Entry::Declare(declaration));
    }

    /// Names a theorem, and puts it in the rule set of each attribute.
    pub fn add_theorem(&mut self, name: Name, thm: Thm, attributes: &[Name], origin: &Origin) {
        for set in attributes {
            self.add(Entry::Rule { set: *set, name, thm: thm.clone() });
        }
        self.add(Entry::Theorem(Arc::new(Theorem { name, thm, origin: origin.clone() })));
        self.claimed.remove_mut(&(Space::Derived, name));
    }

    pub(crate) fn add_derived_theorem(&mut self, name: Name, thm: Thm, origin: &Origin) {
        self.add_theorem(name, thm, &[], origin);
        self.claimed.insert_mut((Space::Derived, name));
    }

    /// The theorem that this theory itself has stated under the name.
    pub(crate) fn stated_theorem(&self, name: Name) -> Option<&Theorem> {
        let is_own = |theorem: &&Theorem| theorem.origin.theory == self.name.as_str();
        self.theorem(name).filter(is_own).filter(|_| !self.has_claimed(Space::Derived, name))
    }

    /// Brings in `theory` and what it imports, each once.
    pub fn import(&mut self, theory: &Arc<Theory>) {
        self.include(theory, false);
        self.imports.push(theory.clone());
    }

    /// The start of another theory, from a context that holds nothing but imports. Those of
    /// `imports` that it already includes cost nothing.
    pub(crate) fn reused(&self, name: Name, imports: &[Arc<Theory>]) -> Context {
        let mut context = Context { name, ..self.clone() };
        imports.iter().for_each(|import| context.include(import, false));
        Context { imports: imports.to_vec(), ..context }
    }

    /// What has been written since [`Context::new`], for others to import.
    pub fn theory(&self) -> Theory {
        Theory { name: self.name, imports: self.imports.clone(), entries: self.entries.iter().cloned().collect() }
    }

    fn include(&mut self, theory: &Arc<Theory>, is_under_weak: bool) {
        if !self.included.contains(&Arc::as_ptr(theory).addr()) {
            self.included.insert_mut(Arc::as_ptr(theory).addr());
            let is_weak = is_under_weak || theory.is_weak();
            theory.imports.iter().for_each(|import| self.include(import, is_weak));
            let hidden = theory.entries.iter().filter(|_| is_weak).flat_map(|entry| self.meanings_hidden_by(entry));
            let hidden: Vec<Entry> = hidden.collect();
            theory.entries.iter().chain(&hidden).for_each(|entry| self.apply(entry));
            // Only now are all of the theory's instances known.
            for entry in &theory.entries {
                if let Entry::Theorem(theorem) = entry
                    && let Some(tagged) = self.vetted(theorem)
                {
                    self.theorems.insert_mut(tagged.name, tagged);
                }
            }
        }
    }

    fn apply(&mut self, entry: &Entry) {
        match entry {
            // The command that made the declaration has already seen it accepted.
            Entry::Declare(declaration) => {
                drop(self.knowledge.signature.declare(declaration));
                if let Declaration::Class(_) = declaration {
                    self.classes.add_class();
                }
            }
            Entry::Theorem(theorem) => {
                self.knowledge.add_theorem(theorem.name, &theorem.thm);
                self.theorems.insert_mut(theorem.name, theorem.clone());
            }
            Entry::Rule { set, name, thm } => {
                self.knowledge.add_rule(*set, Fact::generic(*name, thm.clone()));
                match set.as_str() {
                    INSTANCES => self.classes.add_instance(thm),
                    INTERNAL => self.mark_internal(*name, thm),
                    _ => {}
                }
            }
            Entry::Datatype(datatype) => self.knowledge.add_datatype(datatype.clone()),
            Entry::Family(family) => self.knowledge.add_family(family),
            Entry::Inductive(inductive) => self.knowledge.add_inductive(inductive),
            Entry::Record(laws) => {
                self.knowledge.add_record(laws);
                self.wide_records.extend(WideRecord::of(laws));
            }
            Entry::Definition { constant, equations, origin } => {
                self.knowledge.add_definition(*constant, equations.clone());
                self.origins.insert_mut(*constant, origin.clone());
            }
            Entry::Recursion(recursion, origin) => {
                self.knowledge.add_recursion(recursion);
                recursion.constants.iter().for_each(|constant| self.origins.insert_mut(*constant, origin.clone()));
            }
            Entry::Opaque(constants) => constants.iter().for_each(|constant| self.knowledge.make_opaque(*constant)),
            Entry::TypeOrigin(name, origin) => self.type_origins.insert_mut(*name, origin.clone()),
            Entry::Tactic(source) => match Script::read(self, source) {
                Ok(script) => self.tactics.insert_mut(source.name, Named::Script(Arc::new(script))),
                // It calls a tactic that only the program which defined it had.
                Err(_) => self.broken.insert_mut(source.name),
            },
            Entry::Broken(name) => self.broken.insert_mut(*name),
        }
    }
}
