//! The transcripts in `tests/cases`. Blank lines part the cases. `$ ARGS` is a call with `--json` added, `> TEXT` a
//! line of its input, `{…}` a line of its output that may have more keys, `exit N` its end, and `# TEXT` a remark.

use std::path::Path;

use serde_json::{Value, json};

use crate::program::{command, files_in, finish, in_project};

/// Objects whose keys are the file's own names, so that one more would be a wrong answer and not a new feature.
const CLOSED_OBJECTS: [&str; 3] = ["data", "violations", "properties"];

struct Call<'a> {
    arguments: &'a str,
    input: String,
    /// If there are none, only the exit status is checked.
    wanted: Vec<Value>,
}

fn fits(wanted: &Value, found: &Value) -> bool {
    match (wanted, found) {
        (Value::Array(wanted), Value::Array(found)) => {
            wanted.len() == found.len() && wanted.iter().zip(found).all(|(wanted, found)| fits(wanted, found))
        }
        (Value::Object(wanted), Value::Object(found)) => wanted.iter().all(|(key, wanted)| match found.get(key) {
            Some(found) if CLOSED_OBJECTS.contains(&key.as_str()) => wanted == found,
            Some(found) => fits(wanted, found),
            None => false,
        }),
        _ => wanted == found,
    }
}

impl Call<'_> {
    fn check(&self, folder: &Path, status: i32) {
        let arguments = self.arguments;
        let ran = finish(command(folder, &format!("{arguments} --json")), self.input.as_bytes());
        let found = ran.lines();
        if !self.wanted.is_empty() {
            assert_eq!(found.len(), self.wanted.len(), "{arguments}: {ran:?}");
        }
        for (wanted, found) in self.wanted.iter().zip(&found) {
            assert!(fits(wanted, found), "{arguments}\nwanted {wanted}\nfound  {found}");
        }
        assert_eq!(ran.status, status, "{arguments}: {ran:?}");
    }
}

/// Returns the number of calls that it made.
fn play(folder: &Path, case: &str) -> usize {
    let scratch = tempfile::tempdir().unwrap();
    let case = case.replace("$TMP", &scratch.path().to_string_lossy());
    let mut open: Option<Call> = None;
    let mut made = 0;
    for line in case.lines() {
        match (line.split_once(' ').unwrap_or((line, "")), &mut open) {
            (("#" | "", _), _) => {}
            (("$", arguments), None) => open = Some(Call { arguments, input: String::new(), wanted: vec![] }),
            ((">", text), Some(call)) => call.input += &format!("{text}\n"),
            (("exit", status), Some(call)) => {
                call.check(folder, status.parse().unwrap());
                open = None;
                made += 1;
            }
            (_, Some(call)) if line.starts_with('{') => call.wanted.push(serde_json::from_str(line).unwrap()),
            _ => panic!("this line is out of place: {line}"),
        }
    }
    made
}

#[test]
fn transcripts() {
    let folder = in_project("tests/cases");
    for path in files_in(&folder, "txt") {
        let text = std::fs::read_to_string(&path).unwrap();
        let made: usize = text.split("\n\n").map(|case| play(&folder, case)).sum();
        let written = text.lines().filter(|line| line.starts_with("$ ")).count();
        assert_eq!(made, written, "{path:?} has a call with no `exit`");
    }
}

#[test]
fn an_answer_may_have_more_keys_and_nothing_else_more() {
    let wanted = json!({"errors": ["name"], "data": {"n": "1"}});
    assert!(fits(&wanted, &json!({"errors": ["name"], "data": {"n": "1"}, "new": 1})));
    assert!(!fits(&wanted, &json!({"errors": ["name", "type"], "data": {"n": "1"}})));
    assert!(!fits(&wanted, &json!({"errors": ["name"], "data": {"n": "1", "m": "2"}})));
    assert!(!fits(&wanted, &json!({"errors": ["name"]})));
}
