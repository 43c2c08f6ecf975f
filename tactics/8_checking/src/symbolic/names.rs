//! What the symbolic search needs from the library. It must not know what each name is used for.

peri_hol::names::library_names! {
    theorems {
        actions_equal, actions_refine_in_turn, answered_silently, answered_visibly, below_always, below_induct,
        below_known, below_silently, below_step, below_zero, CDF_after, CDF_ended, CDF_Lacks, chaotic_on_kept,
        chaotic_on_started, chaotic_on_weaker, diverging_extchoice, diverging_hide, diverging_interrupt,
        diverging_joint, diverging_rename, diverging_seq, each_name_cases, ended_extchoice_ended,
        ended_extchoice_Unfolds, ended_hide, ended_interrupt_ended, ended_interrupt_Unfolds, ended_joint_ended,
        ended_rename, ended_seq, equal_by_refinement, equal_fails_left, equal_fails_right, every_parts, every_reached,
        Exhibits_divergence, Exhibits_ending, Exhibits_offering, Exhibits_trace, extchoice_diverging,
        extchoice_ended_Unfolds, Few_more, Few_none, formula_units, Founded_first, Founded_induct, Founded_never,
        hidden_trap, interrupt_diverging, interrupt_ended_Unfolds, joint_diverging, lacking_at_last, lacking_at_rest,
        lacking_silently, lacking_too_late, lacking_visibly, Lacks_fails, Lacks_step, lower_steps, move_properties,
        mu_meets, mu_weakest_action, one_of_def, open_again, open_any, open_choice, open_cond, open_ended_joint,
        open_equal, open_extchoice, open_guard, open_hide, open_if, open_input, open_interrupt, open_joint,
        open_joint_ended, open_prefix, open_rename, open_Stop, reached_silently, reached_visibly,
        Reaches_Chaos_conforms, Reaches_choice, Reaches_conforms, Reaches_event_first, Reaches_left, Reaches_right,
        Reaches_same_event, Reaches_self, Reaches_silent_first, Reaches_silent_last, refines_by_states, refines_fails,
        Returns_here, Returns_silently, Returns_unseen, seq_Unfolds, Settled_live, Settled_matched, Settled_moving,
        Settled_traces, started_CDF, started_chaotic_on, trace_refines_by_states, trace_refines_fails, via_hiding,
        via_joint, via_sequential, while_weakest_action,
    }
    constants {
        action_mu, answered, arbitrary, CDF, Chaos, chaotic_on, choice, Collect, cond, conforms, conforms_below, Cons,
        each_name, empty, ended_in, eval, every, ExtChoice, extchoice, guard, hide, in_block, in_loop, Inf, interrupt,
        is_visible, ite, lacking, Lacks, Lone, matched_in, member, never_lower, no_move, Pair, pred_all, pred_and,
        prefix, Process, refines, rename, Restless, seq, Settled, side_by_side, started, Stop, UNIV, Visible,
        waiting_with, while_do,
    }
    types {
        expr,
    }
}
