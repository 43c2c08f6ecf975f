//! What `refine` and `simulate` need from the library. It must not know what each name is used for.

peri_hol::names::library_names! {
    theorems { Backwards_rounds, Calls_found, equal_refines, eval_Expr, Forwards_rounds, recursion_as_mu, refines_refl, refines_trans }
    constants { action_mu, BackwardSimulation, Backwards, ForwardSimulation, Forwards, refines, seq, theory_mu }
    rule_sets { monotone, observe, refine_inside, refine_regroup, simulation_law }
}
