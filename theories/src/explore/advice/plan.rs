//! Which tactics are worth trying on a goal, in which order. It must not know how they are run.

use super::attempt::Attempt;
use super::relevance::{Relevant, own_definitions, rarest_definitions};
use crate::Context;
use peri_kernel::Name;
use peri_syntax::terms::any_part;
use peri_tactics::Goal;
use peri_tactics::inductive::Atom;
use peri_tactics::logic::{as_constant, as_type_app, as_var, free_vars, head};

/// How many of the most relevant lemmas are tried alone, and as a first step.
const TRIED_ALONE: usize = 60;
const TRIED_FIRST: usize = 16;
/// How many are given to a search, and to another prover.
const GIVEN_TOGETHER: [usize; 4] = [4, 10, 24, 60];
const OFFERED: [usize; 2] = [40, 200];
/// How many proofs of similar theorems are tried.
const BORROWED: usize = 12;

pub(super) struct Plan {
    pub lemmas: Vec<Name>,
    borrowed: Vec<String>,
    /// Sets of definitions to unfold. The first is the user's own.
    unfoldings: Vec<Vec<Name>>,
    /// `rel_auto` if the claim has a predicate, and otherwise `auto`.
    auto: &'static str,
    /// The ways to take a variable apart, such as `induct(s)`.
    splits: Vec<String>,
}

impl Plan {
    pub fn new(context: &Context, goal: &Goal) -> Plan {
        let (own, rarest) = (own_definitions(context, goal), rarest_definitions(context, goal));
        let few = |count: usize| rarest[..count.min(rarest.len())].to_vec();
        let Relevant { lemmas, tactics } = Relevant::to(context, goal, &[few(1), own.clone()].concat());
        let has_predicate = any_part(&goal.claim, |sub| context.signature().type_arguments(sub.ty(), "expr").is_some());
        let unfoldings = without_repeats([own, Vec::new(), few(1), few(2), few(4)]);
        let auto = if has_predicate { "rel_auto" } else { "auto" };
        Plan { lemmas, borrowed: tactics, unfoldings, auto, splits: splits(context, goal) }
    }

    fn best(&self, count: usize) -> &[Name] {
        &self.lemmas[..count.min(self.lemmas.len())]
    }

    pub fn quick(&self) -> Vec<Attempt> {
        let mut attempts = Vec::from(["assumption", "simp", "arith"].map(Attempt::plain));
        attempts.push(Attempt::new("simp", &self.unfoldings[0], &[]));
        without_repeats(attempts)
    }

    pub fn thorough(&self) -> Vec<Attempt> {
        let (auto, own) = (self.auto, &self.unfoldings[0]);
        let mut attempts = Vec::from_iter(self.best(TRIED_ALONE).iter().map(|it| Attempt::new("exact", &[*it], &[])));
        if auto == "rel_auto" {
            attempts.extend(["closure", "hoare", "rdes_refine", "rdes_eq"].map(Attempt::plain));
        }
        for unfolded in &self.unfoldings {
            attempts.extend(["simp", auto, "auto", "search", "closure"].map(|it| Attempt::new(it, unfolded, &[])));
        }
        attempts.extend(self.borrowed.iter().take(BORROWED).map(|it| Attempt::plain(it)));
        for split in &self.splits {
            attempts
                .extend(self.unfoldings.iter().take(3).map(|it| Attempt::new(&format!("{split} ; {auto}"), it, &[])));
        }
        for count in GIVEN_TOGETHER {
            attempts.extend(self.with_lemmas(self.best(count)));
        }
        for lemma in self.best(TRIED_FIRST) {
            for step in ["rule", "rewrite"] {
                attempts.push(Attempt::new(&format!("{step}({lemma}) ; {auto}"), own, &[]));
                attempts.push(Attempt::new(&format!("{step}({lemma}) ; search"), self.best(GIVEN_TOGETHER[1]), &[]));
            }
            attempts.push(Attempt::new(auto, &[own, &[*lemma][..]].concat(), &[]));
        }
        for split in &self.splits {
            attempts.push(Attempt::new(&format!("{split} ; {auto}"), own, self.best(GIVEN_TOGETHER[1])));
            attempts.push(Attempt::new(&format!("{split} ; search"), self.best(GIVEN_TOGETHER[2]), &[]));
        }
        without_repeats(attempts)
    }

    /// The ways to use these lemmas together.
    pub fn with_lemmas(&self, lemmas: &[Name]) -> Vec<Attempt> {
        let mut attempts = vec![Attempt::new("search", lemmas, &[])];
        attempts.extend(self.unfoldings.iter().take(3).map(|unfolded| Attempt::new(self.auto, unfolded, lemmas)));
        if lemmas.len() <= GIVEN_TOGETHER[1] {
            attempts.extend(["simp", self.auto].map(|tactic| Attempt::new(tactic, lemmas, &[])));
        }
        attempts
    }

    /// The lists of facts from which another prover is to choose.
    pub fn offers(&self) -> Vec<Vec<Name>> {
        let definitions = self.unfoldings.iter().flatten().map(|name| Name::new(&format!("{name}_def")));
        let offer = |count| without_repeats(self.best(count).iter().copied().chain(definitions.clone()));
        without_repeats(OFFERED.map(offer))
    }
}

/// Induction and cases on each inductive predicate that is assumed, and each variable of the claim that has a structure.
fn splits(context: &Context, goal: &Goal) -> Vec<String> {
    let datatype = |ty| context.knowledge.datatype(as_type_app(ty)?.0);
    let is_nested = |ty| as_type_app(ty).is_some_and(|(op, _)| context.knowledge.family(op).is_some());
    let variables = free_vars(&goal.claim);
    let structured =
        variables.iter().filter(|x| datatype(x.ty()).is_some_and(|it| it.constructors.len() > 1) || is_nested(x.ty()));
    let mut splits = Vec::new();
    let derived =
        goal.assumptions.iter().map(|it| it.thm.concl()).filter(|it| Atom::of(&context.knowledge, it).is_some());
    for predicate in derived.filter_map(|it| as_constant(head(it))) {
        splits.extend(["induct", "cases"].map(|tactic| format!("{tactic}({})", predicate.name())));
    }
    for x in structured.filter_map(as_var) {
        // A function that recurses on one argument seldom changes another that is a function.
        let is_value = |y: &&peri_kernel::Term| y.ty().as_fun().is_none() && context.signature().law_of(y).is_none();
        let others = variables.iter().filter(is_value).filter_map(as_var).filter(|y| *y != x);
        let others = Vec::from_iter(others.map(|y| y.as_str())).join(", ");
        splits.extend([format!("induct({x})"), format!("cases({x})")]);
        splits.extend((!others.is_empty()).then(|| format!("induct({x}, varying: {others})")));
    }
    splits
}

fn without_repeats<T: PartialEq>(all: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in all {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}
