//! `process`: actions that call one another, as the weakest solution of their equations.
//! It must not know the operators, whose rules `closure` applies.

mod family;
mod guarded;
pub(crate) mod names;
mod scope;
mod solution;
mod system;
mod written;

use crate::commands::{Command, definition_name};
use crate::error::Located;
use crate::{Context, Entry, Error, Mistake, Origin, Result};
use guarded::Guarded;
use names::{constant, rules};
use peri_kernel::{Constant, Name, Thm};
use peri_tactics::Knowledge;
use peri_tactics::knowledge::Recursion;
use peri_tactics::logic::*;
use scope::Health;
use solution::Solution;
use system::{Stuck, System};
use written::{Equation, Written};

pub(crate) fn process(command: &mut Command<'_>) -> Result<()> {
    let all = written::parse(command)?;
    let (equations, span) = (written::elaborate(command, &all)?, all[0].span);
    let before = command.context.knowledge.clone();
    let system = System::new(&before, &equations).at(span)?;
    let domain = system.domain(Health::Ncsp).at(span)?;
    let monotone = system.keeps(constant::refines, &domain).at(span)?.map_err(|stuck| refusal(&before, &all, stuck))?;

    let mut record = Record { context: &mut command.context, origin: &command.origin, all: &all };
    let function = solution::weakest(&before, &system, &domain).at(span)?;
    let (mut constants, mut definitions) = (Vec::new(), Vec::new());
    for (written, member) in all.iter().zip(system.indexing.members(&function).at(span)?) {
        let (constant, definition) = record.context.new_constant(written.name, written.span, &member)?;
        constants.push(constant);
        definitions.push(definition);
    }
    let solution = Solution::new(&system, &domain, monotone, &function, &definitions).at(span)?;
    for (health, facts) in solution.health(&before).at(span)? {
        record.health(health, facts)?;
    }
    let unfoldings = solution.equations(&record.context.knowledge).at(span)?;
    let unfoldings = unfoldings.into_iter().map(|thm| record.finished(thm)).collect::<Result<Vec<_>>>()?;
    let (induction, unknowns) = (solution.induction(&before).at(span)?, &system.unknown.functions);
    let weakest = record.derived(all[0].name, "induct", induction.theorem(unknowns).at(span)?)?;
    record.recursion(&equations, Recursion { constants, equations: unfoldings.clone(), weakest })?;

    let after = record.context.knowledge.clone();
    let guarded = Guarded::new(&after, &solution, &unfoldings).at(span)?;
    if let Some(strongest) = guarded.strongest().at(span)? {
        let unique = guarded.unique(&induction, &strongest).at(span)?;
        record.derived(all[0].name, "strongest", strongest.theorem(unknowns).at(span)?)?;
        record.derived(all[0].name, "unique", unique.theorem(unknowns).at(span)?)?;
    }
    Ok(())
}

/// Why the bodies could not be shown to be monotone.
fn refusal(knowledge: &Knowledge, all: &[Written], Stuck(member, claim): Stuck) -> Error {
    let compared = knowledge.constant(constant::refines).ok().and_then(|refines| as_binary(&claim, refines));
    let (reason, part) = match compared {
        Some((part, _)) => {
            ("a body must be monotone in its calls, and no `monotone` rule shows that of this part", part)
        }
        None => ("to show that this body is monotone in its calls, `closure` would have to prove this", &claim),
    };
    Mistake::Refused(reason, Some(part.clone())).at(all[member].place_of(part))
}

/// Puts what has been proved into the context.
struct Record<'a> {
    context: &'a mut Context,
    origin: &'a Origin,
    all: &'a [Written],
}

impl Record<'_> {
    fn finished(&self, thm: Thm) -> Result<Thm> {
        self.context.discharge_instances(thm, self.all[0].span)
    }

    /// Names the theorem `process_suffix`, unless this theory has stated one of that name.
    fn derived(&mut self, process: Name, suffix: &str, thm: Thm) -> Result<Thm> {
        let (name, thm) = (Name::new(&format!("{process}_{suffix}")), self.finished(thm)?);
        if self.context.stated_theorem(name).is_none() {
            self.context.add_derived_theorem(name, thm.clone(), self.origin);
        }
        Ok(thm)
    }

    fn health(&mut self, health: Health, facts: Vec<Thm>) -> Result<()> {
        for (written, fact) in self.all.iter().zip(facts) {
            let thm = self.derived(written.name, health.name(), fact)?;
            let name = Name::new(&format!("{}_{}", written.name, health.name()));
            self.context.add(Entry::Rule { set: rules::closure.into(), name, thm });
        }
        Ok(())
    }

    /// Tactics may unfold a process as they do a `def`, if that comes to an end and asks nothing of its parameters.
    fn recursion(&mut self, equations: &[Equation], recursion: Recursion) -> Result<()> {
        let named: Vec<(Constant, Thm)> =
            recursion.constants.iter().copied().zip(recursion.equations.clone()).collect();
        self.context.add(Entry::Recursion(recursion.into(), self.origin.clone()));
        for ((written, (constant, thm)), is_finite) in self.all.iter().zip(named).zip(finite_unfoldings(equations)) {
            if is_finite && spec_all(&thm, &[]).at(written.span)?.1.sides().is_ok() {
                self.context.add_definition(constant, thm, &written.attributes, self.origin);
            } else {
                self.context.add_theorem(definition_name(written.name), thm, &written.attributes, self.origin);
            }
        }
        Ok(())
    }
}

/// Whether each process leads to no circle of calls.
fn finite_unfoldings(equations: &[Equation]) -> Vec<bool> {
    let callees = |caller: &Equation| {
        let called = free_vars(&caller.body);
        Vec::from_iter((0..equations.len()).filter(|&callee| called.contains(&equations[callee].variable)))
    };
    let (calls, mut is_finite) = (Vec::from_iter(equations.iter().map(callees)), vec![false; equations.len()]);
    while let Some(next) =
        (0..calls.len()).find(|&it| !is_finite[it] && calls[it].iter().all(|&callee| is_finite[callee]))
    {
        is_finite[next] = true;
    }
    is_finite
}
