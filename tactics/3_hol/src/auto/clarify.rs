//! The steps that lose nothing: taking formulas apart, using equations, and simplifying. It must not know the search.

use super::forms::enumeration;
use super::names::types;
use crate::arith::is_number;
use crate::goal::Assumption;
use crate::logic::*;
use crate::simp::{Evaluation, Settings, Simp, simp_all};
use crate::steps::{as_binding, cases_on_disjunction, intro, obtain, substitute};
use crate::{Error, Goal, Knowledge, Progress, Result, steps};
use peri_budgets::limits::tick;
use peri_kernel::{Kind, Term, Thm, Type};

/// Case splits in one run. Past this, disjunctions are left to the search.
const MAX_SPLITS: usize = 2_000;
/// Rounds of simplification on one branch.
const MAX_ROUNDS: usize = 60;

pub struct Clarifier<'a> {
    knowledge: &'a Knowledge,
    simp: &'a Simp,
    /// Also take steps that make a goal harder to read.
    bold: bool,
    splits: usize,
}

impl<'a> Clarifier<'a> {
    pub fn new(knowledge: &'a Knowledge, simp: &'a Simp, bold: bool) -> Clarifier<'a> {
        Clarifier { knowledge, simp, bold, splits: 0 }
    }

    pub fn run(&mut self, goal: &Goal) -> Result<Progress> {
        self.branch(goal, false, 0)
    }

    fn branch(&mut self, goal: &Goal, simplified: bool, rounds: usize) -> Result<Progress> {
        tick()?;
        // Quantifiers over records are then split by the simplifier, so it must see them first.
        let simp_first = self.simp.settings.relational && rounds == 0;
        if !simp_first && let Some(progress) = self.take_apart(goal)? {
            return progress.then(|next| self.branch(next, false, rounds));
        }
        if !simplified && rounds < MAX_ROUNDS {
            let progress = self.simplify(goal)?;
            return progress.then(|next| self.branch(next, next.terms() == goal.terms(), rounds + 1));
        }
        match self.split(goal)? {
            Some(progress) => progress.then(|next| self.branch(next, false, rounds)),
            None => Ok(Progress::unchanged(goal.clone())),
        }
    }

    /// Premises inside a formula may loop together. Once it is taken apart, each is simplified by the others first.
    fn simplify(&self, goal: &Goal) -> Result<Progress> {
        match simp_all(self.knowledge, self.simp, goal) {
            Err(Error::Loop { rules, .. }) if rules.contains(&"assumption".into()) => {
                let settings = Settings { implications: false, conjunctions: false, ..self.simp.settings };
                simp_all(self.knowledge, &Simp { settings, ..self.simp.clone() }, goal)
            }
            outcome => outcome,
        }
    }

    /// A step that leaves at most one goal.
    fn take_apart(&self, goal: &Goal) -> Result<Option<Progress>> {
        for (i, Assumption { name, thm }) in goal.assumptions.iter().enumerate() {
            return Ok(Some(if is_false(thm.concl()) {
                Progress::solved(ex_falso(thm, &goal.claim)?)
            } else if *thm.concl() == goal.claim {
                Progress::solved(thm.clone())
            } else if as_conj(thm.concl()).is_some() {
                Progress::unchanged(
                    conjuncts(thm)?.into_iter().fold(without(goal, i), |goal, part| goal.assuming(*name, part)),
                )
            } else if as_exists(thm.concl()).is_some() {
                obtain(&without(goal, i), thm, None, *name)?
            } else if let Some(binding) = as_binding(goal, thm)?.filter(|binding| self.may_replace(binding)) {
                substitute(&without(goal, i), &binding)?
            } else {
                continue;
            }));
        }
        if steps::can_intro(&goal.claim) {
            return intro(goal, None).map(Some);
        }
        match as_disj(&goal.claim).filter(|_| self.bold) {
            Some((first, rest)) => deny_first(goal, first, rest).map(Some),
            None => self.open_record(goal),
        }
    }

    fn may_replace(&self, binding: &Thm) -> bool {
        let Ok((x, _)) = binding.sides() else { return false };
        !self.knowledge.signature.is_dictionary(x.ty()) && !self.is_in_a_rule(x)
    }

    /// Replaces a variable that is a pair, or in relational mode a record, by its parts.
    fn open_record(&self, goal: &Goal) -> Result<Option<Progress>> {
        let signature = &self.knowledge.signature;
        let opens = |x: &Term| {
            let is_record = as_type_app(x.ty()).is_some_and(|(op, _)| signature.record(op).is_some());
            let wanted =
                signature.type_arguments(x.ty(), types::pair).is_some() || (is_record && self.simp.settings.relational);
            wanted && !self.is_in_a_rule(x)
        };
        let variable = goal.terms().into_iter().flat_map(free_vars).find(opens);
        let known = |x: &Term| as_type_app(x.ty()).is_some_and(|(op, _)| self.knowledge.datatype(op).is_some());
        variable.filter(known).map(|x| steps::cases(self.knowledge, &x, goal)).transpose()
    }

    /// A step that leaves several goals, or opens an equation between collections.
    fn split(&mut self, goal: &Goal) -> Result<Option<Progress>> {
        self.splits += 1;
        if self.splits > MAX_SPLITS {
            return Ok(None);
        }
        if self.simp.settings.relational
            && let Some(evaluation) = self.knowledge.handed_in::<Evaluation>()
            && let Some(progress) = (evaluation.split_goal)(self.knowledge, goal)?
        {
            return Ok(Some(progress));
        }
        if as_conj(&goal.claim).is_some() || as_iff(&goal.claim).is_some() {
            return steps::split(goal).map(Some);
        }
        for (i, either) in goal.assumptions.iter().enumerate() {
            if as_disj(either.thm.concl()).is_some() && self.binds_something(either.thm.concl())? {
                return cases_on_disjunction(&without(goal, i), &either.thm, either.name).map(Some);
            }
        }
        if let Some(subject) = super::questions::at_pattern(self.knowledge, self.simp, goal)?
            && let Some(progress) = crate::unless_fatal(steps::cases(self.knowledge, &subject, goal))?
        {
            return Ok(Some(progress));
        }
        if self.bold
            && let Some(x) = self.tested_for_form(goal).or_else(|| self.enumerated(goal))
        {
            return steps::cases(self.knowledge, &x, goal).map(Some);
        }
        let is_opaque = |side: &Term| as_var(head(side)).is_some();
        if goal.claim.as_equation().is_some_and(|(left, right)| self.bold || !(is_opaque(left) || is_opaque(right))) {
            return Ok(steps::ext(self.knowledge, goal).ok());
        }
        Ok(None)
    }

    /// A variable of which the claim asks only its form, as in `∃ x u • t = Cons(x, u) ∧ …`.
    fn tested_for_form(&self, goal: &Goal) -> Option<Term> {
        let is_form = |term: &Term| {
            let args = arguments(term);
            as_constant(head(term)).is_some_and(|c| self.knowledge.is_constructor(c))
                && !args.is_empty()
                && args.iter().all(|arg| matches!(arg.kind(), Kind::Bound(_)))
        };
        let mut found = None;
        goal.claim.visit(&mut |sub| {
            let tested = sub.as_equation().filter(|(x, form)| as_var(x).is_some() && is_form(form));
            found = found.take().or(tested.map(|(x, _)| x.clone()));
            found.is_none()
        });
        found.filter(|x| !self.is_in_a_rule(x))
    }

    /// A variable of a small enumeration, whose values the search cannot know to be all that there are.
    fn enumerated(&self, goal: &Goal) -> Option<Term> {
        let is_enumerated = |x: &Term| !enumeration(self.knowledge, x.ty()).is_empty();
        goal.terms().into_iter().flat_map(free_vars).find(|x| is_enumerated(x) && !self.is_in_a_rule(x))
    }

    /// A variable that a given rule speaks of must stay, or the rule would no longer apply.
    pub fn is_in_a_rule(&self, x: &Term) -> bool {
        self.simp.added.iter().any(|fact| !fact.generic && fact.thm.concl().has_free(x))
    }

    /// Whether some case of the formula gives a variable a value, which simplification can use.
    fn binds_something(&self, formula: &Term) -> Result<bool> {
        tick()?;
        if let Some((p, q)) = as_disj(formula).or(as_conj(formula)) {
            return Ok(self.binds_something(p)? || self.binds_something(q)?);
        }
        match (as_exists(formula).map(Term::kind), formula.as_equation()) {
            (Some(Kind::Abs(_, body)), _) => self.binds_something(body),
            (_, Some((left, right))) => Ok([(left, right), (right, left)].iter().any(|(x, value)| {
                let is_built = as_constant(head(value)).is_some() && x.ty() != Type::bool();
                as_var(x).is_some() && (self.bold || (is_built && !is_number(self.knowledge, x.ty())))
            })),
            _ => Ok(false),
        }
    }
}

/// The goal without the assumption at this position.
fn without(goal: &Goal, position: usize) -> Goal {
    let mut rest = goal.clone();
    rest.assumptions.remove(position);
    rest
}

/// Proves `first ∨ rest` by proving `rest` where `first` fails.
fn deny_first(goal: &Goal, first: &Term, rest: &Term) -> Result<Progress> {
    let (first, rest) = (first.clone(), rest.clone());
    let next = goal.with_claim(rest.clone()).assuming(None, Thm::assume(&mk_not(&first)?)?);
    Ok(Progress::one(next, move |thm| bool_cases(&first, &disj1(&Thm::assume(&first)?, &rest)?, &disj2(&first, thm)?)))
}
