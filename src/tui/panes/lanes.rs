//! The steps of processes in the run pane: a lane for each where they fit, and else one column with names.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::bracket;
use super::markers::{self, sign};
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

/// What a lane shows while others move: whether its process could have. That is spelt out for one that never moves in
/// the loop of a counterexample.
fn lifeline(process: ProcessId, turn: &Turn, view: &View) -> Span<'static> {
    let synopsis = view.counterexample.as_ref().map(|counterexample| &counterexample.synopsis);
    let is_left_out = bracket::is_looped(turn.step, view) && synopsis.is_some_and(|it| it.plight(process).is_some());
    match turn.readiness[process.index()] {
        Readiness::Ready if is_left_out => span("○ could move", theme::BAD),
        Readiness::Blocked if is_left_out => span("┆ blocked", theme::BAD.not_bold()),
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
            let plight = markers::plight(process, view);
            let name = if name.width() + plight.as_ref().map_or(0, |word| word.width() + 1) + 2 < self.width {
                name
            } else {
                view.roster.markers[process.index()].clone()
            };
            let x = row.x + (process.index() * self.width) as u16;
            let mut head = vec![span(format!(" {name} "), colour(process))];
            head.extend(plight.into_iter().flat_map(|word| [word, span(" ", theme::PLAIN)]));
            put(buffer, Rect { x: x - 1, width: self.width as u16, ..row }, head);
        }
    }

    /// The text may run over the lanes to its right, up to one that a counterexample is about.
    pub fn step(&self, turn: &Turn, style: Style, view: &View) -> Vec<Span<'static>> {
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
                let is_kept = |other: &ProcessId| *other > process && view.plight(*other).is_some();
                let room =
                    self.processes().find(is_kept).map_or(usize::MAX, |kept| kept.index() * self.width - start - 3);
                let text = span(format!(" {}", shorten(&turn.text, room)), style);
                used += text.width();
                spans.extend([span("●", colour(process)), text]);
            } else {
                let lifeline = lifeline(process, turn, view);
                used = start + lifeline.width();
                spans.push(lifeline);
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
