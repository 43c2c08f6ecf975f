//! `match` and `let`. Each arm but the last is `if fits_pattern(e, p) then let_pattern(e, p, b) else …`, so between
//! predicates a `match` is lifted to conditionals.

use super::coerce::Mode;
use super::demands::Demand;
use super::{Draft, Elaborator, Ty};
use crate::ast::{ARM, Expr, ExprKind, Param, Pattern};
use crate::patterns::{FITS, LET, is_wildcard};
use crate::{ErrorKind, Result, Span};
use peri_kernel::{Name, Type};

/// A checked arm. The pattern and the body are open in the variables.
struct Arm {
    variables: Vec<(Name, Ty)>,
    pattern: (Draft, Span),
    body: Draft,
}

impl Elaborator<'_> {
    /// `parts` are the subject and the arms. A `let` has one arm, and need not cover every value.
    pub(super) fn check_match(&mut self, whole: &Expr, parts: &[Expr], is_let: bool, expected: &Ty) -> Result<Draft> {
        let (span, was_unknown) = (whole.span, self.types.is_unknown(expected));
        let [subject, written @ ..] = parts else { return Err(ErrorKind::NotAPattern.at(span)) };
        let (subject, ty) = self.subject(subject, is_let)?;
        let arms = written.iter().map(|arm| self.arm(arm, &ty, expected)).collect::<Result<Vec<_>>>()?;
        // The arms have shown it to be a predicate, which is read in its own way.
        if was_unknown && self.parts_of("expr", expected).is_some() {
            return self.check(whole, expected);
        }
        let patterns = arms.iter().map(|arm| arm.pattern.clone()).collect();
        self.demands.push((Demand::Cases { patterns, is_total: !is_let }, span));

        let mut later = None;
        for Arm { variables, pattern, mut body } in arms.into_iter().rev() {
            let pattern = self.over_tuple(&variables, pattern.0, span)?;
            if variables.iter().any(|(name, _)| !is_wildcard(*name)) {
                let parts = vec![subject.clone(), pattern.clone(), self.over_tuple(&variables, body, span)?];
                body = Draft::Applied(self.library(LET, span)?, parts);
            }
            if let Some(otherwise) = later {
                let test = Draft::Applied(self.library(FITS, span)?, vec![subject.clone(), pattern]);
                body = Draft::Applied(self.library("ite", span)?, vec![test, body, otherwise]);
            }
            later = Some(body);
        }
        later.ok_or_else(|| ErrorKind::NotAPattern.at(span))
    }

    /// In `let P = a → Skip • …` the action stands for itself. Any other expression stands for its value.
    fn subject(&mut self, subject: &Expr, is_let: bool) -> Result<(Draft, Ty)> {
        let (outer, ty) = (self.observation.clone(), self.unknown());
        if let Some(observation) = self.observation.as_mut().filter(|_| is_let) {
            observation.mode = Mode::Dormant;
        }
        let draft = self.check(subject, &ty)?;
        self.observation = outer;
        let as_lens = || self.parts_of("lens", &ty).map(|(value, _)| value);
        let as_expression = self.parts_of("expr", &ty).map(|(_, value)| value);
        let as_expression = as_expression.filter(|value| !is_let || self.resolve(value) != Type::bool());
        match as_expression.or_else(as_lens).filter(|_| self.observation.is_some()) {
            Some(value) => Ok((self.coercion(&ty, &value, subject.span)?.of(draft), value)),
            None => Ok((draft, ty)),
        }
    }

    fn arm(&mut self, mut written: &Expr, subject: &Ty, expected: &Ty) -> Result<Arm> {
        let (mut variables, received) = (Vec::new(), self.received.len());
        while let ExprKind::Lambda(Pattern::Var(param), inner) = &written.kind {
            self.received.push(self.locals.len());
            // A type is written in the pattern itself.
            variables.push((param.name, self.declare(&Param { ty: None, ..param.clone() })?.1));
            written = inner;
        }
        let Some([pattern, body]) = written.library_arguments(ARM) else {
            return Err(ErrorKind::NotAPattern.at(written.span));
        };
        let observation = self.observation.take();
        let checked = self.check_unlifted(pattern, subject);
        self.observation = observation;
        let arm = Arm { pattern: (checked?, pattern.span), body: self.check(body, expected)?, variables };
        self.forget(arm.variables.len());
        self.received.truncate(received);
        Ok(arm)
    }

    /// The pattern's own type is found first, so that no part of it is taken for a formula about a state.
    fn check_unlifted(&mut self, pattern: &Expr, ty: &Ty) -> Result<Draft> {
        let own = self.unknown();
        let draft = self.check(pattern, &own)?;
        self.require(&own, ty, pattern.span).map(|()| draft)
    }

    /// `λ (x, y) • body`
    fn over_tuple(&self, variables: &[(Name, Ty)], body: Draft, span: Span) -> Result<Draft> {
        Ok(match variables {
            [] => Draft::Lambda("_".into(), self.library_type("unit", &[], span)?, Box::new(body)),
            [(name, ty)] => Draft::Lambda(*name, ty.clone(), Box::new(body)),
            [(name, ty), rest @ ..] => {
                let curried = Draft::Lambda(*name, ty.clone(), Box::new(self.over_tuple(rest, body, span)?));
                Draft::Applied(self.library("uncurry", span)?, vec![curried])
            }
        })
    }

    /// Refuses an arm that is never reached, and if the arms must cover every value, a case that is left out.
    pub(super) fn check_cases(&self, patterns: &[(Draft, Span)], is_total: bool) -> Result<Option<ErrorKind>> {
        let built = patterns.iter().map(|(pattern, span)| Ok((self.build(pattern)?, *span)));
        let missing = self.signature.missing_case(&built.collect::<Result<Vec<_>>>()?)?;
        Ok(missing.filter(|_| is_total).map(ErrorKind::MissingCase))
    }
}
