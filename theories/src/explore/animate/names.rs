//! What `:animate` needs from the library. It must not know what each name is used for.

peri_tactics::names::library_names! {
    theorems { of_state_at_state }
    constants {
        action_mu, at_state, behaviour, choice, cond, Cons, contract, empty, eval, Expr, ExtChoice, extchoice, get,
        guard_at, hide, Inf, insert, Interleave, interleave, interrupt, ite, local_value, LocalScope,
        LocalScope_rest, member, Nil, outer_action, overlay, Pair, Parallel, parallel, Refusals, rename, scoped,
        seq, Sync, sync_with, theory_mu, UNIV,
    }
    types { Design, expr, list, pair, Refusals }
    rule_sets { rdes }
}
