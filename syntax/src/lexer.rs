//! Tokens. Which symbols exist depends on the notation declared so far.

use crate::characters::{Plain, is_invisible};
use crate::strings::{literal_length, unescaped};
use crate::{ErrorKind, Signature, Span};
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while, take_while1};
use nom::character::complete::{char, digit1, satisfy};
use nom::combinator::recognize;
use nom::multi::{many0_count, many1_count};
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};
use peri_kernel::Name;
use unicode_normalization::char::is_combining_mark;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// With any primes.
    Name(Name),
    TypeVar(Name),
    Number,
    /// In double quotes; or one character in single quotes, if that is no type variable.
    Text,
    /// In its Unicode spelling, however it was written.
    Symbol(Name),
    /// Starts no token. The parser reports it when it gets there.
    Stray(char),
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
    /// Nothing separates it from the token before.
    pub touches: bool,
    pub starts_line: bool,
}

impl Token {
    pub(crate) fn unexpected(self, source: &str, expected: &str) -> crate::Error {
        let written = source[self.span.start..self.span.end].chars().next();
        let quote = written.filter(|c| QUOTES.contains(*c));
        let found = match self.kind {
            TokenKind::Stray(_) if written.is_none() => return ErrorKind::Stopped.at(self.span),
            TokenKind::Stray(_) if let Some(quote) = quote => return ErrorKind::Quoted(quote).at(self.span),
            TokenKind::TypeVar(_) if let Some(quote) = quote.filter(|_| expected == "a term") => {
                return ErrorKind::Quoted(quote).at(self.span);
            }
            TokenKind::Stray(c) => return ErrorKind::Character(c).at(self.span),
            TokenKind::End => "the end of the item".to_owned(),
            _ => format!("`{}`", &source[self.span.start..self.span.end]),
        };
        ErrorKind::Expected { expected: expected.to_owned(), found }.at(self.span)
    }
}

/// What word processors, Isabelle and HOL put around a term.
const QUOTES: &str = "'`‘’‚‛‹›«»";

type Lexed<'a> = IResult<&'a str, &'a str, ()>;

/// Room for these is always kept.
const TOKENS_TO_END: usize = 2;

/// Letters that are binders even when a name follows at once, as in `λx`, unless they start a Greek word.
const BINDER_LETTERS: [char; 3] = ['λ', 'μ', 'ν'];

fn continues_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || is_combining_mark(c)
}

/// White space, or a character that takes up none.
pub fn is_space(c: char) -> bool {
    c.is_whitespace() || is_invisible(c)
}

/// The name at the start of `input`, with its primes.
pub fn name(input: &str) -> Lexed<'_> {
    let is_greek_word = input.chars().take(3).filter(|c| ('\u{386}'..='\u{3ce}').contains(c)).count() == 3;
    let first = satisfy(|c| c.is_alphabetic() && (is_greek_word || !BINDER_LETTERS.contains(&c)));
    recognize((first, take_while(continues_name), take_while(|c| c == '\''))).parse(input)
}

/// The white space and `--` comments at the start of `input`.
pub fn blank(input: &str) -> Lexed<'_> {
    let comment = preceded(tag("--"), take_till(|c| c == '\n'));
    recognize(many0_count(alt((take_while1(is_space), comment)))).parse(input)
}

/// The name that `input` starts with after any blanks, or nothing.
pub fn first_word(input: &str) -> &str {
    name(blank(input).map_or(input, |(rest, _)| rest)).map_or("", |(_, word)| word)
}

/// A quoted text in which a backslash is no escape, as in the template `"_ \"`.
fn template(input: &str) -> Lexed<'_> {
    recognize(delimited(char('"'), take_till(|c| c == '"' || c == '\n'), char('"'))).parse(input)
}

/// The length of the string or the character that `input` starts with.
fn literal(input: &str) -> Option<usize> {
    let is_one_character = |length: &usize| unescaped(&input[1..length - 1]).is_ok_and(|it| it.len() == 1);
    literal_length(input, '"').or_else(|| literal_length(input, '\'').filter(is_one_character))
}

/// The tokens of `source[range]`, ending in [`TokenKind::End`]. Where a limit stops the reading, the
/// last but one is a stray without width, which no rule accepts.
pub fn tokens(signature: &Signature, source: &str, range: Span) -> Vec<Token> {
    let plain = Plain::of(source.get(range.start..range.end).unwrap_or_default());
    let written = |offset| source.floor_char_boundary(range.start + plain.written_offset(offset));
    let (mut found, mut end) = (Vec::new(), 0);
    let has_templates = first_word(&plain.text) == "notation";
    loop {
        let input = &plain.text[end..];
        let (rest, skipped) = blank(input).unwrap_or((input, ""));
        let (kind, length) = match template(rest) {
            Ok((_, quoted)) if has_templates => (TokenKind::Text, quoted.len()),
            _ => token(signature, rest),
        };
        let start = if kind == TokenKind::End { end } else { end + skipped.len() };
        end = start + length;
        let starts_line = found.is_empty() || skipped.contains('\n');
        let span = Span { start: written(start), end: written(end) };
        found.push(Token { kind, span, touches: skipped.is_empty(), starts_line });
        if kind == TokenKind::End {
            return found;
        } else if crate::watch::must_stop() || found.try_reserve(TOKENS_TO_END + 1).is_err() {
            let span = Span { start: span.end, ..span };
            let last = |kind| Token { kind, span, touches: false, starts_line: false };
            found.extend::<[Token; TOKENS_TO_END]>([TokenKind::Stray('\0'), TokenKind::End].map(last));
            return found;
        }
    }
}

fn token(signature: &Signature, input: &str) -> (TokenKind, usize) {
    let Some(first) = input.chars().next() else { return (TokenKind::End, 0) };
    let word = shadowed_name(signature, input).or(name(input).ok().map(|(_, word)| word)).unwrap_or("");
    let spellings = signature.spellings.get(&first).into_iter().flatten();
    let symbol = spellings.filter(|(spelling, _)| spells(input, spelling.as_str())).max_by_key(|s| s.0.as_str().len());
    match symbol {
        Some((spelling, symbol)) if spelling.as_str().len() >= word.len() => {
            return (TokenKind::Symbol(*symbol), spelling.as_str().len());
        }
        _ if !word.is_empty() => return (TokenKind::Name(word.into()), word.len()),
        _ => {}
    }
    if let Ok((_, var)) = preceded(char('\''), name).parse(input) {
        (TokenKind::TypeVar(var.into()), var.len() + 1)
    } else if let Ok((_, digits)) = digit1::<_, ()>(input) {
        (TokenKind::Number, digits.len())
    } else if let Some(length) = literal(input) {
        (TokenKind::Text, length)
    } else {
        (TokenKind::Stray(first), first.len_utf8())
    }
}

/// `c#1`, if it names a constant or a type that has been shadowed.
fn shadowed_name<'a>(signature: &Signature, input: &'a str) -> Option<&'a str> {
    let (_, word) = recognize((alt((name, digit1)), many1_count((char('#'), digit1)))).parse(input).ok()?;
    let alias = Name::new(word);
    (signature.constant(alias).is_some() || signature.types.contains_key(&alias)).then_some(word)
}

/// Whether `word`, standing alone, is read as that name rather than as a symbol or as several tokens.
pub(crate) fn is_name(signature: &Signature, word: Name) -> bool {
    token(signature, word.as_str()).0 == TokenKind::Name(word)
}

/// A symbol such as `¬r` is read only before a space and an operand, so that `¬r ∧ p` and `¬ready`
/// still negate a variable.
fn spells(input: &str, spelling: &str) -> bool {
    let Some(after) = input.strip_prefix(spelling) else { return false };
    if spelling.starts_with(char::is_alphabetic) || !spelling.ends_with(char::is_alphabetic) {
        return true;
    }
    let operand = after.trim_start();
    let is_keyword = name(operand).is_ok_and(|(_, word)| ["by", "proof", "then", "else", "is"].contains(&word));
    operand.len() < after.len() && !is_keyword && operand.starts_with(|c| continues_name(c) || "([⟨¬∀∃⨅⨆".contains(c))
}
