//! The types that annotations write, and those of the built-in names.

use super::checker::Checker;
use super::dots::Rule;
use super::store::{Class, Former, Ty};
use crate::builtins::{BUILTINS, Builtin};
use crate::errors::{Fault, Result};
use crate::sources::{FileId, NoFiles, Span};
use crate::syntax::{Parser, Reading};
use crate::tree::{Annotation, Written};
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

static OF_BUILTINS: LazyLock<FxHashMap<&str, Annotation>> = LazyLock::new(|| {
    let parsed = |text| Parser::new(&mut Reading::new(&NoFiles), FileId::MAIN, text).whole(|it| it.annotation());
    BUILTINS.iter().map(|it| (it.name, parsed(it.ty).expect("the table is well formed"))).collect()
});

/// The variables of one annotation.
pub type Letters = Vec<(String, Ty)>;

impl Checker<'_> {
    pub(super) fn builtin(&mut self, builtin: &Builtin, span: Span) -> Result<Ty> {
        self.annotation(&OF_BUILTINS[builtin.name], &mut Letters::new(), span)
    }

    pub(super) fn annotation(&mut self, annotation: &Annotation, letters: &mut Letters, span: Span) -> Result<Ty> {
        let mut extendable = Vec::new();
        let ty = self.written(&annotation.ty, letters, &mut extendable, span)?;
        for (class, letter) in &annotation.constraints {
            let wanted = match class.text.as_str() {
                "Set" => Class::Set,
                "Eq" => Class::Eq,
                "Ord" => Class::Ord,
                "Complete" | "Inputable" | "Yieldable" => Class::Any,
                _ => return Err(Fault::Misused { name: class.text.clone(), expected: "a class" }.at(class.span)),
            };
            let misused = Fault::Misused { name: letter.text.clone(), expected: "a variable of this type" };
            let (_, variable) = letters.iter().find(|(it, _)| *it == letter.text).ok_or(misused.at(letter.span))?;
            self.require(*variable, wanted, span)?;
        }
        letters.retain(|(_, ty)| !extendable.contains(ty));
        Ok(ty)
    }

    /// The variables beside a `=>*` are `extendable`: they stand for whatever a use makes of them.
    fn written(
        &mut self,
        written: &Written,
        letters: &mut Letters,
        extendable: &mut Vec<Ty>,
        span: Span,
    ) -> Result<Ty> {
        let (former, parts): (_, Vec<&Written>) = match written {
            Written::Name(name) => return Ok(self.named(&name.text, letters)),
            Written::Defined(defined) => {
                let (set, member) = (self.defined(*defined, span)?, self.types.store.fresh());
                self.constrain(Rule::Member, vec![set, member], span)?;
                return Ok(member);
            }
            Written::Set(inner) => (Former::Set, vec![inner]),
            Written::Sequence(inner) => (Former::Sequence, vec![inner]),
            Written::Map(pair) => (Former::Map, pair.iter().collect()),
            Written::Tuple(parts) => (Former::Tuple, parts.iter().collect()),
            Written::Dot(parts) => (Former::Dot, parts.iter().collect()),
            Written::Function(arguments, result) => (Former::Function, arguments.iter().chain([&**result]).collect()),
            Written::Needs(pair) | Written::Yields(pair) => (Former::Needs, pair.iter().collect()),
        };
        let parts = parts.iter().map(|it| self.written(it, letters, extendable, span)).collect::<Result<Vec<_>>>()?;
        if let (Written::Yields(_), &[fields, yields]) = (written, &parts[..]) {
            let ty = self.types.store.fresh();
            extendable.extend([fields, yields]);
            self.constrain(Rule::Yields, vec![ty, yields, fields], span)?;
            return Ok(ty);
        }
        Ok(self.make(former, &parts))
    }

    fn named(&mut self, name: &str, letters: &mut Letters) -> Ty {
        let basic = [Former::Int, Former::Bool, Former::Char, Former::Event, Former::Proc];
        if let Some(former) = basic.into_iter().find(|it| Written::is_basic(name) && format!("{it:?}") == name) {
            return self.make(former, &[]);
        }
        letters.iter().find(|(it, _)| it == name).map(|(_, ty)| *ty).unwrap_or_else(|| {
            let ty = self.types.store.fresh();
            letters.push((name.into(), ty));
            ty
        })
    }
}
