//! The table of tactics: what each takes, and what it calls. Each has its help in `tactics.help`.

use super::arguments::Sort::{self, Facts, Names, Tactics, Terms};
use super::induction::{cases, induct};
use super::names::theorem;
use super::{Closure, Use, programs, then};
use crate::Result;
use peri_kernel::{Term, Thm, Type};
use peri_syntax::ast::Expr;
use peri_tactics::auto::{self, Auto};
use peri_tactics::logic::{as_exists, as_type_app};
use peri_tactics::search::Effort;
use peri_tactics::simp::{self, Simp};
use peri_tactics::{Error, Fact, Goal, Knowledge, Progress, arith, basic, calculus, closure, rdes, relational};

/// A tactic that is written in Rust: a built-in one, or one that a program registers.
#[derive(Clone, Copy, Debug)]
pub struct RustTactic {
    pub name: &'static str,
    /// The sort of the arguments under each key; `""` is for those before any key.
    pub takes: &'static [(&'static str, Sort)],
    pub run: fn(&Use<'_>) -> Result<Progress>,
}

const fn tactic(
    name: &'static str,
    takes: &'static [(&'static str, Sort)],
    run: fn(&Use<'_>) -> Result<Progress>,
) -> RustTactic {
    RustTactic { name, takes, run }
}

const FACTS: &[(&str, Sort)] = &[("", Facts)];
const SIMP: &[(&str, Sort)] = &[("", Facts), ("without", Facts)];
const AUTO: &[(&str, Sort)] = &[("", Facts), ("without", Facts), ("using", Facts), ("effort", Names)];

const REFINE: &[(&str, Sort)] =
    &[("", Facts), ("without", Facts), ("using", Facts), ("effort", Names), ("invariant", Terms), ("variant", Terms)];

const EQUATE: &[(&str, Sort)] =
    &[("", Facts), ("without", Facts), ("using", Facts), ("effort", Names), ("invariant", Terms)];

/// How often `repeat` goes round on one goal.
const MAX_REPEATS: usize = 1_000;

pub(super) const TACTICS: &[RustTactic] = &[
    tactic("simp", SIMP, |u| u.placed(simp::simp(u.knowledge, &u.simp(Simp::standard())?, u.goal))),
    tactic("simp_all", SIMP, |u| u.placed(simp::simp_all(u.knowledge, &u.simp(Simp::standard())?, u.goal))),
    tactic("unfold", FACTS, |u| u.placed(simp::simp(u.knowledge, &Simp::only(u.facts("")?), u.goal))),
    tactic("clarify", SIMP, |u| u.placed(auto::clarify(u.knowledge, &u.simp(Simp::standard())?, u.goal))),
    tactic("auto", AUTO, |u| u.placed(auto::auto(u.knowledge, &u.auto(Auto::standard())?, u.goal))),
    tactic("search", &[("", Facts), ("effort", Names)], search),
    tactic("arith", &[("", Facts), ("effort", Names)], |u| {
        u.placed(arith::arith(u.knowledge, &u.facts("")?, u.effort()?, u.goal))
    }),
    tactic("rel_simp", SIMP, |u| {
        let how = u.simp(Simp::relational())?;
        u.placed(
            relational::use_shapes(u.knowledge, u.goal)
                .and_then(|p| p.then(|goal| simp::simp(u.knowledge, &how, goal))),
        )
    }),
    tactic("rel_auto", AUTO, |u| programs::rel_auto(u, &u.auto(Auto::relational())?)),
    tactic("rdes_simp", FACTS, |u| u.placed(rdes::rdes_simp(u.knowledge, &u.facts("")?, u.goal))),
    tactic("rdes_refine", REFINE, rdes_refine),
    tactic("rdes_eq", EQUATE, rdes_eq),
    tactic("closure", FACTS, |u| u.placed(closure::closure(u.knowledge, &u.facts("")?, u.goal))),
    tactic("rewrite", FACTS, |u| {
        let start = Progress::unchanged(u.goal.clone());
        let step =
            |progress: Progress, fact| u.placed(progress.then_at(0, |goal| basic::rewrite(u.knowledge, &fact, goal)));
        u.facts("")?.into_iter().try_fold(start, step)
    }),
    tactic("exact", FACTS, |u| apply_law(u, basic::exact)),
    tactic("rule", FACTS, |u| apply_law(u, basic::rule)),
    tactic("use", FACTS, |u| {
        u.for_each(u.facts("")?, |fact, goal| Ok(Progress::unchanged(goal.clone().assuming(None, fact.thm.clone()))))
    }),
    tactic("clear", &[("", Names)], |u| {
        let (names, mut goal) = (u.names(""), u.goal.clone());
        goal.assumptions
            .retain(|assumption| !names.is_empty() && assumption.name.is_none_or(|name| !names.contains(&name)));
        Ok(Progress::unchanged(goal))
    }),
    tactic("assumption", &[], |u| u.solved_by("assumption", u.placed(basic::trivial(u.goal))?)),
    tactic("intro", &[("", Names)], |u| match u.names("") {
        names if names.is_empty() => u.placed(intro_all(u.goal)),
        names => u.for_each(names, |name, goal| basic::intro(goal, Some(*name))),
    }),
    tactic("split", &[], |u| u.placed(basic::split(u.goal))),
    tactic("exists", &[("", Terms)], exists),
    tactic("ext", &[], |u| u.placed(basic::ext(u.knowledge, u.goal))),
    tactic("contradiction", &[("", Names)], |u| u.placed(basic::suppose_not(u.goal, u.names("").first().copied()))),
    tactic("cases", &[("", Terms)], cases),
    tactic("induct", &[("", Terms), ("varying", Terms), ("rule", Facts)], induct),
    tactic("first", &[("", Tactics)], first),
    tactic("try", &[("", Tactics)], |u| {
        Ok(u.single(u.tactics())?.attempt(u.context, u.goal)?.unwrap_or_else(|_| Progress::unchanged(u.goal.clone())))
    }),
    tactic("repeat", &[("", Tactics)], |u| repeat(u, &u.single(u.tactics())?, u.goal, &mut 0)),
    tactic("solve", &[("", Tactics)], |u| {
        let tactic = u.single(u.tactics())?;
        u.placed(tactic.run(u.context, u.goal)?.finish(tactic.last_name()).map(Progress::solved))
    }),
    // `Tactic::run_on` and the steps of a block give these two more goals than one.
    tactic("all", &[("", Tactics)], |u| u.single(u.tactics())?.run(u.context, u.goal)),
    tactic("each", &[("", Tactics)], |u| u.single(u.tactics())?.run(u.context, u.goal)),
    tactic("skip", &[], |u| Ok(Progress::unchanged(u.goal.clone()))),
    tactic("fail", &[], |u| u.placed(Err(Error::Inapplicable { tactic: "fail", reason: "it never does".into() }))),
    tactic("choose", &[], |u| u.placed(basic::choose(u.goal))),
    tactic("sorry", &[], |u| {
        u.placed(Thm::oracle("sorry".into(), &[], &u.goal.claim).map(Progress::solved).map_err(Error::from))
    }),
];

/// These are not reserved: a theory that has a tactic of the same name keeps its own.
pub(super) const YIELDING: &[RustTactic] = &[
    tactic("hoare", REFINE, |u| programs::hoare(u, &u.auto(Auto::relational())?)),
    tactic("refine", FACTS, |u| {
        let laws = u.laws("", &|law| calculus::instances(u.knowledge, law, u.goal))?;
        u.placed(calculus::refine(u.knowledge, &laws, u.goal))
    }),
    tactic("simulate", AUTO, |u| u.placed(calculus::simulate(u.knowledge, &u.auto(Auto::relational())?, u.goal))),
];

impl Use<'_> {
    fn simp(&self, base: Simp) -> Result<Simp> {
        let names = |fact: peri_tactics::Fact| [fact.name, format!("{}_def", fact.name).as_str().into()];
        Ok(Simp {
            added: self.facts("")?,
            removed: self.facts("without")?.into_iter().flat_map(names).collect(),
            ..base
        })
    }

    fn auto(&self, base: Auto) -> Result<Auto> {
        Ok(Auto { simp: self.simp(base.simp)?, using: self.facts("using")?, effort: self.effort()? })
    }

    fn effort(&self) -> Result<Effort> {
        match self.names("effort").first().map(|name| name.as_str()) {
            None => Ok(Effort::Normal),
            Some("low") => Ok(Effort::Low),
            Some("high") => Ok(Effort::High),
            Some(_) => Err(self.refuse("the effort is `low` or `high`")),
        }
    }

    fn solved_by(&self, tactic: &'static str, proof: Option<Thm>) -> Result<Progress> {
        self.placed(
            proof.map(Progress::solved).ok_or_else(|| Error::Unsolved { tactic, goals: vec![self.goal.clone()] }),
        )
    }
}

/// The `μ` of actions is written as that of designs is, so a law of the one is also tried on the other.
fn apply_law(u: &Use<'_>, apply: fn(&Knowledge, &Fact, &Goal) -> peri_tactics::Result<Progress>) -> Result<Progress> {
    let law = u.single(u.facts("")?)?;
    let as_design = || {
        let definition = Fact::generic(theorem::action_mu_def.into(), u.knowledge.theorem(theorem::action_mu_def)?);
        basic::rewrite(u.knowledge, &definition, u.goal)?.then(|goal| apply(u.knowledge, &law, goal))
    };
    u.placed(match apply(u.knowledge, &law, u.goal) {
        Err(error) if !error.is_fatal() => as_design().map_err(|other| if other.is_fatal() { other } else { error }),
        outcome => outcome,
    })
}

fn search(u: &Use<'_>) -> Result<Progress> {
    u.solved_by("search", u.placed(auto::search_goal(u.knowledge, &u.facts("")?, u.effort()?, u.goal))?)
}

fn rdes_eq(u: &Use<'_>) -> Result<Progress> {
    let action = u.goal.claim.as_app().map(|(_, action)| action.ty());
    let hints = u.written_terms("invariant").map(|written| u.context.term_in(u.goal, &written, action));
    let hints = hints.collect::<Result<Vec<_>>>()?;
    u.placed(rdes::rdes_eq_given(u.knowledge, &u.auto(Auto::relational())?, &hints, u.goal))
}

fn rdes_refine(u: &Use<'_>) -> Result<Progress> {
    let action = u.goal.claim.as_app().map(|(_, action)| action.ty());
    let invariants = u.written_terms("invariant").map(|written| u.context.term_in(u.goal, &written, action));
    let variants = u.written_terms("variant").map(|written| variant(u, &written, action));
    let invariants = invariants.chain(variants).collect::<Result<Vec<_>>>()?;
    u.placed(rdes::rdes_refine(u.knowledge, &u.auto(Auto::relational())?, &invariants, u.goal))
}

/// An expression over the observations of an `action`, whose value is an integer or else a natural.
fn variant(u: &Use<'_>, written: &Expr, action: Option<Type>) -> Result<Term> {
    let of_type = |name| {
        let (expr, operands) = as_type_app(action?)?;
        let number = Type::app(u.knowledge.signature.original_type(name)?, &[]).ok()?;
        Type::app(expr, &[*operands.first()?, number]).ok()
    };
    let read = |name| u.context.term_in(u.goal, written, of_type(name));
    read("int").or_else(|error| read("nat").map_err(|_| error))
}

fn intro_all(goal: &Goal) -> peri_tactics::Result<Progress> {
    if basic::can_intro(&goal.claim) {
        basic::intro(goal, None)?.then(intro_all)
    } else {
        Ok(Progress::unchanged(goal.clone()))
    }
}

fn exists(u: &Use<'_>) -> Result<Progress> {
    u.written_terms("").try_fold(Progress::unchanged(u.goal.clone()), |progress, written| {
        then(progress, |_, goal| {
            let ty = as_exists(&goal.claim).and_then(|predicate| predicate.ty().as_fun()).map(|(domain, _)| domain);
            u.placed(basic::exists(goal, &u.context.term_in(goal, &written, ty)?))
        })
    })
}

/// The first tactic that does not fail.
fn first(u: &Use<'_>) -> Result<Progress> {
    let mut outcome = Err(u.refuse("`first` needs a tactic"));
    for tactic in u.tactics() {
        outcome = tactic.attempt(u.context, u.goal)?;
        if outcome.is_ok() {
            break;
        }
    }
    outcome
}

/// Until the tactic fails or changes nothing.
fn repeat(u: &Use<'_>, tactic: &Closure, goal: &Goal, rounds: &mut usize) -> Result<Progress> {
    *rounds += 1;
    if *rounds > MAX_REPEATS {
        return Err(u.refuse("`repeat` went round 1,000 times, which is its limit"));
    }
    match tactic.attempt(u.context, goal)? {
        Ok(progress) if progress.goals.iter().all(|next| next.terms() != goal.terms()) => {
            then(progress, |_, next| repeat(u, tactic, next, rounds))
        }
        _ => Ok(Progress::unchanged(goal.clone())),
    }
}
