//! Runs every transcript and checks every `.palg` block of the manual, and of `tests/transcripts`.
//!
//! Each page has a folder, where a `palg` block is saved under its algorithm's name. A `console` block is played in a
//! pseudo-terminal, and a line of `...` in it stands for any lines. `ASTEP_BLESS=1` rewrites those that differ.

use std::path::Path;

use crate::program::{Folder, files_in, in_project};
use crate::pty::Pty;

/// The length of a prompt such as `(4 divide) ` at the start of a line.
fn prompt(line: &str) -> Option<usize> {
    let (inside, _) = line.strip_prefix('(')?.split_once(')')?;
    let is_prompt = inside == "start" || inside.split_once(' ').is_some_and(|(step, _)| step.parse::<u64>().is_ok());
    is_prompt.then_some(inside.len() + 2)
}

fn play(folder: &Folder, call: &str, wanted: &[&str]) -> Vec<String> {
    let mut pty = Pty::start(&folder.path(""), call, (200, 50), "dumb");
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

/// Returns the number of blocks that it ran.
fn check(page: &Path) -> usize {
    let (folder, text, mut count) = (Folder::new(), std::fs::read_to_string(page).unwrap(), 0);
    let mut parts: Vec<String> = text.split("```").map(String::from).collect();
    for block in parts.iter_mut().skip(1).step_by(2) {
        let (kind, body) = block.split_once('\n').unwrap();
        if kind.starts_with("palg") {
            let name = body.lines().find_map(|line| line.strip_prefix("algorithm ")).unwrap();
            let ran = folder.write(&format!("{name}.palg"), body).run(&format!("check {name}.palg"));
            assert_eq!(ran.status, i32::from(kind == "palg invalid"), "{page:?}\n{}", ran.out);
        } else if kind == "console" {
            let mut played = "console\n".to_string();
            for call in format!("\n{body}").split("\n$ ").skip(1) {
                let lines: Vec<&str> = call.lines().collect();
                let found = play(&folder, lines[0], &lines[1..]);
                let is_same = fits(&lines[1..], &found);
                assert!(
                    is_same || std::env::var_os("ASTEP_BLESS").is_some(),
                    "{page:?}\n$ {call}\n--- found\n{}",
                    found.join("\n")
                );
                played += &format!(
                    "$ {}\n",
                    if is_same { lines.join("\n") } else { [vec![lines[0].to_string()], found].concat().join("\n") }
                );
            }
            *block = played;
        } else {
            continue;
        }
        count += 1;
    }
    if parts.join("```") != text {
        std::fs::write(page, parts.join("```")).unwrap();
    }
    count
}

#[test]
fn the_manual() {
    let pages = files_in(&in_project("docs"), "md").into_iter().chain([in_project("README.md")]);
    assert!(pages.map(|page| check(&page)).sum::<usize>() > 20);
}

#[test]
fn whole_repl_transcripts() {
    assert!(check(&in_project("tests/transcripts.md")) > 3);
}
