//! What `refute` needs from the library's reals and trajectories, if they are imported.
//! It must not know what each name is used for.

peri_hol::names::library_names! {
    constants {
        duration, floor, real, real_add, real_div, real_le, real_mul, real_negate, real_of_int, segment,
        trajectory_traces, value_at,
    }
    types { trajectory }
}
