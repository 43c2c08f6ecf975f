//! Induction on the derivation of an inductive predicate, and cases on its last rule. It must not know datatypes.

use super::equations::{UNSOLVED, solve};
use super::principle::{Induction, Subject};
use crate::error::inapplicable;
use crate::goal::Assumption;
use crate::inductive::Atom;
use crate::logic::*;
use crate::steps::{disjuncts, intro, open_witnesses};
use crate::{Goal, Knowledge, Progress, Result};
use peri_kernel::{Constant, Name, Term};

/// What an induction or a split is on.
#[derive(Clone, Copy)]
pub enum Derivation {
    /// The assumption at this position.
    Assumed(usize),
    /// The newest assumption about this predicate, or else a premise of the claim.
    Of(Constant),
}

impl Derivation {
    fn assumption(self, goal: &Goal) -> Option<usize> {
        match self {
            Derivation::Assumed(position) => Some(position),
            Derivation::Of(predicate) => goal.assumptions.iter().rposition(|it| is_about(it.thm.concl(), predicate)),
        }
    }

    /// Introduces parts of the claim until there is such an assumption, and goes on without it.
    fn taken(
        self,
        tactic: &'static str,
        goal: &Goal,
        go_on: &dyn Fn(&Goal, Assumption) -> Result<Progress>,
    ) -> Result<Progress> {
        match self.assumption(goal) {
            Some(position) => {
                let mut rest = goal.clone();
                let assumption = rest.assumptions.remove(position);
                go_on(&rest, assumption)
            }
            None if as_forall(&goal.claim).is_some()
                || as_imp(&goal.claim).is_some()
                || as_not(&goal.claim).is_some() =>
            {
                intro(goal, None)?.then(|goal| self.taken(tactic, goal, go_on))
            }
            None => Err(inapplicable(tactic, "no assumption, and no premise of the claim, is about this predicate")),
        }
    }
}

fn is_about(formula: &Term, predicate: Constant) -> bool {
    as_constant(head(formula)) == Some(predicate)
}

fn atom<'k>(knowledge: &'k Knowledge, tactic: &'static str, formula: &Term) -> Result<Atom<'k>> {
    Atom::of(knowledge, formula).ok_or_else(|| inapplicable(tactic, "this is not about an inductive predicate"))
}

/// One goal for each rule that can conclude the assumption. Its premises take the assumption's place and name.
pub fn invert(knowledge: &Knowledge, derivation: Derivation, goal: &Goal) -> Result<Progress> {
    derivation.taken("cases", goal, &|goal, Assumption { name, thm }| {
        let atom = atom(knowledge, "cases", thm.concl())?;
        let labels = &atom.inductive.labels[atom.position];
        let (cases, mut next) = (beta_rule(atom.unfolded()?.eq_mp(&thm)?)?, labels.iter());
        disjuncts(goal, &cases, labels.len(), name)?.then(|case| {
            open_witnesses(&Goal { label: next.next().copied(), ..case.clone() })?.then(|case| {
                let mut case = case.clone();
                let parts = case.assumptions.pop().map_or(Ok(Vec::new()), |last| conjuncts(&last.thm))?;
                for (index, thm) in parts.into_iter().enumerate() {
                    case = case.assuming(if index < atom.arguments.len() { Some(UNSOLVED.into()) } else { name }, thm);
                }
                solve(knowledge, &case)
            })
        })
    })
}

/// One goal for each rule. With several predicates, the claim has a conjunct `predicate(…) ⇒ …` for each.
pub fn on_derivations(
    knowledge: &Knowledge,
    derivations: &[Derivation],
    general: &[Term],
    goal: &Goal,
) -> Result<Progress> {
    if general.iter().any(|variable| as_var(variable).is_none()) {
        return Err(inapplicable("induct", "only a variable can vary"));
    }
    if let [only] = derivations {
        return only.taken("induct", goal, &|goal, Assumption { name, thm }| {
            let reverted = goal.with_claim(mk_imp(thm.concl(), &goal.claim)?);
            let progress = Progress::one(reverted, move |implication| mp(implication, &thm));
            progress.then(|goal| on_implications(knowledge, &[&goal.claim], general, name, goal))
        });
    }
    let parts = conjunct_terms(&goal.claim);
    let has_part = |derivation: &Derivation| {
        let mut premises = parts.iter().filter_map(|part| as_imp(part));
        matches!(derivation, Derivation::Of(predicate) if premises.any(|(premise, _)| is_about(premise, *predicate)))
    };
    if parts.len() != derivations.len() || !derivations.iter().all(has_part) {
        let reason = "the claim needs one conjunct for each predicate, as in `(even(n) ⇒ …) ∧ (odd(n) ⇒ …)`";
        return Err(inapplicable("induct", reason));
    }
    on_implications(knowledge, &parts, general, None, goal)
}

/// The `parts` make up the claim, and each has an inductive atom for its premise.
fn on_implications(
    knowledge: &Knowledge,
    parts: &[&Term],
    general: &[Term],
    premise_name: Option<Name>,
    goal: &Goal,
) -> Result<Progress> {
    let parts: Vec<(&Term, &Term)> = parts.iter().filter_map(|part| as_imp(part)).collect();
    let first = atom(knowledge, "induct", parts.first().map_or(&goal.claim, |(premise, _)| premise))?;
    let predicates = first.predicates()?;
    let mut subjects: Vec<Option<Subject>> = predicates.iter().map(|_| None).collect();
    for (premise, claim) in parts {
        let Atom { position, arguments: values, .. } = atom(knowledge, "induct", premise)?;
        let is_alike = predicates.get(position).is_some_and(|it| apply(it, &values).is_ok_and(|it| it == *premise));
        if !is_alike || subjects[position].is_some() {
            let reason = "the predicates must be different ones that are declared together, with the same parameters";
            return Err(inapplicable("induct", reason));
        }
        subjects[position] = Some(Subject { values, premise: Some(premise.clone()), claim: claim.clone() });
    }
    let (rule, labels) = (first.specialised(&first.inductive.induct)?, first.inductive.labels.concat());
    let (fixed, general) = (first.parameters.iter().flat_map(free_vars).collect(), general.to_vec());
    Induction { rule, subjects, general, fixed, labels, premise_name }.apply(knowledge, goal)
}
