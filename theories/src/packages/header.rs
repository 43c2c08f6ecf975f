//! The name and the parameters of a new type, and the types that may be written under them.

use crate::commands::Command;
use crate::context::Space;
use crate::{Mistake, Result};
use peri_kernel::{Name, Term, Type};
use peri_syntax::ast::{TypeExpr, TypeExprKind};
use peri_syntax::{Elaborator, ErrorKind, MAX_PARTS, Signature, Span};
use rustc_hash::FxHashSet;

pub(super) struct Header {
    pub name: Name,
    pub span: Span,
    pub params: Vec<Name>,
}

impl Header {
    /// `name` or `name('a, 'b)`
    pub fn parse(command: &mut Command<'_>) -> Result<Header> {
        let (name, span) = command.new_name()?;
        command.context.claim(Space::Type, name, span)?;
        Ok(Header { name, span, params: command.type_params()? })
    }

    /// An elaborator that gives no inferred type the name of a parameter.
    pub fn elaborator<'a>(&self, signature: &'a Signature) -> Elaborator<'a> {
        let typed: Vec<Term> = self.params.iter().map(|param| Term::var("x", Type::var(*param))).collect();
        Elaborator::new(signature, &[]).in_context_of(&typed.iter().collect::<Vec<_>>())
    }

    /// A type that is written in full, with no type variable but the parameters.
    pub fn ty(&self, signature: &Signature, written: &TypeExpr) -> Result<Type> {
        let is_unbound = |part: &TypeExpr| matches!(part.kind, TypeExprKind::Var(var) if !self.params.contains(&var));
        if let Some(TypeExpr { kind: TypeExprKind::Var(var), span }) = find_part(written, &is_unbound) {
            return Err(self.unbound(*var).at(*span));
        }
        let ty = self.elaborator(signature).closed_type(written)?;
        if ty.vars().iter().any(|var| !self.params.contains(var)) {
            return Err(Mistake::Refused("this type must be written in full", None).at(written.span));
        }
        Ok(ty)
    }

    pub fn is_named_by(&self, written: &TypeExpr) -> bool {
        matches!(written.kind, TypeExprKind::Named(name, _) if name == self.name)
    }

    pub fn unbound(&self, variable: Name) -> Mistake {
        Mistake::UnboundTypeVariable { variable, owner: self.name }
    }
}

/// The first part of a written type, outermost first, that passes the test.
pub(super) fn find_part<'t>(written: &'t TypeExpr, test: &impl Fn(&TypeExpr) -> bool) -> Option<&'t TypeExpr> {
    let parts: &[TypeExpr] = match &written.kind {
        _ if test(written) => return Some(written),
        TypeExprKind::Named(_, args) => args,
        TypeExprKind::Infix(_, parts) => &parts[..],
        TypeExprKind::Hole | TypeExprKind::Var(_) => &[],
    };
    parts.iter().find_map(|part| find_part(part, test))
}

/// Refuses the second of two equal names.
pub(super) fn all_different(what: &'static str, names: impl IntoIterator<Item = (Name, Span)>) -> Result<()> {
    let mut seen = FxHashSet::default();
    match names.into_iter().find(|(name, _)| !seen.insert(*name)) {
        Some((name, span)) => Err(Mistake::Repeated { what, name }.at(span)),
        None => Ok(()),
    }
}

/// Refuses a declaration with too many constructors or arguments, given where each is written.
pub(super) fn within_limit(what: &'static str, parts: impl IntoIterator<Item = Span>) -> Result<()> {
    let excess = parts.into_iter().nth(MAX_PARTS);
    excess.map_or(Ok(()), |span| Err(ErrorKind::Limit { what, limit: MAX_PARTS }.at(span).into()))
}

/// The name `owner_role`, for a theorem or a lens that a declaration makes.
pub(super) fn derived(owner: Name, role: &str) -> Name {
    Name::new(&format!("{owner}_{role}"))
}
