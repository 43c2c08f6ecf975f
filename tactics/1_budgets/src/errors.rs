//! Why a proof was stopped. It must not know who keeps each limit.

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Exceeded {
    #[error("the proof ran past its time limit")]
    Time,
    #[error("the proof was interrupted")]
    Interrupt,
    /// Only [`with_budget`] sees this one.
    #[error("the attempt used up its steps")]
    Budget,
    #[error("the proof is past the limit of {0} steps on its effort; `--effort` raises it")]
    Effort(u64),
    #[error("a product in the proof is past the limit of {MAX_PRODUCT_BITS} bits on its size")]
    NumberSize,
    #[error("a product in the proof is past the limit of {0} additions of bits; `--effort` raises it")]
    Multiplication(u64),
    #[error("the terms are past the limit of {0} steps on the work of one tactic; `--effort` raises it")]
    Workload(u64),
    #[error("the proof is past the limit of the stack that the system allows")]
    Stack,
    #[error("the proof is past the limit of the memory that the system allows")]
    Memory,
}

/// Room for the product of the two longest numerals that can be written.
pub const MAX_PRODUCT_BITS: u64 = 8_192;
