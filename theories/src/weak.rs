//! `attribute [weak]`, by which a library can grow without changing what its users' files mean: nothing that
//! such a theory brings in hides a name from an earlier import.

use crate::{Context, Entry, Theory};
use peri_kernel::Name;
use peri_syntax::Declaration;
use peri_syntax::terms::as_type_app;

pub(crate) const WEAK: &str = "weak";
/// The mark is stored as a rule set, under a name that `rules` cannot give.
pub(crate) const MARK: &str = "%weak";

impl Theory {
    pub(crate) fn is_weak(&self) -> bool {
        self.entries.iter().any(|entry| matches!(entry, Entry::Rule { set, .. } if set.as_str() == MARK))
    }
}

impl Context {
    /// The entries that give back their present meanings to the names that `entry` declares.
    pub(crate) fn meanings_hidden_by(&self, entry: &Entry) -> Vec<Entry> {
        let constant = |name: Name| self.signature().constant(name).map(|it| Entry::Declare(Declaration::Constant(it)));
        match entry {
            Entry::Declare(Declaration::Constant(new)) => Vec::from_iter(constant(new.name())),
            Entry::Declare(Declaration::Record(new)) => {
                new.fields.iter().filter_map(|it| constant(it.name())).collect()
            }
            Entry::Declare(Declaration::Type(new)) => Vec::from_iter(self.named_type(new.name())),
            Entry::Declare(Declaration::Abbreviation { name, .. }) => Vec::from_iter(self.named_type(*name)),
            Entry::TypeOrigin(name, _) => {
                Vec::from_iter(self.type_origin(*name).map(|it| Entry::TypeOrigin(*name, it.clone())))
            }
            Entry::Theorem(new) => Vec::from_iter(self.theorem(new.name).map(|it| Entry::Theorem(it.clone().into()))),
            Entry::Tactic(new) => {
                Vec::from_iter(self.tactic_source(new.name).map(|it| Entry::Tactic(it.clone().into())))
            }
            _ => Vec::new(),
        }
    }

    fn named_type(&self, name: Name) -> Option<Entry> {
        let (params, body) = self.signature().named_type(name)?;
        Some(Entry::Declare(match as_type_app(body).filter(|(op, _)| self.signature().type_name(*op) == name) {
            Some((op, _)) => Declaration::Type(op),
            None => Declaration::Abbreviation { name, params, body },
        }))
    }
}
