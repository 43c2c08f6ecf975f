//! What `simp` needs from the library. It must not know what each name is used for.

crate::names::library_names! {
    theorems {
        append_assoc, append_right_cancel, Cons_append, exists_one_point, forall_one_point, get_lens_comp,
        get_primed, get_unprimed, if_split, Independent_lens_comp, Independent_lens_comp_left,
        Independent_lens_comp_right, Independent_primed, Independent_unprimed, Nil_append, put_commute,
        put_lens_comp, put_primed, put_unprimed, snoc_inject, Variable_lens_comp, Variable_primed,
        Variable_unprimed,
    }
    constants {
        All, append, Cons, div, eq, Ex, get, Independent, int_div, int_mod, ite, lens_comp, modulo = "mod",
        Nil, put, unprimed, Variable,
    }
    types { list }
    rule_sets {
        auto, boolean_cases, division_laws, healthy, miniscope, pointwise, quantifier_steps, rel, simp,
        surface_left, surface_right,
    }
}
