//! What recursion by a measure needs from the library. It must not know what each name is used for.

peri_tactics::names::library_names! {
    theorems {
        fst_Pair, offset_cases, ranked_before_Pair, snd_Pair, Well_founded_induct, Well_founded_lt, Well_founded_ranked,
        Well_founded_recursion,
    }
    constants {
        abs, add, arbitrary, card, fits_pattern, fst, int_add, int_sub, ite, le, length, let_pattern, lt, mul, nat, Pair, snd, sub,
        Well_founded,
    }
    types { int, list, nat, pair, set }
    rule_sets { recursion_congruence }
}
