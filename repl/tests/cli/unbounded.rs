//! What the symbolic search says: the relation that it found, where it is stuck, and who did what before a fault.

use crate::project::{Project, Run, mentions};

const MODEL: &str = "import Circus
channels Event = up | down | inp(int) | mid(int) | out(int)
type Action = action(unit, Event)
process Level(size n : nat) : Action = n < size & up → Level(size, n + 1) □ n > 0 & down → Level(size, n - 1)
process Room(free used : nat) : Action = free > 0 & up → Room(free - 1, used + 1) □ used > 0 & down → Room(free + 1, used - 1)
process Copy : Action = inp?v → out!v → Copy
process Sink : Action = inp?v → Sink
";

fn answer(items: &str) -> String {
    let run = Run::of(&mut Project::new(&[]).with_library(""), &format!("{MODEL}{items}\n"));
    format!("{}{}", run.stdout, run.stderr)
}

#[test]
fn the_relation_that_is_shown_can_be_given_back() {
    let claim = "theorem t (size : nat) : Level(size, 0) ⊑ Room(size, 0) by rdes_refine";
    let found = answer(claim);
    let relation = found.lines().find_map(|line| line.split_once("∀ size : nat, n : nat")).expect(&found).1;
    mentions(relation, &["in_loop(Level(size, n) ∧ Room(free, used), "]);
    let again = answer(&format!("{claim}(invariant: ∀ size : nat, n : nat{relation})"));
    assert!(
        again.contains("pairs of control states") && !again.contains("failed") && !again.contains("error"),
        "{again}"
    );
}

#[test]
fn a_failure_shows_the_step_that_is_not_ruled_out() {
    let items = "process Cube(n : int) : Action = n * n * n ≠ 2 & inp?v → Cube(v)
theorem t : CDF ⊑ Cube(0) by rdes_refine";
    mentions(&answer(items), &["at `Cube`, the right side may refuse more", "linear arithmetic", "n * n * n"]);
}

#[test]
fn a_fault_says_who_did_what() {
    let items = "refute r : Sink ⊑T (Copy[[out ← mid]] ⟦⦃mid⦄⟧ Copy[[inp ← mid]]) \\ ⦃mid⦄";
    mentions(&answer(items), &["event not allowed: out.0", "with hidden events: inp.0, (mid.0), out.0", "Copy #2"]);
}

#[test]
fn endless_nesting_is_named_as_the_limit() {
    let items = "process Deep : Action = inp?v → Deep ; down → Skip
theorem t : Sink ⊑T Deep by rdes_refine";
    mentions(&answer(items), &["`rdes_refine`", "nest deeper and deeper"]);
}
