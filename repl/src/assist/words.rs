//! Quick looks at typed text, which need no parser.

use peri_syntax::lexer;
use peri_theories::help::{Sort, defined};

pub fn is_keyword(word: &str) -> bool {
    defined().any(|entry| entry == (Sort::Command, word))
}

pub fn is_blank(text: &str) -> bool {
    lexer::blank(text).is_ok_and(|(rest, _)| rest.is_empty())
}

pub fn has_word(text: &str, word: &str) -> bool {
    let code = text.lines().flat_map(|line| line.split("--").next());
    code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_')).any(|it| it == word)
}

/// The word after an item's keyword.
pub fn name_in(item: &str) -> &str {
    let after_keyword = lexer::name(item).map_or(item, |(rest, _)| rest);
    lexer::name(after_keyword.trim_start()).map_or("", |(_, name)| name)
}
