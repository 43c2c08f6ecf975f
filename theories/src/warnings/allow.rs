//! The attribute `allow(name, …)`, which silences those warnings for one item of any kind.

use super::Concern;
use peri_kernel::Name;
use peri_syntax::lexer::TokenKind;
use peri_syntax::{ErrorKind, Parser, Result, nearest};

/// Takes each `allow(…)` out of the attributes, which follow the item's keyword or its name. The
/// command then reads what is left, so it need not take attributes itself.
pub(crate) fn take_allowances(parser: &mut Parser<'_>) -> Result<Vec<Concern>> {
    let Some(open) = (0..2).find(|ahead| parser.is_at(*ahead, "[")) else { return Ok(Vec::new()) };
    let (mut allowed, mut ahead) = (Vec::new(), open + 1);
    while parser.name_at(ahead).is_some() || parser.is_at(ahead, ",") {
        if !(parser.is_at(ahead, "allow") && parser.is_at(ahead + 1, "(")) {
            ahead += 1;
            continue;
        }
        let mut end = ahead + 1;
        while end == ahead + 1 || parser.is_at(end, ",") {
            allowed.push(concern(parser, end + 1)?);
            end += 2;
        }
        if !parser.is_at(end, ")") {
            return Err(expected(parser, end, "`,` or `)`"));
        }
        // One comma goes with it, or else the brackets.
        match (parser.is_at(ahead - 1, ","), parser.is_at(end + 1, ",")) {
            (_, true) => parser.discard(ahead..end + 2),
            (true, false) => parser.discard(ahead - 1..end + 1),
            (false, false) if ahead == open + 1 && parser.is_at(end + 1, "]") => {
                parser.discard(open..end + 2);
                break;
            }
            (false, false) => return Err(expected(parser, end + 1, "`,` or `]`")),
        }
    }
    Ok(allowed)
}

fn concern(parser: &Parser<'_>, ahead: usize) -> Result<Concern> {
    let name = parser.name_at(ahead).ok_or_else(|| expected(parser, ahead, "the name of a warning"))?;
    let known = Concern::ALL.iter().find(|(_, own)| *own == name.as_str()).map(|(concern, _)| *concern);
    known.ok_or_else(|| {
        let near = nearest(name, Concern::ALL.map(|(_, own)| Name::new(own)));
        ErrorKind::Unknown { what: "warning", name, near }.at(parser.peek_at(ahead).span)
    })
}

fn expected(parser: &Parser<'_>, ahead: usize, what: &str) -> peri_syntax::Error {
    let token = parser.peek_at(ahead);
    let found = match token.kind {
        TokenKind::End => "the end of the item".to_owned(),
        _ => format!("`{}`", parser.text(token.span)),
    };
    ErrorKind::Expected { expected: what.to_owned(), found }.at(token.span)
}
