//! What the reals call the operators and the ring laws of the integers. It must not know what they are used for.

use super::names::{constant, theorem};

/// The function from the naturals to the reals.
pub const EMBEDDING: &str = "real";
/// Once the library has this, it has all that a certificate over the reals needs.
pub const LAST_LEMMA: &str = "real_linear_absurd";

pub const CONSTANTS: &[(&str, &str)] = &[
    (constant::abs, "real_abs"),
    (constant::int, EMBEDDING),
    (constant::int_add, "real_add"),
    (constant::int_le, "real_le"),
    (constant::int_lt, "real_lt"),
    (constant::int_max, "real_max"),
    (constant::int_min, "real_min"),
    (constant::int_mul, "real_mul"),
    (constant::int_sub, "real_sub"),
    (constant::negate, "real_negate"),
];

/// `int_add_comm` is `real_add_comm`, and `linear_mul` is `real_linear_mul`.
macro_rules! with_prefix {
    ($($replaced:ident = $stem:ident),*; $($prefixed:ident),*) => {
        &[
            $((theorem::$replaced, concat!("real_", stringify!($stem))),)*
            $((theorem::$prefixed, concat!("real_", stringify!($prefixed))),)*
        ]
    };
}

pub const THEOREMS: &[(&str, &str)] = with_prefix!(
    int_abs_bounds = abs_bounds, int_add_comm = add_comm, int_add_zero = add_zero, int_eq_or_lt = eq_or_lt,
    int_eq_shift = eq_shift, int_if_bounds = if_bounds, int_if_cases = if_cases, int_le_shift = le_shift,
    int_lt_shift = lt_shift, int_max_bounds = max_bounds, int_min_bounds = min_bounds, int_mul_assoc = mul_assoc,
    int_mul_comm = mul_comm, int_mul_nonneg = mul_nonneg, int_mul_zero = mul_zero, int_nonneg = nonneg,
    int_of_add = of_add, int_of_mul = of_mul, int_one_mul = one_mul, int_square_nonneg = square_nonneg,
    int_zero_add = zero_add, int_zero_mul = zero_mul;
    linear_add_both, linear_add_cancel, linear_add_left, linear_add_right, linear_bit0, linear_bit1, linear_eq,
    linear_le, linear_lt, linear_merge, linear_mul, linear_negate, linear_not_le, linear_not_lt, linear_raise,
    linear_scale, linear_sub, linear_Suc, linear_unknown, numeral_add_negatives, numeral_add_positives,
    numeral_add_to_negative, numeral_add_to_positive, numeral_mul_negative_positive, numeral_mul_negatives,
    numeral_mul_positive_negative, numeral_mul_positives
);

/// A name without a counterpart stays as it is.
pub(super) fn of_reals(name: &str) -> &str {
    CONSTANTS.iter().chain(THEOREMS).find(|pair| pair.0 == name).map_or(name, |pair| pair.1)
}

pub(super) fn of_integers(name: &str) -> &str {
    CONSTANTS.iter().find(|pair| pair.1 == name).map_or(name, |pair| pair.0)
}
