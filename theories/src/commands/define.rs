//! `def`: a new constant, with an equation for it.

use super::Command;
use crate::context::Space;
use crate::error::Located;
use crate::{Context, Entry, Mistake, Origin, Result};
use peri_kernel::{Constant, Name, Term, Thm};
use peri_syntax::ast::{Expr, Param, TypeExpr};
use peri_syntax::{Declaration, Draft, Elaborator, Signature, Span};
use peri_tactics::logic::{as_var, free_vars, generalize_all, lambdas, unfold_at};

pub(super) fn def(command: &mut Command<'_>) -> Result<()> {
    let (name, span) = command.new_name()?;
    command.names.push(definition_name(name));
    let attributes = command.attributes()?;
    let (params, body) = command.definition(false)?;
    command.context.define(name, span, &params, &body, &attributes, &command.origin).map(drop)
}

impl Command<'_> {
    /// Reads `(x y : T) : U = body`, which ends the item unless it is a healthiness condition. The
    /// body of one of those has the type of its last parameter, if that is a predicate.
    pub fn definition(&mut self, is_condition: bool) -> Result<(Vec<Term>, Term)> {
        let params = self.parser.params()?;
        let result = if self.parser.eat(":") { Some(self.parser.ty()?) } else { None };
        if !["=", "≡", "⟺"].iter().any(|symbol| self.parser.eat(symbol)) {
            return Err(self.parser.unexpected("`=`").into());
        }
        let written = self.parser.term()?;
        if !is_condition {
            self.parser.expect_end()?;
        }

        self.unless_cut_short(self.elaborated(&params, result, &written, is_condition))
    }

    fn elaborated(
        &self,
        params: &[Param],
        result: Option<TypeExpr>,
        written: &Expr,
        is_condition: bool,
    ) -> Result<(Vec<Term>, Term)> {
        let signature = self.context.signature();
        let mut elaborator = Elaborator::new(signature, &[]);
        let params = self.context.declare_params(&mut elaborator, params)?;
        let predicate = match params.last() {
            Some(Draft::Var(_, ty)) if is_condition => {
                signature.type_arguments(elaborator.resolve(ty), "expr").and(Some(ty))
            }
            _ => None,
        };
        let body = match (result, predicate) {
            (Some(result), _) => elaborator.written_type(&result).and_then(|ty| elaborator.check(written, &ty))?,
            (None, Some(ty)) => elaborator.check(written, ty)?,
            (None, None) => elaborator.infer(written)?.0,
        };
        elaborator.finish()?;
        let params = params.iter().map(|param| elaborator.build(param)).collect::<peri_syntax::Result<Vec<_>>>()?;
        Ok((params, elaborator.build(&body)?))
    }
}

/// Each of many parameters rebuilds the body, which may take long.
fn watched_lambdas(params: &[Term], body: &Term) -> peri_tactics::Result<Term> {
    params.iter().rev().try_fold(body.clone(), |body, param| {
        peri_tactics::limits::watch()?;
        Ok(Term::lambda(param, &body)?)
    })
}

pub(crate) fn definition_name(constant: Name) -> Name {
    Name::new(&format!("{constant}_def"))
}

/// The dictionary variables that the elaborator put into `term`.
pub(crate) fn dictionaries_in(signature: &Signature, term: &Term) -> Vec<Term> {
    free_vars(term).into_iter().filter(|free| signature.dictionary(free.ty()).as_ref() == Some(free)).collect()
}

impl Context {
    /// A parameter without a type takes the one that `variable` gave its name, if any.
    pub(crate) fn declare_params(&self, elaborator: &mut Elaborator<'_>, params: &[Param]) -> Result<Vec<Draft>> {
        let mut drafts = Vec::new();
        for (i, param) in params.iter().enumerate() {
            if params[..i].iter().any(|earlier| earlier.name == param.name) {
                return Err(Mistake::Refused("two parameters have this name", None).at(param.span));
            }
            let (draft, ty) = elaborator.declare(param)?;
            if let Some(declared) =
                self.variables.iter().rfind(|v| as_var(v) == Some(param.name)).filter(|_| param.ty.is_none())
            {
                elaborator.require(&ty, &declared.ty().into(), param.span)?;
            }
            drafts.push(draft);
        }
        Ok(drafts)
    }

    /// Defines `name(params) = body`. The dictionaries that the body uses become implicit parameters.
    pub(crate) fn define(
        &mut self,
        name: Name,
        span: Span,
        params: &[Term],
        body: &Term,
        attributes: &[Name],
        origin: &Origin,
    ) -> Result<(Constant, Thm)> {
        let (constant, definition) = self.new_constant(name, span, &watched_lambdas(params, body).at(span)?)?;
        let applied = unfold_at(&definition, &params.iter().collect::<Vec<_>>()).at(span)?;
        let equation = generalize_all(params, &applied).at(span)?;
        self.add_definition(constant, equation.clone(), attributes, origin);
        Ok((constant, equation))
    }

    /// Declares a constant, and gives `⊢ constant(dictionaries) = value`.
    pub(crate) fn new_constant(&mut self, name: Name, span: Span, value: &Term) -> Result<(Constant, Thm)> {
        self.claim(Space::Constant, name, span)?;
        let dictionaries = dictionaries_in(self.signature(), value);
        let (constant, definition) = Constant::define(name, &lambdas(&dictionaries, value).at(span)?).at(span)?;
        self.declare(Declaration::Constant(constant));
        if !dictionaries.is_empty() {
            self.declare(Declaration::Implicit(constant));
        } else if self.signature().gives_set(value.ty()) {
            self.declare(Declaration::Value(constant, value.clone()));
        }
        Ok((constant, unfold_at(&definition, &dictionaries.iter().collect::<Vec<_>>()).at(span)?))
    }

    /// Records the equations that tactics unfold `constant` by, and names them `constant_def`.
    pub(crate) fn add_definition(&mut self, constant: Constant, equations: Thm, attributes: &[Name], origin: &Origin) {
        self.add(Entry::Definition { constant, equations: equations.clone(), origin: origin.clone() });
        self.add_theorem(definition_name(constant.name()), equations, attributes, origin);
    }
}
