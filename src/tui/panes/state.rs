//! The state pane: each field with its value, and what the last step changed.

use crossterm::event::KeyCode::{self, Char};
use crossterm::event::MouseButton;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::pane::{Pane, Rows, Scroll, Shift};
use crate::debugger::Command;
use crate::interpretation::Role;
use crate::run::START;
use crate::tui::action::{Action, Context, PaneId};
use crate::tui::keys::{Binding, Hint, Hints, Rank};
use crate::tui::protocol::Request;
use crate::tui::targets::Targets;
use crate::tui::text::{self, moved, padded, span, wrap};
use crate::tui::theme;
use crate::tui::view::{Entry, Piece, Subject, View, Window};

pub const WHY: Binding = Binding::new(&[Char('w')], "w", "go to where the selected field last changed");
pub const OPEN: Binding = Binding::new(&[Char('o')], "o", "open the output or the selected value");

/// Between a name and its value, where a change is marked.
const GUTTER: usize = 3;
/// From this height of the column on, rows are kept free for the input and the output of a state.
const ROOMY: u16 = 28;

/// The spans of each row of a table.
type TableLines = Vec<Vec<Span<'static>>>;

pub struct StatePane {
    /// An index into `View::entries`.
    selected: usize,
    value_width: usize,
    scroll: Scroll,
    targets: Targets<usize>,
}

impl Default for StatePane {
    fn default() -> StatePane {
        let value_width = Window::default().value_width;
        StatePane { selected: 0, value_width, scroll: Scroll::default(), targets: Targets::default() }
    }
}

impl StatePane {
    /// The characters that the last frame had for one value.
    pub fn value_width(&self) -> usize {
        self.value_width
    }

    pub fn select_first(&mut self) {
        self.selected = 0;
    }

    pub fn selected_field(&self, view: &View) -> Option<usize> {
        if let Subject::Field(field) = view.entries.get(self.selected)?.subject { Some(field) } else { None }
    }

    /// Opens the selected value in a popup.
    pub fn open(&self, view: &View) -> Vec<Action> {
        match view.entries.get(self.selected) {
            Some(entry) => vec![Action::Ask(Request::Open(entry.subject))],
            None => vec![],
        }
    }

    fn why(&self, view: &View) -> Action {
        match view.entries.get(self.selected) {
            Some(Entry { subject: Subject::Field(_) | Subject::Display(_), name, .. }) => {
                Action::run(Command::Why(name.clone()))
            }
            Some(Entry { subject: Subject::Input | Subject::Output | Subject::Console, .. }) | None => {
                Action::refuse("select a field in the state pane first")
            }
        }
    }
}

/// The rows that every entry needs at any step.
fn most_entries(view: &View) -> usize {
    view.entries.len().max(view.algorithm().interpretation.layout.declared + view.outline.most_locals)
}

/// For each entry, its table if that has room. Room is kept for locals to come, so that no table comes and goes with them.
fn tables(view: &View, inside: Rect, name_width: usize) -> Vec<Option<TableLines>> {
    let row_width = usize::from(inside.width).saturating_sub(name_width + GUTTER);
    let mut spare_rows = usize::from(inside.height).saturating_sub(most_entries(view));
    let table = |entry: &Entry| {
        let lines = entry.table.as_ref()?.lines(row_width)?;
        spare_rows = spare_rows.checked_sub(lines.len() - 1)?;
        Some(lines)
    };
    view.entries.iter().map(table).collect()
}

/// The fields that may be long share the rows that are left when every entry has one, and every table its own.
fn value_width(view: &View, inside: Rect, name_width: usize, tables: &[Option<TableLines>]) -> usize {
    let fields = &view.algorithm().interpretation.fields;
    let is_long = |entry: &&Entry| matches!(entry.subject, Subject::Field(field) if !fields[field].ty.is_scalar());
    let long_fields = view.entries.iter().filter(is_long).count() - tables.iter().flatten().count();
    let entry_rows: usize = tables.iter().map(|table| table.as_ref().map_or(1, Vec::len)).sum();
    let spare_rows =
        usize::from(inside.height).saturating_sub(entry_rows + broken_lines(view, inside.width.into()).len());
    let rows = 1 + spare_rows / long_fields.max(1);
    let row_width = usize::from(inside.width).saturating_sub(name_width + GUTTER);
    let lost_to_wrapping = 4 * (rows - 1);
    (row_width * rows.min(40)).saturating_sub(lost_to_wrapping).max(16)
}

/// Each broken invariant, with why it is broken below it.
fn broken_lines(view: &View, width: usize) -> Vec<Line<'static>> {
    let mut lines = vec![];
    for broken in &view.broken_invariants {
        lines.push(span(format!("✗ invariant {} is broken", broken.name), theme::BAD).into());
        if let Some(why) = &broken.why {
            lines.extend(wrap(vec![span(format!("  {why}"), Style::default())], width, 2));
        }
    }
    lines
}

fn name_style(entry: &Entry) -> Style {
    match entry.subject {
        Subject::Input => theme::PENDING,
        Subject::Output | Subject::Console => theme::OUTPUT,
        Subject::Display(_) => theme::PROSPECT,
        Subject::Field(_) if entry.has_changed => theme::BOLD,
        Subject::Field(_) => theme::PLAIN,
    }
}

fn piece_span(piece: &Piece) -> Span<'static> {
    match piece {
        Piece::Same(text) => span(text, theme::PLAIN),
        Piece::Changed(text) => span(text, theme::CHANGED),
        Piece::Aside(text) => span(text, theme::FAINT),
    }
}

impl Pane for StatePane {
    fn title(&self, view: &View) -> String {
        if view.position.step == START {
            "State: none yet".into()
        } else if !view.roster.is_empty() && view.stack.selected_call.is_none() {
            "State".into()
        } else if let Some(call) = view.stack.selected_call {
            format!("State: frame {}, in {}", view.stack.selected, view.algorithm().procedure_name(call).unwrap_or(""))
        } else if let Some(procedure) = view.algorithm().procedure_name(view.vertex).filter(|_| view.has_data) {
            format!("State: in {procedure}")
        } else if view.has_data {
            format!("State: {}, at {}", view.stage_name, view.algorithm().graph[view.vertex].name)
        } else {
            format!("State: {}", view.stage_name)
        }
    }

    fn rows(&self, column: Rect, context: &Context) -> Rows {
        let view = &context.view;
        let algorithm = view.algorithm();
        let long_field = usize::from(column.height / 8).max(2);
        let fields = algorithm.interpretation.fields.iter().take(algorithm.interpretation.layout.declared);
        let fields: usize = fields.map(|field| if field.ty.is_scalar() { 1 } else { long_field }).sum();
        let locals = view.outline.most_locals + view.outline.most_long_locals.min(2) * (long_field - 1);
        let table = if view.outline.has_table { long_field } else { 0 };
        let subjects = || view.entries.iter().map(|entry| entry.subject);
        let displays = subjects().filter(|subject| matches!(subject, Subject::Display(_))).count();
        let exchanged = if column.height < ROOMY {
            subjects().filter(|subject| matches!(subject, Subject::Input | Subject::Output)).count()
        } else {
            1 + usize::from(algorithm.graph.has(Role::Outp))
        };
        let broken = broken_lines(view, usize::from(column.width).saturating_sub(4)).len();
        Rows {
            needed: most_entries(view) + view.broken_invariants.len() + 1,
            wanted: (fields + locals + table + displays + exchanged + broken).max(view.outline.is_program.into()),
        }
    }

    fn begin_frame(&mut self) {
        self.scroll.shown = 0;
        self.targets.clear();
    }

    fn draw(&mut self, buffer: &mut Buffer, inside: Rect, context: &Context) -> Rect {
        let view = &context.view;
        let width = usize::from(inside.width);
        let name_width = view.entries.iter().map(|entry| entry.name.width()).fold(6, usize::max).min(width / 3 + 1);
        let tables = tables(view, inside, name_width);
        self.value_width = value_width(view, inside, name_width, &tables);
        self.selected = self.selected.min(view.entries.len().saturating_sub(1));

        let mut lines = broken_lines(view, width);
        let mut owners = vec![None; lines.len()];
        // The selection is kept in view, or else a broken invariant, or else the first change.
        let mut wanted = None;
        for (index, (entry, table)) in view.entries.iter().zip(tables).enumerate() {
            let is_selected = context.focus == PaneId::State && index == self.selected;
            let mut spans = vec![
                span(padded(&entry.name, name_width), if is_selected { theme::SELECTED } else { name_style(entry) }),
                span(if entry.has_changed { " * " } else { "   " }, theme::OUTPUT),
            ];
            let first = lines.len();
            if let Some(table) = table {
                for row in table {
                    spans.extend(row);
                    lines.push(spans.into());
                    spans = vec![span(" ".repeat(name_width + GUTTER), theme::PLAIN)];
                }
            } else {
                spans.extend(entry.pieces.iter().map(piece_span));
                lines.extend(wrap(spans, width, name_width + GUTTER));
            }
            owners.resize(lines.len(), Some(index));
            if is_selected || wanted.is_none() && entry.has_changed && view.broken_invariants.is_empty() {
                wanted = Some(first..lines.len());
            }
        }
        if lines.is_empty() {
            lines.push(span(if view.outline.is_program { "no variables" } else { "no fields" }, theme::FAINT).into());
        }
        let following = text::scroll_to(0, wanted.unwrap_or(0..0), inside.height.into(), lines.len());
        self.scroll.shown = text::list(buffer, inside, lines, self.scroll.asked.unwrap_or(following));
        self.targets.add_rows(inside, &owners[self.scroll.shown..]);
        inside
    }

    fn press(&mut self, code: KeyCode, context: &Context) -> Vec<Action> {
        let view = &context.view;
        if WHY.has(code) {
            vec![self.why(view)]
        } else if OPEN.has(code) && view.algorithm().interpretation.outputs_text && context.focus != PaneId::State {
            vec![Action::Ask(Request::Open(Subject::Console))]
        } else if OPEN.has(code) && view.next.output.is_some() && context.focus != PaneId::State {
            vec![Action::Ask(Request::Open(Subject::Output))]
        } else if OPEN.has(code) {
            self.open(view)
        } else {
            vec![]
        }
    }

    fn offer_hints(&self, context: &Context, hints: &mut Hints) {
        if context.focus == PaneId::State {
            hints.offer(Rank::FocusedPane, Hint::key("Enter", "open", KeyCode::Enter));
            hints.offer(Rank::FocusedPane, Hint::letter("x", "plot"));
            hints.offer(Rank::FocusedPane, Hint::letter("w", "why"));
        }
    }

    fn scroll(&mut self, by: isize, _: &View) {
        self.scroll.by(by);
    }

    fn shift(&mut self, shift: Shift, context: &Context) -> Vec<Action> {
        self.selected = moved(self.selected, shift.rows(), context.view.entries.len());
        self.scroll.release();
        vec![]
    }

    /// The first click selects an entry, and the second opens it.
    fn click(&mut self, at: Position, _: MouseButton, context: &Context) -> Vec<Action> {
        let Some(index) = self.targets.at(at) else { return vec![] };
        if index == self.selected && context.focus == PaneId::State {
            return self.open(&context.view);
        }
        self.selected = index;
        vec![]
    }
}
