//! Sessions as files: old ones, killed ones, and those that two processes want.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Write};

use serde_json::{Value, json};

use crate::program::{Folder, command, in_project};

/// These files never change. Every later release must open them whole.
#[test]
fn format_1_opens() {
    let folder = Folder::new();
    for name in ["format-1.jsonl", "format-1-values.jsonl"] {
        folder.write(name, std::fs::read(in_project("tests/fixtures").join(name)).unwrap());
    }
    assert_eq!(
        folder.run("replay format-1-values.jsonl --json").json()["outputs"],
        json!(["({\"b\": 2, \"é\": 1}, 14)"])
    );
    let before = folder.read("format-1.jsonl");
    let ran = folder.feed("repl format-1.jsonl", "state\nbranches\nbreakpoints\ngoto fork\nswitch 1\nio\n");
    assert_eq!(ran.status, 0);
    assert_eq!(ran.errors, "");
    assert_eq!(folder.read("format-1.jsonl"), before);
    insta::assert_snapshot!(ran.out);
}

/// These never change either. Each step of the first has a digest, so it fixes the steps of every statement.
#[test]
fn format_2_opens() {
    let branch_ends = [
        ("statements", [(132, "done"), (131, "step")]),
        ("picks", [(75, "deadlock"), (46, "choice")]),
        ("text", [(15, "done"), (15, "done")]),
        ("graph", [(75, "done"), (7, "choice")]),
        ("processes", [(29, "done"), (26, "deadlock")]),
    ];
    for (name, ends) in branch_ends {
        let bytes = std::fs::read_to_string(in_project(&format!("tests/fixtures/format-2-{name}.jsonl"))).unwrap();
        assert!(bytes.starts_with(r#"{"astep_session":2,"#), "{name}");
        let folder = Folder::new();
        assert_eq!(folder.write("s.jsonl", &bytes).run("replay s.jsonl --json").json()["ok"], true, "{name}");
        let ran = folder.feed("repl s.jsonl --json", "switch 1\nswitch 2\n");
        let replies = ran.lines();
        let end = |reply: &Value| json!([reply["step"], reply["pending"]["type"]]);
        assert_eq!(json!(replies.iter().map(end).collect::<Vec<_>>()), json!(ends), "{name}");
        // A later release may warn of more in the source.
        assert!(ran.errors.is_empty() || ran.errors.starts_with("warning["), "{name}: {}", ran.errors);
        assert_eq!(folder.read("s.jsonl"), bytes, "{name}");
    }
}

#[test]
fn a_fixture_gives_its_remarks_back() {
    let folder = Folder::new();
    folder.write("s.jsonl", std::fs::read(in_project("tests/fixtures/format-2-statements.jsonl")).unwrap());
    let replies = folder.feed("repl s.jsonl --json", "goto 0\ncontinue\ndelete 1\ncontinue\ngoto third\n").lines();
    let lines: Vec<&Value> = [1, 3, 4].iter().map(|&reply| &replies[reply]["line"]).collect();
    assert_eq!(lines, [40, 19, 55]);
}

#[test]
fn only_a_source_with_a_new_form_is_recorded_in_format_2() {
    let format_of = |items: &str| {
        let folder = Folder::new();
        folder.write("a.palg", format!("algorithm a  {items}")).run("run a.palg --record s.jsonl");
        serde_json::from_str::<Value>(folder.read("s.jsonl").lines().next().unwrap()).unwrap()["astep_session"].take()
    };
    let with_body = |body: &str| format!("state {{ n: Int }}  op f {{ {body} }}  graph {{ ini -> f -> fin }}");
    let new_bodies = "skip|assert true|await true|choose n in [1]|either { n := 1 } or { n := 2 }|atomic { n := 1 }|\
        print(n)|write(n)|n := int(1.5)|n := len(f\"{n}\")|n := len([1][0..0])|if true -> true { }|n := last([1])|\
        n := match n { k if k > 0 => 1, _ => 2 }";
    for body in new_bodies.split('|') {
        assert_eq!(format_of(&with_body(body)), 2, "{body}");
    }
    assert_eq!(format_of("main { }"), 2);
    assert_eq!(format_of(&format!("enum T {{ L, N(T) }}  {}", with_body(""))), 2);

    assert_eq!(format_of(&with_body("for k in 1..3 { n := max(n, k) }")), 1);
    let new_words_as_names = "type Real = Int  state { while: Real, print: Int, main: Int }  fn sqrt(x: Int) -> Int = x
        op choose { while := sqrt(4)  print := 1  main := 2 }  graph { ini -> choose -> skip -> fin }";
    assert_eq!(format_of(new_words_as_names), 1);
}

#[test]
fn the_source_of_a_format_1_fixture_is_recorded_in_the_same_bytes() {
    let fixture = std::fs::read_to_string(in_project("tests/fixtures/format-1.jsonl")).unwrap();
    let folder = Folder::new();
    assert_eq!(folder.write("old.jsonl", &fixture).feed("repl old.jsonl", "save new.jsonl\n").status, 0);
    let saved = folder.read("new.jsonl");
    let decisions = |session: &str| -> BTreeSet<String> {
        let is_decision = |line: &&str| line.contains(r#""type":"input""#) || line.contains(r#""type":"choice""#);
        session.lines().take(1).chain(session.lines().filter(is_decision)).map(String::from).collect()
    };
    assert_eq!(decisions(&saved), decisions(&fixture));
}

#[test]
fn after_a_kill_every_answered_command_is_in_the_file() {
    let folder = Folder::new();
    let mut child = command(&folder.path(""), "repl example:nim --record s.jsonl --json").spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
    for line in ["input 1", "continue", "choose 1", "back", "choose 2", "continue", "mark here"] {
        writeln!(input, "{line}").unwrap();
        output.next().unwrap().unwrap();
    }
    let second = folder.feed("repl s.jsonl --record s.jsonl", "step\n");
    assert!(second.status == 2 && second.errors.contains("another process"), "{second:?}");
    child.kill().unwrap();
    child.wait().unwrap();
    let replayed = folder.run("replay s.jsonl --json").json();
    assert_eq!(replayed["branches"], 2);
    assert_eq!(replayed["outputs"], json!(["Left(4)"]));
    assert_eq!(folder.feed("repl s.jsonl --json", "goto 0\ngoto here\n").json()["step"], 5);
}

#[test]
fn replay_names_the_line_and_the_step_of_a_change() {
    let folder = Folder::new();
    folder.run("run example:guess --input start --input higher --input right --record s.jsonl");
    let ran = folder
        .write("s.jsonl", folder.read("s.jsonl").replace("\"input\":\"Higher\"", "\"input\":\"Lower\""))
        .run("replay s.jsonl");
    assert!(ran.status == 1 && ran.out.contains("line 3, step 3"), "{ran:?}");
}

#[test]
fn a_counterexample_is_two_ordinary_sessions() {
    let folder = Folder::new();
    assert_eq!(folder.run("compare example:direct example:constant --record x.jsonl").status, 1);
    let outputs: Vec<_> = folder
        .run("replay x.a.jsonl x.b.jsonl --json")
        .lines()
        .into_iter()
        .map(|line| line["outputs"].clone())
        .collect();
    assert_eq!(outputs, [json!(["1"]), json!(["0"])]);
    assert_eq!(folder.run("compare example:direct example:constant --record x.jsonl").status, 2);
}

#[test]
fn a_seed_gives_the_same_run_and_the_same_bytes_everywhere() {
    let folder = Folder::new();
    let drawn = folder.run("run example:subset --input 30 --record drawn.jsonl");
    let seed = drawn.errors.trim().strip_prefix("random choices use --seed ").unwrap();
    assert_eq!(folder.run(&format!("run example:subset --input 30 --seed {seed} --record again.jsonl")).out, drawn.out);
    assert_eq!(folder.read("drawn.jsonl"), folder.read("again.jsonl"));
    folder.run("run example:peterson --seed 7 --max-steps 5000 --record long.jsonl");
    insta::assert_snapshot!(folder.read("long.jsonl").split_once('\n').unwrap().1);
}

#[cfg(unix)]
#[test]
fn a_disk_that_fills_up_leaves_a_session_that_opens() {
    let folder = Folder::new();
    let mut limited = std::process::Command::new("sh");
    limited
        .args(["-c", "ulimit -f 8; exec \"$0\" repl example:average --record s.jsonl", crate::program::PROGRAM])
        .current_dir(folder.path(""));
    limited
        .stdin(std::process::Stdio::piped())
        .stdout(std::process::Stdio::null())
        .stderr(std::process::Stdio::piped());
    let ran = crate::program::finish(limited, format!("auto on\n{}", "input 5\n".repeat(200)).as_bytes());
    assert_eq!(ran.status, 0, "{ran:?}");
    assert_eq!(ran.errors.matches("cannot write").count(), 1, "{ran:?}");
    let text = folder.read("s.jsonl");
    let (whole_lines, _torn) = text.rsplit_once('\n').unwrap();
    let last: serde_json::Value = serde_json::from_str(whole_lines.lines().last().unwrap()).unwrap();
    let last_step = last["step"].as_u64().unwrap();
    let replayed = folder.run("replay s.jsonl --json").json();
    assert_eq!(replayed["ok"], true);
    assert_eq!(replayed["steps"], last_step);
    // How many bytes a block of `ulimit` has depends on the shell.
    assert!([8 * 512, 8 * 1024].contains(&text.len()), "{} bytes", text.len());
}
