//! What goes by the meaning of a name: definitions, references, renaming, the outline, colours and completion.

use super::{applied, bytes, editing};
use crate::project::mentions;
use serde_json::{Value, json};

const LOWER: &str = "datatype shape = Dot | Pile(nat, shape)
def size(n : nat) : nat = n + 1
def length_of(b : bool) : nat = 0
overload size = length_of
theorem grows (n : nat) : size(n) > n by simp(size_def)
recursive height : shape → nat
  | height(Dot) = 0
  | height(Pile(size, rest)) = height(rest) + size
";

const UPPER: &str = "import Lower
theorem hidden (size : nat) assumes grows : size > 0 : size ≥ 1 by arith(grows)
theorem shown : size(2) > 2 ∧ size(true) = 0 by simp(grows, length_of)
theorem stepwise : ∀ s • height(s) ≥ 0
  proof
    fix s
    induct(s)
    case Dot by simp
    case Pile(size, t) proof have k : size ≥ 0 by simp by simp(k) qed
  qed
theorem broken : size(1) > 1 proof assumption exact(grows) have size(0) > 0 by simp qed
";

#[test]
fn a_name_leads_to_what_it_resolved_to() {
    let (_project, mut client) = editing(&[("Upper.utp", UPPER), ("Lower.utp", LOWER)]);
    for (marked, place) in [
        ("import ^Lower", "Lower.utp:1:1"),
        (": ^size ≥ 1", "Upper.utp:2:17"),
        ("arith(^grows)", "Upper.utp:2:37"),
        ("^size(2)", "Lower.utp:2:5"),
        ("^size(true)", "Lower.utp:3:5"),
        ("simp(^grows", "Lower.utp:5:9"),
        (", ^length_of)", "Lower.utp:3:5"),
        ("height(^s)", "Upper.utp:4:22"),
        ("induct(^s)", "Upper.utp:6:9"),
        ("case ^Pile", "Lower.utp:1:24"),
        ("k : ^size", "Upper.utp:9:15"),
        ("simp(^k)", "Upper.utp:9:35"),
        ("exact(^grows)", "Lower.utp:5:9"),
        ("have ^size(0)", "Lower.utp:2:5"),
        ("^theorem shown", "nowhere"),
    ] {
        assert_eq!(client.definition("Upper.utp", marked), place, "{marked}");
    }
    let expected = ["Lower.utp:5:9", "Upper.utp:11:53", "Upper.utp:3:54"];
    assert_eq!(client.references("Upper.utp", "simp(^grows"), expected);
}

#[test]
fn a_definition_in_the_library_is_a_file_that_works_like_any_other() {
    let (_project, mut client) =
        editing(&[("T.utp", "import UTP\ntheorem t (P : rel('a)) : P ; II ≡ P by exact(seq_II_right)")]);
    for (marked, name) in [("^seq_II_right", "seq_II_right"), ("^II ≡", "II"), ("^rel(", "rel")] {
        let location = client.at("definition", "T.utp", marked);
        let path = location["uri"].as_str().unwrap().strip_prefix("file://").unwrap();
        let text = std::fs::read_to_string(path).unwrap();
        assert_eq!(&text[bytes(&text, &location["range"])], name);
        if name == "seq_II_right" {
            client.open(path, &text);
            assert!(client.problems(path).is_empty());
            assert!(client.references(path, "theorem ^seq_II_right").contains(&"T.utp:2:47".to_owned()));
        }
    }
    assert_ne!(client.definition("T.utp", "P ^; II"), "nowhere");
}

#[test]
fn renaming_reaches_closed_files_and_derived_names_and_nothing_else() {
    let (project, mut client) = editing(&[("Lower.utp", LOWER), ("Upper.utp", UPPER)]);
    let renamed = client.response_at("rename", "Lower.utp", "def ^size", json!({ "newName": "bulk" }));
    let [lower, upper] = [("Lower.utp", LOWER), ("Upper.utp", UPPER)]
        .map(|(name, text)| applied(text, &renamed["result"]["changes"][client.uri(name)]));
    assert_eq!(lower, LOWER.replacen("size", "bulk", 4));
    assert_eq!(upper, UPPER.replace("size(", "bulk("));
    project.write("Lower.utp", lower);
    project.write("Upper.utp", upper);
    let statuses = Vec::from_iter(
        project.run_on_library("check --json Upper.utp").objects().into_iter().map(|it| it["status"].clone()),
    );
    assert_eq!(statuses, ["proved", "proved", "proved", "failed"]);

    for (marked, new, reason) in [
        ("def ^size", "height", "already has a meaning"),
        ("def ^size", "n", "already has a meaning"),
        ("Pile(size, ^rest", "size", "already has a meaning"),
        ("def ^size", "two words", "not a name"),
        ("def ^size", "theorem", "not a name"),
        ("^size_def", "law", "takes its name"),
        ("n : ^nat", "number", "library"),
    ] {
        let refusal = client.response_at("rename", "Lower.utp", marked, json!({ "newName": new }));
        mentions(refusal["error"]["message"].as_str().unwrap_or_default(), &[reason]);
    }
}

const MODEL: &str = "import Circus
state Left = { x : int }
state Right = { x : bool, y : nat }
channels Event = tick | out(int)
process P(n : int) : action(Left, Event) = tick → x := n ; Q
  and Q : action(Left, Event) = out?x → P(x)
def Set : action(Right, Event) = x := true
theorem set : [true ⊢ true | x'] ⊑ Set by rdes_refine
";

#[test]
fn variables_of_one_name_belong_to_their_own_states() {
    let (_project, mut client) = editing(&[("T.utp", MODEL)]);
    assert!(client.problems("T.utp").is_empty());
    assert_eq!(client.references("T.utp", "{ ^x : int"), ["T.utp:2:16", "T.utp:5:51"]);
    assert_eq!(client.references("T.utp", "; ^Q"), ["T.utp:5:60", "T.utp:6:7"]);
    assert_eq!(client.definition("T.utp", "P(^x)"), "T.utp:6:37");
    let renamed = client.response_at("rename", "T.utp", "^x']", json!({ "newName": "flag" }));
    let expected =
        MODEL.replace("x : bool", "flag : bool").replace("x := true", "flag := true").replace("x']", "flag']");
    assert_eq!(applied(MODEL, &renamed["result"]["changes"][client.uri("T.utp")]), expected);

    let entry = |it: &Value| {
        let parts = it["children"].as_array().into_iter().flatten().map(|it| it["name"].as_str().unwrap());
        Vec::from_iter([it["name"].as_str().unwrap()].into_iter().chain(parts)).join(" ")
    };
    let outline = Vec::from_iter(client.at("documentSymbol", "T.utp", "^").as_array().unwrap().iter().map(entry));
    assert_eq!(outline, ["Left x", "Right x y", "Event tick out", "P Q", "Set", "set"]);
}

#[test]
fn patterns_local_values_and_mutual_declarations_bind_their_names() {
    let text = "def n : nat = 7
datatype tree = Node(nat, forest) and forest = None_left | More(tree, forest)
def top(t : tree) : nat = match t with | Node(n, _) ⇒ let n = n + 1 • n end + n
recursive even_steps : nat → bool
  | even_steps(0) = true
  | even_steps(Suc(k)) = odd_steps(k)
and odd_steps : nat → bool
  | odd_steps(0) = false
  | odd_steps(Suc(k)) = even_steps(k)
inductive small : nat → bool
  | least : small(0)
theorem zero : small(0) by simp(least)
";
    let (_project, mut client) = editing(&[("T.utp", text)]);
    assert_eq!(client.problems("T.utp"), [""; 0]);
    for (marked, place) in [
        ("nat, ^forest)", "T.utp:2:39"),
        ("| ^Node(n", "T.utp:2:17"),
        ("= ^n + 1", "T.utp:3:47"),
        ("• ^n end", "T.utp:3:59"),
        ("end + ^n", "T.utp:1:5"),
        ("= ^odd_steps(k)", "T.utp:7:5"),
        ("= even_steps(^k)", "T.utp:9:19"),
        ("least : ^small", "T.utp:10:11"),
        ("simp(^least", "T.utp:11:5"),
    ] {
        assert_eq!(client.definition("T.utp", marked), place, "{marked}");
    }
}

#[test]
fn colours_go_by_meaning() {
    let text = "import Logic\ndef p : bool = true\ntheorem t (q : bool) assumes h : p : ∀ p • p ⟹ p by auto(h, p_def)";
    let project = crate::project::Project::new(&[]);
    let mut client = super::Client::start(&mut project.with_library("lsp"));
    let legend = client.heard[0]["result"]["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"].clone();
    client.open("T.utp", text);
    let data: Vec<usize> =
        serde_json::from_value(client.at("semanticTokens/full", "T.utp", "^")["data"].take()).unwrap();
    let (mut line, mut column, mut coloured) = (0, 0, Vec::new());
    for token in data.chunks(5) {
        (line, column) = (line + token[0], if token[0] == 0 { column } else { 0 } + token[1]);
        let word = String::from_iter(text.lines().nth(line).unwrap().chars().skip(column).take(token[2]));
        coloured.extend(
            (line == 2 && legend[token[3]] != "operator")
                .then(|| format!("{word}:{}", legend[token[3]].as_str().unwrap())),
        );
    }
    let expected = "theorem:keyword t:method q:variable bool:type assumes:keyword h:parameter p:function p:variable p:variable \
                    p:variable by:keyword auto:macro h:parameter p_def:method";
    assert_eq!(coloured.join(" "), expected);
}

#[test]
fn completion_offers_what_is_in_scope() {
    let text = "import Lower, Circ
theorem one (group : nat) assumes ground : group > 0 : true by simp(gro
theorem two : true by rdes_
theorem three : P \\sqsub Q /\\ax
def grown : nat = 0";
    let (_project, mut client) = editing(&[("T.utp", text), ("Lower.utp", LOWER)]);
    assert_eq!(client.completions("T.utp", "Circ^")[0], "Circus");
    assert_eq!(client.completions("T.utp", "simp(gro^")[..3], ["ground", "group", "grows"]);
    assert!(!client.completions("T.utp", "simp(gro^").contains(&"grown".to_owned()));
    assert!(client.completions("T.utp", "rdes_^").contains(&"rdes_refine".to_owned()));
    assert!(client.completions("T.utp", "/\\a^x").iter().all(|label| !label.starts_with('\\')));
    let symbol = client.at("completion", "T.utp", "sqsub^")["items"][0].take();
    assert_eq!(symbol["label"], "\\sqsubseteq");
    assert_eq!(applied(text, &json!([symbol["textEdit"]])), text.replace("\\sqsub", "⊑"));
}
