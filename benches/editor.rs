//! How soon the language server answers, measured from the other end of its streams.

use serde_json::{Value, json};

use crate::client::{Client, at, range};
use crate::measure::{Bench, Job, built, heading, report, seconds, sorted};

const LINES: usize = 1_000;
const ROUNDS: usize = 200;
/// Counted from 0, in both files. It starts with two spaces and `total`.
const EDITED_LINE: usize = 3;

fn program() -> String {
    let mut text = String::from(
        "algorithm large\nstate { total: Int }\nmain {\n  total := 1\n  let xs = [3, 1, 2]; sort0(xs) }\n",
    );
    for n in 0..(LINES - 5).div_ceil(10) {
        text += &format!(
            "proc sort{n}(var xs: List<Int>) {{
  scan{n}: for i in 1..<len(xs) {{
    let j = i
    while j > 0 and xs[j - 1] > xs[j] {{
      xs[j - 1], xs[j] := xs[j], xs[j - 1]
      j := j - 1
    }}
    total := total + sum(x * {n} for x in xs if x % 2 == 0) }}
  if total > {n} {{ print(f\"{{total}} after {{xs}}\") }} else {{ sort{}(xs) }}
}}\n",
            (n + 1) % 100
        );
    }
    text
}

fn graph() -> String {
    let mut text = String::from("algorithm large\nstate { total: Int, xs: List<Int> }\nini() {\n  total := 1 }\n");
    let mut edges = String::new();
    let count = (LINES - 4) / 4;
    for n in 0..count {
        text += &format!("op add{n} {{ total, xs := total + {n}, take(xs ++ [total], 3) }}\n");
        text += &format!("pred odd{n} = (total + sum(xs)) % 2 == 1\n");
        edges += &format!("  add{n} -> odd{n} -yes-> add{}\n  odd{n} -no-> add{}\n", (n + 1) % count, (n + 7) % count);
    }
    format!("{text}graph {{ ini -> add0\n{edges}}}\n")
}

fn opened(text: &str) -> Client {
    let mut client = Client::start(built());
    client.ask("initialize", json!({}));
    assert_eq!(client.open(text), json!([]));
    client
}

/// Types a character at the start of a line and deletes it, in turns. The first makes `errors`.
fn typing(text: &str, typed: &str, errors: usize) -> Vec<f64> {
    let mut client = opened(text);
    sorted((0..ROUNDS).map(|round| {
        let (end, new, expected) = if round % 2 == 0 { (2, typed, errors) } else { (3, "", 0) };
        seconds(|| {
            client.change(json!([{ "range": range(EDITED_LINE, 2, end), "text": new }]));
            // With slow constants, the full diagnostics never come before the next change.
            assert_eq!(client.diagnostics().as_array().unwrap().len(), expected);
        })
    }))
}

fn asking(text: &str, method: &str, more: Value) -> Vec<f64> {
    let mut client = opened(text);
    let params = at(EDITED_LINE, 4, more);
    sorted((0..ROUNDS).map(|_| {
        seconds(|| {
            let result = client.ask(&format!("textDocument/{method}"), params.clone());
            assert!(!result.is_null() && result.get("code").is_none(), "{result}");
        })
    }))
}

pub fn measure(bench: &Bench) {
    let program = program();
    assert!(program.lines().count() >= LINES && graph().lines().count() >= LINES);
    heading("in 1,000 lines, to the answer | median | 95th percentile | slowest");
    bench.write("large.palg", &program);
    let checks = (0..20).map(|_| bench.once(&Job::new("astep check large.palg")).seconds);
    report("`astep check` of the program, for comparison", &sorted(checks));
    report("a change of the program", &typing(&program, " ", 0));
    report("a change that makes or mends a syntax error", &typing(&program, ")", 1));
    report("a change of a graph", &typing(&graph(), " ", 0));
    let slow = format!("{program}const SLOW = sum(1 for _ in 1..10 ** 15)\n");
    report("a change beside a constant that takes seconds", &typing(&slow, " ", 0));
    report("a hover", &asking(&program, "hover", json!({})));
    report("a completion", &asking(&program, "completion", json!({})));
    report("a rename in 400 places", &asking(&program, "rename", json!({ "newName": "score" })));
}
