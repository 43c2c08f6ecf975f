//! What a declaration says about its parts: `bot = true by rel_auto`, or `skip closure`.
//! It must not know how a part is proved.

use super::Part;
use crate::proof::{Proof, Scope};
use crate::{Mistake, Result};
use peri_kernel::Name;
use peri_syntax::ast::Expr;
use peri_syntax::{ErrorKind, Parser, Span, nearest};

/// A part that has a clause must be proved.
pub(super) struct Clause {
    pub part: Part,
    pub span: Span,
    /// `as name`
    pub name: Option<Name>,
    /// The value after `top =` or `bot =`, or what follows `cond assumes`.
    pub term: Option<Expr>,
    pub proof: Option<Proof>,
}

#[derive(Default)]
pub(super) struct Clauses {
    given: Vec<Clause>,
    skipped: Vec<Part>,
}

impl Clauses {
    pub fn parse(parser: &mut Parser<'_>, scope: &mut Scope<'_>) -> Result<Clauses> {
        let mut clauses = Clauses::default();
        while !parser.at_end() {
            if parser.eat("skip") {
                for (word, span) in parser.separated(",", Parser::name)? {
                    clauses.skipped.extend(skippable(word, span)?);
                }
                continue;
            }
            let clause = Clause::parse(parser, scope)?;
            if clauses.of(clause.part).is_some() {
                return Err(Mistake::Repeated { what: "part", name: clause.part.word().into() }.at(clause.span));
            }
            clauses.given.push(clause);
        }
        Ok(clauses)
    }

    pub fn of(&self, part: Part) -> Option<&Clause> {
        self.given.iter().find(|clause| clause.part == part)
    }

    pub fn skips(&self, part: Part) -> bool {
        self.skipped.contains(&part) && self.of(part).is_none()
    }
}

impl Clause {
    fn parse(parser: &mut Parser<'_>, scope: &mut Scope<'_>) -> Result<Clause> {
        let (word, span) = parser.name().map_err(|_| parser.unexpected("a part such as `idem`, or `skip`"))?;
        let part = part_called(word, span, "skip")?;
        if part == Part::Lattice {
            return Err(
                Mistake::Refused("the lattice follows from `idem` and `mono`, and needs no proof", None).at(span)
            );
        }
        let name = (part != Part::Commute && parser.eat("as")).then(|| parser.name()).transpose()?.map(|name| name.0);
        let has_term = match part {
            Part::Top | Part::Bot => parser.eat("=") || parser.eat("≡"),
            Part::Cond => parser.eat("assumes"),
            _ => false,
        };
        let term = has_term.then(|| parser.term()).transpose()?;
        let has_proof = Proof::starts_here(parser);
        Ok(Clause { part, span, name, term, proof: has_proof.then(|| Proof::parse(parser, scope)).transpose()? })
    }
}

fn skippable(word: Name, span: Span) -> Result<Vec<Part>> {
    if word.as_str() == "closure" {
        return Ok(Part::CLOSURE.to_vec());
    }
    match part_called(word, span, "closure")? {
        Part::Idem => Err(Mistake::Refused("a condition must be idempotent, so this cannot be skipped", None).at(span)),
        part => Ok(vec![part]),
    }
}

/// `other` is the one other word that could stand here.
fn part_called(name: Name, span: Span, other: &str) -> Result<Part> {
    let words = Part::ALL.iter().map(|part| part.word()).chain([other]).map(Name::new);
    let unknown = || ErrorKind::Unknown { what: "part", name, near: nearest(name, words) }.at(span).into();
    Part::ALL.into_iter().find(|part| part.word() == name.as_str()).ok_or_else(unknown)
}
