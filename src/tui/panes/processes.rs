//! The pane of processes: for each its place, its calls and its locals, and what it waits for.

use crossterm::event::MouseButton;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::markers::{plight, sign};
use super::pane::{Pane, Rows, Shift};
use crate::debugger::Command;
use crate::interpretation::ProcessId;
use crate::run::{Need, Readiness};
use crate::tui::action::{Action, Context, PaneId};
use crate::tui::keys::{Hint, Hints, Rank};
use crate::tui::roster::{self, RosterWindow};
use crate::tui::targets::Targets;
use crate::tui::text::{self, More, moved, padded, put, row, span};
use crate::tui::theme;
use crate::tui::view::View;
use crate::words::grouped;

/// In a lower column the source needs all rows, until this pane gets the focus.
const LEAST_COLUMN: u16 = 12;

#[derive(Default)]
pub struct ProcessesPane {
    selected: usize,
    in_sight: RosterWindow,
    /// The user has scrolled, so the followed process may be out of sight.
    is_scrolled: bool,
    targets: Targets<usize>,
}

impl ProcessesPane {
    pub fn window(&self) -> RosterWindow {
        self.in_sight.clone()
    }

    pub fn selected(&self, view: &View) -> Option<ProcessId> {
        (self.selected < view.roster.count()).then(|| self.selected.into())
    }

    /// Lets the selected process make a step.
    pub fn take_turn(&self, view: &View) -> Vec<Action> {
        let Some(process) = self.selected(view) else { return vec![] };
        let name = view.algorithm().process_name(process);
        vec![match view.roster.readiness(process) {
            Some(Readiness::Blocked) => Action::refuse(format!("{name} is blocked")),
            Some(Readiness::Ended) => Action::refuse(format!("{name} has ended")),
            Some(_) if view.need == Need::Choice => Action::run(Command::Choose(name.into())),
            Some(_) | None => Action::run(Command::Step(1)),
        }]
    }
}

/// As in `@wait` or `line 12`.
fn place(process: ProcessId, view: &View) -> String {
    match (view.roster.readiness(process), view.roster.vertex(process)) {
        (Some(Readiness::Ended), _) => "ended".into(),
        (_, None) => "not begun".into(),
        (_, Some(vertex)) => match (view.algorithm().place_name(vertex), view.line_of(vertex).to_string()) {
            (name, line) if name == line => format!("line {line}"),
            (label, _) => format!("@{label}"),
        },
    }
}

fn detail(process: ProcessId, view: &View) -> Vec<Span<'static>> {
    let Some(detail) = view.roster.detail(process) else { return vec![] };
    let mut spans = vec![];
    if !detail.calls.is_empty() {
        spans.push(span(format!("  in {}", detail.calls), theme::PROSPECT));
    }
    if !detail.locals.is_empty() {
        spans.push(span(format!("  {}", detail.locals), theme::PLAIN));
    }
    if let Some(wait) = detail.waits.first() {
        spans.push(span(format!("  waits: {}", wait.reason.as_ref().unwrap_or(&wait.condition)), theme::FAINT));
    }
    spans
}

impl Pane for ProcessesPane {
    fn title(&self, view: &View) -> String {
        let kinds = [(Readiness::Ready, "ready"), (Readiness::Blocked, "blocked"), (Readiness::Ended, "ended")];
        let counts = kinds.map(|(readiness, word)| (view.roster.that_are(readiness).count() as u64, word));
        let told = counts.iter().filter(|(count, _)| *count > 0);
        let told: Vec<String> = told.map(|(count, word)| format!("{} {word}", grouped(*count))).collect();
        if told.is_empty() { "Processes".into() } else { format!("Processes: {}", told.join(", ")) }
    }

    fn rows(&self, column: Rect, context: &Context) -> Rows {
        let count = context.view.roster.count();
        if column.height < LEAST_COLUMN && context.focus != PaneId::Processes {
            return Rows { needed: 0, wanted: 0 };
        }
        Rows { needed: count.min(5), wanted: count.min(usize::from(column.height / 2).max(1)) }
    }

    fn begin_frame(&mut self) {
        self.targets.clear();
    }

    fn draw(&mut self, buffer: &mut Buffer, inside: Rect, context: &Context) -> Rect {
        let view = &context.view;
        let roster = &view.roster;
        let height = usize::from(inside.height);
        if context.focus != PaneId::Processes {
            self.selected = context.process.map_or(0, ProcessId::index);
        }
        let wanted = if self.is_scrolled { self.in_sight.start } else { self.selected };
        let first = text::scroll_to(self.in_sight.start, wanted..wanted + 1, height, roster.count());
        self.in_sight = first..roster.count().min(first + height);

        let shown = || self.in_sight.clone().map(ProcessId::from);
        let marker_width = shown().map(|process| roster.marker(process).width()).fold(0, usize::max);
        let name_width = roster::name_width(view.algorithm()).min(usize::from(inside.width) / 3);
        let place_width = shown().map(|process| place(process, view).width()).fold(7, usize::max).min(16);
        for (index, process) in shown().enumerate() {
            let is_followed = context.process == Some(process);
            let marker = roster.marker(process);
            let gap = " ".repeat(marker_width - marker.width() + 1);
            let mut spans = vec![
                span(if is_followed { "»" } else { " " }, theme::PENDING),
                marker,
                span(gap + &padded(&roster::name(process, view.algorithm()), name_width), roster::colour(process)),
                span(" ", theme::PLAIN),
                sign(process, view),
                span(format!(" {}", padded(&place(process, view), place_width)), theme::PLAIN),
            ];
            spans.extend(plight(process, view).into_iter().flat_map(|word| [span(" ", theme::PLAIN), word]));
            spans.extend(detail(process, view));
            put(buffer, row(inside, index), spans);
            self.targets.add(row(inside, index), process.index());
        }
        More { above: first > 0, below: self.in_sight.end < roster.count() }.draw(buffer, inside);
        inside
    }

    fn arrive(&mut self, view: &View) {
        self.is_scrolled = false;
        self.selected = self.selected.min(view.roster.count().saturating_sub(1));
    }

    fn offer_hints(&self, context: &Context, hints: &mut Hints) {
        if context.focus == PaneId::Processes {
            hints.offer(Rank::Answer, Hint::inert("↑↓ Enter", "move a process"));
        }
    }

    fn scroll(&mut self, by: isize, view: &View) {
        let room = self.in_sight.len();
        let first = moved(self.in_sight.start, by, (view.roster.count() + 1).saturating_sub(room));
        self.in_sight = first..first + room;
        self.is_scrolled = true;
    }

    fn shift(&mut self, shift: Shift, context: &Context) -> Vec<Action> {
        self.selected = moved(self.selected, shift.rows(), context.view.roster.count());
        self.is_scrolled = false;
        vec![Action::ShowDefinition]
    }

    fn click(&mut self, at: Position, _: MouseButton, _: &Context) -> Vec<Action> {
        self.selected = self.targets.at(at).unwrap_or(self.selected);
        vec![Action::ShowDefinition]
    }
}
