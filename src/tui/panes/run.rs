//! The run pane: the steps around the current one, the tree of branches, and a scrubber on the bottom border.

use crossterm::event::KeyCode::{self, Char};
use crossterm::event::MouseButton;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use unicode_width::UnicodeWidthStr;

use super::lanes::{self, Lanes};
use super::layout::RUN_ROWS;
use super::pane::{Pane, Rows, Shift};
use crate::debugger::AnnotationKind;
use crate::run::{Step, StepKind};
use crate::tui::action::{Action, Context, PaneId};
use crate::tui::keys::{Binding, Direction, Hint, Hints, Rank};
use crate::tui::targets::Targets;
use crate::tui::text::{self, More, padded, put, row, span};
use crate::tui::view::{LONGEST_TEST_CHAIN, RunWindow, View};
use crate::tui::{motion, theme};
use crate::words::RowText;

pub const STEP_KIND: Binding = Binding::new(&[Char('t')], "t", "count algorithmic or computational steps");

/// From this width on, the branches are beside the steps and not under them.
const WIDE: u16 = 70;
const LEAST_MARGIN: usize = 6;
/// Vertices whose names count for the width of that column.
const MEASURED_VERTICES: usize = 200;

#[derive(Clone, Copy)]
enum Target {
    Step(Step),
    Branch(usize),
}

#[derive(Default)]
pub struct RunPane {
    window: RunWindow,
    targets: Targets<Target>,
    /// The whole branch from left to right.
    scrubber: Rect,
}

impl RunPane {
    pub fn window(&self) -> RunWindow {
        self.window
    }

    /// The step that a position on the scrubber stands for.
    pub fn scrubbed_step(&self, at: Position, view: &View) -> Option<Step> {
        if !self.scrubber.contains(at) {
            return None;
        }
        let columns = i128::from(self.scrubber.width.max(2) - 1);
        Some((i128::from(view.end) * i128::from(at.x - self.scrubber.x) / columns) as Step)
    }

    fn number(&self, row: &RowText) -> String {
        row.number(self.window.step_kind).to_string()
    }

    /// The row of the current step. Where predicates have no rows, that is the computational step before them.
    fn current_row(&self, view: &View) -> Option<usize> {
        let here = view.position.step;
        let index = view.rows.iter().rposition(|row| row.step <= here)?;
        let row = &view.rows[index];
        let is_before_tests = self.window.step_kind == StepKind::Computational
            && row.computational_step == view.computational_step
            && here - row.step < LONGEST_TEST_CHAIN;
        (row.step == here || is_before_tests).then_some(index)
    }

    /// The columns before the first lane, which leave room for the title in the row of their heads.
    fn margin(&self, view: &View) -> usize {
        (view.end.to_string().len() + 2).max(LEAST_MARGIN)
    }

    /// `None` where the processes have none.
    fn lanes(&self, area: Rect, view: &View) -> Option<Lanes> {
        let width = usize::from(area.width).saturating_sub(self.margin(view));
        Lanes::within(width, view).filter(|_| area.height > 1)
    }

    /// Draws the last rows that fit, and returns the index of the first.
    fn draw_steps(&mut self, buffer: &mut Buffer, area: Rect, view: &View) -> usize {
        let graph = &view.algorithm().graph;
        let lanes = self.lanes(area, view);
        let digits = match lanes {
            Some(_) => self.margin(view) - 2,
            None => view.rows.last().map_or(0, |last| self.number(last).len()),
        };
        let names = graph.ids().take(MEASURED_VERTICES).map(|vertex| graph[vertex].name.width());
        let name_width = names.fold(0, usize::max).min(usize::from(area.width) / 3);
        let current = self.current_row(view);
        let first = view.rows.len().saturating_sub(self.window.rows);
        let mut rows = (0..).map(|index| row(area, index));
        let mut next_row = || rows.next().expect("the range has no end");
        if let Some(lanes) = &lanes {
            lanes.draw_heads(
                buffer,
                Rect { x: area.x + self.margin(view) as u16, y: area.y - 1, height: 1, ..area },
                view,
            );
        }
        for (index, step) in view.rows.iter().enumerate().skip(first) {
            let is_current = Some(index) == current;
            let (sign, number_style) = if is_current { ("┃", theme::CURRENT) } else { (" ", theme::FAINT) };
            let (name_style, effect_style) = if is_current {
                (theme::CURRENT, theme::BOLD)
            } else if step.step > view.position.step {
                (theme::FAINT, theme::FAINT)
            } else if step.is_decision {
                (theme::PLAIN, theme::PENDING.not_bold())
            } else {
                (theme::PLAIN, theme::PLAIN)
            };
            let mut spans = vec![span(format!("{sign}{:>digits$} ", self.number(step)), number_style)];
            let turn_style = if is_current { theme::BOLD } else { name_style };
            spans.extend(match (view.roster.turn(step.step), &lanes) {
                (Some(turn), Some(lanes)) => lanes.step(turn, turn_style),
                (Some(turn), None) => lanes::named(turn, turn_style, view),
                (None, _) if !view.roster.is_empty() => {
                    vec![span(format!("{}  {}", step.vertex, step.effect).trim_start(), turn_style)]
                }
                (None, _) => vec![
                    span(padded(&step.vertex, name_width), name_style),
                    span(format!("  {}", step.effect), effect_style),
                ],
            });
            for annotation in view.annotations.iter().filter(|annotation| annotation.step == step.step) {
                spans.push(match annotation.kind {
                    AnnotationKind::Mark => span(format!("  ◆ {}", annotation.text), theme::PENDING),
                    AnnotationKind::Note => span("  ✎", theme::PENDING),
                });
            }
            let place = next_row();
            put(buffer, place, spans);
            self.targets.add(place, Target::Step(step.step));
            if let Some(lanes) = lanes.as_ref().filter(|_| is_current && view.has_data) {
                let margin = vec![span("┃", theme::CURRENT), span(format!("{:>digits$} ", "next"), theme::FAINT)];
                put(buffer, next_row(), [margin, lanes.outlook(view)].concat());
            }
        }
        if view.rows.is_empty() {
            put(buffer, area, span(if view.is_whole { "no steps yet" } else { "working it out…" }, theme::FAINT));
        }
        first
    }

    fn draw_branches(&mut self, buffer: &mut Buffer, area: Rect, view: &View) {
        let current = view.branches.iter().position(|branch| branch.end.branch == view.position.branch);
        let current = current.expect("every branch has a row");
        let top = text::scroll_to(0, current..current + 2, area.height.into(), view.branches.len());
        for (index, branch) in view.branches.iter().enumerate().skip(top).take(area.height.into()) {
            let (sign, style) = if index == current { ("*", theme::CURRENT) } else { (" ", theme::PLAIN) };
            let spans = vec![
                span(format!("{sign}{}branch {}", branch.twigs, branch.end.branch + 1), style),
                span(format!("  {}", branch.description), theme::FAINT),
            ];
            put(buffer, row(area, index - top), spans);
            self.targets.add(row(area, index - top), Target::Branch(branch.end.branch));
        }
    }

    fn draw_scrubber(&mut self, buffer: &mut Buffer, area: Rect, view: &View) {
        if view.end <= 0 {
            return;
        }
        let label = format!(" {} ", view.end);
        let Some(track) = usize::from(area.width).checked_sub(label.len() + 1) else { return };
        let done = (i128::from(view.position.step.max(0)) * track as i128 / i128::from(view.end)) as usize;
        let spans = vec![
            span("━".repeat(done) + "●", theme::FIGURE),
            span("─".repeat(track - done), theme::FAINT),
            span(label, theme::FAINT),
        ];
        put(buffer, area, spans);
        self.scrubber = Rect { width: track as u16 + 1, ..area };
    }
}

impl Pane for RunPane {
    fn title(&self, view: &View) -> String {
        match self.window.step_kind {
            // Every step of a process is computational.
            _ if !view.roster.is_empty() => "Run".into(),
            StepKind::Algorithmic => "Run".into(),
            StepKind::Computational => "Run: computational steps".into(),
        }
    }

    fn rows(&self, _: Rect, _: &Context) -> Rows {
        Rows { needed: 2, wanted: RUN_ROWS.into() }
    }

    fn begin_frame(&mut self) {
        self.targets.clear();
        self.scrubber = Rect::ZERO;
    }

    fn draw(&mut self, buffer: &mut Buffer, inside: Rect, context: &Context) -> Rect {
        let view = &context.view;
        let branches = view.branches.len();
        let mut steps = inside;
        let beside_branches = Rect { width: inside.width - (inside.width * 2 / 5).min(50), ..inside };
        let would_lose_lanes = self.lanes(inside, view).is_some()
            && self.lanes(Rect { width: beside_branches.width * 2 / 3, ..inside }, view).is_none();
        if branches > 1 && inside.width >= WIDE && !would_lose_lanes {
            steps = beside_branches;
            let beside = Rect { x: steps.right() + 2, width: inside.width - steps.width - 2, ..inside };
            self.draw_branches(buffer, beside, view);
        } else if branches > 1 && inside.height >= if would_lose_lanes { 8 } else { 4 } {
            steps.height -= branches.min(usize::from(inside.height / 2)) as u16;
            let below = Rect { y: steps.bottom(), height: inside.height - steps.height, ..inside };
            self.draw_branches(buffer, below, view);
        }
        // Lanes take a row for what comes next.
        self.window.rows = usize::from(steps.height) - usize::from(self.lanes(steps, view).is_some());
        let first = self.draw_steps(buffer, steps, view);
        let above = view.rows.get(first).is_some_and(|row| row.step > 0);
        let below = view.rows.last().is_some_and(|row| row.step < view.end);
        More { above, below }.draw(buffer, inside);
        self.draw_scrubber(buffer, Rect { y: inside.bottom(), height: 1, ..inside }, view);
        inside
    }

    fn arrive(&mut self, _: &View) {
        self.window.last_step = None;
    }

    fn press(&mut self, code: KeyCode, _: &Context) -> Vec<Action> {
        if STEP_KIND.has(code) {
            self.window.step_kind = match self.window.step_kind {
                StepKind::Algorithmic => StepKind::Computational,
                StepKind::Computational => StepKind::Algorithmic,
            };
        }
        vec![]
    }

    fn offer_hints(&self, context: &Context, hints: &mut Hints) {
        if context.focus == PaneId::Run {
            hints.offer(Rank::FocusedPane, Hint::inert("↑↓", "go there"));
        }
    }

    fn scroll(&mut self, by: isize, view: &View) {
        let shown = view.rows.last().map_or(0, |row| row.step);
        let wanted = self.window.last_step.unwrap_or(shown) + by as Step;
        self.window.last_step = Some(wanted.min(view.end).max(self.window.rows as Step - 1));
    }

    /// Moves the run itself, but never past the end of the branch.
    fn shift(&mut self, shift: Shift, context: &Context) -> Vec<Action> {
        let view = &context.view;
        match shift {
            Shift::Row(Direction::Backwards) => motion::back(context),
            Shift::Row(Direction::Forwards) if view.position.step < view.end => motion::step(context),
            Shift::Row(Direction::Forwards) | Shift::Page(_) => {
                motion::go_to(view.position.step + shift.rows() as Step, view)
            }
        }
    }

    fn click(&mut self, at: Position, _: MouseButton, context: &Context) -> Vec<Action> {
        match self.targets.at(at) {
            Some(Target::Step(step)) => motion::go_to(step, &context.view),
            Some(Target::Branch(branch)) => motion::switch_to(branch),
            None => vec![],
        }
    }
}
