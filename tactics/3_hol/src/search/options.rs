//! How long to search, and with which theory. It must not know how the search goes.

use super::theory::Theory;
use std::sync::Arc;

/// How long to search before giving up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// For side conditions, where failure is common.
    Low,
    #[default]
    Normal,
    High,
}

impl Effort {
    /// The steps that the two provers may take together.
    pub(super) fn steps(self) -> usize {
        match self {
            Effort::Low => 200_000,
            Effort::Normal => 6_000_000,
            Effort::High => 120_000_000,
        }
    }
}

#[derive(Clone, Default)]
pub struct Options {
    pub effort: Effort,
    pub theory: Option<Arc<dyn Theory>>,
}
