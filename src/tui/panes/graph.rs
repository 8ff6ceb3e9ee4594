//! The graph pane: a window on the diagram that follows the run.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::super::app::App;
use super::super::layout::Pane;
use super::super::mouse::Target;
use super::super::text::{self, put, put_right, span, wrap};
use super::super::theme;
use crate::algorithm::VertexId;
use crate::diagram::{Diagram, Emphasis, Form, Marks, Owner, Part, Point};
use crate::run::Need;

#[derive(Default)]
pub struct Camera {
    pub origin: Point,
    /// The form that was last drawn.
    pub form: Option<Form>,
    /// Where a drag last was.
    pub grip: Option<Position>,
    /// The user has moved it, so it stays until the run moves.
    is_free: bool,
}

/// The origin along one axis: centred if all fits, else moved as little as keeps `wanted` well in view.
fn aim(origin: i32, wanted: Option<(i32, i32)>, window: i32, size: i32) -> i32 {
    if size <= window {
        return (size - window) / 2;
    }
    let kept = wanted.map_or(origin, |(start, length)| {
        let margin = ((window - length) / 3).max(0);
        origin.max(start + length + margin - window).min(start - margin)
    });
    kept.clamp(0, size - window)
}

impl Camera {
    pub fn follow(&mut self) {
        self.is_free = false;
    }

    pub fn pan(&mut self, (x, y): Point) {
        (self.origin, self.is_free) = ((self.origin.0 + x, self.origin.1 + y), true);
    }

    pub fn drag(&mut self, to: Position) {
        if let Some(from) = self.grip.replace(to) {
            self.pan((i32::from(from.x) - i32::from(to.x), i32::from(from.y) - i32::from(to.y)));
        }
    }

    /// Paints the inside of a frame, margins included, and marks on the frame what lies beyond it.
    /// Returns the area painted.
    pub fn show(
        &mut self,
        buffer: &mut Buffer,
        inside: Rect,
        diagram: &Diagram,
        marks: &Marks,
        selected: Option<VertexId>,
    ) -> Rect {
        let area = Rect { x: inside.x - 1, width: inside.width + 2, ..inside };
        let size = (i32::from(area.width), i32::from(area.height));
        let wanted =
            selected.or(marks.current).filter(|_| !self.is_free).map(|vertex| &diagram.figures[vertex as usize]);
        self.origin = (
            aim(self.origin.0, wanted.map(|figure| (figure.x, figure.width)), size.0, diagram.width),
            aim(self.origin.1, wanted.map(|figure| (figure.y, figure.height)), size.1, diagram.height),
        );
        let canvas = diagram.paint(self.origin, size, marks);
        for at in area.positions() {
            let cell = canvas.cell((i32::from(at.x - area.x), i32::from(at.y - area.y)));
            let style = match (cell.part, cell.emphasis, cell.owner) {
                (Part::Breakpoint, ..) => theme::BAD,
                (Part::Count, ..) => theme::FAINT,
                (Part::Name, Emphasis::Current, _) => theme::SELECTED,
                (Part::Name, _, owner) if selected.map(Owner::Vertex) == Some(owner) => theme::BOLD.reversed(),
                (Part::Name, _, Owner::Vertex(vertex))
                    if marks.pending.len() > 1 && marks.pending.contains(&vertex) =>
                {
                    theme::PENDING
                }
                (Part::Name, ..) => theme::BOLD,
                (Part::Body, ..) => theme::PLAIN,
                (_, Emphasis::Current, _) => theme::CURRENT,
                (_, Emphasis::Pending, _) => theme::PENDING,
                (_, Emphasis::Taken, _) => theme::OUTPUT,
                (_, _, Owner::Vertex(_)) => theme::FIGURE,
                _ => theme::PLAIN,
            };
            if let Some(symbol) = cell.symbol {
                buffer[at].set_char(symbol).set_style(style);
            }
        }
        let (left, top, right, bottom) = (self.origin.0, self.origin.1, self.origin.0 + size.0, self.origin.1 + size.1);
        let above = diagram.figures.iter().filter(|figure| figure.waist() < top).count();
        let below = diagram.figures.iter().filter(|figure| figure.waist() >= bottom).count();
        for (is_cut, sign, count, y) in
            [(top > 0, "▲", above, area.y - 1), (bottom < diagram.height, "▼", below, area.bottom())]
        {
            let told = if count > 0 { format!(" {sign} {count} more ") } else { format!(" {sign} ") };
            put_right(buffer, Rect { y, height: is_cut.into(), ..inside }, span(told, theme::CURRENT));
        }
        for (is_cut, sign, x) in [(left > 0, "◀", area.x - 1), (right < diagram.width, "▶", area.right())] {
            put(buffer, Rect::new(x, area.y + area.height / 2, 1, is_cut.into()), span(sign, theme::CURRENT));
        }
        area
    }
}

pub fn draw(app: &mut App, buffer: &mut Buffer, inside: Rect, form: Form) {
    let view = &app.view;
    let diagram = match view.drawings.get(form) {
        Ok(diagram) => diagram,
        Err(why) => {
            return text::list(buffer, inside, wrap(vec![span(why, theme::FAINT)], inside.width.into(), 0), &mut 0);
        }
    };
    let (successors, breakpoints) =
        (&view.drawings.algorithm.graph[view.vertex].successors, view.breakpoints.iter().map(|each| each.0));
    let leads_to = view.next.preview.as_ref().and_then(|preview| preview.1);
    let pending = match view.need {
        _ if view.next.fault.is_some() || view.position.step < 0 => &[],
        Need::Nothing if successors.len() > 1 => leads_to.as_slice(),
        _ => successors,
    };
    let taken = view.previous.filter(|_| view.has_data).map(|previous| (previous, view.vertex));
    let marks = Marks {
        current: Some(view.vertex),
        taken,
        pending,
        breakpoints: &breakpoints.collect::<Vec<_>>(),
        visits: &view.visits,
    };
    app.camera.form = Some(form);
    let area = app.camera.show(buffer, inside, diagram, &marks, app.vertex);
    app.targets.push((area, Target::Pane(Pane::Graph, 0)));
}
