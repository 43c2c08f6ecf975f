//! Machines for actions with local variables.

use crate::project::{Project, message};

#[test]
fn blocks_are_explored() {
    let run = Project::new(&[("Locals.utp", include_str!("Locals.utp"))]).run_on_library("check --json Locals.utp");
    let objects = run.objects();
    assert_eq!((run.status, objects.len()), (0, 9), "{}", run.stdout);
    let story = |name| message(objects.iter().find(|it| it["name"] == name).unwrap());
    assert!(story("skips_one").ends_with("not\n  trace: ⟨num.0, num.2⟩\n  event not allowed: num.2"));
    assert!(story("overruns").ends_with("trace: ⟨a, a⟩\n  then: it diverges"));
}
