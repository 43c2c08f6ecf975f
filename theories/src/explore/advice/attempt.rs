//! One tactic to try, and how to drop the facts that it does not need. It must not know where they came from.

use crate::proof::run_tactic;
use crate::{Context, Mistake, Result};
use peri_kernel::Name;
use peri_tactics::{Goal, limits};
use std::ops::Range;

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Attempt {
    /// Such as `induct(s) ; auto`.
    tactic: String,
    rewrites: Vec<Name>,
    using: Vec<Name>,
}

#[derive(PartialEq, Eq)]
pub(super) enum Trial {
    Closed,
    OutOfEffort,
    Failed,
}

impl Attempt {
    pub fn new(tactic: &str, rewrites: &[Name], using: &[Name]) -> Attempt {
        Attempt { tactic: tactic.to_owned(), rewrites: rewrites.to_vec(), using: using.to_vec() }
    }

    pub fn plain(tactic: &str) -> Attempt {
        Attempt::new(tactic, &[], &[])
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
    fn without(&self, dropped: Range<usize>) -> Attempt {
        let kept = |names: &[Name], first: usize| {
            names.iter().zip(first..).filter(|(_, i)| !dropped.contains(i)).map(|(name, _)| *name).collect()
        };
        Attempt { rewrites: kept(&self.rewrites, 0), using: kept(&self.using, self.rewrites.len()), ..self.clone() }
    }

    /// Only an interruption, or the time limit, is an error.
    pub fn run(&self, context: &Context, goal: &Goal, effort: u64) -> Result<Trial> {
        let (text, before) = (self.text(), limits::spent());
        tracing::debug!(attempt = text);
        let proof = || run_tactic(context, goal, &text).ok()?.proof().ok()?;
        match limits::with_limits(None, Some(effort), proof) {
            Some(thm) if is_sound(goal, &thm) => Ok(Trial::Closed),
            _ => must_go_on()
                .map(|()| if limits::spent() - before >= effort { Trial::OutOfEffort } else { Trial::Failed }),
        }
    }

    /// The text, without the facts that are not needed. They are dropped in halves, and then in ever smaller parts.
    pub fn shortened(mut self, context: &Context, goal: &Goal, effort: u64) -> Result<String> {
        let mut part = self.fact_count();
        while part > 0 {
            let mut end = self.fact_count();
            while end > 0 {
                let start = end.saturating_sub(part);
                let shorter = self.without(start..end);
                if shorter.run(context, goal, effort)? == Trial::Closed {
                    self = shorter;
                }
                end = start;
            }
            part /= 2;
        }
        Ok(self.text())
    }
}

/// A rule set, or a proof that is borrowed from another theorem, may bring in what rests on `sorry`.
fn is_sound(goal: &Goal, thm: &peri_kernel::Thm) -> bool {
    let is_assumed = |tag: &Name| goal.assumptions.iter().any(|it| it.thm.tags().contains(tag));
    thm.tags().iter().all(|tag| tag.as_str() == crate::cache::TAG || is_assumed(tag))
}

pub(super) fn must_go_on() -> Result<()> {
    limits::watch().map_err(|limit| Mistake::Tactic(limit.into(), None).at(Default::default()))
}
