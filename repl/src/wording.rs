//! Laying out plain text.

use crate::terminal::width;

pub fn counted(count: impl ToString, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// `heading` and then `words` with commas between them, in lines that fit.
pub fn filled(heading: &str, words: impl IntoIterator<Item = String>) -> String {
    let (mut text, mut column) = (heading.to_owned(), heading.chars().count());
    for word in words {
        if column + word.chars().count() + 2 > width() {
            (text, column) = (text + "\n ", 1);
        }
        text += &format!(" {word},");
        column += word.chars().count() + 2;
    }
    text.trim_end_matches(',').to_owned()
}
