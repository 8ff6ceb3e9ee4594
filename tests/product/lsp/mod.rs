//! `astep lsp`, from the other end of its streams.

mod client;

use std::path::Path;

use serde_json::{Value, json};

use crate::program::PROGRAM;
use client::{Client, URI, at, framed, range};

const SLOW: &str = "algorithm a\nconst N = sum(1 for _ in 1..10 ** 15)\nmain { print(N, M) }\n";

fn started() -> Client {
    Client::start(Path::new(PROGRAM))
}

fn initialized(capabilities: Value) -> Client {
    let mut client = started();
    assert_eq!(client.ask("initialize", json!({ "capabilities": capabilities }))["serverInfo"]["name"], "astep");
    client.notify("initialized", json!({}));
    client
}

fn each<'a>(list: &'a Value, key: &str) -> Vec<&'a Value> {
    list.as_array().unwrap_or_else(|| panic!("{list}")).iter().map(|element| &element[key]).collect()
}

#[test]
fn its_life_is_as_the_protocol_says() {
    let mut client = started();
    client.notify("textDocument/didOpen", json!({ "textDocument": { "uri": URI, "text": "" } }));
    assert_eq!(client.ask("shutdown", Value::Null)["code"], -32002);
    assert_eq!(client.ask("initialize", json!({}))["capabilities"]["positionEncoding"], "utf-16");
    assert_eq!(client.ask("initialize", json!({}))["code"], -32600);
    assert_eq!(client.ask("textDocument/hover", at(0, 0, json!({})))["code"], -32602);
    assert_eq!(client.ask("shutdown", Value::Null), Value::Null);
    assert_eq!(client.ask("textDocument/hover", at(0, 0, json!({})))["code"], -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.status(), Some(0));

    for mut client in [started(), initialized(json!({}))] {
        client.notify("exit", Value::Null);
        assert_eq!(client.status(), Some(1));
    }
}

#[test]
fn it_ends_with_its_input_even_during_a_slow_constant() {
    let mut client = initialized(json!({}));
    client.open(SLOW);
    client.write("Content-Length: 10\r\n\r\n{");
    client.hang_up();
    assert_eq!(client.status(), Some(1));
}

#[test]
#[cfg(unix)]
fn it_ends_with_the_process_of_its_client() {
    let mut editor = std::process::Command::new("sleep").arg("60").spawn().unwrap();
    let mut client = started();
    client.ask("initialize", json!({ "processId": editor.id() }));
    editor.kill().unwrap();
    editor.wait().unwrap();
    assert_eq!(client.status(), Some(1));
}

#[test]
fn a_malformed_message_gets_its_error_and_the_server_lives_on() {
    let mut client = initialized(json!({}));
    client.open("algorithm a main {}");
    for (message, id, code) in [
        (framed("{\"id\": 1,"), json!(null), -32700),
        ("Length: 2\r\n\r\n{}".into(), json!(null), -32700),
        (framed("[".repeat(100_000)), json!(null), -32700),
        (framed("[]"), json!(null), -32600),
        (framed(json!({ "jsonrpc": "2.0", "id": 7 })), json!(7), -32600),
        (framed(json!({ "jsonrpc": "1.0", "id": 7, "method": "shutdown" })), json!(7), -32600),
        (framed(json!({ "jsonrpc": "2.0", "id": [], "method": "shutdown" })), json!(null), -32600),
        (framed(json!({ "jsonrpc": "2.0", "id": "x", "method": "$/other" })), json!("x"), -32601),
        (framed(json!({ "jsonrpc": "2.0", "id": 7, "method": "textDocument/hover", "params": 1 })), json!(7), -32602),
        (
            framed(
                json!({ "jsonrpc": "2.0", "id": 7, "method": "textDocument/rename", "params": at(0, 10, json!({})) }),
            ),
            json!(7),
            -32602,
        ),
    ] {
        client.write(&message);
        let response = client.receive();
        assert_eq!((&response["id"], &response["error"]["code"]), (&id, &json!(code)), "{response}");
    }
    client.notify("other", Value::Null);
    client.write(&framed(json!({ "jsonrpc": "2.0", "id": 7, "result": null })));
    client.change(json!([{ "range": 3 }]));
    assert_eq!(client.receive()["method"], "window/logMessage");
    assert_eq!(client.ask("textDocument/definition", at(0, 10, json!({})))["range"], range(0, 10, 11));
}

#[test]
fn columns_count_in_the_agreed_encoding_through_marks_line_ends_and_accents() {
    let text = "\u{feff}algorithm a\r\nmain {\r\n  let e\u{301} = \"😀\"; print(é, oops)\r\n}\r\n";
    for (encodings, start) in [(json!(null), 26), (json!(["other", "utf-8", "utf-16"]), 30), (json!(["utf-32"]), 25)] {
        let mut client = initialized(json!({ "general": { "positionEncodings": encodings } }));
        assert_eq!(each(&client.open(text), "range"), [&range(2, start, start + 4)]);
        client.change(json!([{ "range": range(2, start, start + 4), "text": "1,\r\nx" }, { "range": range(3, 0, 1), "text": "é" }]));
        assert_eq!(client.diagnostics(), json!([]));
        let renamed = client.ask("textDocument/rename", at(3, 0, json!({ "newName": "b" })));
        let edits = each(&renamed["changes"][URI], "range");
        assert_eq!((edits.len(), edits[0]), (3, &range(2, 6, if start == 30 { 9 } else { 8 })));
    }
}

#[test]
fn each_request_has_the_shape_of_the_protocol() {
    let mut client = initialized(json!({ "textDocument": { "hover": { "contentFormat": ["markdown"] } } }));
    let found = client.open("algorithm a\nstate {\n  # A List<Int>.\n  xs: List<Int> }\nmain { xs := xz }");
    let message = "unknown name `xz`\nhelp: did you mean `xs`?";
    assert_eq!(
        found,
        json!([{ "range": range(4, 13, 15), "severity": 1, "code": "name", "source": "astep", "message": message }])
    );

    let actions = client.ask("textDocument/codeAction", at(0, 0, json!({ "range": range(4, 14, 14), "context": {} })));
    assert_eq!(each(&actions, "title"), ["Change `xz` to `xs`"]);
    assert_eq!(actions[0]["edit"]["changes"][URI], json!([{ "range": range(4, 13, 15), "newText": "xs" }]));

    let hover = client.ask("textDocument/hover", at(4, 7, json!({})));
    assert_eq!(hover["contents"]["value"], "```palg\nxs: List<Int>\n```\n\nfield\n\n---\n\nA List\\<Int>.");
    let uses = client.ask("textDocument/references", at(3, 2, json!({ "context": { "includeDeclaration": false } })));
    assert_eq!(uses, json!([{ "uri": URI, "range": range(4, 7, 9) }]));
    assert_eq!(client.ask("textDocument/prepareRename", at(4, 9, json!({}))), range(4, 7, 9));
    let refusal = client.ask("textDocument/rename", at(4, 7, json!({ "newName": "for" })));
    assert_eq!(refusal, json!({ "code": -32803, "message": "`for` is a word of the language" }));
    let first = &client.ask("textDocument/completion", at(4, 14, json!({})))[0];
    assert_eq!([&first["label"], &first["detail"], &first["documentation"]], ["xs", "xs: List<Int>", "A List<Int>."]);
    let outline = client.ask("textDocument/documentSymbol", at(0, 0, json!({})));
    assert_eq!(each(&outline, "name"), ["a", "state", "xs", "main"]);
    assert_eq!(outline[2]["containerName"], "state");

    client.notify("textDocument/didClose", at(0, 0, json!({})));
    assert_eq!(client.diagnostics(), json!([]));
}

#[test]
fn a_slow_constant_holds_up_only_a_rename_which_can_be_cancelled() {
    let mut client = initialized(json!({}));
    assert_eq!(each(&client.open(SLOW), "code"), ["name"]);
    let rename = at(1, 6, json!({ "newName": "K" }));
    let id = client.send("textDocument/rename", rename.clone());
    assert_eq!(client.ask("textDocument/definition", at(2, 13, json!({})))["range"], range(1, 6, 7));
    client.notify("$/cancelRequest", json!({ "id": id }));
    assert_eq!(client.response(id)["code"], -32800);

    let id = client.send("textDocument/rename", rename.clone());
    client.change(json!([{ "text": "algorithm a\nconst N = sum(1 for _ in 1..300_000)\nmain { print(not N) }" }]));
    assert_eq!(client.response(id)["code"], -32801);
    assert_eq!(client.diagnostics(), json!([]));
    assert_eq!(each(&client.diagnostics(), "code"), ["type"]);
    assert_eq!(each(&client.ask("textDocument/rename", rename)["changes"][URI], "newText"), ["K", "K"]);
}

#[test]
fn formatting_replaces_the_lines_that_change_and_leaves_a_text_that_does_not_parse() {
    let mut client = initialized(json!({}));
    let lines = json!({ "start": { "line": 3, "character": 0 }, "end": { "line": 4, "character": 0 } });
    for (statement, edits) in [
        ("print( 1+2 )", json!([{ "range": lines, "newText": "  print(1 + 2)\r\n" }])),
        ("  print(1 + 2)", json!([])),
        ("print(1+)", Value::Null),
    ] {
        client.open(&format!("algorithm a\r\n\r\nmain {{\r\n{statement}\r\n}}\r\n"));
        assert_eq!(client.ask("textDocument/formatting", at(0, 0, json!({ "options": {} }))), edits);
    }
}

#[test]
fn a_client_gets_only_the_kinds_tags_and_formats_that_it_has_listed() {
    let listing = json!({
        "publishDiagnostics": { "tagSupport": { "valueSet": [1] } },
        "documentSymbol": { "symbolKind": { "valueSet": [22] } },
        "completion": { "completionItemKind": { "valueSet": [20] } },
        "hover": { "contentFormat": ["markdown", "plaintext"] },
    });
    let plain = json!({ "hover": { "contentFormat": ["plaintext", "markdown"] } });
    for (documents, expected) in
        [(listing, json!([[1], 22, 20, "markdown"])), (plain, json!([null, 14, 12, "plaintext"]))]
    {
        let mut client = initialized(json!({ "textDocument": documents }));
        let found = client.open("algorithm a\nenum E { Up }\noutput E\nfin = Up\nop idle {}\ngraph { ini -> fin }");
        let [outline, completions, hover] = ["documentSymbol", "completion", "hover"]
            .map(|method| client.ask(&format!("textDocument/{method}"), at(3, 7, json!({}))));
        let got = json!([found[0]["tags"], outline[2]["kind"], completions[0]["kind"], hover["contents"]["kind"]]);
        assert_eq!(got, expected);
    }
}
