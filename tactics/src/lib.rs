//! Everything that proves theorems without being trusted: derived rules, goals and tactics.
//!
//! The prover has eight floors, each a crate in the folder above this one that uses only those below it.
//! This crate puts them together and names what is public. It must not prove anything itself.

pub use peri_budgets::{exploration, lookups, memo, memory};
pub use peri_hol::last_resorts;
pub use peri_hol::{Error, Fact, Goal, Knowledge, Progress, Result, auto, lemma, logic, records, search, unless_fatal};
pub use peri_hol::{induction, inductive};
pub use peri_horn::findings;

/// Knowledge of no theorem yet, in which each floor has handed in what the floors below can use of it.
pub fn assembled() -> Knowledge {
    let mut knowledge = Knowledge::default();
    inductive::hand_in(&mut knowledge);
    peri_relations::hand_in(&mut knowledge);
    peri_contracts::hand_in(&mut knowledge);
    knowledge
}

/// What each tactic needs from the library.
pub mod names {
    pub use peri_hol::names::{Table, library_names};
    use peri_hol::{arith, auto, simp, steps};

    pub const TABLES: &[Table] = &[
        steps::names::TABLE,
        arith::names::TABLE,
        simp::names::TABLE,
        simp::matching_names::TABLE,
        auto::names::TABLE,
        peri_hol::induction::names::TABLE,
        peri_hol::inductive::names::TABLE,
        peri_horn::names::TABLE,
        peri_relations::names::TABLE,
        peri_contracts::names::TABLE,
        peri_calculus::names::TABLE,
        peri_programs::names::TABLE,
        peri_executions::names::TABLE,
        peri_counterexamples::names::TABLE,
        peri_checking::names::TABLE,
        peri_checking::symbolic_names::TABLE,
    ];

    /// These are in `Reals` and `Hybrid`, which `Circus` does not import.
    pub const FOR_REALS: &[Table] = &[arith::real::names::TABLE, peri_counterexamples::real_names::TABLE];
}

/// The bounds on a whole proof.
pub mod limits {
    pub use peri_budgets::errors::Exceeded;
    pub use peri_budgets::limits::{
        Cancellation, EFFORT, admit_work, charge, set_interrupted, spent, tick, watch, with_limits, with_timeout,
    };
    pub use peri_hol::error::with_budget;
}

/// Why a rule or a tactic failed.
pub mod error {
    pub use peri_hol::{Error, Result, unless_fatal};
}

/// Goals, and what a tactic makes of one.
pub mod goal {
    pub use peri_hol::Progress;
    pub use peri_hol::goal::{Assumption, Goal};
}

/// What tactics know: theorems by name, rule sets, definitions and datatypes.
pub mod knowledge {
    pub use peri_hol::families::{Family, Inductive, Member};
    pub use peri_hol::knowledge::{Datatype, MEASURED, Recursion};
    pub use peri_hol::{Fact, Knowledge};
}

/// Theorems as rules.
pub mod rewrite {
    pub use peri_hol::rewrite::{Match, Rule, RuleSet, align, chain, reversed};
}

/// Tactics that take one step each.
pub mod basic {
    pub use peri_hol::apply::{exact, rewrite, rule};
    pub use peri_hol::rewrite::{replace_once, rewrite_once};
    pub use peri_hol::steps::{
        as_binding, can_intro, cases, cases_on_disjunction, choose, exists, ext, induct, intro, is_conditional, obtain,
        split, substitute, suppose_not, trivial,
    };
}

/// Conditional rewriting.
pub mod simp {
    pub use peri_hol::simp::{Entered, Question, RULES_TARGET, Settings, Simp, Simplifier, as_if, simp, simp_all};
}

/// Linear arithmetic.
pub mod arith {
    pub use peri_hol::arith::arith;
}

/// Predicates, by their meaning at observations.
pub mod relational {
    pub use peri_hol::definitions::{unfold, with_dictionaries};
    pub use peri_relations::{rel_auto, use_shapes};
}

/// Healthiness, by rules.
pub mod closure {
    pub use peri_relations::{Prover, closure, concerns, prove};
}

/// Contracts: calculating and comparing them.
pub mod rdes {
    pub use peri_checking::{by_machines, rdes_eq, rdes_eq_given, rdes_refine};
    pub use peri_contracts::{Calculator, NamedLoops, as_contract, flaw, rdes_simp};
}

/// Stepwise refinement: laws on parts of a term, and simulations.
pub mod calculus {
    pub use peri_calculus::{instances, refine, simulate};
}

/// The values of terms, found away from the kernel. Nothing here is proved.
pub mod evaluation {
    pub use peri_counterexamples::evaluation::{Alternative, Finder, Query, Values};
}

/// The value of a term, by proof where it can be.
pub mod computing {
    pub use peri_checking::{Computed, compute};
}

/// Sequential programs: verifying and running them.
pub mod programs {
    pub use peri_executions::{Calculated, Ending, Path, Step, animate, calculate, run_of};
    pub use peri_programs::{by_fixed_points, hoare, is_about_action, state_of_claim};
}

/// The machines of actions.
pub mod machines {
    pub use peri_checking::prove_at_a_glance;
    pub use peri_checking::{Offered, Vertex, View, diagram, is_system, views};
}

/// Counterexamples.
pub mod refute {
    pub use peri_checking::{refute, refute_goal, search};
    pub use peri_counterexamples::{Actor, Counterexample, Ending, Limit, Outcome, Part, Run, Witness};
    pub use peri_counterexamples::{Component, Deed, Rival, Standing, Story};
}
