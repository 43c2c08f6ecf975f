//! `match` and `let`, from the conditionals that they stand for.

use super::{Doc, Printed, Writer, text};
use crate::patterns::{FITS, LET, Shape, is_wildcard};
use peri_kernel::{Kind, Term};
use pretty::RcDoc;

/// The name of the variable that is printed as `_`.
pub(super) const WILDCARD: &str = "%_";

/// `if fits_pattern(subject, pattern) then yes else no`
struct Test {
    subject: Term,
    pattern: Term,
    yes: Term,
    no: Term,
}

impl Writer<'_> {
    pub(super) fn matching(&mut self, term: &Term) -> Option<Printed> {
        if let Some([subject, pattern, body]) = self.applied(term, LET) {
            let [pattern, body] = self.in_scope([pattern, body])?;
            let heading = text("let ").append(self.term(&pattern).doc).append(" = ").append(self.term(subject).doc);
            return Some(self.scope(heading, &body));
        }
        let [first, second, _] = self.applied(term, "ite").or_else(|| self.applied(term, "cond"))?;
        let is_test = |it: &Term| self.printer.signature.has_head(it, FITS);
        let guard = self.applied::<1>(second, "Expr").map(|[function]| function);
        let observation = match guard.map(|function| (function.kind(), function.ty().as_fun())) {
            _ if is_test(first) => None,
            Some((Kind::Abs(_, body), Some((alphabet, _)))) if is_test(body) => {
                Some(Term::var(format!("%{}", self.budget).as_str(), alphabet))
            }
            _ => return None,
        };
        let subject = self.test(term, observation.as_ref())?.subject;
        let (arms, last) = self.arms(term, &subject, observation.as_ref())?;
        let heading = text("match ").append(self.subject(&subject, observation)?).append(" with");

        let shapes = Vec::from_iter(arms.iter().filter_map(|[pattern, _]| self.printer.signature.shape(pattern)));
        let mut lines = Vec::new();
        for [pattern, body] in &arms {
            let pattern = self.term(pattern).doc;
            lines.push(self.arm(pattern, body));
        }
        if let Some(body) = last {
            lines.push(self.arm(text(self.last_case(shapes)), &body));
        }
        let doc = heading.append(RcDoc::concat(lines).nest(2)).append(RcDoc::line()).append("end");
        Some(Printed::atom(doc.group()))
    }

    fn subject(&mut self, subject: &Term, observation: Option<Term>) -> Option<Doc> {
        let Some(observation) = observation.filter(|it| subject.has_free(it)) else {
            return Some(self.term(subject).doc);
        };
        let outer = self.observation.replace(observation.clone());
        let printed = self.is_hidden(subject, &observation).then(|| self.term(subject).doc);
        self.observation = outer;
        printed
    }

    fn arm(&mut self, pattern: Doc, body: &Term) -> Doc {
        let heading = text("| ").append(pattern).append(" ").append(self.symbol("⇒"));
        RcDoc::line().append(heading.append(RcDoc::line().append(self.term(body).doc).nest(4)).group())
    }

    /// The pattern of a last arm that binds nothing is not kept. It is the one case that is left, or else `_`.
    fn last_case(&self, mut shapes: Vec<Shape>) -> String {
        let signature = self.printer.signature;
        let Ok(Some(missing)) = signature.uncovered(&shapes, &Shape::Any) else { return "_".to_owned() };
        let spelt = signature.spell(&missing);
        shapes.push(missing);
        let can_be_written = spelt.is_ascii() || !self.printer.ascii;
        if can_be_written && self.covers(&shapes) { spelt } else { "_".to_owned() }
    }

    fn covers(&self, shapes: &[Shape]) -> bool {
        matches!(self.printer.signature.uncovered(shapes, &Shape::Any), Ok(None))
    }

    /// The patterns and bodies, and the body of a last arm that binds nothing.
    fn arms(&self, term: &Term, subject: &Term, observation: Option<&Term>) -> Option<(Vec<[Term; 2]>, Option<Term>)> {
        let (mut arms, mut rest) = (Vec::new(), term.clone());
        while let Some(test) = self.test(&rest, observation).filter(|test| test.subject == *subject) {
            arms.push(match self.binding(&test.yes, subject, observation) {
                Some([pattern, body]) if pattern == test.pattern => self.in_scope([&pattern, &body])?,
                _ => [self.in_scope([&test.pattern]).map(|[pattern]| pattern)?, test.yes],
            });
            rest = test.no;
        }
        if let Some([pattern, body]) = self.binding(&rest, subject, observation) {
            arms.push(self.in_scope([&pattern, &body])?);
            let shapes = arms.iter().map(|[pattern, _]| self.printer.signature.shape(pattern));
            if self.covers(&shapes.collect::<Option<Vec<_>>>()?) {
                return Some((arms, None));
            }
            arms.pop();
        }
        Some((arms, Some(rest)))
    }

    /// Between predicates, the subject is read at the `observation`.
    fn test(&self, term: &Term, observation: Option<&Term>) -> Option<Test> {
        let (condition, yes, no) = match observation {
            None => self.applied(term, "ite").map(|[condition, yes, no]| (condition.clone(), yes, no))?,
            Some(observation) => {
                let [yes, guard, no] = self.applied(term, "cond")?;
                (self.applied::<1>(guard, "Expr")?[0].open(observation).ok()?, yes, no)
            }
        };
        let [subject, pattern] = self.applied(&condition, FITS)?.map(Term::clone);
        Some(Test { subject, pattern, yes: yes.clone(), no: no.clone() })
    }

    /// The pattern and the body, if `term` takes this subject apart.
    fn binding(&self, term: &Term, subject: &Term, observation: Option<&Term>) -> Option<[Term; 2]> {
        let at_state = || {
            let (observation, [function]) = (observation?, self.applied(term, "Expr")?);
            let evaluated = function.open(observation).ok()?;
            self.applied(&evaluated, "eval").filter(|[_, at]| *at == observation).map(|[call, _]| call.clone())
        };
        let call = at_state().unwrap_or_else(|| term.clone());
        let [own, pattern, body] = self.applied(&call, LET)?;
        (own == subject).then(|| [pattern.clone(), body.clone()])
    }

    /// The bodies of a pattern, and perhaps of a term in its scope, with one name for each variable.
    fn in_scope<const N: usize>(&self, functions: [&Term; N]) -> Option<[Term; N]> {
        let firsts = functions.map(|function| self.printer.signature.first_of_tuple(function));
        let ((first, has_more), abstractions) = (firsts[0], firsts.map(|(abstraction, _)| abstraction));
        let Kind::Abs(hint, _) = abstractions[N - 1].kind() else { return None };
        firsts.iter().all(|(_, more)| *more == has_more).then_some(())?;
        let wildcard = Term::var(WILDCARD, first.ty().as_fun()?.0);
        let is_unused = |body: &&Term| body.open(&wildcard).is_ok_and(|it| !it.has_free(&wildcard));
        let is_anonymous = abstractions.get(1).is_none_or(|body| is_wildcard(*hint) && is_unused(body));
        let variable = if is_anonymous { wildcard.clone() } else { self.bound_variable(&abstractions)? };
        let opened = abstractions.iter().map(|it| it.open(&variable).ok()).collect::<Option<Vec<_>>>()?;
        let opened: [Term; N] = opened.try_into().ok()?;
        if has_more { self.in_scope(opened.each_ref()) } else { Some(opened) }
    }
}
