//! The screen of processes: who can move, lanes, markers and deadlocks.

use crossterm::event::{Event as Input, KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use super::programs::{assert_shows, rig};
use super::{COLOUR, SIZES, assert_framed, picture};
use crate::algorithm::Algorithm;
use crate::console::Signs;
use crate::testing::check;
use crate::tui::help;
use crate::tui::theme::Look;
use crate::words::lanes;

const PHILOSOPHERS: &str = include_str!("../../../tests/cases/processes/philosophers.palg");
const COMMIT: &str = include_str!("../../../tests/cases/processes/commit.palg");
const CHATTER: &str = include_str!("../../../tests/cases/processes/chatter.palg");

const BANK: &str = "algorithm bank
state { balance: Int = 1 }
proc take(amount: Int) -> Int {
  await balance >= amount
  balance := balance - amount
  return balance
}
process Saver { balance := balance + 1 }
process Spender(me in 1..2) {
  let left = take(me + 1)
  if left > 0 { print(left) }
}";

const CROWD: &str = "algorithm crowd
state { open: Bool = true }
process Guest(me in 1..1000) {
  let ticket = 2 * me
  await open
}
process Porter { open := false }";

const JAM: &str = "algorithm jam
state { turn: Int = 0 }
process Car(me in 1..1000) { await turn == me }
process Lorry(me in 1..2) { skip }";

#[test]
fn screens() {
    for size in SIZES {
        let (width, height) = size;
        let name = |what: &str| format!("{what}_{width}x{height}");
        let mut philosophers = rig(PHILOSOPHERS, size);
        philosophers.keys(" 12");
        insta::assert_snapshot!(name("scheduler"), philosophers.look_ahead());
        insta::assert_snapshot!(name("deadlock"), philosophers.keys("2"));
        insta::assert_snapshot!(name("calls"), rig(BANK, size).keys(" 321"));
        insta::assert_snapshot!(name("crowd"), rig(CROWD, size).keys(" 3\n7\n:choose Porter\n"));
    }
    insta::assert_snapshot!("flowchart_80x24", rig(PHILOSOPHERS, SIZES[0]).keys(" 12g"));
}

#[test]
fn enter_lets_the_same_process_go_on_and_the_pane_of_processes_moves_any() {
    let mut rig = rig(CHATTER, SIZES[0]);
    assert_shows(&rig.keys(" 2\n"), &["Only one can move", "Digits has ended", "Processes: 1 ready, 1 ended"]);
    assert_eq!(rig.app.view().console, ["12"]);
    assert_shows(&rig.keys("\t~\n"), &["Digits has ended"]);
    assert_eq!(rig.app.view().position.step, 3);
    rig.keys("^\n1");
    assert_eq!(rig.app.view().console, ["12ab"]);
}

#[test]
fn a_lane_names_the_arm_that_was_picked() {
    assert_shows(&rig(COMMIT, SIZES[1]).keys(" 1"), &["● prepare: phase[0] → Prepared"]);
}

#[test]
fn a_deadlock_of_many_leaves_no_process_out_and_reads_only_those_in_sight() {
    let mut rig = rig(JAM, SIZES[1]);
    let screen = rig.keys(" 1 ");
    assert_shows(
        &screen,
        &["Car[1] to Car[1000]: all 1,000", "Lorry[1], Lorry[2] have ended", "1,000 blocked, 2 ended"],
    );
    assert!(rig.app.view().roster.details.len() < 30);
    rig.keys("\tz");
    assert_shows(&rig.key(KeyCode::PageUp), &["turn = 0 and me = 990"]);
}

#[test]
fn each_process_has_a_marker_of_its_own() {
    let markers = |processes: &str| lanes::markers(&Algorithm::of(&format!("algorithm a {processes}"))).join(" ");
    assert_eq!(markers("process P(i in 0..1) { skip } process Sender { skip }"), "P0 P1 S");
    assert_eq!(markers("process Plain { skip } process Proud { skip }"), "Pl Pr");
    assert_eq!(markers("process P(at in [(1, 2), (3, 4)]) { skip }"), "P0 P1");
    assert_eq!(markers("process Writer { skip } process Wrist { skip }"), "#1 #2");
}

#[test]
fn any_keys_and_clicks_at_any_size_keep_the_screen_whole() {
    let keys: Vec<KeyCode> = help::bindings().flat_map(|binding| binding.keys).copied().collect();
    check(12, |random| {
        let source = random.of(&[PHILOSOPHERS, COMMIT, CHATTER, BANK]);
        let mut rig = rig(source, SIZES[0]);
        rig.keys(" rr");
        for _ in 0..60 {
            rig.size = (random.below(170) as u16, random.below(50) as u16);
            rig.key(random.of(&keys));
            let kind = random.of(&[MouseEventKind::Down(MouseButton::Left), MouseEventKind::ScrollDown]);
            let (column, row) = (random.below(170) as u16, random.below(50) as u16);
            rig.give(Input::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }));
            assert_eq!(rig.app.view().position, rig.worker.debugger().timeline().position());
        }
        rig.keys("\x1b\x1b");
        for size in SIZES {
            assert_framed(&picture(size, COLOUR, |frame| rig.app.draw(frame)), size, " ", "q quit");
            let ascii =
                picture(size, Look { signs: Signs::Ascii, has_colour: false, ..COLOUR }, |frame| rig.app.draw(frame));
            assert!(ascii.is_ascii(), "{ascii}");
        }
    });
}
