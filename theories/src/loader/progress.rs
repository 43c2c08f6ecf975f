//! Telling a front end how far loading has come.

use super::Loader;
use peri_kernel::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// [`Loader::load`] has so many items before it.
    Begun(usize),
    /// This theory is being checked, rather than read from the cache.
    Checking(Name),
    /// So many more items are done.
    Passed(usize),
    Ended,
}

pub(super) type Listener = Box<dyn Fn(Progress) + Send + Sync>;

impl Loader {
    /// `listener` is called from the threads that do the work.
    pub fn on_progress(&mut self, listener: impl Fn(Progress) + Send + Sync + 'static) {
        self.listener = Some(Box::new(listener));
    }

    pub(super) fn tell(&self, progress: Progress) {
        self.listener.iter().for_each(|listener| listener(progress));
    }

    pub(super) fn items_waiting(&self) -> usize {
        let items = |unit: &super::Unit| unit.script.as_ref().map_or(unit.body.expected_len(), |it| it.tasks.len());
        self.units.iter().filter(|unit| unit.loaded.get().is_none()).map(items).sum()
    }
}
