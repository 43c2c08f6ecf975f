//! What the user allows a search of states, and how it tells of its headway. It must not know what the states are.

use std::num::NonZeroUsize;
use std::time::Duration;

/// The oracle tag of a claim in which the search found no fault, and whose proof was left out.
pub const TRUSTED_SEARCH: &str = "search";

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Exploration {
    /// Whether a large network may be made smaller before it is searched.
    pub reductions: bool,
    /// Whether a claim whose proof would pass the limit on effort may rest on [`TRUSTED_SEARCH`].
    pub trusts_search: bool,
    /// No result depends on this.
    pub threads: NonZeroUsize,
    /// Called now and then by the thread of a long search.
    pub listener: Option<fn(Headway)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Headway {
    Searching { states: usize, elapsed: Duration },
    Ended,
}

impl Default for Exploration {
    fn default() -> Self {
        Exploration { reductions: true, trusts_search: false, threads: NonZeroUsize::MIN, listener: None }
    }
}
