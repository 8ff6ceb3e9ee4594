//! A window of cells. Each cell knows what it belongs to, which gives colours and the mouse.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use super::Point;
use super::geometry::Position;
use crate::algorithm::VertexId;

#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub enum Emphasis {
    #[default]
    None,
    /// The edge that the last step took.
    Taken,
    /// An edge that the next step may take.
    Pending,
    /// The vertex where control is.
    Current,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Owner {
    #[default]
    Nobody,
    Vertex(VertexId),
    /// The figure that names a `proc`.
    Heading,
    /// A figure that stands for several statements.
    Fold,
    /// By its place among the lines.
    Edge(usize),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Part {
    /// An outline or a line.
    #[default]
    Stroke,
    Name,
    Body,
    /// The text on an edge.
    Label,
    /// How often a vertex was visited.
    Count,
    Breakpoint,
    /// The number of a pending choice.
    Number,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Cell {
    /// `None` in a blank cell, and under the second half of a wide character.
    pub symbol: Option<char>,
    pub owner: Owner,
    pub part: Part,
    pub emphasis: Emphasis,
}

/// All that a cell gets besides its symbol.
#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub owner: Owner,
    pub part: Part,
    pub emphasis: Emphasis,
}

impl Pen {
    pub fn for_part(self, part: Part) -> Pen {
        Pen { part, ..self }
    }
}

/// It is drawn on in the diagram's own columns and rows. What falls outside the window is dropped.
pub struct Canvas {
    pub(super) columns: Range<i32>,
    pub(super) rows: Range<i32>,
    /// Row by row.
    cells: Vec<Cell>,
}

impl Canvas {
    pub(super) fn new(columns: Range<i32>, rows: Range<i32>) -> Canvas {
        Canvas { cells: vec![Cell::default(); columns.len() * rows.len()], columns, rows }
    }

    /// Counted from the corner of the window. Outside it, all cells are blank.
    pub fn cell(&self, (x, y): Point) -> Cell {
        let at = Position { x: self.columns.start + x, y: self.rows.start + y };
        self.index(at).map_or(Cell::default(), |index| self.cells[index])
    }

    fn index(&self, at: Position) -> Option<usize> {
        if !self.columns.contains(&at.x) || !self.rows.contains(&at.y) {
            return None;
        }
        Some((at.y - self.rows.start) as usize * self.columns.len() + (at.x - self.columns.start) as usize)
    }

    /// Those of `columns` that are in the window.
    pub(super) fn visible_columns(&self, columns: Range<i32>) -> Range<i32> {
        columns.start.max(self.columns.start)..columns.end.min(self.columns.end)
    }

    pub(super) fn visible_rows(&self, rows: Range<i32>) -> Range<i32> {
        rows.start.max(self.rows.start)..rows.end.min(self.rows.end)
    }

    pub(super) fn symbol(&self, at: Position) -> Option<char> {
        self.cells[self.index(at)?].symbol
    }

    /// Needs a symbol that is one column wide.
    pub(super) fn put(&mut self, at: Position, symbol: char, pen: Pen) {
        self.set(at, Some(symbol), pen);
    }

    fn set(&mut self, at: Position, symbol: Option<char>, Pen { owner, part, emphasis }: Pen) {
        if let Some(index) = self.index(at) {
            self.cells[index] = Cell { symbol, owner, part, emphasis };
        }
    }

    /// Changes a cell's symbol, and leaves it with its owner.
    pub(super) fn replace_symbol(&mut self, at: Position, symbol: char) {
        if let Some(index) = self.index(at) {
            self.cells[index].symbol = Some(symbol);
        }
    }

    /// A wide character that the window cuts in half becomes a space.
    pub(super) fn write(&mut self, start: Position, text: &str, pen: Pen) {
        let mut first = start;
        for symbol in text.chars() {
            let width = symbol.width().unwrap_or(1) as i32;
            let last = Position { x: first.x + width - 1, ..first };
            if self.index(first).is_some() && self.index(last).is_some() {
                self.set(last, None, pen);
                self.set(first, Some(symbol), pen);
            } else {
                self.put(last, ' ', pen);
                self.put(first, ' ', pen);
            }
            first.x += width;
        }
    }

    /// The window as text, without spaces at the ends of its rows.
    pub fn rows(self) -> Vec<String> {
        let shown = |cell: &Cell| if cell.owner == Owner::Nobody { Some(' ') } else { cell.symbol };
        let text_of = |row: &[Cell]| row.iter().filter_map(shown).collect::<String>().trim_end().to_string();
        self.cells.chunks(self.columns.len().max(1)).map(text_of).collect()
    }
}
