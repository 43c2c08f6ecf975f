//! What `arith` needs from the library. It must not know what each name is used for.

crate::names::library_names! {
    theorems {
        add_zero, division_bounds, eq_or_lt, eq_shift, if_bounds, if_cases, int_abs_bounds, int_add_comm,
        int_add_zero, int_division_bounds, int_eq_iff, int_eq_or_lt, int_eq_shift, int_if_bounds, int_if_cases,
        int_le_iff, int_le_shift, int_lt_iff, int_lt_shift, int_max_bounds, int_min_bounds, int_mul_assoc,
        int_mul_comm, int_mul_nonneg, int_mul_zero, int_nonneg, int_of_add, int_of_mul, int_one_mul,
        int_square_nonneg, int_zero_add, int_zero_mul, le_shift, linear_absurd, linear_add_both, linear_add_cancel,
        linear_add_left, linear_add_right, linear_bit0, linear_bit1, linear_cases, linear_eq, linear_le, linear_lt,
        linear_merge, linear_mul, linear_multiple, linear_negate, linear_not_le, linear_not_lt, linear_raise,
        linear_round, linear_scale, linear_sub, linear_Suc, linear_sum, linear_unknown, lt_shift, max_bounds,
        min_bounds, mul_comm, nat_bounds, numeral_add_even_even, numeral_add_even_odd, numeral_add_negatives,
        numeral_add_odd_even, numeral_add_odd_odd, numeral_add_positives, numeral_add_to_negative,
        numeral_add_to_positive, numeral_mul_even, numeral_mul_negative_positive, numeral_mul_negatives,
        numeral_mul_odd, numeral_mul_positive_negative, numeral_mul_positives, numeral_Suc_even, numeral_Suc_odd,
        numeral_Suc_zero, one_mul, small_multiples, sub_bounds, sub_shift, sub_sub, zero_add,
    }
    constants {
        abs, add, bit0, bit1, div, eq, int, int_add, int_div, int_le, int_lt, int_max, int_min, int_mod, int_mul,
        int_sub, ite, le, lt, max, min, modulo = "mod", mul, nat, negate, sub, Suc,
    }
    types { int, nat }
}
