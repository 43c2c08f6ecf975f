//! What the definitional packages need from the library. It must not know what each name is used for.

peri_tactics::names::library_names! {
    theorems {
        either_case_Left, either_case_Right, fst_Pair, get_bijection, get_primed, get_unprimed, Pair_fst_snd,
        put_bijection, put_get, snd_Pair, stream_cons_Suc, stream_cons_zero, Suc_eq, tree_fold_node, unit_unique,
        Variable_bijection,
    }
    constants {
        add, bijection_lens, either_case, fst, get, Left, lens_comp, Pair, put, Right, snd, stream_cons, Suc, tree_fold, tree_node,
        Unit, zero,
    }
    types { unit, either }
    rule_sets { simp }
}
