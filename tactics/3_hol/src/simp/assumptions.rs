//! Assumptions as rewrite rules, oriented so that they end. It must not know the order of rewriting.

use super::simplifier::{Scope, Simplifier};
use crate::logic::*;
use crate::rewrite::Rule;
use crate::{Fact, Result};
use peri_kernel::{Term, Thm};
use rustc_hash::FxHashSet;

impl Simplifier<'_> {
    /// Uses an assumption, turning round any equation in it that would loop.
    pub fn assume(&mut self, thm: &Thm) -> Result<()> {
        self.reserve(thm);
        for rule in Rule::rewrites(&Fact::local("assumption".into(), thm.clone()))? {
            let is_value = |term: &Term| {
                as_constant(head(term)).is_some_and(|c| self.knowledge.is_constructor(c)) || term.free_mask() == 0
            };
            let backwards = is_value(&rule.pattern) && !is_value(&rule.replacement);
            if !backwards && !self.would_loop(&rule) {
                self.scope.rules.add_rule(rule);
            } else if let Some(turned) = rule.turned()?.into_iter().find(|turned| {
                !self.would_loop(turned)
                    && (turned.replacement.ty() == peri_kernel::Type::bool() || !is_value(&turned.pattern))
            }) {
                self.scope.rules.add_rule(turned);
            }
        }
        self.scope.facts.extend(conjuncts(thm)?);
        self.done.clear();
        Ok(())
    }

    pub fn forget_assumptions(&mut self) {
        self.scope = Scope::default();
        self.done.clear();
    }

    /// Whether the rule applies again to its own result, at once or after the earlier assumptions have
    /// rewritten that: `x = y + 1` does so after `y = x`.
    fn would_loop(&self, rule: &Rule) -> bool {
        if rule.loops() {
            return true;
        }
        let (mut pending, mut followed, mut again) = (vec![rule.replacement.clone()], FxHashSet::default(), false);
        while let Some(result) = pending.pop().filter(|_| !again) {
            result.visit(&mut |part| {
                let mut earlier = Vec::new();
                self.scope.rules.candidates(part, &mut earlier);
                for next in earlier.iter().filter(|earlier| earlier.pattern == *part) {
                    pending.extend(followed.insert(next.replacement.clone()).then(|| next.replacement.clone()));
                }
                again |= !followed.is_empty() && *part == rule.pattern;
                !again
            });
        }
        again
    }
}
