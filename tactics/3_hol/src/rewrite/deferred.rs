//! A rule set whose facts become rules when it is first used, so that importing a theory is cheap.
//! It must not know what the set is for.

use super::rule::Rule;
use super::rule_set::RuleSet;
use crate::error::Error;
use crate::fact::Fact;
use peri_budgets::{limits, memo};
use std::sync::{Arc, OnceLock};

/// Persistent. Sets that began alike share the rules of that beginning.
#[derive(Clone, Default)]
pub struct Deferred(Option<Arc<Layer>>);

struct Layer {
    earlier: Deferred,
    fact: Fact,
    /// The rules of this fact and all earlier ones.
    prepared: OnceLock<RuleSet>,
}

impl Deferred {
    pub fn with(&self, fact: Fact) -> Deferred {
        Deferred(Some(Arc::new(Layer { earlier: self.clone(), fact, prepared: OnceLock::new() })))
    }

    pub fn rules(&self) -> RuleSet {
        let (mut waiting, mut next) = (Vec::new(), self.0.as_deref());
        while let Some(layer) = next.filter(|layer| layer.prepared.get().is_none()) {
            waiting.push(layer);
            next = layer.earlier.0.as_deref();
        }
        let mut rules = next.and_then(|layer| layer.prepared.get()).cloned().unwrap_or_default();
        for layer in waiting.into_iter().rev() {
            match limits::with_timeout(None, || memo::shared(|| Rule::rewrites(&layer.fact))) {
                // The proof is being stopped. Later ones must not find a rule missing.
                Err(Error::Limit(_)) => break,
                read => rules.add_read(layer.fact.clone(), read.unwrap_or_default()),
            }
            rules = layer.prepared.get_or_init(|| rules).clone();
        }
        rules
    }
}

impl Drop for Layer {
    /// In a loop, since the chain is as long as the set is large.
    fn drop(&mut self) {
        let mut next = self.earlier.0.take();
        while let Some(mut layer) = next.and_then(Arc::into_inner) {
            next = layer.earlier.0.take();
        }
    }
}
