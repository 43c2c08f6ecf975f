//! `refute`, which proves the negation of a statement from a counterexample.

use super::{Command, Scrutiny};
use crate::error::Located;
use crate::proof::Statement;
use crate::{Mistake, Result};
use peri_kernel::Thm;
use peri_tactics::Goal;
use peri_tactics::logic::mk_not;
use peri_tactics::refute::{self, Outcome};
use peri_tactics::search::Effort;

/// `refute name (params) assumes … : claim`
pub(super) fn refute(command: &mut Command<'_>) -> Result<()> {
    let (name, span) = command.new_name()?;
    command.context.claim_theorem(name, span, &command.origin)?;
    let written = Statement::parse(&mut command.parser)?;
    command.parser.expect_end()?;
    let (statement, _) = command.open(&written)?;
    command.statement = Some(statement.clone());

    let mut fallback = command.context.clone();
    let on_trust = Thm::oracle(crate::report::FAILED.into(), &[], &mk_not(&statement).at(span)?).at(span)?;
    fallback.add_theorem(name, on_trust, &[], &command.origin);
    if command.scrutiny == Scrutiny::ReadOnly {
        command.context = fallback;
        return Ok(());
    }
    command.fallback = Some(fallback);

    let found = refute::search(&command.context.knowledge, &statement, Effort::Normal);
    let mut found = match found.map_err(|error| Mistake::Tactic(error, Some(Goal::new(statement))).at(span))? {
        Outcome::Refuted(found) => *found,
        Outcome::NothingFound(limit) => return Err(Mistake::NotRefuted(limit).at(span)),
    };
    found.negation = command.context.discharge_instances(found.negation, span)?;
    command.rests_on = found.negation.tags().to_vec();
    command.assumes = found.negation.hyps().to_vec();
    command.context.add_theorem(name, found.negation.clone(), &[], &command.origin);
    command.counterexample = Some(found);
    Ok(())
}
