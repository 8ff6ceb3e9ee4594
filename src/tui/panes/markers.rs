//! Where the processes stand, marked in the gutter of the source and beside the figures of the flowchart.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use crate::algorithm::VertexId;
use crate::interpretation::ProcessId;
use crate::run::{Need, Readiness};
use crate::sort::Sort;
use crate::tui::action::Context;
use crate::tui::roster::colour;
use crate::tui::text::{put, span};
use crate::tui::theme;
use crate::tui::view::View;

/// From this width of the source on, the gutter may be wide.
const ROOMY_SOURCE: usize = 56;
const NARROW_GUTTER: usize = 6;
const WIDE_GUTTER: usize = 10;
/// Beside a figure.
const WIDEST_MARKERS: usize = 12;
/// From their figure, past its edges and its count of visits.
const FURTHEST_MARKERS: u16 = 8;

/// One cell that says whether a process can move.
pub fn sign(process: ProcessId, view: &View) -> Span<'static> {
    match view.roster.readiness(process) {
        Some(Readiness::Ready) => span("▸", colour(process)),
        Some(Readiness::Blocked) if view.need == Need::Deadlock => span("✗", theme::BAD),
        Some(Readiness::Blocked) => span("‖", colour(process)),
        Some(Readiness::Ended) => span("✓", theme::FAINT),
        Some(Readiness::Unknown) => span("?", theme::FAINT),
        None => span(" ", theme::PLAIN),
    }
}

/// The word for a process that never moves in the loop of a counterexample.
pub fn plight(process: ProcessId, view: &View) -> Option<Span<'static>> {
    view.plight(process).map(|plight| span(plight.word(), theme::BAD.reversed()))
}

/// In order.
pub fn on_line(line: usize, view: &View) -> Vec<ProcessId> {
    let crowds = view.roster.crowds.iter().filter(|crowd| view.line_of(crowd.vertex) == line);
    let mut processes: Vec<ProcessId> = crowds.flat_map(|crowd| crowd.processes.iter().copied()).collect();
    processes.order();
    processes
}

/// The columns for markers in a source of this width, with the gap after them. They are the same in every state.
pub fn gutter_width(width: usize, view: &View) -> usize {
    let most = if width < ROOMY_SOURCE { NARROW_GUTTER } else { WIDE_GUTTER };
    let all: usize = view.roster.markers.iter().take(most).map(|marker| marker.width()).sum();
    if all == 0 { 0 } else { all.min(most) + 1 }
}

pub fn gutter(processes: &[ProcessId], width: usize, context: &Context) -> Vec<Span<'static>> {
    let Some(room) = gutter_width(width, &context.view).checked_sub(1) else { return vec![] };
    let markers = context.view.roster.markers_of(processes, context.process, room);
    let used: usize = markers.iter().map(Span::width).sum();
    let blanks = |count| span(" ".repeat(count), theme::PLAIN);
    [blanks(room.saturating_sub(used))].into_iter().chain(markers).chain([blanks(1)]).collect()
}

/// Gives the current figure the colour of the process that it is current for.
fn recolour(buffer: &mut Buffer, figure: Rect, process: ProcessId) {
    for at in figure.positions() {
        if Some(buffer[at].fg) == theme::CURRENT.fg {
            buffer[at].set_style(colour(process));
        }
    }
}

/// `figure_of` gives the part of a figure that is in `window`. Markers go beside it where nothing is drawn, and else on
/// its lower edge.
pub fn draw_in_graph(buffer: &mut Buffer, window: Rect, figure_of: impl Fn(VertexId) -> Rect, context: &Context) {
    let roster = &context.view.roster;
    for crowd in &roster.crowds {
        let figure = figure_of(crowd.vertex);
        if figure.is_empty() {
            continue;
        }
        if let Some(followed) = context.process.filter(|followed| crowd.processes.contains(followed)) {
            recolour(buffer, figure, followed);
        }
        let markers = roster.markers_of(&crowd.processes, context.process, WIDEST_MARKERS);
        let width = markers.iter().map(Span::width).sum::<usize>() as u16;
        let is_free =
            |area: &Rect| area.intersection(window) == *area && area.positions().all(|at| buffer[at].symbol() == " ");
        let rows = [figure.y + (figure.height - 1) / 2, figure.y, figure.bottom() - 1];
        let beside = (0..=FURTHEST_MARKERS).flat_map(|gap| {
            let columns = [Some(figure.right() + gap), figure.x.checked_sub(width + gap)];
            rows.into_iter().flat_map(move |y| columns.into_iter().flatten().map(move |x| Rect::new(x, y, width, 1)))
        });
        let x = figure.right().saturating_sub(width + 1).max(window.x);
        let on_edge = Rect::new(x, figure.bottom() - 1, width, 1).intersection(window);
        let area = beside.into_iter().find(is_free).unwrap_or(on_edge);
        put(buffer, area, markers);
    }
}
