//! What `healthiness` needs from the library. It must not know what each name is used for.

peri_tactics::names::library_names! {
    theorems {
        choice_def, Continuous_choice_closed, Continuous_Inf_closed, Continuous_Monotonic, healthy_def,
        healthy_fixed, Idempotent_def, Idempotent_healthy, Idempotent_twice, join_def, theory_bot_eq,
        theory_bot_healthy, theory_inf_eq, theory_inf_glb, theory_inf_healthy, theory_mu_eq, theory_mu_healthy,
        theory_mu_unfold, theory_mu_weakest, theory_nu_eq, theory_nu_healthy, theory_nu_strongest, theory_nu_unfold,
        theory_sup_healthy, theory_sup_lub, theory_top_eq, theory_top_healthy,
    }
    constants {
        choice, compose, cond, Continuous, healthy, Idempotent, II, join, Monotonic, pred_and, pred_false, pred_or,
        pred_true, primed, ReadsState, refines, seq, unrest,
    }
    types { expr }
    rule_sets { healthiness_algebra }
}
