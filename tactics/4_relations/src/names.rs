//! What `rel_auto` and `closure` need from the library. It must not know what each name is used for.

peri_hol::names::library_names! {
    theorems {
        approximates_refl, Monotonic_by_rules, Process_NCSP, refines_refl, Suc_eq, trace_cases, within_refl,
    }
    constants {
        append, approximates, cat, eval, monotone_by_rules, Process, Productive, refines, refines_within,
        starting_in, trace_minus, unrest, unrest_value,
    }
    types { expr, pair }
    rule_sets { closure, compound, monotone, rel, rel_search, shape, simp, split }
}
