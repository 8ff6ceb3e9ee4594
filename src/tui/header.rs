//! The top of the screen: the line that says where the run is, and the latest note under it.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::keys::Direction;
use super::text::{self, put, put_right, span, wrap};
use super::theme;
use super::view::View;
use crate::algorithm::Algorithm;
use crate::debugger::AfterAnswer;
use crate::run::{START, Step, StepKind};
use crate::session::Recording;
use crate::value::{escape_controls, shorten};
use crate::words::grouped;

pub enum Activity {
    Idle,
    /// With the steps or states so far.
    Working {
        progress: u64,
    },
    Playing {
        direction: Direction,
        steps_a_second: Step,
    },
}

/// Notes that count for the height of their band.
const MEASURED_NOTES: usize = 50;

fn dot() -> Span<'static> {
    span(" · ", theme::FAINT)
}

/// As in `interactive · deterministic`, or `3 processes`.
pub fn sort_of(algorithm: &Algorithm) -> String {
    match algorithm.processes().len() {
        0 => algorithm.classification(" · "),
        1 => "1 process".into(),
        count => format!("{} processes", grouped(count as u64)),
    }
}

pub fn draw(buffer: &mut Buffer, area: Rect, view: &View, activity: Activity, step_kind: StepKind) {
    let width = usize::from(area.width);
    let name = span(format!(" {}", view.algorithm().name), theme::CURRENT);
    let sort = span(format!(" · {}", sort_of(view.algorithm())), theme::PLAIN);
    let mut status = status(view, activity, step_kind);
    let room_for_path = width.saturating_sub(name.width() + sort.width() + status.width() + 8);
    status.extend(recording(&view.recording, room_for_path));

    let room = width.saturating_sub(status.width() + 1);
    let title = if name.width() + sort.width() <= room { vec![name, sort] } else { vec![name] };
    put(buffer, Rect { width: room as u16, ..area }, title);
    put_right(buffer, area, status);
}

fn status(view: &View, activity: Activity, step_kind: StepKind) -> Line<'static> {
    let mut line = Line::default();
    match activity {
        Activity::Idle => {}
        Activity::Working { progress } => {
            line.extend([span(format!("working: {}", grouped(progress)), theme::PENDING), dot()]);
        }
        Activity::Playing { direction, steps_a_second } => {
            let sign = if direction == Direction::Forwards { "▶" } else { "◀" };
            line.extend([span(format!("{sign} {}/s", grouped(steps_a_second as u64)), theme::PENDING), dot()]);
        }
    }
    if view.after_answer == AfterAnswer::Continue {
        line.extend([span("auto", theme::PLAIN), dot()]);
    }
    let step = match step_kind {
        _ if view.position.step == START => "start".into(),
        StepKind::Algorithmic => format!("step {}", view.position.step),
        StepKind::Computational => format!("computational step {}", view.computational_step),
    };
    line.push_span(span(step, theme::BOLD));
    if view.branches.len() > 1 {
        let branch = format!("branch {}/{}", view.position.branch + 1, view.branches.len());
        line.extend([dot(), span(branch, theme::PLAIN)]);
    }
    line
}

fn recording(recording: &Recording, room_for_path: usize) -> [Span<'static>; 3] {
    let (sign, label) = match recording {
        Recording::To(path) => {
            let path = escape_controls(&path.to_string_lossy());
            (span("●", theme::BAD), if path.len() <= room_for_path { path } else { "rec".into() })
        }
        Recording::Failed => (span("✗", theme::BAD), "not recorded".into()),
        Recording::Waiting => (span("○", theme::FAINT), "ready to record".into()),
        Recording::Off => (span("○", theme::FAINT), "not recording".into()),
    };
    [dot(), sign, span(format!(" {label} "), theme::PLAIN)]
}

/// Draws the latest note so far. Returns the rows of `area` kept for notes, which do not change along a branch.
pub fn draw_note(buffer: &mut Buffer, area: Rect, view: &View) -> u16 {
    let lines_at = |step: Step, style: Style| {
        let texts: Vec<&str> = view.notes().filter(|note| note.step == step).map(|note| note.text.as_str()).collect();
        let label = span(format!(" ✎ {}: ", step.max(0)), theme::PENDING);
        wrap(vec![label, span(shorten(&texts.join(" "), 1_000), style)], usize::from(area.width).saturating_sub(1), 3)
    };
    let heights = view.notes().take(MEASURED_NOTES).map(|note| lines_at(note.step, theme::PLAIN).len());
    let height = heights.fold(0, usize::max).min(area.height.into()) as u16;
    let here = view.position.step;
    if let Some(latest) = view.notes().map(|note| note.step).filter(|&step| step <= here).max() {
        let style = if latest == here { theme::BOLD } else { theme::FAINT };
        text::put_lines(buffer, Rect { height, ..area }, lines_at(latest, style));
    }
    height
}
