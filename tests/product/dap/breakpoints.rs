//! Hit counts and logpoints, and breakpoints that the console, a reload or a session has a part in.

use serde_json::{Value, json};

use super::client::Client;

const COUNT: &str = "algorithm count
state { total: Int }
main {
  for i in 1..6 {
    print(i)
    total := total + i
  }
  print(1 / (total - 21))
}";

fn started(breakpoints: Value) -> Client {
    let mut client = Client::launch(COUNT, json!({ "record": "run.jsonl" }));
    client.set_breakpoints(breakpoints);
    client.go();
    client
}

/// The values of `i` at this stop and the later ones, up to the fault.
fn rounds(client: &mut Client) -> String {
    let mut rounds = String::new();
    while client.stack(1) != "main:8" {
        rounds += &client.type_line("i");
        client.motion("continue", 1);
    }
    rounds
}

#[test]
fn a_hit_count_picks_among_the_hits_that_meet_the_condition() {
    for (count, condition, expected) in [
        ("3", "", "3"),
        ("== 2", "i > 3", "5"),
        (">= 5", "", "56"),
        (">5", "", "6"),
        ("< 3", "", "12"),
        ("<=1", "", "1"),
        ("% 2", "", "246"),
    ] {
        let mut client = started(json!([{ "line": 6, "hitCondition": count, "condition": condition }]));
        assert_eq!(rounds(&mut client), expected, "{count}");
    }
    let mut client = Client::launch(COUNT, json!({}));
    for count in ["often", "% 0", "-1", "1 2"] {
        let set = client.set_breakpoints(json!([{ "line": 6, "hitCondition": count }]));
        assert!(set[0]["message"].as_str().unwrap().contains("is no hit count"), "{count}");
    }
}

#[test]
fn the_run_is_recorded_up_to_a_stop_and_not_at_each_hit_that_is_passed() {
    let client = started(json!([{ "line": 6, "hitCondition": "6" }]));
    let session = client.folder.read("run.jsonl");
    let ends: Vec<&str> = session.lines().filter(|line| line.contains(r#""type":"end""#)).collect();
    assert!(ends.len() <= 2 && ends.last().is_some_and(|last| last.contains(r#""step":18,"#)), "{session}");
}

#[test]
fn a_hit_keeps_its_number_when_the_run_goes_back() {
    let mut client = started(json!([{ "line": 6, "hitCondition": "% 3" }]));
    client.motion("continue", 1);
    assert_eq!(client.motion("reverseContinue", 1), "breakpoint main:6");
    assert_eq!(client.type_line("i"), "3");
    assert_eq!(client.motion("reverseContinue", 1), "entry ini:3");
    client.motion("continue", 1);
    assert_eq!(rounds(&mut client), "36");
}

#[test]
fn a_logpoint_tells_each_hit_going_forwards_and_is_left_out_of_the_session() {
    let message = r#""{i}" \ {{{join(["a", "}"], "")}}} {6 / (i - 3)}"#;
    let mut client = started(json!([{ "line": 6, "logMessage": message, "hitCondition": "< 4" }]));
    assert_eq!(client.stack(1), "main:8");
    let logged = "\"1\" \\ {a}} -3\n\"2\" \\ {a}} -6\nthe message of a logpoint has no value: division by zero";
    let console = client.output("console");
    assert!(console.contains(logged), "{console}");
    assert_eq!(client.motion("reverseContinue", 1), "entry ini:3");
    assert_eq!(client.output("console"), "");
    client.ask("disconnect", json!({}));

    let mut again = Client::start("");
    again.folder.write("run.jsonl", client.folder.read("run.jsonl"));
    again.initialize_and_launch("run.jsonl", json!({}));
    assert_eq!(again.go()["reason"], "exception");
}

#[test]
fn the_entry_and_the_step_of_an_answer_meet_logpoints() {
    let source = "algorithm a\nmain {\n  choose x in 1..2\n  print(x)\n}";
    let mut client = Client::launch(source, json!({ "stopOnEntry": true, "auto": true }));
    client.set_breakpoints(json!([{ "line": 3, "logMessage": "at first" }, { "line": 4, "logMessage": "x is {x}" }]));
    assert_eq!(client.go()["reason"], "entry");
    assert!(client.output("console").contains("at first\n"));
    client.type_line("2");
    client.expect("exited");
    assert_eq!(client.output("console"), "x is 2\n");
}

#[test]
fn a_data_breakpoint_takes_a_condition() {
    let mut client = started(json!([{ "line": 5, "hitCondition": "1" }]));
    client.ask("setDataBreakpoints", json!({ "breakpoints": [{ "dataId": "total", "condition": "total > 7" }] }));
    assert_eq!(client.motion("continue", 1), "data breakpoint main:4");
    assert_eq!(client.type_line("total"), "10");
    client.ask("setDataBreakpoints", json!({ "breakpoints": [{ "dataId": "total", "condition": "total" }] }));
    client.motion("continue", 1);
    assert!(client.output("console").contains("cannot be tested: it is Int, not Bool"));
}

#[test]
fn a_fault_at_a_breakpoint_gets_a_stop_of_its_own() {
    let mut client = started(json!([{ "line": 8 }]));
    assert_eq!(client.motion("continue", 1), "exception main:8");
    client.ask("continue", json!({ "threadId": 1 }));
    assert_eq!(client.expect("exited")["exitCode"], 1);
}

#[test]
fn the_client_learns_of_a_breakpoint_that_the_console_deletes() {
    let mut client = started(json!([{ "line": 6 }]));
    client.type_line("delete 1");
    let told = client.expect("breakpoint");
    assert_eq!(json!([told["reason"], told["breakpoint"]["id"]]), json!(["removed", 1]));
    client.set_breakpoints(json!([{ "line": 6 }]));
    assert_eq!(client.motion("continue", 1), "breakpoint main:6");
}

#[test]
fn breakpoints_follow_an_edit_once_it_is_reloaded() {
    for is_resent in [false, true] {
        let mut client = started(json!([{ "line": 5 }]));
        client.folder.write("a.palg", format!("# One line more.\n{COUNT}"));
        if is_resent {
            let set = client.set_breakpoints(json!([{ "line": 6 }]));
            assert!(set[0]["message"].as_str().unwrap().contains("`reload`"));
        }
        client.type_line("reload");
        let told = client.expect("breakpoint")["breakpoint"].take();
        assert_eq!(json!([told["verified"], told["line"]]), json!([true, 6]));
        client.next_stop();
        client.set_breakpoints(json!([{ "line": 6 }]));
        assert_eq!(client.type_line("breakpoints").lines().count(), 1);
        assert_eq!(client.motion("continue", 1), "breakpoint main:6");
    }
}

#[test]
fn the_breakpoints_of_a_session_are_told_or_taken_over_and_never_stop_a_run_without_debugging() {
    let mut recorded = started(json!([{ "line": 6 }]));
    recorded.ask("disconnect", json!({}));
    let session = recorded.folder.path("run.jsonl");
    let launched = |arguments| {
        let mut client = Client::start("");
        client.initialize_and_launch(session.to_str().unwrap(), arguments);
        client
    };

    let mut client = launched(json!({ "record": false }));
    assert_eq!(client.go()["reason"], "breakpoint");
    assert!(client.output("console").contains("the session has breakpoints of its own"));
    let source = client.frames(1)[0]["source"].take();
    for breakpoints in [json!([{ "line": 6 }]), json!([])] {
        client.ask("setBreakpoints", json!({ "source": source, "breakpoints": breakpoints }));
    }
    assert_eq!(client.motion("continue", 1), "exception main:8");

    let mut client = launched(json!({ "record": false, "noDebug": true }));
    client.ask("configurationDone", json!({}));
    assert_eq!(client.expect("exited")["exitCode"], 1);
}
