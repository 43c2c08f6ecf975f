//! What the proofs about scripts need from the library. It must not know what each name is used for.

peri_hol::names::library_names! {
    theorems {
        Adds_arrow, Adds_equal, Adds_no_arrows, AllMatch_more, AllMatch_one, AllMatch_SimulatedBy, Always_fails,
        Among_first, Among_silently, Arrive_more, Arrive_none, contract_of_fails, contract_of_holds,
        DeterministicIn_diverges, DeterministicIn_fails, DeterministicIn_holds, forked_laws, HasTraceIn_holds,
        HasTraceIn_missing, HasTraceIn_refused, HasTraceIn_traces, Kept_Always, Kept_more, Kept_none, Kept_one,
        KnownToSpin_intro, like_Follows, like_Lenient, like_MayEnd, like_RefusesWell, Network_SimulatedBy,
        PairsWithin_all, PairsWithin_InClass, PairsWithin_left, PairsWithin_Listed, PairsWithin_right, RefinedIn_fails,
        RefinedIn_holds, Relabelled_SimulatedBy, Runs_event, Runs_self, Runs_silent, Seen_at, ShowsNow_Diverges,
        ShowsNow_Does, ShowsNow_Ends, ShowsNow_Refuses, SimulatedBy_Always, SimulatedBy_refl, SimulatedBy_trans,
    }
    constants {
        Adds, Always, Among, anything, arrow, avoiding_at, Choosing, Code0, Code1, Code2, Cons, contract_of, Converges,
        DeterministicIn, Differ, DivergencesModel, Does, each_arrow, Echoes, Event, FailuresModel, Followed, Follows,
        forked, HasTraceIn, in_step_with, InClass, insisting, Interrupted, KnownToSpin, labelled, Lenient, like_one_of,
        Line, Listed, MayEnd, meetings, more_pairs, Network, Nil, no_arrows, no_deadlock, no_divergence, no_pairs,
        one_pair, Pair, RefinedIn, refines, Relabelled, Step, Tau, Throwing, Tick, TimingOut, TracesModel, transitions,
        unasked,
    }
    rule_sets {
        replay,
    }
}
