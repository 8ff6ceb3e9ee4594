//! The pane of the calls that have not returned, the innermost first.

use crossterm::event::KeyCode::{self, Char};
use crossterm::event::MouseButton;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::pane::{Pane, Rows, Shift};
use crate::debugger::Command;
use crate::tui::action::{Action, Context, PaneId};
use crate::tui::keys::{Binding, Direction, Hint, Hints, Rank};
use crate::tui::targets::Targets;
use crate::tui::text::{More, moved, put, put_right, row, span};
use crate::tui::theme;
use crate::tui::view::{StackWindow, View};
use crate::words::grouped;

pub const FRAME: Binding = Binding::new(&[Char('u'), Char('d')], "u d", "up to the caller's locals, or down again");

#[derive(Default)]
pub struct StackPane {
    window: StackWindow,
    targets: Targets<usize>,
}

impl StackPane {
    pub fn window(&self) -> StackWindow {
        self.window
    }

    /// Undoes the user's scrolling.
    pub fn follow(&mut self) {
        self.window.first = None;
    }
}

fn select(frame: usize) -> Vec<Action> {
    vec![Action::run(Command::Frame(Some(frame)))]
}

impl Pane for StackPane {
    fn title(&self, view: &View) -> String {
        match view.stack.frame_count {
            0 | 1 => "Calls".into(),
            count => format!("Calls: {} deep", grouped(count as u64 - 1)),
        }
    }

    fn rows(&self, column: Rect, context: &Context) -> Rows {
        let wanted = if context.view.outline.has_procs && context.view.roster.is_empty() {
            (column.height / 5).max(4)
        } else {
            0
        };
        Rows { needed: 4, wanted: wanted.into() }
    }

    fn begin_frame(&mut self) {
        self.targets.clear();
    }

    fn draw(&mut self, buffer: &mut Buffer, inside: Rect, context: &Context) -> Rect {
        let stack = &context.view.stack;
        self.window.rows = inside.height.into();
        let (Some(first), Some(last)) = (stack.frames.first(), stack.frames.last()) else {
            put(buffer, inside, span(if stack.frame_count == 0 { "none" } else { "" }, theme::FAINT));
            return inside;
        };
        let digits = last.number.to_string().len();
        for (area, frame) in (0..).map(|index| row(inside, index)).zip(&stack.frames) {
            let (sign, style) = match frame.number {
                0 => ("┃", theme::CURRENT),
                number if number == stack.selected => ("»", theme::PENDING),
                _ => (" ", theme::PLAIN),
            };
            let line = format!(" :{}", frame.line);
            let call = vec![
                span(sign, style),
                span(format!("{:>digits$} ", frame.number), theme::FAINT),
                span(&frame.procedure, style),
                span(&frame.arguments, theme::PLAIN),
            ];
            put(buffer, Rect { width: area.width.saturating_sub(line.len() as u16), ..area }, call);
            put_right(buffer, area, span(line, theme::FAINT));
            self.targets.add(area, frame.number);
        }
        More { above: first.number > 0, below: last.number + 1 < stack.frame_count }.draw(buffer, inside);
        inside
    }

    fn arrive(&mut self, _: &View) {
        self.follow();
    }

    fn press(&mut self, code: KeyCode, _: &Context) -> Vec<Action> {
        match FRAME.direction(code) {
            Some(Direction::Backwards) => vec![Action::run(Command::Up(1))],
            Some(Direction::Forwards) => vec![Action::run(Command::Down(1))],
            None => vec![],
        }
    }

    fn offer_hints(&self, context: &Context, hints: &mut Hints) {
        if context.view.stack.frame_count > 1 {
            let rank = if context.focus == PaneId::Stack { Rank::FocusedPane } else { Rank::Frame };
            hints.offer(rank, Hint::key("u d", "frame", Char('u')));
        }
    }

    fn scroll(&mut self, by: isize, view: &View) {
        let shown = view.stack.frames.first().map_or(0, |frame| frame.number);
        let firsts = (view.stack.frame_count + 1).saturating_sub(self.window.rows);
        self.window.first = Some(moved(self.window.first.unwrap_or(shown), by, firsts));
    }

    fn shift(&mut self, shift: Shift, context: &Context) -> Vec<Action> {
        let stack = &context.view.stack;
        if stack.frame_count == 0 { vec![] } else { select(moved(stack.selected, shift.rows(), stack.frame_count)) }
    }

    fn click(&mut self, at: Position, _: MouseButton, _: &Context) -> Vec<Action> {
        self.targets.at(at).map_or(vec![], select)
    }
}
