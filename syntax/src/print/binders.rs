//! Binders: their patterns, their ranges, and names for what they bind.

use super::{Doc, Printed, Site, Writer, text};
use crate::notation::{Form, Notation, level};
use crate::terms::{any_part, as_constant, as_var, mentions_name};
use peri_kernel::{Kind, Name, Term};
use pretty::RcDoc;

impl Writer<'_> {
    pub(super) fn declared_binder(&mut self, notation: &Notation, args: &[&Term]) -> Option<Printed> {
        let (symbol, (function, before)) = (self.symbol(notation.first_symbol()?.as_str()), args.split_last()?);
        let (pattern, body) = self.pattern(function)?;
        let heading = match (notation.form, before) {
            (Form::Binder, []) => symbol.append(" ").append(pattern),
            (Form::RangedBinder, [range]) if self.applied::<0>(range, "UNIV").is_some() => {
                symbol.append(" ").append(pattern)
            }
            (Form::RangedBinder, [range]) => symbol.append(" ").append(pattern).append(self.range(range)),
            (Form::IndexedBinder, [index]) => symbol.append(self.term(index).doc).append("] ").append(pattern),
            _ => return None,
        };
        Some(self.scope(heading, &body))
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
        let doc =
            heading.append(" ").append(self.symbol("•")).append(RcDoc::line().append(self.term(body).doc).nest(2));
        Printed { doc: doc.group(), level: level::BINDER, open: level::BINDER }
    }

    /// What an abstraction binds, and its body.
    pub(super) fn pattern(&mut self, function: &Term) -> Option<(Doc, Term)> {
        if let Some([curried]) = self.applied(function, "uncurry") {
            let (first, rest) = self.pattern(curried)?;
            let (second, body) = self.pattern(&rest)?;
            return Some((self.enclosed("(", vec![first, second], ")").doc, body));
        }
        let (variable, body) = self.open(function)?;
        let name = text(as_var(&variable)?);
        Some((if self.is_annotated(Site::Binder) { self.printer.typed(name, variable.ty()) } else { name }, body))
    }

    /// Opens an abstraction with a name that hides nothing that its body uses.
    pub(super) fn open(&self, function: &Term) -> Option<(Term, Term)> {
        let (Kind::Abs(hint, _), (domain, _)) = (function.kind(), function.ty().as_fun()?) else { return None };
        let signature = self.printer.signature;
        let hides_constant = |name: Name| {
            let plain = Name::new(name.as_str().trim_end_matches('\''));
            let is_it = |sub: &Term| as_constant(sub).is_some_and(|constant| constant.name() == plain);
            (signature.constant(plain).is_some() && any_part(function, is_it)) || !signature.fields(plain).is_empty()
        };
        let names = self.printer.bound_names(*hint).filter(|name| !hides_constant(*name));
        let mut variables = names.map(|name| Term::var(name, domain));
        let variable = variables.find(|variable| !mentions_name(function, variable))?;
        let body = function.open(&variable).ok()?;
        Some((variable, body))
    }
}
