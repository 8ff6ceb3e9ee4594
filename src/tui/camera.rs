//! A window on a diagram, which follows a vertex until the user moves it.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

use super::text::{put, put_right, span};
use super::theme;
use crate::algorithm::VertexId;
use crate::diagram::{Diagram, Emphasis, Figure, Marks, Owner, Part};

#[derive(Default)]
pub struct Camera {
    /// The column and the row of the diagram that are in the window's first cell.
    left: i32,
    top: i32,
    /// Where the last frame had the window.
    window: Rect,
    /// Where a drag last was.
    grip: Option<Position>,
    /// The user has moved it, so it stays until `follow`.
    is_free: bool,
}

/// Cells along one axis of a diagram.
#[derive(Clone, Copy)]
struct Extent {
    start: i32,
    length: i32,
}

impl Extent {
    fn with(self, other: Extent) -> Extent {
        let start = self.start.min(other.start);
        Extent { start, length: (self.start + self.length).max(other.start + other.length) - start }
    }
}

/// The origin along one axis: centred if all fits, else moved as little as keeps `wanted` well in view.
fn aim(mut origin: i32, wanted: Option<Extent>, window: i32, diagram: i32) -> i32 {
    if diagram <= window {
        return (diagram - window) / 2;
    }
    if let Some(Extent { start, length }) = wanted {
        let margin = ((window - length) / 3).max(0);
        origin = origin.max(start + length + margin - window).min(start - margin);
    }
    origin.clamp(0, diagram - window)
}

impl Camera {
    pub fn follow(&mut self) {
        self.is_free = false;
    }

    pub fn pan(&mut self, right: i32, down: i32) {
        self.left += right;
        self.top += down;
        self.is_free = true;
    }

    /// Starts a drag.
    pub fn grip(&mut self, at: Position) {
        self.grip = Some(at);
    }

    pub fn drag(&mut self, to: Position) {
        if let Some(from) = self.grip.replace(to) {
            self.pan(i32::from(from.x) - i32::from(to.x), i32::from(from.y) - i32::from(to.y));
        }
    }

    /// The part of a vertex's figure that the last frame had on the screen. It may be empty.
    pub fn area_of(&self, diagram: &Diagram, vertex: VertexId) -> Rect {
        let Some(figure) = diagram.figure_of(vertex) else { return Rect::ZERO };
        let column = |x: i32| self.window.x + (x - self.left).clamp(0, self.window.width.into()) as u16;
        let row = |y: i32| self.window.y + (y - self.top).clamp(0, self.window.height.into()) as u16;
        let (x, y) = (column(figure.x), row(figure.y));
        Rect::new(x, y, column(figure.x + figure.width) - x, row(figure.y + figure.height) - y)
    }

    /// The vertex at a position on the screen.
    pub fn vertex_at(&self, diagram: &Diagram, at: Position) -> Option<VertexId> {
        let x = self.left + i32::from(at.x) - i32::from(self.window.x);
        let y = self.top + i32::from(at.y) - i32::from(self.window.y);
        let owner = diagram.paint((x, y), (1, 1), &Marks::default()).cell((0, 0)).owner;
        if let Owner::Vertex(vertex) = owner { Some(vertex) } else { None }
    }

    /// Paints the inside of a frame, which must not be empty, and its margins. Marks on the frame what lies beyond.
    /// Returns the area painted.
    pub fn show(
        &mut self,
        buffer: &mut Buffer,
        inside: Rect,
        diagram: &Diagram,
        marks: &Marks,
        selected: Option<VertexId>,
    ) -> Rect {
        self.window = Rect { x: inside.x - 1, width: inside.width + 2, ..inside };
        let width = i32::from(self.window.width);
        let height = i32::from(self.window.height);
        let followed = if self.is_free { None } else { selected.or(marks.current) };
        let figure = followed.and_then(|vertex| diagram.figure_of(vertex));
        // The successors are kept in view too, as far as the window allows, and first those that are pending.
        let pending =
            marks.pending.iter().filter(|_| followed == marks.current).filter_map(|&next| diagram.figure_of(next));
        let successors = pending.chain(followed.into_iter().flat_map(|vertex| diagram.figures_after(vertex)));
        let columns = |figure: &Figure| Extent { start: figure.x, length: figure.width };
        let rows = |figure: &Figure| Extent { start: figure.y, length: figure.height };
        let successors: Vec<&Figure> = successors.collect();
        let wanted = |extent: &dyn Fn(&Figure) -> Extent, window: i32| {
            let widened = |sum: Extent, next: &&Figure| {
                Some(sum.with(extent(next))).filter(|both| both.length <= window).unwrap_or(sum)
            };
            figure.map(|figure| successors.iter().fold(extent(figure), widened))
        };
        self.left = aim(self.left, wanted(&columns, width), width, diagram.width);
        self.top = aim(self.top, wanted(&rows, height), height, diagram.height);

        let canvas = diagram.paint((self.left, self.top), (width, height), marks);
        let marked = selected.and_then(|vertex| diagram.figure_of(vertex)?.vertex());
        for at in self.window.positions() {
            let cell = canvas.cell((i32::from(at.x - self.window.x), i32::from(at.y - self.window.y)));
            if let Some(symbol) = cell.symbol {
                buffer[at].set_char(symbol).set_style(style(cell.part, cell.emphasis, cell.owner, marks, marked));
            }
        }
        self.mark_what_is_cut(buffer, inside, diagram);
        self.window
    }

    fn mark_what_is_cut(&self, buffer: &mut Buffer, inside: Rect, diagram: &Diagram) {
        let window = self.window;
        let bottom = self.top + i32::from(window.height);
        let mut mark_border = |y: u16, sign: &str, vertices: usize| {
            let label = if vertices > 0 { format!(" {sign} {vertices} more ") } else { format!(" {sign} ") };
            put_right(buffer, Rect { y, height: 1, ..inside }, span(label, theme::CURRENT));
        };
        if self.top > 0 {
            mark_border(window.y - 1, "▲", diagram.figures.iter().filter(|figure| figure.waist() < self.top).count());
        }
        if bottom < diagram.height {
            mark_border(window.bottom(), "▼", diagram.figures.iter().filter(|figure| figure.waist() >= bottom).count());
        }
        let middle = window.y + window.height / 2;
        if self.left > 0 {
            put(buffer, Rect::new(window.x - 1, middle, 1, 1), span("◀", theme::CURRENT));
        }
        if self.left + i32::from(window.width) < diagram.width {
            put(buffer, Rect::new(window.right(), middle, 1, 1), span("▶", theme::CURRENT));
        }
    }
}

fn style(part: Part, emphasis: Emphasis, owner: Owner, marks: &Marks, selected: Option<VertexId>) -> Style {
    let is_option = |vertex| marks.pending.len() > 1 && marks.pending.contains(&vertex);
    match (part, emphasis, owner) {
        (Part::Breakpoint, ..) => theme::BAD,
        (Part::Count, ..) | (_, _, Owner::Fold) => theme::FAINT,
        (Part::Name, Emphasis::Current, _) => theme::SELECTED,
        (Part::Name, _, Owner::Vertex(vertex)) if selected == Some(vertex) => theme::BOLD.reversed(),
        (Part::Name, _, Owner::Vertex(vertex)) if is_option(vertex) => theme::PENDING,
        (Part::Name, ..) => theme::BOLD,
        (Part::Body, ..) => theme::PLAIN,
        (_, Emphasis::Current, _) => theme::CURRENT,
        (_, Emphasis::Pending, _) => theme::PENDING,
        (_, Emphasis::Taken, _) => theme::OUTPUT,
        (_, _, Owner::Vertex(_) | Owner::Heading) => theme::FIGURE,
        _ => theme::PLAIN,
    }
}
