//! The transcripts in `tests/cases`. Blank lines part the cases. `$ ARGS` is a call with `--json` added, `> TEXT` a
//! line of its input, `{…}` a line of its output that may have more keys, and `exit N` its end.

use serde_json::Value;

use crate::program::{command, files_in, finish, in_project};

fn fits(wanted: &Value, found: &Value, key: &str) -> bool {
    match (wanted, found) {
        (Value::Array(wanted), Value::Array(found)) if key == "errors" && !wanted.is_empty() => {
            wanted.iter().all(|code| found.contains(code))
        }
        (Value::Array(wanted), Value::Array(found)) => {
            wanted.len() == found.len() && wanted.iter().zip(found).all(|(a, b)| fits(a, b, ""))
        }
        (Value::Object(wanted), _) if !["data", "violations"].contains(&key) => {
            wanted.iter().all(|(key, part)| found.get(key).is_some_and(|found| fits(part, found, key)))
        }
        _ => wanted == found,
    }
}

#[test]
fn transcripts() {
    let (folder, mut calls) = (in_project("tests/cases"), 0);
    let all: String =
        files_in(&folder, "txt").iter().map(|path| std::fs::read_to_string(path).unwrap() + "\n").collect();
    for case in all.split("\n\n") {
        let scratch = tempfile::tempdir().unwrap();
        let (mut call, mut typed, mut wanted) = (String::new(), String::new(), Vec::<Value>::new());
        for line in case.replace("$TMP", &scratch.path().to_string_lossy()).lines() {
            match line.split_once(' ').unwrap_or((line, "")) {
                ("$", arguments) => (call, typed, wanted) = (format!("{arguments} --json"), String::new(), vec![]),
                (">", text) => typed += &format!("{text}\n"),
                ("exit", status) => {
                    let ran = finish(command(&folder, &call), typed.as_bytes());
                    assert!(wanted.is_empty() || wanted.len() == ran.lines().len(), "{call}: {ran:?}");
                    wanted
                        .iter()
                        .zip(ran.lines())
                        .for_each(|(wanted, found)| assert!(fits(wanted, &found, ""), "{call}\n{wanted}\n{found}"));
                    assert_eq!(ran.status.to_string(), status, "{call}: {ran:?}");
                    calls += 1;
                }
                _ if line.starts_with('{') => wanted.push(serde_json::from_str(line).unwrap()),
                _ => {}
            }
        }
    }
    assert!(calls > 130, "{calls}");
}
