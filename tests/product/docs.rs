//! Runs every transcript and checks every `.palg` block of the manual, and of the pages in `tests`.
//!
//! Each page has a folder, where a `palg` block is saved under its algorithm's name, and a block `xml FILE` as that file.
//! A `console` block is played in a
//! pseudo-terminal, and a line of `...` in it stands for any lines. `ASTEP_BLESS=1` rewrites those that differ.

use std::path::Path;

use crate::program::{Folder, files_in, in_project};
use crate::pty::{Pty, Size};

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
    let folder = Folder::new();
    let text = std::fs::read_to_string(page).unwrap();
    let mut parts: Vec<String> = text.split("```").map(String::from).collect();
    let mut checked = 0;
    for block in parts.iter_mut().skip(1).step_by(2) {
        let (kind, body) = block.split_once('\n').unwrap();
        match kind {
            "palg" | "palg invalid" => {
                let name = body.lines().find_map(|line| line.strip_prefix("algorithm ")).unwrap();
                let ran = folder.write(&format!("{name}.palg"), body).run(&format!("check {name}.palg"));
                assert_eq!(ran.status, i32::from(kind == "palg invalid"), "{page:?}\n{}", ran.out);
            }
            _ if let Some(name) = kind.strip_prefix("xml ") => {
                folder.write(name, body);
                continue;
            }
            "console" => *block = played(page, &folder, body),
            _ => continue,
        }
        checked += 1;
    }
    let opened = text.matches("```palg").count() + text.matches("```console").count();
    assert_eq!(checked, opened, "{page:?} has a block that was skipped");
    if parts.join("```") != text {
        std::fs::write(page, parts.join("```")).unwrap();
    }
}

#[test]
fn the_manual() {
    check(&in_project("README.md"));
    for page in files_in(&in_project("docs"), "md") {
        check(&page);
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
