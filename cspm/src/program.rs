//! A script once its names are resolved: a table of definitions. It must not know types or values.

use crate::builtins::Builtin;
use crate::errors::Error;
use crate::groups::groups;
use crate::sources::Span;
use crate::tree::{Annotation, Clause, Defined, Id, Pattern, Tree, Uses, Variable};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::{Index, IndexMut};

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub tree: Tree,
    pub entries: Vec<Entry>,
    /// Every use of a name, in the order of the text.
    pub mentions: Vec<Mention>,
    pub variables: u32,
    /// What each written name stands for, declarations included, and where each variable is bound.
    pub referents: Vec<(Span, Referent)>,
    pub binders: FxHashMap<Variable, Span>,
    /// Why the list of channels, and so `Events`, is not known.
    pub lost_channels: Option<Error>,
}

#[derive(Clone, Copy, Debug)]
pub enum Mention {
    Variable(Variable),
    Defined(Defined),
}

#[derive(Clone, Copy, Debug)]
pub enum Referent {
    Variable(Variable),
    Defined(Defined),
    Builtin(&'static Builtin),
    /// The module or instance that is given its name here.
    Module(Span),
}

#[derive(Clone, Debug)]
pub struct Entry {
    /// With its modules, as in `M::x`.
    pub name: String,
    pub span: Span,
    pub body: Body,
    pub uses: Uses,
    /// In a `let`: the frame, and the place in it.
    pub home: Option<(Variable, usize)>,
    pub annotation: Option<Annotation>,
    pub is_timed: bool,
    /// What evaluating it gives, instead of a value.
    pub fault: Option<Error>,
    /// From its type: whether it is a process, once it has all its arguments.
    pub is_process: bool,
    /// From its type: how many values a channel or constructor takes.
    pub arity: usize,
}

#[derive(Clone, Debug)]
pub enum Body {
    Value(Id),
    /// A `nametype` or `subtype`.
    Type(Id),
    Function {
        lists: Vec<usize>,
        clauses: Vec<Clause>,
    },
    /// The tuple of what a pattern binds.
    Matched {
        pattern: Pattern,
        value: Id,
        variables: Vec<Variable>,
    },
    Part {
        whole: Defined,
        index: usize,
    },
    /// A constructor, or a channel if it has no datatype.
    Head {
        fields: Vec<Id>,
        datatype: Option<Defined>,
    },
    Datatype(Vec<Defined>),
    /// It could not be read.
    Missing,
}

impl Index<Defined> for Program {
    type Output = Entry;

    fn index(&self, defined: Defined) -> &Entry {
        &self.entries[defined.0 as usize]
    }
}

impl IndexMut<Defined> for Program {
    fn index_mut(&mut self, defined: Defined) -> &mut Entry {
        &mut self.entries[defined.0 as usize]
    }
}

impl Program {
    pub fn define(&mut self, name: String, span: Span, body: Body) -> Defined {
        let (uses, home, annotation, fault) = Default::default();
        let entry =
            Entry { name, span, body, uses, home, annotation, fault, is_timed: false, is_process: false, arity: 0 };
        self.entries.push(entry);
        Defined(self.entries.len() as u32 - 1)
    }

    pub fn all(&self) -> impl Iterator<Item = Defined> + use<> {
        (0..self.entries.len() as u32).map(Defined)
    }

    pub fn is_channel(&self, defined: Defined) -> bool {
        matches!(self[defined].body, Body::Head { datatype: None, .. })
    }

    /// The variables on which a piece depends, also through the local definitions that it mentions.
    pub fn free_variables(&self, uses: &Uses) -> Vec<Variable> {
        let (mut free, mut seen) = (Vec::new(), FxHashSet::default());
        let mut waiting = vec![(uses, uses.first_bound)];
        while let Some((uses, bound)) = waiting.pop() {
            for mention in &self.mentions[uses.mentions.clone()] {
                match *mention {
                    Mention::Variable(variable) if variable < bound => free.push(variable),
                    Mention::Defined(local) if self[local].home.is_some_and(|(frame, _)| frame < bound) => {
                        let uses = &self[local].uses;
                        waiting.extend(seen.insert(local).then_some((uses, uses.first_bound)));
                    }
                    _ => {}
                }
            }
        }
        free.sort_unstable();
        free.dedup();
        free
    }

    /// Cuts some definitions into groups that are recursive together, each after those that it uses.
    pub fn groups(&self, definitions: &[Defined]) -> Vec<Vec<Defined>> {
        let defined = |mention: &Mention| if let Mention::Defined(used) = mention { Some(*used) } else { None };
        groups(definitions, |it| self.mentions[self[it].uses.mentions.clone()].iter().filter_map(defined).collect())
    }
}
