//! What `match`, `let` and recursion by a measure need from the library. It must not know what each name is used for.

crate::names::library_names! {
    theorems {
        first_natural, fits_pattern_intro, fits_pattern_parts, if_simps, known_form, known_guards, let_pattern_def, offset_pattern, Pair_fst_snd, pattern_parts_if, Suc_eq,
        uncurry_Pair,
    }
    constants { fits_pattern, fst, ite, let_pattern, Pair, pattern_parts, snd, Suc }
    types { nat }
    rule_sets { as_if, recursion_congruence, constant_conditions, simp, spreading_cases }
}
