//! What the checker needs from the library. It must not know what each name is used for.

peri_hol::names::library_names! {
    theorems {
        agreeing_after, agreeing_Deterministic, agreeing_ended, agreeing_Settled, Along_Cons, Along_Nil, avoiding_after,
        avoiding_ended, avoiding_Settled, block_assigns, block_at_state, block_Chaos, block_choice, block_cond,
        block_end, block_extchoice, block_guard, block_next, block_outer, block_outside, block_prefix, block_restricted,
        block_scoped, block_seq, block_Stop, CDF_after, CDF_deadlocks, CDF_diverges, CDF_ended, CDF_Settled,
        Chaos_Process, choice_Steps, Clash_doing, Clash_refused, Clash_states, Clash_waiting, conforms_fails,
        Covers_empty, Covers_known, Covers_Silent, Covers_silently, Covers_union, Covers_Visible,
        Deterministic_by_states, Deterministic_clashes, Deterministic_diverges, Deterministic_fails,
        diverging_extchoice, diverging_hide, diverging_interrupt, diverging_joint, diverging_rename, diverging_seq,
        Do_unrolled, ended_extchoice_ended, ended_extchoice_Steps, ended_hide, ended_interrupt_ended,
        ended_interrupt_Steps, ended_joint_ended, ended_joint_Steps, ended_Process, ended_rename, ended_seq,
        equal_by_refinement, equal_fails_left, equal_fails_right, equal_Steps, extchoice_diverging, ExtChoice_empty,
        extchoice_ended_Steps, ExtChoice_insert, ExtChoice_single, extchoice_Steps, first_value_unread, hidden_cycle,
        hide_Steps, hiding_hidden, hiding_Silent, hiding_Visible, if_simps, indexed_assign_unrolled, Inf_insert,
        Inf_single, Interleave_empty, Interleave_insert, Interleave_single, interrupt_diverging, interrupt_ended_Steps,
        interrupt_Steps, interrupted_Silent, interrupted_Visible, interrupting_Silent, interrupting_Visible,
        joint_diverging, joint_ended_Steps, joint_Steps, Keeps_known, Keeps_Steps, KeepsAll_conforms, KeepsAll_single,
        KeepsAll_union, left_choice_Silent, left_choice_Visible, left_joint_alone, left_joint_blocked,
        left_joint_Silent, left_joint_together, meeting_Visible, moves_all, moves_finite_empty, moves_finite_single,
        moves_finite_union, moves_left, moves_right, mu_unrolled, named_again, named_once, OffersWithin_empty,
        OffersWithin_single, OffersWithin_union, only_other, only_same, only_Silent, pairs_all, pairs_left, pairs_right,
        Parallel_empty, Parallel_insert, Parallel_single, prefix_Steps, Reaches_Chaos_conforms, Reaches_choice,
        Reaches_conforms, Reaches_event_first, Reaches_self, Reaches_Silent, Reaches_silent_first, Reaches_Visible,
        refines_by_states, refines_fails, refusing_after, refusing_ended, refusing_Settled, rename_Steps,
        renaming_Silent, renaming_Visible, right_choice_Silent, right_choice_Visible, right_joint_alone,
        right_joint_blocked, right_joint_Silent, scoped_unrolled, seq_Process, seq_Steps, sequence_Silent,
        sequence_Visible, Settled_offers, Settled_Silent, Settled_traces, Shows_Diverging, Shows_Doing,
        Shows_Ending, Shows_Refusing, spread_empty, spread_left, spread_right, spread_union, started_assigns,
        started_at_state, started_CDF, started_Chaos, started_choice, started_else, started_extchoice, started_hide,
        started_interleave, started_interrupt, started_open, started_parallel, started_rename, started_restricted,
        started_seq, started_shut, started_Skip, started_Stop, started_sync, started_sync_with, started_then,
        starting_after, starting_Settled, Steps_drop_left, Steps_drop_right, Steps_Process, Stop_Steps, Sync_empty,
        Sync_insert, Sync_single, trace_refines_by_states, trace_refines_fails, unless_ended, unless_other, unless_same,
        unless_Settled, Unseen_Cons, Unseen_Nil, while_unrolled,
        block_last, of_state_at_state,
        action_mu_induct, exists_listed, first_member_subset, forall_listed, Interleave_range, member_first,
        no_member_subset, own_subset, refined_by_diverging, started_diverging, subset_by_members, subset_first,
        subset_of_all, subset_of_bound, subset_of_none, subsets_equal, Sync_range, truth_cases, while_do_induct,
    }
    constants {
        action_mu, agreeing, all_but, alphabets, assign_C, assigns_C, at_state, CDF, Chaos, choice, cond, conforms,
        Cons, Deterministic, Diverging, Do, Doing, empty, ended_in, Ending, eval, extchoice, ExtChoice, guard, hide,
        in_block, in_hiding, in_interrupted, in_interrupting, in_left_choice, in_left_joint, in_meeting, in_renaming,
        in_right_choice, in_right_joint, in_sequence, indexed_assign, Inf, insert, Interleave, interleave, interrupt,
        ite, left_alone, meeting_on, member, monotone_by_rules, Nil, only_event, Pair, parallel, Parallel, prefix,
        refines, Refusing, rename, renames, right_alone, scoped, seq, set_union, side_by_side, Silent, Skip, slide,
        started, starting, Stop, Sync, sync, sync_with, together, trace_refines, UNIV, unless, var_block, while_do,
        Collect, diverging_on, Expr, insert_channel, int_interval, interval, SRD, subset,
    }
    types {
        expr, set,
    }
    rule_sets {
        evaluation, listing, observe,
    }
}
