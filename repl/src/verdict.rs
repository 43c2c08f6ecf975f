//! The exit status. It must not know what was checked.

/// The worst of several is the greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Holds = 0,
    Fails = 1,
    /// Wrong usage, a file that cannot be read, or output that cannot be written.
    Unusable = 2,
}
