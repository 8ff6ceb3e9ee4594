//! The pane of calls: those that have not returned, the innermost first, or the tree of all so far.

use crossterm::event::KeyCode::{self, Char};
use crossterm::event::MouseButton;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::pane::{Pane, Rows, Shift};
use crate::debugger::Command;
use crate::run::Step;
use crate::tui::action::{Action, Context, PaneId};
use crate::tui::keys::{Binding, Direction, Hint, Hints, Rank};
use crate::tui::targets::Targets;
use crate::tui::text::{More, moved, put, put_right, row, span};
use crate::tui::view::{Argument, CallsForm, StackWindow, TreeOfCalls, View};
use crate::tui::{motion, roster, theme};
use crate::value::shorten;
use crate::words::{CallText, grouped, twigs_of_calls};

pub const FRAME: Binding = Binding::new(&[Char('u'), Char('d')], "u d", "up to the caller's locals, or down again");

pub const TREE: Binding = Binding::new(&[Char('T')], "T", "show the tree of all calls so far, or the stack");

/// A value that is cut to less says no more than its name does.
const SHORTEST_CUT: usize = 10;
/// In less, they would be cut before the first value.
const SHORTEST_LOCALS: usize = 12;

#[derive(Clone, Copy)]
enum Target {
    Frame(usize),
    Step(Step),
}

#[derive(Default)]
pub struct StackPane {
    window: StackWindow,
    targets: Targets<Target>,
}

impl StackPane {
    pub fn window(&self) -> StackWindow {
        self.window
    }

    /// Undoes the user's scrolling.
    pub fn follow(&mut self) {
        self.window.first = None;
    }

    fn draw_tree(&mut self, buffer: &mut Buffer, inside: Rect, tree: Option<&TreeOfCalls>) {
        let Some(tree) = tree.filter(|tree| tree.row_count > 0) else {
            return put(
                buffer,
                inside,
                span(if tree.is_some() { "none so far" } else { "working it out…" }, theme::FAINT),
            );
        };
        let levels = u32::from(inside.width / 5).max(1);
        for (index, (text, twigs)) in tree.rows.iter().zip(twigs_of_calls(&tree.rows, levels)).enumerate() {
            put(buffer, row(inside, index), branch(text, twigs));
            if let Some(call) = text.row.call {
                self.targets.add(row(inside, index), Target::Step(call.entered));
            }
        }
        More { above: tree.first > 0, below: tree.first + tree.rows.len() < tree.row_count }.draw(buffer, inside);
    }
}

/// A call that has not returned is bold, so the stack stands out of the tree.
fn branch(text: &CallText, twigs: String) -> Vec<Span<'static>> {
    let has_returned = text.row.call.is_some_and(|call| call.returned.is_some());
    let style = match text.row.process {
        Some(process) if !has_returned => roster::colour(process),
        _ if text.row.is_running => theme::CURRENT,
        _ if has_returned => theme::PLAIN,
        _ => theme::BOLD,
    };
    let mut spans = vec![
        span(if text.row.is_running { "┃" } else { " " }, style),
        span(twigs, theme::FAINT),
        span(&text.call, style),
    ];
    let remarks =
        [(text.outcome.clone(), if has_returned { theme::OUTPUT } else { theme::PLAIN }), (text.gap(), theme::FAINT)];
    spans.extend(
        remarks
            .into_iter()
            .filter(|(remark, _)| !remark.is_empty())
            .map(|(remark, style)| span(format!("  {remark}"), style)),
    );
    spans
}

/// As in `(xs, low 0, high 7)` or `(3)`. To fit `width`, long values are cut or left out, and then the names of the others.
fn bracketed(arguments: &[Argument], width: usize) -> Vec<Span<'static>> {
    let spans = |arguments: &[Argument]| {
        let mut spans = vec![span("(", theme::PLAIN)];
        for (index, Argument { name, value }) in arguments.iter().enumerate() {
            let name = if arguments.len() == 1 && !value.is_empty() { "" } else { name.as_str() };
            let gap = if name.is_empty() || value.is_empty() { "" } else { " " };
            spans.extend((index > 0).then(|| span(", ", theme::PLAIN)));
            spans.extend([span(format!("{name}{gap}"), theme::FAINT), span(value, theme::PLAIN)]);
        }
        spans.push(span(")", theme::PLAIN));
        spans
    };
    let excess = |arguments: &[Argument]| spans(arguments).iter().map(Span::width).sum::<usize>().saturating_sub(width);
    let mut shown = arguments.to_vec();
    while let lacking @ 1.. = excess(&shown)
        && let Some(longest) = shown.iter_mut().max_by_key(|argument| argument.value.width())
        && longest.value.width() >= SHORTEST_CUT
    {
        let kept = longest.value.chars().count().saturating_sub(lacking);
        longest.value = if kept < SHORTEST_CUT { String::new() } else { shorten(&longest.value, kept) };
    }
    if excess(&shown) > 0 {
        shown.iter_mut().filter(|argument| !argument.value.is_empty()).for_each(|argument| argument.name.clear());
    }
    spans(&shown)
}

fn select(frame: usize) -> Vec<Action> {
    vec![Action::run(Command::Frame(Some(frame)))]
}

impl Pane for StackPane {
    fn title(&self, view: &View) -> String {
        if self.window.form == CallsForm::Tree {
            let made = view.stack.tree.as_ref().map(|tree| format!(": {} so far", grouped(tree.calls_made)));
            return format!("Tree of calls{}", made.unwrap_or_default());
        }
        match view.stack.frame_count {
            0 | 1 => "Calls".into(),
            count => format!("Calls: {} deep", grouped(count as u64 - 1)),
        }
    }

    fn rows(&self, column: Rect, context: &Context) -> Rows {
        let view = &context.view;
        match self.window.form {
            CallsForm::Tree if view.outline.has_procs => {
                Rows { needed: (column.height / 2).into(), wanted: column.height.into() }
            }
            CallsForm::Stack if view.outline.has_procs && view.roster.is_empty() => {
                Rows { needed: 4, wanted: (column.height / 5).max(4).into() }
            }
            CallsForm::Tree | CallsForm::Stack => Rows { needed: 0, wanted: 0 },
        }
    }

    fn begin_frame(&mut self) {
        self.targets.clear();
    }

    fn draw(&mut self, buffer: &mut Buffer, inside: Rect, context: &Context) -> Rect {
        let stack = &context.view.stack;
        self.window.rows = inside.height.into();
        if self.window.form == CallsForm::Tree {
            self.draw_tree(buffer, inside, stack.tree.as_ref());
            return inside;
        }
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
            let before_line = Rect { width: area.width.saturating_sub(line.len() as u16), ..area };
            let mut call = vec![
                span(sign, style),
                span(format!("{:>digits$} ", frame.number), theme::FAINT),
                span(&frame.procedure, style),
            ];
            let free = usize::from(before_line.width).saturating_sub(call.iter().map(Span::width).sum());
            call.extend(frame.arguments.iter().flat_map(|arguments| bracketed(arguments, free)));
            let least = (frame.locals.width() + 2).min(SHORTEST_LOCALS);
            let has_room = call.iter().map(Span::width).sum::<usize>() + least <= before_line.width.into();
            if has_room && !frame.locals.is_empty() {
                call.push(span(format!("  {}", frame.locals), theme::PROSPECT));
            }
            put(buffer, before_line, call);
            put_right(buffer, area, span(line, theme::FAINT));
            self.targets.add(area, Target::Frame(frame.number));
        }
        More { above: first.number > 0, below: last.number + 1 < stack.frame_count }.draw(buffer, inside);
        inside
    }

    fn arrive(&mut self, _: &View) {
        self.follow();
    }

    fn press(&mut self, code: KeyCode, context: &Context) -> Vec<Action> {
        if TREE.has(code) && !context.view.outline.has_procs {
            return vec![Action::refuse("this file has no `proc`, so it makes no calls")];
        } else if TREE.has(code) {
            self.follow();
            self.window.form = match self.window.form {
                CallsForm::Stack => CallsForm::Tree,
                CallsForm::Tree => CallsForm::Stack,
            };
        }
        match FRAME.direction(code) {
            Some(Direction::Backwards) => vec![Action::run(Command::Up(1))],
            Some(Direction::Forwards) => vec![Action::run(Command::Down(1))],
            None => vec![],
        }
    }

    fn offer_hints(&self, context: &Context, hints: &mut Hints) {
        if context.view.outline.has_procs {
            let label = if self.window.form == CallsForm::Tree { "stack" } else { "tree" };
            hints.offer(Rank::Calls, Hint::letter("T", label));
        }
        if context.view.stack.frame_count > 1 {
            let rank = if context.focus == PaneId::Stack { Rank::FocusedPane } else { Rank::Frame };
            hints.offer(rank, Hint::key("u d", "frame", Char('u')));
        }
    }

    fn scroll(&mut self, by: isize, view: &View) {
        let (shown, count) = match &view.stack.tree {
            Some(tree) => (tree.first, tree.row_count),
            None => (view.stack.frames.first().map_or(0, |frame| frame.number), view.stack.frame_count),
        };
        let firsts = (count + 1).saturating_sub(self.window.rows);
        self.window.first = Some(moved(self.window.first.unwrap_or(shown), by, firsts));
    }

    fn shift(&mut self, shift: Shift, context: &Context) -> Vec<Action> {
        let stack = &context.view.stack;
        if self.window.form == CallsForm::Tree {
            self.scroll(shift.rows(), &context.view);
            return vec![];
        }
        if stack.frame_count == 0 { vec![] } else { select(moved(stack.selected, shift.rows(), stack.frame_count)) }
    }

    fn click(&mut self, at: Position, _: MouseButton, context: &Context) -> Vec<Action> {
        match self.targets.at(at) {
            Some(Target::Frame(frame)) => select(frame),
            Some(Target::Step(step)) => motion::go_to(step, &context.view),
            None => vec![],
        }
    }
}
