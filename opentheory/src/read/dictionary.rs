//! The objects that an article has put aside, by number.

use super::object::Object;
use rustc_hash::FxHashMap;

/// Writers count their keys up from zero, so nearly all are below this and index a plain list.
const LISTED: usize = 1 << 20;

const GROWTH: usize = 1 << 10;

#[derive(Default)]
pub struct Dictionary {
    listed: Vec<Option<Object>>,
    others: FxHashMap<i64, Object>,
}

fn position(key: i64) -> Option<usize> {
    usize::try_from(key).ok().filter(|position| *position < LISTED)
}

impl Dictionary {
    pub fn len(&self) -> usize {
        self.listed.iter().flatten().count() + self.others.len()
    }

    #[inline]
    pub fn get(&self, key: i64) -> Option<&Object> {
        position(key).map_or_else(|| self.others.get(&key), |position| self.listed.get(position)?.as_ref())
    }

    #[inline]
    pub fn remove(&mut self, key: i64) -> Option<Object> {
        position(key).map_or_else(|| self.others.remove(&key), |position| self.listed.get_mut(position)?.take())
    }

    #[inline]
    pub fn insert(&mut self, key: i64, object: Object) {
        let Some(position) = position(key) else { return drop(self.others.insert(key, object)) };
        if position >= self.listed.len() {
            self.listed.resize(position + GROWTH, None);
        }
        self.listed[position] = Some(object);
    }
}
