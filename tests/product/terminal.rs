//! The TUI and the REPL in a pseudo-terminal.

mod editor;
mod output;
mod paste;
mod reload;

use serde_json::json;

use crate::program::{Folder, files_in, in_project};
use crate::pty::{Pty, Size};

const SIZE: Size = Size { columns: 120, rows: 40 };

fn start(folder: &Folder, arguments: &str) -> Pty {
    Pty::start(&folder.path(""), &format!("exec astep {arguments}"), SIZE, "xterm-256color")
}

fn assert_restored(pty: &Pty) {
    let screen = pty.parser.screen();
    let modes = format!("{:?}", pty.master.get_termios().unwrap().local_flags);
    assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
    assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
    assert!(modes.contains("ICANON") && modes.contains("ECHO "), "{modes}");
}

fn signal(pty: &Pty, name: &str) {
    let line = format!("kill -{name} {}", pty.child.process_id().unwrap());
    assert!(std::process::Command::new("sh").args(["-c", &line]).status().unwrap().success());
}

const ENDLESS: &str = "algorithm a state { n: Nat } op up { n := n + 1 } graph { ini -> up -> up }";
const SLOW: &str =
    "algorithm a state { n: Nat } op spin { for i in 0..10 ** 15 { n := i } } graph { ini -> spin | fin; spin -> fin }";

#[test]
fn a_game_is_played_recorded_unasked_and_replayed() {
    let folder = Folder::new();
    let mut pty = start(&folder, &format!("'{}'", in_project("examples/nim.palg").display()));
    pty.see("Input: 1..2")
        .send("1\r")
        .see("State: initial")
        .send("c")
        .see("Choose the next vertex")
        .see("can end with");
    // These are typed ahead, and each still means what it would after a pause.
    pty.send("1c2\rc2c1\rc").see("The run has ended").see("YouWin").send("q");
    assert!(pty.finish().success());
    assert_restored(&pty);
    let session = files_in(&folder.path("sessions"), "jsonl").remove(0);
    let replayed = folder.run(&format!("replay '{}' --json", session.display())).json();
    assert_eq!(replayed["ok"], true);
    assert_eq!(replayed["outputs"], json!(["Left(5)", "Left(1)", "YouWin"]));

    let bytes = std::fs::read(&session).unwrap();
    let mut pty = start(&folder, "");
    pty.see("Recent sessions")
        .send("\r")
        .see("step 15")
        .send("\x1b[H")
        .see("step 0")
        .send("   ")
        .see("at take1")
        .send("q");
    assert!(pty.finish().success());
    assert_eq!(std::fs::read(&session).unwrap(), bytes);
    assert_eq!(files_in(&folder.path("sessions"), "jsonl"), [session]);
}

#[test]
fn the_terminal_is_restored_after_sigterm() {
    for (arguments, ready) in [("example:nim", "Graph"), ("", "programs"), ("repl example:nim", "(start)")] {
        let folder = Folder::new();
        let mut pty = start(&folder, arguments);
        signal(pty.see(ready), "TERM");
        assert!(!pty.finish().success());
        assert_restored(&pty);
    }
}

#[test]
fn ctrl_z_gives_the_terminal_back_until_fg() {
    let folder = Folder::new();
    let mut pty = Pty::start(&folder.path(""), "set -m; astep example:jugs; echo stopped; read _; fg", SIZE, "xterm");
    pty.see("Graph").send("\x1a").see("stopped");
    assert_restored(&pty);
    pty.send("\r").see("Graph").send(" ").see("step 1").send("q");
    assert!(pty.finish().success());
    assert_restored(&pty);
}

#[test]
fn long_work_never_freezes_the_screen() {
    let folder = Folder::new();
    folder.write("endless.palg", ENDLESS).write("slow.palg", SLOW);
    let mut pty = start(&folder, "endless.palg");
    pty.see("Graph").send("c").see("working: ").send("?").see("Help").send(" \x03").see("interrupted");
    let mut pty = start(&folder, "slow.palg");
    pty.see("Choose the next vertex").send("1").see("working it out").send(" ").see("working: ").send("q");
    assert!(pty.finish().success());
}

#[test]
fn a_saved_source_is_reloaded_and_e_opens_the_editor_at_the_symbol() {
    let folder = Folder::new();
    let nim = include_str!("../../examples/nim.palg");
    folder.write("nim.palg", nim).write("edit.sh", "read answer; echo \"$1 $answer\" > asked; cp next.palg \"$2\"");
    let mut pty = Pty::start(&folder.path(""), "EDITOR='sh edit.sh' exec astep nim.palg", SIZE, "xterm");
    pty.see("Graph").send("1\rc1 ").see("6 → 5");
    folder.write("nim.palg", nim.replace("HEAP = 7", "HEAP = seven"));
    pty.see("Errors in the saved source").send("\x1b[D").see("at take1");
    folder.write("nim.palg", nim.replace("HEAP = 7", "HEAP = 70"));
    pty.see("heap 69 → 68").see("at take1");
    folder.write("next.palg", nim.replace("HEAP = 7", "HEAP = 700"));
    assert!(pty.send("e").until(|pty| !pty.parser.screen().alternate_screen()));
    pty.send("typed\r").see("heap 699 → 698").send("q");
    assert!(pty.finish().success());
    assert_eq!(
        folder.read("asked"),
        format!("+{} typed\n", 1 + nim.lines().position(|line| line.starts_with("op take1")).unwrap())
    );
}

#[test]
fn findings_open_in_the_tui() {
    let folder = Folder::new();
    assert_eq!(
        start(&folder, "explore example:lock --open")
            .see("step 15")
            .see("invariant mutex is broken")
            .send("q")
            .finish()
            .exit_code(),
        1
    );
    let mut pty = start(&folder, "compare example:late example:early --open");
    pty.see("Your answer").send("11111").see("The claim fails").send("Rs").see("Your move").send("q");
    assert_eq!(pty.finish().exit_code(), 1, "the relation does not hold");
    assert_restored(&pty);
}

#[test]
fn the_prompt_completes_keeps_history_and_outlives_ctrl_c() {
    let folder = Folder::new();
    let mut pty = start(&folder, "repl example:vending");
    pty.see("(start)").send("inp\t Ni\t").see("input Nickel").send("\r").see("(0 initial)");
    pty.send("nonsense\x03")
        .see("nonsense\n(0 initial)")
        .send("cont\t\r")
        .see("out Credit(5)")
        .see("(4 outp)")
        .send("p cre\t + 37\r")
        .see("\n42\n(4 outp)")
        .send("\x04");
    assert!(pty.finish().success());
    assert_restored(&pty);
    let mut pty = start(folder.write("endless.palg", ENDLESS), "repl endless.palg");
    pty.see("(0 initial)")
        .send("\x1b[A")
        .see("p credit + 37")
        .send("\x15c\r")
        .see("Ctrl-C stops")
        .send("\x03")
        .see("interrupted")
        .see(" up)")
        .send("\x04");
    assert!(pty.finish().success());
}

#[test]
fn ctrl_c_makes_a_search_report_what_it_has_as_incomplete() {
    let folder = Folder::new();
    folder.write(
        "a.palg",
        "algorithm a state { n: Nat } op up { for i in 0..9999 { n := n + 1 } } graph { ini -> up -> up }",
    );
    assert_eq!(start(&folder, "explore a.palg").see("states, ").send("\x03").see("incomplete").finish().exit_code(), 3);
}

#[test]
fn the_colours_follow_the_background_that_the_terminal_tells() {
    let folder = Folder::new();
    let has_name_in =
        |index| move |pty: &Pty| pty.parser.screen().cell(0, 1).unwrap().fgcolor() == vt100::Color::Idx(index);
    for (answer, blue) in [("\x1b]11;rgb:1616/1616/1616\x1b\\", 39), ("\x1b]11;rgb:ffff/ffff/ffff\x07", 25)] {
        let mut pty = start(&folder, "example:euclid --no-record");
        assert!(pty.see("Source").until(has_name_in(32)));
        assert!(String::from_utf8_lossy(&pty.output).contains("\x1b]11;?"));
        pty.send(&format!("6{answer} 4")).see("✓ (6, 4)");
        assert!(pty.until(has_name_in(blue)));
    }
}
