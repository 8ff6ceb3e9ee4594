//! The graph as a flowchart: laid out on a grid of cells, then painted or written in another format.
//! Knows nothing of runs.

mod ascii;
mod body;
mod canvas;
mod chart;
pub mod export;
mod figure;
mod flowchart;
mod geometry;
mod layout;
mod paint;
#[cfg(test)]
mod tests;
mod wrap;

pub use ascii::ascii;
pub use canvas::{Emphasis, Owner, Part};
pub use figure::{Figure, Subject};
pub use flowchart::{Flowcharts, Focus, stacked_graph};
pub use paint::Marks;

use crate::algorithm::{Algorithm, VertexId};
use geometry::{Direction, Position};

/// A column and a row, or a width and a height, as front ends give them.
pub type Point = (i32, i32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Boxes,
    /// Boxes that show each symbol's body.
    Bodies,
    /// The same, with longer lines of a graph's bodies broken.
    WrappedBodies {
        width: i32,
    },
    /// Boxes with one line for the body.
    OneLineBodies {
        width: i32,
    },
    /// One row a vertex, or two for a long statement.
    Compact,
    /// One row a vertex, with the symbol's body after its name.
    CompactBodies,
}

impl Form {
    pub fn is_compact(self) -> bool {
        matches!(self, Form::Compact | Form::CompactBodies)
    }

    pub fn has_bodies(self) -> bool {
        !matches!(self, Form::Boxes | Form::Compact)
    }
}

/// Where a compact figure has the count of its visits. A box has it on its top.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counts {
    /// It is wider for that.
    Within,
    /// Only where that leaves no doubt whose count it is.
    Beside,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Style {
    pub form: Form,
    pub counts: Counts,
}

/// The cells that there are for a drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Room {
    pub width: i32,
    pub height: i32,
}

/// What the flowcharts of a program are fitted to where there is no window.
const PAGE: Room = Room { width: 100, height: i32::MAX };

/// A finished layout. Its upper left cell is column 0 of row 0.
pub struct Diagram {
    /// In the order of their vertices. In a graph there is one for each.
    pub figures: Vec<Figure>,
    /// One for each pair of figures that an edge joins.
    lines: Vec<Line>,
    pub width: i32,
    pub height: i32,
}

/// An edge, drawn in horizontal and vertical strokes.
struct Line {
    /// An index into the figures, as `to` is.
    from: VertexId,
    to: VertexId,
    /// Its corners, from the cell next to its source to the cell of its arrowhead. No two in a row are equal.
    points: Vec<Position>,
    leaves: Direction,
    arrives: Direction,
    label: Option<Label>,
}

/// The text on an edge, such as `yes`.
struct Label {
    text: String,
    /// The cell of its first letter.
    start: Position,
    /// Of the line where the label is.
    course: Direction,
}

pub fn answer_word(answer: bool) -> &'static str {
    if answer { "yes" } else { "no" }
}

/// The drawing would not fit in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the drawing passes the limit of 2 million parts")]
pub struct TooLarge;

impl Diagram {
    /// The same graph and form always give the same layout.
    pub fn lay_out(algorithm: &Algorithm, form: Form) -> Result<Diagram, TooLarge> {
        Diagram::in_style(algorithm, Style { form, counts: Counts::Beside })
    }

    pub fn in_style(algorithm: &Algorithm, style: Style) -> Result<Diagram, TooLarge> {
        let flowcharts = Flowcharts::of(algorithm);
        flowcharts
            .map_or_else(|| layout::best(algorithm, style), |flowcharts| Ok(flowcharts.whole(algorithm, style, PAGE)))
    }

    /// The index of the figure that stands for a vertex, which may be a fold. `None` if its chart is left out.
    pub fn index_of(&self, vertex: VertexId) -> Option<usize> {
        let index = self.figures.partition_point(|figure| figure.vertices.end <= vertex);
        self.figures.get(index)?.vertices.contains(&vertex).then_some(index)
    }

    pub fn figure_of(&self, vertex: VertexId) -> Option<&Figure> {
        Some(&self.figures[self.index_of(vertex)?])
    }

    /// Whether a vertex has a figure of its own.
    fn shows(&self, vertex: VertexId) -> bool {
        self.figure_of(vertex).is_some_and(|figure| figure.subject == Subject::Step)
    }

    /// Whether a vertex and these successors of it have their own figures, and lines between them.
    pub fn shows_step_from(&self, vertex: VertexId, successors: &[VertexId]) -> bool {
        let from = self.index_of(vertex);
        let is_joined = |to| {
            let joins = |line: &Line| Some(line.from as usize) == from && Some(line.to as usize) == to;
            to == from || self.lines.iter().any(joins)
        };
        self.shows(vertex) && successors.iter().all(|&next| self.shows(next) && is_joined(self.index_of(next)))
    }

    /// The figures that the lines from that of a vertex lead to.
    pub fn figures_after(&self, vertex: VertexId) -> impl Iterator<Item = &Figure> {
        let from = self.index_of(vertex);
        let leaving = self.lines.iter().filter(move |line| Some(line.from as usize) == from);
        leaving.map(|line| &self.figures[line.to as usize])
    }

    /// Whether a room that moves only up and down can have a vertex and its successors in sight at once.
    pub fn has_step_within(&self, vertex: VertexId, room: Room) -> bool {
        let figures = || self.figure_of(vertex).into_iter().chain(self.figures_after(vertex));
        let top = figures().map(|figure| figure.y).min();
        let bottom = figures().map(|figure| figure.y + figure.height).max();
        self.width <= room.width && top.zip(bottom).is_some_and(|(top, bottom)| bottom - top <= room.height)
    }

    pub fn fits(&self, room: Room) -> bool {
        self.width <= room.width && self.height <= room.height
    }
}

impl Line {
    fn move_by(&mut self, offset: Position) {
        for point in self.points.iter_mut().chain(self.label.as_mut().map(|label| &mut label.start)) {
            *point = *point + offset;
        }
    }

    fn start(&self) -> Position {
        self.points[0]
    }

    fn arrowhead(&self) -> Position {
        self.points[self.points.len() - 1]
    }
}
