//! The state pane: the pictures of the fields, locals and views, which the worker has drawn for its room.

use crossterm::event::KeyCode::{self, Char};
use crossterm::event::MouseButton;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::Line;

use super::pane::{Pane, Rows, Scroll, Shift};
use crate::debugger::Command;
use crate::interpretation::Role as VertexRole;
use crate::picture::{self, Entry, Role, Room, Subject};
use crate::run::{Need, START};
use crate::tui::action::{Action, Context, PaneId};
use crate::tui::keys::{Binding, Hint, Hints, Rank};
use crate::tui::protocol::Request;
use crate::tui::targets::Targets;
use crate::tui::text::{self, moved, span};
use crate::tui::theme;
use crate::tui::view::{View, Window};

pub const WHY: Binding = Binding::new(&[Char('w')], "w", "go to where the selected field last changed");
pub const OPEN: Binding = Binding::new(&[Char('o')], "o", "open the output or the selected value");

pub const FOLD: Binding = Binding::new(&[Char('H')], "H", "hide the selected value behind its name, or not");
pub const PIN: Binding = Binding::new(&[Char('K')], "K", "keep the selected value first and large, or not");

/// From this height of the column on, rows are kept free for the input and the output of a state.
const ROOMY: u16 = 28;
/// A broken invariant has a heading, and most often two lines that say why.
const FAILURE_ROWS: usize = 3;

pub struct StatePane {
    /// An index into `Page::entries`.
    selected: usize,
    /// What that was in the last frame. The selection stays with it while it is there.
    subject: Option<Subject>,
    room: Room,
    scroll: Scroll,
    targets: Targets<usize>,
}

impl Default for StatePane {
    fn default() -> StatePane {
        let room = Window::default().state;
        StatePane { selected: 0, subject: None, room, scroll: Scroll::default(), targets: Targets::default() }
    }
}

impl StatePane {
    /// What the last frame had.
    pub fn room(&self) -> Room {
        self.room
    }

    pub fn select_first(&mut self) {
        self.selected = 0;
        self.subject = None;
    }

    fn select(&mut self, index: usize, view: &View) {
        self.selected = index.min(view.page.entries.len().saturating_sub(1));
        self.subject = view.page.entries.get(self.selected).map(|entry| entry.subject);
    }

    /// Where the selection is among the entries of a view.
    fn position(&self, view: &View) -> usize {
        let entries = &view.page.entries;
        let of_subject = entries.iter().position(|entry| Some(entry.subject) == self.subject);
        of_subject.unwrap_or(self.selected.min(entries.len().saturating_sub(1)))
    }

    fn entry<'a>(&self, view: &'a View) -> Option<&'a Entry> {
        view.page.entries.get(self.position(view))
    }

    pub fn selected_field(&self, view: &View) -> Option<usize> {
        if let Subject::Field(field) = self.entry(view)?.subject { Some(field) } else { None }
    }

    /// Opens the selected value in a popup.
    pub fn open(&self, view: &View) -> Vec<Action> {
        self.entry(view).map(|entry| Action::Ask(Request::Open(entry.subject))).into_iter().collect()
    }

    fn why(&self, view: &View) -> Action {
        match self.entry(view) {
            Some(Entry { subject: Subject::Field(_) | Subject::Display(_), name, .. }) => {
                Action::run(Command::Why(name.clone()))
            }
            Some(_) | None => Action::refuse("select a field in the state pane first"),
        }
    }

    /// The selection follows the entry to its new place.
    fn fold_or_pin(&mut self, command: fn(String) -> Command, view: &View) -> Action {
        self.select(self.position(view), view);
        match self.entry(view) {
            Some(entry) => Action::run(command(entry.name.clone())),
            None => Action::refuse("select a field in the state pane first"),
        }
    }
}

fn name_style(entry: &Entry) -> Style {
    match entry.subject {
        Subject::Input => theme::PENDING,
        Subject::Output => theme::OUTPUT,
        Subject::Display(_) | Subject::View(_) | Subject::Expression => theme::PROSPECT,
        Subject::Constant(_) | Subject::Waiting(_) => theme::PLAIN,
        Subject::Field(_) => theme::BOLD,
    }
}

fn style(role: Role) -> Style {
    match role {
        Role::Plain | Role::Name => theme::PLAIN,
        Role::Written => theme::CHANGED,
        Role::WrittenBar => theme::OUTPUT,
        Role::Read | Role::ReadBar => theme::PENDING,
        Role::Aside | Role::Frame | Role::Past => theme::FAINT,
        Role::Bar => theme::FIGURE,
        Role::Marker => theme::CURRENT,
        Role::Answer => theme::BOLD,
        Role::Bad => theme::BAD,
    }
}

fn styled(line: &picture::Line, entries: &[Entry], selected: Option<usize>) -> Line<'static> {
    let spans = line.spans.iter().map(|each| match (each.role, each.item) {
        (Role::Name, item) if item == selected => span(&each.text, theme::SELECTED),
        (Role::Name, Some(item)) => span(&each.text, name_style(&entries[item])),
        (role, _) => span(&each.text, style(role)),
    });
    spans.collect()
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
        let needs = view.outline.needs;
        let subjects = || view.page.entries.iter().map(|entry| entry.subject);
        let displays = subjects().filter(|subject| matches!(subject, Subject::Display(_))).count();
        let has = |role| usize::from(view.algorithm().graph.has(role));
        let exchanged = if column.height < ROOMY {
            subjects().filter(|subject| matches!(subject, Subject::Input | Subject::Output)).count()
        } else {
            1 + has(VertexRole::Outp)
        };
        // Where no picture wants the rows, a long test of a program is spelt out.
        let test = has(VertexRole::Predicate) * if view.outline.is_program && needs.pictures == 0 { 4 } else { 2 };
        // A final state has no test, but a line that says that its data is past.
        let said = test.max((view.need == Need::Ended).into());
        let wanted = needs.rows + displays + exchanged + said + FAILURE_ROWS * view.broken_invariants;
        let for_pictures = if needs.pictures > 0 { wanted.min(usize::from(column.height) * 3 / 4) } else { 0 };
        let items = (needs.items + displays).max(view.page.entries.len());
        Rows {
            needed: (items + view.broken_invariants + 1).max(for_pictures),
            wanted: wanted.max(view.outline.is_program.into()),
        }
    }

    fn begin_frame(&mut self) {
        self.scroll.shown = 0;
        self.targets.clear();
    }

    fn draw(&mut self, buffer: &mut Buffer, inside: Rect, context: &Context) -> Rect {
        let view = &context.view;
        let picture::Page { lines: drawn, entries } = &view.page;
        self.room = Room { width: inside.width.into(), height: inside.height.into() };
        let selected = (context.focus == PaneId::State).then(|| self.position(view));
        let mut lines: Vec<Line> = drawn.iter().map(|line| styled(line, entries, selected)).collect();
        if lines.is_empty() {
            lines.push(span(if view.outline.is_program { "no variables" } else { "no fields" }, theme::FAINT).into());
        }
        // The selection is kept in view, or else a broken invariant, or else the first change.
        let changed = entries.iter().position(|entry| entry.has_changed).filter(|_| view.broken_invariants == 0);
        let has_wanted = |line: &picture::Line| {
            line.spans.iter().any(|each| each.item.is_some() && each.item == selected.or(changed))
        };
        let wanted = drawn.iter().position(has_wanted).unwrap_or(0)
            ..drawn.iter().rposition(has_wanted).map_or(0, |last| last + 1);
        let following = text::scroll_to(0, wanted, inside.height.into(), lines.len());
        self.scroll.shown = text::list(buffer, inside, lines, self.scroll.asked.unwrap_or(following));
        for (row, line) in inside.rows().zip(drawn.iter().skip(self.scroll.shown)) {
            let mut x = row.x;
            for each in &line.spans {
                // An entry reaches to the next one in its row, whose area then lies on top.
                if let Some(item) = each.item.filter(|_| x < row.right()) {
                    self.targets.add(Rect { x, width: row.right() - x, ..row }, item);
                }
                x = x.saturating_add(each.width() as u16);
            }
        }
        inside
    }

    fn press(&mut self, code: KeyCode, context: &Context) -> Vec<Action> {
        let view = &context.view;
        if WHY.has(code) {
            vec![self.why(view)]
        } else if OPEN.has(code) && view.algorithm().interpretation.outputs_text && context.focus != PaneId::State {
            vec![Action::Ask(Request::OpenConsole)]
        } else if OPEN.has(code) && view.next.output.is_some() && context.focus != PaneId::State {
            vec![Action::Ask(Request::Open(Subject::Output))]
        } else if OPEN.has(code) {
            self.open(view)
        } else if FOLD.has(code) {
            vec![self.fold_or_pin(Command::Fold, view)]
        } else if PIN.has(code) {
            vec![self.fold_or_pin(Command::Pin, view)]
        } else {
            vec![]
        }
    }

    fn offer_hints(&self, context: &Context, hints: &mut Hints) {
        if context.focus == PaneId::State {
            hints.offer(Rank::FocusedPane, Hint::key("Enter", "open", KeyCode::Enter));
            hints.offer(Rank::FocusedPane, Hint::letter("x", "plot"));
            hints.offer(Rank::FocusedPane, Hint::letter("w", "why"));
            hints.offer(Rank::FocusedPane, Hint::letter("H", "fold"));
            hints.offer(Rank::FocusedPane, Hint::letter("K", "pin"));
        }
    }

    fn scroll(&mut self, by: isize, _: &View) {
        self.scroll.by(by);
    }

    fn shift(&mut self, shift: Shift, context: &Context) -> Vec<Action> {
        let view = &context.view;
        self.select(moved(self.position(view), shift.rows(), view.page.entries.len()), view);
        self.scroll.release();
        vec![]
    }

    /// The first click selects an entry, and the second opens it.
    fn click(&mut self, at: Position, _: MouseButton, context: &Context) -> Vec<Action> {
        let Some(index) = self.targets.at(at) else { return vec![] };
        if index == self.position(&context.view) && context.focus == PaneId::State {
            return self.open(&context.view);
        }
        self.select(index, &context.view);
        vec![]
    }
}
