//! How a tactic declares the names that it needs from the library, so that one test can check them all.
//! It must not know any of those names.

use crate::knowledge::Knowledge;

/// The names that one tactic needs.
pub struct Table {
    /// The module that declares it.
    pub owner: &'static str,
    pub theorems: &'static [&'static str],
    pub constants: &'static [&'static str],
    pub types: &'static [&'static str],
    pub rule_sets: &'static [&'static str],
}

impl Table {
    /// The entries that `knowledge` lacks, each with its kind.
    pub fn missing(&self, knowledge: &Knowledge) -> Vec<(&'static str, &'static str)> {
        let absent = |kind, names: &[&'static str], is_known: &dyn Fn(&str) -> bool| {
            names.iter().filter(|name| !is_known(name)).map(|name| (kind, *name)).collect::<Vec<_>>()
        };
        [
            absent("theorem", self.theorems, &|name| knowledge.theorem(name).is_ok()),
            absent("constant", self.constants, &|name| knowledge.constant(name).is_ok()),
            absent("type", self.types, &|name| knowledge.signature.original_type(name).is_some()),
            absent("rule set", self.rule_sets, &|name| knowledge.rule_set_names().any(|set| set.as_str() == name)),
        ]
        .concat()
    }
}

/// Declares a [`Table`] called `TABLE`, and for each name a Rust constant: `theorem::add_zero`,
/// `constant::add`, `types::nat` or `rules::simp`. A name that Rust reserves is written `modulo = "mod"`.
#[macro_export]
macro_rules! library_names {
    (@text $name:ident) => { stringify!($name) };
    (@text $name:ident $text:literal) => { $text };
    (@module $module:ident $($name:ident $($text:literal)?),*) => {
        #[allow(non_upper_case_globals)]
        pub(crate) mod $module {
            $(pub const $name: &str = $crate::names::library_names!(@text $name $($text)?);)*
        }
    };
    (
        $(theorems { $($theorem:ident),* $(,)? })?
        $(constants { $($constant:ident $(= $text:literal)?),* $(,)? })?
        $(types { $($ty:ident),* $(,)? })?
        $(rule_sets { $($set:ident),* $(,)? })?
    ) => {
        $($crate::names::library_names!(@module theorem $($theorem),*);)?
        $($crate::names::library_names!(@module constant $($constant $($text)?),*);)?
        $($crate::names::library_names!(@module types $($ty),*);)?
        $($crate::names::library_names!(@module rules $($set),*);)?

        pub const TABLE: $crate::names::Table = $crate::names::Table {
            owner: module_path!(),
            theorems: &[$($(stringify!($theorem)),*)?],
            constants: &[$($($crate::names::library_names!(@text $constant $($text)?)),*)?],
            types: &[$($(stringify!($ty)),*)?],
            rule_sets: &[$($(stringify!($set)),*)?],
        };
    };
}

pub use library_names;
