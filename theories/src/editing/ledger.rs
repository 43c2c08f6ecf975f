//! What the items so far have changed, so that an earlier result can be told to still hold. It must not know
//! how an item is run.
//!
//! Each item leaves a [`Mark`], whose stamp stands for what it added. A result holds as long as everything that
//! it [`Needs`] has the stamps that it had then, wherever the items have moved and whatever lies between them.

use peri_kernel::Name;
use rustc_hash::FxHashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Key {
    /// A constant, which only an item that writes its name can reach at first hand.
    Word(Name),
    /// A theorem or a rule set, which [`peri_tactics::lookups`] notes.
    Fact(Name),
}

#[derive(Clone)]
pub(crate) struct Mark {
    stamp: u64,
    /// There are none if any later item may notice, as with notation or a rule for `simp`.
    keys: Option<Arc<[Key]>>,
}

impl Mark {
    /// Unlike any other.
    pub(super) fn new(keys: Option<Vec<Key>>) -> Mark {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Mark { stamp: NEXT.fetch_add(1, Ordering::Relaxed), keys: keys.map(Arc::from) }
    }

    pub fn on_everything() -> Mark {
        Mark::new(None)
    }
}

pub(super) enum Needs {
    Keys(Vec<Key>),
    Everything,
}

#[derive(Default)]
pub(crate) struct Ledger {
    /// Of the marks that any item may notice.
    general: u64,
    /// Of all marks.
    whole: u64,
    by_key: FxHashMap<Key, u64>,
}

fn hashed(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl Ledger {
    /// Notes something that every item depends on.
    pub fn assume(&mut self, circumstance: impl Hash) {
        self.general = hashed((self.general, circumstance));
    }

    pub fn enter(&mut self, mark: &Mark) {
        let Some(keys) = &mark.keys else { return self.assume(mark.stamp) };
        for key in keys.iter() {
            self.whole = hashed((self.whole, mark.stamp));
            let version = self.by_key.entry(*key).or_default();
            *version = hashed((*version, mark.stamp));
        }
    }

    /// Stands for the present state of what is needed.
    pub(super) fn basis(&self, needs: &Needs) -> u64 {
        let Needs::Keys(keys) = needs else { return hashed((self.general, self.whole)) };
        hashed((self.general, Vec::from_iter(keys.iter().filter_map(|key| self.by_key.get(key)))))
    }
}
