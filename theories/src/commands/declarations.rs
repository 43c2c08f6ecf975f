//! Commands that change how text is read or which rules tactics use, and prove nothing.

use super::Command;
use crate::error::Located;
use crate::internal::INTERNAL;
use crate::proof::trail::{self, Role};
use crate::weak::{MARK, WEAK};
use crate::{Entry, Mistake, Result};
use peri_kernel::{Constant, Name, Term};
use peri_syntax::lexer::TokenKind;
use peri_syntax::notation::{Grouping, Template};
use peri_syntax::terms::{as_type_app, split_function};
use peri_syntax::{Declaration, Elaborator, ErrorKind, Parser, Span, nearest};

impl Command<'_> {
    /// Reads the name of an existing constant.
    pub fn constant(&mut self) -> Result<(Constant, Span)> {
        let ((name, span), signature) = (self.parser.name()?, self.context.signature());
        let unknown = || ErrorKind::Unknown { what: "constant", name, near: nearest(name, signature.constant_names()) };
        Ok((signature.constant(name).ok_or_else(|| unknown().at(span))?, span))
    }

    /// `('a, 'b)`, or nothing.
    pub fn type_params(&mut self) -> Result<Vec<Name>> {
        let mut params = Vec::new();
        let param = |parser: &mut Parser<'_>| match parser.peek().kind {
            TokenKind::TypeVar(name) if !params.contains(&name) => {
                params.push(name);
                Ok(parser.advance())
            }
            _ => Err(parser.unexpected("a new type variable such as `'a`")),
        };
        if self.parser.eat("(") {
            self.parser.list_until(")", param)?;
        }
        Ok(params)
    }
}

/// `type name('a) = T`
pub(super) fn abbreviation(command: &mut Command<'_>) -> Result<()> {
    let ((name, _), params) = (command.new_name()?, command.type_params()?);
    command.parser.expect("=")?;
    let written = command.parser.ty()?;
    let body = Elaborator::new(command.context.signature(), &[]).closed_type(&written)?;
    if body.vars().iter().any(|var| !params.contains(var)) {
        return Err(
            Mistake::Refused("this type has a variable or an open part that is not a parameter", None).at(written.span)
        );
    }
    command.context.declare(Declaration::Abbreviation { name, params, body });
    Ok(())
}

/// `notation "_ ⊓ _" "_ |~| _" left 35 = choice`, perhaps with `weak` before the template
pub(super) fn notation(command: &mut Command<'_>) -> Result<()> {
    let parser = &mut command.parser;
    let declared = if parser.eat("weak") { Declaration::WeakNotation } else { Declaration::Notation };
    let span = parser.peek().span;
    let unicode = parser.quoted().ok_or_else(|| parser.unexpected("a template in quotes"))?.to_owned();
    let ascii = parser.quoted().map(str::to_owned);
    let sides = [("left", Grouping::Left), ("right", Grouping::Right)];
    let grouping = sides.into_iter().find(|(word, _)| parser.eat(word)).map_or(Grouping::Neither, |side| side.1);
    let level = match parser.peek().kind {
        TokenKind::Number => {
            let digits = parser.advance().span;
            parser.text(digits).parse().unwrap_or(u16::MAX)
        }
        _ => 0,
    };
    parser.expect("=")?;
    let declaration = declared(Template { unicode, ascii, level, grouping }, command.constant()?.0);
    command.context.signature().clone().declare(&declaration).map_err(|refusal| refusal.at(span))?;
    command.context.declare(declaration);
    Ok(())
}

/// `overload add = int_add`
pub(super) fn overload(command: &mut Command<'_>) -> Result<()> {
    let (base, _) = command.constant()?;
    command.parser.expect("=")?;
    let (variant, _) = command.constant()?;
    command.context.declare(Declaration::Variant { base, variant });
    Ok(())
}

/// `application apply`
pub(super) fn application(command: &mut Command<'_>) -> Result<()> {
    let (constant, span) = command.constant()?;
    match split_function(constant.ty()).0[..] {
        [applied, _, ..] if applied.as_fun().is_none() && as_type_app(applied).is_some() => {}
        _ => return Err(Mistake::Refused("it must take the thing applied and then an argument", None).at(span)),
    }
    command.context.declare(Declaration::Application(constant));
    Ok(())
}

/// `class trace_algebra with cat, eps`. The theorem `trace_algebra_holds` assumes the law.
pub(super) fn class(command: &mut Command<'_>) -> Result<()> {
    let (law, span) = command.constant()?;
    command.context.declare(Declaration::Class(law));
    let signature = command.context.signature();
    let dictionary = split_function(law.ty()).0.last().and_then(|ty| signature.dictionary(*ty));
    let holds = dictionary
        .and_then(|dictionary| signature.law_of(&dictionary))
        .filter(|holds| holds.ty() == peri_kernel::Type::bool());
    let holds = holds
        .ok_or_else(|| Mistake::Refused("a class is a predicate on a type such as `operations('a)`", None).at(span))?;
    let name = Name::new(&format!("{}_holds", law.name()));
    command.context.add_theorem(name, peri_kernel::Thm::assume(&holds).at(span)?, &[], &command.origin);
    command.context.add_trivial_instance(&holds);
    command.parser.expect("with")?;
    loop {
        let (operation, _) = command.constant()?;
        command.context.declare(Declaration::Implicit(operation));
        if !command.parser.eat(",") {
            return Ok(());
        }
    }
}

/// `variable (P Q : rel('a), n : nat)`
pub(super) fn variable(command: &mut Command<'_>) -> Result<()> {
    for param in command.parser.params()? {
        let written = param.ty.ok_or_else(|| Mistake::Refused("a variable needs a type", None).at(param.span))?;
        let ty = Elaborator::new(command.context.signature(), &[]).closed_type(&written)?;
        command.context.variables.retain(|old| peri_syntax::terms::as_var(old) != Some(param.name));
        command.context.variables.push(Term::var(param.name, ty));
    }
    Ok(())
}

/// `attribute [simp] a, b`. With no names, `internal` and `weak` mark the theory.
pub(super) fn attribute(command: &mut Command<'_>) -> Result<()> {
    let sets = command.attributes()?;
    match sets[..] {
        [set] if command.parser.at_end() && set.as_str() == INTERNAL => {
            command.context.mark_all_internal();
            return Ok(());
        }
        [set] if command.parser.at_end() && set.as_str() == WEAK => {
            return add_rule_set(command, MARK.into(), Span::default());
        }
        _ => {}
    }
    for (name, span) in command.parser.separated(",", Parser::name)? {
        trail::role(span, name, Role::Theorem);
        for fact in command.context.facts_named(name, span)? {
            sets.iter()
                .for_each(|set| command.context.add(Entry::Rule { set: *set, name: fact.name, thm: fact.thm.clone() }));
        }
    }
    Ok(())
}

/// `rules name` makes `name` an attribute, and a name for all the theorems that carry it.
pub(super) fn rule_set(command: &mut Command<'_>) -> Result<()> {
    let (set, span) = command.new_name()?;
    add_rule_set(command, set, span)
}

fn add_rule_set(command: &mut Command<'_>, set: Name, span: Span) -> Result<()> {
    command.context.add(Entry::Rule { set, name: set, thm: peri_tactics::logic::truth().at(span)? });
    Ok(())
}

/// `opaque f, g`, or `opaque` alone for everything defined so far.
pub(super) fn opaque(command: &mut Command<'_>) -> Result<()> {
    let mut constants =
        if command.parser.at_end() { command.context.knowledge.transparent() } else { vec![command.constant()?.0] };
    while command.parser.eat(",") {
        constants.push(command.constant()?.0);
    }
    command.context.add(Entry::Opaque(constants));
    Ok(())
}
