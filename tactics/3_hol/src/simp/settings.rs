//! What a simplifier does besides applying rules. It must not know how.

/// What a simplifier does besides applying rules.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    /// Run the procedures: one-point elimination, arithmetic on numerals, clashes of constructors.
    pub procedures: bool,
    /// Assume `p` while simplifying the `q` of `p ⇒ q`.
    pub implications: bool,
    /// Likewise in `p ∧ q`.
    pub conjunctions: bool,
    /// Move each `if` out of the formula that it is in.
    pub split_ifs: bool,
    /// Take the steps of the `Evaluation` that was handed in.
    pub relational: bool,
    /// Tells that evaluation to leave a closed record whole, since it may have hundreds of fields.
    pub keeps_states: bool,
    /// Give up early, as for a side condition.
    pub brief: bool,
}

impl Settings {
    pub const STANDARD: Settings = Settings {
        procedures: true,
        implications: true,
        conjunctions: false,
        split_ifs: true,
        relational: false,
        keeps_states: false,
        brief: false,
    };
}
