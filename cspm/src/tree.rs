//! Expressions and declarations, as they are parsed and once their names are resolved.
//! It must not know types or values.

use crate::assertions::{Assertion, Print};
use crate::builtins::Builtin;
use crate::errors::Error;
use crate::sources::Span;
use std::ops::{Index, Range};
use std::sync::Arc;

/// An expression in a [`Tree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Id(pub u32);

/// Each binder has its own, and those further in have higher numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(pub u32);

/// A definition of the script, at any level. Channels and constructors are numbered as they are declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Defined(pub u32);

#[derive(Clone, Debug, Default)]
pub struct Tree(Vec<Expr>);

impl Tree {
    pub fn add(&mut self, span: Span, kind: Kind, uses: Uses) -> Id {
        self.0.push(Expr { span, kind, uses });
        Id(self.0.len() as u32 - 1)
    }
}

impl Index<Id> for Tree {
    type Output = Expr;

    fn index(&self, id: Id) -> &Expr {
        &self.0[id.0 as usize]
    }
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub span: Span,
    pub kind: Kind,
    pub uses: Uses,
}

/// What a resolved piece of the script mentions.
#[derive(Clone, Debug, Default)]
pub struct Uses {
    /// A stretch of the program's list of mentions.
    pub mentions: Range<usize>,
    /// The variables from this one on are bound inside it.
    pub first_bound: Variable,
}

#[derive(Clone, Debug)]
pub struct Name {
    pub span: Span,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Literal {
    Int(i64),
    Bool(bool),
    Char(char),
}

#[derive(Clone, Debug)]
pub enum Kind {
    // These four are gone once names are resolved.
    Name(String),
    Wildcard,
    Both(Id, Id),
    Let(Vec<Declaration>, Id),

    Variable(Variable),
    Defined(Defined),
    Builtin(&'static Builtin),
    /// A resolved `let`. Its `frame` holds the values of the definitions.
    Local {
        frame: Variable,
        definitions: Vec<Defined>,
        body: Id,
    },

    Literal(Literal),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
    If(Id, Id, Id),
    Lambda(Clause),
    Apply(Id, Vec<Id>),
    Tuple(Vec<Id>),
    Dot(Vec<Id>),
    Collection(Collection, Items, Vec<Statement>),
    Map(Vec<(Id, Id)>),

    /// Where a set is expected as a type, `A.B` and `(A, B)` are products.
    Product(Product, Vec<Id>),
    /// Any other expression in such a place.
    AsType(Id),
    /// Each alternative is a constructor, and sets for its first fields.
    Subtype(Vec<(Id, Vec<Id>)>),

    Prefix {
        event: Id,
        fields: Vec<Field>,
        then: Id,
    },
    Guard(Id, Id),
    Hide(Id, Id),
    Project(Id, Id),
    Rename(Id, Pairs),
    Combined(Combinator, Vec<Id>),
    Replicated(Combinator, Vec<Statement>, Id),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Negate,
    Not,
    Length,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    And,
    Or,
    Append,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Collection {
    Set,
    Sequence,
    /// `{| c |}`
    Productions,
}

#[derive(Clone, Debug)]
pub enum Items {
    Listed(Vec<Id>),
    Range(Id, Option<Id>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Product {
    Dotted,
    Tupled,
}

#[derive(Clone, Debug)]
pub enum Statement {
    Generator(Pattern, Id),
    Condition(Id),
}

#[derive(Clone, Debug)]
pub enum Field {
    Output(Id),
    /// `?x:S`, or `$x:S` if it is `internal`.
    Input {
        pattern: Pattern,
        among: Option<Id>,
        internal: bool,
    },
}

/// The inside of a renaming or of the links of a parallel.
#[derive(Clone, Debug)]
pub struct Pairs {
    pub pairs: Vec<(Id, Id)>,
    pub statements: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub enum Combinator {
    External,
    Internal,
    Interleave,
    Sequence,
    Interrupt,
    Timeout,
    Parallel(Id),
    /// One alphabet for each operand, or one in the scope of the statements.
    Alphabetised(Vec<Id>),
    Linked(Pairs),
    Exception(Id),
    SynchronisingExternal(Id),
    SynchronisingInterrupt(Id),
}

impl Combinator {
    /// What the generators of its replicated form range over.
    pub fn source(&self) -> Collection {
        if matches!(self, Combinator::Sequence | Combinator::Linked(_)) {
            Collection::Sequence
        } else {
            Collection::Set
        }
    }

    /// Whether its sets or links can mention what its replicated form generates.
    pub fn sees_generators(&self) -> bool {
        matches!(self, Combinator::Alphabetised(_) | Combinator::Linked(_))
    }
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub span: Span,
    pub shape: Shape,
}

#[derive(Clone, Debug)]
pub enum Shape {
    /// Resolved to one of the next two.
    Name(String),
    Bind(Variable),
    /// A channel or constructor.
    Head(Defined),
    Any,
    Literal(Literal),
    Tuple(Vec<Pattern>),
    /// `<a, b> ^ middle ^ <c>`: the part at `middle`, if there is one, matches a whole sequence.
    Sequence {
        parts: Vec<Pattern>,
        middle: Option<usize>,
    },
    /// Of at most one member.
    Set(Vec<Pattern>),
    Dot(Vec<Pattern>),
    Both(Vec<Pattern>),
}

#[derive(Clone, Debug)]
pub struct Clause {
    /// Those of all the lists of arguments, in a row.
    pub patterns: Vec<Pattern>,
    pub body: Id,
}

#[derive(Clone, Debug)]
pub struct Annotation {
    pub span: Span,
    /// A class, and the variable that is in it.
    pub constraints: Vec<(Name, Name)>,
    pub ty: Written,
}

/// A type as it is written.
#[derive(Clone, Debug)]
pub enum Written {
    Name(Name),
    /// A resolved name of a datatype, subtype or nametype.
    Defined(Defined),
    Set(Box<Written>),
    Sequence(Box<Written>),
    Map(Box<[Written; 2]>),
    Tuple(Vec<Written>),
    Dot(Vec<Written>),
    Function(Vec<Written>, Box<Written>),
    /// `a => b`
    Needs(Box<[Written; 2]>),
    /// `a =>* b`
    Yields(Box<[Written; 2]>),
}

impl Written {
    pub fn is_basic(name: &str) -> bool {
        matches!(name, "Int" | "Bool" | "Char" | "Event" | "Proc")
    }
}

#[derive(Clone, Debug)]
pub enum Declaration {
    Value(Name, Id),
    Pattern(Pattern, Id),
    /// `lists` says how many arguments each pair of brackets has.
    Clause {
        name: Name,
        lists: Vec<usize>,
        clause: Clause,
    },
    Annotation(Vec<Name>, Annotation),
    /// `transparent` and `external`.
    Builtins(Vec<Name>),
    Channels(Vec<Name>, Vec<Id>),
    Datatype(Name, Vec<(Name, Vec<Id>)>),
    /// A `nametype` or `subtype`.
    Type(Name, Id),
    Module(Arc<Module>),
    Instance {
        name: Name,
        module: Name,
        arguments: Vec<Id>,
    },
    Timed(Vec<Declaration>),
    Assertion(Assertion),
    Print(Print),
    /// What could not be read, with the names that it seems to define.
    Broken {
        names: Vec<Name>,
        error: Error,
        may_have_channels: bool,
    },
}

#[derive(Debug)]
pub struct Module {
    pub name: Name,
    pub parameters: Vec<Pattern>,
    pub private: Vec<Declaration>,
    pub exported: Vec<Declaration>,
}
