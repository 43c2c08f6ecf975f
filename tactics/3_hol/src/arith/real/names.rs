//! What `arith` needs from the library's reals, beyond the counterparts of the integers' names.
//! It must not know what each name is used for.

crate::names::library_names! {
    theorems {
        ceiling_bounds, floor_bounds, real_clear_by_zero, real_clear_difference, real_clear_negation,
        real_clear_product, real_clear_quotient, real_clear_sum, real_div_bounds, real_div_negate,
        real_le_add_le, real_le_add_lt, real_linear_absurd, real_linear_equal, real_linear_zero, real_lt_add_le,
        real_lt_imp_le, real_mul_pos, real_numeral_pos, real_of_int_add, real_of_int_mul, real_of_int_nat,
        real_of_int_negate, real_of_int_nonneg, real_of_int_pos, real_of_int_sub,
    }
    constants { ceiling, floor, real_div, real_of_int }
    types { real }
}
