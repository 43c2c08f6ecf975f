//! Theorems that hold for no good reason. Each check is a short attempt at a proof, bounded by counted
//! steps, so it may miss a case but warns only of what it has shown.

mod refinement;

use super::names::types;
use super::{Concern, Warning};
use crate::Context;
use crate::proof::run_tactic;
use peri_kernel::{Kind, Term, Thm, Type};
use peri_syntax::Span;
use peri_syntax::ast::{Expr, ExprKind};
use peri_syntax::terms::{any_part, as_type_app};
use peri_tactics::basic::{intro, is_conditional};
use peri_tactics::logic::{arguments, as_conj, as_forall, conjunct_terms, mk_false};
use peri_tactics::{Goal, limits};

/// Enough for a contradiction in a few lines of arithmetic.
const EFFORT_FOR_ASSUMPTIONS: u64 = 8_000;
/// The parts of a goal beyond which no check is tried, since one step on it is then no longer cheap.
const LARGEST_CLAIM: u32 = 20_000;

const MOST_CONJUNCTS: usize = 8;

/// A theorem that has been proved, and how it was written.
pub(crate) struct Claim {
    /// With its parameters fixed and its assumptions made.
    pub goal: Goal,
    pub written: Expr,
    pub assumptions: Option<Span>,
    pub thm: Thm,
}

impl Claim {
    pub fn warnings(&self, context: &Context) -> Vec<Warning> {
        if self.thm.concl().size() > LARGEST_CLAIM {
            return Vec::new();
        }
        let probe = Probe { context, goal: opened(&self.goal) };
        if let Some(warning) = self.unmet_assumptions(&probe).or_else(|| self.unmet_classes(context)) {
            return vec![warning];
        }
        let conjuncts = conjunct_terms(&probe.goal.claim);
        let written = if conjuncts.len() == 1 {
            &self.written
        } else {
            &Expr::new(self.written.span, ExprKind::Value(probe.goal.claim.clone()))
        };
        let of_conjunct =
            |claim: &Term| Probe { context, goal: opened(&probe.goal.with_claim(claim.clone())) }.refinement(written);
        let mut warnings: Vec<Warning> = conjuncts.into_iter().take(MOST_CONJUNCTS).flat_map(of_conjunct).collect();
        warnings.dedup();
        warnings
    }

    fn unmet_assumptions(&self, probe: &Probe<'_>) -> Option<Warning> {
        // General ones are dear to use, and mostly say that something is well formed.
        let is_general = |it: &Term| probe.has_unknown_predicate(it) || (it.is_polymorphic() && probe.has_binder(it));
        let mut goal = probe.goal.with_claim(mk_false());
        goal.assumptions.retain(|it| !is_general(it.thm.concl()));
        (!goal.assumptions.is_empty() && probe.closes(&goal, "auto", EFFORT_FOR_ASSUMPTIONS)).then_some(())?;
        Some(Concern::UnmetAssumptions.at(
            self.assumptions.unwrap_or(self.written.span),
            "the assumptions cannot all hold, so anything follows from them",
            "correct them, or state that they do not hold with `¬`",
        ))
    }

    /// Each class has an instance, but those of one type variable may have none in common.
    fn unmet_classes(&self, context: &Context) -> Option<Warning> {
        let dictionaries: Vec<Type> =
            self.thm.hyps().iter().filter_map(|law| Some(arguments(law).last()?.ty())).collect();
        let is_met_at = |own: Type, subject: Type| {
            let at_subject = |ty: &Type| Type::app(as_type_app(*ty)?.0, &[subject]).ok();
            let mut needed = dictionaries.iter().filter(|other| other.vars() == own.vars()).map(at_subject);
            needed.all(|ty| ty.and_then(|ty| context.signature().dictionary(ty)).is_some())
        };
        let has_base = |own: Type| {
            let alone = |subject| as_type_app(own).and_then(|(op, _)| Type::app(op, &[subject]).ok());
            context.classes.base_types().filter_map(alone).any(|ty| context.signature().dictionary(ty).is_some())
        };
        // A class whose first instance is further down cannot be judged yet.
        dictionaries.iter().all(|it| has_base(*it)).then_some(())?;
        dictionaries.iter().find(|own| !context.classes.base_types().any(|subject| is_met_at(**own, subject)))?;
        Some(Concern::UnmetAssumptions.at(
            self.written.span,
            "no type is known to be an instance of all the classes that this assumes",
            "declare the missing `instance`",
        ))
    }
}

/// With the claim's own variables fixed, and its premises assumed.
fn opened(goal: &Goal) -> Goal {
    let step = |goal: &Goal| {
        is_conditional(&goal.claim).then_some(())?;
        intro(goal, None).ok()?.goals.first().cloned()
    };
    std::iter::successors(Some(goal.clone()), step).last().unwrap_or_else(|| goal.clone())
}

/// Tries claims under the theorem's assumptions.
struct Probe<'a> {
    context: &'a Context,
    goal: Goal,
}

impl Probe<'_> {
    fn is_predicate(&self, ty: Type) -> bool {
        self.context.signature().type_arguments(peri_syntax::terms::split_function(ty).1, types::expr).is_some()
    }

    fn has_unknown_predicate(&self, term: &Term) -> bool {
        any_part(term, |part| peri_syntax::terms::as_var(part).is_some() && self.is_predicate(part.ty()))
    }

    /// Whether there is one in the term, or in the body of a function of the model that it uses.
    fn has_binder(&self, term: &Term) -> bool {
        fn in_bodies(equations: &Term) -> bool {
            match (as_forall(equations).map(Term::kind), as_conj(equations)) {
                (Some(Kind::Abs(_, body)), _) => in_bodies(body),
                (_, Some((first, rest))) => in_bodies(first) || in_bodies(rest),
                _ => any_part(equations, |part| matches!(part.kind(), Kind::Abs(..))),
            }
        }
        any_part(term, |part| matches!(part.kind(), Kind::Abs(..)))
            || self.context.knowledge.transparent_functions(&[term]).iter().any(|it| in_bodies(it.thm.concl()))
    }

    /// Whether the tactic proves the goal within that effort, given the model's own functions.
    fn closes(&self, goal: &Goal, tactic: &str, effort: u64) -> bool {
        let functions = self.context.knowledge.transparent_functions(&goal.terms());
        let names: Vec<&str> = functions.iter().map(|fact| fact.name.as_str()).collect();
        let text = if names.is_empty() { tactic.to_owned() } else { format!("{tactic}({})", names.join(", ")) };
        let outcome = limits::with_limits(None, Some(effort), || run_tactic(self.context, goal, &text));
        outcome.is_ok_and(|progress| progress.goals.is_empty())
    }
}
