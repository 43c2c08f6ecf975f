//! The public Rust items of the released commit. This file passes by compiling, and nothing may leave its lists.

#![allow(unused, path_statements, clippy::no_effect, clippy::unnecessary_operation)]

macro_rules! items {
    ($($first:ident $(:: $module:ident)*: $($item:ident),*;)*) => {
        $(const _: () = { use $first $(:: $module)*::{$($item),*}; };)*
    };
}

macro_rules! members {
    ($($first:ident $(:: $rest:ident)*:
        $(fields($($field:ident),*))? $(variants($($variant:ident),*))? $(functions($($function:ident),*))?;
    )*) => {$(
        const _: () = {
            use $first $(:: $rest)* as Owner;
            $(fn fields(Owner { $($field,)* .. }: &Owner) {})?
            $(use Owner::{$($variant as _),*};)?
            $(fn functions() { $(let _ = Owner::$function;)* })?
        };
    )*};
}

items! {
    peri_kernel: Constant, Error, Kind, Name, Origin, Result, Step, Subst, Term, Thm, Type, TypeDefinition, TypeKind,
        TypeOp, inferences, record_proofs;
    peri_kernel::axiom: choice, extensionality, infinity;
    peri_opentheory: ASSUMED, Article, Audit, Axiom, Command, Damage, Export, Fault, Refusal, Symbol, replay;
    peri_syntax: Declaration, Draft, Elaborator, Error, ErrorKind, MAX_PARTS, Parser, Printer, Record, Result,
        Signature, Span, Ty, nearest;
    peri_syntax::ast: Expr, ExprKind, Param, Pattern, TypeExpr, TypeExprKind;
    peri_syntax::characters: Plain, is_invisible, reorders;
    peri_syntax::lexer: Token, TokenKind, blank, first_word, is_space, name, tokens;
    peri_syntax::lifting: COUNTERPARTS;
    peri_syntax::notation: Form, Grouping, Notation, Piece, Template;
    peri_syntax::notation::level: AND, ASSIGN, ATOM, BINDER, COMPARE, IFF, IMPLIES, JUDGEMENT, NOT, OR, PREFIX,
        STATEMENT_IFF, STATEMENT_IMPLIES;
    peri_syntax::stack: is_low;
    peri_syntax::terms: any_part, apply, apply_constant, arguments, as_binary, as_constant, as_type_app, as_unary,
        as_var, free_vars, fresh_var, function_type, head, lambdas, mentions_name, name_variants, split_function;
    peri_tactics: Error, Fact, Goal, Knowledge, Progress, Result, lemma, unless_fatal;
    peri_tactics::arith: arith;
    peri_tactics::auto: Auto, auto, clarify, search_goal;
    peri_tactics::basic: as_binding, can_intro, cases, cases_on_disjunction, choose, exact, exists, ext, induct,
        intro, obtain, replace_once, rewrite, rewrite_once, rule, split, substitute, suppose_not, trivial;
    peri_tactics::closure: closure, concerns, prove;
    peri_tactics::error: Error, Result, unless_fatal;
    peri_tactics::goal: Assumption, Goal, Progress;
    peri_tactics::knowledge: Datatype, Fact, Knowledge;
    peri_tactics::limits: EFFORT, Exceeded, charge, set_interrupted, tick, with_budget, with_limits, with_timeout;
    peri_tactics::logic: Connective, Logic, any_part, ap_term, ap_terms, ap_thm, apply, apply_constant, arguments,
        as_binary, as_conj, as_constant, as_disj, as_exists, as_forall, as_iff, as_imp, as_not, as_type_app, as_unary,
        as_var, beta_head, beta_normal, beta_rule, body_at, bool_cases, by_contradiction, conj, conj_all, conjunct1,
        conjunct2, conjunct_terms, conjuncts, contradiction, disch, disch_all, disj1, disj2, disj_cases,
        disjunct_terms, eqf_elim, eqf_intro, eqt_elim, eqt_intro, eta, ex_falso, excluded_middle, exists_elim,
        exists_intro, exists_intro_all, expand_top, extensionality, free_vars, fresh_argument, fresh_var,
        function_type, generalize, generalize_all, head, iff_intro, infinity, inst, inst_pqr, is_false, is_redex,
        is_true, lambdas, logic, mentions_name, mk_conj, mk_conjs, mk_disj, mk_disjs, mk_eq, mk_exists, mk_existses,
        mk_false, mk_forall, mk_foralls, mk_imp, mk_imps, mk_not, mk_select, mk_true, mp, mp_all, name_variants,
        not_intro, once, or_refl, reduce_head, reduce_top, rename_bound, rhs, select_rule, spec, spec_all, spec_at,
        split_function, truth, undisch, unfold_at;
    peri_tactics::lookups: Lookups, note, note_everything;
    peri_tactics::memo: own_inferences, shared;
    peri_tactics::memory: address_cap;
    peri_tactics::rdes: Calculator, as_contract, rdes_eq, rdes_refine, rdes_simp;
    peri_tactics::records: RecordLaws;
    peri_tactics::refute: Actor, Counterexample, Ending, Limit, Outcome, Part, Run, Witness, refute, refute_goal,
        search;
    peri_tactics::relational: rel_auto, unfold, use_shapes, with_dictionaries;
    peri_tactics::rewrite: Match, Rule, RuleSet, align, chain, reversed;
    peri_tactics::search: Assertion, Decider, Effort, LazyProof, Options, Theory, Verdict, prove;
    peri_tactics::simp: RULES_TARGET, Settings, Simp, Simplifier, simp, simp_all;
    peri_theories: Closure, Context, Entry, Error, LoadError, Mistake, NamedFact, OpenProof, Options, Origin, Prover,
        Report, Result, RustTactic, Sort, Status, Stepped, TacticSource, Theorem, Theory, Use, show_counterexample;
    peri_theories::cache: Cache, TAG, read_unchecked;
    peri_theories::explore: Advice, Animation, Choice, Scope, Stop;
    peri_theories::goals: goal_heading, show_goals, show_sequent;
    peri_theories::healthiness: Part, Row, Verdict;
    peri_theories::help: Sort, Topic, defined, topics;
    peri_theories::library: BASE, BuiltIn, ROOT, STANDARD, THEORIES, find;
    peri_theories::loader: Finding, ImportError, Loader, Node, Outline, Progress, ReadError, Role, Settings, Source,
        TheoryId, theory_files;
    peri_theories::loader::encoding: Flaw, MAX_BYTES, decode, is_wide;
    peri_theories::source: Item, items;
    peri_theories::stacks: on_deep_stack;
}

members! {
    peri_kernel::Constant: functions(define, equality, name, origin, select, term, ty);
    peri_kernel::Error: variants(Arity, NotAnInstance, BadApplication, TypesDiffer, NotAVariable, NotAnAbstraction,
        NotAnApplication, NotAProposition, NotAnEquation, NotARedex, Dangling, TermsDiffer, FreeInHypothesis,
        OpenDefinition, HiddenTypeVariable, WitnessHasHypothesis, WrongParameters);
    peri_kernel::Kind: variants(Var, Const, Bound, App, Abs);
    peri_kernel::Name: functions(as_str, new);
    peri_kernel::Origin: variants(Primitive, Defined, Type);
    peri_kernel::Step: variants(Axiom, Oracle, Assume, Refl, Beta, Sym, Trans, App, Abs, EqMp, DeductAntisym,
        ProveHyp, Subst, DefineConst, AbsRep, RepAbs);
    peri_kernel::Subst: fields(types, terms);
    peri_kernel::Term: functions(address, app, as_app, as_equation, constant, dangling, digest, equation, free_mask,
        has_free, is_polymorphic, kind, lambda, open, size, subst, ty, type_vars);
    peri_kernel::Thm: functions(abs, app, assume, beta, concl, deduct_antisym, eq_mp, hyps, oracle, prove_hyp, refl,
        sides, step, subst, sym, tags, trans);
    peri_kernel::Type: functions(app, as_fun, bool, fun, ind, kind, matches, subst, vars);
    peri_kernel::TypeDefinition: fields(op, params, witness, abs, rep, abs_rep, rep_abs);
    peri_kernel::TypeKind: variants(Var, App);
    peri_kernel::TypeOp: functions(arity, define, definition, name, primitives);
    peri_opentheory::Article: fields(theorems, assumptions, inferences, left_over);
    peri_opentheory::Audit: fields(axioms, in_statement, in_proof, oracles) functions(of, tags);
    peri_opentheory::Axiom: variants(Extensionality, Choice, Infinity) functions(ALL, name, stated_by);
    peri_opentheory::Command: variants(Ref, Cons, Nil, Remove, Def, AppTerm, Subst, EqMp, AppThm, AbsTerm, ProveHyp,
        BetaConv, AbsThm, Trans, Pop, Refl, Sym, DeductAntisym, Var, VarTerm, OpType, Assume, ConstTerm, Thm, TypeOp,
        VarType, DefineConst, Const, HdTl, DefineConstList, DefineTypeOp, Axiom, Pragma, Version) functions(ALL,
        word);
    peri_opentheory::Damage: fields(line, command, fault, so_far);
    peri_opentheory::Export: functions(of);
    peri_opentheory::Fault: variants(UnknownCommand, BadNumber, BadName, EmptyStack, WrongObject, NoEntry,
        UnknownVersion, LateVersion, NeedsVersion6, OtherConclusion, HiddenHypothesis, NotDefinitions,
        UndefinedVariable, Limit, Timeout, Kernel);
    peri_opentheory::Refusal: variants(Unproved, NotRecorded, Kernel);
    peri_opentheory::Symbol: variants(Constant, Type);
    peri_syntax::Declaration: variants(Type, Abbreviation, Constant, Implicit, Variant, Notation, Record, Class,
        Instance, Application, Channel);
    peri_syntax::Draft: variants(Var, Value, Const, Overloaded, Number, App, Applied, Lambda, Lift, Observation, Read,
        Lens);
    peri_syntax::Elaborator: functions(build, check, check_alike, closed_type, declare, finish, forget, in_context_of,
        infer, instance, is_known, mention, new, require, resolve, term, unknown, written_type);
    peri_syntax::Error: fields(span, kind);
    peri_syntax::ErrorKind: variants(Character, Expected, Chained, Limit, Stack, Unknown, NotImported, TypeArity,
        Mismatch, NotAFunction, NotANumber, NoVariant, NoInstance, NotInAlphabet, ForeignAlphabet, OutsidePredicate,
        PredicateAsStatement, Template, Kernel) functions(at);
    peri_syntax::Parser: functions(advance, at, at_end, at_most, continue_term, eat, expect, expect_end, is_at, name,
        name_at, new, of, param_group, params, peek, peek_at, quoted, since, term, term_from, text, ty, unexpected);
    peri_syntax::Printer: functions(ascii, new, operator, symbol, term, ty, verbatim, width, within);
    peri_syntax::Record: fields(op, fields, rest, home);
    peri_syntax::Signature: functions(application, as_int_numeral, as_nat_numeral, base, class_law, constant,
        constant_name, constant_names, constants_written, declare, dictionary, fields, has_head, implicit_count,
        int_numeral, is_channel, is_dictionary, is_field, is_original, is_original_type, is_rest, law_of, lift,
        named_type, nat_numeral, original_constant, original_type, primitive, record, symbols, type_arguments,
        type_name, type_names, variants, visible_type, without_abbreviation);
    peri_syntax::Span: fields(start, end) functions(to);
    peri_syntax::Ty: variants(Unknown, Var, App) functions(bool, fun);
    peri_syntax::ast::Expr: fields(span, kind) functions(as_pattern, call, lambda, names, new, size, substituted);
    peri_syntax::ast::ExprKind: variants(Name, Exact, Verbatim, Library, Notation, Number, Value, Call, Dot, Lambda,
        Quantifier, Typed, Equiv, Maplets, Image);
    peri_syntax::ast::Param: fields(name, span, ty);
    peri_syntax::ast::Pattern: variants(Var, Pair) functions(params, to_expr);
    peri_syntax::ast::TypeExpr: fields(span, kind);
    peri_syntax::ast::TypeExprKind: variants(Hole, Var, Named, Infix);
    peri_syntax::characters::Plain: fields(text) functions(of);
    peri_syntax::lexer::Token: fields(kind, span, touches, starts_line);
    peri_syntax::lexer::TokenKind: variants(Name, TypeVar, Number, Text, Symbol, Stray, End);
    peri_syntax::notation::Form: variants(Mixfix, RangedBinder, Binder, IndexedBinder);
    peri_syntax::notation::Grouping: variants(Left, Right, Neither);
    peri_syntax::notation::Notation: fields(target, form, pieces, level, grouping);
    peri_syntax::notation::Piece: variants(Hole, Symbol, Space);
    peri_syntax::notation::Template: fields(unicode, ascii, level, grouping);
    peri_tactics::Error: variants(Kernel, Limit, Shape, Premise, Recursion, Missing, Inapplicable, Unsolved, Loop)
        functions(is_fatal, shape);
    peri_tactics::Fact: fields(name, thm, generic) functions(generic, local);
    peri_tactics::Goal: fields(label, variables, assumptions, claim) functions(assuming, facts, fix, new, terms,
        with_claim);
    peri_tactics::Knowledge: fields(signature) functions(add_datatype, add_definition, add_record, add_rule,
        add_theorem, constant, datatype, definition, is_constructor, make_opaque, rule_set_names, tag, theorem,
        transparent, transparent_functions);
    peri_tactics::Progress: fields(goals) functions(finish, justify, proof, rewritten, solved, unchanged);
    peri_tactics::auto::Auto: fields(simp, using, effort) functions(relational, standard);
    peri_tactics::goal::Assumption: fields(name, thm);
    peri_tactics::knowledge::Datatype: fields(op, constructors, cases, induct, recursion, tags);
    peri_tactics::limits::Exceeded: variants(Time, Interrupt, Budget, Effort, NumberSize, Multiplication, Workload,
        Stack, Memory);
    peri_tactics::logic::Connective: fields(constant, term, definition);
    peri_tactics::logic::Logic: fields(truth, conj, implies, forall, exists, disj, falsity, neg, p, q, r)
        functions(connectives);
    peri_tactics::lookups::Lookups: functions(include);
    peri_tactics::rdes::Calculator: functions(behaviour, new, specification);
    peri_tactics::records::RecordLaws: fields(paths, variable, read, write);
    peri_tactics::refute::Actor: variants(Implementation, Left, Right);
    peri_tactics::refute::Counterexample: fields(negation, types, parameters, witness);
    peri_tactics::refute::Ending: variants(Diverges, Offers, Waits, Ends);
    peri_tactics::refute::Limit: variants(Steps, Bits, Operations, NoTraces);
    peri_tactics::refute::Outcome: variants(Refuted, NothingFound);
    peri_tactics::refute::Part: variants(Pre, Peri, Post);
    peri_tactics::refute::Run: fields(part, actor, initial, trace, ending);
    peri_tactics::refute::Witness: variants(Parameters, Observation, Run);
    peri_tactics::rewrite::Match: functions(covers, extend, fill_dictionaries, missing, new, subst, value_of,
        with_matched_names);
    peri_tactics::rewrite::Rule: fields(name, variables, premises, pattern, replacement, permutes) functions(aimed_at,
        conclusions, equations, fill_from, instance, loops, matches, rewrite, rewrites, theorem, turned, unmatched);
    peri_tactics::rewrite::RuleSet: functions(add_fact, add_rule, candidates, concerns, facts, is_about, rewrite,
        with_head_of);
    peri_tactics::search::Assertion: fields(atom, holds) functions(formula);
    peri_tactics::search::Effort: variants(Low, Normal, High);
    peri_tactics::search::Options: fields(effort, theory);
    peri_tactics::search::Verdict: variants(Consistent, Conflict, Lemmas);
    peri_tactics::simp::Settings: fields(procedures, implications, conjunctions, split_ifs, relational, keeps_states,
        brief) functions(STANDARD);
    peri_tactics::simp::Simp: fields(sets, added, removed, settings, uses_assumptions) functions(only, relational,
        simplifier, standard);
    peri_tactics::simp::Simplifier: fields(knowledge, settings) functions(add, assume, discharge, forget_assumptions,
        new, normal_form, prove, remove, rewrite, simplify, simplify_thm);
    peri_theories::Closure: functions(attempt, run);
    peri_theories::Context: fields(knowledge) functions(add, add_theorem, declare, import, is_broken, name, new,
        open_proof, origin, register, run, signature, tactic_names, tactic_source, theorem, theorems, theory,
        type_origin);
    peri_theories::Entry: variants(Declare, Theorem, Rule, Datatype, Record, Definition, TypeOrigin, Opaque, Tactic,
        Broken);
    peri_theories::Error: fields(span, mistake) functions(is_fatal, stops_short);
    peri_theories::LoadError: variants(Import, DoesNotHold);
    peri_theories::Mistake: variants(Syntax, Tactic, Obligations, NotRefuted, Refused, Duplicate, Repeated,
        UnboundTypeVariable, MustState, NotIdempotent, TacticLimit, UsesBroken, Import, Internal) functions(at);
    peri_theories::NamedFact: fields(name, thm);
    peri_theories::OpenProof: functions(context, depth, enter, goals, has_steps, heading, script, step);
    peri_theories::Options: fields(timeout, effort);
    peri_theories::Origin: fields(theory, line, doc);
    peri_theories::Prover: fields(context) functions(load, prove, register, run, show, term);
    peri_theories::Report: fields(name, span, status, elapsed, inferences, rests_on, assumes, statement,
        counterexample, error, table, is_tabled, signature) functions(details, of_error);
    peri_theories::RustTactic: fields(name, takes, run);
    peri_theories::Sort: variants(Terms, Facts, Names, Tactics);
    peri_theories::Status: variants(Proved, Refuted, Failed, Timeout, Unfinished, Error) functions(holds);
    peri_theories::Stepped: variants(Open, Finished);
    peri_theories::TacticSource: fields(name, text, facts, origin);
    peri_theories::Theorem: fields(name, thm, origin);
    peri_theories::Theory: fields(name, imports, entries);
    peri_theories::Use: fields(context, knowledge, goal) functions(facts, names, refuse, tactics, terms);
    peri_theories::cache::Cache: functions(at, of_user);
    peri_theories::explore::Advice: variants(Proof, Counterexample, Lemmas);
    peri_theories::explore::Animation: fields(trace, states, offers, stops) functions(context, event, take);
    peri_theories::explore::Choice: fields(event, inputs, conditions, may_be_refused);
    peri_theories::explore::Scope: functions(action, advise, animate, contract, find, new, term);
    peri_theories::explore::Stop: variants(Termination, Deadlock, Divergence);
    peri_theories::healthiness::Part: variants(Commute, Idem, Mono, Continuous, Top, Bot, Lattice, Seq, Choice, Join,
        Cond, Unit) functions(word);
    peri_theories::healthiness::Row: fields(part, verdict, theorems, statement, counterexample) functions(show);
    peri_theories::healthiness::Verdict: variants(Proved, Refuted, Open, Failed, Unfinished, Skipped) functions(word);
    peri_theories::help::Sort: variants(Command, Tactic, Step);
    peri_theories::help::Topic: fields(sort, name, form, text, example);
    peri_theories::library::BuiltIn: fields(name, path, text);
    peri_theories::loader::Finding: fields(source, role, report);
    peri_theories::loader::ImportError: variants(Missing, Cycle, Misnamed, Unreadable, Blocked);
    peri_theories::loader::Loader: functions(add_file, add_import, add_library, context, drop_unneeded, graph,
        keep_proofs_in_order, new, options, search_path, source_of, start_round, theory);
    peri_theories::loader::Node: fields(id, theory, source, is_built_in, imports, ancestors);
    peri_theories::loader::Outline: fields(name, imports, garbled_import, errors, body) functions(of);
    peri_theories::loader::Progress: variants(Begun, Checking, Passed, Ended);
    peri_theories::loader::ReadError: fields(path, reason, at);
    peri_theories::loader::Role: variants(Named, Library, Imported);
    peri_theories::loader::Settings: fields(paths, options, jobs, cache, tactics);
    peri_theories::loader::Source: fields(label, text) functions(line, line_around, new, read, starting_at);
    peri_theories::loader::encoding::Flaw: variants(TooLarge, Utf32, CodePage, BrokenUtf16, Bidirectional)
        functions(place);
    peri_theories::source::Item: fields(span, line, keyword, doc) functions(is_header);
}

/// The generic ones cannot be named without being called.
fn generic_functions(
    (term, parser, export): (peri_kernel::Term, &mut peri_syntax::Parser<'_>, peri_opentheory::Export),
    (knowledge, usage, loader): (peri_tactics::Knowledge, peri_theories::Use<'_>, &mut peri_theories::loader::Loader),
) {
    use peri_syntax::Parser;
    use peri_tactics::{Goal, Progress};
    let (goal, keep) = (Goal::new(term.clone()).labelled(""), |goal: &Goal| Ok(Progress::unchanged(goal.clone())));
    peri_kernel::Term::var("x", peri_kernel::Type::var("a")).visit(&mut |_| true);
    export.write(&mut Vec::new());
    (parser.separated(",", Parser::name), parser.list_until(")", Parser::name), parser.nested(Parser::name));
    peri_syntax::ast::Expr::library(Default::default(), "Nil", []);
    knowledge.rule_set("simp");
    Progress::new(Vec::new(), |proofs| Ok(proofs[0].clone())).then(keep);
    Progress::one(goal, |proof| Ok(proof.clone())).then_at(0, keep);
    peri_tactics::lookups::Lookups::of(|| ());
    (usage.single([0]), usage.placed(Ok(0)), usage.for_each([0], |_, goal| keep(goal)));
    (loader.recall(|_| {}), loader.load(|_| {}), loader.on_progress(|_| {}));
    peri_theories::loader::ReadError::new("T.utp".as_ref(), "reason");
}

/// Programs build these by listing every field, so they cannot gain one.
fn literals(span: peri_syntax::Span) {
    let options = peri_theories::Options { timeout: None, effort: None };
    peri_theories::loader::Settings { paths: Vec::new(), options, jobs: None, cache: None, tactics: Vec::new() };
    peri_theories::source::Item { span, line: 0, keyword: String::new(), doc: String::new() };
    peri_theories::Origin { theory: String::new(), line: 0, doc: String::new() };
}
