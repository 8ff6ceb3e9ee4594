//! The real app on a test backend, with the worker called in line so that every frame is repeatable.

use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use crossterm::event::{Event as Input, KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::backend::TestBackend;
use ratatui::{Frame, Terminal};

use super::app::{App, Effect};
use super::terminal::Event;
use super::theme::Look;
use super::worker::Worker;
use super::{duel, keys, panes, picker};
use crate::analysis::compare::{Options, Relation, compare};
use crate::debugger::Debugger;
use crate::debugger::tests::{SEEDED, debugger};
use crate::load::{File, examples};
use crate::session::Wish;
use crate::testing::{OPERATIONS, Sketch, seeds};

const COLOUR: Look = Look { ascii: false, has_colour: true };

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
        let ((sender, events), interrupt) = (channel(), debugger.interrupt());
        let mut worker = Worker::new(debugger, sender);
        let mut rig =
            Rig { app: App::new(worker.first_view(), vec![], interrupt), worker, events, size, now: Instant::now() };
        rig.app.window.looks_ahead = false;
        rig.settle();
        rig
    }

    fn example(name: &str, size: (u16, u16)) -> Rig {
        let opened = File::read(format!("example:{name}").as_ref())
            .and_then(|file| file.open(&[], Wish::Nowhere, &Default::default()));
        let (opened, recorder) = opened.ok().unwrap();
        Rig::of(Debugger::new(opened.session, recorder, SEEDED), size)
    }

    fn settle(&mut self) -> String {
        loop {
            let screen = picture(self.size, COLOUR, |frame| panes::draw(&mut self.app, frame));
            let effects = self.app.take_effects();
            if effects.is_empty() {
                return screen;
            }
            for effect in effects {
                if let Effect::Ask(request) = effect {
                    self.worker.nudge.raise();
                    self.worker.answer(request);
                }
            }
            self.worker.nudge.clear();
            self.worker.catch_up();
            self.events.try_iter().for_each(|event| self.app.handle(event, self.now));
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
        keys.chars().for_each(|key| drop(self.give(Input::Key(code(key).into()))));
        self.settle()
    }

    fn mouse(&mut self, kind: MouseEventKind, on: &str) -> String {
        let screen = self.settle();
        let (row, line) = (0..)
            .zip(screen.lines())
            .find(|line| line.1.contains(on))
            .unwrap_or_else(|| panic!("no {on} in\n{screen}"));
        let column = line[..line.find(on).unwrap()].chars().count() as u16 + 1;
        self.give(Input::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }))
    }

    fn look_ahead(&mut self) -> String {
        self.app.window.looks_ahead = true;
        self.settle();
        while self.app.outcomes.len() < self.app.view.next.options.len() {
            self.app.handle(self.events.recv_timeout(Duration::from_secs(60)).unwrap(), self.now);
        }
        self.settle()
    }

    fn wait(&mut self, ticks: usize) -> i64 {
        for _ in 0..ticks {
            self.now += Duration::from_secs(1);
            self.app.handle(Event::Tick, self.now);
            self.settle();
        }
        self.app.view.position.step
    }
}

const SIZES: [(u16, u16); 2] = [(80, 24), (140, 45)];

#[test]
fn screens() {
    for size in SIZES {
        let name = |what: &str| format!("{what}_{}x{}", size.0, size.1);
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
        insta::assert_snapshot!(name("fault"), Rig::of(debugger(fault, Wish::Nowhere), size).keys("c"));
        let mut picker = picker::Picker::new("no such folder".as_ref());
        picker.preview = Some(picker::preview(&picker.path(), || ()));
        insta::assert_snapshot!(name("picker"), picture(size, COLOUR, |frame| picker.draw(frame)));
        insta::assert_snapshot!(name("duel"), picture(size, COLOUR, |frame| board("1").draw(frame)));
    }
}

fn board(keys: &str) -> duel::Board {
    let (pair, relation) = (
        ["late", "early"].map(|name| crate::algorithm::Algorithm::of(examples::find(name).unwrap())),
        Relation::AlgorithmicallySimulated,
    );
    let budget = crate::analysis::Budget::new(&Default::default());
    let comparison = compare(&pair, &Options { examine: Some(relation), ..Options::default() }, &budget).unwrap();
    let mut board = duel::Board::new(comparison.into_duel(relation, &budget).unwrap(), relation, || ());
    keys.chars().for_each(|key| assert!(board.take(&Input::Key(KeyCode::Char(key).into()))));
    board
}

#[test]
fn every_size_draws() {
    let mut rigs = [("nim-tour", "..x"), ("nim", "1\nc1c<<<2c1"), ("sort", "3 1\nc?"), ("guess", ":print 漢")].map(
        |(name, keys)| {
            let mut rig = Rig::example(name, SIZES[0]);
            rig.keys(keys);
            rig
        },
    );
    let (mut picker, mut board) = (picker::Picker::new("no such folder".as_ref()), board("1"));
    picker.preview = Some(picker::preview(&picker.path(), || ()));
    let (widths, heights) = ((0..60).chain((60..170).step_by(11)).chain([999]), (0..16).chain((16..50).step_by(5)));
    for size in widths.flat_map(|width| heights.clone().map(move |height| (width, height))) {
        for rig in &mut rigs {
            rig.app.is_zoomed = size.0 % 5 == 4;
            rig.app.focus = rig.app.focus.after(1);
            assert!(picture(size, COLOUR, |frame| panes::draw(&mut rig.app, frame)).lines().count() <= size.1.into());
        }
        picture(size, COLOUR, |frame| picker.draw(frame));
        picture(size, COLOUR, |frame| board.draw(frame));
    }
}

#[test]
fn random_keys_and_clicks_keep_the_screen_true() {
    let codes: Vec<KeyCode> =
        keys::GROUPS.iter().flat_map(|group| group.1).flat_map(|binding| binding.1).copied().collect();
    let kinds = [
        MouseEventKind::Down(MouseButton::Left),
        MouseEventKind::Drag(MouseButton::Left),
        MouseEventKind::ScrollUp,
        MouseEventKind::ScrollDown,
    ];
    for mut random in seeds(40) {
        let size = (10 + random.below(150) as u16, 3 + random.below(45) as u16);
        let mut rig = Rig::of(debugger(&Sketch::random(&mut random, 12, OPERATIONS.len()).text(), Wish::Nowhere), size);
        rig.keys("1\n");
        for _ in 0..150 {
            let (column, row) = (random.below(size.0.into()) as u16, random.below(size.1.into()) as u16);
            let mouse =
                Input::Mouse(MouseEvent { kind: random.of(&kinds), column, row, modifiers: KeyModifiers::NONE });
            rig.give(if random.one_in(4) { mouse } else { Input::Key(random.of(&codes).into()) });
            rig.wait(1);
            assert!(rig.app.busy.is_none() && rig.app.view.position.step <= rig.app.view.end);
        }
    }
}

#[test]
fn ascii_and_no_color_leave_nothing_else() {
    for (name, keys) in
        [("nim-tour", ".x"), ("sort", "3 1 2\n:step 7\nv"), ("nim", "9"), ("nim", "1\n?"), ("queens", "c1c<<<<2")]
    {
        for size in SIZES {
            let mut rig = Rig::example(name, size);
            rig.keys(keys);
            let screen =
                picture(size, Look { ascii: true, has_colour: false }, |frame| panes::draw(&mut rig.app, frame));
            assert!(screen.is_ascii(), "{screen}");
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
    assert_eq!(rig.app.view.exchanges.last().unwrap().2, "2");
    assert!(rig.keys("<<<").contains("2 ◆ recorded"));
    rig.keys(" ");
    assert_eq!((rig.app.view.kind, rig.app.view.branches.len()), ("interaction", 1));
}

#[test]
fn the_mouse_chooses_sets_breakpoints_selects_rows_and_scrolls() {
    let (mut rig, click) = (Rig::example("nim", SIZES[1]), MouseEventKind::Down(MouseButton::Left));
    rig.keys("1\nc");
    assert!(rig.mouse(click, " take2 │").contains("at take2"));
    assert!(rig.mouse(click, "empty@machine").contains("●empty@machine"));
    assert!(rig.keys("c").contains("breakpoint 1"));
    assert!(rig.mouse(click, "1 ini").contains("step 1 "));
    let mut rig = Rig::example("collatz", SIZES[0]);
    let (before, after) = (rig.keys("27\nc"), rig.mouse(MouseEventKind::ScrollUp, "336 fin"));
    assert!(before.contains("▸336") && after.contains("333 ") && !after.contains("▸336"), "{after}");
}

#[test]
fn playing_waits_at_an_open_decision_and_pauses_at_notes_and_breakpoints() {
    let mut rig = Rig::example("nim", SIZES[0]);
    rig.keys("1\n:break outp\np");
    assert_eq!(rig.wait(9), 2);
    rig.keys("1");
    assert_eq!((rig.wait(9), rig.app.player.direction), (5, 0));
    rig.keys("\x1bP");
    assert_eq!(rig.wait(9), 0);
    let mut tour = Rig::example("euclid-tour", SIZES[0]);
    tour.keys("...++++++++p");
    assert_eq!(tour.wait(9), 11);
}

#[test]
fn the_first_answer_to_a_key_is_whole_when_nothing_is_slow() {
    let mut rig = Rig::example("collatz", SIZES[0]);
    rig.keys("27\n");
    rig.worker.nudge.raise();
    rig.worker.answer(super::worker::Request::Play(50));
    let Ok(Event::Update(super::worker::Update::Done(.., view))) = rig.events.try_recv() else { panic!("no answer") };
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
    assert_eq!((rig.wait(0), rig.keys("<").contains("computational step 2"), rig.wait(0)), (7, true, 4));
}

#[test]
fn the_run_pane_reaches_any_step_of_a_hundred_million() {
    let mut rig = Rig::of(
        debugger("algorithm a state { n: Nat } op up { n := n + 1 } graph { ini -> up -> up }", Wish::Nowhere),
        SIZES[1],
    );
    assert!(rig.keys(":step 100_000_000\n:goto 54321000\n").contains("54321001 up   n 54320999 → 54321000"));
}

#[test]
fn a_change_deep_in_a_long_list_is_in_view_and_the_list_can_be_opened() {
    let text = "algorithm a state { xs: List<Int> } ini() { xs := 0..<1_000_000 } op put { xs[654_321] := -1 } graph { ini -> put -> fin }";
    let mut rig = Rig::of(debugger(text, Wish::Nowhere), SIZES[1]);
    assert!(rig.keys("  ").contains("[…, 654319, 654320, -1, 654322"));
    assert!(rig.keys("o5~").contains("500001  500001"));
}

#[test]
fn control_characters_are_shown_escaped() {
    let text = "algorithm a input Str output Str state { s: Str } # \u{1b}[2J\nini(x) { s := x ++ \"\\u{1b}[31m漢\" } fin = s graph { ini -> fin }";
    let mut rig = Rig::of(debugger(text, Wish::Nowhere), SIZES[1]);
    rig.give(Input::Paste("q\u{7}\n".into()));
    let screen = rig.keys("\n v");
    assert!(
        screen.contains("\"q\\\\u{7}\\u{1b}[31m漢") && !screen.replace('\n', "").contains(char::is_control),
        "{screen}"
    );
}

#[test]
fn the_manual_lists_every_key_and_command() {
    let manual = include_str!("../../docs/commands.md");
    keys::GROUPS
        .iter()
        .flat_map(|group| group.1)
        .for_each(|binding| assert!(manual.contains(&format!("| `{}` | {} |", binding.2, binding.3)), "{}", binding.2));
    crate::debugger::Verb::all().for_each(|verb| {
        assert!(manual.contains(&format!("`{}`", verb.form().replace('|', "\\|"))), "{}", verb.form())
    });
}

/// Runs itself again in a pseudo-terminal, to panic there.
#[cfg(unix)]
#[test]
fn the_terminal_is_restored_after_a_panic() {
    if std::env::var_os("ASTEP_TEST_PANIC").is_some() {
        let _screen = super::terminal::Screen::open(false).ok().unwrap();
        std::thread::spawn(|| panic!("on purpose")).join().unwrap();
    }
    let pty = portable_pty::native_pty_system().openpty(portable_pty::PtySize::default()).unwrap();
    let (mut command, modes) =
        (portable_pty::CommandBuilder::new(std::env::current_exe().unwrap()), pty.master.get_termios());
    command.args(["the_terminal_is_restored_after_a_panic", "--nocapture"]);
    command.env("ASTEP_TEST_PANIC", "1");
    let (mut child, mut output) = (pty.slave.spawn_command(command).unwrap(), vec![]);
    drop(pty.slave);
    let _ = std::io::Read::read_to_end(&mut pty.master.try_clone_reader().unwrap(), &mut output);
    let mut parser = vt100::Parser::default();
    parser.process(&output);
    assert_eq!(child.wait().unwrap().exit_code(), 101);
    assert!(String::from_utf8_lossy(&output).contains("\x1b[?1049h") && !parser.screen().alternate_screen());
    assert_eq!(
        (parser.screen().mouse_protocol_mode(), pty.master.get_termios()),
        (vt100::MouseProtocolMode::None, modes)
    );
    assert!(parser.screen().contents().contains("on purpose"));
}
