//! String and character literals. A character is `CodePoint` of a numeral, and a string is a list of them.
//! It must not know the grammar around a literal.

use crate::Signature;
use crate::characters::Plain;
use crate::terms::{apply_constant, as_binary, as_constant, as_unary};
use peri_kernel::{Term, Type};
use std::ops::Range;

/// The library's constructor of characters.
pub(crate) const CODE_POINT: &str = "CodePoint";

/// What follows a backslash, and the character that the two stand for.
const ESCAPES: [(char, char); 7] =
    [('n', '\n'), ('t', '\t'), ('r', '\r'), ('0', '\0'), ('\\', '\\'), ('"', '"'), ('\'', '\'')];

/// The length of the literal that `input` starts with, quotes included, if it ends on its line.
pub(crate) fn literal_length(input: &str, quote: char) -> Option<usize> {
    let mut inside = input.strip_prefix(quote)?.char_indices().take_while(|(_, c)| *c != '\n');
    loop {
        match inside.next()? {
            (_, '\\') => drop(inside.next()?),
            (offset, c) if c == quote => return Some(offset + 2),
            _ => {}
        }
    }
}

/// The characters that the text between two quotes stands for, or else the place of a wrong escape in it.
pub(crate) fn unescaped(text: &str) -> Result<Vec<char>, Range<usize>> {
    let (mut found, mut rest) = (Vec::new(), text);
    while let Some((before, after)) = rest.split_once('\\') {
        let start = text.len() - after.len() - 1;
        let wrong = || start..start + 1 + after.chars().next().map_or(0, char::len_utf8);
        let (meant, later) = escape(after).ok_or_else(wrong)?;
        found.extend(before.chars().chain([meant]));
        rest = later;
    }
    found.extend(rest.chars());
    Ok(found)
}

/// The character that the text after a backslash starts by giving, and the rest.
fn escape(text: &str) -> Option<(char, &str)> {
    let Some(number) = text.strip_prefix("u{") else {
        return ESCAPES.iter().find_map(|(letter, meant)| Some((*meant, text.strip_prefix(*letter)?)));
    };
    let (digits, rest) = number.split_once('}').filter(|(digits, _)| !digits.starts_with('+'))?;
    Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest))
}

/// A literal that reads back as these characters.
fn quoted(characters: &[char], quote: char, only_ascii: bool) -> String {
    let spelt = |c: &char| match ESCAPES.iter().find(|(_, meant)| meant == c) {
        Some(_) if matches!(c, '"' | '\'') && *c != quote => c.to_string(),
        Some((letter, _)) => format!("\\{letter}"),
        None if c.is_ascii() && !c.is_ascii_control() => c.to_string(),
        // Rust's own escapes cover what is unprintable, or would combine with the character before it.
        None if !only_ascii && c.escape_debug().len() == 1 && is_read_as_written(&c.to_string()) => c.to_string(),
        None => c.escape_unicode().to_string(),
    };
    let inside: String = characters.iter().map(spelt).collect();
    if is_read_as_written(&inside) { format!("{quote}{inside}{quote}") } else { quoted(characters, quote, true) }
}

fn is_read_as_written(text: &str) -> bool {
    Plain::of(text).text == text
}

impl Signature {
    /// The function from numbers to characters. `None` before the library has it.
    pub fn character_constructor(&self) -> Option<Term> {
        Some(self.original_constant(CODE_POINT)?.term())
    }

    pub(crate) fn character(&self, c: char) -> Option<Term> {
        Term::app(&self.character_constructor()?, &self.nat_numeral(&u32::from(c).into())?).ok()
    }

    pub(crate) fn string(&self, characters: &[char]) -> Option<Term> {
        let list = Type::app(self.original_type("list")?, &[self.character(' ')?.ty()]).ok()?;
        let (nil, cons) = (Term::constant(self.original_constant("Nil")?, list).ok()?, self.original_constant("Cons")?);
        characters.iter().rev().try_fold(nil, |rest, c| apply_constant(cons, [&self.character(*c)?, &rest]).ok())
    }

    fn as_character(&self, term: &Term) -> Option<char> {
        let code = self.as_nat_numeral(as_unary(term, self.original_constant(CODE_POINT)?)?)?;
        char::from_u32(u32::try_from(code).ok()?)
    }

    fn as_string(&self, mut term: &Term) -> Option<Vec<char>> {
        let (_, character) = self.original_constant(CODE_POINT)?.ty().as_fun()?;
        (self.type_arguments(term.ty(), "list")? == [character]).then_some(())?;
        let (cons, mut characters) = (self.original_constant("Cons")?, Vec::new());
        while let Some((first, rest)) = as_binary(term, cons) {
            characters.push(self.as_character(first)?);
            term = rest;
        }
        self.is_original(as_constant(term)?, "Nil").then_some(characters)
    }

    /// The string or character literal that reads back as `term`, if there is one.
    pub(crate) fn as_literal(&self, term: &Term, only_ascii: bool) -> Option<String> {
        match self.as_character(term) {
            Some(c) => Some(quoted(&[c], '\'', only_ascii)),
            None => Some(quoted(&self.as_string(term)?, '"', only_ascii)),
        }
    }
}
