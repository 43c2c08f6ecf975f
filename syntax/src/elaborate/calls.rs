//! Names and calls: what the head means, and how the arguments fit it.

use super::agenda::Pending;
use super::coerce::Mode;
use super::solve::Overload;
use super::{Draft, Elaborator, Ty};
use crate::ast::{Expr, ExprKind};
use crate::parse::tuple;
use crate::{ErrorKind, Result, Span, nearest};
use peri_kernel::{Constant, Name, Type};

impl Elaborator<'_> {
    pub(super) fn check_call(&mut self, expr: &Expr, expected: &Ty) -> Result<Draft> {
        let (mut head, mut args) = (expr, Vec::<&Expr>::new());
        loop {
            match &head.kind {
                ExprKind::Call(function, more) => {
                    args.splice(0..0, more);
                    head = function;
                }
                ExprKind::Dot(function, value) if self.field_path(head).is_none() && !self.selects(function, value) => {
                    args.insert(0, value);
                    head = function;
                }
                _ => break,
            }
        }
        let (mut function, mut ty) = self.relation_power(head, &args, expected).map_or_else(|| self.head(head), Ok)?;
        let mut rest = args.as_slice();
        loop {
            let mut params = Vec::new();
            while let Some((param, result)) = self.types.as_fun(&ty).filter(|_| params.len() < rest.len()) {
                params.push(param);
                ty = result;
            }
            // `P(s, s')` passes one pair.
            if let [.., last] = params.as_slice()
                && rest.len() > params.len()
                && self.parts_of("pair", last).is_some()
                && self.applier(&ty).is_none()
                && !self.types.is_unknown(&ty)
            {
                let (single, paired) = rest.split_at(params.len() - 1);
                let pair = tuple(expr.span, paired.iter().copied().cloned().collect());
                let args: Vec<&Expr> = single.iter().copied().chain([&pair]).collect();
                return self.finish_call(expr, head, function, &args, &params, &ty, expected);
            }
            let (now, later) = rest.split_at(params.len());
            if later.is_empty() {
                return self.finish_call(expr, head, function, now, &params, &ty, expected);
            }
            function = self.apply(function, now, &params, &ty)?;
            if self.types.as_fun(&ty).is_none() {
                (function, ty) = self.as_function(function, ty, head.span)?;
            }
            rest = later;
        }
    }

    /// The expected type goes into the arguments if the result's form is known without them.
    #[expect(clippy::too_many_arguments, reason = "the parts of one call")]
    fn finish_call(
        &mut self,
        call: &Expr,
        head: &Expr,
        function: Draft,
        args: &[&Expr],
        params: &[Ty],
        result: &Ty,
        expected: &Ty,
    ) -> Result<Draft> {
        self.guess_predicate(head, result, expected)?;
        if self.observation.is_some() && self.types.is_unknown(result) {
            let applied = self.apply(function, args, params, result)?;
            return Ok(self.coercion(result, expected, call.span)?.of(applied));
        }
        let coercion = self.coercion(result, expected, call.span)?;
        let applied = self.operands_of(head, |this| this.apply(function, args, params, result))?;
        self.note_demand(head, args, &applied);
        Ok(coercion.of(applied))
    }

    fn apply(&mut self, function: Draft, args: &[&Expr], params: &[Ty], result: &Ty) -> Result<Draft> {
        if let Draft::Overloaded(id) = function {
            self.settle_overload(id)?;
        }
        let takes_predicates = params.iter().chain([result]).any(|ty| self.parts_of("expr", ty).is_some());
        let outer = self.observation.clone();
        if let Some(observation) = self.observation.as_mut().filter(|_| takes_predicates) {
            observation.mode = Mode::Dormant;
        }
        // In `F(false)` or `{true, P}` the other arguments say whether a formula is a predicate.
        let mut order: Vec<usize> = (0..args.len()).collect();
        order.sort_by_key(|i| self.types.is_unknown(&params[*i]) && self.is_formula(args[*i]));
        let mut checked: Vec<(usize, Draft)> =
            order.into_iter().map(|i| Ok((i, self.check(args[i], &params[i])?))).collect::<Result<_>>()?;
        checked.sort_by_key(|(i, _)| *i);
        self.observation = outer;
        if let Draft::Overloaded(id) = function {
            self.settle_overload(id)?;
        }
        Ok(checked.into_iter().fold(function, |function, (_, arg)| Draft::app(function, arg)))
    }

    fn head(&mut self, head: &Expr) -> Result<(Draft, Ty)> {
        let span = head.span;
        self.note_head(head);
        if let Some(read) = self.read_variable(head)? {
            return Ok(read);
        }
        let constant = match &head.kind {
            ExprKind::Name(name) => match self.local(*name) {
                Some((_, ty)) => return Ok((Draft::Var(*name, ty.clone()), ty)),
                None => self.named_constant(*name, span)?,
            },
            ExprKind::Exact(name) => return Ok(self.constant(self.named_constant(*name, span)?, 0, span)),
            ExprKind::Library("iff") => {
                let ty = Ty::fun(Ty::bool(), Ty::fun(Ty::bool(), Ty::bool()));
                return Ok((Draft::Const { constant: Constant::equality(), ty: ty.clone(), implicit: 0, span }, ty));
            }
            ExprKind::Library(name) => self.library(name, span)?,
            ExprKind::Notation(constant) => *constant,
            ExprKind::Value(term) => return Ok((Draft::Value(term.clone()), term.ty().into())),
            ExprKind::Dot(record, field) => return self.select(record, field),
            ExprKind::Typed(inner, written) => {
                let ty = self.written_type(written)?;
                return Ok((self.check(inner, &ty)?, ty));
            }
            _ => {
                let ty = self.unknown();
                return Ok((self.check(head, &ty)?, ty));
            }
        };
        let Some(variants) = self.signature.variants(constant) else {
            return Ok(self.constant(constant, self.signature.implicit_count(constant), span));
        };
        let types: Vec<Type> = variants.iter().map(|variant| self.signature.visible_type(*variant)).collect();
        let ty = self.types.common(&types, &mut Vec::new());
        self.pending.push(Pending::Overload(self.overloads.len()));
        self.overloads.push(Overload { base: constant, ty: ty.clone(), span, chosen: None });
        Ok((Draft::Overloaded(self.overloads.len() - 1), ty))
    }

    pub(super) fn named_constant(&self, name: Name, span: Span) -> Result<Constant> {
        self.signature.constant(name).ok_or_else(|| {
            let known = self.locals.iter().map(|local| local.0).chain(self.signature.constant_names());
            ErrorKind::Unknown { what: "name", name, near: nearest(name, known) }.at(span)
        })
    }

    pub(super) fn constant(&mut self, constant: Constant, implicit: usize, span: Span) -> (Draft, Ty) {
        let mut ty = self.instance(constant.ty(), &mut Vec::new());
        for _ in 0..implicit {
            if let Some((dictionary, rest)) = self.types.as_fun(&ty) {
                self.dictionaries.push(dictionary);
                ty = rest;
            }
        }
        (Draft::Const { constant, ty: ty.clone(), implicit, span }, ty)
    }
}
