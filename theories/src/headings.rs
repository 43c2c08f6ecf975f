//! Telling the commands `process` and `inductive` from the same words as names that a line happens to start with.
//! It must not know the notation in force, since a file is cut into items before that is known.

use peri_syntax::lexer;

/// These may follow a term, so none of them is what a heading names.
const INFIX_WORDS: &[&str] =
    &["div", "mod", "in", "notin", "is", "union", "inter", "setminus", "subseteq", "then", "else", "do", "by", "calc"];

/// After one of these, a term goes on.
const AWAITING: &[char] = &['=', ':', ',', '(', '•', '∧', '∨', '¬', '⇒', '⟹', '⇔', '⟺', '≡', '+', '*'];

/// Whether a line that starts with the word opens a command. The item so far is `before`, and `after` follows the word.
pub(crate) fn opens_process(before: &str, after: &str) -> bool {
    !goes_on(before) && past_heading(after).is_some_and(|rest| rest.starts_with(['=', '≡']))
}

/// Likewise. A heading needs its first rule only if the line is indented, so that a mistake there is the command's own.
pub(crate) fn opens_inductive(before: &str, after: &str, is_unindented: bool) -> bool {
    let has_rule = |rest: &str| rest.starts_with('|') && !rest.starts_with("|~|") || lexer::first_word(rest) == "and";
    let is_in_a_list = |rest: &str| rest.starts_with(['•', '@', ',', ')', '}', '∈']) || lexer::first_word(rest) == "in";
    let has_type = |rest: &&str| after[..after.len() - rest.len()].contains(':');
    let rest = past_heading(after).filter(has_type);
    !goes_on(before) && rest.is_some_and(|rest| has_rule(rest) || is_unindented && !is_in_a_list(rest))
}

fn goes_on(before: &str) -> bool {
    let last_line = before.lines().next_back().unwrap_or("");
    last_line.split_once("--").map_or(last_line, |(code, _)| code).trim_end().ends_with(AWAITING)
}

/// What follows `name [attributes] (params) : type`.
fn past_heading(text: &str) -> Option<&str> {
    let (rest, _) = lexer::name(past_blanks(text)).ok().filter(|(_, name)| !INFIX_WORDS.contains(name))?;
    let rest = past_brackets(past_brackets(past_blanks(rest), '[', ']')?, '(', ')')?;
    rest.strip_prefix(':').map_or(Some(rest), past_type)
}

/// A type is names, each perhaps with arguments, or brackets, with operators between them.
fn past_type(mut text: &str) -> Option<&str> {
    loop {
        let operand = past_blanks(text).trim_start_matches(['\'', '_']);
        let rest = past_brackets(past_blanks(lexer::name(operand).map_or(operand, |(rest, _)| rest)), '(', ')')?;
        match ["→", "->", "×", "><", "⇸", "+->", "+"].iter().find_map(|operator| rest.strip_prefix(operator)) {
            Some(next) => text = next,
            None => return Some(rest),
        }
    }
}

/// Skips a group in brackets if there is one. `None` if it is still open at an `=`, as no heading's is.
fn past_brackets(text: &str, open: char, close: char) -> Option<&str> {
    let (mut depth, mut rest) = (0usize, text);
    while depth > 0 || rest.len() == text.len() && rest.starts_with(open) {
        let next = rest.chars().next().filter(|next| *next != '=')?;
        depth = depth + usize::from(next == open) - usize::from(next == close);
        rest = past_blanks(&rest[next.len_utf8()..]);
    }
    Some(rest)
}

fn past_blanks(text: &str) -> &str {
    lexer::blank(text).map_or(text, |(rest, _)| rest)
}
