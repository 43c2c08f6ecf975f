//! The symbols that notation has declared, in their two spellings.

use super::Signature;
use crate::ErrorKind;
use crate::notation::{CHANNEL_BRACKETS, Notation, RENAMING_BRACKETS, Template};
use crate::terms::split_function;
use peri_kernel::{Constant, Name};
use std::sync::Arc;

impl Signature {
    /// The constant that has this name, or else those whose notation starts with this symbol in either spelling.
    pub fn constants_written(&self, word: Name) -> Vec<Constant> {
        let is_spelt = |symbol: Name| symbol == word || self.ascii.get(&symbol) == Some(&word);
        let notations = self.printed_as.values().filter(|notation| notation.first_symbol().is_some_and(is_spelt));
        let mut written: Vec<Constant> = notations.map(|notation| notation.target).collect();
        for ([open, _], name) in [(CHANNEL_BRACKETS, "insert_channel"), (RENAMING_BRACKETS, "rename")] {
            written.extend(self.original_constant(name).filter(|_| open.contains(&word.as_str())));
        }
        written.sort_by_key(|constant| self.constant_name(*constant));
        self.constant(word).map_or(written, |named| vec![named])
    }

    /// Each symbol, in Unicode and in ASCII.
    pub fn symbols(&self) -> impl Iterator<Item = (Name, Name)> {
        self.ascii.iter().map(|(unicode, ascii)| (*unicode, *ascii))
    }

    pub(super) fn add_notation(&mut self, template: &Template, target: Constant) -> Result<(), ErrorKind> {
        let params = split_function(self.visible_type(target)).0.len();
        let (notation, symbols) = Notation::new(template, target, params, false)?;
        symbols.iter().skip(1).for_each(|(inner, _)| self.inner_symbols.insert_mut(*inner));
        symbols.into_iter().for_each(|(unicode, ascii)| self.add_symbol(unicode, ascii));
        let notation = Arc::new(notation);
        if let Some(symbol) = notation.first_symbol() {
            self.notations.insert_mut((symbol, notation.is_infix()), notation.clone());
        }
        self.printed_as.insert_mut(target, notation);
        Ok(())
    }

    pub(super) fn add_weak_notation(&mut self, template: &Template, target: Constant) -> Result<(), ErrorKind> {
        let params = split_function(self.visible_type(target)).0.len();
        let (notation, symbols) = Notation::new(template, target, params, true)?;
        symbols.into_iter().for_each(|(unicode, ascii)| self.add_weak_symbol(unicode, ascii));
        let notation = Arc::new(notation);
        self.weak_notations.push_front_mut(notation.clone());
        self.printed_as.insert_mut(target, notation);
        Ok(())
    }

    /// The lexer learns only the characters that started no token, so that it cuts up all text as before.
    pub(super) fn add_weak_symbol(&mut self, unicode: Name, ascii: Name) {
        if !self.ascii.contains_key(&unicode) {
            self.ascii.insert_mut(unicode, ascii);
        }
        let is_sign = |c: &char| !c.is_alphanumeric() && !['\'', '"'].contains(c);
        for sign in unicode.as_str().chars().chain(ascii.as_str().chars()).filter(is_sign) {
            let (spelling, known) =
                (Name::new(&sign.to_string()), self.spellings.get(&sign).cloned().unwrap_or_default());
            if known.iter().all(|(other, _)| *other != spelling) {
                self.spellings.insert_mut(sign, [known, vec![(spelling, spelling)]].concat());
            }
        }
    }

    pub(super) fn add_symbol(&mut self, unicode: Name, ascii: Name) {
        self.ascii.insert_mut(unicode, ascii);
        for spelling in [unicode, ascii] {
            if let Some(first) = spelling.as_str().chars().next() {
                let mut known = self.spellings.get(&first).cloned().unwrap_or_default();
                known.retain(|(other, _)| *other != spelling);
                known.push((spelling, unicode));
                self.spellings.insert_mut(first, known);
            }
        }
    }
}
