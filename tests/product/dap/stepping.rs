//! Motions and breakpoints.

use serde_json::json;

use super::client::Client;
use super::{LOCKS, SUMS};

#[test]
fn steps_go_in_over_out_and_back() {
    let mut client = Client::launch(SUMS, json!({ "inputs": ["2"], "stopOnEntry": true }));
    assert_eq!(client.go()["reason"], "entry");
    assert_eq!(client.stack(1), "main:6");
    for (request, stop) in [
        ("stepIn", "step sum:11 main:6"),
        ("next", "step sum:12 main:6"),
        ("next", "step sum:13 main:6"),
        ("next", "step sum:14 main:6"),
        ("stepBack", "step sum:13 main:6"),
        ("stepOut", "step main:7"),
        ("reverseContinue", "entry ini:5"),
    ] {
        assert_eq!(client.motion(request, 1), stop, "{request}");
    }
    client.ask("continue", json!({ "threadId": 1 }));
    assert_eq!(client.expect("exited")["exitCode"], 0);
    client.expect("terminated");
    assert_eq!(client.output("stdout"), "3\n");
}

#[test]
fn breakpoints_move_to_a_step_take_conditions_and_are_replaced() {
    let mut client = Client::launch(SUMS, json!({ "inputs": ["3"] }));
    let wanted = json!([{ "line": 10, "condition": "n == 1" }, { "line": 7, "condition": "nope" }, { "line": 99 }]);
    let set = client.set_breakpoints(wanted);
    let source = json!({ "name": "a.palg", "path": client.folder.path("a.palg") });
    assert_eq!(set[0], json!({ "id": 1, "verified": true, "source": source, "line": 11 }));
    assert_eq!(json!([set[1]["verified"], set[2]["verified"]]), json!([false, false]));
    assert!(set[1]["message"].as_str().unwrap().contains("`nope`"));
    assert_eq!(client.go()["hitBreakpointIds"], json!([1]));
    assert_eq!(client.stack(1), "sum:11 sum:13 sum:13 main:6");

    client.set_breakpoints(json!([{ "line": 7 }]));
    assert_eq!(client.type_line("breakpoints"), "2  break 7");
    assert_eq!(client.motion("continue", 1), "breakpoint main:7");
    client.ask("setFunctionBreakpoints", json!({ "breakpoints": [{ "name": "sum", "condition": "n == 2" }] }));
    assert_eq!(client.motion("reverseContinue", 1), "function breakpoint sum:11 sum:13 main:6");
}

#[test]
fn breakpoints_may_come_before_the_launch() {
    let mut client = Client::start(SUMS);
    client.ask("initialize", json!({ "adapterID": "astep", "linesStartAt1": false, "columnsStartAt1": false }));
    client.expect("initialized");
    assert_eq!(client.set_breakpoints(json!([{ "line": 9 }]))[0]["line"], 10);
    let watch = client.ask("setDataBreakpoints", json!({ "breakpoints": [{ "dataId": "calls" }] }));
    assert_eq!(watch["breakpoints"][0]["reason"], "pending");
    client.ask("configurationDone", json!({}));
    client.ask("launch", json!({ "program": client.folder.path("a.palg"), "inputs": ["1"] }));
    assert_eq!(client.expect("breakpoint")["breakpoint"], json!({ "id": 2, "verified": true }));
    assert_eq!(client.next_stop(), "breakpoint sum:10 main:5");
    assert_eq!(client.frames(1)[0]["column"], 2);
    assert_eq!(client.motion("continue", 1), "data breakpoint sum:11 main:5");
}

#[test]
fn a_graph_stops_at_the_definition_of_a_symbol() {
    let source = "algorithm g\nstate { n: Int }\nop bump {\n  n := n + 1\n}\npred low = n < 2\n\
        graph {\n  ini -> bump -> low\n  low -yes-> bump\n  low -no-> fin\n}";
    let mut client = Client::launch(source, json!({}));
    assert_eq!(client.set_breakpoints(json!([{ "line": 4 }]))[0]["line"], 3);
    client.go();
    assert_eq!(client.motion("next", 1), "step low:6");
    assert_eq!(client.motion("continue", 1), "breakpoint bump:3");
    assert_eq!(client.type_line("n"), "1");
}

#[test]
fn processes_are_threads_that_step_one_by_one_into_a_deadlock() {
    let mut client = Client::launch(LOCKS, json!({}));
    assert_eq!(client.go()["reason"], "choice");
    let threads = client.ask("threads", json!({}));
    assert_eq!(threads["threads"], json!([{ "id": 1, "name": "P[0]" }, { "id": 2, "name": "P[1]" }]));
    assert_eq!(client.motion("next", 2), "step P:8");
    assert_eq!(client.stack(1), "P:7");
    assert_eq!(client.motion("stepIn", 1), "step take:4 P:7");
    assert_eq!(client.motion("stepOut", 1), "step P:8");
    assert_eq!(client.motion("next", 1), "step take:4 P:8");
    client.output("console");
    assert_eq!(client.motion("next", 1), "step take:4 P:8");
    assert!(client.output("console").starts_with("P[0] on line 4 waits, as `not taken[lock]` is false"));

    assert_eq!(client.motion("next", 2), "exception take:4 P:8");
    let exception = client.ask("exceptionInfo", json!({ "threadId": 2 }));
    assert_eq!(exception["exceptionId"], "deadlock");
    assert_eq!(exception["description"].as_str().unwrap().matches("on line 4 waits").count(), 2);
    let body = client.frames(1)[1]["id"].clone();
    assert_eq!(
        client.ask("evaluate", json!({ "expression": "me", "frameId": body, "context": "hover" }))["result"],
        "0"
    );

    assert_eq!(client.motion("stepBack", 2), "step P:8");
    assert_eq!(client.motion("continue", 2), "exception take:4 P:8");
    client.ask("continue", json!({ "threadId": 2 }));
    assert_eq!(client.expect("exited")["exitCode"], 1);
}

#[test]
fn a_fault_a_broken_invariant_and_a_loop_are_exceptions() {
    for (body, id, text) in [
        ("n := 1 / n", "fault", "division by zero in 1 / 0"),
        ("n := 5; skip", "invariant", "invariant small is broken"),
        ("loop { n := 1 - n }", "divergence", "the run diverges: this state comes back for ever"),
    ] {
        let source = format!("algorithm a state {{ n: Int }} main {{ {body} }} invariant small = n < 3");
        let mut client = Client::launch(&source, json!({}));
        let stop = client.go();
        assert_eq!(json!([stop["reason"], stop["text"]]), json!(["exception", text]));
        assert_eq!(client.ask("exceptionInfo", json!({ "threadId": 1 }))["exceptionId"], id);
    }
}

#[test]
fn a_run_that_goes_on_answers_requests_and_can_be_paused() {
    let source =
        "algorithm a\nstate { n: Int }\nmain {\n  print(\"hi\")\n  spin()\n}\nproc spin() {\n  loop { n := n + 1 }\n}";
    let mut client = Client::launch(source, json!({ "stopOnEntry": true }));
    client.go();
    client.motion("next", 1);
    assert_eq!(client.output("stdout"), "hi\n");
    client.ask("next", json!({ "threadId": 1 }));
    assert_eq!(client.ask("threads", json!({}))["threads"][0]["name"], "a");
    assert_eq!(client.request("stackTrace", json!({ "threadId": 1 }))["message"], "notStopped");
    assert_eq!(client.motion("pause", 1), "pause spin:8 main:5");

    client.ask("continue", json!({ "threadId": 1 }));
    client.set_breakpoints(json!([{ "line": 8 }]));
    assert_eq!(client.next_stop(), "breakpoint spin:8 main:5");
}

#[test]
fn one_slow_step_can_be_paused_too() {
    let source = "algorithm a main { let n = sum(1 for a in 1..10 ** 6 for b in 1..10 ** 6 if a + b == 0) }";
    let mut client = Client::launch(source, json!({}));
    client.ask("configurationDone", json!({}));
    assert_eq!(client.motion("pause", 1), "pause main:1");
    client.ask("continue", json!({ "threadId": 1 }));
    assert_eq!(client.hang_up(), Some(0));
}

#[test]
fn a_deadlock_is_shown_in_a_process_that_waits() {
    let mut client = Client::launch("algorithm a\nprocess Done { skip }\nprocess Stuck { await false }", json!({}));
    client.ask("configurationDone", json!({}));
    assert_eq!(client.next_stop(), "exception Stuck:3");
}
