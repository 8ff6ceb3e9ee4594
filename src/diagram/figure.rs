//! A vertex as a figure: its text, its size and the characters of its outline.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use super::geometry::{Position, Side};
use super::{Counts, Form, body, wrap};
use crate::algorithm::{Algorithm, VertexId};
use crate::interpretation::Role;
use crate::value::{escape_controls, shorten};

/// In characters.
const LONGEST_LINE: usize = 40;
/// The columns that a compact figure keeps for a count such as `×123`.
const ROOM_FOR_A_COUNT: i32 = 4;

#[derive(Clone)]
pub struct Figure {
    pub subject: Subject,
    /// Those that it stands for: none for a heading, and two for a `for`.
    pub vertices: Range<VertexId>,
    /// The role whose outline it has.
    pub role: Role,
    /// The name, then the body if it is shown.
    pub text: Vec<String>,
    /// How many lines the name has. In a program, that is the statement.
    pub name_rows: usize,
    /// The first column.
    pub x: i32,
    /// The first row.
    pub y: i32,
    /// Odd, so that there is a middle column.
    pub width: i32,
    pub height: i32,
    /// Whether it has no top and no bottom.
    pub(super) is_compact: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Subject {
    Step,
    /// It names a `proc` or a process.
    Heading,
    /// It stands for statements that there is no room for.
    Fold,
}

/// Only an operation's box has a heavy form.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Weight {
    Light,
    Heavy,
}

/// One row of an outline.
#[derive(Clone, Copy)]
pub(super) struct OutlineRow {
    /// Columns of the figure that stay free on the left, where its side slants.
    pub left_gap: i32,
    pub right_gap: i32,
    pub left: &'static str,
    pub fill: char,
    pub right: &'static str,
}

impl OutlineRow {
    fn new(left: &'static str, fill: char, right: &'static str) -> OutlineRow {
        OutlineRow { left_gap: 0, right_gap: 0, left, fill, right }
    }

    fn with_gaps(self, left_gap: i32, right_gap: i32) -> OutlineRow {
        OutlineRow { left_gap, right_gap, ..self }
    }
}

/// A line of text as a canvas can show it.
pub(super) fn printable(line: &str) -> String {
    // A cell holds one character, so those that only modify another cannot be drawn.
    escape_controls(line.trim_end()).chars().filter(|c| c.width() != Some(0)).collect()
}

/// A line of text as a figure of a graph can show it.
pub(super) fn drawable(line: &str) -> String {
    shorten(&printable(line), LONGEST_LINE)
}

/// The columns that a canvas gives a text. It knows no ligatures.
pub(super) fn columns(text: &str) -> i32 {
    text.chars().map(|c| c.width().unwrap_or(1) as i32).sum()
}

impl Figure {
    /// For a vertex of a graph.
    pub(super) fn of_vertex(algorithm: &Algorithm, vertex: VertexId, form: Form) -> Figure {
        let mut text = vec![drawable(&algorithm.graph[vertex].name)];
        let body = if form.has_bodies() { body::lines(algorithm, vertex) } else { vec![] };
        match form {
            _ if body.is_empty() => {}
            Form::Boxes | Form::Compact | Form::Bodies => text.extend(body.iter().map(|line| drawable(line))),
            Form::WrappedBodies { width } => {
                let lines = body.iter().flat_map(|line| wrap::hanging(&printable(line), width));
                text.extend(body::at_most(lines.map(|line| drawable(&line)).collect(), body::MOST_LINES));
            }
            Form::OneLineBodies { width } => text.push(shorten(&drawable(&body::in_one_line(&body)), width as usize)),
            Form::CompactBodies => text[0] = drawable(&format!("{}: {}", text[0], body::in_one_line(&body))),
        }
        Figure::new(Subject::Step, vertex..vertex + 1, algorithm.graph[vertex].role, text, form)
    }

    /// Just wide enough for its text, and not yet placed.
    pub(super) fn new(
        subject: Subject,
        vertices: Range<VertexId>,
        role: Role,
        text: Vec<String>,
        form: Form,
    ) -> Figure {
        let is_compact = form.is_compact();
        let height = text.len() as i32 + if is_compact { 0 } else { 2 };
        let mut figure =
            Figure { subject, vertices, role, text, name_rows: 1, is_compact, x: 0, y: 0, width: 0, height };
        // Each side has its outline and one blank.
        figure.width = figure.text_width() + 2 * (figure.inset() + 1);
        if figure.width % 2 == 0 {
            figure.width += 1;
        }
        figure
    }

    pub(super) fn with_room_for(mut self, counts: Counts) -> Figure {
        if counts == Counts::Within && self.is_compact && self.subject == Subject::Step {
            let lacking = (self.last_line_width() + ROOM_FOR_A_COUNT - self.text_width()).max(0);
            self.width += lacking + lacking % 2;
        }
        self
    }

    /// The vertex that a click on it means.
    pub fn vertex(&self) -> Option<VertexId> {
        (self.subject == Subject::Step).then_some(self.vertices.start)
    }

    /// The columns of its widest line of text.
    pub fn text_width(&self) -> i32 {
        self.text.iter().map(|line| columns(line)).max().expect("a figure has a name")
    }

    /// The columns of its last line, after which a compact figure has its count.
    pub(super) fn last_line_width(&self) -> i32 {
        self.text.last().map_or(0, |line| columns(line))
    }

    /// Columns at each end where no edge can meet the top or the bottom.
    pub(super) fn inset(&self) -> i32 {
        if self.is_compact {
            return columns(self.compact_outline().left);
        }
        match self.role {
            Role::Ini | Role::Operation | Role::Fin => 1,
            Role::Predicate => 2,
            Role::Inp | Role::Outp => 3,
        }
    }

    /// The middle column.
    pub fn centre(&self) -> i32 {
        self.x + self.width / 2
    }

    /// The last column.
    pub(super) fn right(&self) -> i32 {
        self.x + self.width - 1
    }

    /// The row where edges meet its sides.
    pub fn waist(&self) -> i32 {
        self.y + (self.height - 1) / 2
    }

    /// The cell just outside its outline, at its waist.
    pub(super) fn beside(&self, side: Side) -> Position {
        let outline = self.outline(self.waist(), Weight::Light);
        let x = match side {
            Side::Left => self.x + outline.left_gap - 1,
            Side::Right => self.right() - outline.right_gap + 1,
        };
        Position { x, y: self.waist() }
    }

    /// Its outline in row `y` of the diagram, which must be one of its own.
    pub(super) fn outline(&self, y: i32, weight: Weight) -> OutlineRow {
        if self.is_compact && self.height > 1 {
            return self.corners(y);
        }
        if self.is_compact || self.role == Role::Predicate && y == self.waist() {
            return self.compact_outline();
        }
        let row = OutlineRow::new;
        let [top, middle, bottom] = match self.role {
            Role::Ini => [row("╭", '─', "╮"), row("│", ' ', "│"), row("╰", '─', "╯")],
            Role::Fin => [row("╔", '═', "╗"), row("║", ' ', "║"), row("╚", '═', "╝")],
            Role::Operation => match weight {
                Weight::Light => [row("┌", '─', "┐"), row("│", ' ', "│"), row("└", '─', "┘")],
                Weight::Heavy => [row("┏", '━', "┓"), row("┃", ' ', "┃"), row("┗", '━', "┛")],
            },
            Role::Predicate => {
                [row("╱", '▔', "╲"), row("▏", ' ', "▕"), row("╲", '▁', "╱")].map(|row| row.with_gaps(1, 1))
            }
            Role::Inp | Role::Outp => [
                row("╱", '▔', "╱").with_gaps(2, 0),
                row("╱", ' ', "╱").with_gaps(1, 1),
                row("╱", '▁', "╱").with_gaps(0, 2),
            ],
        };
        if y == self.y {
            top
        } else if y == self.y + self.height - 1 {
            bottom
        } else {
            middle
        }
    }

    /// A compact figure of two rows has only the corners of its box.
    fn corners(&self, y: i32) -> OutlineRow {
        let [top, bottom] = match self.role {
            Role::Ini => [("╭", "╮"), ("╰", "╯")],
            Role::Fin => [("╔", "╗"), ("╚", "╝")],
            Role::Operation => [("┌", "┐"), ("└", "┘")],
            Role::Predicate => [("╱", "╲"), ("╲", "╱")],
            Role::Inp | Role::Outp => [("╱", "╱"), ("╱", "╱")],
        };
        let (left, right) = if y == self.y { top } else { bottom };
        OutlineRow::new(left, ' ', right)
    }

    fn compact_outline(&self) -> OutlineRow {
        match self.role {
            _ if self.subject == Subject::Fold => OutlineRow::new("┊", ' ', "┊"),
            Role::Ini => OutlineRow::new("(", ' ', ")"),
            Role::Fin => OutlineRow::new("((", ' ', "))"),
            Role::Operation => OutlineRow::new("[", ' ', "]"),
            Role::Predicate => OutlineRow::new("<", ' ', ">"),
            Role::Inp | Role::Outp => OutlineRow::new("/", ' ', "/"),
        }
    }
}
