//! What running and refuting programs needs from the library. It must not know what each name is used for.

peri_hol::names::library_names! {
    theorems {
        equal_refines, MayEnd_diverges, MayEnd_refutes, MayFail_refutes, refines_Hoare,
        refines_Hoare_D, while_D_runs, while_R_runs,
    }
    constants {
        assign, choice, cond, Design, eval, Expr, frame, frame_D, get, Hoare, Hoare_D, II, IID, Inf, local_value,
        LocalScope, member, mu, nu, outer_D, outer_R, Pair, put, refines, seq, var_D, var_R, while_D, while_R,
    }
    types { Design, expr, pair }
}
