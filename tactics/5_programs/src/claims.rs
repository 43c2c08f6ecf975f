//! `hoare` as a tactic: the claims that it takes, each restated as triples. It must not know how a triple is verified.

use crate::frames::has_loop;
use crate::judgement::Triple;
use crate::names::{constant, rules, theorem, types};
use crate::states::{Opened, simplifier};
use crate::verify::Verifier;
use peri_hol::auto::Auto;
use peri_hol::logic::*;
use peri_hol::rewrite::Rule;
use peri_hol::search::Effort;
use peri_hol::simp::Simp;
use peri_hol::steps::{intro, split};
use peri_hol::{Error, Fact, Goal, Knowledge, Progress, Result, unless_fatal};
use peri_horn::findings;
use peri_kernel::{Kind, Term, Thm, Type};
use peri_relations::rel_auto;
use peri_syntax::Annotations;

/// Proves a triple, or a refinement or an equation between programs. It leaves the conditions that it cannot prove.
pub fn hoare(knowledge: &Knowledge, how: &Auto, hints: &Annotations, goal: &Goal) -> Result<Progress> {
    knowledge.theorem(theorem::Hoare_start)?;
    restate(Verifier { knowledge, how, hints, guesses: true }, goal)
}

/// For `rel_auto`, which cannot see into a fixed point: the proof by `hoare`, if the claim has one and that finishes.
pub fn by_fixed_points(knowledge: &Knowledge, how: &Auto, goal: &Goal) -> Result<Option<Thm>> {
    let is_for_programs = knowledge.signature.has_programs() && state_of_claim(knowledge, &goal.claim).is_some();
    if !(is_for_programs && findings::are_wanted() && has_loop(knowledge, &goal.claim)) {
        return Ok(None);
    }
    let (outcome, found) = findings::gather(|| unless_fatal(hoare(knowledge, how, &Annotations::default(), goal)));
    let proof = outcome?.map_or(Ok(None), |progress| progress.proof())?;
    if proof.is_some() {
        found.into_iter().chain([findings::Finding::new("", [])]).for_each(findings::note);
    }
    Ok(proof)
}

/// The state of the programs that the claim is about. Nothing for a claim about reactive processes.
pub fn state_of_claim(knowledge: &Knowledge, claim: &Term) -> Option<Type> {
    further_variables(knowledge, claim).filter(|_| !is_about_action(knowledge, claim))
}

pub fn is_about_action(knowledge: &Knowledge, claim: &Term) -> bool {
    let record = further_variables(knowledge, claim).and_then(|it| knowledge.signature.record(as_type_app(it)?.0));
    record
        .is_some_and(|record| record.fields.iter().any(|field| knowledge.signature.is_original(*field, constant::wait)))
}

/// The alphabet of the first relation in the claim, without `ok`.
fn further_variables(knowledge: &Knowledge, claim: &Term) -> Option<Type> {
    let signature = &knowledge.signature;
    if let Some(Kind::Abs(_, body)) = as_forall(claim).map(Term::kind) {
        return further_variables(knowledge, body);
    } else if let Some((_, rest)) = as_imp(claim).or(as_conj(claim)) {
        return further_variables(knowledge, rest);
    }
    let mut found = None;
    claim.visit(&mut |part| {
        let alphabet = signature
            .type_arguments(part.ty(), types::expr)
            .and_then(|it| signature.type_arguments(it[0], types::pair));
        found = found.or(alphabet.filter(|both| both[0] == both[1]).map(|both| both[0]));
        found.is_none()
    });
    found.map(|whole| signature.type_arguments(whole, types::Design).map_or(whole, |rest| rest[0]))
}

/// `⊢ claim = triple`, for a claim about a predicate transformer.
pub fn as_triple(knowledge: &Knowledge, claim: &Term) -> Result<Option<Thm>> {
    knowledge.rule_set(rules::triple_claims).rewrite(&knowledge.signature, claim)
}

fn restate(verifier: Verifier<'_>, goal: &Goal) -> Result<Progress> {
    let (knowledge, claim) = (verifier.knowledge, &goal.claim);
    let again = |progress: Progress| progress.then(|goal| restate(verifier, goal));
    if Triple::of(knowledge, claim).is_some() {
        return verifier.verify(goal);
    } else if as_forall(claim).is_some() || as_imp(claim).is_some() {
        return again(intro(goal, None)?);
    } else if as_conj(claim).is_some() {
        return again(split(goal)?);
    } else if let Some(equation) = as_triple(knowledge, claim)? {
        return again(Progress::rewritten(goal, &equation)?);
    } else if state_of_claim(knowledge, claim).is_some() {
        if let Some((specification, program)) = as_binary(claim, knowledge.constant(constant::refines)?) {
            return refinement(verifier, goal, specification, program);
        } else if let Some(both) = backwards(knowledge, theorem::refines_antisym, goal)? {
            return again(both);
        }
    }
    Err(Error::shape("a Hoare triple, or a refinement between sequential programs", claim))
}

/// The premises of the named law, if the claim is its conclusion.
fn backwards(knowledge: &Knowledge, law: &str, goal: &Goal) -> Result<Option<Progress>> {
    let rules = Rule::conclusions(&Fact::generic(law.into(), knowledge.theorem(law)?))?;
    let fitting = rules.iter().filter(|rule| as_imp(&rule.pattern).is_none() && as_forall(&rule.pattern).is_none());
    let Some((rule, mut found)) = fitting.take(1).find_map(|rule| Some((rule, rule.matches(&goal.claim)?))) else {
        return Ok(None);
    };
    let instance = rule.instance(&knowledge.signature, &mut found)?;
    let premises = std::iter::successors(as_imp(instance.concl()), |(_, rest)| as_imp(rest));
    let goals = premises.map(|(premise, _)| goal.with_claim(premise.clone())).collect();
    Ok(Some(Progress::new(goals, move |proofs| eqt_elim(&mp_all(instance.clone(), proofs)?))))
}

/// Every run of the program must be one of the specification. The side with a loop is the one that is gone through.
fn refinement(verifier: Verifier<'_>, goal: &Goal, specification: &Term, program: &Term) -> Result<Progress> {
    let knowledge = verifier.knowledge;
    let verify = |goal: &Goal| with_states_fixed(knowledge, goal)?.then(|goal| verifier.verify(goal));
    let by =
        |law| backwards(knowledge, law, goal)?.ok_or_else(|| Error::shape("a refinement of programs", &goal.claim));
    if has_loop(knowledge, specification) && !has_loop(knowledge, program) {
        return by(theorem::refines_by_MayEnd)?.then(verify);
    } else if let Some(total) = backwards(knowledge, theorem::refines_by_Hoare_D, goal)? {
        let briefly = Auto { effort: Effort::Low, ..verifier.how.clone() };
        let is_design = |side: &Goal| rel_auto(knowledge, &briefly, side);
        let total = total.then_at(1, is_design)?.then_at(0, is_design)?;
        if total.goals.len() == 1 {
            return total.then(verify);
        }
    }
    by(theorem::refines_by_Hoare)?.then(verify)
}

/// Fixes the states of `∀ s0 s1 • …`, with variables such as `x0` and `x1` for their fields.
fn with_states_fixed(knowledge: &Knowledge, goal: &Goal) -> Result<Progress> {
    let Some(predicate) = as_forall(&goal.claim) else { return Ok(Progress::unchanged(goal.clone())) };
    let suffix = as_var(&fresh_argument(predicate, &[])?).map_or("", |name| name.as_str().trim_start_matches('s'));
    let mut next = goal.clone();
    let opened =
        Opened::new(&mut simplifier(knowledge, &Simp::relational()), knowledge, &[], predicate, &mut |field| {
            let name = if field.path.is_empty() { field.name.to_string() } else { format!("{}{suffix}", field.name) };
            next.fix(name.as_str().into(), field.value.ty())
        })?;
    let reduced = Thm::beta(&opened.claim)?;
    let progress =
        Progress::one(next.with_claim(rhs(&reduced)?.clone()), move |thm| opened.close(&reduced.sym()?.eq_mp(thm)?));
    progress.then(|goal| with_states_fixed(knowledge, goal))
}
