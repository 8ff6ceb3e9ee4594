//! Runs every sample of the manual, and of the pages in `tests`. A block of a kind that nothing runs fails the test.
//!
//! Each page has a folder, where a `palg` block is saved under its algorithm's name, and a block `xml FILE` as that file.
//! A later transcript must use it. A `console` block is played in a pseudo-terminal, and a line of `...` in it stands
//! for any lines. `ASTEP_BLESS=1` rewrites those that differ.

mod links;
mod settings;
mod shell;

use std::path::{Path, PathBuf};

use crate::program::{Folder, files_in, in_project};
use crate::pty::{Pty, Size};

const FENCE: &str = "```";

fn pages() -> Vec<PathBuf> {
    [vec![in_project("README.md")], files_in(&in_project("docs"), "md")].concat()
}

/// The text between the blocks.
fn prose(text: &str) -> impl Iterator<Item = &str> {
    text.split(FENCE).step_by(2).flat_map(str::lines)
}

/// The length of a prompt such as `(4 divide) ` at the start of a line.
fn prompt(line: &str) -> Option<usize> {
    let (inside, _) = line.strip_prefix('(')?.split_once(')')?;
    let is_prompt = inside == "start" || inside.split_once(' ').is_some_and(|(step, _)| step.parse::<u64>().is_ok());
    is_prompt.then_some(inside.len() + 2)
}

fn play(folder: &Folder, call: &str, wanted: &[&str]) -> Vec<String> {
    let mut pty = Pty::start(&folder.path(""), call, Size { columns: 200, rows: 50 }, "dumb");
    for typed in wanted.iter().filter_map(|line| Some(line[prompt(line)?..].trim())) {
        let seen = pty.output.len();
        let waits = |pty: &Pty| {
            String::from_utf8_lossy(&pty.output[seen..]).rsplit('\n').next().is_some_and(|last| prompt(last).is_some())
        };
        assert!(pty.until(waits), "{call}: no prompt for {typed}");
        pty.send(&format!("{typed}\n"));
    }
    pty.finish();
    String::from_utf8_lossy(&pty.output).lines().map(|line| line.trim_end().into()).collect()
}

fn fits(wanted: &[&str], found: &[String]) -> bool {
    match wanted.split_first() {
        None => found.is_empty(),
        Some((&"...", rest)) => (0..=found.len()).any(|skipped| fits(rest, &found[skipped..])),
        Some((first, rest)) => found.first().is_some_and(|line| line == first) && fits(rest, &found[1..]),
    }
}

/// Plays the calls of a `console` block, and returns it as it should be.
fn played(page: &Path, folder: &Folder, body: &str) -> String {
    assert!(body.starts_with("$ "), "{page:?} has a transcript that starts with no call:\n{body}");
    let mut block = String::from("console\n");
    for call in format!("\n{}", body.strip_suffix('\n').unwrap_or(body)).split("\n$ ").skip(1) {
        // Unlike `lines`, this keeps an empty line at the end of what a call prints.
        let lines: Vec<&str> = call.split('\n').collect();
        let (command, wanted) = lines.split_first().unwrap();
        let found = play(folder, command, wanted);
        block += &format!("$ {command}\n");
        if fits(wanted, &found) {
            block.extend(wanted.iter().map(|line| format!("{line}\n")));
        } else {
            let is_blessed = std::env::var_os("ASTEP_BLESS").is_some();
            assert!(is_blessed, "{page:?}\n$ {call}\n--- found\n{}", found.join("\n"));
            block.extend(found.iter().map(|line| format!("{line}\n")));
        }
    }
    block
}

fn check(page: &Path) {
    let text = std::fs::read_to_string(page).unwrap();
    let right = as_it_should_be(page, &text);
    if right != text {
        std::fs::write(page, right).unwrap();
    }
}

/// Panics at the first sample that is wrong, or that nothing runs.
fn as_it_should_be(page: &Path, text: &str) -> String {
    let unfenced = prose(text).find(|line| ["    ", "\t", "~~~"].iter().any(|start| line.starts_with(start)));
    assert_eq!(unfenced, None, "{page:?} has a sample that nothing runs");
    let folder = Folder::new();
    let mut parts: Vec<String> = text.split(FENCE).map(String::from).collect();
    let mut unused_files: Vec<String> = vec![];
    for block in parts.iter_mut().skip(1).step_by(2) {
        let (kind, body) = block.split_once('\n').unwrap();
        match kind {
            "palg" | "palg invalid" => {
                let file = body.lines().find_map(|line| line.strip_prefix("algorithm ")).unwrap().to_owned() + ".palg";
                let ran = folder.write(&file, body).run(&format!("check {file}"));
                assert_eq!(ran.status, i32::from(kind == "palg invalid"), "{page:?}\n{}", ran.out);
                unused_files.push(file);
            }
            _ if let Some(file) = kind.strip_prefix("xml ") => {
                folder.write(file, body);
                unused_files.push(file.into());
            }
            "console" => {
                let calls = body.lines().filter(|line| line.starts_with("$ "));
                let words: Vec<&str> = calls.flat_map(str::split_whitespace).collect();
                unused_files.retain(|file| !words.contains(&file.as_str()));
                *block = played(page, &folder, body);
            }
            "sh" => shell::check(body),
            "json" => settings::launch(body),
            "lua" | "toml" => settings::start_server(body),
            _ => panic!("{page:?} has a sample that nothing runs, of the kind `{kind}`"),
        }
    }
    assert!(unused_files.is_empty(), "{page:?} has a sample that nothing runs: {unused_files:?}");
    parts.join(FENCE)
}

#[test]
fn the_manual() {
    for page in pages() {
        check(&page);
    }
}

#[test]
fn a_sample_that_nothing_runs_is_noticed() {
    for text in [
        "```python\nprint(1)\n```",
        "```\nastep run a.palg\n```",
        "Type this:\n\n    astep run a.palg\n",
        "```sh\nmake install\n```",
        "```palg\nalgorithm a\nmain { skip }\n```",
    ] {
        let failure = std::panic::catch_unwind(|| as_it_should_be(Path::new("page"), text)).unwrap_err();
        assert!(failure.downcast_ref::<String>().unwrap().contains("a sample that nothing runs"), "{text}");
    }
}

#[test]
fn whole_repl_transcripts() {
    check(&in_project("tests/transcripts.md"));
}

#[test]
fn repl_transcripts_of_programs() {
    check(&in_project("tests/programs.md"));
}

#[test]
fn transcripts_of_processes() {
    check(&in_project("tests/processes.md"));
}

#[test]
fn changes_steps_and_counts() {
    check(&in_project("tests/changes.md"));
}
