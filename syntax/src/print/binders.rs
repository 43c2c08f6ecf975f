//! Binders: their patterns, their ranges, and names for what they bind.

use super::{Doc, Printed, Site, Writer, text};
use crate::notation::{Form, Notation, Piece, level};
use crate::terms::{any_part, as_constant, as_var, mentions_name};
use peri_kernel::{Kind, Name, Term};
use pretty::RcDoc;

impl Writer<'_> {
    pub(super) fn declared_binder(&mut self, notation: &Notation, args: &[&Term]) -> Option<Printed> {
        let (index_count, body_count) = notation.holes_around_binding();
        let (indices, rest) = args.split_at_checked(index_count)?;
        let (range, functions) = rest.split_at_checked(usize::from(notation.form == Form::RangedBinder))?;
        (functions.len() == body_count).then_some(())?;
        let (mut binding, bodies) = self.shared_pattern(functions)?;
        if let Some(range) = range.first().filter(|range| self.applied::<0>(range, "UNIV").is_none()) {
            binding = binding.append(self.range(range));
        }
        let mut holes: Vec<Doc> = indices.iter().map(|index| self.term(index).doc).collect();
        holes.push(binding);
        holes.extend(bodies.iter().map(|body| self.term(body).doc));

        let (mut holes, mut heading, mut body) = (holes.into_iter(), RcDoc::nil(), None::<Doc>);
        let mut pieces = self.pieces(notation).iter().peekable();
        while let (Some(piece), 1..) = (pieces.next(), holes.len()) {
            let is_binding_next = body.is_none() && holes.len() == body_count + 1;
            let doc = match piece {
                Piece::Symbol(symbol) if ["•", "@"].contains(&symbol.as_str()) && body.is_none() => {
                    pieces.next_if_eq(&&Piece::Space);
                    body = Some(RcDoc::line());
                    continue;
                }
                Piece::Symbol(symbol) if is_binding_next && pieces.peek() == Some(&&Piece::Hole) => {
                    self.symbol(symbol.as_str()).append(" ")
                }
                Piece::Symbol(symbol) => self.symbol(symbol.as_str()),
                Piece::Space if body.is_none() && holes.len() == body_count => RcDoc::nil(),
                Piece::Space => text(" "),
                Piece::Hole => holes.next()?,
            };
            match body {
                Some(earlier) => body = Some(earlier.append(doc)),
                None => heading = heading.append(doc),
            }
        }
        Some(self.scoped(heading, body?))
    }

    /// What several abstractions bind, under one name or tuple, and their bodies.
    fn shared_pattern(&mut self, functions: &[&Term]) -> Option<(Doc, Vec<Term>)> {
        let curried = functions.iter().map(|function| Some(self.applied::<1>(function, "uncurry")?[0]));
        if let Some(curried) = curried.collect::<Option<Vec<_>>>().filter(|all| !all.is_empty()) {
            let (first, rest) = self.shared_pattern(&curried)?;
            let (second, bodies) = self.shared_pattern(&Vec::from_iter(&rest))?;
            return Some((self.enclosed("(", vec![first, second], ")").doc, bodies));
        }
        let variable = self.bound_variable(functions)?;
        let bodies = functions.iter().map(|function| function.open(&variable).ok()).collect::<Option<_>>()?;
        let name = text(as_var(&variable)?);
        Some((if self.is_annotated(Site::Binder) { self.printer.typed(name, variable.ty()) } else { name }, bodies))
    }

    fn range(&mut self, set: &Term) -> Doc {
        text(" ").append(self.symbol("∈")).append(" ").append(self.term(set).at_least(level::COMPARE + 1).doc)
    }

    /// `symbol x, y • body`, taking in each abstraction that `again` finds in the body.
    pub(super) fn binder(&mut self, symbol: &str, function: &Term, again: impl Fn(&Term) -> Option<Term>) -> Printed {
        let (mut patterns, mut body, mut next) = (Vec::new(), function.clone(), Some(function.clone()));
        while let Some((pattern, inner)) = next.and_then(|function| self.pattern(&function)) {
            patterns.push(pattern);
            next = if symbol == "λ" { Some(inner.clone()) } else { again(&inner) };
            body = inner;
        }
        if patterns.is_empty() {
            return Printed::atom(text("..."));
        }
        self.scope(self.symbol(symbol).append(" ").append(RcDoc::intersperse(patterns, ", ")), &body)
    }

    pub(super) fn scope(&mut self, heading: Doc, body: &Term) -> Printed {
        let body = RcDoc::line().append(self.term(body).doc);
        self.scoped(heading, body)
    }

    fn scoped(&self, heading: Doc, body: Doc) -> Printed {
        let doc = heading.append(" ").append(self.symbol("•")).append(body.nest(2));
        Printed { doc: doc.group(), level: level::BINDER, open: level::BINDER }
    }

    /// What an abstraction binds, and its body.
    pub(super) fn pattern(&mut self, function: &Term) -> Option<(Doc, Term)> {
        let (pattern, mut bodies) = self.shared_pattern(&[function])?;
        Some((pattern, bodies.pop()?))
    }

    /// Opens an abstraction with a name that hides nothing that its body uses.
    pub(super) fn open(&self, function: &Term) -> Option<(Term, Term)> {
        let variable = self.bound_variable(&[function])?;
        let body = function.open(&variable).ok()?;
        Some((variable, body))
    }

    /// A variable for all these abstractions, whose name hides nothing that their bodies use.
    pub(super) fn bound_variable(&self, functions: &[&Term]) -> Option<Term> {
        let hint = |function: &&Term| if let Kind::Abs(hint, _) = function.kind() { Some(*hint) } else { None };
        let (hint, domain) =
            (*functions.iter().map(hint).collect::<Option<Vec<_>>>()?.last()?, functions[0].ty().as_fun()?.0);
        let signature = self.printer.signature;
        let hides_constant = |name: Name| {
            let plain = Name::new(name.as_str().trim_end_matches('\''));
            let is_it = |sub: &Term| as_constant(sub).is_some_and(|constant| constant.name() == plain);
            (signature.constant(plain).is_some() && functions.iter().any(|function| any_part(function, is_it)))
                || !signature.fields(plain).is_empty()
                || matches!(name.as_str(), "true" | "false")
        };
        let names = self.printer.bound_names(hint).filter(|name| !hides_constant(*name));
        let mut variables = names.map(|name| Term::var(name, domain));
        variables.find(|variable| !functions.iter().any(|function| mentions_name(function, variable)))
    }
}
