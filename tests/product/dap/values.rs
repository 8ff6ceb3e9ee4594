//! Scopes, values that unfold, expressions and data breakpoints.

use serde_json::{Value, json};

use super::SUMS;
use super::client::Client;

fn scope(client: &mut Client, frame: usize, name: &str) -> Value {
    let id = client.frames(1)[frame]["id"].clone();
    let scopes = client.ask("scopes", json!({ "frameId": id }));
    scopes["scopes"].as_array().unwrap().iter().find(|scope| scope["name"] == name).unwrap().clone()
}

fn children(client: &mut Client, parent: &Value) -> Vec<Value> {
    let arguments = json!({ "variablesReference": parent["variablesReference"] });
    client.ask("variables", arguments)["variables"].as_array().unwrap().clone()
}

/// A line for each value within `parent`. Where one has an expression, that must give it.
fn unfolded(client: &mut Client, parent: &Value, indent: &str) -> String {
    let mut lines = String::new();
    for child in children(client, parent) {
        lines += &format!("{indent}{} = {}\n", child["name"].as_str().unwrap(), child["value"].as_str().unwrap());
        if let Some(expression) = child["evaluateName"].as_str() {
            assert_eq!(
                client.ask("evaluate", json!({ "expression": expression, "context": "watch" }))["result"],
                child["value"]
            );
        }
        if child["variablesReference"] != 0 {
            lines += &unfolded(client, &child, &format!("{indent}  "));
        }
    }
    lines
}

#[test]
fn values_of_every_kind_unfold() {
    let source = r#"algorithm a enum Tree { Leaf, Node(Tree, Int) } state { seen: Set<Int> = {3} }
        main { let m = {"a": [(x: 1, y: (2.5, "é"))]}; let t = Node(Leaf, 7); skip }"#;
    let mut client = Client::launch(source, json!({ "stopOnEntry": true }));
    client.go();
    client.type_line("step 2");
    let locals = scope(&mut client, 0, "Locals");
    let expected = r#"m = {"a": [(x: 1, y: (2.5, "é"))]}
  ["a"] = [(x: 1, y: (2.5, "é"))]
    [0] = (x: 1, y: (2.5, "é"))
      x = 1
      y = (2.5, "é")
        0 = 2.5
        1 = "é"
t = Node(Leaf, 7)
  0 = Leaf
  1 = 7
"#;
    assert_eq!(unfolded(&mut client, &locals, ""), expected);
    let fields = scope(&mut client, 0, "Fields");
    assert_eq!(unfolded(&mut client, &fields, ""), "seen = {3}\n  [0] = 3\n");
    assert_eq!(children(&mut client, &fields)[0]["type"], "Set<Int>");
    let run = scope(&mut client, 0, "Run");
    assert_eq!(unfolded(&mut client, &run, ""), "step = 3\nbranch = 1 of 1\n");
}

#[test]
fn long_lists_and_deep_stacks_come_in_pages() {
    let mut client = Client::launch(SUMS, json!({ "inputs": ["20000"] }));
    client.set_breakpoints(json!([{ "line": 14 }]));
    client.go();
    let page = client.ask("stackTrace", json!({ "threadId": 1, "startFrame": 19_999, "levels": 5 }));
    assert_eq!(json!([page["totalFrames"], page["stackFrames"][1]["name"]]), json!([20_001, "main"]));
    let arguments = json!({ "expression": "list(1..n)", "frameId": page["stackFrames"][1]["id"], "context": "watch" });
    let list = client.ask("evaluate", arguments);
    assert_eq!(list["indexedVariables"], 20_000);
    assert_eq!(children(&mut client, &list).last().unwrap()["value"], "10000 more");
    let mut page = |filter| {
        let arguments =
            json!({ "variablesReference": list["variablesReference"], "filter": filter, "start": 19_998, "count": 5 });
        client.ask("variables", arguments)["variables"]
            .as_array()
            .unwrap()
            .iter()
            .map(|each| each["value"].clone())
            .collect::<Value>()
    };
    assert_eq!([page("indexed"), page("named")], [json!(["19999", "20000"]), json!([])]);
}

#[test]
fn a_data_breakpoint_follows_a_part_of_a_local_of_its_own_frame() {
    let source = "algorithm a\nmain {\n  let xs = [0, 0]\n  fill(xs)\n  skip\n}\n\
        proc fill(var ys: List<Int>) {\n  let xs = [5, 5]\n  xs[1] := 6\n  ys[0] := 1\n  ys[1] := 2\n}";
    let mut client = Client::launch(source, json!({}));
    client.set_breakpoints(json!([{ "line": 9 }]));
    client.go();
    let locals = scope(&mut client, 1, "Locals");
    let list = children(&mut client, &locals)[0]["variablesReference"].clone();
    let info = client.ask("dataBreakpointInfo", json!({ "variablesReference": list, "name": "[1]" }));
    assert_eq!(json!([info["description"], info["canPersist"]]), json!(["xs[1]", false]));
    client.ask("setDataBreakpoints", json!({ "breakpoints": [{ "dataId": info["dataId"] }] }));
    assert_eq!(client.motion("continue", 1), "data breakpoint fill:12 main:4");
    assert!(client.output("console").contains("xs[1] went 0 → 2"));
    assert_eq!(client.ask("dataBreakpointInfo", json!({ "name": "nope" }))["dataId"], json!(null));
}

#[test]
fn the_console_tells_variables_from_commands_and_completes_both() {
    let mut client = Client::launch(SUMS, json!({ "inputs": ["2"], "stopOnEntry": true }));
    client.go();
    client.motion("stepIn", 1);
    for (line, result) in [
        ("n", "2"),
        ("n + 1", "3"),
        ("1 + 1", "2"),
        ("p calls", "0"),
        ("frame", "#0 sum, line 11: n = 2\n  11    calls := calls + 1"),
    ] {
        assert_eq!(client.type_line(line), result, "{line}");
    }
    client.type_line("s");
    assert_eq!(client.next_stop(), "step sum:12 main:6");
    client.type_line("why calls");
    assert_eq!(client.next_stop(), "goto sum:12 main:6");
    client.type_line("finish");
    assert_eq!(client.next_stop(), "step main:7");
    assert_eq!(
        client.refusal("evaluate", json!({ "expression": "stepp", "context": "repl" })),
        "there is no command `stepp`; did you mean `step`?"
    );
    assert!(client.refusal("evaluate", json!({ "expression": "step", "context": "hover" })).contains("`step`"));

    let targets = client.ask("completions", json!({ "text": "p \"😀\" + ans", "column": 13 }))["targets"].take();
    assert_eq!(targets, json!([{ "label": "answer", "start": 10, "length": 3 }]));
}
