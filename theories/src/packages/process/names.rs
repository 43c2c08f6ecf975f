//! What `process` needs from the library. It must not know what each name is used for.

peri_tactics::names::library_names! {
    theorems {
        approximates_Process, either_induct, eq_refines, NCSP_SRD, Process_NCSP, Process_SRD, refines_antisym,
        solution_fixed, solution_NCSP, solution_Process, solution_SRD, solution_weakest, SRD_body, Suc_eq,
        system_keeps_def, within_all, within_induct, within_start, within_step,
    }
    constants { approximates, refines, refines_within, Skip, weakest_solution, zero }
    rule_sets { closure }
}
