//! What `hoare` needs from the library. It must not know what each name is used for.

peri_hol::names::library_names! {
    theorems {
        eval_Expr, Hoare_allowed, Hoare_D_allowed, Hoare_D_observed, Hoare_D_start, Hoare_D_then, Hoare_observed, Hoare_start, Hoare_then, loop_variant_first, loop_variant_none,
        MayEnd_any, MayEnd_start, MayEnd_then, MayFail_any, MayFail_start, MayFail_then, refines_antisym,
        refines_by_Hoare, refines_by_Hoare_D, refines_by_MayEnd, refines_observed, Hoare_vacuous, Hoare_D_vacuous, while_D_unfold, while_R_unfold,
    }
    constants {
        add, assert, assert_condition, assert_D, assign, assume, assume_D, block_condition, call_condition, card, choice,
        cond, entry_condition, eval, Expr, frame, frame_D, fst, get, Hoare, Hoare_D, II, IID, Inf, append, head, Nil, tail, int_add, int_le,
        int_lt, int_mul, int_sub, le, lens_comp, lens_pair, local_value, loop_frame, loop_variant, lt, MayEnd, MayFail, mu,
        mul, nu, outer_D, outer_R, refines, round_condition, seq, snd, spec, spec_D, star, sub, var_D, var_R,
        variant_condition, wait, while_D, while_R,
    }
    types { Design, expr, LocalScope, pair, set, unit }
    rule_sets { condition_marks, condition_rules, hoare, triple_claims }
}
