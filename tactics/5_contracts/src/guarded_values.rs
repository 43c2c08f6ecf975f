//! Trying a quantifier at some value that passes its guard. It must not know what a goal is about.
//!
//! `∀ v • x < v ⇒ inp(v) ∉ X` says that some event is not in `X`, but the search finds no term to try it at.
//! So there are two cases: some `v` has `x < v`, and that one is tried; or none has, which arithmetic refutes.
//! Such formulas come from a restricted input, and from a parallel that blocks part of a channel.

use peri_budgets::limits;
use peri_hol::auto::{Auto, search_goal};
use peri_hol::logic::*;
use peri_hol::search::Effort;
use peri_hol::steps::obtain;
use peri_hol::{Goal, Knowledge, Progress, Result};
use peri_kernel::{Term, Thm};
use peri_relations::rel_auto;

/// No more quantifiers than this are tried in one goal.
const MAX_TRIED: usize = 6;

/// A run of `∀` in an assumption, or of `∃` in the claim.
struct Guarded {
    formula: Term,
    /// How many variables it binds.
    count: usize,
    /// That some values pass the guard.
    passable: Term,
}

/// Proves the goal by an instance of such a quantifier, if it can.
pub fn prove(knowledge: &Knowledge, how: &Auto, goal: &Goal) -> Result<Option<Thm>> {
    let mut quantified: Vec<Term> = Vec::new();
    for formula in goal.terms() {
        let is_run = |part: &Term| if *formula == goal.claim { as_exists(part) } else { as_forall(part) }.is_some();
        formula.visit(&mut |part| {
            let is_found = part.dangling() == 0 && is_run(part);
            quantified.extend((is_found && !quantified.contains(part)).then(|| part.clone()));
            !is_found
        });
    }
    let guarded = quantified.iter().filter_map(|formula| Guarded::of(knowledge, formula).transpose());
    let briefly = Auto { effort: Effort::Low, ..how.clone() };
    by_cases(knowledge, &briefly, goal, &guarded.take(MAX_TRIED).collect::<Result<Vec<_>>>()?)
}

fn by_cases(knowledge: &Knowledge, how: &Auto, goal: &Goal, guarded: &[Guarded]) -> Result<Option<Thm>> {
    let Some((first, others)) = guarded.split_first() else { return Ok(None) };
    let Some(passed) = first.tried_in(goal)?.proof_by(|next| search_goal(knowledge, &how.using, how.effort, next))?
    else {
        return by_cases(knowledge, how, goal, others);
    };
    let blocked = goal.clone().assuming(None, Thm::assume(&mk_not(&first.passable)?)?);
    let failed = match rel_auto(knowledge, how, &blocked)?.proof()? {
        None => by_cases(knowledge, how, &blocked, others)?,
        proof => proof,
    };
    failed.map(|failed| bool_cases(&first.passable, &passed, &failed)).transpose()
}

impl Guarded {
    /// Nothing unless the formula both builds something from its variables and puts a guard on them.
    fn of(knowledge: &Knowledge, formula: &Term) -> Result<Option<Guarded>> {
        let is_existential = as_exists(formula).is_some();
        let (mut variables, mut body) = (Vec::new(), formula.clone());
        while let Some(predicate) = if is_existential { as_exists(&body) } else { as_forall(&body) } {
            let x = fresh_argument(predicate, &variables.iter().collect::<Vec<_>>())?;
            body = body_at(predicate, &x)?;
            variables.push(x);
        }
        let has_variable = |term: &Term| variables.iter().any(|x| term.has_free(x));
        let is_built = |term: &Term| as_constant(head(term)).is_some_and(|it| knowledge.is_constructor(it));
        let builds = |formula: &Term| any_part(formula, |part| is_built(part) && has_variable(part));
        let guard = guard(&body, is_existential, &builds)?;
        if !builds(&body) || !has_variable(&guard) {
            return Ok(None);
        }
        Ok(Some(Guarded {
            formula: formula.clone(),
            count: variables.len(),
            passable: mk_existses(&variables, guard)?,
        }))
    }

    /// The goal with values that pass the guard, and the formula's instance there. It assumes `passable`.
    fn tried_in(&self, goal: &Goal) -> Result<Progress> {
        let mut progress = Progress::unchanged(goal.clone().assuming(None, Thm::assume(&self.passable)?));
        for _ in 0..self.count {
            progress = progress.then(|goal| {
                let mut next = goal.clone();
                let existence = next.assumptions.pop().map_or_else(truth, |it| Ok(it.thm))?;
                obtain(&next, &existence, None, None)
            })?;
        }
        progress.then(|goal| {
            let values = &goal.variables[goal.variables.len() - self.count..];
            Ok(Progress::unchanged(goal.clone().assuming(None, self.instance(values)?)))
        })
    }

    /// `⊢ (∀ v • p(v)) ⇒ p(value)`, or `⊢ p(value) ⇒ (∃ v • p(v))`
    fn instance(&self, values: &[Term]) -> Result<Thm> {
        if as_forall(&self.formula).is_some() {
            return disch(&self.formula, &values.iter().try_fold(Thm::assume(&self.formula)?, |all, x| spec(&all, x))?);
        }
        let at = |formula: Term, value| as_exists(&formula).map_or(Ok(formula.clone()), |it| body_at(it, value));
        let body = values.iter().try_fold(self.formula.clone(), at)?;
        disch(&body, &exists_intro_all(&self.formula, values, &Thm::assume(&body)?)?)
    }
}

/// What must hold for the formula to have the truth value `wanted`, whatever the atoms that are `ignored` say.
fn guard(formula: &Term, wanted: bool, ignored: &dyn Fn(&Term) -> bool) -> Result<Term> {
    limits::tick()?;
    if !ignored(formula) {
        return if wanted { Ok(formula.clone()) } else { mk_not(formula) };
    } else if let Some(denied) = as_not(formula) {
        return guard(denied, !wanted, ignored);
    }
    let Some((p, q)) = as_conj(formula).or(as_disj(formula)).or(as_imp(formula)) else { return Ok(mk_true()) };
    let (first, second) = (guard(p, wanted != as_imp(formula).is_some(), ignored)?, guard(q, wanted, ignored)?);
    if wanted == as_conj(formula).is_some() { mk_conj(&first, &second) } else { mk_disj(&first, &second) }
}
