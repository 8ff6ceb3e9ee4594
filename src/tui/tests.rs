//! The real app on a test backend, with the worker called in line so that every frame is repeatable.

mod charts;
mod counterexamples;
#[cfg(unix)]
mod panic;
mod paste;
mod plot;
mod processes;
mod programs;

use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use crossterm::event::{Event as Input, KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::backend::TestBackend;
use ratatui::{Frame, Terminal};

use super::app::{App, Effect};
use super::background::Background;
use super::picker::{Picker, Preview};
use super::protocol::{Request, Update};
use super::terminal::Event;
use super::theme::Look;
use super::view::Exchange;
use super::worker::Worker;
use super::{duel, help};
use crate::analysis::compare::{Options, Relation, Sides, compare};
use crate::console::Signs;
use crate::debugger::Debugger;
use crate::debugger::tests::{SEEDED, debugger};
use crate::load::{File, examples};
use crate::run::START;
use crate::session::Destination;
use crate::testing::{OPERATIONS, Sketch, check};

const COLOUR: Look = Look { signs: Signs::Unicode, has_colour: true, background: Background::Unknown };

fn picture((width, height): (u16, u16), look: Look, draw: impl FnOnce(&mut Frame)) -> String {
    let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
    let frame = terminal.draw(|frame| look.draw(frame, draw)).unwrap();
    assert!(look.has_colour || frame.buffer.content.iter().all(|cell| cell.fg == ratatui::style::Color::Reset));
    let rows = frame.buffer.content.chunks(usize::from(width).max(1));
    rows.map(|row| row.iter().map(|cell| cell.symbol()).collect::<String>().trim_end().to_string() + "\n").collect()
}

struct Rig {
    app: App,
    worker: Worker,
    events: Receiver<Event>,
    size: (u16, u16),
    now: Instant,
}

impl Rig {
    fn of(debugger: Debugger, size: (u16, u16)) -> Rig {
        let (sender, events) = channel();
        let interrupt = debugger.interrupt();
        let mut worker = Worker::new(debugger, sender);
        let (opening, view) = worker.open(&[]);
        let mut rig = Rig { app: App::new(view, opening, interrupt), worker, events, size, now: Instant::now() };
        rig.app.toggle_look_ahead();
        rig.settle();
        rig
    }

    fn example(name: &str, size: (u16, u16)) -> Rig {
        let opened = File::read(format!("example:{name}").as_ref())
            .and_then(|file| file.open(&[], Destination::Nowhere, &Default::default()));
        let (opened, recorder) = opened.ok().unwrap();
        Rig::of(Debugger::new(opened.session, recorder, SEEDED), size)
    }

    fn settle(&mut self) -> String {
        loop {
            let screen = picture(self.size, COLOUR, |frame| self.app.draw(frame));
            let effects = self.app.take_effects();
            if effects.is_empty() {
                return screen;
            }
            for effect in effects {
                if let Effect::Ask(request) = effect {
                    self.worker.request_waits.raise();
                    self.worker.answer(request);
                }
            }
            self.worker.request_waits.clear();
            self.worker.catch_up();
            for event in self.events.try_iter() {
                self.app.handle(event, self.now);
            }
        }
    }

    fn give(&mut self, input: Input) -> String {
        self.app.handle(Event::Input(input), self.now);
        self.settle()
    }

    /// `<` is the left arrow, `^` and `~` are up and down, and `\x1b` is Esc.
    fn keys(&mut self, keys: &str) -> String {
        let code = |key| match key {
            '\n' => KeyCode::Enter,
            '\t' => KeyCode::Tab,
            '\x1b' => KeyCode::Esc,
            '<' => KeyCode::Left,
            '^' => KeyCode::Up,
            '~' => KeyCode::Down,
            other => KeyCode::Char(other),
        };
        for key in keys.chars() {
            self.give(Input::Key(code(key).into()));
        }
        self.settle()
    }

    fn mouse(&mut self, kind: MouseEventKind, on: &str) -> String {
        let screen = self.settle();
        let (row, line) = (0..)
            .zip(screen.lines())
            .find(|(_, line)| line.contains(on))
            .unwrap_or_else(|| panic!("no {on} in\n{screen}"));
        let column = line[..line.find(on).unwrap()].chars().count() as u16 + 1;
        self.give(Input::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }))
    }

    fn look_ahead(&mut self) -> String {
        self.app.toggle_look_ahead();
        while self.settle().contains("looking ahead…") {
            self.app.handle(self.events.recv_timeout(Duration::from_secs(60)).unwrap(), self.now);
        }
        self.settle()
    }

    fn tick(&mut self) -> String {
        self.now += Duration::from_secs(1);
        self.app.handle(Event::Tick, self.now);
        self.settle()
    }

    /// Lets seconds pass, and returns the step that the run is then at.
    fn wait(&mut self, ticks: usize) -> i64 {
        for _ in 0..ticks {
            self.tick();
        }
        self.app.view().position.step
    }
}

const SIZES: [(u16, u16); 2] = [(80, 24), (140, 45)];

#[test]
fn screens() {
    for size in SIZES {
        let (width, height) = size;
        let name = |what: &str| format!("{what}_{width}x{height}");
        insta::assert_snapshot!(name("wrong_input"), Rig::example("euclid", size).keys("0, 4"));
        let mut nim = Rig::example("nim", size);
        nim.keys("1\nc1c<<<2c1\ncb");
        insta::assert_snapshot!(name("choice"), nim.look_ahead());
        insta::assert_snapshot!(
            name("bodies_and_plot"),
            Rig::example("sort", size).keys("5 2 4 1 3\n:display sum(xs)\n:step 8\nvx\x1b")
        );
        insta::assert_snapshot!(name("tour"), Rig::example("guess-tour", size).keys("."));
        let fault =
            "algorithm a state { xs: List<Int> = [4, 2] } op read { xs[0] := xs[2] } graph { ini -> read -> fin }";
        insta::assert_snapshot!(name("fault"), Rig::of(debugger(fault, Destination::Nowhere), size).keys("c"));
        insta::assert_snapshot!(name("picker"), picture(size, COLOUR, |frame| picker().draw(frame)));
        insta::assert_snapshot!(name("duel"), picture(size, COLOUR, |frame| board("1").draw(frame)));
    }
}

fn picker() -> Picker {
    let mut picker = Picker::new("no such folder".as_ref());
    picker.preview = Preview::of(&picker.path(), || ());
    picker
}

fn board(keys: &str) -> duel::Board {
    board_of(Sides { a: "late", b: "early" }.map(|name| examples::find(name).unwrap()), keys)
}

fn board_of(sources: Sides<&str>, keys: &str) -> duel::Board {
    let pair = sources.map(crate::algorithm::Algorithm::of);
    let relation = Relation::AlgorithmicallySimulated;
    let budget = crate::analysis::Budget::new(&Default::default());
    let comparison = compare(&pair, &Options { examine: Some(relation), ..Options::default() }, &budget).unwrap();
    let mut board = duel::Board::new(comparison.into_duel(&budget).unwrap(), || ());
    for key in keys.chars() {
        assert!(board.take(&Input::Key(KeyCode::Char(key).into())).is_continue());
    }
    board
}

/// Checks that the header starts and the key bar ends as they should, as far as there is room for them.
fn assert_framed(screen: &str, (width, height): (u16, u16), header: &str, last_key: &str) {
    let lines: Vec<&str> = screen.lines().collect();
    if width >= 59 && height >= 6 {
        assert!(lines[0].starts_with(header), "{header} at {width}x{height}:\n{screen}");
        assert!(lines[usize::from(height) - 1].contains(last_key), "{last_key} at {width}x{height}:\n{screen}");
    }
}

#[test]
fn every_size_draws_with_its_header_and_key_bar() {
    let rig = |name, keys| {
        let mut rig = Rig::example(name, SIZES[0]);
        rig.keys(keys);
        rig
    };
    let mut moving = [rig("nim-tour", "..x\x1b"), rig("nim", "1\nc1c<<<2c1\x1b")];
    let mut with_help = rig("sort", "3 1\nc?");
    let mut with_command = rig("guess", ":print 漢");
    let mut picker = picker();
    let mut board = board("1");
    for width in (0..60).chain((60..170).step_by(11)).chain([999]) {
        for height in (0..16).chain((16..50).step_by(5)) {
            let size = (width, height);
            for rig in &mut moving {
                let zoom = if width % 5 == 4 { "z" } else { "" };
                let press =
                    |rig: &mut Rig, code: KeyCode| rig.app.handle(Event::Input(Input::Key(code.into())), rig.now);
                press(rig, KeyCode::Esc);
                for _ in 0..(width + height) % 6 {
                    press(rig, KeyCode::Tab);
                }
                for key in zoom.chars() {
                    press(rig, KeyCode::Char(key));
                }
                assert_framed(&picture(size, COLOUR, |frame| rig.app.draw(frame)), size, " nim", "? help  q quit");
            }
            assert_framed(&picture(size, COLOUR, |frame| with_help.app.draw(frame)), size, " ", "Esc close");
            assert_framed(&picture(size, COLOUR, |frame| with_command.app.draw(frame)), size, " guess", ":print 漢");
            assert_framed(&picture(size, COLOUR, |frame| picker.draw(frame)), size, " astep", "Enter open  q quit");
            assert_framed(&picture(size, COLOUR, |frame| board.draw(frame)), size, " You claim", "R restart  q quit");
        }
    }
}

/// After any input, the header tells the step that the debugger is at.
#[test]
fn random_keys_and_clicks_keep_the_screen_true() {
    let codes: Vec<KeyCode> = help::bindings().flat_map(|binding| binding.keys).copied().collect();
    let kinds = [
        MouseEventKind::Down(MouseButton::Left),
        MouseEventKind::Drag(MouseButton::Left),
        MouseEventKind::ScrollUp,
        MouseEventKind::ScrollDown,
    ];
    check(40, |random| {
        let width = 10 + random.below(150) as u16;
        let height = 3 + random.below(45) as u16;
        let source = Sketch::random(random, 12, OPERATIONS.len()).text();
        let mut rig = Rig::of(debugger(&source, Destination::Nowhere), (width, height));
        rig.keys("1\n");
        for _ in 0..150 {
            let column = random.below(width.into()) as u16;
            let row = random.below(height.into()) as u16;
            let mouse = MouseEvent { kind: random.of(&kinds), column, row, modifiers: KeyModifiers::NONE };
            rig.give(if random.one_in(4) { Input::Mouse(mouse) } else { Input::Key(random.of(&codes).into()) });
            let screen = rig.tick();
            let timeline = rig.worker.debugger().timeline();
            assert_eq!(rig.app.view().position, timeline.position());
            let header = screen.lines().next().unwrap();
            let places = match timeline.step() {
                START => vec!["start ·".to_string()],
                step => vec![
                    format!("  step {step} ·"),
                    format!("· step {step} ·"),
                    format!("computational step {} ·", timeline.stepper().computational_steps()),
                ],
            };
            assert!(width < 100 || places.iter().any(|place| header.contains(place)), "{places:?} in {header}");
            assert!(!header.contains("working"), "{header}");
        }
    });
}

#[test]
fn no_key_is_bound_twice() {
    let mut seen = std::collections::HashSet::new();
    for code in help::bindings().flat_map(|binding| binding.keys) {
        assert!(seen.insert(code), "{code:?}");
    }
}

#[test]
fn a_question_mark_is_typed_only_where_a_string_can_start() {
    let opens_help = |types: &str| {
        let source = format!("algorithm a {types} state {{ n: Nat }} ini(x) {{ n := 0 }} graph {{ ini -> fin }}");
        Rig::of(debugger(&source, Destination::Nowhere), SIZES[0]).keys("?").contains("Running")
    };
    assert!(!opens_help("input Str"));
    assert!(!opens_help("input List<(Str, Int)>"));
    assert!(opens_help("input Int"));
    assert!(opens_help("input (Street: Int, number: Int)"));
}

#[test]
fn ascii_and_no_color_leave_nothing_else() {
    for (name, keys) in
        [("nim-tour", ".x"), ("sort", "3 1 2\n:step 7\nv"), ("nim", "9"), ("nim", "1\n?"), ("queens", "c1c<<<<2")]
    {
        for size in SIZES {
            let mut rig = Rig::example(name, size);
            rig.keys(keys);
            for signs in [Signs::Ascii, Signs::AsciiOutsideStrings] {
                let screen = picture(size, Look { signs, has_colour: false, ..COLOUR }, |frame| rig.app.draw(frame));
                assert!(screen.is_ascii(), "{screen}");
            }
        }
    }
}

#[test]
fn an_open_input_takes_the_focus_and_a_recorded_one_does_not() {
    let mut rig = Rig::example("nim", SIZES[0]);
    assert!(rig.keys("3").contains("✗ 3 is outside 1..2"));
    assert!(rig.keys("\x1b?").contains("Help"));
    rig.give(Input::Key(KeyCode::Esc.into()));
    rig.keys("i~\nc1c~~\nc");
    assert_eq!(rig.app.view().exchanges.last(), Some(&Exchange::Input("2".into())));
    assert!(rig.keys("<<<").contains("2 ◆ recorded"));
    rig.keys(" ");
    assert_eq!((rig.app.view().stage_name, rig.app.view().branches.len()), ("interaction", 1));
}

#[test]
fn the_mouse_chooses_sets_breakpoints_selects_rows_and_scrolls() {
    let mut rig = Rig::example("nim", SIZES[1]);
    let click = MouseEventKind::Down(MouseButton::Left);
    rig.keys("1\nc");
    assert!(rig.mouse(click, "heap := max(heap - 2, 0)  │").contains("at take2"));
    assert!(rig.mouse(click, "empty@machine").contains("●empty@machine"));
    assert!(rig.keys("c").contains("breakpoint 1"));
    assert!(rig.mouse(click, "1 ini").contains("step 1 "));
    let mut rig = Rig::example("collatz", SIZES[0]);
    let before = rig.keys("27\nc");
    let after = rig.mouse(MouseEventKind::ScrollUp, "336 fin");
    assert!(before.contains("┃336") && after.contains("333 ") && !after.contains("┃336"), "{after}");
}

#[test]
fn one_mark_says_where_the_run_stands() {
    let screen = Rig::example("nim", SIZES[1]).keys("1\nc1<2<<");
    assert!(screen.contains("branch 2") && screen.contains("Source"), "{screen}");
    assert_eq!(screen.matches('▸').count(), 1, "{screen}");
}

#[test]
fn the_state_pane_shows_a_far_change() {
    let text = format!(
        "algorithm far  state {{ s: Str = \"{} end\", q: List<Int> = list(100..999) }}
         op add {{ s := s ++ \"!\" }}  op insert {{ q := take(q, 500) ++ [1] ++ drop(q, 500) }}
         graph {{ ini -> add -> insert -> fin }}",
        "word ".repeat(200)
    );
    let mut rig = Rig::of(debugger(&text, Destination::Nowhere), SIZES[1]);
    let screen = rig.keys("  ");
    assert!(screen.contains("* …\"") && screen.contains("end!\""), "{screen}");
    let screen = rig.keys(" ");
    assert!(screen.contains("│ 599│  *1│ 600│"), "{screen}");
}

#[test]
fn playing_waits_at_an_open_decision_and_pauses_at_notes_and_breakpoints() {
    let mut rig = Rig::example("nim", SIZES[0]);
    rig.keys("1\n:break outp\np");
    assert_eq!(rig.wait(9), 2);
    rig.keys("1");
    assert_eq!(rig.wait(9), 5);
    assert!(!rig.settle().contains("p pause"));
    rig.keys("\x1bP");
    assert_eq!(rig.wait(9), 0);
    let mut tour = Rig::example("euclid-tour", SIZES[0]);
    tour.keys("...++++++++p");
    assert_eq!(tour.wait(9), 11);
}

#[test]
fn a_command_that_is_typed_during_long_work_keeps_its_letters() {
    let mut rig = Rig::example("jugs", SIZES[0]);
    for key in " :break pick".chars() {
        rig.app.handle(Event::Input(Input::Key(KeyCode::Char(key).into())), rig.now);
        rig.now += Duration::from_secs(1);
    }
    let screen = rig.settle();
    assert!(screen.contains(":break pick"), "{screen}");
}

#[test]
fn the_first_answer_to_a_key_is_whole_when_nothing_is_slow() {
    let mut rig = Rig::example("collatz", SIZES[0]);
    rig.keys("27\n");
    rig.worker.request_waits.raise();
    rig.worker.answer(Request::Play(50));
    let Ok(Event::Update(Update::Done { view, .. })) = rig.events.try_recv() else { panic!("no answer") };
    assert!(view.is_whole && view.rows.last().unwrap().step == 50);
}

#[test]
fn computational_steps_pass_through_predicates_in_both_directions() {
    let mut rig = Rig::example("collatz", SIZES[1]);
    let screen = rig.keys("6\nt   ");
    assert!(
        screen.contains("computational step 3")
            && screen.contains("2 halve   n 6 → 3, rounds 0 → 1")
            && !screen.contains("even    yes"),
        "{screen}"
    );
    assert_eq!(rig.wait(0), 7);
    assert!(rig.keys("<").contains("computational step 2"));
    assert_eq!(rig.wait(0), 4);
}

#[test]
fn the_run_pane_reaches_any_step_of_a_hundred_million() {
    let mut rig = Rig::of(
        debugger("algorithm a state { n: Nat } op up { n := n + 1 } graph { ini -> up -> up }", Destination::Nowhere),
        SIZES[1],
    );
    assert!(rig.keys(":step 100_000_000\n:goto 54321000\n").contains("54321001 up   n 54320999 → 54321000"));
}

#[test]
fn a_change_deep_in_a_long_list_is_in_view_and_the_list_can_be_opened() {
    let text = "algorithm a state { xs: List<Int> } ini() { xs := 0..<1_000_000 } op put { xs[654_321] := -1 } graph { ini -> put -> fin }";
    let mut rig = Rig::of(debugger(text, Destination::Nowhere), SIZES[1]);
    let screen = rig.keys("  ");
    assert!(screen.contains("654320│    *-1│ 654322"), "{screen}");
    assert!(rig.keys("o5~").contains("500001  500001"));
}

#[test]
fn control_characters_are_shown_escaped() {
    let text = "algorithm a input Str output Str state { s: Str } # \u{1b}[2J\nini(x) { s := x ++ \"\\u{1b}[31m漢\" } fin = s graph { ini -> fin }";
    let mut rig = Rig::of(debugger(text, Destination::Nowhere), SIZES[1]);
    rig.give(Input::Paste("q\u{7}\n".into()));
    let screen = rig.keys(" v");
    assert!(
        screen.contains("\"q\\\\u{7}\\u{1b}[31m漢") && !screen.replace('\n', "").contains(char::is_control),
        "{screen}"
    );
}

#[test]
fn the_manual_lists_every_key_and_command() {
    let manual = concat!(include_str!("../../docs/commands.md"), include_str!("../../docs/debugger.md"));
    for binding in help::bindings() {
        assert!(manual.contains(&format!("| `{}` | {} |", binding.shown, binding.summary)), "{}", binding.shown);
    }
    for verb in crate::debugger::Verb::all() {
        assert!(manual.contains(&format!("`{}`", verb.form().replace('|', "\\|"))), "{}", verb.form());
    }
}
