//! A rank that is given by `variant`, and the proof that it falls.

use super::body::Function;
use super::bounds::Prover;
use super::cases::Cases;
use super::names::{constant, types};
use super::ranks::{Ranks, Step};
use super::{assume_all, call, measures, numeral};
use crate::commands::Command;
use crate::error::Located;
use crate::packages::recursive::Declared;
use crate::proof::Proof;
use crate::{Mistake, Result};
use peri_kernel::{Term, Thm};
use peri_syntax::{Elaborator, Ty};
use peri_tactics::auto::auto;
use peri_tactics::logic::*;
use peri_tactics::search::Effort;
use peri_tactics::{Error, Knowledge};

/// A proof that follows in the text is of the calls at which the fall is not found at once.
pub(super) fn given(
    command: &mut Command<'_>,
    declared: &[Declared],
    functions: &[Function],
    cases: &[Cases],
) -> Result<Ranks> {
    let (knowledge, span) = (&command.context.knowledge.clone(), declared[0].span);
    let measures =
        declared.iter().zip(functions).map(|(declared, function)| measures_of(knowledge, declared, function));
    let mut measures = measures.collect::<Result<Vec<_>>>()?;
    let (levels, zero) = (measures.iter().map(Vec::len).max().unwrap_or(1), numeral(knowledge, 0).at(span)?);
    measures.iter_mut().for_each(|own| own.resize(levels, zero.clone()));

    let (mut prover, has_proof) = (Prover::new(knowledge), Proof::starts_here(&command.parser));
    let (mut falls, mut left) = (Vec::new(), Vec::new());
    for step in Step::all(functions, cases) {
        let goal = step.claim(knowledge, &measures, 0).and_then(|claim| step.goal(claim)).at(span)?;
        falls.push(match prover.prove(&goal).at(step.span())? {
            Some(proof) => proof,
            None if has_proof => {
                let conditions = Vec::from_iter(goal.assumptions.iter().map(|it| it.thm.concl().clone()));
                let statement =
                    mk_imps(&conditions, goal.claim).and_then(|it| mk_foralls(&goal.variables, it)).at(span)?;
                left.push(statement.clone());
                opened(&statement, &goal.variables, &conditions).at(span)?
            }
            None => {
                let progress = auto(knowledge, &prover.how(&goal, Effort::Normal), &goal);
                let reason = "it is not shown to fall at a call here; a proof may follow the definition".to_owned();
                let unproved = Mistake::Tactic(Error::Inapplicable { tactic: "variant", reason }, Some(goal));
                progress.and_then(|it| it.proof()).at(step.span())?.ok_or_else(|| unproved.at(step.span()))?
            }
        });
    }
    if has_proof && left.is_empty() {
        // It is not needed, and may well fail on `true`.
        Proof::parse(&mut command.parser, &mut crate::proof::Scope::new(&command.context))?;
    } else if has_proof {
        let mut proofs = vec![command.prove_claim(&mk_conjs(&left).at(span)?)?];
        if left.len() > 1 {
            proofs = conjuncts(&proofs[0]).at(span)?;
        }
        falls = falls.iter().map(|fall| proofs.iter().fold(fall.clone(), |fall, it| it.prove_hyp(&fall))).collect();
    }
    Ok(Ranks { measures, falls, sizes: prover.sizes })
}

/// The claim of the statement, on the assumption of that and of its conditions.
fn opened(statement: &Term, variables: &[Term], conditions: &[Term]) -> peri_tactics::Result<Thm> {
    let instance = variables.iter().try_fold(Thm::assume(statement)?, |thm, variable| spec(&thm, variable))?;
    mp_all(instance, &assume_all(conditions)?)
}

/// The variant's numbers, as naturals in the function's parameters.
fn measures_of(knowledge: &Knowledge, declared: &Declared, function: &Function) -> Result<Vec<Term>> {
    let reason = "this function needs a `variant` too, since another that is defined with it has one";
    let written = declared.variant.as_ref().ok_or_else(|| Mistake::Refused(reason, None).at(declared.span))?;
    let (span, mut elaborator) = (written.span, Elaborator::new(&knowledge.signature, &[]));
    let ty = function.parameters.iter().rev().fold(elaborator.unknown(), |result, it| Ty::fun(it.ty().into(), result));
    let draft = elaborator.check(written, &ty)?;
    elaborator.finish()?;
    let value = apply(&elaborator.build(&draft)?, &function.parameters).at(span)?;
    let value = beta_normal(&value).and_then(|it| or_refl(it, &value)).at(span)?;
    let as_natural = |number: Term| match number.ty() {
        ty if knowledge.signature.type_arguments(ty, types::nat).is_some() => Ok(number),
        ty if knowledge.signature.type_arguments(ty, types::int).is_some() => {
            call(knowledge, constant::nat, &[&number]).at(span)
        }
        _ => {
            Err(Mistake::Refused("a variant takes the arguments to a number, or to a tuple of numbers", None).at(span))
        }
    };
    rhs(&value).and_then(|it| measures::components(knowledge, it)).at(span)?.into_iter().map(as_natural).collect()
}
