//! `astep grade` on folders, on files that are no answers, and in its other forms of output.

use serde_json::{Value, json};

use crate::program::Folder;

fn returning(body: &str) -> String {
    format!("algorithm answer\ninput -3..3\noutput Int\nmain(n) {{\n  {body}\n}}\n")
}

fn class(answers: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    folder.write("model.palg", returning("return abs(n)"));
    for (name, body) in answers {
        std::fs::create_dir_all(folder.path(name).parent().unwrap()).unwrap();
        folder.write(name, returning(body));
    }
    folder
}

fn column(rows: &[Value], key: &str) -> Value {
    rows.iter().map(|row| row[key].clone()).collect()
}

#[cfg(unix)]
#[test]
fn whatever_is_handed_in_gets_its_own_row() {
    let folder = class(&[("c/right.PALG", "return max(n, -n)"), ("c/.hidden.palg", ""), ("c/notes.txt", "")]);
    folder.write("c/binary.palg", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR").write("c/empty.palg", "");
    folder.write("c/greedy.palg", returning("return 0") + "const ALL = repeat(1, 40_000_000)");
    folder.write("c/long.palg", returning(&"skip\n".repeat(500_000)));
    std::fs::File::create(folder.path("c/huge.palg")).unwrap().set_len(1 << 30).unwrap();
    assert!(std::process::Command::new("mkfifo").arg(folder.path("c/pipe.palg")).status().unwrap().success());
    std::os::unix::fs::symlink("nowhere", folder.path("c/dangling.palg")).unwrap();
    std::os::unix::fs::symlink(".", folder.path("c/again")).unwrap();
    std::fs::create_dir(folder.path("nothing")).unwrap();

    let ran = folder.run("grade model.palg c nothing --json");
    let wanted = [
        ("c/binary.palg", "is a binary file"),
        ("c/dangling.palg", "there is no such file"),
        ("c/empty.palg", "the file is empty"),
        ("c/greedy.palg", "the limit on memory for constants"),
        ("c/huge.palg", "the limit of 16 MiB"),
        ("c/long.palg", "the limit of 64 MiB"),
        ("c/pipe.palg", "is a pipe or a device"),
        ("c/right.PALG", ""),
        ("nothing", "has no .palg or .fprg file"),
    ];
    assert_eq!((ran.status, ran.lines().len()), (1, wanted.len()), "{ran:?}");
    for (row, (file, message)) in ran.lines().iter().zip(wanted) {
        assert_eq!([&row["file"], &row["verdict"]], [file, if message.is_empty() { "same" } else { "invalid" }]);
        assert!(row["diagnostic"]["message"].as_str().unwrap_or_default().contains(message), "{row}");
    }
    assert_eq!(folder.run("grade model.palg nothing").status, 2);
}

#[test]
fn the_status_is_that_of_the_worst_verdict() {
    let folder = class(&[
        ("slow.palg", "let k = 0; loop { k := k + 1 }"),
        ("wrong.palg", "return n"),
        ("none.palg", "assert false; return 0"),
    ]);
    for (files, status) in [("model.palg", 0), ("model.palg slow.palg", 3), ("slow.palg wrong.palg", 1)] {
        assert_eq!(folder.run(&format!("grade model.palg {files} --max-steps 1000")).status, status, "{files}");
    }
    let refused = folder.run("grade none.palg model.palg");
    assert_eq!(refused.status, 2);
    assert!(
        refused.errors.contains("no stream is left to try, as the model can fault on 7. On 0 it faults at line 5"),
        "{refused:?}"
    );
}

#[test]
fn each_failure_gets_a_session_of_its_own_that_replays() {
    let folder = class(&[
        ("c/ann/a.palg", "return n"),
        ("c/bob/a.palg", "return 6 / n"),
        ("c/cyd/a.palg", "return abs(n)"),
        ("c/dan/a.palg", "while n == 2 { choose n in [2, -2] } return abs(n)"),
    ]);
    let rows = folder.run("grade model.palg c c/ann/a.palg --record back --json").lines();
    assert_eq!(column(&rows, "verdict"), json!(["differs", "faults", "same", "diverges", "differs"]));
    let sessions = json!(["back/ann-a.jsonl", "back/bob-a.jsonl", null, "back/dan-a.jsonl", "back/ann-a-2.jsonl"]);
    assert_eq!(column(&rows, "session"), sessions);
    for session in sessions.as_array().unwrap().iter().filter_map(Value::as_str) {
        assert_eq!(folder.run(&format!("replay {session}")).status, 0, "{session}");
    }
    let first = folder.read("back/ann-a.jsonl");
    assert!(first.contains("On -1 this gives -1. Expected: 1") && !first.contains("abs"), "{first}");

    assert_eq!(folder.run("grade model.palg c --record back --json").lines()[0]["session"], "back/ann-a-3.jsonl");
    assert_eq!(folder.read("back/ann-a.jsonl"), first);
    assert_eq!(folder.run("grade model.palg c --record model.palg").status, 2);
}

#[test]
fn no_cell_of_a_gradebook_is_a_formula() {
    let folder = class(&[("=1+1.palg", "return n"), ("@a, b;+1.palg", "return abs(n)")]);
    assert_eq!(
        folder.run("grade model.palg =1+1.palg '@a, b;+1.palg' --to csv").out,
        "file,verdict,exhaustive,tried,skipped,inputs,expected,got,message,session\n\
         '=1+1.palg,differs,false,7,0,'-1,1,'-1,,\n\
         \"'@a, b;'+1.palg\",same,true,7,0,,,,,\n"
    );
}

#[test]
fn a_row_does_not_depend_on_the_other_answers() {
    let bodies =
        ["return n", "let k = 0; loop { k := k + 1 }", "choose k in 0..9; return k", "return 1 / n", "return abs(n)"];
    let names = ["c/a.palg", "c/b.palg", "c/c.palg", "c/d.palg", "c/e.palg"];
    let folder = class(&names.into_iter().zip(bodies).collect::<Vec<_>>());
    let rows = |answers| folder.run(&format!("grade model.palg {answers} --max-steps 20000 --json")).out;
    assert_eq!(rows("c"), names.map(rows).concat());
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_the_rest_unknown() {
    use crate::pty::{Pty, Size};
    let folder = class(&[("slow.palg", "let k = 0; loop { k := k + 1 }")]);
    let call = "exec astep grade model.palg model.palg slow.palg --max-steps 1_000_000_000_000";
    let mut pty = Pty::start(&folder.path(""), call, Size { columns: 120, rows: 30 }, "xterm-256color");
    pty.see("1 answer, ").send("\x03").see("interrupted").see("1 same, 1 unknown");
    assert_eq!(pty.finish().exit_code(), 3);
}
