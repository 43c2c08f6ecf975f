//! Reading a counterexample off the case that failed. It must not know how that was found.

use crate::cases::Shape;
use crate::counterexample::{Ending, Part, Run, Witness};
use crate::names::{constant, types};
use peri_hol::logic::*;
use peri_hol::{Knowledge, Result};
use peri_kernel::{Name, Subst, Term};

impl Witness {
    /// For a case that fails at these values of its unknowns.
    pub(super) fn of(knowledge: &Knowledge, shape: &Shape, values: &Subst) -> Result<Witness> {
        let (part, actor, observed) = match shape {
            Shape::Plain => return Ok(Witness::Parameters),
            Shape::Observation(term) => return Ok(Witness::Observation(observation(knowledge, &term.subst(values)?))),
            Shape::Run(part, actor, observed) => (*part, *actor, observed),
        };
        let ending = match part {
            Part::Pre => Ending::Diverges,
            Part::Peri => Ending::waiting(knowledge, &observed.further.subst(values)?),
            Part::Post => Ending::Ends(variables(knowledge, "st", "'", &observed.last.subst(values)?)),
        };
        let initial = variables(knowledge, "st", "", &observed.initial.subst(values)?);
        Ok(Witness::Run(Run { part, actor, initial, trace: observed.trace.subst(values)?, ending, story: None }))
    }
}

impl Ending {
    /// For a wait with these values of the further variables.
    fn waiting(knowledge: &Knowledge, further: &Term) -> Ending {
        let is = |term: &Term, name| knowledge.signature.has_head(term, name);
        let offers = |refused: &Term| match arguments(refused)[..] {
            _ if is(refused, constant::UNIV) => {
                Term::constant(knowledge.constant(constant::empty).ok()?, refused.ty()).ok()
            }
            [all, others] if is(refused, constant::set_diff) && is(all, constant::UNIV) => Some(others.clone()),
            _ => None,
        };
        let refused =
            further.as_app().filter(|_| knowledge.signature.type_arguments(further.ty(), types::Refusals).is_some());
        match refused.and_then(|(_, refused)| offers(refused)) {
            Some(offers) => Ending::Offers(offers),
            None => Ending::Waits(variables(knowledge, "rest", "'", further)),
        }
    }
}

/// The variables of an explicit record, and of the records in it, with `mark` after their names. Any
/// other value is one variable called `name`, unless it is the only one of its type.
pub fn variables(knowledge: &Knowledge, name: &str, mark: &str, value: &Term) -> Vec<(Name, Term)> {
    let (signature, fields) = (&knowledge.signature, arguments(value));
    match as_type_app(value.ty()).and_then(|(op, _)| signature.record(op)) {
        Some(record) if as_constant(head(value)).is_some_and(|c| knowledge.is_constructor(c)) => {
            let named = record.fields.iter().chain(&record.rest).zip(fields);
            named.flat_map(|(field, value)| variables(knowledge, field.name().as_str(), mark, value)).collect()
        }
        _ if signature.type_arguments(value.ty(), types::unit).is_some() => Vec::new(),
        _ => vec![(format!("{name}{mark}").as_str().into(), value.clone())],
    }
}

/// The variables of an observation of a predicate, or of a relation.
fn observation(knowledge: &Knowledge, value: &Term) -> Vec<(Name, Term)> {
    match arguments(value)[..] {
        [before, after] if knowledge.signature.type_arguments(value.ty(), types::pair).is_some() => {
            [variables(knowledge, "s", "", before), variables(knowledge, "s", "'", after)].concat()
        }
        _ => variables(knowledge, "s", "", value),
    }
}
