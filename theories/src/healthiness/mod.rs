//! `healthiness`: defines a condition, proves what it can of it, and derives its theory.
//! It must not know any particular condition.

mod attempts;
mod clauses;
mod condition;
mod derivation;
mod laws;
pub(crate) mod names;
mod settle;
mod table;

pub use table::{Part, Row, Verdict};

use crate::commands::{Command, definition_name};
use crate::error::Located;
use crate::proof::Scope;
use crate::{Mistake, Result};
use clauses::Clauses;
use condition::Condition;
use derivation::Derivation;
use names::{constant, types};
use peri_kernel::{Name, Term, Thm};
use peri_syntax::{Span, terms::fresh_var};
use peri_tactics::limits;
use peri_tactics::logic::arguments;

/// `healthiness H(P : T) = body`, `healthiness H = F ∘ G`, or `healthiness H` for a constant that
/// is already defined. Clauses for the parts may follow.
pub(crate) fn healthiness(command: &mut Command<'_>) -> Result<()> {
    let (name, span) = command.new_name()?;
    let is_new = ["[", "(", ":", "=", "≡"].iter().any(|symbol| command.parser.at(symbol));
    let equation = if is_new { define(command, name, span)? } else { adopt(command, name, span)? };
    let condition = Condition::new(name, span, &equation)?;
    let clauses = Clauses::parse(&mut command.parser, &mut Scope::new(&command.context))?;
    // Each part has the whole effort to itself.
    limits::with_timeout(None, || Derivation::new(command, condition, clauses).run())
}

fn define(command: &mut Command<'_>, name: Name, span: Span) -> Result<Thm> {
    command.names.push(definition_name(name));
    command.names.extend(Part::ALL.iter().map(|part| part.theorem_name(name)));
    let attributes = command.attributes()?;
    let (mut params, mut body) = command.definition(true)?;
    // A condition that is given as a function is stored with its argument, as the tactics need it.
    if let Some((domain, _)) = body.ty().as_fun() {
        let argument = fresh_var("P".into(), domain, &params.iter().collect::<Vec<_>>());
        body = applied(command, &body, &argument).at(span)?;
        params.push(argument);
    }
    let is_predicate = matches!(command.context.signature().type_arguments(body.ty(), types::expr), Some([_, value]) if *value == peri_kernel::Type::bool());
    if !is_predicate || params.last().is_none_or(|last| last.ty() != body.ty()) {
        return Err(condition::not_a_condition(span));
    }
    Ok(command.context.define(name, span, &params, &body, &attributes, &command.origin)?.1)
}

/// `F(G(P))` for `F ∘ G` and `P`.
fn applied(command: &Command<'_>, function: &Term, argument: &Term) -> peri_tactics::Result<Term> {
    let is_composition = command.context.signature().has_head(function, constant::compose);
    match arguments(function)[..] {
        [outer, inner] if is_composition => applied(command, outer, &applied(command, inner, argument)?),
        _ => Ok(peri_tactics::logic::body_at(function, argument)?),
    }
}

fn adopt(command: &mut Command<'_>, name: Name, span: Span) -> Result<Thm> {
    let known = command.context.signature().constant(name);
    let definition = known.and_then(|constant| command.context.knowledge.definition(constant));
    let refusal = "this is not a defined constant; a new condition is written `H(P : T) = body`";
    definition.cloned().ok_or_else(|| Mistake::Refused(refusal, None).at(span))
}
