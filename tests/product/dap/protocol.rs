//! Bad messages, bad launches, and the end of a session.

use serde_json::json;

use super::SUMS;
use super::client::Client;

#[test]
fn a_malformed_message_gets_an_error_and_the_adapter_lives_on() {
    let mut client = Client::launch(SUMS, json!({ "inputs": ["1"], "stopOnEntry": true }));
    client.go();
    for (content, seq) in [
        ("{", 0),
        ("[]", 0),
        (r#"{"seq": 8, "type": "event"}"#, 8),
        (r#"{"seq": 9, "type": "request"}"#, 9),
        (r#"{"type": "request", "command": "threads"}"#, 0),
    ] {
        client.write(content);
        let response = client.response();
        assert_eq!(
            json!([response["success"], response["request_seq"], response["body"]["error"]["id"]]),
            json!([false, seq, 1])
        );
    }
    client.write(r#"{"seq": 10, "type": "response", "request_seq": 1, "command": "x", "success": true}"#);
    for (name, arguments, cause) in [
        ("dance", json!({}), "there is no request `dance`"),
        ("next", json!(null), "missing field `threadId`"),
        ("next", json!({ "threadId": 2 }), "there is no thread 2"),
        ("stackTrace", json!({ "threadId": "one" }), "do not fit"),
        ("scopes", json!({ "frameId": i64::MIN }), "there is no frame"),
        ("scopes", json!({ "frameId": i64::MAX }), "there is no frame"),
        ("variables", json!({ "variablesReference": 0 }), "there are no variables 0"),
        ("setBreakpoints", json!({ "source": {}, "breakpoints": [{ "line": -1 }] }), "do not fit"),
        ("initialize", json!({}), "only once"),
        ("launch", json!({ "program": "a.palg" }), "only once"),
    ] {
        let refusal = client.refusal(name, arguments);
        assert!(refusal.contains(cause), "{name}: {refusal}");
    }
    assert_eq!(client.motion("next", 1), "step main:7");
}

#[test]
fn a_launch_that_fails_names_the_cause_and_another_may_follow() {
    let mut client = Client::start(SUMS);
    client.folder.write("bad.palg", "algorithm a main { nope := 1 }");
    assert_eq!(client.refusal("threads", json!({})), "`initialize` must come first");
    client.ask("initialize", json!({ "adapterID": "astep", "pathFormat": "uri" }));
    assert_eq!(client.refusal("next", json!({ "threadId": 1 })), "nothing has been launched");
    for (arguments, cause) in [
        (json!({}), "missing field `program`"),
        (json!({ "program": "none.palg" }), "there is no such file"),
        (json!({ "program": "bad.palg" }), "bad.palg"),
        (json!({ "program": "a.palg", "inputs": ["-1"] }), "`inputs`"),
        (json!({ "program": "a.palg", "inputs": [1] }), "expected a string"),
        (json!({ "program": "a.palg", "record": "a.palg" }), "a.palg"),
        (json!({ "program": "a.palg", "constants": { "N": "1" } }), "no such constant"),
    ] {
        let refusal = client.refusal("launch", arguments);
        assert!(refusal.contains(cause), "{refusal}");
    }
    assert!(client.output("stderr").contains("nope := 1"));
    assert_eq!(client.folder.read("a.palg"), SUMS);

    client.expect("initialized");
    client.ask("launch", json!({ "program": "a.palg" }));
    assert_eq!(client.go()["reason"], "input");
    let source = client.frames(1)[0]["source"].clone();
    assert!(source["path"].as_str().is_some_and(|uri| uri.starts_with("file:///") && uri.contains("with%20space")));
    let set = client.ask("setBreakpoints", json!({ "source": source, "breakpoints": [{ "line": 7 }] }));
    assert_eq!(set["breakpoints"][0]["verified"], true);
    let set = client.ask("setBreakpoints", json!({ "source": { "path": "bad.palg" }, "breakpoints": [{ "line": 1 }] }));
    assert_eq!(set["breakpoints"][0]["verified"], false);
}

#[test]
fn it_ends_on_disconnect_and_when_its_client_goes_even_while_it_runs() {
    let running = || {
        let mut client = Client::launch("algorithm a main { let n = 0; loop { n := n + 1 } }", json!({}));
        client.ask("configurationDone", json!({}));
        client
    };
    assert_eq!(running().hang_up(), Some(0));
    let mut client = running();
    client.ask("terminate", json!({}));
    client.expect("terminated");
    client.ask("disconnect", json!({}));
    assert_eq!(client.exit_status(), Some(0));
}

#[test]
fn without_debugging_nothing_stops_the_run_and_a_fault_ends_it() {
    let mut client = Client::launch("algorithm a\nmain {\n  let n = 0\n  print(1 / n)\n}", json!({ "noDebug": true }));
    client.set_breakpoints(json!([{ "line": 3 }]));
    client.ask("configurationDone", json!({}));
    assert_eq!(client.expect("exited")["exitCode"], 1);
    assert!(client.output("console").contains("division by zero"));
}

#[test]
fn it_ends_when_its_client_goes_during_a_slow_constant() {
    let mut client = Client::start("algorithm a const N = sum(1 for _ in 1..10 ** 15) main { print(N) }");
    client.ask("initialize", json!({}));
    for (seq, command) in [(2, "launch"), (3, "terminate")] {
        let request =
            json!({ "seq": seq, "type": "request", "command": command, "arguments": { "program": "a.palg" } });
        client.write(&request.to_string());
    }
    client.expect("initialized");
    assert_eq!(client.hang_up(), Some(0));
    assert_eq!(client.unread, 0, "the launch was waited for");
}

#[test]
fn an_argument_that_is_null_counts_as_absent() {
    let mut client = Client::launch(SUMS, json!({ "inputs": null, "stopOnEntry": null }));
    client.go();
    let frames = client.ask("stackTrace", json!({ "threadId": 1, "startFrame": null, "levels": null }));
    assert_eq!(frames["totalFrames"], 1);
}
