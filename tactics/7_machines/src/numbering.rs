//! Small numbers for things that are large, or often compared. It must not know what they are.

use rustc_hash::FxHashMap;
use std::hash::Hash;

/// Numbers its items from zero, in the order in which they first come.
pub struct Numbering<T> {
    items: Vec<T>,
    numbers: FxHashMap<T, u32>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Numbering { items: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    pub fn number(&mut self, item: T) -> u32 {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() as u32 - 1
        })
    }

    pub fn item(&self, number: u32) -> &T {
        &self.items[number as usize]
    }

    pub fn count(&self) -> usize {
        self.items.len()
    }
}
