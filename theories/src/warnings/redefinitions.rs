//! Declarations that give a word of the logic another meaning.

use super::{Concern, Reading, Warning};
use crate::Entry;
use peri_syntax::{Declaration, Usurpation};

impl Reading<'_> {
    pub(super) fn redefinitions(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for entry in self.added {
            let declarations = match entry {
                Entry::Declare(Declaration::Record(it)) => {
                    it.fields.iter().copied().map(Declaration::Constant).collect()
                }
                Entry::Declare(declaration) => vec![declaration.clone()],
                _ => continue,
            };
            let usurpations = declarations.iter().filter_map(|it| self.before.signature().usurpation(it));
            warnings.extend(usurpations.filter_map(|it| self.redefinition(it)));
        }
        warnings
    }

    fn redefinition(&self, Usurpation { word, constant }: Usurpation) -> Option<Warning> {
        let message = format!("`{word}` no longer means what it does in the library, where that meaning applies");
        let is_named = constant.name().as_str() == word;
        let (span, hint) = match is_named {
            true => (self.places_of(constant.name()).next()?.1, "choose another name".to_owned()),
            false => {
                let whole = self.tokens.first()?.span.to(self.tokens.last()?.span);
                (whole, format!("call `{}` by its name, or give it a symbol of its own", constant.name()))
            }
        };
        Some(Concern::Redefinition.at(span, message, hint))
    }
}
