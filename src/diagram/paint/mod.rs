//! Painting a window of a diagram, with what a front end wants to stand out.

mod figure;
mod line;

use super::canvas::{Canvas, Emphasis};
use super::{Diagram, Figure, Point};
use crate::algorithm::VertexId;

/// `Diagram::text` paints about this many cells at a time.
const CELLS_IN_A_STRIP: i32 = 1 << 22;

/// What a front end wants to stand out.
#[derive(Default)]
pub struct Marks<'a> {
    pub current: Option<VertexId>,
    /// The source and the target of the edge that the last step took.
    pub taken: Option<(VertexId, VertexId)>,
    /// Successors of the current vertex. Several are numbered.
    pub pending: &'a [VertexId],
    /// Sorted.
    pub breakpoints: &'a [VertexId],
    /// For each vertex, or empty.
    pub visits: &'a [u64],
}

impl Diagram {
    /// The cells of a window, which may reach beyond the drawing.
    pub fn paint(&self, (left, top): Point, (width, height): Point, marks: &Marks) -> Canvas {
        let mut canvas = Canvas::new(left..left + width, top..top + height);
        let figures: Vec<&Figure> =
            self.figures.iter().filter(|figure| is_near(&canvas, figure.y, figure.y + figure.height)).collect();
        for figure in &figures {
            figure::paint(&mut canvas, figure, marks);
        }
        self.paint_lines(&mut canvas, marks);
        // Counts come last, as they go wherever there is room.
        for figure in &figures {
            figure::paint_visits(&mut canvas, figure, marks);
        }
        canvas
    }

    /// Plain lines first, then the one taken, then the pending ones, so that what matters most is unbroken.
    fn paint_lines(&self, canvas: &mut Canvas, marks: &Marks) {
        let mut taken = vec![];
        let mut pending = vec![];
        let index_of = |vertex| self.index_of(vertex).map(|index| index as VertexId);
        let current = marks.current.and_then(index_of);
        let last_step = marks.taken.and_then(|(from, to)| index_of(from).zip(index_of(to)));
        for (edge, line) in self.lines.iter().enumerate() {
            let rows = || line.points.iter().map(|point| point.y);
            if !is_near(canvas, rows().min().unwrap_or(0), rows().max().unwrap_or(0)) {
                continue;
            }
            let options = if current == Some(line.from) { marks.pending } else { &[] };
            if let Some(option) = options.iter().position(|&option| index_of(option) == Some(line.to)) {
                pending.push((edge, option));
            } else if last_step == Some((line.from, line.to)) {
                taken.push(edge);
            } else {
                line::paint(canvas, edge, line, Emphasis::None);
            }
        }
        for &edge in taken.iter().rev() {
            line::paint(canvas, edge, &self.lines[edge], Emphasis::Taken);
        }
        for (edge, option) in pending {
            line::paint(canvas, edge, &self.lines[edge], Emphasis::Pending);
            if marks.pending.len() > 1 {
                line::paint_choice_number(canvas, edge, &self.lines[edge], option + 1);
            }
        }
    }

    /// The whole drawing, in strips so that a large one never needs all of its cells at once.
    pub fn text(&self, marks: &Marks) -> impl Iterator<Item = String> {
        let strip_height = (CELLS_IN_A_STRIP / self.width.max(1)).max(1);
        (0..self.height).step_by(strip_height as usize).flat_map(move |top| {
            let height = strip_height.min(self.height - top);
            self.paint((0, top), (self.width, height), marks).rows()
        })
    }
}

/// Whether the window has any of these rows, or one next to them.
fn is_near(canvas: &Canvas, first: i32, last: i32) -> bool {
    last + 1 >= canvas.rows.start && first - 1 <= canvas.rows.end
}
