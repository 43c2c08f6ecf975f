//! What `:animate` needs from the library. It must not know what each name is used for.

peri_tactics::names::library_names! {
    constants {
        action_mu, behaviour, choice, cond, Cons, contract, empty, eval, ExtChoice, extchoice, get, guard_at, hide,
        Inf, insert, Interleave, interleave, interrupt, ite, local_value, LocalScope, LocalScope_rest, member, Nil,
        outer_action, overlay, Pair, Parallel, parallel, Refusals, rename, scoped, seq, Sync, sync_with, theory_mu,
        UNIV,
    }
    types { Design, expr, list, pair, Refusals }
    rule_sets { rdes }
}
