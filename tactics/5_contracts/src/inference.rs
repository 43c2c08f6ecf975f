//! Finding the unknown invariants and variants of a verification, and proving its obligations with them.
//! It must not know how the obligations were derived, or how the solver works.

use crate::backwards::Obligation;
use crate::found::Found;
use crate::library::PARTS;
use crate::names::{constant, theorem};
use crate::obligations::for_obligation;
use crate::rounds;
use crate::unknowns::{Unknown, Unknowns, Variant};
use peri_budgets::workload;
use peri_hol::arith::{Numbers, Sort};
use peri_hol::auto::Auto;
use peri_hol::logic::*;
use peri_hol::rewrite::align;
use peri_hol::{Error, Goal, Knowledge, Result};
use peri_horn::findings::{Finding, note};
use peri_horn::{Descent, Inference, Limit, Problem};
use peri_kernel::{Subst, Term, Thm};

pub enum Outcome {
    Proved(Thm),
    /// The claim looks false. With the step that fails, if that is not a matter of arithmetic alone.
    Broken(Option<Goal>),
    /// The step that the best candidate is too weak for, labelled with the limit.
    Stuck(Goal),
}

/// Proves the conclusion of `thm`, whose hypotheses are the obligations.
pub fn prove(
    knowledge: &Knowledge,
    how: &Auto,
    goal: &Goal,
    unknowns: &Unknowns<'_>,
    obligations: &[Obligation],
    thm: &Thm,
) -> Result<Outcome> {
    let (mut found, mut thm) = (Found::new(knowledge), thm.clone());
    for (pass, part) in PARTS.iter().enumerate() {
        let claims = obligations.iter().filter(|it| it.pass == pass).map(|it| &it.claim);
        let pass = workload::generous(|| Pass::new(knowledge, how, goal, unknowns, pass, claims))?;
        match workload::generous(|| pass.solve(part, &thm))? {
            (Outcome::Proved(fewer_hypotheses), solution) => {
                thm = fewer_hypotheses;
                pass.record(&solution, &mut found)?;
            }
            (outcome @ Outcome::Broken(None), _) if unknowns.variants.is_empty() => return Ok(outcome),
            (outcome, solution) => {
                let mut best = Found::new(knowledge);
                pass.record(&solution, &mut best)?;
                best.note("best invariant")?;
                if let Outcome::Broken(Some(_)) = outcome {
                    note(Finding::new(
                        format!("only linear arithmetic is inferred, and that is too weak for `{part}`"),
                        [],
                    ));
                }
                return Ok(outcome);
            }
        }
    }
    found.note("invariant")?;
    Ok(Outcome::Proved(thm))
}

/// Functions of the arguments of each unknown.
#[derive(Default)]
struct Solution {
    invariants: Vec<Term>,
    ranks: Vec<Vec<Term>>,
}

/// The obligations for one part of the contract. They have unknowns of their own.
struct Pass<'p> {
    knowledge: &'p Knowledge,
    how: &'p Auto,
    goal: Goal,
    invariants: Vec<&'p Unknown>,
    variants: Vec<&'p Variant>,
    /// `⊢ obligation = plain`
    equations: Vec<Thm>,
}

impl<'p> Pass<'p> {
    fn new<'c>(
        knowledge: &'p Knowledge,
        how: &'p Auto,
        goal: &Goal,
        unknowns: &'p Unknowns<'_>,
        pass: usize,
        claims: impl Iterator<Item = &'c Term>,
    ) -> Result<Pass<'p>> {
        let mut equations = Vec::new();
        for claim in claims {
            let mut simplifier =
                for_obligation(knowledge, how, &goal.with_claim(claim.clone()))?.0.simp.simplifier(knowledge);
            (simplifier.settings.implications, simplifier.settings.conjunctions) = (false, false);
            simplifier.settings.split_ifs = false;
            equations.push(or_refl(simplifier.simplify(claim)?, claim)?);
        }
        Ok(Pass {
            knowledge,
            how,
            goal: goal.clone(),
            invariants: unknowns.invariants.iter().filter(|it| it.pass == pass).collect(),
            variants: unknowns.variants.iter().filter(|it| it.unknown.pass == pass).collect(),
            equations,
        })
    }

    fn problem(&self) -> Result<Problem> {
        let unknowns = Vec::from_iter(self.invariants.iter().map(|it| it.variable.clone()));
        let descent = |(point, it): (usize, &&Variant)| Descent {
            relation: it.unknown.variable.clone(),
            from: point,
            to: point,
            before: it.values.len(),
        };
        Ok(Problem {
            obligations: self
                .equations
                .iter()
                .map(|it| within_precondition(rhs(it)?, &unknowns))
                .collect::<Result<_>>()?,
            descents: self.variants.iter().enumerate().map(descent).collect(),
            facts: self.goal.assumptions.iter().map(|it| it.thm.concl().clone()).collect(),
            hints: Vec::new(),
            unknowns,
        })
    }

    /// Takes this pass's obligations out of the hypotheses of `thm`.
    fn solve(&self, part: &str, thm: &Thm) -> Result<(Outcome, Solution)> {
        let (problem, effort) = (self.problem()?, self.how.effort);
        let first = match self.invariants.is_empty() {
            true => Inference::Found { invariants: Vec::new(), ranks: Vec::new() },
            false => peri_horn::infer(self.knowledge, &problem, effort)?,
        };
        let is_broken = matches!(first, Inference::Broken(_));
        let second = if is_broken { peri_horn::guess(self.knowledge, &problem, effort)? } else { Some(first) };
        let (solution, reason) = match second {
            None | Some(Inference::Broken(_)) => return Ok((Outcome::Broken(None), Solution::default())),
            Some(Inference::Found { invariants, ranks }) => (Solution { invariants, ranks }, None),
            Some(Inference::Stuck { limit, best, .. }) => {
                let ranks = self.variants.iter().map(|it| self.given_rank(it)).collect::<Result<_>>()?;
                (Solution { invariants: best, ranks }, Some(limit))
            }
        };
        let outcome = match (self.replay(&solution, thm)?, reason) {
            (Ok(thm), _) => Outcome::Proved(thm),
            (Err(goal), Some(limit)) => Outcome::Stuck(goal.labelled(format!("{part}: {}", explained(limit)).as_str())),
            (Err(goal), None) => {
                Outcome::Broken(Some(goal.labelled(format!("{part}: the invariant is too weak").as_str())))
            }
        };
        Ok((outcome, solution))
    }

    fn given_rank(&self, variant: &Variant) -> Result<Vec<Term>> {
        let (numbers, variables) = (Numbers::of(self.knowledge)?, variables_for(&variant.values, "%before"));
        variables[..variant.given].iter().map(|x| Ok(lambdas(&variables, &numbers.as_integer(x)?)?)).collect()
    }

    /// `⊢ loop_variant(relation)`, where the functions of a state are the components of the rank.
    fn descent(&self, variant: &Variant, components: &[Term]) -> Result<Thm> {
        let at_state = |thm: Thm| {
            let types = thm.concl().type_vars().into_iter().map(|name| (name, variant.state.ty())).collect();
            thm.subst(&Subst { types, terms: Vec::new() })
        };
        let (none, first) =
            (self.knowledge.theorem(theorem::loop_variant_none)?, self.knowledge.theorem(theorem::loop_variant_first)?);
        let first = at_state(first)?;
        components.iter().rev().try_fold(at_state(none)?, |later, component| {
            let relation = later.concl().as_app().map_or(later.concl(), |(_, relation)| relation);
            mp(&spec_at(&first, [component, relation])?, &later)
        })
    }

    /// The value of the variant's unknown, and a proof of its claim with that.
    fn lower(&self, variant: &Variant, rank: &[Term]) -> Result<(Term, Thm)> {
        let [before, after] = ["%before", "%after"].map(|stem| variables_for(&variant.values, stem));
        let numbers = Numbers::of(self.knowledge)?;
        let mut falls = mk_false();
        for component in rank.iter().rev() {
            let (old, new) = (apply(component, &before)?, apply(component, &after)?);
            let zero = numbers.numeral(Sort::Int, &0.into())?;
            let compare = |name, a: &Term, b: &Term| numbers.call(name, &[a, b]);
            let (at_most, below) = (constant::int_le, constant::int_lt);
            let now = mk_conj(&compare(at_most, &zero, &old)?, &compare(below, &new, &old)?)?;
            falls = mk_disj(&now, &mk_conj(&compare(at_most, &new, &old)?, &falls)?)?;
        }
        let of_state = |it: &Term| Ok(Term::lambda(&variant.state, &apply(it, &variant.values)?)?);
        let thm = self.descent(variant, &rank.iter().map(of_state).collect::<Result<Vec<_>>>()?)?;
        Ok((lambdas(&[before, after].concat(), &falls)?, generalize_all(&variant.bound, &thm)?))
    }

    /// `thm` with the solution put in and this pass's obligations proved, or the first part of one that fails.
    fn replay(&self, solution: &Solution, thm: &Thm) -> Result<std::result::Result<Thm, Goal>> {
        let values = self.invariants.iter().map(|it| it.variable.clone()).zip(solution.invariants.iter().cloned());
        let (mut subst, mut descents) = (Subst { types: Vec::new(), terms: values.collect() }, Vec::new());
        for (variant, rank) in self.variants.iter().zip(&solution.ranks) {
            let (value, proof) = self.lower(variant, rank)?;
            subst.terms.push((variant.unknown.variable.clone(), value));
            descents.push((&variant.claim, proof));
        }
        let mut thm = thm.subst(&subst)?;
        for (claim, proof) in descents {
            let same = align(proof.concl(), &claim.subst(&subst)?)?.ok_or_else(|| Error::shape("a variant", claim))?;
            thm = same.eq_mp(&proof)?.prove_hyp(&thm);
        }
        let fallback = |goal: &Goal| rounds::discharge(self.knowledge, self.how, goal)?.proof();
        for equation in &self.equations {
            let equation = and_then(equation.subst(&subst)?, |claim| or_refl(beta_normal(claim)?, claim))?;
            match peri_horn::prove(self.knowledge, &self.goal.with_claim(rhs(&equation)?.clone()), &fallback)? {
                Ok(proof) => thm = equation.sym()?.eq_mp(&proof)?.prove_hyp(&thm),
                Err(goal) => return Ok(Err(goal)),
            }
        }
        Ok(Ok(thm))
    }

    fn record(&self, solution: &Solution, found: &mut Found<'_>) -> Result<()> {
        self.invariants
            .iter()
            .zip(&solution.invariants)
            .try_for_each(|(it, function)| found.add_invariant(it, function))?;
        self.variants.iter().zip(&solution.ranks).try_for_each(|(it, rank)| found.add_variant(&it.unknown, rank))
    }
}

fn variables_for(terms: &[Term], stem: &str) -> Vec<Term> {
    terms.iter().enumerate().map(|(position, it)| Term::var(format!("{stem}{position}").as_str(), it.ty())).collect()
}

fn explained(limit: Limit) -> String {
    match limit {
        Limit::Steps(steps) => {
            format!(
                "the search for an invariant is past its limit of {steps} steps, which `effort: high` raises; the best is too weak here"
            )
        }
        Limit::Invariants => "no invariant of the linear forms tried is enough; the best is too weak here".into(),
        Limit::Ranks => "the loop is not productive, and no linear or lexicographic variant falls here".into(),
    }
}

/// An invariant holds wherever the precondition does. That holds of every prefix of a trace that matters, so the solver
/// may take `precondition ⇒ unknown` among the premises for `precondition ∧ unknown`.
fn within_precondition(claim: &Term, unknowns: &[Term]) -> Result<Term> {
    fn premise(term: &Term, unknowns: &[Term]) -> Result<Term> {
        match as_conj(term).or(as_imp(term)).filter(|_| unknowns.iter().any(|it| term.has_free(it))) {
            Some((p, q)) => mk_conj(&premise(p, unknowns)?, &premise(q, unknowns)?),
            None => Ok(term.clone()),
        }
    }
    if let Some(predicate) = as_forall(claim) {
        let x = fresh_argument(predicate, &[])?;
        return mk_forall(&x, &within_precondition(&body_at(predicate, &x)?, unknowns)?);
    }
    as_imp(claim).map_or_else(|| Ok(claim.clone()), |(p, q)| mk_imp(&premise(p, unknowns)?, q))
}
