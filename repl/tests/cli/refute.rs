//! `refute` with part of the library, and under a time limit.

use crate::project::{Project, mentions, message};

#[test]
fn part_of_the_library_is_enough() {
    let relations = "refute it (P Q R : rel('a)) : P ; (Q ∧ R) ≡ (P ; Q) ∧ (P ; R)";
    let rows = [
        ("Sets", "refute it (A B : set('a)) : A ∪ B = A"),
        ("Naturals", "refute it (m n : nat) : m + n ≠ 5"),
        ("PartialFunctions", "refute it (f : 'a ⇸ 'b, k : 'a) : k ∈ dom(f)"),
        ("Base", "refute it (s t : list(int)) : reverse(s ⁀ t) = reverse(s) ⁀ reverse(t)"),
        ("Relations", relations),
        ("Relations", "refute it (u v w : 'a) : u = v ∨ v = w ∨ u = w"),
        ("Designs", "refute it (P : rel(Design('a))) assumes P is H1 : P is H2"),
        ("Contracts, ListTraces", "refute it (P : reactive('t, 's, 'r)) assumes P is R1 : P is R2c"),
    ];
    for (imports, item) in rows {
        let project = Project::new(&[("T.utp", &format!("import {imports}\n{item}"))]);
        project.run_on_library("check --json T.utp").gives(0, &["T.utp:2 refuted"]);
    }
}

#[test]
fn a_missing_trace_algebra_is_named() {
    let text = "import Contracts\nrefute it (P : reactive('t, 's, 'r)) assumes P is R1 : P is R2c";
    let objects = Project::new(&[("T.utp", text)]).run_on_library("check --json T.utp").gives(1, &["T.utp:2 failed"]);
    mentions(message(&objects[0]), &["`import ListTraces`"]);
}

#[test]
fn a_long_search_stops_at_its_time_limit() {
    let text = "import Circus
def Twice(P : reactive('t, 's, 'r)) : reactive('t, 's, 'r) = P ; P
refute idempotent : Idempotent(Twice : reactive('t, 's, 'r) → _)
refute associative (P Q R : rel(nat × nat)) : (P ; Q) ; R ≡ P ; (Q ; R)
refute cubes (i j k : int) assumes i > 0, j > 0 : i * i * i + j * j * j ≠ k * k * k
theorem commutes (m : 'a → 'a → 'a, a b : 'a) assumes ∀ x y z • m(x, m(y, z)) = m(m(x, y), z), ∀ x y • ∃ z • m(x, z) = y :
  m(a, b) = m(b, a) by search(effort: high)";
    let objects = Project::new(&[("T.utp", text)]).run_on_library("check --json --timeout 0.02 T.utp").objects();
    assert_eq!(objects.len(), 4);
    for object in objects {
        assert_eq!(object["status"], "timeout", "{object}");
    }
}
