//! Inputs, choices and sessions.

use serde_json::json;

use super::SUMS;
use super::client::Client;
use crate::program::{files_in, in_project};

const GAME: &str = "algorithm game
main {
  let name = read(\"Name? \")
  let age: 1..3 = read(\"Age? \")
  either { step: print(name, age) } or { quiet: skip }
  print(\"bye\")
}";

#[test]
fn an_open_decision_stops_the_run_and_the_console_answers_it() {
    let mut client = Client::launch(GAME, json!({ "inputs": ["Kim"] }));
    assert_eq!(client.go()["reason"], "input");
    assert_eq!(client.output("stdout"), "Name? Kim\nAge? ");
    let input = client.expect("astep/decision");
    assert_eq!(json!([input["kind"], input["count"], input["options"][2]["label"]]), json!(["input", "3", "3"]));
    assert!(input["prompt"].as_str().unwrap().starts_with("Age? (input 1..3"), "{input}");
    assert!(client.refusal("astep/answer", json!({ "answer": "7" })).contains("1..3"));
    assert_eq!(client.type_line("name"), "\"Kim\"");
    client.type_line("2");
    assert_eq!(client.next_stop(), "step main:4");

    assert_eq!(client.motion("continue", 1), "choice main:5");
    let choice = client.expect("astep/decision");
    assert_eq!(json!([choice["options"][0]["label"], choice["options"][1]["label"]]), json!(["step", "quiet"]));
    assert!(client.output("console").contains("  2 quiet"));
    client.ask("astep/answer", json!({ "answer": choice["options"][0]["label"] }));
    assert_eq!(client.next_stop(), "step main:6");
    assert_eq!(client.output("stdout"), "Kim 2\n");

    client.motion("stepBack", 1);
    assert_eq!(client.type_line("quiet"), "this starts branch 2; branch 1 is kept");
}

#[test]
fn with_auto_an_answer_goes_on_and_an_input_that_does_not_fit_stays_open() {
    let mut client = Client::launch(GAME, json!({ "inputs": ["Kim", "old"], "auto": true }));
    client.go();
    assert!(client.output("console").contains("the next of `inputs` is not taken"));
    client.type_line("1");
    assert_eq!(client.next_stop(), "choice main:5");
    client.type_line("quiet");
    client.expect("exited");
}

#[test]
fn the_seed_is_that_of_random() {
    let source = "algorithm a main { choose n in 1..10 ** 9; skip }";
    let mut client = Client::launch(source, json!({ "seed": 7 }));
    client.go();
    assert_eq!(client.expect("astep/decision")["count"], "1000000000");
    client.type_line("random");
    let expected = client.folder.feed("repl a.palg --seed 7", "step\nrandom\nprint n\n").out;
    assert_eq!(Some(&*client.type_line("n")), expected.lines().last());
}

#[test]
fn runs_are_recorded_unless_that_is_declined_and_sessions_open_again() {
    for (record, folder) in [(json!(null), "sessions"), (json!("run.jsonl"), "")] {
        let mut client = Client::launch(SUMS, json!({ "inputs": ["2"], "record": record }));
        client.set_breakpoints(json!([{ "line": 7 }]));
        client.go();
        client.motion("stepBack", 1);
        assert_eq!(client.hang_up(), Some(0));
        let session = std::fs::read(&files_in(&client.folder.path(folder), "jsonl")[0]).unwrap();

        // The file is gone or edited, so the session's own text is shown.
        let mut again = Client::start("");
        again.folder.write("s.jsonl", session);
        drop(client);
        again.initialize_and_launch("s.jsonl", json!({ "stopOnEntry": true, "record": false }));
        again.go();
        assert_eq!(again.stack(1), "main:6");
        let source = again.frames(1)[0]["source"].clone();
        assert_eq!(again.ask("source", json!({ "sourceReference": source["sourceReference"] }))["content"], SUMS);
        assert_eq!(again.motion("continue", 1), "breakpoint main:7");
        assert!(!again.folder.path("sessions").exists());
    }
}

#[test]
fn a_chart_is_shown_as_its_program() {
    let mut client = Client::start("");
    client.folder.write("digits.fprg", std::fs::read(in_project("tests/cases/charts/digits.fprg")).unwrap());
    client.initialize_and_launch("digits.fprg", json!({ "stopOnEntry": true }));
    client.go();
    let frame = client.frames(1).remove(0);
    assert_eq!(frame["source"]["path"], json!(null));
    let text = client.ask("source", json!({ "source": frame["source"], "sourceReference": 1 }))["content"].take();
    assert_eq!(text, client.folder.run("import digits.fprg").out);
    let set = client.ask("setBreakpoints", json!({ "source": frame["source"], "lines": [frame["line"]] }));
    assert_eq!(set["breakpoints"][0]["line"], frame["line"]);
}

#[test]
fn a_counterexample_tells_its_story_and_steps_follow_its_loop() {
    let source = "algorithm a\nstate { n: 0..1, done: Bool }\nprocess Late { done := true }\n\
        process Busy { loop { n := 1 - n } }\nproperty ends = eventually(done)";
    let mut client = Client::start(source);
    client.folder.run("explore a.palg --record s.jsonl");
    client.initialize_and_launch("s.jsonl", json!({ "stopOnEntry": true }));
    assert_eq!(client.go()["threadId"], 2);
    assert!(client.output("console").contains("Late is starved"));
    assert_eq!(client.motion("stepIn", 2), "step Busy:4");
    assert_eq!(client.motion("continue", 2), "step Busy:4");
    assert!(client.output("console").contains("round 2 of the loop ends here"));
    client.motion("next", 1);
    assert!(client.output("console").contains("the run has left the loop at step 6"));
}

#[test]
fn the_answer_of_a_pick_list_is_never_a_command() {
    let mut client = Client::launch("algorithm a main { print(upper(read())) }", json!({ "auto": true }));
    client.go();
    client.ask("astep/answer", json!({ "answer": "quit" }));
    assert_eq!(client.expect("exited")["exitCode"], 0);
    assert_eq!(client.output("stdout"), "QUIT\n");
}
