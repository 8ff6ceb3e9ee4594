//! The pane of what the run needs next: a step, a choice, an input, or nothing.

mod content;
mod long_list;
mod processes;

use std::collections::HashMap;
use std::ops::Range;

use crossterm::event::KeyCode::{self, Char};
use crossterm::event::{KeyEvent, MouseButton};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::pane::{Pane, Rows, Scroll, Shift};
use crate::debugger::{LISTED_INPUTS, Lookahead};
use crate::interpretation::{ProcessId, Role};
use crate::run::{Need, Readiness};
use crate::tui::action::{Action, Context, Typing};
use crate::tui::input_field::InputField;
use crate::tui::keys::{Binding, Hint, Hints, Rank};
use crate::tui::motion;
use crate::tui::targets::Targets;
use crate::tui::text::{self, More, moved};
use crate::tui::view::{Foresight, SHORT_LIST, View};
use content::{Content, Subjects, Target};

const DIGITS: [KeyCode; 10] =
    [Char('0'), Char('1'), Char('2'), Char('3'), Char('4'), Char('5'), Char('6'), Char('7'), Char('8'), Char('9')];

pub const CHOOSE: Binding =
    Binding::new(&DIGITS, "0-9", "choose by number; start typing an input, a value or a long number");
pub const TYPE: Binding =
    Binding::new(&[Char('i')], "i", "type the input or the option; Enter gives it, Esc leaves it");
pub const LOOK_AHEAD: Binding = Binding::new(&[Char('L')], "L", "show what each choice can lead to, or not");
pub const ODDS: Binding = Binding::new(&[Char('%')], "%", "show the odds after each choice, or what it can lead to");

pub struct NextPane {
    pub input: InputField,
    /// The position of an option.
    selected: usize,
    /// Of a long list.
    in_sight: Range<usize>,
    looks_ahead: bool,
    kind: Lookahead,
    /// What each option can lead to, as far as that is known.
    outcomes: HashMap<usize, Foresight>,
    odds: HashMap<usize, Foresight>,
    scroll: Scroll,
    targets: Targets<Target>,
    cursor: Option<Position>,
}

impl Default for NextPane {
    fn default() -> NextPane {
        NextPane {
            input: InputField::default(),
            selected: 0,
            in_sight: 0..SHORT_LIST,
            looks_ahead: true,
            kind: Lookahead::Outcomes,
            outcomes: HashMap::new(),
            odds: HashMap::new(),
            scroll: Scroll::default(),
            targets: Targets::default(),
            cursor: None,
        }
    }
}

impl NextPane {
    pub fn look_ahead(&self) -> Option<Lookahead> {
        self.looks_ahead.then_some(self.kind)
    }

    /// The options that the worker is to try. One more at each end lets the list scroll without a gap.
    pub fn window(&self) -> Range<usize> {
        self.in_sight.start.saturating_sub(1)..self.in_sight.end + 1
    }

    /// That of the selected option, or the only one that can move.
    pub fn selected_process(&self, view: &View) -> Option<ProcessId> {
        match view.need {
            Need::Choice => view.next.options.get(self.selected)?.process,
            Need::Nothing => view.roster.that_are(Readiness::Ready).next(),
            Need::Input | Need::Ended | Need::Deadlock => None,
        }
    }

    pub fn toggle_look_ahead(&mut self) {
        self.looks_ahead = !self.looks_ahead;
    }

    pub fn set_outcome(&mut self, kind: Lookahead, option: usize, foresight: Foresight) {
        match kind {
            Lookahead::Outcomes => self.outcomes.insert(option, foresight),
            Lookahead::Odds => self.odds.insert(option, foresight),
        };
    }

    fn toggle_odds(&mut self) -> Action {
        let (kind, message) = match self.look_ahead() {
            Some(Lookahead::Odds) => (Lookahead::Outcomes, "look-ahead shows what can happen"),
            Some(Lookahead::Outcomes) | None => {
                (Lookahead::Odds, "look-ahead shows the odds if all later decisions are random")
            }
        };
        self.kind = kind;
        self.looks_ahead = true;
        Action::tell(message)
    }

    /// Where the last frame had the cursor of the input field.
    pub fn cursor(&self) -> Option<Position> {
        self.cursor
    }

    /// Selects the value that the arrows have put into the input field, if they have.
    pub fn select_recalled(&mut self) {
        if let Some(recalled) = self.input.recalled() {
            self.selected = recalled;
        }
    }

    /// Takes the selected option, or the one selected in the graph. Where there is none, does what comes next.
    pub fn select(&self, context: &Context) -> Vec<Action> {
        let view = &context.view;
        match view.need {
            Need::Choice => {
                let in_graph = context.selected_vertex.and_then(|vertex| view.option_leading_to(vertex));
                motion::answer(in_graph.unwrap_or(self.selected), view)
            }
            Need::Input if view.is_decision_open() || view.next.options.is_empty() => start_typing(view),
            Need::Input => motion::answer(self.selected, view),
            Need::Nothing | Need::Ended | Need::Deadlock => motion::step(context),
        }
    }

    fn subjects<'a>(&'a self, context: &'a Context) -> Subjects<'a> {
        let is_selection_hidden = context.typing == Typing::Input && self.input.recalled().is_none();
        Subjects {
            view: &context.view,
            verdict: self.input.verdict(&context.view),
            has_field: context.view.next.options.are_typed()
                || context.view.takes_typing() && context.typing == Typing::Input,
            selected: if is_selection_hidden { None } else { Some(self.selected) },
            outcomes: self.look_ahead().map(|kind| match kind {
                Lookahead::Outcomes => &self.outcomes,
                Lookahead::Odds => &self.odds,
            }),
        }
    }

    /// Fills the rows that are left under `content` with a part of a long list, and keeps the selection in it.
    fn draw_long_list(&mut self, buffer: &mut Buffer, inside: Rect, mut content: Content, context: &Context) {
        let length = context.view.next.options.length;
        let rows_each = long_list::rows_each(&self.subjects(context), inside.width.into());
        let mut idle = Content::empty(inside.width.into(), 0);
        idle.add_idle(&context.view);
        idle.lines.truncate(usize::from(inside.height) / 3);
        let room =
            (usize::from(inside.height).saturating_sub(content.lines.len() + idle.lines.len()) / rows_each).max(1);
        let first = text::scroll_to(self.in_sight.start, self.selected..self.selected + 1, room, length);
        self.in_sight = first..length.min(first + room);
        content.add_long_list(&self.subjects(context), self.in_sight.clone(), rows_each);
        self.targets.add_rows(inside, &content.targets);
        text::put_lines(buffer, inside, content.lines.into_iter().chain(idle.lines));
        More { above: first > 0, below: self.in_sight.end < length }.draw(buffer, inside);
    }

    /// The rows for the decision of this algorithm that has the most options.
    fn rows_for_any_decision(&self, column: Rect, view: &View) -> usize {
        let graph = &view.algorithm().graph;
        let choices = graph.ids().map(|vertex| &graph[vertex]).filter(|vertex| vertex.is_choice());
        let most_choices = choices.map(|vertex| vertex.successors.len()).fold(0, usize::max);
        let most_choices = if view.outline.picks { SHORT_LIST } else { most_choices };
        let input_values = match view.algorithm().interpretation.input.cardinality() {
            Some(count) if graph.has(Role::Outp) && count <= LISTED_INPUTS as u128 => count as usize,
            Some(_) | None => 0,
        };
        let outcome_rows = match column.width {
            _ if !self.looks_ahead => 0,
            ..70 => 2,
            70.. => 1,
        };
        // A value has no preview, so its outcome starts on its own row.
        let for_choice = most_choices * (1 + outcome_rows) + 1;
        let for_input = input_values * outcome_rows.max(1) + 3;
        // A statement takes more room than the name of a symbol.
        for_choice.max(for_input).clamp(if view.outline.is_program { 4 } else { 3 }, 12)
    }
}

fn is_long(view: &View) -> bool {
    view.next.options.length > SHORT_LIST
}

fn start_typing(view: &View) -> Vec<Action> {
    vec![if view.takes_typing() { Action::TypeInto(Typing::Input) } else { Action::refuse("no input is pending") }]
}

impl Pane for NextPane {
    fn title(&self, view: &View) -> String {
        if let Some(title) = processes::title(view) {
            return title;
        }
        match view.need {
            _ if view.next.fault.is_some() => "Fault".into(),
            Need::Nothing => "Next step".into(),
            Need::Choice if view.next.options.are_picks => view.next.options.count.clone(),
            Need::Choice => "Choose the next vertex".into(),
            Need::Input => view.next.input_type.as_ref().map_or("Input".into(), |ty| format!("Input: {ty}")),
            Need::Ended => "The run has ended".into(),
            Need::Deadlock => "Deadlock".into(),
        }
    }

    fn rows(&self, column: Rect, context: &Context) -> Rows {
        let now = Content::new(&self.subjects(context), column.width.saturating_sub(4).into(), 1).lines.len();
        if is_long(&context.view) || !context.view.roster.is_empty() {
            return Rows { needed: 10, wanted: column.height.into() };
        }
        Rows { needed: now.min(8), wanted: self.rows_for_any_decision(column, &context.view).max(now) }
    }

    fn begin_frame(&mut self) {
        self.scroll.shown = 0;
        self.targets.clear();
        self.cursor = None;
    }

    fn draw(&mut self, buffer: &mut Buffer, inside: Rect, context: &Context) -> Rect {
        let content = Content::fitting(&self.subjects(context), inside);
        if is_long(&context.view) {
            self.draw_long_list(buffer, inside, content, context);
        } else {
            let is_typing_choice = context.view.need == Need::Choice && context.typing == Typing::Input;
            let is_at_field = is_typing_choice || context.view.need == Need::Input && self.input.recalled().is_none();
            let wanted = content.rows_of(if is_at_field { Target::InputField } else { Target::Option(self.selected) });
            let following = text::scroll_to(0, wanted, inside.height.into(), content.lines.len());
            self.scroll.shown = text::list(buffer, inside, content.lines, self.scroll.asked.unwrap_or(following));
            self.targets.add_rows(inside, &content.targets[self.scroll.shown..]);
        }
        if let Some(area) = self.targets.area_of(Target::InputField) {
            self.cursor = self.input.draw(buffer, area, context);
        }
        inside
    }

    fn arrive(&mut self, view: &View) {
        // Enter lets the same process go on.
        let options = &view.next.options;
        let of_same = options
            .offers
            .iter()
            .position(|option| option.process.is_some() && option.process == view.roster.moved_last);
        self.selected = view.next.recorded_option().or(of_same.map(|index| options.first + index)).unwrap_or(0);
        self.outcomes.clear();
        self.odds.clear();
        self.scroll.release();
        self.input.arrive(view);
        self.in_sight = 0..self.in_sight.len();
    }

    fn press(&mut self, code: KeyCode, context: &Context) -> Vec<Action> {
        let view = &context.view;
        if code == Char('1') && view.need == Need::Nothing && !view.roster.is_empty() {
            motion::step(context)
        } else if let Some(digit) = CHOOSE.index(code) {
            if !view.is_input_pending() && !view.next.options.are_typed() {
                return digit.checked_sub(1).map_or(vec![], motion::choose);
            }
            let mut actions = start_typing(view);
            actions.extend(self.input.type_key(KeyEvent::from(code), view));
            actions
        } else if TYPE.has(code) {
            start_typing(view)
        } else if LOOK_AHEAD.has(code) {
            self.toggle_look_ahead();
            vec![Action::tell(if self.looks_ahead { "look-ahead is on" } else { "look-ahead is off" })]
        } else if ODDS.has(code) {
            vec![self.toggle_odds()]
        } else {
            vec![]
        }
    }

    fn offer_hints(&self, context: &Context, hints: &mut Hints) {
        let view = &context.view;
        if view.next.options.are_typed() {
            hints.offer(Rank::Answer, Hint::letter("i", "type"));
            hints.offer(Rank::Answer, Hint::key("↑↓ Enter", "choose", KeyCode::Enter));
        } else if view.need == Need::Choice && view.next.fault.is_none() {
            hints.offer(Rank::Answer, Hint::inert("1-9", "choose"));
        }
        if view.need == Need::Choice && view.roster.is_empty() && self.look_ahead() != Some(Lookahead::Odds) {
            hints.offer(Rank::Odds, Hint::letter("%", "odds"));
        }
        if view.is_input_pending() {
            hints.offer(Rank::Answer, Hint::letter("i", if view.is_decision_open() { "input" } else { "other input" }));
        }
    }

    fn scroll(&mut self, by: isize, view: &View) {
        if !is_long(view) {
            return self.scroll.by(by);
        }
        let room = self.in_sight.len().max(1);
        let first = moved(self.in_sight.start, by, view.next.options.length.saturating_sub(room - 1));
        self.in_sight = first..first + room;
        self.selected = self.selected.clamp(first, first + room - 1);
    }

    fn shift(&mut self, shift: Shift, context: &Context) -> Vec<Action> {
        let options = &context.view.next.options;
        if options.is_empty() {
            self.scroll.by(shift.rows());
        } else {
            let by = match shift {
                Shift::Page(rows) if is_long(&context.view) => rows.signum() * self.in_sight.len() as isize,
                Shift::Page(_) | Shift::Row(_) => shift.rows(),
            };
            self.selected = moved(self.selected, by, options.length);
            self.scroll.release();
        }
        vec![]
    }

    fn click(&mut self, at: Position, _: MouseButton, context: &Context) -> Vec<Action> {
        match self.targets.at(at) {
            Some(Target::Option(index)) => motion::answer(index, &context.view),
            Some(Target::InputField) => vec![Action::TypeInto(Typing::Input)],
            Some(Target::OnlyStep) => motion::step(context),
            None => vec![],
        }
    }
}
