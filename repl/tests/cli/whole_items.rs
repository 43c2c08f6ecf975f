//! The limits hold for all of an item and for the REPL's questions, and large items within them are cheap.

use crate::project::{FINE, Project, Run, library_loader, mentions, message, under};
use peri_theories::stacks::on_deep_stack;
use peri_theories::{Options, source};
use std::cell::Cell;

fn conjuncts(count: usize) -> String {
    let conjuncts: String = (0..count).map(|i| format!(" ∧ (∀ a{i} b{i} • a{i} + b{i} ≤ b{i} + a{i} * 1)")).collect();
    format!("true{conjuncts}")
}

fn names(count: usize, separator: &str) -> String {
    Vec::from_iter((0..count).map(|i| format!("f{i}"))).join(separator)
}

fn balanced(depth: u32) -> String {
    (0..depth).fold("true".to_owned(), |half, _| format!("({half}∧{half})"))
}

/// Each takes far longer than its limit on any machine, without a tactic being run.
#[test]
fn the_time_limit_covers_reading_and_declaring() {
    for item in [
        format!("def d = {}", balanced(18)),
        format!("theorem t : {} sorry", conjuncts(9_000)),
        format!("def d({} : nat) = {}", names(2_000, " "), names(2_000, " + ")),
        format!("theorem t ({} : nat) : {} = 0 sorry", names(2_000, " "), names(2_000, " + ")),
        format!("datatype d = C({})", ["nat"; 2_000].join(", ")),
    ] {
        let run = Project::new(&[("T.utp", &item)]).run_on_library("check --json --timeout 0.01 T.utp");
        assert!(run.gives(1, &["T.utp:1 timeout"])[0]["statement"].is_null(), "{}", &item[..20]);
    }
}

#[test]
fn the_time_limit_covers_the_questions_of_the_repl() {
    let pairs = Vec::from_iter((0..9).map(|i| format!("(out.{i} → out.{} → Skip)", i + 50))).join(" ||| ");
    let model = format!("import Circus\nchannels E = out(int)\ndef A : action(unit, E) = {pairs}");
    let project = Project::new(&[("M.utp", &model)]);
    assert_eq!(project.run_on_library("check M.utp").status, 0);
    let long = format!(":animate (Skip ◁ {} ▷ A)", conjuncts(9_000));
    for question in [":calc A", &long, &format!(":type {}", conjuncts(9_000))] {
        let run = Run::of(&mut project.with_library("--timeout 0.01"), &format!("import M\n{question}\n"));
        mentions(&run.stdout, &["ran past its time limit"]);
    }
}

thread_local!(static QUESTIONS: Cell<u32> = const { Cell::new(0) });

/// Reading asks whether to stop once in so many steps, which counts them.
#[test]
fn inference_and_records_grow_no_faster_than_n_log_n() {
    let mut loader = library_loader();
    let base = loader.add_import("Base".into(), None).unwrap();
    loader.load(|_| {});
    let context = loader.context("T".into(), &[base]);
    let to_infer = |count| {
        let (text, ask) = (conjuncts(count), || QUESTIONS.replace(QUESTIONS.get() + 1) == u32::MAX);
        let written = peri_syntax::Parser::of(context.signature(), &text).term().unwrap();
        let infer = || peri_syntax::Elaborator::new(context.signature(), &[]).term(&written, None).unwrap();
        peri_syntax::watch::during(ask, infer);
        u64::from(QUESTIONS.take())
    };
    let to_declare = |count| {
        let (text, before) = (format!("state S = {{ {} : nat }}", names(count, " ")), peri_kernel::inferences());
        let (next, reports) = context.run(&text, &source::items(&text)[0], &Options::default());
        assert!(reports.is_empty() && next.theorem("S_cases".into()).is_none());
        peri_kernel::inferences() - before
    };
    on_deep_stack(|| {
        for [small, large] in [[500, 2_000].map(to_infer), [500, 2_000].map(to_declare)] {
            assert!(small > 0 && large < 5 * small, "{small} and {large}");
        }
    });
}

#[test]
fn a_wide_record_has_all_its_laws_when_they_are_needed() {
    let state = format!("import Circus\nstate S = {{ {} : nat }}\nchannels E = a", names(260, " "));
    let claims = "import Wide
theorem by_lenses : (f1 := 1 ; f259 := f1 : action(S, E)) ≡ f259 := 1 ; f1 := 1 by rdes_eq
theorem by_cases (s : S) : s = s by use(S_cases(s)) ; simp
refute by_values : [true ⊢ true | f1' > f2] ⊑ (a → f1 := f1 + 1 : action(S, E))";
    let project = Project::new(&[("Wide.utp", &state), ("T.utp", claims)]);
    project.run_on_library("check --json T.utp").gives(0, &["T.utp:2 proved", "T.utp:3 proved", "T.utp:4 refuted"]);
    mentions(&project.run_on_library("show S_induct Wide.utp").stdout, &["theorem S_induct"]);
}

#[test]
fn large_input_never_aborts_under_a_memory_cap() {
    let long = format!("theorem t : length(⟨{}1⟩) = 1 by simp\n{FINE}", "1,".repeat(4_000_000));
    let run = Run::of(
        &mut under("ulimit -v 1000000", &Project::new(&[("T.utp", &long)]).with_library("check --json T.utp")),
        "",
    );
    mentions(message(&run.objects()[0]), &["past the limit"]);

    let many: String = (0..20_000).map(|i| format!("theorem t{i} : {i} < {} by simp\n", i + 1)).collect();
    let project = Project::new(&[("T.utp", &many)]);
    let run = Run::of(&mut under("ulimit -v 500000", &project.with_library("check --json --jobs 1 T.utp")), "");
    assert_eq!(run.objects().len(), 20_000, "{}", run.stderr);
    run.objects()
        .iter()
        .filter(|it| it["status"] != "proved")
        .for_each(|it| mentions(message(it), &["limit of the memory"]));
}
