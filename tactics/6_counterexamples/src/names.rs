//! What `refute` needs from the library. It must not know what each name is used for.

peri_hol::names::library_names! {
    theorems { leap, rounds_start, rounds_step, specification_eq, specification_refine, spins_intro }
    constants {
        add, All, append, arbitrary, bit0, bit1, card, cat, characteristic, Collect, conj, Cons, disj, div, dom, empty,
        empty_map, eps, eq, eval, Ex, falsity = "false", finite, fits_pattern, fst, get, healthy, image, implies, in_rounds, insert, int,
        int_add, int_div, int_interval, int_le, int_mul, int_sub, interval, ite, le, list_traces, lookup, lt, member,
        mul, nat, nat_sum, neg, negate, Nil, None, Pair, pattern_parts, primed, put, remove, rounds, select, set_diff, set_inter, set_sum, set_union,
        snd, Some, spins, sub, Suc, tabulate, the, truth = "true", uncurry, UNIV, unprimed, update, zero,
        assign, Expr, lens_comp,
    }
    types { expr, int, lens, list, nat, pair, pfun, Refusals, set, traces, unit }
    rule_sets { ext, rdes_claim, rdes_unknown, rel, specimen, unroll }
}
