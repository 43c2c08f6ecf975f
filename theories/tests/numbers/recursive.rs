//! What `recursive` accepts, and where it points when it refuses.

use crate::{all_proved, check};
use peri_theories::Status;

#[test]
fn definitions_are_accepted() {
    assert!(all_proved(include_str!("Recursion.utp")) > 0);
}

#[test]
fn refusals_point_at_the_fault() {
    let table = [
        ("f(n + 1, m) = f(n + 1, m) + 1", "f(n + 1, m) + 1", "may not end"),
        ("f(n + 1, m) = f(m + 1, n + 1)", "f(m + 1, n + 1)", "may not end"),
        ("f(0, m) = iterate(f(m), 2, 0)", "iterate(f(m), 2, 0)", "may not end"),
        ("f(n + 1, m) = select(λ n • f(n, m) = 0)", "select(λ n • f(n, m) = 0)", "may not end"),
        ("f(2 * n, m) = 0", "2 * n", "no pattern"),
        ("f(0, m) = m | f(n + 2) = f(n)", "f(n + 2)", "another number of arguments"),
        ("f(n + 1, m) = 0 | f(Suc(k), m) = 1", "f(Suc(k), m)", "already covers"),
        ("f(n + 1, n) = 0", "n", "occurs twice"),
        ("f(n, m) = 0", "f", "use `def`"),
        ("g(0, m) = 0", "g(0, m)", "must apply the function"),
        ("f(0, m, k) = 0", "k", "no place for this argument"),
        ("law : f(0, m) = 0 | law : f(n + 1, m) = 1", "law", "already declared"),
        ("f(0, m) = k", "k", "unknown name"),
    ];
    for (equations, place, reason) in table {
        let text = format!("recursive f : nat → nat → nat | {equations}");
        let (context, reports) = check(&text);
        let error = reports.first().and_then(|report| report.error.as_ref()).expect(equations);
        assert!(error.to_string().contains(reason), "{equations}: {error}");
        assert_eq!(&text[error.span.start..error.span.end], place, "{equations}");
        assert!(context.is_broken("f".into()));
    }
}

#[test]
fn an_integer_cannot_be_counted_down() {
    let (_, reports) = check("recursive f : int → int | f(i + 1) = i");
    assert!(reports[0].error.as_ref().unwrap().to_string().contains("no pattern"));
}

#[test]
fn nothing_is_known_of_a_missing_case() {
    let (_, reports) = check("recursive f [simp] : nat → nat | f(n + 1) = n\ntheorem guess : f(0) = 0 by auto");
    assert_eq!(reports.iter().map(|report| report.status).collect::<Vec<_>>(), [Status::Failed]);
}
