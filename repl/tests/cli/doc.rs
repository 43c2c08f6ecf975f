use crate::project::{FINE, Project, Run, mentions};
use std::collections::HashMap;
use std::fs;

const LOWER: &str = "-- The lower theory. It comes first.
theory Lower
import Logic

-- Both hold.
def both(p q : bool) : bool = p ∧ q
notation \"_ ⊗ _\" \"_ <*> _\" left 66 = both
theorem both_same (p) : both(p, p) ⟺ p by simp(both_def)
";

const UPPER: &str = "import Lower
-- Uses `both`.
theorem upper (q) : q ⊗ q ⟺ q by search(both_same)
theorem hiding (both : bool) : both ⟹ both by auto
";

/// The files of a folder, once every link in them is seen to lead somewhere.
fn site(project: &Project, folder: &str) -> HashMap<String, String> {
    let read = |file: fs::DirEntry| (file.file_name().into_string().unwrap(), fs::read_to_string(file.path()).unwrap());
    let files: HashMap<_, _> = fs::read_dir(project.path(folder)).unwrap().map(|file| read(file.unwrap())).collect();
    for (name, page) in files.iter().filter(|(name, _)| name.ends_with(".html")) {
        let targets = [" href=\"", " src=\""].into_iter().flat_map(|start| page.split(start).skip(1));
        for target in targets.map(|rest| rest.split('"').next().unwrap()) {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let found = files.get(if file.is_empty() { name.as_str() } else { file });
            assert!(
                found.is_some_and(|it| anchor.is_empty() || it.contains(&format!("id=\"{anchor}\""))),
                "{name}: {target}"
            );
        }
    }
    files
}

#[test]
fn pages_have_comments_links_search_data_and_the_graph() {
    let project = Project::new(&[("m/Lower.utp", LOWER), ("m/Upper.utp", UPPER)]);
    assert_eq!(project.run("doc m").status, 0);
    let files = site(&project, "peri-doc");
    mentions(&files["Lower.html"], &["<p>Both hold.</p>", "<b>Imported by</b> <a href=\"Upper.html\">"]);
    let links = files["Upper.html"].split("<a href=\"Lower.html#").skip(1);
    let links = links.map(|rest| (&rest[..2], rest.split_once("</a>").unwrap().0.rsplit('>').next().unwrap()));
    assert_eq!(links.collect::<Vec<_>>(), [("L6", "both"), ("L6", "⊗"), ("L8", "both_same")]);
    mentions(&files["index.html"], &["<dd>The lower theory.</dd>", "<svg", ">Logic</text>", ">Upper</text>"]);
    mentions(
        &files["names.js"],
        &[r#"["both","Lower","Lower.html#L6","def both(p q : bool) : bool = p ∧ q","Both hold.",false]"#],
    );

    assert_eq!(project.run("doc m -o cached").status, 0);
    assert!(site(&project, "cached") == files);
}

#[test]
fn the_signal_of_a_counterexample_is_told_and_plotted() {
    let theory = "theory Leak\nimport Hybrid\nstate Tank = { level : real, open : bool }\n\
        def Leak : hybrid(Tank) = open := true ; evolve_for(⟨rate(level, -1.5)⟩, 2) ; open := false ; delay(1)\n\
        refute stays : [level = 5 ⊢ true | level' = 5] ⊑ Leak\n";
    let project = Project::new(&[("Leak.utp", theory)]);
    assert_eq!(project.with_library("doc Leak.utp").output().unwrap().status.code(), Some(0));
    let page = fs::read_to_string(project.path("peri-doc/Leak.html")).unwrap();
    mentions(&page, &["time 0 to 2: level goes from 5 to 2, open = true", "time 2 to 3: level = 2, open = false"]);
    assert_eq!(page.matches("class=\"curve\"").count(), 2);
    mentions(&page, &["d=\"M64.0 26.0L", "<title>true</title>", "<title>false</title>"]);
}

#[test]
fn what_users_write_stays_text() {
    let markup = "<img src=x> & \"q\"";
    let text = format!(
        "-- {markup} `{markup}`\nimport Logic\n-- {markup}\ndef c : bool = -- {markup}\n true\ndef d : bool = c\ndef {markup}"
    );
    let project = Project::new(&[("m/a&b #1.utp", &text)]);
    assert_eq!(project.run("doc m").status, 1);
    let files = site(&project, "peri-doc");
    mentions(&files["a_b__1.html"], &["<h1>a&amp;b #1 ", "<p>&lt;img src=x&gt; &amp; &quot;q&quot;</p>"]);
    assert!(files.iter().all(|(name, text)| !name.ends_with(".html") || !text.contains("<img")));
}

#[test]
fn theories_of_one_name_get_pages_of_their_own() {
    let text = |name| format!("import Logic\n{}", FINE.replace("fine", name));
    let project =
        Project::new(&[("m/a/T.utp", &text("first")), ("m/b/T.utp", &text("second")), ("m/Index.utp", &text("third"))]);
    assert_eq!(project.run("doc m").status, 0);
    let files = site(&project, "peri-doc");
    for (page, theorem) in [("T.html", ">first<"), ("T-2.html", ">second<"), ("Index-2.html", ">third<")] {
        mentions(&files[page], &[theorem]);
    }
}

#[test]
fn failures_are_marked_and_a_folder_that_cannot_be_made_is_refused() {
    let project = Project::new(&[("T.utp", "import Logic\ntheorem wrong : false by auto")]);
    assert_eq!(project.run("doc T.utp").status, 1);
    mentions(&site(&project, "peri-doc")["T.html"], &["id=\"L2\"><b class=\"fault\">failed</b>"]);
    for (arguments, reason) in [("doc T.utp -o T.utp/pages", "cannot write to"), ("doc None.utp", "cannot read")] {
        let run = project.run(arguments);
        assert_eq!(run.status, 2);
        mentions(&run.stderr, &[reason]);
    }
}

#[test]
fn every_link_in_the_library_leads_somewhere() {
    let project = Project::new(&[]);
    assert_eq!(Run::of(&mut project.with_library("doc --library"), "").status, 0);
    let files = site(&project, "peri-doc");
    mentions(&files["ReactiveProcesses.html"], &[">tr'</a>", ">ok</a>"]);
    assert!(peri_theories::library::THEORIES.iter().all(|theory| files.contains_key(&format!("{}.html", theory.name))));
}

#[test]
fn links_go_by_meaning_and_no_page_tells_where_the_files_are() {
    let text = "import Script
def size(n : nat) : nat = n
def flag_size(b : bool) : nat = 0
overload size = flag_size
theorem both : size(true) = size(0) ∧ {size | size > 0} ≠ ∅
  proof have (∀ size • size = 1) ⟹ true by simp by sorry qed
";
    let project = Project::new(&[("m/T.utp", text), ("m/Script.csp", "channel a\nP = a -> P")]);
    let root = project.path("m").display().to_string();
    assert_eq!(project.run_on_library(&format!("doc {root}")).status, 1);
    let files = site(&project, "peri-doc");
    let theorem = files["T.html"].split_once("id=\"L5\"").unwrap().1;
    let targets = theorem.split("<a href=\"T.html#").skip(1).map(|rest| &rest[..2]);
    assert_eq!(targets.collect::<Vec<_>>(), ["L3", "L2"]);
    mentions(&files["T.html"], &["<small>m/T.utp</small>"]);
    assert!(files.values().all(|page| !page.contains(root.strip_suffix("/m").unwrap())));
}
