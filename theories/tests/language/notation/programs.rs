//! The statements of sequential programs, on relations and on designs.

use super::{read, round_trips};

const TYPES: [&str; 2] = ["rel(Store)", "rel(Design(Store))"];

#[test]
fn statements_read_back() {
    for ty in TYPES {
        round_trips(
            ty,
            &[
                "while 0 < x do x := x - 1 od ; y := 0",
                "while 0 < x invariant y ≤ x variant x variant y do (x, y) := (y, x) od",
                "var t : int, u : bool • t := x ; assert(u) ; assume(0 < t)",
                "(x, y):[0 < x, x' < x] ; frame(x, x' = y)",
            ],
        );
    }
    round_trips("Action", &["while 0 < x invariant y ≤ x variant x do a → x := x - 1 od"]);
}

#[test]
fn an_element_is_assigned_by_an_update() {
    for ty in TYPES {
        assert_eq!(read("table(1) := x", ty), read("table := table(1 ↦ x)", ty));
        let swap = "(table, x) := (table(1 ↦ table(2), 2 ↦ table(1)), 0)";
        assert_eq!(read("(table(1), x, table(2)) := (table(2), 0, table(1))", ty), read(swap, ty));
    }
}
