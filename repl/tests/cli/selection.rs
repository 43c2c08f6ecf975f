//! `--only` and `--shard`.

use crate::project::{Project, mentions};

const THEORY: &str = "import Logic
def c : bool = true
theorem helper : c by simp(c)
theorem wrong : false by simp
theorem user : c ∨ false
  by search(helper)
theorem marked [simp] : c ∧ c by simp(c)
theorem by_rule : c by simp
theorem misled : ¬c by search(wrong)";

#[test]
fn only_checks_an_item_and_what_it_needs() {
    let project = Project::new(&[("T.utp", THEORY)]);
    for only in ["user", "5", "6"] {
        project.run(&format!("check --json T.utp --only {only}")).gives(0, &["T.utp:5 proved"]);
    }
    project.run("check --json T.utp --only by_rule --only 3").gives(0, &["T.utp:3 proved", "T.utp:8 proved"]);
    project.run("check --json T.utp --only misled").gives(1, &["T.utp:4 failed", "T.utp:9 unfinished"]);
    let run = project.run("check --json T.utp --only usre --only 99");
    assert_eq!(run.status, 2);
    mentions(&run.stderr, &["no item is called `usre`", "no item is on line 99"]);
}

#[test]
fn a_part_of_a_theory_is_not_cached_as_the_whole() {
    let project = Project::new(&[("T.utp", THEORY), ("U.utp", "import T\ntheorem u : c by exact(by_rule)")]);
    assert_eq!(project.run("check T.utp --only helper").status, 0);
    project.run("check --json U.utp").gives(1, &["T.utp:4 failed", "T.utp:9 unfinished", "U.utp:2 proved"]);
}

#[test]
fn shards_share_out_every_claim_once() {
    let chain = |name: &str| {
        let link = |i| format!("theorem {name}{i} : {name} by exact({name}{})\n", i - 1);
        format!(
            "import Logic\ndef {name} = true\ntheorem {name}0 : {name} by simp({name})\n{}",
            String::from_iter((1..5).map(link))
        )
    };
    let project = Project::new(&[("A.utp", &chain("p")), ("B.utp", &chain("q"))]);
    let names = |options: String| {
        let run = project.run(&format!("check --json A.utp B.utp {options}"));
        assert_eq!(run.status, 0, "{}", run.stdout);
        Vec::from_iter(run.objects().iter().map(|it| it["name"].to_string()))
    };
    let shares = [1, 2, 3].map(|index| names(format!("--shard {index}/3")));
    assert_eq!(shares.each_ref().map(Vec::len), [4, 3, 3]);
    let mut all = shares.concat();
    all.sort();
    assert_eq!(all, names(String::new()));
    for wrong in ["0/3", "4/3", "1/0", "1"] {
        assert_eq!(project.run(&format!("check A.utp --shard {wrong}")).status, 2);
    }
}
