//! The case splits that let `simp` go on with a `match`, a `let`, or a function that was defined by a measure.
//! It must not know when they are made.

use crate::logic::*;
use crate::simp::{PATTERN_CONSTANTS, Question, Simp, Simplifier};
use crate::{Goal, Knowledge, Result};
use peri_kernel::Term;

/// A term to split, so that some pattern in the goal comes nearer to being decided.
pub fn at_pattern(knowledge: &Knowledge, simp: &Simp, goal: &Goal) -> Result<Option<Term>> {
    let is_matching =
        |function: &Term| PATTERN_CONSTANTS.iter().any(|name| knowledge.signature.has_head(function, name));
    let found = closed_parts(goal, |part| is_matching(part) && arguments(part).len() == 2);
    let Some(mut simplifier) = informed(knowledge, simp, goal, &found)? else { return Ok(None) };
    for test in &found {
        let [subject, pattern] = arguments(test)[..] else { continue };
        if let Some(term) = simplifier.question_at_pattern(subject, pattern)?.and_then(|it| to_split(it, goal)) {
            return Ok(Some(term));
        }
    }
    Ok(None)
}

/// The terms to split, so that the goal's calls can be unfolded.
pub fn at_calls(knowledge: &Knowledge, simp: &Simp, goal: &Goal) -> Result<Vec<Term>> {
    let is_call = |part: &Term| as_constant(head(part)).is_some_and(|it| knowledge.measured(it).is_some());
    let (found, mut terms) = (closed_parts(goal, is_call), Vec::new());
    let Some(mut simplifier) = informed(knowledge, simp, goal, &found)? else { return Ok(terms) };
    for call in &found {
        let term = simplifier.question_at_call(call)?.and_then(|question| to_split(question, goal));
        terms.extend(term.filter(|term| !terms.contains(term)));
    }
    Ok(terms)
}

/// The parts of the goal that pass the test and have no bound variable, smallest first.
fn closed_parts(goal: &Goal, test: impl Fn(&Term) -> bool) -> Vec<Term> {
    let mut found = Vec::new();
    for formula in goal.terms() {
        formula.visit(&mut |part| {
            if part.dangling() == 0 && part.as_app().is_some() && test(part) && !found.contains(part) {
                found.push(part.clone());
            }
            true
        });
    }
    found.sort_by_key(Term::size);
    found
}

/// A simplifier with the goal's assumptions, if there is anything to ask it.
fn informed<'k>(knowledge: &'k Knowledge, simp: &Simp, goal: &Goal, asked: &[Term]) -> Result<Option<Simplifier<'k>>> {
    if asked.is_empty() {
        return Ok(None);
    }
    let mut simplifier = simp.simplifier(knowledge);
    goal.assumptions.iter().try_for_each(|assumption| simplifier.assume(&assumption.thm))?;
    Ok(Some(simplifier))
}

/// Nothing, if the goal assumes an answer that `simp` cannot use.
fn to_split(question: Question, goal: &Goal) -> Option<Term> {
    let (Question::Form(term) | Question::Truth(term) | Question::Count(_, term)) = question;
    let answers = |fact: &Term| match fact.as_equation() {
        Some((left, right)) if *left == term => as_constant(head(right)).is_some(),
        _ => *as_not(fact).unwrap_or(fact) == term,
    };
    (!goal.assumptions.iter().any(|it| answers(it.thm.concl()))).then_some(term)
}
