//! The screen of a program: its source, frames, locals, text and options.

use crossterm::event::{Event as Input, KeyCode, MouseButton, MouseEventKind};

use super::{COLOUR, Rig, SIZES, assert_framed, board_of, picture};
use crate::analysis::compare::Sides;
use crate::console::Signs;
use crate::debugger::Debugger;
use crate::debugger::tests::{SEEDED, debugger};
use crate::load::File;
use crate::session::Destination;
use crate::testing::check;
use crate::tui::help;
use crate::tui::theme::Look;

const QUICKSORT: &str = include_str!("../../../tests/cases/programs/quicksort.palg");
const BMI: &str = include_str!("../../../tests/cases/programs/bmi.palg");
const FACTORIAL: &str = include_str!("../../../tests/cases/programs/factorial.palg");
const JUGS: &str = include_str!("../../../tests/cases/programs/jugs.palg");
const TILL: &str = include_str!("../../../tests/cases/programs/till.palg");

const LOTTERY: &str = "algorithm lottery
output Int
main {
  choose x in 1..1000
  await x % 3 != 0
  return 2 * x
}";

const CLICK: MouseEventKind = MouseEventKind::Down(MouseButton::Left);

pub(super) fn rig(source: &str, size: (u16, u16)) -> Rig {
    Rig::of(debugger(source, Destination::Nowhere), size)
}

impl Rig {
    pub(super) fn key(&mut self, code: KeyCode) -> String {
        self.give(Input::Key(code.into()))
    }

    /// As in `n=3`.
    fn variables(&self) -> Vec<String> {
        let page = &self.app.view().page;
        let entries = page.entries.iter().enumerate().map(|(index, entry)| {
            let spans = page.lines.iter().flat_map(|line| &line.spans).filter(|span| span.item == Some(index));
            let text: String = spans.map(|span| &*span.text).collect();
            let value = text.strip_prefix(&entry.name).unwrap_or(&text).trim_start_matches([' ', '*', '°']);
            format!("{}{}{}", entry.name, if entry.has_changed { "*" } else { "=" }, value.trim_end())
        });
        entries.collect()
    }

    fn place(&self) -> (usize, usize) {
        let view = self.app.view();
        (view.line_of(view.vertex), view.stack.frame_count)
    }
}

#[track_caller]
pub(super) fn assert_shows(screen: &str, parts: &[&str]) {
    for part in parts {
        assert!(screen.contains(part), "no {part} in\n{screen}");
    }
}

#[test]
fn screens() {
    for size in SIZES {
        let (width, height) = size;
        let name = |what: &str| format!("{what}_{width}x{height}");
        insta::assert_snapshot!(name("calls"), rig(QUICKSORT, size).keys("5 2 4 1 3\n:step 27\nb:\x1b"));
        insta::assert_snapshot!(name("read"), rig(BMI, size).keys("cAda\nc70,5"));
        let mut lottery = rig(LOTTERY, size);
        lottery.keys("c~~");
        insta::assert_snapshot!(name("thousand"), lottery.look_ahead());
        insta::assert_snapshot!(name("deadlock"), lottery.keys("\n"));
    }
    insta::assert_snapshot!("flowchart_80x24", rig(TILL, SIZES[0]).keys("cPay 2\n  g"));
}

#[test]
fn a_refused_input_is_told_once_and_inside_its_pane() {
    for size in SIZES {
        let mut rig = rig(FACTORIAL, size);
        let screen = rig.keys("true\n");
        assert_eq!(screen.matches("expected").count(), 1, "{screen}");
        assert!(screen.lines().rev().nth(1).unwrap().starts_with('╰'), "{screen}");
        for _ in 0..4 {
            rig.key(KeyCode::Backspace);
        }
        assert_shows(&rig.keys("3"), &["✓ 3"]);
    }
    for size in SIZES {
        let pasted = rig(FACTORIAL, size).give(Input::Paste("true\n".into()));
        let commanded = rig(FACTORIAL, size).keys(":input true\n");
        for screen in [pasted, commanded] {
            assert_eq!(screen.matches("expected").count(), 1, "{screen}");
            assert!(screen.lines().rev().nth(1).unwrap().starts_with('╰'), "{screen}");
        }
    }
}

#[test]
fn keys_step_over_calls_and_select_frames() {
    let mut rig = rig(FACTORIAL, SIZES[0]);
    rig.keys("3\n >");
    assert_eq!((rig.place(), rig.variables()), ((8, 1), vec!["n=3".into(), "answer*6".into()]));
    rig.key(KeyCode::Char('<'));
    assert_eq!(rig.place(), (7, 1));
    assert_shows(&rig.keys("     "), &["12┃", "13┊", " 7┊", "┃0 factorial(1)", " 2 factorial(3)", " 3 main"]);
    assert_shows(&rig.keys("uu"), &["13»", "12┃", "»2 factorial(3)", "frame 2"]);
    assert_eq!(rig.variables(), ["n=3"]);
    assert_shows(&rig.keys("o"), &["n: Nat", "│ 3 "]);
    rig.keys("\x1bd");
    assert_eq!(rig.variables(), ["n=2"]);
    rig.keys("df");
    assert_eq!(rig.place(), (13, 3));
    rig.keys("F");
    assert_eq!(rig.place(), (13, 2));
    rig.mouse(CLICK, "1 main");
    assert_eq!(rig.app.view().stack.selected, 1);
}

#[test]
fn a_line_takes_a_breakpoint_by_key_and_by_mouse() {
    let mut rig = rig(FACTORIAL, SIZES[0]);
    assert_shows(&rig.keys("3\n \t~b"), &["● 8 "]);
    assert_shows(&rig.mouse(CLICK, "if n == 0"), &["● 8 ", "●12 "]);
    rig.keys("c");
    assert_eq!(rig.place(), (12, 2));
    assert!(!rig.keys("b").contains("●12"));
    rig.keys("c");
    assert_eq!(rig.place(), (8, 1));
    rig.mouse(CLICK, "output Pos");
    assert_eq!(rig.app.view().breakpoints.len(), 1);
}

#[test]
fn a_local_is_shown_and_plotted_only_while_it_lives() {
    let source = "algorithm a main {\nfor i in 1..3 {\nlet s = {i}\nskip\n}\nskip\n}";
    let mut rig = rig(source, SIZES[1]);
    rig.keys("   ");
    assert_eq!(rig.variables(), ["s*{1}", "i=1"]);
    rig.keys(" ");
    assert_eq!(rig.variables(), [""; 0]);
    assert_shows(&rig.keys("cx"), &["Plot of i, of line 2"]);
    let samples = rig.app.view().plot.as_ref().unwrap().samples.iter();
    let heights: String = samples.map(|sample| sample.value.map_or("-".into(), |value| value.to_string())).collect();
    assert_eq!(heights, "--11-22-33----");
}

#[test]
fn the_selected_picture_folds_and_opens_even_when_it_is_past() {
    let mut rig = Rig::example("quicksort", SIZES[0]);
    assert_shows(&rig.keys("3, 1, 2\n:step 7\n"), &["│°3 │ 1 │ 2 │", "3 < 2   no"]);
    assert_shows(&rig.keys("\t\tH"), &["▸ folded"]);
    assert_shows(&rig.keys("Hc"), &["past, from before the end:", "xs   │ 1 │ 2 │ 3 │"]);
    rig.key(KeyCode::Down);
    assert_shows(&rig.keys("o"), &["xs: List<Int>, 3 elements"]);
}

#[test]
fn a_deep_stack_gives_only_the_frames_in_sight() {
    let mut rig = rig(FACTORIAL, SIZES[0]);
    assert_shows(&rig.keys("100000\n:step 100000\n"), &["50,000 deep", "┃0 factorial(50001)"]);
    assert_shows(&rig.keys(":frame 50000\n"), &["»50000 main", " 49999 factorial(100000)", " 7»"]);
    assert!(rig.app.view().stack.frames.len() < 10);
}

#[test]
fn the_console_follows_time_and_a_read_has_its_own_type() {
    let mut rig = rig(BMI, SIZES[0]);
    assert_shows(&rig.keys("c  \"A\" ?"), &["Input: Str", "Name?"]);
    assert_shows(&rig.keys("\ncx"), &["Input: Real", "Weight in kg?", "✗"]);
    rig.key(KeyCode::Backspace);
    assert_shows(&rig.keys("70\nc0"), &["Input: Pos", "✗ 0 is outside"]);
    rig.key(KeyCode::Backspace);
    rig.keys("180\nc");
    let said =
        ["Body mass index", "Name?   \"A\" ?", "Weight in kg? 70", "Height in cm? 180", "  \"A\" ?: 21.6 fine", ""];
    assert_eq!(rig.app.view().console, said);
    rig.keys(":goto 2\n");
    assert_eq!(rig.app.view().console, ["Body mass index", "Name? "]);
    rig.keys("<");
    assert_eq!(rig.app.view().console, [""]);
}

#[test]
fn a_step_is_said_to_call_return_and_print() {
    let source = "algorithm a main { either { print(\"yes\") } or { skip }\nlet n = twice(2) }
                  proc twice(k: Int) -> Int { return 2 * k }";
    let mut rig = rig(source, SIZES[1]);
    assert_shows(&rig.keys("c"), &["arm1  prints yes", "arm2  changes nothing"]);
    let mut previews = vec![];
    for key in ["1", " ", " "] {
        rig.keys(key);
        previews.push(rig.app.view().next.preview.as_ref().unwrap().text.clone());
    }
    assert_eq!(previews, ["calls twice: k = 2", "twice returns 4, n = 4", "ends the run"]);
    let rows: Vec<&str> = rig.app.view().rows.iter().map(|row| row.effect.as_str()).collect();
    assert_eq!(rows, ["begins", "", "prints yes, chose arm1", "calls twice: k = 2", "twice returns 4, n = 4"]);
}

#[test]
fn a_read_of_a_small_type_offers_its_values() {
    let mut rig = rig("algorithm a main { let ok: Bool = read(\"Ok? \"); print(not ok) }", SIZES[0]);
    rig.keys("c");
    assert_shows(&rig.look_ahead(), &[" false  can end (", " true   can end ("]);
    rig.keys("~\nc");
    assert_eq!(rig.app.view().console, ["Ok? false", "true", ""]);
}

#[test]
fn a_reload_keeps_the_step_the_breakpoint_and_the_plot() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.palg");
    std::fs::write(&path, FACTORIAL).unwrap();
    let opened = File::read(&path).and_then(|file| file.open(&[], Destination::Nowhere, &Default::default()));
    let (opened, recorder) = opened.ok().unwrap();
    let mut rig = Rig::of(Debugger::new(opened.session, recorder, SEEDED), SIZES[1]);
    assert_shows(&rig.keys("3\n   bx"), &["●13┃", "Plot of n, of line 11"]);
    rig.keys("u");

    std::fs::write(&path, FACTORIAL.replace("main(n)", "state { added: Int }\nmain(n)")).unwrap();
    assert_shows(&rig.keys(":reload\n"), &["●14┃", "Plot of n, of line 12"]);
    assert_eq!(rig.variables(), ["added=0", "n=3"]);
    std::fs::write(&path, "algorithm factorial main {").unwrap();
    assert_shows(&rig.keys(":reload\n"), &["Errors in the saved source"]);
    std::fs::write(&path, "algorithm factorial input Nat ini(n) { } graph { ini -> fin }").unwrap();
    assert!(!rig.keys(":reload\n").contains("Plot"));
}

#[test]
fn two_programs_play_the_game_of_comparing() {
    let late = "algorithm late output Int main { skip; choose x in 1..2; return x }";
    let early = "algorithm early output Int main { choose x in 1..2; skip; return same(x) }
                 proc same(k: Int) -> Int { return k }";
    let mut board = board_of(Sides { a: late, b: early }, "1");
    insta::assert_snapshot!("duel_80x24", picture(SIZES[0], COLOUR, |frame| board.draw(frame)));
}

#[test]
fn a_space_bar_that_is_held_down_types_nothing() {
    let mut rig = rig(BMI, SIZES[0]);
    rig.keys("      A B\nc");
    assert_eq!(rig.app.view().console[1], "Name? A B");
}

#[test]
fn the_console_has_what_was_printed_before_a_fault() {
    let mut rig = rig("algorithm a main { atomic { write(\"so far\"); assert 1 > 2 } }", SIZES[0]);
    assert_shows(&rig.keys("c"), &["Fault", "1✗"]);
    assert_eq!(rig.app.view().console, ["so far"]);
}

#[test]
fn a_trace_has_a_console_too() {
    let source = "algorithm a output Int op say { print(\"a\\tb\\u{1b}\") } fin = 1 graph { ini -> say -> fin }";
    assert_shows(&rig(source, SIZES[0]).keys("c"), &["Console: trace", "│ a       b\\u{1b}"]);
}

#[test]
fn a_long_list_scrolls_and_takes_a_typed_value() {
    let mut rig = rig(LOTTERY, SIZES[0]);
    assert_shows(&rig.keys("c"), &["1,000 options", "»x=1 "]);
    for _ in 0..200 {
        rig.key(KeyCode::PageDown);
    }
    assert_shows(&rig.look_ahead(), &["»x=1000", " x=999   must deadlock", "can end with 2000"]);
    assert!(rig.app.view().next.options.offers.len() < 24);
    assert_shows(&rig.keys("70"), &["✓ x=70"]);
    assert_shows(&rig.keys("00"), &["✗"]);
    rig.key(KeyCode::Backspace);
    rig.keys("\n");
    assert_eq!(rig.variables(), ["x*700"]);
    assert_shows(&rig.keys("<"), &["»x=700 ◆ recorded"]);
    rig.mouse(CLICK, "x=699");
    assert_eq!(rig.variables(), ["x*699"]);
}

#[test]
fn digits_are_values_or_positions_as_the_options_say() {
    let mut huge = rig(&LOTTERY.replace("1..1000", "5..10 ** 18"), SIZES[0]);
    assert_shows(&huge.keys("c"), &["999,999,999,999,999,996", "»x=5"]);
    huge.keys("123456789012\n");
    assert_eq!(huge.variables(), ["x*123456789012"]);
    let mut jugs = rig(JUGS, SIZES[0]);
    assert_shows(&jugs.keys("c"), &["6 options", "2 fill_big", "big 0 → 5"]);
    jugs.keys("2ipour_back\n");
    assert_eq!(jugs.variables(), ["small*0 → 3", "big*5 → 2"]);
}

#[test]
fn any_keys_at_any_size_draw_a_program() {
    let codes: Vec<KeyCode> = help::bindings().flat_map(|binding| binding.keys).copied().collect();
    check(24, |random| {
        let (source, start) =
            random.of(&[(QUICKSORT, "3 1 2\n:step 9\n"), (BMI, "cA\nc1\nc"), (LOTTERY, "c"), (TILL, "cPay 1\n")]);
        let mut rig = rig(source, SIZES[0]);
        rig.keys(start);
        for _ in 0..60 {
            rig.size = (random.below(170) as u16, random.below(50) as u16);
            rig.key(random.of(&codes));
            let kind = random.of(&[CLICK, MouseEventKind::ScrollUp, MouseEventKind::ScrollDown]);
            let (column, row) = (random.below(170) as u16, random.below(50) as u16);
            let modifiers = crossterm::event::KeyModifiers::NONE;
            rig.give(Input::Mouse(crossterm::event::MouseEvent { kind, column, row, modifiers }));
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

#[test]
fn the_look_ahead_switches_between_outcomes_and_odds() {
    let mut rig = Rig::example("ruin", (140, 45));
    rig.keys("c%");
    // The helper turns it on again, and waits for it.
    rig.app.toggle_look_ahead();
    assert_shows(
        &rig.look_ahead(),
        &["0: 60% (3/5), 10: 40% (2/5),", "76 steps expected", "0: 80% (4/5), 10: 20% (1/5)"],
    );
    rig.keys("%");
    rig.app.toggle_look_ahead();
    assert_shows(&rig.look_ahead(), &["may diverge; can end with 0"]);
}

#[test]
fn a_key_shows_the_tree_of_calls_and_a_click_goes_to_one() {
    for size in SIZES {
        let screen = rig(QUICKSORT, size).keys("5 2 8 4 9 1 7 3\n:step 62\nT");
        insta::assert_snapshot!(format!("tree_{}x{}", size.0, size.1), screen);
    }
    let mut rig = rig(FACTORIAL, SIZES[1]);
    assert_shows(&rig.keys("3\ncT"), &["Tree of calls: 4 so far", "╰ factorial(3)  → 6", "╰ factorial(0)  → 1"]);
    assert_shows(&rig.mouse(CLICK, "╰ factorial(2)"), &["Tree of calls: 2 so far", "┃  ╰ factorial(2)"]);
    assert_shows(&rig.keys("T"), &["Calls: 2 deep"]);
    assert_shows(&rig.keys("R3000\n:step 5000\nT"), &["2,500 so far", "┃2500 ", "╰ factorial(501)"]);
}
