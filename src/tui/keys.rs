//! How a part of the screen declares a key, and the key bar that offers the keys that apply now.

use crossterm::event::KeyCode;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use super::targets::Targets;
use super::text::{put, span};
use super::theme;
use crate::sort::Sort;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    Backwards,
    Forwards,
}

impl Direction {
    pub fn sign(self) -> isize {
        match self {
            Direction::Backwards => -1,
            Direction::Forwards => 1,
        }
    }
}

/// Keys that do one thing, with their line in the help. No key is in two bindings.
pub struct Binding {
    pub keys: &'static [KeyCode],
    /// How the help writes the keys.
    pub shown: &'static str,
    pub summary: &'static str,
    /// It needs no debugger, so it does not wait for long work to end.
    pub acts_while_busy: bool,
}

impl Binding {
    pub const fn new(keys: &'static [KeyCode], shown: &'static str, summary: &'static str) -> Binding {
        Binding { keys, shown, summary, acts_while_busy: false }
    }

    pub const fn even_while_busy(self) -> Binding {
        Binding { acts_while_busy: true, ..self }
    }

    pub fn has(&self, code: KeyCode) -> bool {
        self.keys.contains(&code)
    }

    /// Which of its keys this is.
    pub fn index(&self, code: KeyCode) -> Option<usize> {
        self.keys.iter().position(|&key| key == code)
    }

    /// The first key goes backwards, and the others forwards.
    pub fn direction(&self, code: KeyCode) -> Option<Direction> {
        self.index(code).map(|index| if index == 0 { Direction::Backwards } else { Direction::Forwards })
    }
}

/// A key as the key bar offers it.
#[derive(Clone, Copy)]
pub struct Hint {
    shown: &'static str,
    label: &'static str,
    /// What a click on it presses.
    click: Option<KeyCode>,
}

impl Hint {
    pub const fn key(shown: &'static str, label: &'static str, click: KeyCode) -> Hint {
        Hint { shown, label, click: Some(click) }
    }

    /// For a key that is written as the one character that it types.
    pub fn letter(shown: &'static str, label: &'static str) -> Hint {
        Hint::key(shown, label, KeyCode::Char(shown.parse().expect("a letter is one character")))
    }

    /// A click on it does nothing.
    pub const fn inert(shown: &'static str, label: &'static str) -> Hint {
        Hint { shown, label, click: None }
    }

    /// With the gap to the next.
    fn width(&self) -> u16 {
        (self.shown.width() + 1 + self.label.width()) as u16 + GAP
    }
}

const GAP: u16 = 2;

/// The order of the debugger's key bar, the most useful first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    NextNote,
    WhilePlaying,
    Round,
    Step,
    Answer,
    Back,
    Continue,
    FocusedPane,
    Calls,
    Random,
    Break,
    Command,
    Graph,
    Frame,
    Play,
    Branch,
    Panes,
    Bodies,
    Edit,
    Odds,
    Always,
}

/// The hints that the parts of the screen offer, in any order.
#[derive(Default)]
pub struct Hints {
    offered: Vec<(Rank, Hint)>,
}

impl Hints {
    pub fn offer(&mut self, rank: Rank, hint: Hint) {
        self.offered.push((rank, hint));
    }

    /// Hints of one rank stay in the order in which they were offered.
    pub fn ranked(mut self) -> Vec<Hint> {
        self.offered.order_by(|&(rank, _)| rank);
        self.offered.into_iter().map(|(_, hint)| hint).collect()
    }
}

fn width_of(hints: &[Hint]) -> u16 {
    hints.iter().map(Hint::width).sum()
}

/// The last two always stay.
fn fitting(mut hints: Vec<Hint>, width: u16) -> Vec<Hint> {
    while hints.len() > 2 && width_of(&hints) > width + 1 {
        hints.remove(hints.len() - 3);
    }
    hints
}

/// Draws a line, and at the right the hints that it leaves room for.
pub fn draw_bar_after(buffer: &mut Buffer, area: Rect, line: Line<'static>, hints: Vec<Hint>) -> Targets<KeyCode> {
    let free = area.width.saturating_sub(line.width() as u16 + 2 * GAP);
    put(buffer, area, line);
    let hints = fitting(hints, free);
    let width = width_of(&hints);
    if width > free + 1 {
        return Targets::default();
    }
    draw_bar(buffer, Rect { x: area.right() - width, width, ..area }, hints)
}

/// Draws as many hints as fit. Returns what a click on the bar presses.
pub fn draw_bar(buffer: &mut Buffer, area: Rect, hints: Vec<Hint>) -> Targets<KeyCode> {
    let hints = fitting(hints, area.width);
    let mut targets = Targets::default();
    let mut x = area.x + 1;
    for hint in hints {
        let place = Rect { x, width: hint.width() - GAP, ..area }.intersection(area);
        put(buffer, place, vec![span(hint.shown, theme::CURRENT), span(format!(" {}", hint.label), theme::PLAIN)]);
        if let Some(code) = hint.click {
            targets.add(place, code);
        }
        x += hint.width();
    }
    targets
}
