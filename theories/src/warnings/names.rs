//! What the warnings need from the library. It must not know what each name is used for.

peri_tactics::names::library_names! {
    constants {
        contract, design, Deterministic, falsity = "false", join, Miracle, ok, periR, postR, pred_false, pred_true, primed,
        refines, refusal = "ref", st, Sup, tr, trace_refines, true_r, truth = "true", tt, unprimed, wait,
    }
    types { expr }
}
