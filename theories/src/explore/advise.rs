//! Looking for a short proof of a goal, or for a counterexample.

use super::{Scope, relevance};
use crate::proof::run_tactic;
use crate::{Mistake, Result};
use peri_kernel::Name;
use peri_syntax::terms::any_part;
use peri_tactics::limits;
use peri_tactics::logic::{as_type_app, as_var, free_vars};
use peri_tactics::refute::{Counterexample, refute_goal};
use peri_tactics::search::Effort;

/// In counted steps, so that the advice is the same on every machine.
const EFFORT_FOR_EACH: u64 = 2_000_000;
const EFFORT_TO_REFUTE: u64 = 8_000_000;
const EFFORT_FOR_ALL: u64 = 20_000_000;

/// How many of the most relevant lemmas are tried alone, and how many are given to a search.
const TRIED_ALONE: usize = 60;
const GIVEN_TOGETHER: [usize; 2] = [8, 32];
const SHOWN: usize = 6;

pub enum Advice {
    /// A tactic that closes the goal.
    Proof(String),
    Counterexample(Box<Counterexample>),
    /// Neither was found. These lemmas look relevant.
    Lemmas(Vec<Name>),
}

/// A tactic, with facts that it may not all need.
#[derive(Clone)]
struct Attempt {
    /// Such as `induct(s) ; auto`.
    tactic: String,
    rewrites: Vec<Name>,
    using: Vec<Name>,
}

impl Attempt {
    fn new(tactic: &str, rewrites: &[Name], using: &[Name]) -> Attempt {
        Attempt { tactic: tactic.to_owned(), rewrites: rewrites.to_vec(), using: using.to_vec() }
    }

    fn text(&self) -> String {
        let keyed =
            self.using.iter().enumerate().map(|(i, name)| format!("{}{name}", if i == 0 { "using: " } else { "" }));
        let facts: Vec<String> = self.rewrites.iter().map(Name::to_string).chain(keyed).collect();
        if facts.is_empty() { self.tactic.clone() } else { format!("{}({})", self.tactic, facts.join(", ")) }
    }

    fn fact_count(&self) -> usize {
        self.rewrites.len() + self.using.len()
    }

    /// Without the facts at these positions.
    fn without(&self, dropped: std::ops::Range<usize>) -> Attempt {
        let kept = |names: &[Name], first: usize| {
            names.iter().zip(first..).filter(|(_, i)| !dropped.contains(i)).map(|(name, _)| *name).collect()
        };
        Attempt { rewrites: kept(&self.rewrites, 0), using: kept(&self.using, self.rewrites.len()), ..self.clone() }
    }
}

impl Scope<'_> {
    /// Tries the automatic tactics on the goal, alone and then with relevant lemmas.
    pub fn advise(&self) -> Result<Advice> {
        let (started, own) = (limits::spent(), relevance::definitions(self.context, &self.goal));
        let lemmas: Vec<Name> = relevance::lemmas(self.context, &self.goal).iter().map(|it| it.name).collect();
        let quick = [("assumption", &[][..]), ("simp", &[]), ("arith", &[]), ("simp", &own)];
        let quick = quick.map(|(tactic, rewrites)| Attempt::new(tactic, rewrites, &[])).to_vec();
        for (attempts, effort) in [(quick, Effort::Low), (self.thorough(&own, &lemmas), Effort::Normal)] {
            for attempt in attempts.into_iter().take_while(|_| limits::spent() - started < EFFORT_FOR_ALL) {
                if self.closes(&attempt, EFFORT_FOR_EACH)? {
                    return Ok(Advice::Proof(self.shortened(attempt)?.text()));
                }
            }
            let search = || refute_goal(&self.context.knowledge, &self.goal, effort);
            match limits::with_limits(None, Some(EFFORT_TO_REFUTE), search) {
                Ok(Some(found)) => return Ok(Advice::Counterexample(Box::new(found))),
                _ => must_go_on()?,
            }
        }
        Ok(Advice::Lemmas(lemmas.into_iter().take(SHOWN).collect()))
    }

    fn thorough(&self, own: &[Name], lemmas: &[Name]) -> Vec<Attempt> {
        let has_predicate =
            any_part(&self.goal.claim, |sub| self.context.signature().type_arguments(sub.ty(), "expr").is_some());
        let auto = if has_predicate { "rel_auto" } else { "auto" };
        let mut attempts: Vec<Attempt> =
            lemmas.iter().take(TRIED_ALONE).map(|it| Attempt::new("exact", &[*it], &[])).collect();
        if has_predicate {
            attempts.extend(["closure", "rdes_refine", "rdes_eq"].map(|tactic| Attempt::new(tactic, &[], &[])));
        }
        attempts.push(Attempt::new(auto, own, &[]));
        let best = |count: usize| &lemmas[..count.min(lemmas.len())];
        let inductions = self.structured_variables();
        for (x, tactic) in inductions.iter().flat_map(|x| [(x, "induct"), (x, "cases")]) {
            attempts.push(Attempt::new(&format!("{tactic}({x}) ; {auto}"), own, &[]));
        }
        for count in GIVEN_TOGETHER {
            attempts.extend([Attempt::new("search", best(count), &[]), Attempt::new(auto, own, best(count))]);
        }
        for x in &inductions {
            let others: Vec<&str> = inductions.iter().filter(|y| *y != x).map(|y| y.as_str()).collect();
            let varying = if others.is_empty() { String::new() } else { format!(", varying: {}", others.join(", ")) };
            attempts.push(Attempt::new(&format!("induct({x}{varying}) ; {auto}"), own, best(GIVEN_TOGETHER[0])));
        }
        attempts
    }

    /// The claim's variables whose types have several constructors.
    fn structured_variables(&self) -> Vec<Name> {
        let datatype = |ty| self.context.knowledge.datatype(as_type_app(ty)?.0);
        let variables = free_vars(&self.goal.claim);
        variables
            .iter()
            .filter(|x| datatype(x.ty()).is_some_and(|it| it.constructors.len() > 1))
            .filter_map(as_var)
            .collect()
    }

    /// Only an interruption, or the time limit, is an error.
    fn closes(&self, attempt: &Attempt, effort: u64) -> Result<bool> {
        let text = attempt.text();
        tracing::debug!(attempt = text);
        match limits::with_limits(None, Some(effort), || run_tactic(self.context, &self.goal, &text)) {
            Ok(progress) => Ok(progress.goals.is_empty()),
            Err(_) => must_go_on().map(|()| false),
        }
    }

    /// Drops the facts that are not needed, in halves and then in ever smaller parts.
    fn shortened(&self, mut attempt: Attempt) -> Result<Attempt> {
        let mut part = attempt.fact_count();
        while part > 0 {
            let mut end = attempt.fact_count();
            while end > 0 {
                let start = end.saturating_sub(part);
                let shorter = attempt.without(start..end);
                if self.closes(&shorter, EFFORT_FOR_EACH / 4)? {
                    attempt = shorter;
                }
                end = start;
            }
            part /= 2;
        }
        Ok(attempt)
    }
}

fn must_go_on() -> Result<()> {
    limits::watch().map_err(|limit| Mistake::Tactic(limit.into(), None).at(Default::default()))
}
