//! The life of a session, and messages that are not what they should be.

use super::{Client, editing};
use crate::project::{FINE, Project};
use serde_json::{Value, json};

#[test]
fn a_session_begins_with_initialize_and_ends_with_shutdown() {
    let project = Project::new(&[]);
    let mut client = Client::spawn(&mut project.command("lsp --stdio"));
    assert_eq!(client.request("textDocument/hover", json!({}))["error"]["code"], -32002);
    assert_eq!(client.request("initialize", json!({}))["result"]["serverInfo"]["name"], "peri");
    assert_eq!(client.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(client.request("textDocument/hover", json!({}))["error"]["code"], -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.server.wait().unwrap().code(), Some(0));

    assert_eq!(project.run("lsp").status, 1);
}

#[test]
fn no_malformed_message_ends_the_server() {
    let (_project, mut client) = editing(&[("T.utp", &format!("import Logic\n{FINE}"))]);
    let document = json!({ "uri": client.uri("T.utp"), "version": 1 });
    client.send("{ not json");
    client.wait(|it| it["unread"].as_str().is_some_and(|quoted| quoted.contains("-32700")));
    for body in ["", "[]", "7", "{}", r#"{"id":1.5,"method":"x"}"#, r#"{"method":7}"#, r#"{"id":"stray","result":1}"#] {
        client.send(body);
    }
    for bytes in [
        &b"Content-Length: many\r\n\r\n{}"[..],
        b"Content-Length: 99999999999999999999\r\n\r\n",
        b"no header at all\n\xff\xfe",
        b"content-length: 2\r\nContent-Type: x\r\n\r\n\xff\xfe",
    ] {
        client.write(bytes);
    }
    for method in
        ["textDocument/didOpen", "textDocument/didChange", "textDocument/didClose", "$/cancelRequest", "unheard/of"]
    {
        client.notify(method, json!({ "textDocument": 3 }));
    }
    assert_eq!(client.request("unheard/of", json!({}))["error"]["code"], -32601);
    assert_eq!(client.request("textDocument/hover", json!({ "textDocument": document }))["error"]["code"], -32602);
    let elsewhere = json!({ "textDocument": { "uri": "file:///none.utp" }, "position": { "line": 0, "character": 0 } });
    assert_eq!(client.request("textDocument/hover", elsewhere).get("result"), Some(&Value::Null));

    client.edit("T.utp", "p ⟹ p", "p");
    assert_eq!(client.problems("T.utp"), ["2 failed auto"]);
}

/// Each request, at places in and beyond each beginning of a text.
#[test]
fn no_request_fails_on_half_a_text() {
    let theory = "import Logic\ndef 𝒜(p : bool) : bool = ¬p -- é\ntactic t(f) = rel-auto(f)\n\
                  theorem a (p) assumes h : 𝒜(p) : ¬p\n  proof have k : p' ∨ true by t(h) ; simp calc 1 by qed";
    let script =
        "module M exports channel c : {0..1} endmodule\nP(x) = let y = x within M::c!y -> STOP\nassert P(0) [T= P(1)";
    let (_project, mut client) = editing(&[("T.utp", "")]);
    client.open("m.csp", "");
    for (name, text) in [("T.utp", theory), ("m.csp", script)] {
        for (end, _) in text.char_indices().step_by(7).skip(2) {
            client.replace_all(name, &text[..end]);
            let last = text[..end].lines().last().unwrap().encode_utf16().count();
            let line = text[..end].lines().count() - 1;
            for (line, character) in [(line, last.saturating_sub(3)), (line, last), (99, 99)] {
                let here = json!({ "line": line, "character": character });
                let params = json!({
                    "textDocument": { "uri": client.uri(name) }, "position": here, "range": { "start": here, "end": here },
                    "newName": "z", "context": { "includeDeclaration": true, "diagnostics": [], "only": ["refactor"] },
                });
                let methods = [
                    "hover",
                    "definition",
                    "references",
                    "rename",
                    "completion",
                    "documentSymbol",
                    "semanticTokens/full",
                ];
                for method in
                    methods.map(|it| format!("textDocument/{it}")).iter().map(String::as_str).chain(["peri/goals"])
                {
                    let response = client.request(method, params.clone());
                    assert!(
                        response.get("result").is_some() || response["error"]["code"] == -32803,
                        "{method} {end}: {response}"
                    );
                }
            }
        }
    }
}
