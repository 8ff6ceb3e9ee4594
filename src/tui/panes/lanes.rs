//! The steps of processes in the run pane: a lane for each where they fit, and else one column with names.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;

use super::markers::sign;
use crate::interpretation::ProcessId;
use crate::run::Readiness;
use crate::tui::roster::{self, MOST_LANES, Turn, colour};
use crate::tui::text::{padded, put, span};
use crate::tui::theme;
use crate::tui::view::View;
use crate::value::shorten;
use crate::words::lanes;

const NARROWEST: usize = 13;
const WIDEST: usize = 44;

pub struct Lanes {
    count: usize,
    /// Of each.
    width: usize,
}

/// What a lane shows while others move: whether its process could have.
fn lifeline(process: ProcessId, turn: &Turn) -> Span<'static> {
    match turn.readiness[process.index()] {
        Readiness::Ready => span("│", colour(process).not_bold()),
        Readiness::Blocked => span("┆", theme::FAINT),
        Readiness::Ended | Readiness::Unknown => span(" ", theme::PLAIN),
    }
}

/// A step where there are no lanes.
pub fn named(turn: &Turn, style: Style, view: &View) -> Vec<Span<'static>> {
    let name = padded(&roster::name(turn.process, view.algorithm()), roster::name_width(view.algorithm()).min(24));
    vec![span(name, colour(turn.process)), span(format!("  {}", turn.text), style)]
}

impl Lanes {
    /// `None` if there are no processes, or too many for this width.
    pub fn within(width: usize, view: &View) -> Option<Lanes> {
        let count = view.roster.count();
        let width = width.checked_div(count)?.min(WIDEST);
        (count <= MOST_LANES && width >= NARROWEST).then_some(Lanes { count, width })
    }

    fn processes(&self) -> impl Iterator<Item = ProcessId> + use<> {
        (0..self.count).map(ProcessId::from)
    }

    /// `row` starts at the first lane.
    pub fn draw_heads(&self, buffer: &mut Buffer, row: Rect, view: &View) {
        for process in self.processes() {
            let name = roster::name(process, view.algorithm());
            let name = if name.len() + 2 < self.width { name } else { view.roster.markers[process.index()].clone() };
            let x = row.x + (process.index() * self.width) as u16;
            put(buffer, Rect { x: x - 1, width: self.width as u16, ..row }, span(format!(" {name} "), colour(process)));
        }
    }

    /// The text may run over the lanes to its right.
    pub fn step(&self, turn: &Turn, style: Style) -> Vec<Span<'static>> {
        let mut spans = vec![];
        let mut used = 0;
        for process in self.processes() {
            let start = process.index() * self.width;
            if start > 0 && start <= used {
                continue;
            }
            spans.push(span(" ".repeat(start - used), theme::PLAIN));
            used = start + 1;
            if process == turn.process {
                let text = span(format!(" {}", turn.text), style);
                used += text.width();
                spans.extend([span("●", colour(process)), text]);
            } else {
                spans.push(lifeline(process, turn));
            }
        }
        spans
    }

    /// What each process does next, or waits for.
    pub fn outlook(&self, view: &View) -> Vec<Span<'static>> {
        let mut spans = vec![];
        for process in self.processes() {
            let wait = view.roster.detail(process).and_then(|detail| detail.waits.first());
            let text = match (view.roster.readiness(process), wait, view.roster.vertex(process)) {
                (Some(Readiness::Ended), ..) => "ended".into(),
                (_, Some(wait), _) => format!("waits: {}", wait.condition),
                (_, None, Some(vertex)) => lanes::statement(vertex, view.algorithm()),
                (_, None, None) => String::new(),
            };
            let is_last = process.index() + 1 == self.count;
            let text = if is_last { text } else { padded(&shorten(&text, self.width - 3), self.width - 2) };
            spans.extend([sign(process, view), span(format!(" {text}"), colour(process).not_bold())]);
        }
        spans
    }
}
