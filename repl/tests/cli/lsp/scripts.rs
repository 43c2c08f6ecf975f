//! CSPm scripts in the editor.

use super::{applied, editing};
use crate::project::mentions;
use serde_json::json;

const SCRIPT: &str = "include \"common.csp\"
-- Never stops.
Clock = tick -> Clock
Count(0) = STOP
Count(Clock) = tick -> Count(Clock - 1)
assert Clock :[deadlock free]
assert Count(limit) :[deadlock free]
print limit + 1
";
const COMMON: &str = "channel tick\nlimit = 2\n";

#[test]
fn an_assertion_is_decided_again_only_if_what_it_reaches_changes() {
    let (_project, mut client) = editing(&[("m.csp", SCRIPT), ("common.csp", COMMON)]);
    assert_eq!(client.problems("m.csp"), ["7 refuted assert Count(limit) :[deadlock free]", "8 print print limit + 1"]);
    mentions(&client.hover("m.csp", "^assert Count"), &["can deadlock", "tick, tick"]);
    for (old, new, lines) in [
        ("Never stops.", "Never\n-- stops.", &[][..]),
        ("tick -> Clock", "tick -> tick -> Clock", &[7]),
        ("Clock - 1", "Clock - 2", &[8]),
        ("Count(0) = STOP", "Count(0) = Clock", &[8]),
    ] {
        client.edit("m.csp", old, new);
        assert_eq!(client.lines_run("m.csp"), lines, "{new}");
    }
    assert_eq!(client.problems("m.csp"), ["9 print print limit + 1"]);

    client.open("common.csp", "channel tick\nlimit = 2\nother = limti\n");
    assert_eq!(client.problems("m.csp")[0], "1 error include \"common.csp\"");
    assert_eq!(client.actions("common.csp", "^limti")[0].1, "channel tick\nlimit = 2\nother = limit\n");
}

#[test]
fn the_names_of_a_script_go_by_their_scopes() {
    let (_project, mut client) = editing(&[("m.csp", SCRIPT), ("common.csp", COMMON)]);
    assert_eq!(client.references("m.csp", "assert ^Clock"), ["m.csp:3:1", "m.csp:3:17", "m.csp:6:8"]);
    assert_eq!(client.definition("m.csp", "^Clock - 1"), "m.csp:5:7");
    assert_eq!(client.definition("m.csp", "Count(^limit)"), "common.csp:2:1");
    mentions(&client.hover("m.csp", "-> ^Clock"), &["-- Never stops.\nClock :: Proc"]);
    mentions(&client.hover("m.csp", "^Clock - 1"), &["Clock :: Int"]);
    assert_eq!(client.completions("m.csp", "Count(lim^it)"), ["limit"]);
    assert_eq!(client.at("documentSymbol", "m.csp", "^").as_array().unwrap().len(), 4);

    client.open("common.csp", COMMON);
    let renamed = client.response_at("rename", "common.csp", "^tick", json!({ "newName": "tock" }));
    for (name, text) in [("m.csp", SCRIPT), ("common.csp", COMMON)] {
        assert_eq!(applied(text, &renamed["result"]["changes"][client.uri(name)]), text.replace("tick", "tock"));
    }
}
