//! `compare --open`: both algorithms side by side, stepping together as a game.

use std::ops::ControlFlow;
use std::sync::Arc;

use crossterm::event::{Event as Input, KeyCode};
use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::camera::Camera;
use super::drawings::Drawings;
use super::keys::{self, Hint};
use super::menu::{Gesture, gesture};
use super::scene::{Request, Scene};
use super::targets::Targets;
use super::terminal::{self, Event, Reading, Screen};
use super::text::{self, Title, halves, moved, padded, put, put_right, row, span, wrap};
use super::theme;
use crate::algorithm::VertexId;
use crate::analysis::compare::{Attackers, Duel, Move, Player, Relation, Side, Sides, Turn};
use crate::console::{Console, Failure};
use crate::debugger::list_run;
use crate::diagram::{Focus, Marks};
use crate::interrupt::Interrupt;

use crate::run::Script;
use crate::timeline::Timeline;
use crate::words::side_by_side;

/// The least width for the input and the step in the header, and for the list of rounds.
const WIDTH_FOR_PLACE: u16 = 100;
const WIDTH_FOR_ROUNDS: u16 = 110;
/// Of each value in that list.
const VALUE_WIDTH: usize = 24;

pub fn duel(duel: Duel, console: &mut Console) -> Result<(), Failure> {
    console.flush();
    let mut screen = Screen::open(terminal::look(console))?;
    let mut board = Board::new(duel, screen.waker());
    loop {
        screen.draw(|frame| board.draw(frame))?;
        let flow = match screen.next(None, Reading::Allowed) {
            Event::Input(input) => board.take(&input),
            Event::Closed => ControlFlow::Break(()),
            Event::Tick | Event::Update(_) | Event::SourceSaved => ControlFlow::Continue(()),
        };
        if flow.is_break() {
            return Ok(());
        }
    }
}

pub struct Board {
    duel: Duel,
    sides: Sides<Half>,
    standing: Standing,
    /// An index into the moves.
    selected: usize,
    targets: Targets<usize>,
}

/// The part of the screen that shows one side.
struct Half {
    drawings: Arc<Drawings>,
    scene: Scene,
    camera: Camera,
}

/// How the game stands. It is worked out after each move, so that drawing only reads.
struct Standing {
    turn: Turn,
    can_hold: bool,
    moves: Vec<Move>,
    /// `None` for a side whose run cannot be replayed.
    states: Sides<Option<SideState>>,
    /// For each answered step, what it did in A and in B.
    rounds: Vec<[String; 2]>,
}

struct SideState {
    description: String,
    vertex: VertexId,
    last_edge: Option<(VertexId, VertexId)>,
}

impl Standing {
    fn of(duel: &Duel, sides: &Sides<Half>) -> Standing {
        Standing {
            turn: duel.turn(),
            can_hold: duel.can_hold(),
            moves: duel.moves(),
            states: Sides::from_fn(|side| sides[side].state_after(&duel.script(side))),
            rounds: rounds(duel),
        }
    }
}

fn rounds(duel: &Duel) -> Vec<[String; 2]> {
    let kind = duel.relation().steps().expect("a game is about a relation of steps");
    let runs = Sides::from_fn(|side| {
        let mut run = vec![];
        list_run(duel.algorithm(side), &duel.script(side), kind, |_| true, |listed| run.push(listed));
        run
    });
    let algorithms = Side::BOTH.map(|side| &**duel.algorithm(side));
    runs.a.iter().zip(&runs.b).map(|(a, b)| side_by_side([a, b], algorithms, VALUE_WIDTH)).collect()
}

impl Half {
    fn state_after(&self, script: &Script) -> Option<SideState> {
        let timeline = Timeline::of(&self.drawings.algorithm, script, &Interrupt::default()).ok()?;
        let stepper = timeline.stepper();
        Some(SideState {
            description: stepper.describe(40).in_words(),
            vertex: stepper.control().current_vertex(),
            last_edge: stepper.last_edge(),
        })
    }

    fn draw(&mut self, buffer: &mut Buffer, area: Rect, side: Side, state: &SideState) {
        let graph = Rect { height: area.height.saturating_sub(2), ..area };
        let title = format!("{side}: {}", self.drawings.algorithm.source.name);
        let inside = text::frame(buffer, graph, Title::Plain(&title));
        let below = Rect { y: graph.bottom().saturating_sub(1), height: area.height.min(3), ..area };
        let below = text::frame(buffer, below, Title::Plain("State"));
        put(buffer, below, span(&state.description, theme::BOLD));
        let focus = Focus { vertex: state.vertex, pending: &[] };
        if !inside.is_empty()
            && let Ok(shot) = self.scene.shoot(&self.drawings, Request::fullest(inside.as_size()), focus)
        {
            let marks = Marks { current: Some(state.vertex), taken: state.last_edge, ..Marks::default() };
            self.camera.show(buffer, inside, &shot.diagram, &marks, None);
        }
    }
}

fn claim(relation: Relation) -> String {
    match relation.attackers() {
        Attackers::OnlyA => format!("A is {relation} by B"),
        Attackers::Both => format!("A is {relation} to B"),
    }
}

impl Board {
    /// `wake` is called when the layout of a large graph is ready.
    pub fn new(duel: Duel, wake: impl Fn() + Clone + Send + 'static) -> Board {
        let sides = Sides::from_fn(|side| Half {
            drawings: Drawings::new(duel.algorithm(side), wake.clone()),
            scene: Scene::default(),
            camera: Camera::default(),
        });
        let standing = Standing::of(&duel, &sides);
        Board { duel, sides, standing, selected: 0, targets: Targets::default() }
    }

    /// Breaks when the user quits.
    pub fn take(&mut self, input: &Input) -> ControlFlow<()> {
        match gesture(input, &self.targets) {
            Some(Gesture::Quit) => return ControlFlow::Break(()),
            Some(Gesture::Click(index)) => {
                self.play(index);
                self.take_stock();
            }
            Some(Gesture::Key(code)) => self.press(code),
            None => {}
        }
        ControlFlow::Continue(())
    }

    fn press(&mut self, code: KeyCode) {
        let input = self.duel.input();
        match code {
            KeyCode::Up => return self.select(-1),
            KeyCode::Down => return self.select(1),
            KeyCode::Enter | KeyCode::Right | KeyCode::Char(' ') => self.play(self.selected),
            KeyCode::Char(digit @ '1'..='9') => self.play(digit as usize - '1' as usize),
            KeyCode::Left | KeyCode::Backspace => self.duel.back(),
            KeyCode::Char('s') => self.duel.swap_roles(),
            KeyCode::Char('R') | KeyCode::Home => self.duel.start(input),
            KeyCode::Char(']') => self.duel.start(input + 1),
            KeyCode::Char('[') => self.duel.start(input + self.duel.inputs() - 1),
            _ => return,
        }
        self.take_stock();
    }

    fn select(&mut self, by: isize) {
        self.selected = moved(self.selected, by, self.standing.moves.len());
    }

    fn play(&mut self, index: usize) {
        if let Some(chosen) = self.standing.moves.get(index) {
            self.duel.play(chosen);
        }
    }

    fn take_stock(&mut self) {
        self.standing = Standing::of(&self.duel, &self.sides);
        self.selected = 0;
    }

    pub fn draw(&mut self, frame: &mut Frame) {
        let screen = frame.area();
        let buffer = frame.buffer_mut();
        self.draw_header(buffer, row(screen, 0));
        let body = text::body(screen);
        let upper = Rect { height: body.height - body.height / 3, ..body };
        let lower = Rect { y: upper.bottom(), height: body.height / 3, ..body };
        for (side, area) in Side::BOTH.into_iter().zip(halves(upper)) {
            if let Some(state) = &self.standing.states[side] {
                self.sides[side].draw(buffer, area, side, state);
            }
        }
        let [turn, rounds] = if screen.width >= WIDTH_FOR_ROUNDS { halves(lower) } else { [lower, Rect::ZERO] };
        self.draw_turn(buffer, turn);
        self.draw_rounds(buffer, rounds);
        keys::draw_bar(buffer, text::bar(screen), self.hints());
    }

    fn hints(&self) -> Vec<Hint> {
        let mut hints = vec![];
        if !self.standing.moves.is_empty() {
            hints.push(Hint::inert("1-9", "move"));
        }
        hints.extend([
            Hint::inert("←", "back"),
            Hint::inert("s", "swap roles"),
            Hint::inert("[ ]", "other input"),
            Hint::inert("↑↓", "select"),
            Hint::inert("R", "restart"),
            Hint::inert("q", "quit"),
        ]);
        hints
    }

    fn draw_header(&self, buffer: &mut Buffer, area: Rect) {
        let who = match self.duel.user() {
            Player::Defender => " You claim: ",
            Player::Attacker => " The program claims: ",
        };
        put(buffer, area, vec![span(who, theme::CURRENT), span(claim(self.duel.relation()), theme::PLAIN)]);
        if area.width >= WIDTH_FOR_PLACE {
            let place = format!("input {}/{} · step {} ", self.duel.input() + 1, self.duel.inputs(), self.duel.round());
            put_right(buffer, area, span(place, theme::BOLD));
        }
    }

    /// The title of the turn's frame, and what it says above the moves.
    fn prompt(&self) -> (&'static str, Span<'static>) {
        match &self.standing.turn {
            Turn::Attack if self.standing.can_hold => {
                ("Your move", span("Make a step. The program has an answer to each.", theme::PLAIN))
            }
            Turn::Attack => {
                ("Your move", span("Make a step. There is a way to leave the program without an answer.", theme::PLAIN))
            }
            Turn::Answer { attacked } => {
                let text = format!("The program made a step in {attacked}. Answer it in {}.", attacked.other());
                ("Your answer", span(text, theme::PLAIN))
            }
            Turn::Unanswerable(why) => {
                let who = match self.duel.user() {
                    Player::Defender => "You have",
                    Player::Attacker => "The program has",
                };
                ("The claim fails", span(format!("{who} no answer: {why}."), theme::BAD))
            }
            Turn::Ended => ("The runs have ended", span("Every step was answered.", theme::OUTPUT)),
        }
    }

    fn draw_turn(&mut self, buffer: &mut Buffer, area: Rect) {
        let (title, prompt) = self.prompt();
        let inside = text::frame(buffer, area, Title::Focused(title));
        let mut lines = wrap(vec![prompt], inside.width.into(), 0);
        let mut owners = vec![None; lines.len()];
        let mut wanted = 0..0;
        for (index, offered) in self.standing.moves.iter().enumerate() {
            let is_selected = index == self.selected;
            if is_selected {
                wanted = lines.len()..lines.len() + 1;
            }
            let (sign, style) = if is_selected { ("»", theme::PENDING.reversed()) } else { (" ", theme::BOLD) };
            lines.push(Line::from(vec![
                span(format!("{sign}{} ", index + 1), theme::PENDING),
                span(format!("{} steps to", offered.side), style),
                span(format!("  {}", offered.description), theme::PLAIN),
            ]));
            owners.push(Some(index));
        }
        let top = text::scroll_to(0, wanted, inside.height.into(), lines.len());
        let top = text::list(buffer, inside, lines, top);
        self.targets.clear();
        self.targets.add_rows(inside, &owners[top..]);
    }

    fn draw_rounds(&self, buffer: &mut Buffer, area: Rect) {
        let inside = text::frame(buffer, area, Title::Plain("The two runs"));
        let column = usize::from(inside.width).saturating_sub(6) / 2;
        let rounds = &self.standing.rounds;
        let latest = rounds.iter().enumerate().skip(rounds.len().saturating_sub(inside.height.into()));
        let lines = latest.map(|(number, [a, b])| {
            let states = format!("{}  {b}", padded(a, column));
            Line::from(vec![span(format!("{number:>3} "), theme::FAINT), span(states, theme::PLAIN)])
        });
        text::put_lines(buffer, inside, lines);
    }
}
