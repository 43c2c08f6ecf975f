//! Input past each limit, under caps on memory and time.

use crate::project::{FINE, Project, Run, mentions, message, under};

const CAPS: &str = "ulimit -v 2000000; ulimit -t 120";

/// The message for the first item that does not hold. It must be short, and the rest be checked.
#[track_caller]
fn refusal(options: &str, items: &str) -> String {
    let project = Project::new(&[("T.utp", &format!("import Circus\n{items}\n{FINE}"))]);
    let run = Run::of(&mut under(CAPS, &project.with_library(&format!("check --json {options} T.utp"))), "");
    let objects = run.objects();
    assert_eq!((run.status, objects.last().unwrap()["status"].as_str()), (1, Some("proved")), "{}", run.stderr);
    let first = message(objects.iter().find(|it| it["status"] != "proved").unwrap());
    assert!(first.len() < 5_000, "{} bytes", first.len());
    first.to_owned()
}

fn nest(open: &str, core: &str, close: &str, depth: usize) -> String {
    format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
}

/// `step` a hundred times, with `#` for the number of the step and `%` for the one before.
fn steps(step: &str) -> String {
    (1..=100).map(|i| step.replace('#', &i.to_string()).replace('%', &(i - 1).to_string()) + "\n").collect()
}

#[test]
fn a_file_past_the_limit_is_refused_even_if_it_never_ends() {
    let project = Project::new(&[("T.utp", &" ".repeat(10_000_001))]);
    for file in ["T.utp", "/dev/zero"] {
        let run = Run::of(&mut under(CAPS, &project.command(&format!("check {file}"))), "");
        assert_eq!(run.status, 2);
        mentions(&run.stderr, &["limit of 10000000 bytes"]);
    }
    std::fs::File::create(project.path("T.art")).unwrap().set_len(2_000_000_001).unwrap();
    mentions(&project.run("replay T.art").stderr, &["limit of 2000000000 bytes"]);
}

#[test]
fn huge_text_is_refused() {
    let rows = [
        (format!("def d = {}", "(".repeat(1_000_000)), "the nesting here is past the limit"),
        (format!("def d = {}", "9".repeat(1_001)), "digits is past the limit of 1000"),
        (format!("def d = {}", "x".repeat(1_000_000)), "unknown name"),
        (format!("def d = {}", nest("∀ x y ∈ {z | ", "true", "} • true", 100)), "this term is past the limit"),
        (format!("def d = {}true", "∀ x : bool • ".repeat(4_000)), "type inference is past the limit"),
    ];
    rows.iter().for_each(|(item, limit)| mentions(&refusal("", item), &[limit]));
}

#[test]
fn an_item_with_too_many_parts_is_refused() {
    let names: String = (0..100_000).map(|n| format!("p{n} ")).collect();
    for (item, what) in [
        (format!("theorem t ({names}: bool) : true by auto"), "parameters"),
        (format!("theorem t assumes {}true : true by auto", "true, ".repeat(100_000)), "assumptions"),
        (format!("theorem t : true proof {}qed", "have true by simp ".repeat(100_000)), "steps in this block"),
    ] {
        mentions(&refusal("", &item), &[&format!("the number of {what} is past the limit of 2000")]);
    }
}

#[test]
fn a_chain_counts_once_for_each_operator_and_chains_in_chains_add_up() {
    let chains = format!("def right = {}true\ndef left(n : nat) = n{}", "true ∧ ".repeat(9_990), " + n".repeat(9_990));
    Project::new(&[("T.utp", &chains)]).run_on_library("check --json T.utp").gives(0, &[]);
    let nested = nest("(", "0", &format!("{})", " + 0".repeat(5_000)), 3);
    mentions(&refusal("", &format!("def d = {nested}")), &["the nesting here is past the limit of 10000"]);
}

#[test]
fn goals_and_tactics_that_double_run_out_of_effort() {
    let goals = format!(
        "def both(p : bool) = (p ∧ p)\ntheorem t (p : bool) : {} by unfold(both) ; split",
        nest("both(", "p", ")", 100)
    );
    let tactics = format!("tactic t0 = skip\n{}theorem t : true by t100", steps("tactic t# = t% ; t%"));
    for items in [goals, tactics] {
        mentions(&refusal("", &items), &["past the limit of 50000000 steps"]);
        mentions(&refusal("--effort 100000000000", &items), &["the limit of the memory"]);
    }
}

#[test]
fn an_instance_that_needs_itself_is_passed_over() {
    let text = "import Circus
def again(T : traces(nat)) : traces(nat) = T
instance again_algebra : trace_algebra(again(nat_traces)) by simp(again, nat_trace_algebra)
theorem t (n : nat) : n ⁀ ε = n by simp";
    let run = Project::new(&[("T.utp", text)]).run_on_library("check --json T.utp");
    run.gives(0, &["T.utp:3 proved", "T.utp:4 proved"]);
}

#[test]
fn a_type_that_doubles_is_refused() {
    let written = format!("type T0 = bool\n{}", steps("type T# = T% × T%"));
    let inferred = format!("def dup(x : 'a) = (x, x)\ndef d = {}", nest("dup(", "true", ")", 100));
    for items in [written, inferred] {
        mentions(&refusal("", &items), &["the size of a type here is past the limit of 100000"]);
    }
}

#[test]
fn a_term_that_doubles_is_shown_in_outline_or_runs_out_of_effort() {
    let items = |depth, tactic| {
        let twice = "def twice(f : nat → nat → nat, x : nat) = f(x, x)";
        let term = nest("twice(f, ", "a", ")", depth);
        format!("{twice}\ntheorem t (f : nat → nat → nat, a : nat) : {term} = a by {tactic}(twice)")
    };
    for tactic in ["simp", "auto", "unfold"] {
        mentions(&refusal("--effort 1000000", &items(100, tactic)), &["did not finish", "f(..., ...)"]);
    }
    let searched = format!("{} ; rewrite(and_commute)", items(100, "unfold"));
    mentions(&refusal("--effort 1000000", &searched), &["limit of 1000000 steps"]);
    mentions(&refusal("", &items(16, "unfold")), &["did not finish", "f(..., ...)"]);
}

#[test]
fn a_number_that_is_squared_again_and_again_is_refused() {
    let items = format!("def sq(x : nat) = x * x\ntheorem t : {} = 0 by simp(sq)", nest("sq(", "2", ")", 100));
    mentions(&refusal("", &items), &["past the limit of 8192 bits"]);
}

/// A hundred actions, each of which joins the one before to itself, and a theorem.
fn doubling(operator: &str, theorem: &str) -> String {
    let start = "state S = { x : int }\nchannels E = a | b\ndef A0 : action(S, E) = a → x := x + 1";
    format!("{start}\n{}theorem t : {theorem}", steps(&format!("def A# = A% {operator} A%")))
}

#[test]
fn squaring_is_refused_by_every_tactic_and_by_refute() {
    let names = (0..=100).map(|i| format!("a{i}")).collect::<Vec<_>>().join(", ");
    let numbers = format!("def a0 : int = 3\n{}", steps("def a# : int = a% * a%"));
    let polynomials = format!("def a0(x : int) = x + 1\n{}", steps("def a#(x : int) = a%(x) * a%(x)"));
    let (square, tower) = ("def sq(x : int) = x * x".to_owned(), |core, depth| nest("sq(", core, ")", depth));
    let rows = [
        (&numbers, format!("theorem t : a100 = 0 by auto({names})"), "limit of 1000000 additions of bits"),
        (&numbers, "refute t : a100 = 0".into(), "limit of 1000000 additions of bits"),
        (&polynomials, format!("theorem t (x : int) : a100(x) = 7 by simp({names})"), "did not finish the proof"),
        (&square, format!("theorem t : {} = 0 by unfold(sq) ; arith", tower("3", 16)), "limit of 8192 bits"),
        (&square, format!("refute t (x : int) assumes x > 1 : {} = 0", tower("x", 100)), "limit of 1000 products"),
    ];
    for (definitions, item, limit) in rows {
        mentions(&refusal("", &format!("{definitions}\n{item}")), &[limit]);
    }
}

#[test]
fn an_action_that_doubles_is_refused() {
    for (operator, theorem) in [
        (";", "A100 ≡ Stop by rdes_simp"),
        (";", "A14 ≡ A14 ; Skip by rdes_eq"),
        (";", "[true ⊢ true | x' > x] ⊑ A18 by rdes_refine"),
        ("|||", "CDF ⊑ A12 by rdes_refine"),
    ] {
        let project = Project::new(&[("T.utp", &format!("import Circus\n{}\n{FINE}", doubling(operator, theorem)))]);
        let run = Run::of(&mut under("ulimit -t 120", &project.with_library("check --json T.utp")), "");
        let objects = run.objects();
        mentions(message(&objects[0]), &["limit of 5000000 steps on the work of one tactic", "--effort"]);
        assert_eq!(objects[1]["status"], "proved");
    }
    let items = doubling(";", "A12 ≡ Stop by rdes_simp");
    mentions(&refusal("--effort 20000", &items), &["limit of 20000 steps", "--effort"]);
}

#[test]
fn a_relation_that_doubles_is_refused() {
    let relations = format!("def R0(P : rel('a)) = P\n{}", steps("def R#(P : rel('a)) = R%(P) ; R%(P)"));
    for item in ["theorem t (P : rel('a)) : R100(P) ⊑ P by rel_auto", "healthiness K(P : rel('a)) = R100(P)"] {
        mentions(&refusal("", &format!("{relations}{item}")), &["past the limit"]);
    }
}

#[test]
fn an_action_that_doubles_is_proved_if_its_halves_need_the_same() {
    for (operator, theorem) in [
        (";", "CDF ⊑ A100 by rdes_refine"),
        ("□", "[true ⊢ a ∉ ref' | x' > x] ⊑ A100 by rdes_refine"),
        ("⊓", "[true ⊢ a ∉ ref' | x' > x] ⊑ A100 by rdes_refine"),
        ("□", "A100 ≡ A0 by rdes_eq"),
        ("⊓", "A100 ≡ A0 by rdes_simp"),
    ] {
        let project = Project::new(&[("T.utp", &format!("import Circus\n{}", doubling(operator, theorem)))]);
        let run = project.run_on_library("check --json --effort 200000 T.utp");
        assert_eq!(run.status, 0, "{operator} {theorem}: {}", run.stdout);
    }
}

#[test]
fn a_tactic_that_calls_itself_is_stopped() {
    mentions(&refusal("", "tactic again = first(again, again)\ntheorem t : true by again"), &["past the limit"]);
}

#[test]
fn a_looping_rewrite_set_is_stopped() {
    let items = "def f(n : nat) = n\ndef g(n : nat) = n
theorem fg (n : nat) : f(n) = g(n) by simp(f, g)\ntheorem gf (n : nat) : g(n) = f(n) by simp(f, g)
theorem t (n : nat) : f(n) = 0 by simp(fg, gf)";
    mentions(&refusal("", items), &["rewriting does not end", "`fg`"]);
}

#[test]
fn a_deep_term_never_overflows_a_small_stack() {
    let deep = format!("theorem t (p : bool) : {}p by simp", "¬".repeat(9_000));
    let project = Project::new(&[("T.utp", &format!("import Logic\n{deep}\n{FINE}"))]);
    for kilobytes in [200_000, 1_000_000, 1_200_000, 4_000_000] {
        let run = Run::of(&mut under(&format!("ulimit -v {kilobytes}"), &project.command("check T.utp")), "");
        assert_eq!(run.status, 1, "{}", run.stderr);
        mentions(&run.stdout, &["proved fine"]);
    }
}
