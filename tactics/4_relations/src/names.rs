//! What `rel_auto` and `closure` need from the library. It must not know what each name is used for.

peri_hol::names::library_names! {
    theorems { trace_cases }
    constants { append, cat, eval, trace_minus, unrest }
    types { expr, pair }
    rule_sets { closure, compound, rel, rel_search, shape, simp, split }
}
