//! Rules, indexed by the head of their pattern and of one of its arguments. It must not know what the set is for.

use super::rule::Rule;
use crate::error::Result;
use crate::fact::Fact;
use crate::logic::{arguments, as_constant, head};
use peri_kernel::{Constant, Kind, Name, Term, Thm};
use peri_syntax::Signature;
use rpds::{HashTrieMap, ListSync, VectorSync};
use rustc_hash::FxBuildHasher;
use std::sync::Arc;

/// The head and number of arguments; then the position and head of an argument, if one is fixed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key(Option<(Name, usize)>, Option<(usize, Name)>);

/// Persistent: a clone is cheap, and later additions do not affect it.
#[derive(Clone)]
pub struct RuleSet {
    facts: VectorSync<Fact>,
    /// Newest first. Every head that has a rule also has a key with no argument, perhaps empty.
    index: HashTrieMap<Key, ListSync<Arc<Rule>>, archery::ArcTK, FxBuildHasher>,
    by_head: rpds::HashTrieMapSync<(Name, usize), ListSync<Arc<Rule>>>,
    /// Whether the pattern of some rule has a variable for its head.
    flexible: bool,
}

impl Default for RuleSet {
    fn default() -> RuleSet {
        RuleSet {
            facts: Default::default(),
            index: HashTrieMap::new_with_hasher_and_ptr_kind(FxBuildHasher),
            by_head: Default::default(),
            flexible: false,
        }
    }
}

/// The name at the head of `term`, unless that is a variable of a rule.
fn label(term: &Term) -> Option<Name> {
    match head(term).kind() {
        Kind::Const(constant) => Some(constant.name()),
        Kind::Var(name) if !name.as_str().starts_with('?') => Some(*name),
        _ => None,
    }
}

impl RuleSet {
    /// The facts that were added, oldest first.
    pub fn facts(&self) -> impl Iterator<Item = &Fact> {
        self.facts.iter()
    }

    pub fn add_fact(&mut self, fact: Fact) {
        // Every theorem has a reading as rules, so this fails only if the proof is being stopped.
        let rules = Rule::rewrites(&fact).unwrap_or_default();
        self.add_read(fact, rules);
    }

    /// Adds a fact that has already been read as `rules`.
    pub(super) fn add_read(&mut self, fact: Fact, rules: Vec<Rule>) {
        rules.into_iter().for_each(|rule| self.add_rule(rule));
        self.facts.push_back_mut(fact);
    }

    pub fn add_rule(&mut self, rule: Rule) {
        let args = arguments(&rule.pattern);
        let own = label(&rule.pattern).map(|name| (name, args.len()));
        let fixed = own.and_then(|_| args.iter().enumerate().find_map(|(i, arg)| Some((i, label(arg)?))));
        self.flexible |= own.is_none();
        if !self.index.contains_key(&Key(own, None)) {
            self.index.insert_mut(Key(own, None), ListSync::default());
        }
        let earlier = self.index.get(&Key(own, fixed)).cloned().unwrap_or_default();
        let rule = Arc::new(rule);
        self.index.insert_mut(Key(own, fixed), earlier.push_front(rule.clone()));
        if let Some(own) = own {
            self.by_head.insert_mut(own, self.by_head.get(&own).cloned().unwrap_or_default().push_front(rule));
        }
    }

    /// Whether some rule has the head of `term`.
    pub fn concerns(&self, term: &Term) -> bool {
        label(term).is_some_and(|name| self.index.contains_key(&Key(Some((name, arguments(term).len())), None)))
    }

    /// The rules with the head of `term`, whatever its arguments are, newest first.
    pub fn with_head_of(&self, term: &Term) -> Vec<Arc<Rule>> {
        let own = label(term).map(|name| (name, arguments(term).len()));
        own.and_then(|own| self.by_head.get(&own)).into_iter().flatten().cloned().collect()
    }

    /// Whether the pattern of some rule has this very constant for its head.
    pub fn is_about(&self, constant: Constant) -> bool {
        self.by_head.values().flatten().any(|rule| as_constant(head(&rule.pattern)) == Some(constant))
    }

    /// Rewrites `term` itself by the first rule that matches and has no premises.
    pub fn rewrite(&self, signature: &Signature, term: &Term) -> Result<Option<Thm>> {
        let mut rules = Vec::new();
        self.candidates(term, &mut rules);
        rules.iter().find_map(|rule| rule.rewrite(signature, term).transpose()).transpose()
    }

    /// Adds the rules that might match `term`: the more specific first, and then the newer.
    pub fn candidates(&self, term: &Term, found: &mut Vec<Arc<Rule>>) {
        let (mut count, mut function) = (0, term);
        while let Some((inner, _)) = function.as_app() {
            (count, function) = (count + 1, inner);
        }
        let own = label(function).map(|name| (name, count));
        if let Some(general) = own.and_then(|_| self.index.get(&Key(own, None))) {
            for (i, arg) in arguments(term).into_iter().enumerate() {
                let specific = label(arg).and_then(|name| self.index.get(&Key(own, Some((i, name)))));
                found.extend(specific.into_iter().flatten().cloned());
            }
            found.extend(general.iter().cloned());
        }
        if self.flexible {
            found.extend(self.index.get(&Key(None, None)).into_iter().flatten().cloned());
        }
    }
}
