//! What the contract tactics need from the library. It must not know what each name is used for.

peri_hol::names::library_names! {
    theorems {
        and_or_distl, and_or_distr, behaviour_specification, beyond_def, contract_specification, exists_constant,
        exists_or, exists_swap, forall_swap, invariants_by_wp, is_prefix_def, left_operand_steps, loop_variant_first, loop_variant_none,
        Meets_NSRD, Meets_trivial,
        not_exists, not_or, refine_by_wp, refines_iff_choice, right_operand_steps, rounds_mono,
        specification_behaviour, specification_contract, specification_eq, specification_refine, trace_le_def,
    }
    constants {
        append, arbitrary, behaviour, cat, claim_on, condition_on, Cons, contract, empty, eq, eval, evaluated, Expr, get,
        in_loop, insert, int_le, int_lt, invariant_of,
        repeat_then, while_do, is_prefix, listed, loop_invariant, loop_variant, Nil, obligation, pred_all, pred_and,
        pred_true, Productive, provided, put, refines, rounds, simplified, specification, spins, trace_le, UNIV, var_block, variant_of,
    }
    rule_sets {
        evaluation, listing, rdes, rdes_algebra, rdes_claim, rdes_lift, rdes_parts, rdes_silent, rdes_unknown, readable,
        simp, tail_call, unroll, wp, wp_silent,
    }
}
