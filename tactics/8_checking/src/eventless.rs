//! Proving that a recursion diverges where it can come back to itself with no event. It must not know how states move.

use crate::evaluator::Evaluator;
use crate::laws::{Laws, operand};
use crate::names::{constant, theorem};
use crate::obstacle::Outcome;
use peri_hol::logic::*;
use peri_kernel::{Subst, Term, Thm};

/// `⊢ started(s, P) = Chaos` for some of the terms in the cycle, each of which leads to the next with no event. There
/// are none if that cannot be proved.
pub fn divergences(laws: &mut Laws<'_>, cycle: &[Term]) -> Outcome<Vec<Thm>> {
    let places = cycle.iter().map(|started| Ok((operand(started, 1)?, operand(started, 0)?)));
    let (places, mut tried) = (places.collect::<Outcome<Vec<_>>>()?, Vec::new());
    for (_, action) in &places {
        let Some((induction, members)) = recursion_of(&laws.data, action)? else { continue };
        if !tried.contains(&members) {
            match by_induction(laws, &induction, &members, &places) {
                Ok(found) if !found.is_empty() => return Ok(found),
                Err(obstacle) if obstacle.is_fatal() => return Err(obstacle),
                _ => tried.push(members),
            }
        }
    }
    Ok(Vec::new())
}

/// If the action is recursive: its rule of fixed-point induction, and the actions or families that the rule is about.
fn recursion_of(data: &Evaluator<'_>, action: &Term) -> Outcome<Option<(Thm, Vec<Term>)>> {
    let loops = [(constant::action_mu, theorem::action_mu_induct), (constant::while_do, theorem::while_do_induct)];
    if let Some((_, law)) = loops.iter().find(|(name, _)| data.knowledge.signature.has_head(action, name)) {
        return Ok(Some((data.lemma(law, arguments(action), [])?, vec![action.clone()])));
    }
    let Some(process) = as_constant(head(action)) else { return Ok(None) };
    let Some(recursion) = data.knowledge.recursion(process) else { return Ok(None) };
    let mut instance = Subst::default();
    process.ty().matches(head(action).ty(), &mut instance.types);
    let members = recursion.constants.iter().map(|it| it.term().subst(&instance)).collect::<Result<_, _>>()?;
    Ok(Some((recursion.weakest.subst(&instance)?, members)))
}

/// The arguments of the action, if it is that member.
fn call_of<'t>(member: &Term, action: &'t Term) -> Option<Vec<&'t Term>> {
    if action == member { Some(Vec::new()) } else { (head(action) == member).then(|| arguments(action)) }
}

/// The member, changed to diverge at the places and to be a miracle elsewhere.
fn diverging_member(laws: &mut Laws<'_>, member: &Term, places: &[(&Term, &Term)]) -> Outcome<Term> {
    let types = split_function(member.ty()).0.into_iter().chain([laws.state_type()?]);
    let mut variables = Vec::from_iter(types.enumerate().map(|(at, ty)| Term::var(format!("%p{at}").as_str(), ty)));
    let mut cases = Vec::new();
    for (state, action) in places {
        if let Some(values) = call_of(member, action) {
            let same = variables.iter().zip(values.into_iter().chain([*state])).map(|(x, value)| mk_eq(x, value));
            cases.push(mk_conjs(&same.collect::<Result<Vec<_>, _>>()?)?);
        }
    }
    let state = variables.split_off(variables.len() - 1);
    Ok(lambdas(&variables, &laws.term(constant::diverging_on, &[&lambdas(&state, &mk_disjs(&cases)?)?])?)?)
}

fn by_induction(laws: &mut Laws<'_>, rule: &Thm, members: &[Term], places: &[(&Term, &Term)]) -> Outcome<Vec<Thm>> {
    let solution = members.iter().map(|it| diverging_member(laws, it, places)).collect::<Outcome<Vec<_>>>()?;
    let (data, mut thm) = (&mut laws.data, beta_rule(spec_at(rule, &solution)?)?);
    while let Some((premise, _)) = as_imp(thm.concl()) {
        let Some(proof) = prove_premise(data, premise)? else { return Ok(Vec::new()) };
        thm = mp(&thm, &proof)?;
    }
    let mut found = Vec::new();
    for (member, weaker) in members.iter().zip(conjuncts(&thm)?) {
        for (state, action) in places {
            let Some(values) = call_of(member, action) else { continue };
            let weaker = spec_at(&weaker, values)?;
            let states = operand(operand(weaker.concl(), 0)?, 0)?;
            let mut thm = data.lemma(theorem::started_diverging, [*action, states, *state], [&weaker])?;
            while let Some((premise, _)) = as_imp(thm.concl()) {
                thm = mp(&thm, &data.establish(premise)?)?;
            }
            found.push(thm);
        }
    }
    Ok(found)
}

/// That the new members are healthy, or that the bodies diverge where they do.
fn prove_premise(data: &mut Evaluator<'_>, premise: &Term) -> Outcome<Option<Thm>> {
    let (variables, opened) = spec_all(&Thm::assume(premise)?, &[])?;
    let claim = opened.concl();
    let proof = if data.knowledge.signature.has_head(claim, constant::refines) {
        let law =
            data.lemma(theorem::refined_by_diverging, [operand(claim, 1)?, operand(operand(claim, 0)?, 0)?], [])?;
        let law = mp(&law, &data.establish(operand(law.concl(), 1)?)?)?;
        let Some(diverges) = data.by_observing(operand(law.concl(), 1)?)? else { return Ok(None) };
        mp(&law, &diverges)?
    } else {
        data.establish(claim)?
    };
    Ok(Some(generalize_all(&variables, &proof)?))
}
