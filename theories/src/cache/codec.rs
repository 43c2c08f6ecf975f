//! How each part of an [`Entry`] is stored.
//!
//! A new variant or field takes one line in the lists below, and does not compile without it.

use super::reader::Reader;
use super::writer::Writer;
use crate::{Entry, NamedFact, Origin, TacticSource, Theorem};
use peri_kernel::{Constant, Name, Term, Thm, Type, TypeOp};
use peri_syntax::notation::Template;
use peri_syntax::{Declaration, Record};
use peri_tactics::knowledge::{Datatype, Family, Inductive, Recursion};
use peri_tactics::records::RecordLaws;
use std::sync::Arc;

pub(super) trait Stored: Sized {
    fn write(&self, writer: &mut Writer) -> Option<()>;
    fn read(reader: &mut Reader<'_>) -> Option<Self>;
}

/// For types that hold nothing of the kernel's, and derive `Serialize` and `Deserialize`.
macro_rules! plain {
    ($($ty:ty),*) => {$(
        impl Stored for $ty {
            fn write(&self, writer: &mut Writer) -> Option<()> {
                writer.plain(self)
            }

            fn read(reader: &mut Reader<'_>) -> Option<Self> {
                reader.plain()
            }
        }
    )*};
}

/// For the kernel's types, which are stored as references into the graph of nodes.
macro_rules! in_graph {
    ($($ty:ty: |$value:ident| $write:ident($argument:expr), $read:ident($($borrow:tt)?);)*) => {$(
        impl Stored for $ty {
            fn write(&self, writer: &mut Writer) -> Option<()> {
                let $value = self;
                let reference = writer.$write($argument)?;
                writer.plain(&reference)
            }

            fn read(reader: &mut Reader<'_>) -> Option<Self> {
                let reference = reader.plain()?;
                reader.$read($($borrow)? reference).map(|value| value.to_owned())
            }
        }
    )*};
}

macro_rules! structs {
    ($($ty:ident { $($field:ident),* })*) => {$(
        impl Stored for $ty {
            fn write(&self, writer: &mut Writer) -> Option<()> {
                let $ty { $($field),* } = self;
                $($field.write(writer)?;)*
                Some(())
            }

            fn read(reader: &mut Reader<'_>) -> Option<Self> {
                Some($ty { $($field: Stored::read(reader)?),* })
            }
        }
    )*};
}

/// Each variant is given as a pattern that names all its fields.
macro_rules! variants {
    ($ty:ident: $($variant:ident $(($($part:ident),*))? $({ $($field:ident),* })?,)*) => {
        const _: () = {
            #[derive(serde::Serialize, serde::Deserialize)]
            enum Which {
                $($variant),*
            }

            impl Stored for $ty {
                fn write(&self, writer: &mut Writer) -> Option<()> {
                    match self {$(
                        $ty::$variant $(($($part),*))? $({ $($field),* })? => {
                            writer.plain(&Which::$variant)?;
                            $($($part.write(writer)?;)*)?
                            $($($field.write(writer)?;)*)?
                        }
                    )*}
                    Some(())
                }

                fn read(reader: &mut Reader<'_>) -> Option<Self> {
                    Some(match reader.plain()? {$(
                        Which::$variant => {
                            $($(let $part = Stored::read(reader)?;)*)?
                            $($(let $field = Stored::read(reader)?;)*)?
                            $ty::$variant $(($($part),*))? $({ $($field),* })?
                        }
                    )*})
                }
            }
        };
    };
}

variants! { Entry:
    Declare(declaration),
    Theorem(theorem),
    Rule { set, name, thm },
    Datatype(datatype),
    Record(laws),
    Definition { constant, equations, origin },
    Recursion(recursion, origin),
    TypeOrigin(name, origin),
    Opaque(constants),
    Tactic(source),
    Broken(name),
    Family(family),
    Inductive(inductive),
}

variants! { Declaration:
    Type(op),
    Abbreviation { name, params, body },
    Constant(constant),
    Implicit(constant),
    Variant { base, variant },
    Notation(template, constant),
    Record(record),
    Class(law),
    Instance(constant),
    Application(constant),
    Channel(constant),
    WeakNotation(template, constant),
    Constructors(constructors),
    Value(constant, value),
}

structs! {
    Theorem { name, thm, origin }
    TacticSource { name, text, facts, origin }
    NamedFact { name, thm }
    Datatype { op, constructors, cases, induct, recursion, tags }
    Recursion { constants, equations, weakest }
    Family { types, declared, induct, recursion, sizes }
    Inductive { constants, parameters, labels, unfoldings, least, induct }
    RecordLaws { paths, variable, read, write }
    Record { op, fields, rest, home }
}

plain!(Origin, Template, String, bool, usize);

in_graph! {
    Name: |name| name(*name), name();
    Type: |ty| ty(*ty), ty();
    TypeOp: |op| op(*op), op();
    Constant: |constant| constant(*constant), constant();
    Term: |term| term(term), term();
    Thm: |thm| sequent(thm), thm(&);
}

impl<T: Stored> Stored for Vec<T> {
    fn write(&self, writer: &mut Writer) -> Option<()> {
        writer.list(self)
    }

    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        (0..reader.plain::<usize>()?).map(|_| T::read(reader)).collect()
    }
}

impl<T: Stored> Stored for Option<T> {
    fn write(&self, writer: &mut Writer) -> Option<()> {
        writer.list(self.as_slice())
    }

    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        Vec::read(reader).map(|mut items| items.pop())
    }
}

impl<T: Stored> Stored for Arc<T> {
    fn write(&self, writer: &mut Writer) -> Option<()> {
        T::write(self, writer)
    }

    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        T::read(reader).map(Arc::new)
    }
}
