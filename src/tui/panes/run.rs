//! The run pane: the steps around the current one, the tree of branches, and a scrubber on the bottom border.

use crossterm::event::KeyCode::{self, Char};
use crossterm::event::MouseButton;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::bracket;
use super::lanes::{self, Lanes};
use super::layout::RUN_ROWS;
use super::pane::{Pane, Rows, Shift};
use crate::debugger::{AnnotationKind, Course};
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
/// With fewer rows, those of a counterexample leave none for what each process does next.
const ROOMY_LOOP: u16 = 9;
const MOST_LOOP_ROWS: Step = 16;
const LEAST_MARGIN: usize = 6;
/// Vertices whose names count for the width of that column.
const MEASURED_VERTICES: usize = 200;

#[derive(Clone, Copy)]
enum Target {
    Step(Step),
    Branch(usize),
}

/// A row of the list of steps.
struct Listed {
    spans: Vec<Span<'static>>,
    /// `None` for a rule, and for what comes next.
    step: Option<Step>,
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
        (view.end.to_string().len() + 2).max(LEAST_MARGIN) + bracket::width(view)
    }

    /// `None` where the processes have none.
    fn lanes(&self, area: Rect, view: &View) -> Option<Lanes> {
        let width = usize::from(area.width).saturating_sub(self.margin(view));
        Lanes::within(width, view).filter(|_| area.height > 1)
    }

    /// The rows of the steps, with the rules of a loop and what each process does next between them.
    fn listing(&self, area: Rect, lanes: Option<&Lanes>, view: &View) -> Vec<Listed> {
        let digits = match lanes {
            Some(_) => self.margin(view) - bracket::width(view) - 2,
            None => view.rows.last().map_or(0, |last| self.number(last).len()),
        };
        let graph = &view.algorithm().graph;
        let names = graph.ids().take(MEASURED_VERTICES).map(|vertex| graph[vertex].name.width());
        // A statement takes more room than the name of a symbol.
        let most = if view.outline.is_program { area.width * 2 / 5 } else { area.width / 3 };
        let name_width = names.fold(0, usize::max).min(most.into());
        let has_outlook = view.has_data && (view.counterexample.is_none() || area.height >= ROOMY_LOOP);
        let current = self.current_row(view);
        let mut listing = vec![];
        for (index, row) in view.rows.iter().enumerate() {
            let is_current = Some(index) == current;
            let (sign, number_style) = if is_current { ("┃", theme::CURRENT) } else { (" ", theme::FAINT) };
            let mut spans = bracket::margin(row.step, view);
            spans.push(span(format!("{sign}{:>digits$} ", self.number(row)), number_style));
            spans.extend(deed(
                row,
                Tense::of(row, current.map(|index| &view.rows[index]), view),
                name_width,
                lanes,
                view,
            ));
            spans.extend(annotations(row.step, view));
            listing.push(Listed { spans, step: Some(row.step) });
            let rules = bracket::rules(row.step, area.width.into(), view);
            listing.extend(rules.into_iter().map(|rule| Listed { spans: vec![rule], step: None }));
            if let Some(lanes) = lanes.filter(|_| is_current && has_outlook) {
                let margin = vec![span("┃", theme::CURRENT), span(format!("{:>digits$} ", "next"), theme::FAINT)];
                let spans = [bracket::margin_after(row.step, view), margin, lanes.outlook(view)].concat();
                listing.push(Listed { spans, step: None });
            }
        }
        listing
    }

    /// Draws the last rows that fit, unless that hides the current one.
    fn draw_steps(&mut self, buffer: &mut Buffer, area: Rect, view: &View) -> More {
        let lanes = self.lanes(area, view);
        if let Some(lanes) = &lanes {
            let heads = Rect { x: area.x + self.margin(view) as u16, y: area.y - 1, height: 1, ..area };
            lanes.draw_heads(buffer, heads, view);
        }
        if view.rows.is_empty() {
            put(buffer, area, span(if view.is_whole { "no steps yet" } else { "working it out…" }, theme::FAINT));
        }
        let listing = self.listing(area, lanes.as_ref(), view);
        let kept = match self.window.last_step {
            None => self.current_row(view).map(|index| view.rows[index].step),
            Some(_) => Some(0),
        };
        let kept = listing.iter().position(|listed| listed.step.is_some() && listed.step == kept);
        let first = listing.len().saturating_sub(area.height.into()).min(kept.unwrap_or(usize::MAX));
        let mut shown = vec![];
        for (index, Listed { spans, step }) in listing.into_iter().skip(first).take(area.height.into()).enumerate() {
            put(buffer, row(area, index), spans);
            if let Some(step) = step {
                self.targets.add(row(area, index), Target::Step(step));
                shown.push(step);
            }
        }
        More {
            above: shown.first().is_some_and(|&step| step > 0),
            below: shown.last().is_some_and(|&step| step < view.end),
        }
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

#[derive(Clone, Copy, PartialEq)]
enum Tense {
    Past,
    Current,
    Future,
}

impl Tense {
    fn of(row: &RowText, current: Option<&RowText>, view: &View) -> Tense {
        match current {
            Some(current) if current.step == row.step => Tense::Current,
            _ if row.step > view.position.step => Tense::Future,
            _ => Tense::Past,
        }
    }
}

/// What a step has done, in its lane if it has one.
fn deed(row: &RowText, tense: Tense, name_width: usize, lanes: Option<&Lanes>, view: &View) -> Vec<Span<'static>> {
    let (name_style, effect_style) = match tense {
        Tense::Current => (theme::CURRENT, theme::BOLD),
        Tense::Future => (theme::FAINT, theme::FAINT),
        Tense::Past if row.is_decision => (theme::PLAIN, theme::PENDING.not_bold()),
        Tense::Past => (theme::PLAIN, theme::PLAIN),
    };
    let turn_style = if tense == Tense::Current { theme::BOLD } else { name_style };
    match (view.roster.turn(row.step), lanes) {
        (Some(turn), Some(lanes)) => lanes.step(turn, turn_style, view),
        (Some(turn), None) => lanes::named(turn, turn_style, view),
        (None, _) if !view.roster.is_empty() => {
            vec![span(format!("{}  {}", row.vertex, row.effect).trim_start(), turn_style)]
        }
        (None, _) if row.effect.is_empty() && row.vertex.width() > name_width => vec![span(&row.vertex, name_style)],
        (None, _) => {
            vec![span(padded(&row.vertex, name_width), name_style), span(format!("  {}", row.effect), effect_style)]
        }
    }
}

fn annotations(step: Step, view: &View) -> impl Iterator<Item = Span<'static>> {
    view.annotations.iter().filter(move |annotation| annotation.step == step).map(|annotation| match annotation.kind {
        AnnotationKind::Mark => span(format!("  ◆ {}", annotation.text), theme::PENDING),
        AnnotationKind::Note => span("  ✎", theme::PENDING),
    })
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

    fn rows(&self, _: Rect, context: &Context) -> Rows {
        let Some(counterexample) = &context.view.counterexample else {
            return Rows { needed: 2, wanted: RUN_ROWS.into() };
        };
        // The stem from step 1, a whole round, its two rules, and what comes next.
        let Course { start, length, .. } = counterexample.course;
        let needed = (start + length + 3).min(MOST_LOOP_ROWS) as usize;
        Rows { needed, wanted: needed.max(RUN_ROWS.into()) }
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
        self.window.rows = steps.height.into();
        self.draw_steps(buffer, steps, view).draw(buffer, inside);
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
