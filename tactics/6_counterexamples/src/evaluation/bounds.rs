//! The bounds under which terms are evaluated. It must not know how.

use peri_budgets::errors::MAX_PRODUCT_BITS;

/// A number that takes more products and quotients of unknowns than this is left open.
pub const MAX_OPERATIONS: usize = 1_000;

#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// The length of an unknown list, and the number of points in an unknown set or function.
    pub size: usize,
    /// How often loops are unrolled on one path.
    pub rounds: usize,
}

/// The bounds to try, in order.
pub const LEVELS: [Bounds; 11] = {
    const fn level(size: usize, rounds: usize) -> Bounds {
        Bounds { size, rounds }
    }
    [
        level(0, 2),
        level(1, 2),
        level(2, 3),
        level(2, 5),
        level(3, 8),
        level(2, 16),
        level(4, 4),
        level(2, 48),
        level(6, 4),
        level(12, 4),
        level(2, 160),
    ]
};

/// Which bounds made a difference.
#[derive(Clone, Copy, Default)]
pub struct Limited {
    pub size: bool,
    pub rounds: bool,
}

/// Why a search that found nothing did not look further.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Limit {
    #[error("the search stopped at its limit of {0} steps")]
    Steps(usize),
    #[error("the search left out a product that is past the limit of {MAX_PRODUCT_BITS} bits")]
    Bits,
    #[error("the search left out a number that is past the limit of {MAX_OPERATIONS} products and quotients")]
    Operations,
    #[error("the search takes lists for a trace algebra, which needs `import ListTraces`")]
    NoTraces,
    #[error("the search stopped at its limit of {0} rounds, and found no fault beyond it by arithmetic")]
    Rounds(usize),
    #[error("the search for divergence takes only linear sets of states, and rounds without an inner loop")]
    Divergence,
}
